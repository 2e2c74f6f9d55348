//! The ways in which a number is spelled.

use crate::Decimal;

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
const MINUS_SIGNS: [char; 4] = ['-', '\u{2212}', '\u{2013}', '\u{2010}'];
const NEUTRAL_GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The value of `text`, which may be infinite but is never NaN.
#[inline]
pub(crate) fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    let mark = if decimal == Decimal::Point { b'.' } else { b',' };
    short(text.as_bytes(), mark).or_else(|| general(text, decimal))
}

/// Whether `text` is a finite number under either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    either(text).is_some()
}

pub(crate) fn either(text: &str) -> Option<f64> {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)).filter(|x| x.is_finite())
}

/// Whether a cell that is no finite number stands where one went wrong.
pub(crate) fn is_failed(cell: &str) -> bool {
    const MISSING: [&str; 11] =
        ["nan", "-nan", "na", "<na>", "n/a", "#n/a", "null", "-", "–", "—", "?"];
    let bracketed = cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')'));
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || starts_with_spreadsheet_error(cell)
        || parse(cell, Decimal::Point).is_some()
        || bracketed.or(cell.strip_suffix('-')).is_some_and(is_number)
        || (!cell.is_ascii() && cell.chars().all(|c| c.is_numeric() || "-.,．－".contains(c)))
}

pub(crate) fn starts_with_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 7] = ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NUM!", "#NAME?", "#NULL!"];
    ERRORS.iter().any(|error| text.starts_with(error))
}

/// A finite number in a format that programs write, where a comma never groups thousands.
pub(crate) fn strict(text: &str) -> Option<f64> {
    let value = short(text.as_bytes(), b'.').or_else(|| text.parse().ok()).or_else(|| {
        // Fortran writes a double's exponent with a D.
        let text = text.replace(['D', 'd'], "e");
        general(&text, Decimal::Point).filter(|_| !text.contains(','))
    });
    value.filter(|x| x.is_finite())
}

/// Up to 15 digits and a power of ten are both exact, so their quotient is correctly rounded.
#[inline]
fn short(bytes: &[u8], mark: u8) -> Option<f64> {
    const POWERS: [f64; 15] =
        [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let negative = *bytes.first()? == b'-';
    let digits = &bytes[usize::from(negative)..];
    if digits.len() > POWERS.len() || !digits.last()?.is_ascii_digit() {
        return None;
    }
    let (mut whole, mut places) = (0_i64, 0);
    for (index, &byte) in digits.iter().enumerate() {
        if byte.is_ascii_digit() {
            whole = whole * 10 + i64::from(byte - b'0');
        } else if byte == mark && places == 0 {
            places = digits.len() - index - 1;
        } else {
            return None;
        }
    }
    Some(if negative { -whole } else { whole } as f64 / POWERS[places])
}

fn general(text: &str, decimal: Decimal) -> Option<f64> {
    if decimal == Decimal::Point
        && let Ok(value) = text.parse::<f64>()
    {
        return Some(value).filter(|x| !x.is_nan());
    }
    let text = text.trim_matches(CURRENCIES).trim();
    let (sign, text) = match text.strip_prefix(MINUS_SIGNS) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let text = text.trim_start_matches(CURRENCIES);
    let size = if ["inf", "infinity", "∞"].iter().any(|name| text.eq_ignore_ascii_case(name)) {
        f64::INFINITY
    } else if let Some(percent) = text.strip_suffix('%') {
        unsigned(percent.trim_end(), decimal)? / 100.0
    } else if let Some((above, below)) = text.split_once(['/', '⁄']) {
        let below = unsigned(below.trim_start(), decimal).filter(|&x| x != 0.0)?;
        unsigned(above.trim_end(), decimal)? / below
    } else {
        unsigned(text, decimal)?
    };
    Some(sign * size).filter(|x| !x.is_nan())
}

fn unsigned(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == mark) || text.ends_with(',') {
        return None;
    }
    let (whole, rest) = text.split_at(text.find([mark, 'e', 'E']).unwrap_or(text.len()));
    let mut plain = String::with_capacity(text.len());
    match whole.chars().find(|c| !c.is_ascii_digit()) {
        None => plain.push_str(whole),
        Some(c) if (c == grouping || NEUTRAL_GROUPING.contains(&c)) && is_grouped(whole, c) => {
            plain.extend(whole.split(c));
        }
        Some(_) => return None,
    }
    for c in rest.chars() {
        plain.push(match c {
            _ if c == grouping => return None,
            _ if c == mark => '.',
            '\u{2212}' => '-',
            _ => c,
        });
    }
    plain.parse().ok()
}

fn is_grouped(whole: &str, mark: char) -> bool {
    let mut groups = whole.split(mark);
    groups.next().is_some_and(|first| first.len() <= 3 && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()))
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("1,234.5", Some(1234.5), None)]
    #[case("1.234,5", None, Some(1234.5))]
    #[case("1,234", Some(1234.0), Some(1.234))]
    #[case("0,234", None, Some(0.234))]
    #[case("1234,567", None, Some(1234.567))]
    #[case("1.234.567", None, Some(1_234_567.0))]
    #[case("1\u{a0}234,5", None, Some(1234.5))]
    #[case("1'234.5", Some(1234.5), None)]
    #[case("\u{2212}1/4", Some(-0.25), Some(-0.25))]
    #[case("12,5 %", None, Some(0.125))]
    #[case("-$3", Some(-3.0), Some(-3.0))]
    #[case("1,5E\u{2212}2", None, Some(0.015))]
    #[case("1 1/2", None, None)]
    #[case("1/0", None, None)]
    #[case("1/2/2024", None, None)]
    #[case("--1", None, None)]
    #[case("1,", None, None)]
    #[case("-", None, None)]
    #[case("NaN", None, None)]
    fn spellings(#[case] text: &str, #[case] point: Option<f64>, #[case] comma: Option<f64>) {
        assert_eq!((parse(text, Decimal::Point), parse(text, Decimal::Comma)), (point, comma));
    }

    #[test]
    fn the_short_path_rounds_as_the_standard_library_does() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for _ in 0..100_000 {
            let value = random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-3..16));
            let text = format!("{value:.*}", random.random_range(0..16));
            assert_eq!(parse(&text, Decimal::Point), text.parse().ok(), "{text}");
        }
    }
}

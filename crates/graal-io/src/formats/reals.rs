//! The floating-point types that Rust lacks: halves and long doubles.

pub(super) fn half(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match bits >> 10 & 0x1f {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2f64.powi(i32::from(exponent) - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// Long doubles, if only one kind makes sense of them all.
///
/// A file does not say whether its machine had x87's 80 bits, padded with whatever was in memory,
/// or IEEE quadruples. Only x87 numbers can be malformed, so quadruples must instead be in range.
pub(super) fn long_doubles(words: impl Iterator<Item = u128> + Clone) -> Option<Vec<f64>> {
    let padded: Option<Vec<_>> = words.clone().map(x87).collect();
    match (padded, words.clone().map(quadruple).collect()) {
        // Clean padding makes a quadruple either 0 or out of range.
        (Some(first), _) if words.into_iter().all(|bits| bits >> 80 == 0) => Some(first),
        (Some(first), Some(second)) if first != second => None,
        (first, second) => first.or(second),
    }
}

const LEADING_ONE: u64 = 1 << 63;
const BIAS: i32 = 16383;
const SPECIAL: i32 = 0x7fff - BIAS;

fn x87(bits: u128) -> Option<f64> {
    let (head, significand) = ((bits >> 64) as u16, bits as u64);
    let is_formed =
        if exponent(head) == -BIAS { significand == 0 } else { significand >= LEADING_ONE };
    is_formed.then(|| value(head, significand))
}

fn quadruple(bits: u128) -> Option<f64> {
    let head = (bits >> 112) as u16;
    match exponent(head) {
        _ if bits << 1 == 0 => Some(0.0),
        -1022..=1023 | SPECIAL => Some(value(head, LEADING_ONE | (bits << 16 >> 65) as u64)),
        _ => None,
    }
}

fn exponent(sign_and_exponent: u16) -> i32 {
    i32::from(sign_and_exponent & 0x7fff) - BIAS
}

fn value(sign_and_exponent: u16, significand: u64) -> f64 {
    let size = match exponent(sign_and_exponent) {
        SPECIAL if significand != LEADING_ONE => f64::NAN,
        exponent => significand as f64 / LEADING_ONE as f64 * f64::from(exponent).exp2(),
    };
    if sign_and_exponent >> 15 == 1 { -size } else { size }
}

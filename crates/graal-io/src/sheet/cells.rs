//! What a cell looks like: a number, a failed number, or a name.

use crate::number;
use crate::text::normalised;

/// Whether a cell is a name. One that stands where a number went wrong is not.
pub(super) fn is_text(cell: &str) -> bool {
    !cell.is_empty() && !number::is_number(cell) && !number::is_failed(cell)
}

/// A cell as a name to show.
pub(crate) fn label(cell: &str) -> String {
    normalised(cell).replace("\"\"", "\"")
}

/// A heading as a name to look up: `Marginal_Cost (EUR)` gives `marginal cost`.
pub(crate) fn key(cell: &str) -> String {
    let name = cell.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words = name.split(|c: char| c.is_whitespace() || "_-.:".contains(c));
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Whether a heading says that its column names or numbers the rows.
pub(super) fn heads_labels(cell: &str) -> bool {
    const WORDS: [&str; 14] = [
        "",
        "#",
        "id",
        "index",
        "no",
        "name",
        "names",
        "label",
        "row",
        "rows",
        "strategy",
        "node",
        "vs",
        "unnamed 0",
    ];
    // All of `(1, 2)` would pass for a unit.
    let is_bracketed = cell.starts_with(['(', '[']);
    (!is_bracketed && WORDS.contains(&key(cell).as_str())) || is_split_corner(cell)
}

/// Whether a corner names both sides, as `me\you` does.
pub(super) fn is_split_corner(cell: &str) -> bool {
    cell.split_once('\\').is_some_and(|(down, across)| down.is_empty() == across.is_empty())
}

/// Whether two names belong to one series, as `r1` and `r2` or `A` and `B` do.
pub(super) fn are_siblings(first: &str, second: &str) -> bool {
    let stem = |name: &'_ str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut letters = stem.chars();
        if stem.len() == name.len() {
            letters.next_back();
        }
        letters.as_str().to_owned()
    };
    !first.is_empty() && !second.is_empty() && stem(first) == stem(second)
}

pub(super) fn is_total(label: &str) -> bool {
    let words = ["total", "totals", "grand total", "sum", "summe", "gesamt"];
    words.iter().any(|word| label.trim_end_matches(':').eq_ignore_ascii_case(word))
}

//! Matching rows, columns and vectors by their labels.

use foldhash::{HashMap, HashSet};

use crate::error::{Place, Result, listed, quoted};

/// Matches the `labels` of `what` with the `sides` that came before it, each a name and labels.
///
/// The first side that [shares a label](share_a_label) with them gives the order, and the result
/// holds the position in `labels` of each label of that side. It is `None` if the two are to be
/// matched by position: they are in the same order, or one of them only counts, as `0, 1, 2` and
/// `V1, V2, V3` do.
///
/// ```
/// let [rows, load] = [["a", "b"], ["b", "a"]].map(|labels| labels.map(String::from));
/// assert_eq!(graal_io::align("load", &load, &[("the rows", &rows)])?, Some(vec![1, 0]));
/// # Ok::<(), graal_io::Error>(())
/// ```
///
/// # Errors
/// If the sets of labels differ, or a label repeats and the orders differ.
pub fn align(
    what: &str,
    labels: &[String],
    sides: &[(&str, &[String])],
) -> Result<Option<Vec<usize>>> {
    let related = sides.iter().find(|(_, order)| share_a_label(labels, order));
    let named = || sides.iter().find(|(_, order)| !only_count(order) && !only_count(labels));
    let Some(&(side, order)) = related.or_else(named).filter(|(_, order)| *order != labels) else {
        return Ok(None);
    };
    let refuse = |cause: String| Err(Place::whole(what).invalid(cause));
    let mut positions: HashMap<_, _> = labels.iter().zip(0..).collect();
    let known: HashSet<_> = order.iter().collect();
    let extra = listed(labels.iter().filter(|label| !known.contains(label)));
    let missing = listed(order.iter().filter(|label| !positions.contains_key(label)));
    let differences = [("has", extra), ("lacks", missing)].into_iter().filter(|d| !d.1.is_empty());
    let differences: Vec<_> = differences.map(|(verb, names)| format!("{verb} {names}")).collect();
    if !differences.is_empty() {
        return refuse(format!(
            "expected the labels of {side}, but it {}",
            differences.join(" and ")
        ));
    }
    match order.iter().map(|label| positions.remove(label).ok_or(label)).collect() {
        Ok(found) if labels.len() == order.len() => Ok(Some(found)),
        found => {
            let label = found.err().map_or("a label".into(), |label| quoted(label));
            refuse(format!("{label} repeats, so the labels must be in the order of {side}"))
        }
    }
}

/// Whether two lists of labels seem to name the same things: one is in both, in any case.
pub fn share_a_label(first: &[String], second: &[String]) -> bool {
    first == second || {
        let known: HashSet<_> = first.iter().map(|label| label.to_lowercase()).collect();
        second.iter().any(|label| known.contains(&label.to_lowercase()))
    }
}

fn only_count(labels: &[String]) -> bool {
    let stem =
        labels.first().map_or("", |first| first.trim_end_matches(|c: char| c.is_ascii_digit()));
    count_from(labels.iter().map(|label| label.strip_prefix(stem).unwrap_or_default())).is_some()
}

/// The first number, if the cells count up in ones from 0 or 1.
pub(crate) fn count_from<'a>(cells: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    let mut numbers = cells.into_iter().map(|cell| cell.parse::<usize>().ok());
    let first = numbers.next()?.filter(|&first| first <= 1)?;
    numbers.zip(first + 1..).all(|(found, wanted)| found == Some(wanted)).then_some(first)
}

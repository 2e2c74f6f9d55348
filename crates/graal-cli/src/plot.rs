//! The picture of a solve: its convergence, then its solution.

use figures::{Axis, Bars, Figure, Plot, Series};
use graal::Record;

use crate::answer::{Answer, Column, List, Stored};
use crate::text::{grouped, printable};

/// Up to this many records are marked one by one.
const FEW_RECORDS: usize = 30;

pub fn figure(answer: &Answer, records: &[Record], tolerance: f64) -> Figure {
    let warning = if answer.report.is_converged() { "" } else { " (not converged)" };
    let title = printable(&answer.title) + warning;
    let mut figure = match answer.details.as_ref().map(|details| details.map()) {
        Some(Some(map)) => return Figure::new(title).panel(map),
        Some(None) => Figure::new(title + " (a map needs --nodes)"),
        None => Figure::new(title),
    };
    figure = figure.panel(convergence(records, tolerance));
    for list in answer.lists.iter().filter(|list| !matches!(list.stored, Stored::Nowhere)) {
        for column in &list.columns {
            figure = figure.panel(bars(list, column));
        }
    }
    figure
}

fn convergence(records: &[Record], tolerance: f64) -> Plot {
    let errors =
        Series::new("Error", records.iter().map(|record| (record.iteration as f64, record.error)));
    let plot = Plot::new("Convergence", Axis::linear("Iteration"), Axis::log("Relative error"))
        .series(if records.len() <= FEW_RECORDS { errors.markers() } else { errors });
    let end = records.last().map_or(0, |record| record.iteration).max(1) as f64;
    match tolerance > 0.0 {
        true => plot.series(Series::new("Tolerance", [(0.0, tolerance), (end, tolerance)])),
        false => plot,
    }
}

/// Every item in the file's order, unless there are too many to name and the names tell more.
fn bars(list: &List, column: &Column) -> Bars {
    let ranked = list.ranked();
    let is_few = (1..=Bars::MAX_LABELLED).contains(&ranked.len());
    let heading = if list.columns.len() > 1 { column.caption } else { list.heading };
    let (title, items) = match list.stored {
        Stored::Support if !is_few => {
            let title = format!(
                "{}: the largest {} of {}",
                heading,
                Bars::MAX_LABELLED,
                grouped(ranked.len())
            );
            (title, ranked.into_iter().take(Bars::MAX_LABELLED).collect())
        }
        Stored::Support => (heading.into(), ranked),
        _ if is_few && list.len() > Bars::MAX_LABELLED => (
            format!("{}: the {} of {} that are not 0", heading, ranked.len(), grouped(list.len())),
            ranked,
        ),
        _ => (heading.into(), (0..list.len()).collect()),
    };
    let bars = Bars::new(title, column.caption, items.iter().map(|&item| column.values[item]));
    bars.position_label(list.noun)
        .labels(items.iter().take(Bars::MAX_LABELLED).map(|&item| printable(&list.label(item))))
}

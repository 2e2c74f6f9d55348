//! Cells as a matrix.

use super::labels::Layout;
use super::rows::Row;
use super::{Sheet, cells};
use crate::error::{Result, quoted};
use crate::matrix::Infinity;
use crate::{Entries, Matrix, Separator, number};

impl<'a> Sheet<'a> {
    pub fn matrix(&self, infinity: Infinity) -> Result<Matrix> {
        self.matrix_with(infinity, None)
    }

    /// With a `blank`, that is what an empty cell or a dash stands for.
    pub fn matrix_with(&self, infinity: Infinity, blank: Option<f64>) -> Result<Matrix> {
        let Layout { header, data, has_row_labels } = self.layout()?;
        let (first, start) = (&data[0], usize::from(has_row_labels));
        let width = first.len().max(blank.and(header).map_or(0, Row::len));
        if width <= start {
            return Err(self.dialect.place(first, start).expected("a number", ""));
        }
        self.check_split_thousands(data, start)?;
        let mut names = match header {
            Some(header) if header.len() == width => Some(&header.cells[start..]),
            Some(header) if header.len() == width - start && !header.cell(0).is_empty() => {
                Some(&header.cells[..])
            }
            Some(header) => return Err(self.ragged(first, header.len(), header)),
            None => None,
        };
        if let (Some(header), Some([others @ .., last])) = (header, names)
            && !others.is_empty()
            && cells::is_total(last)
            && self.leaves_out(header, header.len() - 1)?
        {
            names = Some(others);
        }
        let mut columns = names.map_or(width - start, <[_]>::len);
        let decimal = self.decimal(first.source, |column| column >= start)?;

        let (mut values, mut labels) = (Vec::new(), Vec::new());
        let (mut rest, mut row) = (first.source, Row::default());
        while self.dialect.next(&mut rest, &mut row)? {
            if has_row_labels && !values.is_empty() && self.is_last_total(&row, 0, rest)? {
                break;
            }
            if row.len() > width || row.slots < width {
                return Err(self.ragged(&row, width, first));
            }
            labels.extend(has_row_labels.then(|| cells::label(row.cell(0))));
            for column in start..start + columns {
                let cell = row.cell(column);
                values.push(match (number::parse(cell, decimal), blank) {
                    (Some(value), _) if infinity.admits(value) => value,
                    (_, Some(blank)) if matches!(cell, "" | "-" | "–") => blank,
                    _ => return Err(self.not_a_number(&row, column, decimal)),
                });
            }
        }
        // pandas labels its totals All, which could as well be a strategy, so the sums must show.
        if let (Some(header), Some([others @ .., "All"])) = (header, names)
            && labels.last().is_some_and(|label| label == "All")
            && ends_with_sums(&values, columns)
            && self.leaves_out(header, header.len() - 1)?
        {
            labels.pop();
            let rows = values.chunks(columns).take(labels.len());
            values = rows.flat_map(|row| &row[..others.len()]).copied().collect();
            (names, columns) = (Some(others), others.len());
        }
        values.shrink_to_fit();
        Ok(Matrix {
            row_labels: has_row_labels.then_some(labels),
            column_labels: names.map(|names| names.iter().map(|name| cells::label(name)).collect()),
            ..Matrix::new(values.len() / columns, columns, Entries::Dense(values))
        })
    }

    /// Whether `row`, with its label in `column`, holds totals and has nothing after it in `rest`.
    pub(super) fn is_last_total(
        &self,
        row: &Row<'_>,
        column: usize,
        mut rest: &'a str,
    ) -> Result<bool> {
        Ok(cells::is_total(row.cell(column))
            && !self.dialect.next(&mut rest, &mut Row::default())?
            && self.leaves_out(row, column)?)
    }

    /// `1,000,2,500` is not four numbers, since nobody writes `000`.
    fn check_split_thousands(&self, data: &[Row<'_>], start: usize) -> Result<()> {
        if self.dialect.separator != Separator::Byte(b',') || self.options.separator.is_some() {
            return Ok(());
        }
        let is_group = |cell: &str| {
            let whole = cell.split('.').next().unwrap_or_default();
            matches!(whole.as_bytes(), [b'0', b'0'..=b'9', b'0'..=b'9'])
        };
        for row in data {
            if let Some(column) = (start + 1..row.len()).find(|&column| is_group(row.cell(column)))
            {
                let cause =
                    format!("{} could be a number or the end of one", quoted(row.cell(column)));
                let remedy = "put numbers that hold commas in quotes, or pass --separator comma";
                return Err(self.dialect.place(row, column).ambiguous(cause, remedy));
            }
        }
        Ok(())
    }
}

/// Whether the last of several rows and columns is the sum of the rows above it.
fn ends_with_sums(values: &[f64], columns: usize) -> bool {
    let (above, last) = values.split_at(values.len() - columns);
    let sum = |column| above.iter().skip(column).step_by(columns).sum::<f64>();
    let is_sum = |(column, total): (usize, &f64)| (sum(column) - total).abs() <= 1e-9 * total.abs();
    columns > 1 && !above.is_empty() && last.iter().enumerate().all(is_sum)
}

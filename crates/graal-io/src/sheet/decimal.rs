//! Finding the decimal mark, which is the same throughout a file.

use super::Sheet;
use super::rows::Row;
use crate::error::{Result, quoted};
use crate::{Decimal, Separator, number};

impl<'a> Sheet<'a> {
    /// The mark shown by the first number in `data` that can be read in only one way.
    pub(super) fn decimal(
        &self,
        mut data: &'a str,
        is_numeric: impl Fn(usize) -> bool,
    ) -> Result<Decimal> {
        if let Some(told) = self.options.decimal {
            return Ok(told);
        }
        let holds = |byte| memchr::memchr(byte, data.as_bytes()).is_some();
        let separator = self.dialect.separator;
        let is_in_question = match separator {
            Separator::Byte(b',') => holds(b'"'),
            Separator::Byte(b';') => holds(b',') || holds(b'.'),
            _ => holds(b','),
        };
        let (mut row, mut doubt) = (Row::default(), None);
        while is_in_question && self.dialect.next(&mut data, &mut row)? {
            for (column, &cell) in row.cells.iter().enumerate() {
                if !is_numeric(column) || !cell.contains(['.', ',']) {
                    continue;
                }
                match [Decimal::Point, Decimal::Comma].map(|mark| number::parse(cell, mark)) {
                    [Some(_), None] => return Ok(Decimal::Point),
                    // A grid's own numbers have a point, whatever was typed beside them as text.
                    [None, Some(_)] if self.dialect.text.is_grid() => {}
                    [None, Some(_)] => return Ok(Decimal::Comma),
                    // Semicolons are the sign of a country where 1.234 may be over a thousand.
                    [Some(_), Some(_)]
                        if cell.contains(',') || separator == Separator::Byte(b';') =>
                    {
                        doubt.get_or_insert_with(|| (self.dialect.place(&row, column), cell));
                    }
                    _ => {}
                }
            }
        }
        match doubt {
            None => Ok(Decimal::Point),
            Some((_, cell)) if separator == Separator::Byte(b',') => {
                let cell = quoted(cell);
                self.note(format_args!("read {cell} as thousands (if not, pass --decimal comma)"));
                Ok(Decimal::Point)
            }
            Some((place, cell)) => Err(place.ambiguous(
                format!("the mark in {} could be a decimal mark or group thousands", quoted(cell)),
                "name the decimal mark with --decimal point or --decimal comma",
            )),
        }
    }

    /// The number in a cell, if `admits` it.
    #[inline]
    pub(super) fn number(
        &self,
        row: &Row<'_>,
        column: usize,
        decimal: Decimal,
        admits: impl Fn(f64) -> bool,
    ) -> Result<f64> {
        match number::parse(row.cell(column), decimal) {
            Some(value) if admits(value) => Ok(value),
            _ => Err(self.not_a_number(row, column, decimal)),
        }
    }

    #[cold]
    pub(super) fn not_a_number(
        &self,
        row: &Row<'_>,
        column: usize,
        decimal: Decimal,
    ) -> crate::Error {
        let what = match (number::is_number(row.cell(column)), decimal) {
            (false, _) => "a finite number",
            (true, Decimal::Point) => "a number with a decimal point (see --decimal)",
            (true, Decimal::Comma) => "a number with a decimal comma (see --decimal)",
        };
        self.dialect.place(row, column).expected(what, row.cell(column))
    }
}

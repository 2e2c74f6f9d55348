//! The text that Octave's `save` writes: variables, each under comments that give its type.

use super::words::{Words, check_declared};
use crate::error::{Result, quoted};
use crate::matrix::{Infinity, transposed};
use crate::text::Text;
use crate::{Entries, Matrix};

/// The value in a line such as `# rows: 3`.
fn field<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let rest = line.strip_prefix(['#', '%'])?.trim_start().strip_prefix(key)?;
    Some(rest.strip_prefix(':')?.trim())
}

pub(super) fn is_octave(body: &str) -> bool {
    let headings = || body.lines().take(20);
    let has = |key| headings().any(|line| field(line, key).is_some());
    let is_signed = |line: &str| line.contains("Created by Octave") || line.contains("base, limit");
    has("name") && has("type") && (has("rows") || has("ndims") || headings().any(is_signed))
}

/// The only variable, or else the `wanted` one.
pub(super) fn read(text: &Text, wanted: Option<String>, infinity: Infinity) -> Result<Matrix> {
    let names: Vec<_> = text.body.lines().filter_map(|line| field(line, "name")).collect();
    let before = &text.body[..names.first().map_or(0, |first| text.offset(first))];
    if let Some(line) = (Variable { text, body: before, infinity }).lines().next() {
        return Err(text.at(line).expected("only comments above Octave's first variable", line));
    }
    let ends = names.iter().skip(1).map(|next| text.offset(next)).chain([text.body.len()]);
    let variables = names.iter().zip(ends).map(|(&name, end)| {
        (name, Variable { text, body: &text.body[text.offset(name) + name.len()..end], infinity })
    });
    // What a structure or a cell array holds follows it, as variables of their own.
    let is_holder = |kind: &str| kind.ends_with("struct") || kind.ends_with("cell");
    let (names, variables): (Vec<_>, Vec<_>) =
        variables.filter(|(_, variable)| !is_holder(variable.field("type"))).unzip();
    variables[text.choose("variables", &names, wanted)?].matrix()
}

struct Variable<'a> {
    text: &'a Text,
    body: &'a str,
    infinity: Infinity,
}

impl<'a> Variable<'a> {
    fn matrix(&self) -> Result<Matrix> {
        let kind = self.field("type");
        let words: Vec<_> = kind.split([' ', '_']).collect();
        let is = |word| words.contains(&word);
        let is_numeric = ["matrix", "scalar", "bool", "range"].into_iter().any(is);
        if !is_numeric || ["complex", "permutation"].into_iter().any(is) {
            let cause = format!(
                "Octave's type {} is not supported: save a real, full matrix",
                quoted(kind)
            );
            return Err(self.text.at(kind).invalid(cause));
        }
        let mut lines = self.lines();
        let (rows, columns) = match self.field("ndims") {
            _ if is("range") => return self.range(),
            _ if !is("matrix") => (1, 1),
            "" => (self.count("rows")?, self.count("columns")?),
            _ => {
                let mut words = Words::new(self.text, lines.next().unwrap_or(self.body));
                let size = (words.count("the number of rows")?, words.count("that of columns")?);
                words.parse("only 2 axes", |word| word.is_empty().then_some(size))?
            }
        };
        self.check_size(rows, columns)?;
        let entries = if is("sparse") {
            Entries::Sparse(self.triplets(rows, columns)?)
        } else if is("diagonal") {
            let diagonal = self.numbers(lines, rows.min(columns))?.into_iter().enumerate();
            Entries::Sparse(diagonal.map(|(at, value)| (at, at, value)).collect())
        } else {
            let values = self.numbers(lines, rows.saturating_mul(columns))?;
            let is_by_row = self.field("ndims").is_empty();
            Entries::Dense(if is_by_row { values } else { transposed(rows, columns, &values) })
        };
        Ok(Matrix::new(rows, columns, entries))
    }

    fn triplets(&self, rows: usize, columns: usize) -> Result<Vec<(usize, usize, f64)>> {
        let triplet = |line| {
            let mut words = Words::new(self.text, line);
            let (row, column) = (words.index(rows)?, words.index(columns)?);
            let value = words.parse("a finite number", |word| self.infinity.parse(word))?;
            words.end().map(|()| (row, column, value))
        };
        self.exactly(self.count("nnz")?, self.lines().map(triplet))
    }

    /// A row from a base to a limit, in steps of an increment.
    fn range(&self) -> Result<Matrix> {
        let numbers = Self { infinity: Infinity::Refuse, ..*self }.numbers(self.lines(), 3)?;
        let (base, limit, increment) = (numbers[0], numbers[1], numbers[2]);
        // The limit is reached if only rounding falls short of it.
        let rounding = 3.0 * f64::EPSILON * base.abs().max(limit.abs()).copysign(increment);
        let count = (((limit - base + rounding) / increment).floor() + 1.0) as usize;
        self.check_size(1, count)?;
        let entry = |step| (base + step as f64 * increment).clamp(base.min(limit), base.max(limit));
        Ok(Matrix::new(1, count, Entries::Dense((0..count).map(entry).collect())))
    }

    fn numbers(&self, lines: impl Iterator<Item = &'a str>, count: usize) -> Result<Vec<f64>> {
        let number = |word| {
            self.infinity
                .parse(word)
                .ok_or_else(|| self.text.at(word).expected("a finite number", word))
        };
        self.exactly(count, lines.flat_map(str::split_ascii_whitespace).map(number))
    }

    fn exactly<T>(&self, count: usize, entries: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
        let entries: Vec<_> = entries.collect::<Result<_>>()?;
        match entries.len() {
            found if found == count => Ok(entries),
            found => Err(self
                .text
                .at(self.body)
                .invalid(format!("expected {count} entries, found {found}"))),
        }
    }

    fn check_size(&self, rows: usize, columns: usize) -> Result<()> {
        if rows == 0 || columns == 0 {
            return Err(self.text.at(self.body).invalid("the matrix is empty"));
        }
        check_declared(self.text.body.len(), rows.max(columns), || self.text.at(self.body))
    }

    /// The lines of numbers.
    fn lines(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let lines = self.body.lines().map(str::trim_ascii);
        lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
    }

    /// A field of the heading, which is empty if there is none.
    fn field(&self, key: &str) -> &'a str {
        self.body.lines().find_map(|line| field(line, key)).unwrap_or(&self.body[..0])
    }

    fn count(&self, key: &str) -> Result<usize> {
        Words::new(self.text, self.field(key)).count(&format!("a count for `{key}`"))
    }
}

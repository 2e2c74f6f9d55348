//! Matrix Market, as NIST specifies it: array or coordinate; real, integer or pattern; general,
//! symmetric or skew-symmetric.

use super::words::{Words, check_declared};
use crate::error::Result;
use crate::matrix::{Infinity, transposed};
use crate::network::checked_weight;
use crate::text::Text;
use crate::{Entries, Matrix, Network, Weights};

/// What follows the banner's first word in lower-case text. Some collections write only one `%`.
pub(super) fn banner(line: &str) -> Option<&str> {
    line.trim_start_matches(['%', ' ']).strip_prefix("matrixmarket")
}

#[derive(Clone, Copy)]
struct Header {
    sparse: bool,
    pattern: bool,
    /// The factor from an entry to its mirror image, if only one triangle is stored.
    mirror: Option<f64>,
}

impl Header {
    fn parse(text: &Text, line: &str) -> Result<Self> {
        let lower = line.to_ascii_lowercase();
        let mut words = banner(&lower).unwrap_or_default().split_whitespace();
        let mut choose = |choices: &[&'static str]| {
            let word = words.next().unwrap_or_default();
            let choice = choices.iter().copied().find(|&choice| choice == word);
            choice.ok_or_else(|| text.at(line).expected(&choices.join(" or "), word))
        };
        choose(&["matrix"])?;
        let sparse = choose(&["coordinate", "array"])? == "coordinate";
        let fields = ["real", "double", "integer", "unsigned-integer", "pattern"];
        let pattern = choose(&fields[..if sparse { 5 } else { 4 }])? == "pattern";
        let mirror = match choose(&["general", "symmetric", "skew-symmetric", "hermitian"])? {
            "general" => None,
            "skew-symmetric" => Some(-1.0),
            _ => Some(1.0),
        };
        Ok(Self { sparse, pattern, mirror })
    }
}

pub(crate) fn matrix(text: &Text, infinity: Infinity) -> Result<Matrix> {
    let (header, mut matrix) = stored(text, infinity, false)?;
    if let (Some(mirror), Entries::Sparse(triplets)) = (header.mirror, &mut matrix.entries) {
        mirror_triplets(text, triplets, mirror)?;
    }
    Ok(matrix)
}

pub(crate) fn network(text: &Text, wanted: &Weights) -> Result<Network> {
    let (header, matrix) = stored(text, Infinity::Refuse, *wanted != Weights::Ignore)?;
    if header.pattern {
        wanted.choose(&[], text.whole())?;
    }
    let mut network = Network::from_adjacency(matrix, wanted, text)?;
    network.directed &= header.mirror != Some(1.0);
    Ok(network)
}

/// The matrix, without the mirror images of sparse entries. With `lengths`, none is negative.
fn stored(text: &Text, infinity: Infinity, lengths: bool) -> Result<(Header, Matrix)> {
    let mut lines = text.body.lines().map(str::trim_ascii).filter(|line| !line.is_empty());
    let header = Header::parse(text, lines.next().unwrap_or(&text.body))?;
    let mut lines = lines.filter(|line| !line.starts_with('%'));
    let size_line = lines.next().ok_or_else(|| text.at_end().expected("the size", ""))?;
    let (rows, columns, count) = size(text, size_line, header)?;

    let value = |words: &mut Words<'_>| {
        let line = words.line;
        let value = words.parse("a finite number", |word| infinity.parse(word))?;
        if lengths { checked_weight(value, || text.at(line)) } else { Ok(value) }
    };
    let (mut triplets, mut values) = (Vec::new(), Vec::new());
    for found in 0..count {
        let line = lines.next().ok_or_else(|| {
            text.at_end().invalid(format!("expected {count} entries, but the file ends at {found}"))
        })?;
        let mut words = Words::new(text, line);
        if header.sparse {
            let (row, column) = (words.index(rows)?, words.index(columns)?);
            let value = if header.pattern { 1.0 } else { value(&mut words)? };
            if header.mirror == Some(-1.0) && row == column && value != 0.0 {
                return Err(text.at(line).invalid("a skew-symmetric matrix has a zero diagonal"));
            }
            triplets.push((row, column, value));
        } else {
            values.push(value(&mut words)?);
        }
        words.end()?;
    }
    if let Some(line) = lines.next() {
        return Err(text.at(line).expected(&format!("only the {count} entries declared"), line));
    }
    let entries = match header.mirror {
        _ if header.sparse => Entries::Sparse(triplets),
        None => Entries::Dense(transposed(rows, columns, &values)),
        Some(mirror) => Entries::Dense(from_lower_triangle(rows, &values, mirror)),
    };
    Ok((header, Matrix::new(rows, columns, entries)))
}

/// Rows, columns and stored entries.
fn size(text: &Text, line: &str, header: Header) -> Result<(usize, usize, usize)> {
    let mut words = Words::new(text, line);
    let (rows, columns) = (words.count("the number of rows")?, words.count("that of columns")?);
    check_declared(text.body.len(), rows.max(columns), || text.at(line))?;
    if rows == 0 || columns == 0 {
        return Err(text.at(line).invalid("the matrix is empty"));
    }
    let count = match header.mirror {
        Some(_) if rows != columns => return Err(text.at(line).expected("a square size", line)),
        _ if header.sparse => words.count("the number of entries")?,
        None => rows.saturating_mul(columns),
        Some(mirror) => rows.saturating_mul(if mirror < 0.0 { rows - 1 } else { rows + 1 }) / 2,
    };
    words.end()?;
    Ok((rows, columns, count))
}

/// The triangle is stored column after column, without its diagonal if the matrix is skew.
fn from_lower_triangle(size: usize, triangle: &[f64], mirror: f64) -> Vec<f64> {
    let skew = usize::from(mirror < 0.0);
    let positions =
        (0..size).flat_map(|column| (column + skew..size).map(move |row| (row, column)));
    let mut values = vec![0.0; size * size];
    for ((row, column), &value) in positions.zip(triangle) {
        values[column * size + row] = mirror * value;
        values[row * size + column] = value;
    }
    values
}

fn mirror_triplets(
    text: &Text,
    triplets: &mut Vec<(usize, usize, f64)>,
    mirror: f64,
) -> Result<()> {
    let above: foldhash::HashSet<_> =
        triplets.iter().filter(|(i, j, _)| i < j).map(|&(i, j, _)| (j, i)).collect();
    for index in 0..triplets.len() {
        let (row, column, value) = triplets[index];
        if above.contains(&(row, column)) {
            let (i, j) = (row + 1, column + 1);
            return Err(text.whole().invalid(format!(
                "a symmetric file stores one triangle, but this has both ({i}, {j}) and ({j}, {i}): \
                 write `general` in its first line"
            )));
        }
        if row != column {
            triplets.push((column, row, mirror * value));
        }
    }
    Ok(())
}

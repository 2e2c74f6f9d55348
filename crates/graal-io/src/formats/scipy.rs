//! The sparse matrices of `scipy.sparse.save_npz`: CSR, CSC, COO, BSR and DIA.

use super::npy::{self, Header};
use super::words::check_declared;
use crate::error::{Error, Result, quoted};
use crate::matrix::{Infinity, transposed};
use crate::text::Text;
use crate::{Entries, Matrix};

type Triplets = Vec<(usize, usize, f64)>;

struct Parts<'a> {
    text: &'a Text,
    files: &'a [(String, Vec<u8>)],
}

pub(crate) fn read(text: &Text, files: &[(String, Vec<u8>)], infinity: Infinity) -> Result<Matrix> {
    let parts = Parts { text, files };
    // A vector is stored as a single row.
    let (rows, columns) = match parts.indices("shape")?[..] {
        [columns @ 1..=usize::MAX] => (1, columns),
        [rows @ 1..=usize::MAX, columns @ 1..=usize::MAX] => (rows, columns),
        _ => {
            return Err(text.whole().invalid("expected a sparse matrix of 1 or 2 axes, not empty"));
        }
    };
    let bytes = files.iter().map(|(_, bytes)| bytes.len()).sum();
    check_declared(bytes, rows.max(columns), || text.whole())?;

    let format = Header::parse(parts.file("format")?).ok_or_else(|| parts.unfit())?.data;
    let mut triplets = match String::from_utf8_lossy(format).replace('\0', "").as_str() {
        "csr" | "bsr" => parts.compressed()?,
        "csc" => parts.compressed()?.into_iter().map(|(j, i, value)| (i, j, value)).collect(),
        "coo" => parts.coordinates()?,
        "dia" => parts.diagonals(rows, columns)?,
        other => {
            let cause = format!("SciPy's sparse format {} is not supported", quoted(other));
            return Err(text.whole().invalid(cause));
        }
    };
    if triplets.iter().any(|&(row, column, _)| row >= rows || column >= columns) {
        return Err(parts.unfit());
    }
    // Entries at one position are one entry to SciPy, and so one edge.
    triplets.sort_by_key(|&(row, column, _)| (row, column));
    triplets.dedup_by(|next, kept| {
        let is_repeat = (next.0, next.1) == (kept.0, kept.1);
        kept.2 += if is_repeat { next.2 } else { 0.0 };
        is_repeat
    });
    match triplets.iter().find(|entry| !infinity.admits(entry.2)) {
        Some(&entry) => Err(npy::not_finite(text, entry)),
        None => Ok(Matrix::new(rows, columns, Entries::Sparse(triplets))),
    }
}

impl Parts<'_> {
    /// Row after row, in blocks or in single entries. The zeros that fill a block are not entries.
    fn compressed(&self) -> Result<Triplets> {
        let (starts, indices) = (self.indices("indptr")?, self.indices("indices")?);
        let (header, values) = npy::numbers(self.text, self.file("data")?)?;
        let (count, height, width) = match header.shape[..] {
            [count] => (count, 1, 1),
            [count, height @ 1..=usize::MAX, width @ 1..=usize::MAX] => (count, height, width),
            _ => return Err(self.unfit()),
        };
        if count != indices.len() || !starts.is_sorted() || starts.last() > Some(&count) {
            return Err(self.unfit());
        }
        let mut triplets = Vec::new();
        for (row, pair) in starts.windows(2).enumerate() {
            for block in pair[0]..pair[1] {
                for (i, j) in (0..height).flat_map(|i| (0..width).map(move |j| (i, j))) {
                    let value = match header.fortran_order {
                        true => values[(j * height + i) * count + block],
                        false => values[(block * height + i) * width + j],
                    };
                    let column = indices[block].saturating_mul(width).saturating_add(j);
                    if value != 0.0 || header.shape.len() == 1 {
                        triplets.push((row * height + i, column, value));
                    }
                }
            }
        }
        Ok(triplets)
    }

    fn coordinates(&self) -> Result<Triplets> {
        let values = self.numbers("data")?;
        let (rows, columns) = match self.file("coords") {
            Err(_) => (self.indices("row")?, self.indices("col")?),
            Ok(_) => {
                let mut rows = self.indices("coords")?;
                let columns = rows.split_off(rows.len().saturating_sub(values.len()));
                (if rows.is_empty() { vec![0; values.len()] } else { rows }, columns)
            }
        };
        if rows.len() != values.len() || columns.len() != values.len() {
            return Err(self.unfit());
        }
        Ok(rows.into_iter().zip(columns).zip(values).map(|((i, j), x)| (i, j, x)).collect())
    }

    /// Each diagonal is stored by column, and is padded to the length of the longest.
    fn diagonals(&self, rows: usize, columns: usize) -> Result<Triplets> {
        let (offsets, values) = (self.numbers("offsets")?, self.numbers("data")?);
        let length = values.len().checked_div(offsets.len()).unwrap_or(0);
        if length * offsets.len() != values.len() {
            return Err(self.unfit());
        }
        let entries = values.into_iter().enumerate().filter_map(|(at, value)| {
            let column = at % length;
            let row = column.checked_sub_signed(offsets[at / length] as isize)?;
            (row < rows && column < columns && value != 0.0).then_some((row, column, value))
        });
        Ok(entries.collect())
    }

    fn file(&self, name: &str) -> Result<&[u8]> {
        let found = self.files.iter().find(|(file, _)| file.strip_suffix(".npy") == Some(name));
        found.map(|(_, bytes)| bytes.as_slice()).ok_or_else(|| self.unfit())
    }

    /// The entries of an array, row after row.
    fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        Ok(match npy::numbers(self.text, self.file(name)?)? {
            (Header { fortran_order: true, shape, .. }, values) if shape.len() == 2 => {
                transposed(shape[0], shape[1], &values)
            }
            (_, values) => values,
        })
    }

    fn indices(&self, name: &str) -> Result<Vec<usize>> {
        let index = |x: f64| (x >= 0.0 && x.fract() == 0.0).then_some(x as usize);
        self.numbers(name)?.into_iter().map(|x| index(x).ok_or_else(|| self.unfit())).collect()
    }

    fn unfit(&self) -> Error {
        self.text.whole().invalid("the sparse matrix is damaged: its arrays do not fit together")
    }
}

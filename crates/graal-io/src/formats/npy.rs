//! NumPy's `.npy`, versions 1 to 3, with one or two axes of any boolean, integer or real type.
//!
//! The `npyz` crate, at 0.9, would do less. It reads neither long doubles nor Python 2's `(2L,)`,
//! overflows on a large shape, and takes twice as long for each `[` that opens in a damaged header.

use super::reals::{half, long_doubles};
use crate::error::{Result, quoted};
use crate::matrix::{Infinity, transposed};
use crate::text::Text;
use crate::{Entries, Matrix};

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub(super) fn read(text: &Text, bytes: &[u8], infinity: Infinity) -> Result<Matrix> {
    let invalid = |cause: String| text.whole().invalid(cause);
    let (header, mut values) = numbers(text, bytes)?;
    let (rows, columns) = match header.shape[..] {
        _ if values.is_empty() => return Err(invalid("the array is empty".into())),
        [] => (1, 1),
        [rows] => (rows, 1),
        [rows, columns] => (rows, columns),
        _ => return Err(invalid(format!("expected 1 or 2 axes, found {}", header.shape.len()))),
    };
    if header.fortran_order {
        values = transposed(rows, columns, &values);
    }
    if let Some(at) = values.iter().position(|&value| !infinity.admits(value)) {
        return Err(not_finite(text, (at / columns, at % columns, values[at])));
    }
    Ok(Matrix::new(rows, columns, Entries::Dense(values)))
}

pub(super) fn not_finite(text: &Text, (row, column, value): (usize, usize, f64)) -> crate::Error {
    let (row, column) = (row + 1, column + 1);
    let cause = format!("expected a finite number at row {row}, column {column}, found {value}");
    text.whole().invalid(cause)
}

/// The entries of an array of any shape, as they are stored.
pub(super) fn numbers<'a>(text: &Text, bytes: &'a [u8]) -> Result<(Header<'a>, Vec<f64>)> {
    let invalid = |cause: String| text.whole().invalid(cause);
    let header = Header::parse(bytes)
        .ok_or_else(|| invalid("the .npy header is damaged, or is not of a plain array".into()))?;
    let element = Element::parse(header.descr).ok_or_else(|| {
        invalid(format!("expected real or integer entries, found type {}", quoted(header.descr)))
    })?;
    let (size, found) = (element.size, header.data.len());
    if header.shape.iter().try_fold(size, |bytes, &axis| bytes.checked_mul(axis)) != Some(found) {
        let shape = &header.shape[..header.shape.len().min(4)];
        let declared = format!("{shape:?} entries of {size} bytes");
        return Err(invalid(format!("expected {declared}, found {found} bytes of data")));
    }
    let values = element.decode(header.data).ok_or_else(|| {
        invalid("these long doubles cannot be read: save the array with .astype(float)".into())
    })?;
    Ok((header, values))
}

pub(super) struct Header<'a> {
    descr: &'a str,
    pub fortran_order: bool,
    pub shape: Vec<usize>,
    pub data: &'a [u8],
}

impl<'a> Header<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (length, rest) = match bytes.strip_prefix(MAGIC)? {
            [1, _, a, b, rest @ ..] => (u32::from_le_bytes([*a, *b, 0, 0]), rest),
            [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]), rest),
            _ => return None,
        };
        let (dictionary, data) = rest.split_at_checked(length as usize)?;
        let dictionary = str::from_utf8(dictionary).ok()?;
        const QUOTES: [char; 2] = ['\'', '"'];
        let value = |key: &str| {
            let after = dictionary.split_once(key)?.1.strip_prefix(QUOTES)?;
            Some(after.trim_start().strip_prefix(':')?.trim_start())
        };
        let descr = value("descr")?.strip_prefix(QUOTES)?.split_once(QUOTES)?.0;
        let fortran_order = match value("fortran_order")?.split([',', '}', ' ']).next()? {
            "True" => true,
            "False" => false,
            _ => return None,
        };
        let axes = value("shape")?.strip_prefix('(')?.split_once(')')?.0.trim();
        // Python 2 wrote an L after long integers.
        let shape = axes.split_terminator(',').map(|n| n.trim().trim_end_matches('L').parse().ok());
        Some(Self { descr, fortran_order, shape: shape.collect::<Option<_>>()?, data })
    }
}

#[derive(Clone, Copy)]
struct Element {
    big_endian: bool,
    kind: u8,
    size: usize,
}

impl Element {
    fn parse(descr: &str) -> Option<Self> {
        let bare = descr.strip_prefix(['<', '>', '|', '=']).unwrap_or(descr);
        let (kind, size) = (bare.bytes().next()?, bare.get(1..)?.parse().ok()?);
        matches!(
            (kind, size),
            (b'b', 1) | (b'i' | b'u', 1 | 2 | 4 | 8) | (b'f', 2 | 4 | 8 | 12 | 16)
        )
        .then_some(Self { big_endian: descr.starts_with('>'), kind, size })
    }

    fn decode(self, data: &[u8]) -> Option<Vec<f64>> {
        let push = |bits: u128, &byte: &u8| bits << 8 | u128::from(byte);
        let words = data.chunks_exact(self.size).map(|bytes| match self.big_endian {
            true => bytes.iter().fold(0, push),
            false => bytes.iter().rfold(0, push),
        });
        let unused = 64_usize.saturating_sub(8 * self.size);
        Some(match (self.kind, self.size) {
            (b'b', _) => words.map(|bits| f64::from(bits != 0)).collect(),
            (b'u', _) => words.map(|bits| bits as u64 as f64).collect(),
            (b'i', _) => words.map(|bits| ((bits as i64) << unused >> unused) as f64).collect(),
            (_, 2) => words.map(|bits| half(bits as u16)).collect(),
            (_, 4) => words.map(|bits| f32::from_bits(bits as u32).into()).collect(),
            (_, 8) => words.map(|bits| f64::from_bits(bits as u64)).collect(),
            _ => long_doubles(words)?,
        })
    }
}

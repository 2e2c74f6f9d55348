//! Unpacking within the limit on size, whatever the container claims.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::error::{Error, Result, plain};
use crate::limits;
use crate::text::Text;

/// Data seldom packs tighter than this ratio, or else is seldom larger than this size.
const USUAL_RATIO: usize = 32;
const SMALL: usize = 32 << 20;

/// Counts what is written to it, and keeps it for as long as it all fits in `kept_up_to`.
#[derive(Default)]
struct Sink {
    bytes: Vec<u8>,
    kept_up_to: u64,
    size: u64,
}

impl Write for Sink {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        self.size += piece.len() as u64;
        if self.size > limits::FILE_BYTES {
            return Err(ErrorKind::FileTooLarge.into());
        }
        if self.size <= self.kept_up_to && self.bytes.try_reserve(piece.len()).is_ok() {
            self.bytes.extend_from_slice(piece);
        } else {
            (self.bytes, self.kept_up_to) = (Vec::new(), 0);
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// All that `pour` writes, out of `packed` bytes of this `kind`.
///
/// What swells unusually is first only measured, so that too large a file costs no memory.
pub(super) fn unpack(
    text: &Text,
    kind: &str,
    packed: usize,
    mut pour: impl FnMut(&mut dyn Write) -> io::Result<()>,
) -> Result<Vec<u8>> {
    let kept_up_to = packed.saturating_mul(USUAL_RATIO).max(SMALL) as u64;
    let mut sink = Sink { kept_up_to, ..Sink::default() };
    pour(&mut sink).map_err(|error| failure(text, kind, &error))?;
    if sink.size > sink.kept_up_to {
        let size = std::mem::take(&mut sink.size);
        sink.kept_up_to = size;
        if sink.bytes.try_reserve_exact(size.try_into().unwrap_or(usize::MAX)).is_err() {
            let what = format!("{size} bytes when unpacked, which do not fit in memory");
            return Err(text.whole().too_large(what));
        }
        pour(&mut sink).map_err(|error| failure(text, kind, &error))?;
    }
    Ok(sink.bytes)
}

/// Checks that what `pour` writes is whole and within the limit, and keeps none of it.
pub(super) fn measure(
    text: &Text,
    kind: &str,
    pour: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    pour(&mut Sink::default()).map_err(|error| failure(text, kind, &error))
}

fn failure(text: &Text, kind: &str, error: &io::Error) -> Error {
    let limit = limits::FILE_BYTES >> 30;
    match error.kind() {
        ErrorKind::FileTooLarge => {
            text.whole().too_large(format!("over {limit} GiB when unpacked"))
        }
        ErrorKind::Unsupported => {
            text.whole().invalid(format!("this {kind} file cannot be unpacked: {}", plain(error)))
        }
        _ => damaged(text, kind, error),
    }
}

pub(super) fn damaged(text: &Text, kind: &str, error: impl Display) -> Error {
    text.whole().invalid(format!("the {kind} file is damaged or cut off: {}", plain(error)))
}

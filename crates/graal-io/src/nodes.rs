//! Node names to indices.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use crate::Names;
use crate::interner::Interner;
use crate::text::normalised;

/// Edges between named nodes.
///
/// Most large lists call their nodes by small integers. Those need only a bit each, which fits in
/// the cache, and are put in numerical order. Other nodes come in order of first appearance.
pub(crate) struct EdgeList<'a> {
    /// The edges by the nodes' own numbers, until a name comes that is not one.
    numbered: Vec<(u32, u32)>,
    seen: Vec<u64>,
    number_limit: usize,
    named: Option<Interner<'a>>,
}

impl<'a> EdgeList<'a> {
    /// The bits never take much more memory than the `file_bytes` that the text itself does.
    pub fn new(file_bytes: usize) -> Self {
        let number_limit = file_bytes.saturating_mul(4).max(1 << 20);
        Self { numbered: Vec::new(), seen: Vec::new(), number_limit, named: None }
    }

    #[inline]
    pub fn push(&mut self, [from, to]: [&'a str; 2]) {
        if !self.push_numbered(from, to) {
            self.push_named([canonical(from), canonical(to)]);
        }
    }

    #[inline]
    fn push_numbered(&mut self, from: &str, to: &str) -> bool {
        let number = |name| plain_integer(name).filter(|&n| (n as usize) < self.number_limit);
        let (None, Some(from), Some(to)) = (&self.named, number(from), number(to)) else {
            return false;
        };
        let words = from.max(to) as usize / 64 + 1;
        if words > self.seen.len() {
            self.seen.resize(words, 0);
        }
        for node in [from, to] {
            self.seen[node as usize / 64] |= 1 << (node % 64);
        }
        self.numbered.push((from, to));
        true
    }

    fn push_named(&mut self, ends: [Cow<'a, str>; 2]) {
        if self.named.is_none() && self.push_numbered(&ends[0], &ends[1]) {
            return;
        }
        let named = self.named.get_or_insert_with(|| {
            let mut named = Interner::new();
            for (from, to) in std::mem::take(&mut self.numbered) {
                named.push([from, to].map(|node| node.to_string().into()));
            }
            named
        });
        named.push(ends);
    }

    pub fn finish(self) -> (Names, Vec<(u32, u32)>) {
        let Self { numbered: mut edges, seen, named: None, .. } = self else {
            return self.named.map(Interner::finish).unwrap_or_default();
        };
        let (mut names, mut name, mut before) = (Names::default(), String::new(), Vec::new());
        for (index, mut word) in seen.iter().copied().enumerate() {
            before.push(names.len() as u32);
            while word != 0 {
                name.clear();
                let _ = write!(name, "{}", 64 * index + word.trailing_zeros() as usize);
                names.push(&name);
                word &= word - 1;
            }
        }
        let rank = |node: u32| {
            let word = node as usize / 64;
            before[word] + (seen[word] & ((1 << (node % 64)) - 1)).count_ones()
        };
        edges.iter_mut().for_each(|edge| *edge = (rank(edge.0), rank(edge.1)));
        (names, edges)
    }
}

/// Two names that differ only in case, width or a closing point, in a list short enough to type.
pub(crate) fn lookalikes(names: &Names) -> Option<[&str; 2]> {
    const TYPED: usize = 10_000;
    let key = |name: &str| name.trim_end_matches('.').nfkc().collect::<String>().to_lowercase();
    let mut seen = foldhash::HashMap::default();
    let mut names = names.iter().take(if names.len() <= TYPED { TYPED } else { 0 });
    names.find_map(|name| Some([seen.insert(key(name), name)?, name]))
}

/// Digits with no leading zero: `007` is a name of its own.
#[inline]
fn plain_integer(name: &str) -> Option<u32> {
    let bytes = name.as_bytes();
    if bytes.len() > 9 || (bytes.len() > 1 && bytes[0] == b'0') {
        return None;
    }
    bytes.iter().try_fold(0, |number, &byte| {
        byte.is_ascii_digit().then(|| number * 10 + u32::from(byte - b'0'))
    })
}

/// One spelling for all the cells that name the same node.
#[inline]
pub(crate) fn canonical(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b'"' | b'.' | b'+')) {
        name.into()
    } else if let Some(number) = float_as_integer(name) {
        number.to_string().into()
    } else if name.contains('"') {
        normalised(name).replace("\"\"", "\"").into()
    } else {
        normalised(name)
    }
}

/// NumPy and pandas write node 7 as `7.0` or `7.000e+00` when its column holds floats.
fn float_as_integer(name: &str) -> Option<u64> {
    // In much of Europe, `1.000` is node 1000.
    let is_float = || name.contains(['.', '+']) && !name.ends_with(".000");
    if !(name.starts_with(|c: char| c.is_ascii_digit()) && is_float()) {
        return None;
    }
    let value: f64 = name.parse().ok()?;
    (value.fract() == 0.0 && value < 1e15).then_some(value as u64)
}

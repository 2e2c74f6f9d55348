//! Python's tuples and dictionaries, which NetworkX writes into edge lists without quotes.

/// The length of `text` up to the first `is_end` that is outside brackets, or to its line's end.
///
/// `text` starts `depth` brackets in. It gives nothing if more than those stay open on the line.
pub(super) fn length(text: &str, depth: usize, is_end: impl Fn(u8) -> bool) -> Option<usize> {
    let (mut open, mut quote, mut previous) = (depth, None, b' ');
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (_, b'0'..=b'9' | b'a'..=b'z') => {}
            (_, b'\n') => return (open == depth && quote.is_none()).then_some(at),
            (Some(mark), _) if byte == mark && previous != b'\\' => quote = None,
            (Some(_), _) => {}
            _ if open == depth && is_end(byte) => return Some(at),
            (_, b'(' | b'{') => open += 1,
            (_, b'[') if open > 0 => open += 1,
            (_, b')' | b'}' | b']') if open > depth => open -= 1,
            (_, b'\'' | b'"') if open > 0 && b"({[,: ".contains(&previous) => quote = Some(byte),
            _ => {}
        }
        previous = if (previous, byte) == (b'\\', b'\\') { 0 } else { byte };
    }
    (open == depth && quote.is_none()).then_some(text.len())
}

/// What is between the braces, if `cell` is a dictionary such as `{'weight': 2, 'colour': 'red'}`.
pub(super) fn dictionary(cell: &str) -> Option<&str> {
    let inside = cell.strip_prefix('{')?.strip_suffix('}')?;
    (inside.is_empty() || inside.contains(':')).then_some(inside)
}

/// The keys, without their quotes, and the values of what is between a dictionary's braces.
pub(super) fn pairs(mut inside: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let mut until = |end| {
            let (piece, rest) = inside.split_at(length(inside, 1, |byte| byte == end)?);
            inside = rest.get(1..).unwrap_or_default();
            Some(piece.trim())
        };
        let key = until(b':').filter(|key| !key.is_empty())?;
        Some((key.trim_matches(['\'', '"']), until(b',')?))
    })
}

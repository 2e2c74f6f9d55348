//! The sizes past which a file is refused.

/// Bytes in a file, and in what it unpacks to.
pub const FILE_BYTES: u64 = 4 << 30;

/// Cells in one row of delimited text.
pub const ROW_CELLS: usize = 10_000_000;

/// Columns of a table or an edge list.
pub const COLUMNS: usize = 100_000;

/// Entries of a matrix that is stored sparse and asked for dense.
pub const DENSE_ENTRIES: usize = 400_000_000;

/// Rows, columns or nodes that a header may declare beyond those that its entries could mention.
pub const UNUSED_INDICES: usize = 1_000_000;

/// Levels of brackets in GML, or of elements in GraphML.
pub const NESTING: usize = 64;

/// Distinct edge attributes in a network.
pub const ATTRIBUTES: usize = 1_000;

/// Edge attributes with a default value in GraphML.
pub const DEFAULTS: usize = 32;

/// Bytes in the name of a GraphML key, or in its default for edges.
pub const ATTRIBUTE_BYTES: usize = 1_000;

/// Compressed files or archives, one within another.
pub const CONTAINERS: usize = 4;

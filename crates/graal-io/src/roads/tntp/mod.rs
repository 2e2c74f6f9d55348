//! TNTP, the format of the public collection of test networks, with the liberties that it takes.
//!
//! Tags such as `<NUMBER OF LINKS> 76` come first, `~` starts a comment, and rows end in `;` if
//! their authors remembered.

mod links;
mod metadata;
mod nodes;
mod rows;
mod trips;

pub(super) use links::{Declared, links};
pub(super) use metadata::has_metadata;
pub(super) use nodes::{lists_nodes, nodes};
pub(super) use trips::{lists_trips, trips};

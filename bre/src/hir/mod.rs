//! The analysed form of a pattern, which every matcher works from.

mod char_class;
mod lower;
mod outer;
mod tree;

pub(crate) use char_class::{CharClass, Wide};
pub(crate) use lower::lower;
pub(crate) use outer::{Direction, Run};
pub(crate) use tree::{Hir, Kind, NodeId, SetId, Width};

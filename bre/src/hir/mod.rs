//! The analysed form of a pattern, which every matcher works from.

mod char_class;
mod lower;
mod tree;

pub(crate) use char_class::{CharClass, Wide};
pub(crate) use lower::lower;
pub(crate) use tree::{Hir, Kind, NodeId, SetId, Width};

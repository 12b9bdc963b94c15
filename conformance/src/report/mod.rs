//! The results in each format. Every one stays valid whatever bytes a sed or a table holds.

pub mod json;
pub mod junit;
pub mod markdown;
pub mod tap;
pub mod text;

//! Ways to see what a script does. They watch the real parser and matchers, and change nothing.

pub mod blame;
pub mod debug;
pub mod lint;
pub mod trace;

//! Several threads, with the results of one.
//!
//! Other threads only prepare work that has no effect yet. The main thread alone writes, renames,
//! reports and takes signals, in order. Whatever goes wrong elsewhere is dropped and done again by
//! the main thread, so that the messages and the status are its own.

mod blocks;
mod files;
mod ordered;

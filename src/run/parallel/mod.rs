//! Several threads, with the results of one.
//!
//! A worker takes text and returns text. The main thread alone writes, renames, reports and takes
//! signals, in order. Whatever goes wrong elsewhere ends the sharing, and the plain loop does that
//! work again, so that the messages and the status are its own.

mod blocks;
mod files;
mod ordered;
mod sift;
mod whole_file;
mod worker;

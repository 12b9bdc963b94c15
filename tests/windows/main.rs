//! What is different on Windows. These run there, and under Wine in `.ci/platforms`.

#![cfg(windows)]
#![allow(unsafe_code, reason = "the tests ask Windows what sed has done")]

mod console;
mod habits;
mod in_place;
mod scratch;

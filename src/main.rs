//! The entry point is C's. Rust's own would read `/proc` to guard the stack, which is a tenth of a
//! short run, and would put `/dev/null` in the place of a closed stream, where output vanishes.

#![no_main]

use std::ffi::{c_char, c_int};

// It replaces functions of the C library, which a library must not do to the program that uses it.
#[path = "system/unix/musl/copying.rs"]
mod copying;

#[global_allocator]
static ALLOCATOR: exact_sed::Allocator = exact_sed::Allocator;

#[expect(unsafe_code, reason = "the C library calls this")]
#[unsafe(no_mangle)]
unsafe extern "C" fn main(count: c_int, arguments: *const *const c_char) -> c_int {
    // SAFETY: These are the arguments of C's `main`.
    let arguments = unsafe { exact_sed::arguments(count, arguments) };
    exact_sed::main(arguments.skip(1)).into()
}

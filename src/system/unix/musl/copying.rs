//! `memcpy`, `memmove` and `memcmp` for a static x86-64 build. musl's are slow to start a copy, and
//! compare byte by byte, while most of sed's pieces are a few bytes long.
//!
//! Nothing here may be compiled into a call of these functions, so each step has a fixed size, and
//! each loop hides its counter from the optimiser. A debug build would still make such calls.

#![cfg(all(
    target_arch = "x86_64",
    any(
        test,
        all(
            target_env = "musl",
            target_feature = "crt-static",
            not(debug_assertions)
        )
    )
))]
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::__m128i;
use std::ffi::{c_int, c_void};

type Vector = __m128i;
type Pair = [Vector; 2];
const PAIR: usize = size_of::<Pair>();

/// From this length on, `rep movsb` has repaid its start.
const LONG: usize = 1024;

#[inline(always)]
fn opaque(mut number: usize) -> usize {
    // SAFETY: It does nothing.
    unsafe { asm!("/* {} */", inout(reg) number, options(nomem, nostack, preserves_flags)) };
    number
}

/// Copies from one `T` to two, as a first and a last that may overlap. Both are read before either
/// is written.
#[inline(always)]
unsafe fn copy_ends<T>(to: *mut u8, from: *const u8, length: usize) {
    let last = length - size_of::<T>();
    // SAFETY: The caller vouches for `length` bytes at both places.
    unsafe {
        let ends = (read::<T>(from, 0), read::<T>(from, last));
        write(to, 0, ends.0);
        write(to, last, ends.1);
    }
}

/// A value that may lie at any address.
#[repr(C, packed)]
struct Unaligned<T>(T);

#[inline(always)]
unsafe fn read<T>(from: *const u8, at: usize) -> T {
    // SAFETY: The caller vouches for the place.
    unsafe { from.add(at).cast::<Unaligned<T>>().read().0 }
}

#[inline(always)]
unsafe fn write<T>(to: *mut u8, at: usize, value: T) {
    // SAFETY: The caller vouches for the place.
    unsafe { to.add(at).cast::<Unaligned<T>>().write(Unaligned(value)) }
}

#[inline(always)]
unsafe fn copy(to: *mut u8, from: *const u8, length: usize) {
    // SAFETY: The caller vouches for `length` bytes at both places, and no step leaves them.
    unsafe {
        match length {
            0 => {}
            1 => write(to, 0, read::<u8>(from, 0)),
            2..4 => copy_ends::<u16>(to, from, length),
            4..8 => copy_ends::<u32>(to, from, length),
            8..16 => copy_ends::<u64>(to, from, length),
            16..32 => copy_ends::<Vector>(to, from, length),
            32..=64 => copy_ends::<Pair>(to, from, length),
            _ => copy_many(to, from, length),
        }
    }
}

/// More than two pairs, in the direction in which no byte is overwritten before it is read.
#[inline(always)]
unsafe fn copy_many(to: *mut u8, from: *const u8, length: usize) {
    let last = length - PAIR;
    // SAFETY: As for `copy`.
    unsafe {
        if length >= LONG && to.addr().abs_diff(from.addr()) >= length {
            return asm!("rep movsb", inout("rdi") to => _, inout("rsi") from => _,
                inout("rcx") length => _, options(nostack, preserves_flags));
        }
        let ends = (read::<Pair>(from, 0), read::<Pair>(from, last));
        let is_forward = to.addr() < from.addr();
        let mut done = PAIR;
        while done < last {
            let at = if is_forward { done } else { last - done };
            write(to, at, read::<Pair>(from, at));
            done = opaque(done + PAIR);
        }
        write(to, 0, ends.0);
        write(to, last, ends.1);
    }
}

#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memmove(to: *mut c_void, from: *const c_void, length: usize) -> *mut c_void {
    // SAFETY: C asks the same of the caller.
    unsafe { copy(to.cast(), from.cast(), length) };
    to
}

#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memcpy(to: *mut c_void, from: *const c_void, length: usize) -> *mut c_void {
    // SAFETY: C asks the same of the caller, and more.
    unsafe { copy(to.cast(), from.cast(), length) };
    to
}

#[cfg_attr(not(test), unsafe(no_mangle))]
unsafe extern "C" fn memcmp(left: *const c_void, right: *const c_void, length: usize) -> c_int {
    let (left, right, mut at) = (left.cast::<u8>(), right.cast::<u8>(), 0);
    // SAFETY: The caller vouches for `length` bytes at both places.
    unsafe {
        while length - at >= 8 && read::<u64>(left, at) == read::<u64>(right, at) {
            at = opaque(at + 8);
        }
        while at < length {
            let difference = c_int::from(read::<u8>(left, at)) - c_int::from(read::<u8>(right, at));
            if difference != 0 {
                return difference;
            }
            at = opaque(at + 1);
        }
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lengths() -> impl Iterator<Item = usize> {
        (0..200).chain(LONG - 2..LONG + 70).chain([70_000])
    }

    fn text(length: usize) -> Vec<u8> {
        (0..length).map(|at| (at % 251) as u8).collect()
    }

    #[test]
    fn a_copy_of_any_length_and_overlap_is_the_standard_library_s() {
        for length in lengths() {
            for distance in (0..70).chain([length.saturating_sub(1), length, length + 1]) {
                for (from, to) in [(3, 3 + distance), (3 + distance, 3)] {
                    let mut found = text(length + distance + 6);
                    let mut expected = found.clone();
                    expected.copy_within(from..from + length, to);
                    let function = if distance < length { memmove } else { memcpy };
                    let start = found.as_mut_ptr().cast::<c_void>();
                    // SAFETY: Both places are within the vector.
                    unsafe {
                        assert_eq!(
                            function(start.add(to), start.add(from), length),
                            start.add(to)
                        )
                    };
                    assert!(found == expected, "{length} bytes from {from} to {to}");
                }
            }
        }
    }

    #[test]
    fn the_first_byte_that_differs_decides_a_comparison() {
        for length in 0..40 {
            for place in 0..=length {
                let (left, mut right) = (text(length + 2), text(length + 2));
                (right[place], right[place + 1]) = (0xFF, 0);
                for (left, right) in [(&left, &right), (&right, &left)] {
                    // SAFETY: Both are longer than that.
                    let found =
                        unsafe { memcmp(left.as_ptr().cast(), right.as_ptr().cast(), length) };
                    assert_eq!(found.cmp(&0), left[..length].cmp(&right[..length]));
                }
            }
        }
    }
}

//! What takes the place of the C library's own services where that is musl. `copying.rs` belongs to
//! the binary, which names it.

mod heap;
mod legacy;
pub mod locale;
mod unicode;

pub use heap::Heap as HEAP;

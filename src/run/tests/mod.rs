//! Seeded properties that hold each shortcut to the plain way.

mod parts;
mod runs;
mod shortcuts;

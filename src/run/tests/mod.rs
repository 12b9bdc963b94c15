//! Seeded properties that hold each shortcut to the plain way.

mod forms;
mod parts;
mod runs;
mod shortcuts;

//! The random choices that every generator is written in.

use fastrand::Rng;

pub trait Choose {
    fn percent(&mut self, chance: u8) -> bool;
    fn pick<T: Copy>(&mut self, options: &[T]) -> T;
    /// One of the options in a list that is separated by spaces.
    fn word(&mut self, options: &'static str) -> &'static str;
}

impl Choose for Rng {
    fn percent(&mut self, chance: u8) -> bool {
        self.u8(..100) < chance
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.usize(..options.len())]
    }

    fn word(&mut self, options: &'static str) -> &'static str {
        self.pick(&options.split(' ').collect::<Vec<_>>())
    }
}

//! A lazy tagged DFA, which finds a match and its POSIX groups in one pass over the text.
//!
//! A state is the threads of the NFA in POSIX's order of preference (`step.rs`). A move says, for
//! each thread of its target, which thread it came from and which groups it opened or closed on the
//! way (`table.rs`). A scan only notes the moves that do either. Once the winning thread is known,
//! following it back through those notes gives the groups (`scan.rs`). So no thread carries
//! registers, and an attempt that fails costs no more than in a plain DFA.
//!
//! - **Matches:** any pattern without back-references or minimal repetitions, at one start.
//! - **Costs:** a lookup for each character, and a vector step for 32 in a state that loops, except
//!   while runs are short. A new move costs about a step of the NFA. The memory is bounded.
//! - **Gives up:** on a match with too many notes, and for good if new moves are too dear or too
//!   many. `automata` and `captures` then do the work.

mod scan;
mod step;
mod table;
mod words;

pub(crate) use scan::{TaggedDfa, TaggedScan};
pub(crate) use step::{GroupMask, MOST_GROUPS};

//! Keeps the threads of a run on different cores.
//!
//! A scheduler often leaves a new or woken thread on the core of the one that woke it, for longer
//! than a whole edit takes.

use std::thread::ThreadId;

/// The core that each thread was last seen on.
#[derive(Default)]
pub struct Cores(#[cfg_attr(not(target_os = "linux"), expect(dead_code))] Vec<(ThreadId, usize)>);

impl Cores {
    /// Notes this thread's core. If that is another's, returns a move to make without holding a lock.
    #[cfg(target_os = "linux")]
    pub fn claim(&mut self) -> Option<impl FnOnce() + use<>> {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
        let (thread, here) = (std::thread::current().id(), sched_getcpu());
        self.0.retain(|seen| seen.0 != thread);
        let is_taken = |core: usize| self.0.iter().any(|seen| seen.1 == core);
        let allowed = is_taken(here)
            .then(|| sched_getaffinity(None).ok())
            .flatten();
        let free = allowed.and_then(|allowed| {
            let mut cores = (1..CpuSet::MAX_CPU).map(|step| (here + step) % CpuSet::MAX_CPU);
            cores.find(|&core| allowed.is_set(core) && !is_taken(core))
        });
        self.0.push((thread, free.unwrap_or(here)));
        let (allowed, free) = allowed.zip(free)?;
        // The thread is not left pinned, so the scheduler can still move it off a busy core.
        Some(move || {
            let mut only = CpuSet::new();
            only.set(free);
            let _ = sched_setaffinity(None, &only).and_then(|()| sched_setaffinity(None, &allowed));
        })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn claim(&mut self) -> Option<fn()> {
        None
    }
}

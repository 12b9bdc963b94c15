//! Numbered tasks that any thread can prepare, and that the main thread takes in order.

use crate::system::STACK_SIZE;
use crate::system::memory::settle_heap;
use crate::system::signals::uninterrupted;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// So many results for each thread can wait to be taken, or be in the making.
const TASKS_PER_THREAD: usize = 2;

pub struct Queue<T> {
    state: Mutex<State<T>>,
    /// Signalled when the next result to take has come, and when a task can be started.
    has_result: Condvar,
    has_room: Condvar,
    window: usize,
}

struct State<T> {
    started: usize,
    taken: usize,
    results: BTreeMap<usize, T>,
    is_over: bool,
}

/// A panic ends the process, so no lock is ever left poisoned in use.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How many results can exist at once.
pub fn window(jobs: usize) -> usize {
    TASKS_PER_THREAD * jobs
}

impl<T> Queue<T> {
    /// Prepares tasks until the main thread has had enough.
    pub fn work(&self, mut prepare: impl FnMut(usize) -> T) {
        let mut state = lock(&self.state);
        while !state.is_over {
            state = match self.start(state) {
                Ok(task) => self.finish(task, prepare(task)),
                Err(state) => self
                    .has_room
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    /// Takes the results in order until `take` breaks. While it would have to wait, it prepares some.
    pub fn lead<B>(
        &self,
        mut prepare: impl FnMut(usize) -> T,
        mut take: impl FnMut(T) -> ControlFlow<B>,
    ) -> B {
        let mut state = lock(&self.state);
        loop {
            let next = state.taken;
            if let Some(result) = state.results.remove(&next) {
                drop(state);
                if let ControlFlow::Break(end) = take(result) {
                    return end;
                }
                state = lock(&self.state);
                state.taken += 1;
                self.has_room.notify_one();
                continue;
            }
            state = match self.start(state) {
                Ok(task) => self.finish(task, prepare(task)),
                Err(state) => self
                    .has_result
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    fn start<'q>(
        &self,
        mut state: MutexGuard<'q, State<T>>,
    ) -> Result<usize, MutexGuard<'q, State<T>>> {
        if state.started == state.taken + self.window {
            return Err(state);
        }
        state.started += 1;
        Ok(state.started - 1)
    }

    fn finish(&self, task: usize, result: T) -> MutexGuard<'_, State<T>> {
        let mut state = lock(&self.state);
        state.results.insert(task, result);
        if task == state.taken {
            self.has_result.notify_one();
        }
        state
    }
}

/// Runs `lead` here and `work` on up to `jobs - 1` other threads. One that cannot be started is
/// done without.
pub fn share<T: Send, L>(
    jobs: usize,
    work: impl Fn(&Queue<T>) + Sync,
    lead: impl FnOnce(&Queue<T>) -> L,
) -> L {
    let state = State {
        started: 0,
        taken: 0,
        results: BTreeMap::new(),
        is_over: false,
    };
    let queue = Queue {
        state: Mutex::new(state),
        has_result: Condvar::new(),
        has_room: Condvar::new(),
        window: window(jobs),
    };
    settle_heap();
    std::thread::scope(|scope| {
        let spawn = |_| {
            std::thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || work(&queue))
                .ok()
        };
        // They inherit the blocked signals, which therefore all come to this thread.
        uninterrupted(|| (1..jobs).map_while(spawn).count());
        let led = lead(&queue);
        lock(&queue.state).is_over = true;
        queue.has_room.notify_all();
        led
    })
}

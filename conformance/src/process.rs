//! Runs a child process in a group of its own, within limits on its time and its output.
//!
//! The group is killed when the child exits or passes a limit, and when this process is
//! interrupted. A descendant that has left the group survives, but is never waited for.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, LazyLock, Mutex, Once, PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

pub const DEFAULT_OUTPUT_CAP: usize = 4 << 20;
/// How often the watched folder is measured.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// How often the child is asked whether it has exited, where no descriptor tells.
const EXIT_POLL_INTERVAL: Duration = Duration::from_micros(500);

/// A command and its limits. The job, not the command, chooses the three standard streams.
pub struct Job<'a> {
    command: Command,
    time_limit: Duration,
    output_cap: usize,
    input: &'a [u8],
    watched_folder: Option<&'a Path>,
}

pub struct Finished {
    pub ending: Ending,
    /// At most the output cap, and empty if the stream was redirected.
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// From just before the spawn until the child was seen to end.
    pub wall_time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It ended by itself, or by a signal that was not ours.
    Exited(ExitStatus),
    TimedOut,
    /// A stream or a watched file grew past the output cap.
    Flooded,
}

impl<'a> Job<'a> {
    /// A job whose standard input is an empty pipe, and whose output is collected.
    pub fn new(mut command: Command, time_limit: Duration) -> Self {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0);
        Self {
            command,
            time_limit,
            output_cap: DEFAULT_OUTPUT_CAP,
            input: &[],
            watched_folder: None,
        }
    }

    /// Sends `input` through the pipe on standard input.
    pub fn input(self, input: &'a [u8]) -> Self {
        Self { input, ..self }
    }

    /// Takes standard input from a file or another pipe.
    pub fn stdin(mut self, source: impl Into<Stdio>) -> Self {
        self.command.stdin(source);
        self
    }

    /// Redirects standard output, which is then neither collected nor capped.
    pub fn stdout(mut self, destination: impl Into<Stdio>) -> Self {
        self.command.stdout(destination);
        self
    }

    /// Redirects standard error, which is then neither collected nor capped.
    pub fn stderr(mut self, destination: impl Into<Stdio>) -> Self {
        self.command.stderr(destination);
        self
    }

    /// The most bytes that one stream or one watched file may hold.
    pub fn output_cap(self, output_cap: usize) -> Self {
        Self { output_cap, ..self }
    }

    /// Holds the files under `folder` to the output cap while the child runs.
    pub fn watch_folder(mut self, folder: &'a Path) -> Self {
        self.watched_folder = Some(folder);
        self
    }

    pub fn run(mut self) -> io::Result<Finished> {
        LazyLock::force(&LIVE_GROUPS);
        let start = Instant::now();
        let mut group = Group::spawn(&mut self.command)?;
        let mut pipes = Pipes::of(&mut group.leader, self.input, self.output_cap)?;
        let passed_limit = self.supervise(&group, &mut pipes, start)?;
        let wall_time = start.elapsed();
        let status = group.end()?;
        // All that the child wrote is in the pipes by now.
        pipes.transfer()?;
        let ending = match passed_limit {
            Some(ending) => ending,
            None if pipes.is_flooded() => Ending::Flooded,
            None => Ending::Exited(status),
        };
        Ok(Finished {
            ending,
            stdout: pipes.stdout.into_bytes(),
            stderr: pipes.stderr.into_bytes(),
            wall_time,
        })
    }

    /// Serves the pipes until the child exits or passes a limit, and returns that limit.
    fn supervise(
        &self,
        group: &Group,
        pipes: &mut Pipes<'_>,
        start: Instant,
    ) -> io::Result<Option<Ending>> {
        let exit_notice = exit_notice(group.id);
        let pause = match exit_notice {
            Some(_) => WATCH_INTERVAL,
            None => EXIT_POLL_INTERVAL,
        };
        let mut last_watch = start;
        loop {
            pipes.transfer()?;
            if pipes.is_flooded() {
                return Ok(Some(Ending::Flooded));
            }
            if group.leader_has_exited()? {
                return Ok(None);
            }
            if start.elapsed() >= self.time_limit {
                return Ok(Some(Ending::TimedOut));
            }
            if let Some(folder) = self.watched_folder
                && last_watch.elapsed() >= WATCH_INTERVAL
            {
                if has_file_larger_than(folder, self.output_cap as u64) {
                    return Ok(Some(Ending::Flooded));
                }
                last_watch = Instant::now();
            }
            pipes.wait(exit_notice.as_ref(), pause)?;
        }
    }
}

/// A descriptor that becomes readable when the process exits.
#[cfg(target_os = "linux")]
fn exit_notice(process: Pid) -> Option<OwnedFd> {
    rustix::process::pidfd_open(process, rustix::process::PidfdFlags::empty()).ok()
}

#[cfg(not(target_os = "linux"))]
fn exit_notice(_: Pid) -> Option<OwnedFd> {
    None
}

fn has_file_larger_than(folder: &Path, size: u64) -> bool {
    // An entry may vanish under us, as the temporary file of `sed -i` does.
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.any(|entry| match entry.metadata() {
        Ok(metadata) if metadata.is_dir() => has_file_larger_than(&entry.path(), size),
        Ok(metadata) => metadata.len() > size,
        Err(_) => false,
    })
}

/// The groups to kill on an interrupt, which a terminal sends to our own group only.
static LIVE_GROUPS: LazyLock<Mutex<HashSet<Pid>>> = LazyLock::new(|| {
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
        thread::spawn(move || signals.forever().next().map(kill_groups_and_die));
    }
    Mutex::default()
});

/// Makes SIGHUP fatal to children even under `nohup`, and harmless to this process. An ignored
/// signal stays so in a child, whereas a handled one gets its default action back.
pub fn let_children_hang_up() {
    static HANDLED: Once = Once::new();
    HANDLED.call_once(|| drop(signal_hook::flag::register(SIGHUP, Arc::default())));
}

/// Held for reading from a spawn until its group is listed, so that an interrupt misses none.
static SPAWNING: RwLock<()> = RwLock::new(());

pub(crate) fn kill_groups_and_die(signal: i32) -> io::Result<()> {
    let _no_more_spawns = SPAWNING.write();
    let groups = LIVE_GROUPS.lock().unwrap_or_else(PoisonError::into_inner);
    for &group in groups.iter() {
        let _ = kill_process_group(group, Signal::KILL);
    }
    signal_hook::low_level::emulate_default_handler(signal)
}

/// A child and its process group. The leader stays unreaped until the group has been killed, so
/// that its number cannot pass to a stranger.
struct Group {
    leader: Child,
    id: Pid,
}

impl Group {
    fn spawn(command: &mut Command) -> io::Result<Self> {
        let _spawning = SPAWNING.read();
        let leader = command.spawn()?;
        let id = Pid::from_child(&leader);
        (LIVE_GROUPS.lock().unwrap_or_else(PoisonError::into_inner)).insert(id);
        Ok(Self { leader, id })
    }

    fn leader_has_exited(&self) -> io::Result<bool> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(self.id), options)?.is_some())
    }

    fn end(&mut self) -> io::Result<ExitStatus> {
        if (LIVE_GROUPS.lock().unwrap_or_else(PoisonError::into_inner)).remove(&self.id) {
            // These fail only when there is nothing left to kill. The leader may have moved.
            let _ = kill_process_group(self.id, Signal::KILL);
            let _ = self.leader.kill();
        }
        self.leader.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
    }
}

/// Our ends of the child's pipes. None of them blocks.
struct Pipes<'a> {
    stdin: Option<File>,
    unsent: &'a [u8],
    stdout: Capture,
    stderr: Capture,
}

struct Capture {
    pipe: Option<File>,
    /// One byte more than the cap shows a flood.
    bytes: Vec<u8>,
    cap: usize,
}

impl<'a> Pipes<'a> {
    fn of(child: &mut Child, input: &'a [u8], cap: usize) -> io::Result<Self> {
        let unblock = |pipe: Option<OwnedFd>| {
            if let Some(pipe) = &pipe {
                rustix::io::ioctl_fionbio(pipe, true)?;
            }
            io::Result::Ok(pipe.map(File::from))
        };
        let capture = |pipe| Capture {
            pipe,
            bytes: Vec::new(),
            cap,
        };
        Ok(Self {
            stdin: unblock(child.stdin.take().map(Into::into))?,
            unsent: input,
            stdout: capture(unblock(child.stdout.take().map(Into::into))?),
            stderr: capture(unblock(child.stderr.take().map(Into::into))?),
        })
    }

    /// Moves whatever can be moved without waiting.
    fn transfer(&mut self) -> io::Result<()> {
        if let Some(pipe) = &mut self.stdin {
            match pipe.write(self.unsent) {
                Ok(length) => self.unsent = &self.unsent[length..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                // No fault: sed may quit before it has read everything.
                Err(_) => self.unsent = &[],
            }
            if self.unsent.is_empty() {
                self.stdin = None;
            }
        }
        self.stdout.read()?;
        self.stderr.read()
    }

    fn wait(&self, exit_notice: Option<&OwnedFd>, pause: Duration) -> io::Result<()> {
        let awaited = [
            (self.stdin.as_ref().map(File::as_fd), PollFlags::OUT),
            (self.stdout.pipe.as_ref().map(File::as_fd), PollFlags::IN),
            (self.stderr.pipe.as_ref().map(File::as_fd), PollFlags::IN),
            (exit_notice.map(OwnedFd::as_fd), PollFlags::IN),
        ];
        let mut descriptors: Vec<_> = (awaited.into_iter())
            .filter_map(|(fd, events)| Some(PollFd::from_borrowed_fd(fd?, events)))
            .collect();
        let pause = Timespec::try_from(pause).map_err(io::Error::other)?;
        match poll(&mut descriptors, Some(&pause)) {
            Ok(_) | Err(Errno::INTR) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    fn is_flooded(&self) -> bool {
        self.stdout.is_flooded() || self.stderr.is_flooded()
    }
}

impl Capture {
    fn read(&mut self) -> io::Result<()> {
        let Some(pipe) = &self.pipe else {
            return Ok(());
        };
        let room = self.cap.saturating_add(1) - self.bytes.len();
        match pipe.take(room as u64).read_to_end(&mut self.bytes) {
            Ok(_) => self.pipe = None,
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn is_flooded(&self) -> bool {
        self.bytes.len() > self.cap
    }

    fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.cap);
        self.bytes
    }
}

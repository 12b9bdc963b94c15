//! Runs a child process within limits on its time and its output.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

const OUTPUT_CAP_MIB: usize = 4;
const OUTPUT_CAP: usize = OUTPUT_CAP_MIB << 20;
const EXIT_POLL_INTERVAL: Duration = Duration::from_micros(200);

/// Runs `command` with `stdin` on a pipe. A child that passes a limit is killed.
pub fn run(command: &mut Command, stdin: &[u8], timeout: Duration) -> io::Result<Output> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let output = collect(&mut child, stdin.to_vec(), timeout);
    if output.is_err() {
        child.kill()?;
        child.wait()?;
    }
    output
}

// The threads are never joined, because a grandchild may hold a pipe open past the deadline.
fn collect(child: &mut Child, stdin: Vec<u8>, timeout: Duration) -> io::Result<Output> {
    let deadline = Instant::now() + timeout;
    let time_left = || deadline.saturating_duration_since(Instant::now());
    let timed_out = || io::Error::other(format!("still running after {timeout:?}"));

    let mut input = child.stdin.take().expect("stdin is piped");
    // A failed write is no fault: sed may quit before it has read everything.
    thread::spawn(move || input.write_all(&stdin));
    let stdout = read_in_background(child.stdout.take().expect("stdout is piped"));
    let stderr = read_in_background(child.stderr.take().expect("stderr is piped"));
    let stdout = stdout
        .recv_timeout(time_left())
        .map_err(|_| timed_out())??;
    let stderr = stderr
        .recv_timeout(time_left())
        .map_err(|_| timed_out())??;
    loop {
        match child.try_wait()? {
            Some(status) => {
                return Ok(Output {
                    status,
                    stdout,
                    stderr,
                });
            }
            None if time_left().is_zero() => return Err(timed_out()),
            None => thread::sleep(EXIT_POLL_INTERVAL),
        }
    }
}

fn read_in_background(pipe: impl Read + Send + 'static) -> Receiver<io::Result<Vec<u8>>> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(read_capped(pipe)));
    receiver
}

/// Reads to the end, unless there is more than any case should produce.
pub fn read_capped(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(OUTPUT_CAP as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > OUTPUT_CAP {
        let message = format!("more than {OUTPUT_CAP_MIB} MiB of output");
        return Err(io::Error::other(message));
    }
    Ok(bytes)
}

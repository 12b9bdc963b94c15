use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};

use crate::project::{Project, TWO_CASES};

/// Only a runner that has failed to kill a process makes a test wait this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Writes a sed that forks a sleeper and then runs `rest`. The channel gives a line once the
/// sleeper exists, and closes once it and the sed are both dead.
fn forking_sed(project: &Project, rest: &str) -> Receiver<String> {
    let fifo = project.path("fifo");
    assert!(
        Command::new("mkfifo")
            .arg(&fifo)
            .status()
            .unwrap()
            .success()
    );
    let script = format!(
        "exec 3> '{}'; sleep 100 & echo forked >&3; {rest}",
        fifo.display()
    );
    project.write_sed("forks", &script);
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        for line in BufReader::new(fs::File::open(fifo).unwrap()).lines() {
            sender.send(line.unwrap()).unwrap();
        }
    });
    receiver
}

fn assert_all_die(lines: &Receiver<String>) {
    assert_eq!(
        lines.recv_timeout(PATIENCE),
        Err(mpsc::RecvTimeoutError::Disconnected)
    );
}

#[test]
fn a_timeout_ends_the_whole_group() {
    let project = Project::new(TWO_CASES);
    let lines = forking_sed(&project, "trap '' TERM; sleep 100");
    let run = project.run("--sed ./forks --timeout 2 copies");
    assert_eq!(run.status, 101);
    assert!(run.stdout.contains("still running after 2s"), "{run:?}");
    lines.recv_timeout(PATIENCE).unwrap();
    assert_all_die(&lines);
}

#[test]
fn what_a_sed_leaves_running_is_killed_and_not_awaited() {
    let project = Project::new(TWO_CASES);
    let lines = forking_sed(&project, "cat");
    assert_eq!(
        project.results("--sed ./forks copies"),
        ["t::copies passed"]
    );
    lines.recv_timeout(PATIENCE).unwrap();
    assert_all_die(&lines);
}

#[test]
fn ending_the_runner_ends_the_seds() {
    let project = Project::new(TWO_CASES);
    let lines = forking_sed(&project, "sleep 100");
    let mut runner = project.command("--sed ./forks --tables . --timeout 100 t::copies --exact");
    let runner = runner.env("TMPDIR", project.path("")).stdout(Stdio::null());
    let mut runner = runner.spawn().unwrap();
    lines.recv_timeout(PATIENCE).unwrap();
    kill_process(Pid::from_child(&runner), Signal::TERM).unwrap();
    assert_eq!(runner.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert_all_die(&lines);
}

#[test]
fn a_flood_is_cut_off_wherever_it_goes() {
    let project = Project::new(TWO_CASES);
    for script in ["yes", "yes >&2", "mkdir sub; yes > sub/file"] {
        project.write_sed("floods", script);
        let run = project.run("--sed ./floods copies");
        assert!(run.stdout.contains("more than 4 MiB of output"), "{run:?}");
    }
}

#[test]
fn a_large_wrong_output_gives_a_short_report() {
    let project = Project::new(TWO_CASES);
    project.write_sed(
        "long",
        "yes | head -n 500000; yes | head -n 500000 | tr -d '\\n' >&2",
    );
    let run = project.run("--sed ./long copies");
    assert_eq!(run.status, 101);
    assert!(run.stdout.len() < 4096, "{run:?}");
}

#[test]
fn input_larger_than_a_pipe_may_be_read_or_left() {
    let project =
        Project::new("format: run 2\nsource: test\ncase: big\nstdin: < big\nstdout: < big\n");
    project.write("big", &"0123456789\n".repeat(100_000));
    project.write_sed("mute", ":");
    assert_eq!(
        project.results("--sed ./cat --sed ./mute"),
        ["t::big passed", "t::big failed"]
    );
}

#[test]
fn a_sed_that_never_ends_is_given_up() {
    let project = Project::new("");
    project.write_sed("hangs", "sleep 100");
    let run = project.run_corpus("--sed ./hangs --profile posix --timeout 1 --test-threads 16 -q");
    assert_eq!(run.status, 101);
    assert!(
        run.stdout
            .contains("not run: this sed hung in its first 16 runs")
    );
}

#[test]
fn a_closed_pipe_ends_the_runner_quietly() {
    let project = Project::new("");
    let mut runner = project.command("--list");
    runner.env("TMPDIR", project.path(""));
    let mut runner = (runner.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()).unwrap();
    // The list is longer than a pipe holds.
    drop(runner.stdout.take());
    let output = runner.wait_with_output().unwrap();
    assert_eq!(output.status.signal(), Some(Signal::PIPE.as_raw()));
    assert_eq!(output.stderr, b"");
}

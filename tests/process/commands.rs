//! `e`, `r` and `R` beside other processes, and when the system fails them.

use crate::scratch::{SED, Scratch, finish, job};
use std::io::{BufRead, BufReader, Write};

#[test]
fn the_output_of_a_command_streams() {
    // Collecting it would never end.
    assert_eq!(
        Scratch::new().shell("echo a | sed '1e yes' | head -1"),
        "y\n"
    );
}

#[test]
#[ignore = "needs GNU env"]
fn commands_run_although_sigchld_is_ignored() {
    let script = "echo 'echo b' | env --ignore-signal=CHLD sed -e 'e echo a' -e e; echo $?";
    assert_eq!(Scratch::new().shell(script), "a\nb\n0\n");
}

#[test]
#[ignore = "needs strace"]
fn only_a_file_that_cannot_be_read_counts_as_empty() {
    let scratch = Scratch::with("f", "a\n");
    scratch.write("g", "b\n");
    for command in ["r", "R"] {
        let edit = |error| {
            let strace =
                format!("strace -qq -o /dev/null -e inject=open,openat:error={error} -P $PWD/g");
            scratch.shell(&format!(
                "{strace} sed -i \"{command} $PWD/g\" f 2>/dev/null; echo $?; cat f"
            ))
        };
        for error in ["ENOENT", "EACCES"] {
            assert_eq!(edit(error), "0\na\n", "{command} {error}");
        }
        for error in ["EMFILE", "ENFILE", "ENOMEM", "EIO"] {
            assert_eq!(edit(error), "4\na\n", "{command} {error}");
        }
    }
}

#[test]
fn output_is_flushed_before_waiting_for_an_included_pipe() {
    let scratch = Scratch::with("f", "question\n");
    let mut command = scratch.command(SED);
    command.args(["r /dev/stdin", "f"]);
    let (stdin, mut answers) = std::io::pipe().expect("a pipe");
    let (output, stdout) = std::io::pipe().expect("a pipe");
    let sed = std::thread::spawn(|| finish(job(command).stdin(stdin).stdout(stdout)));
    let mut lines = BufReader::new(output).lines().map_while(Result::ok);
    assert_eq!(lines.next().as_deref(), Some("question"));
    writeln!(answers, "answer").expect("sed reads");
    assert_eq!(lines.next().as_deref(), Some("answer"));
    drop(answers);
    assert!(sed.join().expect("sed ends").status.success());
}

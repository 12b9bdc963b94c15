//! Write errors, closed pipes, live input, and input that is left for the next program.

use crate::scratch::{HANG, SED, Scratch, finish, job};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::sync::mpsc;

#[test]
#[cfg(target_os = "linux")]
fn every_write_error_is_reported() {
    let cases = [
        ("echo a | sed p >/dev/full", "couldn't flush stdout"),
        ("echo a | sed -u p >/dev/full", "couldn't flush stdout"),
        ("echo a | sed q5 >/dev/full", "couldn't flush stdout"),
        (
            "seq 100000 >f; sed p f >/dev/full",
            "couldn't write to stdout",
        ),
        ("echo a | sed -n 'w /dev/full'", "couldn't flush /dev/full"),
        (
            "echo a | sed -n 's/a/b/w /dev/full'",
            "couldn't flush /dev/full",
        ),
        ("sed --version >/dev/full", "couldn't flush stdout"),
        (
            "echo a >f; sed --diff p f >/dev/full",
            "couldn't flush stdout",
        ),
    ];
    for (script, words) in cases {
        let expected = format!("sed: {words}: No space left on device\n4\n");
        assert_eq!(
            Scratch::new().shell(&format!("{script}; echo $?")),
            expected,
            "{script}"
        );
    }
}

#[test]
fn a_closed_stream_is_an_error() {
    let scratch = Scratch::with("f", "a\n");
    assert_eq!(
        scratch.shell("sed p f >&-; echo $?"),
        "sed: couldn't flush stdout: Bad file descriptor\n4\n"
    );
    assert_eq!(
        scratch.shell("sed p <&-; echo $?"),
        "sed: read error on stdin: Bad file descriptor\n4\n"
    );
    assert_eq!(
        scratch.shell("sed -i p f <&- >&-; echo $?; cat f"),
        "0\na\na\n"
    );
    // No file may take the number of a closed stream.
    assert_eq!(
        scratch.shell("sed -n '1w g' f missing 2>&-; echo $?; cat g"),
        "2\na\n"
    );
}

#[test]
fn a_fatal_error_follows_the_output_before_it() {
    assert_eq!(
        Scratch::with("f", "a\n").shell("sed '' f ."),
        "a\nsed: read error on .: Is a directory\n"
    );
}

#[test]
fn unbuffered_reading_takes_no_more_than_it_must() {
    let scratch = Scratch::with("f", "1\n2\n3\n");
    let script = "cat f | { sed -un '1R /dev/stdin' f; echo -; cat; }";
    assert_eq!(scratch.shell(script), "1\n-\n2\n3\n");
    let script = "{ sed -un -e '$p' -e 2q; cat; } <f";
    assert_eq!(scratch.shell(script), "3\n");
}

#[test]
fn a_closed_pipe_ends_the_run_silently() {
    let scratch = Scratch::with("f", "a\n".repeat(1 << 20));
    let mut command = scratch.command(SED);
    command.args(["p", "f"]);
    let (reader, writer) = std::io::pipe().expect("a pipe");
    drop(reader);
    let output = finish(job(command).stdout(writer));
    assert_eq!(
        (output.status.signal(), &output.stderr[..]),
        (Some(13), &b""[..])
    );
}

#[test]
fn a_closed_pipe_is_silent_even_if_the_signal_was_ignored() {
    let scratch = Scratch::with("f", "a\n".repeat(1 << 20));
    assert_eq!(scratch.shell("trap '' PIPE; sed p f | sed q"), "a\n");
}

#[test]
fn a_range_still_ends_at_a_last_line_that_was_awaited() {
    // The range is tested twice on the last line, and has ended by the second time.
    let script = "{ echo a; sleep 0.2; } | sed ':a;1,$s/a/&b/;/x/!{s/$/x/;ba;}'";
    assert_eq!(Scratch::new().shell(script), "abx\n");
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_that_loses_nothing() {
    let scratch = Scratch::with("f", "a\n");
    assert_eq!(
        scratch.shell("ulimit -v 200000; sed -i ':a;h;G;ba' f; echo $?; cat f; ls"),
        "sed: memory exhausted\n4\na\nf\n"
    );
}

#[test]
fn standard_streams_are_not_taken_for_ordinary_files() {
    let scratch = Scratch::with("f", "a\n");
    // A dry run meets the same check as `-i`, and could do no harm if that failed.
    assert_eq!(
        scratch.shell("sed --diff p /dev/stdin <f"),
        "sed: couldn't edit /dev/stdin: not a regular file
sed: -i would stop at /dev/stdin, and edit neither that nor any later file\n"
    );
    assert_eq!(scratch.shell("sed 'R /dev/stdout' f | cat"), "a\n");
    assert_eq!(scratch.shell("sed -s 'R /dev/stdin' f f <f"), "a\na\na\n");
}

#[test]
fn output_is_flushed_before_waiting_for_input() {
    // Enough rounds for lines to be handled in bulk as well as singly.
    for arguments in [
        &["s/a/b/"][..],
        &["-n", "s/a/b/p"],
        &["-n", "s/a/b/w /dev/stdout"],
        &["y/a/b/;/x/,$d"],
        &["/a/,$s/a/b/"],
        &["s/a/b/;n;s/a/b/"],
    ] {
        let scratch = Scratch::new();
        let mut command = scratch.command(SED);
        command.args(arguments);
        let (stdin, mut input) = std::io::pipe().expect("a pipe");
        let (output, stdout) = std::io::pipe().expect("a pipe");
        let sed = std::thread::spawn(|| finish(job(command).stdin(stdin).stdout(stdout)));
        let (sender, lines) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(output)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        for round in 0..20 {
            writeln!(input, "a{round}").expect("sed reads");
            assert_eq!(
                lines.recv_timeout(HANG),
                Ok(format!("b{round}")),
                "{arguments:?}"
            );
        }
        drop(input);
        assert!(sed.join().expect("sed ends").status.success());
    }
}

#[test]
fn quitting_leaves_the_rest_of_the_input() {
    let numbers = |range: std::ops::RangeInclusive<u32>| {
        range
            .map(|number| format!("{number}\n"))
            .collect::<String>()
    };
    let scratch = Scratch::with("f", numbers(1..=50_000));
    for script in [
        "{ sed 1q; cat; } <f",
        "{ sed 40000q; cat; } <f",
        "{ sed '$d;7q'; cat; } <f",
        "cat f | { sed -u 100q; cat; }",
    ] {
        assert!(scratch.shell(script) == numbers(1..=50_000), "{script}");
    }
    assert!(scratch.shell("{ sed -n 49990Q; cat; } <f") == numbers(49_991..=50_000));
}

#[test]
#[cfg(target_os = "linux")]
fn line_by_line_scripts_use_little_memory() {
    let scratch = Scratch::with("f", "some words, 123 and the rest\n".repeat(1 << 20));
    let report_peak = "$e grep -e VmHWM -e RssFile /proc/$PPID/status >&2";
    for script in [
        "s/the/THE/g",
        r"s/\(.*\), \(.*\)/\2 \1/;h",
        "$!{N;P;D;}",
        &format!("1,50000s/./{}/g", "&".repeat(99)),
    ] {
        let mut command = scratch.command(SED);
        command.args(["-e", report_peak, "-e", script, "-e", report_peak, "f"]);
        let report =
            crate::scratch::text(&finish(job(command).stdout(std::process::Stdio::null())).stderr);
        let sizes: Vec<u32> = (report.split_whitespace())
            .filter_map(|word| word.parse().ok())
            .collect();
        // The other half of the 8 MB is for code, of which a debug build has more.
        assert!(sizes[0] - sizes[1] < 4_000, "{script}: {report}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_line_is_held_twice_at_most() {
    let said = Scratch::new().shell(
        r"yes abcdefghi | head -c 60000000 | tr '\n' , >f; echo >>f; echo last >>f
          sed 's/a/A/g;y/b/B/;s/c/C/g;s/d/D/g;1e grep VmHWM /proc/$PPID/status >peak' f >out
          tr abcd ABCD <f | cmp - out && awk '{ print ($2 < 150000) }' peak",
    );
    assert_eq!(said, "1\n");
}

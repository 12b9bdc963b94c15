//! `--trace-script` counts what `--debug` shows, finds endless loops, and outlives a signal.

use crate::scratch::{SED, Scratch, text};
use crate::trace::events;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

/// Every loop in it ends. A long one is mostly rules, so that they are indexed.
fn script(random: &mut fastrand::Rng, length: usize) -> String {
    const ADDRESSES: [&str; 12] = [
        "",
        "",
        "",
        "/a/",
        "/b$/!",
        "$",
        "$!",
        "3",
        "2~3",
        "/^a/,/b$/",
        "0,/c/",
        "/c/,+2",
    ];
    const COMMANDS: [&str; 19] = [
        "s/a/b/",
        "s/b/b/g",
        "s/,/;/g",
        "s/\\n/,/",
        "s/\\(.\\)\\(.\\)/\\2\\1/",
        "y/ab/ba/",
        "h",
        "g",
        "x",
        "G;s/.\\{40,\\}//",
        "z",
        "n",
        "N",
        "d",
        "bend",
        "tend",
        "{\ns/c/a/\nh\n}",
        "{\nN\nD\n}",
        "P",
    ];
    let command = |index: usize| {
        let address = ADDRESSES[random.usize(..ADDRESSES.len())];
        let word = random.usize(..30);
        match random.usize(..length.max(6)) {
            0 => format!(":l{index}\ns/a/c/\ntl{index}\n"),
            1..8 => format!("{address}{}\n", COMMANDS[random.usize(..COMMANDS.len())]),
            _ if index.is_multiple_of(5) => format!("/w{word}x/,/w{}x/s/c/d/\n", word / 2),
            _ if index.is_multiple_of(7) => format!("{}s/c/d/\n", word + 1),
            _ => format!("s/w{word}x/w{}x/\n", random.usize(..30)),
        }
    };
    (0..length).map(command).collect::<String>() + ":end"
}

fn input(random: &mut fastrand::Rng, lines: usize) -> String {
    let mut text = String::new();
    for _ in 0..lines {
        // Some lines are long enough to be edited where they stand.
        for _ in 0..if random.usize(..40) == 0 {
            200
        } else {
            random.usize(..4)
        } {
            match random.usize(..8) {
                0 => text += &format!("w{}x", random.usize(..30)),
                index => text += ["a", "b", "c", ","][index % 4],
            }
        }
        text.push('\n');
    }
    text
}

/// The commands as `--debug` lists them, and by that text the three counts. It shows that a command
/// ran only if it shows a space afterwards.
fn counts_by_debug(debug: &str) -> (Vec<&str>, BTreeMap<&str, [u64; 3]>) {
    let listing = debug
        .lines()
        .skip(1)
        .take_while(|line| line.starts_with("  "));
    let mut counts = BTreeMap::<_, [u64; 3]>::new();
    let (mut command, mut pattern) = (None, "");
    for line in debug.lines() {
        let (heading, rest) = line.split_at_checked(9).unwrap_or_default();
        match heading {
            "COMMAND: " => {
                counts.entry(rest.trim()).or_default()[0] += 1;
                command = Some(rest.trim());
            }
            "INPUT:   " => command = None,
            "PATTERN: " | "HOLD:    " => {
                // After `g` it shows the hold space, which is then the pattern space too.
                let is_pattern = heading == "PATTERN: "
                    || command.is_some_and(|text| text == "g" || text.ends_with(" g"));
                if let Some(counts) = command.take().and_then(|command| counts.get_mut(command)) {
                    counts[1] += 1;
                    counts[2] += u64::from(is_pattern && rest != pattern);
                }
                pattern = if is_pattern { rest } else { pattern };
            }
            _ => {}
        }
    }
    (listing.map(str::trim).collect(), counts)
}

fn of_kind<'e>(events: &'e [Value], kind: &'e str) -> impl Iterator<Item = &'e Value> {
    events.iter().filter(move |event| event["event"] == kind)
}

#[test]
fn the_counts_agree_with_debug_and_with_the_steps() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut changes, mut rounds) = (0, 0);
    for case in 0..100 {
        let (length, lines) = [(3, 40), (7, 40), (60, 100), (4, 2_000), (400, 30)][case % 5];
        let script = script(&mut random, length);
        let scratch = Scratch::with("f", input(&mut random, lines));
        let run = |options: &[&str]| {
            let output = scratch.sed(&[options, &["-n", &script, "f"]].concat());
            assert!(
                output.status.success(),
                "{script}: {}",
                text(&output.stderr)
            );
            output
        };
        let counted = run(&["--trace-script", "--trace-format=json"]);
        assert!(counted.stdout == run(&[]).stdout, "{script}");
        let (counted, debug) = (events(&counted.stderr), text(&run(&["--debug"]).stdout));
        let (listing, expected) = counts_by_debug(&debug);
        let commands: Vec<_> = of_kind(&counted, "command").collect();
        assert_eq!(commands.len(), listing.len());
        let mut found = BTreeMap::<_, [u64; 3]>::new();
        for (command, shown) in commands.iter().zip(listing) {
            for (sum, field) in
                (found.entry(shown).or_default().iter_mut()).zip(["reached", "ran", "changed"])
            {
                *sum += command[field].as_u64().expect("a count");
            }
        }
        for (shown, found) in found {
            let expected = expected.get(shown).copied().unwrap_or_default();
            let letter = shown
                .rsplit(' ')
                .next()
                .and_then(|text| text.bytes().next());
            match letter.expect("a letter") {
                b's' | b'y' | b'h' | b'g' | b'G' | b'x' | b'z' => {
                    assert_eq!(found, expected, "{shown} in {script}")
                }
                // At the end of the input these run, and show nothing.
                b'n' | b'N' => assert_eq!(
                    [found[0], found[2]],
                    [expected[0], expected[2]],
                    "{shown} in {script}"
                ),
                _ => assert_eq!(found[0], expected[0], "{shown} in {script}"),
            }
            changes += found[2];
        }

        // With steps, no command is passed over and no space is moved.
        let stepped = events(&run(&["--trace-script=steps", "--trace-format=json"]).stderr);
        assert!(
            of_kind(&stepped, "command").eq(commands.iter().copied()),
            "{script}"
        );
        let mut steps = vec![0; commands.len()];
        for step in of_kind(&stepped, "step") {
            steps[step["command"].as_u64().expect("a number") as usize - 1] += 1;
        }
        assert!(
            commands
                .iter()
                .zip(steps)
                .all(|(command, steps)| command["ran"] == steps),
            "{script}"
        );
        rounds += commands
            .iter()
            .filter_map(|command| command["most_rounds"].as_u64())
            .sum::<u64>();
    }
    assert!(changes > 10_000 && rounds > 500, "{changes} {rounds}");
}

#[test]
fn scripts_that_gather_or_walk_a_long_text_stay_linear() {
    let lines: String = (0..400_000)
        .map(|number| format!("{number} and some more text\n"))
        .collect();
    let scratch = Scratch::with("lines", lines);
    scratch.write("line", "a field of some length,".repeat(400_000));
    for (script, file, command, changed) in [
        ("1!G;h;$!d", "lines", 0, 399_999),
        (":a;N;$!ba", "lines", 1, 399_999),
        ("1{:a;N;$!ba};P;D", "lines", 6, 400_000),
        (":a;s/,/;/;ta", "line", 1, 400_000),
    ] {
        let options = [
            "--trace-script",
            "--trace-format=json",
            "--trace-lines=1,400000",
        ];
        let traced = scratch.sed(&[&options[..], &[script, file]].concat());
        assert!(
            traced.stdout == scratch.sed(&[script, file]).stdout,
            "{script}"
        );
        assert_eq!(
            events(&traced.stderr)[1 + command]["changed"],
            changed,
            "{script}"
        );
    }
}

#[test]
fn steps_that_the_page_has_no_room_for_cost_nothing() {
    let scratch = Scratch::with("f", "a line of some length\n".repeat(500_000));
    let traced = scratch.sed(&[
        "-n",
        "--trace-script=steps",
        "--trace-format=html",
        "H",
        "f",
    ]);
    assert!(text(&traced.stderr).contains("more; --trace-lines=N shows"));
}

#[test]
fn a_text_that_is_only_lent_to_the_hold_space_is_not_counted_as_changed() {
    let scratch = Scratch::with("f", format!("{}\n", "long ".repeat(10_000)).repeat(20));
    let traced = scratch.sed(&["--trace-script", "--trace-format=json", "h;g", "f"]);
    assert_eq!(events(&traced.stderr)[2]["changed"], 0);
}

/// A run whose standard input stays open, and whose output nobody reads.
struct Running(Child);

impl Running {
    fn start(scratch: &Scratch, arguments: &[&str]) -> Self {
        let mut command = scratch.command(SED);
        command.args(arguments).stdin(Stdio::piped());
        Self(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .expect("sed runs"),
        )
    }

    fn first_line_of(stream: Option<&mut impl Read>) -> String {
        let mut line = String::new();
        let mut stream = BufReader::with_capacity(1, stream.expect("a pipe"));
        stream.read_line(&mut line).expect("a line");
        line
    }

    /// What it then says. It must end by that signal.
    fn stop(mut self, scratch: &Scratch, (name, number): (&str, i32)) -> String {
        scratch.shell(&format!("kill -{name} {0}; kill -{name} {0}", self.0.id()));
        let mut said = String::new();
        let errors = self.0.stderr.as_mut().expect("a pipe");
        errors.read_to_string(&mut said).expect("text");
        assert_eq!(self.0.wait().expect("a status").signal(), Some(number));
        said
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

const TERM: (&str, i32) = ("TERM", 15);

#[test]
fn an_endless_loop_is_named_at_once_and_runs_on() {
    let scratch = Scratch::with("f", "a\nxy\n");
    for (script, option, command) in [
        ("2{:a;ba}", "--trace-script", "3 (ba, at -e#1:6)"),
        (
            "2{:a;s/$//;ta}",
            "--trace-regex=summary",
            "4 (ta, at -e#1:12)",
        ),
        (
            "2{:a;y/xy/yx/;x;ba}",
            "--trace-lines=9",
            "5 (ba, at -e#1:17)",
        ),
        ("1d;s/^/\\n/;D", "--trace-script", "3 (D, at -e#1:12)"),
        (
            "1d;:o;s/^/ii/;:i;s/^i//;ti;bo",
            "--trace-script",
            "7 (bo, at -e#1:28)",
        ),
        // It counts to 300 before it starts again.
        (
            "2{:a;s/^/i/;s/i\\{300\\}//;ba}",
            "--trace-script",
            "5 (ba, at -e#1:26)",
        ),
    ] {
        let mut run = Running::start(&scratch, &[option, "--trace-file=t", script, "f"]);
        let said = Running::first_line_of(run.0.stderr.as_mut());
        let words = format!(
            "f:2: endless loop: command {command} comes back to the same state, with nothing read\n"
        );
        assert_eq!(said, format!("sed: {words}"));
        assert_eq!(run.stop(&scratch, TERM), "");
        assert_eq!(text(&scratch.read("t")).matches(&words).count(), 1);
    }
}

#[test]
fn a_loop_that_only_seems_to_repeat_is_not_endless() {
    let scratch = Scratch::with("same", "a\n".repeat(100));
    scratch.write("one", "a\n");
    // Only the ranges tell these rounds apart: each sends one round back, and is then closed.
    let ranges = format!(":a;{}q;:b;ba", "0,/a/bb;".repeat(12));
    for (script, file) in [
        (&ranges[..], "one"),
        (":a;n;ba", "same"),
        (":a;N;s/\\n.*//;ba", "same"),
        (":a;x;s/^/i/;/i\\{99\\}/q;x;ba", "one"),
        (
            ":a;s/.*/echo >>count; test $(wc -l <count) = 20 || echo a/e;/a/ba",
            "one",
        ),
    ] {
        let traced = scratch.sed(&["--trace-script", script, file]);
        let said = text(&traced.stderr);
        assert!(
            traced.status.success() && said.contains("loop of up to") && !said.contains("endless"),
            "{said}"
        );
    }
}

#[test]
fn the_documented_loop_is_reported_as_shown() {
    let scratch = Scratch::with("notes.txt", include_str!("../../docs/example/notes.txt"));
    let arguments = [
        "--trace-script",
        "-e",
        ":a",
        "-e",
        "s/ *$//",
        "-e",
        "ta",
        "notes.txt",
    ];
    let mut run = Running::start(&scratch, &arguments);
    let said = Running::first_line_of(run.0.stderr.as_mut()) + &run.stop(&scratch, TERM);
    let outline = |text: &str| text.replace(|c: char| c == ' ' || c.is_ascii_digit(), "");
    let page =
        include_str!("../../docs/auditing.md").replace("^Cpartial: SIGINT", "partial: SIGTERM");
    assert!(
        said.lines().count() == 6 && outline(&page).contains(&outline(&said)),
        "{said}"
    );
}

#[test]
fn a_signal_leaves_a_partial_audit_wherever_the_run_waits() {
    let scratch = Scratch::new();
    scratch.shell("mkfifo fifo; echo a >f");
    // Each prints a line, and then waits or works for ever.
    for arguments in [
        &["p"][..],
        &["p", "f", "fifo"],
        &["p;r fifo", "f"],
        &["-a", "p;w fifo", "f"],
        &[":a;p;s/^/x/;ba", "f"],
        &["p;e exec sleep 20 2>&-", "f"],
        &["p;s/.*/exec sleep 20 2>\\&-/e", "f"],
        &["p;:a;s/^/x/;ta", "f"],
    ] {
        let options = [
            "-nu",
            "--trace-script",
            "--trace-regex=summary",
            "--trace-format=json",
        ];
        let mut run = Running::start(&scratch, &[&options, arguments].concat());
        (run.0.stdin.as_mut().expect("a pipe").write_all(b"a\n")).expect("room");
        assert_eq!(Running::first_line_of(run.0.stdout.as_mut()), "a\n");
        let mut events = events(run.stop(&scratch, TERM).as_bytes());
        events.retain(|event| event["event"] != "start" && event["event"] != "regex");
        assert_eq!(
            (
                &events[0]["event"],
                &events[0]["cause"],
                &events[0]["at"]["line"]
            ),
            (&json!("stopped"), &json!("SIGTERM"), &json!(1)),
            "{arguments:?}"
        );
        assert!(events[1]["ran"] != 0 && events.iter().all(|event| event["partial"] == true));
    }
}

#[test]
fn an_edit_that_a_signal_stops_keeps_the_old_text_and_writes_its_page() {
    for (name, number) in [("HUP", 1), ("INT", 2), TERM] {
        let scratch = Scratch::with("f", "a\nb\n");
        let script = format!("s/a/x/;$e kill -{name} $PPID");
        let output = scratch.sed(&["-i.bak", "--trace-format=html", &script, "f"]);
        assert_eq!(output.status.signal(), Some(number));
        assert_eq!(
            (scratch.read("f"), scratch.names()),
            (b"a\nb\n".into(), vec!["f".into()])
        );
        let page = text(&output.stderr);
        assert!(
            page.contains(&format!("partial: SIG{name} stopped the run at f:2"))
                && page.ends_with("</html>\n")
        );
    }
}

#[test]
fn a_closed_pipe_leaves_a_partial_audit_and_an_ignored_signal_does_nothing() {
    let scratch = Scratch::with("f", "a\n".repeat(1_000_000));
    let said = scratch.shell("sed --trace-script p f | sed -n q");
    assert!(
        said.starts_with("partial: SIGPIPE stopped the run at f:"),
        "{said}"
    );
    let said =
        scratch.shell("trap '' TERM; echo a | sed -n --trace-script 'e kill $PPID'; echo $?");
    assert!(
        said.starts_with("command") && said.ends_with("\n0\n"),
        "{said}"
    );
}

#[test]
fn a_signal_ends_a_run_whose_trace_nobody_reads() {
    let scratch = Scratch::with("f", "a\n".repeat(100_000));
    let mut run = Running::start(&scratch, &["-n", "--trace-script=steps", "h", "f"]);
    Running::first_line_of(run.0.stderr.as_mut());
    scratch.shell(&format!("sleep 1; kill {}", run.0.id()));
    assert_eq!(run.0.wait().expect("a status").signal(), Some(TERM.1));
}

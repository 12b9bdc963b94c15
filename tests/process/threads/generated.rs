//! Generated command lines, run as whole processes with four threads and with one.
//!
//! `THREADS_SEED` and `THREADS_COUNT` vary the run.

use super::{left_behind, lines};
use crate::scratch::{Scratch, text};
use fastrand::Rng;

/// These only turn a line into text. `{x;h;}` and the like keep state all the same.
const PLAIN: &[&str] = &[
    "p",
    "P",
    "=",
    "l",
    "l 9",
    "F",
    "z",
    "d",
    "D",
    "a after",
    "i before",
    "c instead",
    "a\\",
    "b",
    "y/eé/Éa/",
    "s/e/E/",
    "s/e/E/g",
    "s/e/E/2",
    "s/E/x/2gI",
    "s/^./&\\n/Mg",
    "s/o/0/p",
    "s/the/\\U&/",
    r"s/\(.\)\1/<\1>/",
    "{/t/s//T/;}",
    "{h;s/ .*//;G;}",
    "{h;x;}",
    "{h;H;g;}",
    "{s/q/Q/;t;s/$/-/;}",
    "{s/q/Q/;T;s/$/+/;}",
    "{\n:LABEL\ns/x t/xt/;tLABEL\n}",
    "v",
];
/// These reach beyond their line.
const STATEFUL: &[&str] = &[
    "n",
    "N",
    "g",
    "G",
    "h",
    "x",
    "s//x/",
    "{h;d;}",
    "{x;G;}",
    "q",
    "q5",
    "Q",
    "Q6",
    "r small",
    "r missing",
    "r /dev/fd/5",
    "r /dev/stdin",
    "R small",
    "R /dev/fd/5",
    "R /dev/stdin",
    "r f03",
];
const ADDRESSES: &[&str] = &[
    "", "", "", "/7 /", "/77/!", "/FOX/I", "/^9/M", "1", "$", "$!", "3~4", "2,$", "1,9", "0,/2/",
];
const RANGES: &[&str] = &["/^5/,/^6/", "/99 /,+2", "/98 /,~8", "20000,30000"];
/// Keeps what costs a file's length, or a process, to a few lines.
const SELDOM: &[&str] = &["/^777 /", "/^3000[05] /", "$", "9"];
/// Scripts that run commands or write files are never put together by chance.
const FIXED: &[&str] = &[
    "/777 /w out",
    "/777 /W out",
    "s/77 /-/w out",
    "/777 /w /dev/stdout",
    "/777 /w /dev/stderr",
    "/^30000 /e echo ran >>out",
    "/^777 /s/.*/echo ran/e",
    "/^30000 /{s/.*/echo ran/;e\n}",
    "/777 /w out\n/^30000 /r out",
    "0r small",
];

/// `SED` stands for sed with its options and its script.
const ON_LINES: &[&str] = &[
    "SED big",
    "SED big",
    "SED <big",
    "SED big >copy",
    "SED small missing big absent big",
    "SED -s open big small",
    "SED big folder big",
    "SED link hard",
    "SED --follow-symlinks link",
    "SED - small <big",
    "{ sed 1q; SED; cat; } <big",
    "cat big | SED",
    "cat small >fifo & SED fifo big; wait",
    "SED big | cat",
    "SED -i big",
    "SED -i.bak big link hard",
    "SED -c -i link hard",
    "SED --keep-unchanged -i big big",
    "SED <big 1<>big",
    "SED big >>big",
    "SED missing big 2>>big",
];
const ON_FILES: &[&str] = &[
    "SED -i f*",
    "SED -i f*",
    "SED -i.bak open f* open f0*",
    "SED -i f0* missing f1* folder f2*",
    "SED -i f0* fifo f1*",
    "ln f03 f04h; ln -s f09 f08s; SED -i f*",
    "ln -s f09 f08s; ln -s f03 f14s; SED --follow-symlinks -i.bak f*",
    "SED -i.bak f0? f09.bak f1*",
    "SED --keep-unchanged -i f* f*",
    "SED -i f0* big f1*",
    "SED -i f0* missing f1* 2>>f15",
    "SED -I '' f*",
    "SED -c -i f*",
];
const OPTIONS: &[&str] = &[
    "",
    "",
    "",
    "",
    "-n",
    "-s",
    "-z",
    "--require-match",
    "--dialect=bsd",
];
const LIMITS: &[&str] = &[
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "",
    "ulimit -f 2001",
    "ulimit -f 9",
    "ulimit -n 7",
    "ulimit -n 9",
    "ulimit -n 28",
    "ulimit -v 60000",
    "ulimit -s 256",
    "ulimit -t 100",
];

fn pick(random: &mut Rng, from: &[&'static str]) -> &'static str {
    from[random.usize(..from.len())]
}

fn script(random: &mut Rng) -> String {
    if random.u8(..10) == 0 {
        return pick(random, FIXED).into();
    }
    let command = |number: usize| {
        let (addresses, commands) = match random.u8(..12) {
            0 => (SELDOM, STATEFUL),
            1 => (RANGES, PLAIN),
            _ => (ADDRESSES, PLAIN),
        };
        match (pick(random, addresses), pick(random, commands)) {
            // After a command that adds a newline, it could start its cycle again for ever.
            (_, "D") if number > 0 => String::new(),
            (address, command) => {
                let end = if command == "a\\" { "\n" } else { "" };
                format!(
                    "{address}{}{end}",
                    command.replace("LABEL", &format!("l{number}"))
                )
            }
        }
    };
    let commands: Vec<_> = (0..3).map(command).collect();
    commands[..random.usize(1..=3)].join("\n")
}

fn command_line(random: &mut Rng) -> String {
    let setting = if random.bool() { ON_LINES } else { ON_FILES };
    let (setting, mut options) = (pick(random, setting), pick(random, OPTIONS));
    // BSD's `-i` takes the next word.
    if options == "--dialect=bsd" && setting.contains("-i ") {
        options = "";
    }
    // The outer limit ends a run that feeds on its own output.
    let sed = format!("limited {options} -f script");
    format!(
        "ulimit -f 40000; limited() ({}\nexec sed \"$@\")\nseq 30000 | {{ {}; echo \" $?\"; cat <&5; }} 5<&0 <small",
        pick(random, LIMITS),
        setting.replace("SED", &sed),
    )
}

/// What a run leaves behind, and whether it started a thread.
fn run(script: &str, command_line: &str, big: &[u8], jobs: u8) -> (Vec<(String, Vec<u8>)>, bool) {
    let scratch = Scratch::with("script", script);
    scratch.write("small", "one\ntwo\n");
    scratch.write("open", "777 the end");
    scratch.write("run", command_line);
    let uses_big = ["big", "link"]
        .iter()
        .any(|name| command_line.contains(name));
    scratch.write("big", if uses_big { big } else { b"" });
    for file in 0..24 {
        let text = lines(file * file * 3..(file + 1) * (file + 1) * 3);
        let length = text.len() - usize::from(file % 5 == 1);
        scratch.write(&format!("f{file:02}"), &text[..length]);
    }
    let said = scratch.shell_bytes(&format!(
        "mkdir folder; mkfifo fifo; ln big hard; ln -s big link
         SED_JOBS={jobs} strace -f --seccomp-bpf -qq -o calls -e trace=clone,clone3 sh run"
    ));
    let has_threads = text(&scratch.read("calls")).contains("CLONE_THREAD");
    scratch.write("calls", "");
    (left_behind(&scratch, said), has_threads)
}

#[test]
#[ignore = "needs strace"]
fn any_command_line_gives_the_results_of_one_thread() {
    let number = |name, default| {
        std::env::var(name).map_or(default, |number| number.parse().expect("a number"))
    };
    let (random, count) = (
        &mut Rng::with_seed(number("THREADS_SEED", 1)),
        number("THREADS_COUNT", 150),
    );
    let padded = |number| [&lines(number..number + 1)[..], &[b'-'; 80], b"\0\n"].concat();
    let big = (0..42_000).flat_map(padded).collect::<Vec<_>>();
    let mut shared = 0;
    for _ in 0..count {
        let (script, command_line) = (script(random), command_line(random));
        let (one, has_threads) = run(&script, &command_line, &big, 1);
        assert!(!has_threads, "{command_line}");
        let said = &one[0].1;
        let start = text(&said[..said.len().min(200)]);
        assert!(
            !start.contains("sed: file script line"),
            "{script}: {start}"
        );
        let (four, has_threads) = run(&script, &command_line, &big, 4);
        let difference = one.iter().zip(&four).find(|(one, four)| one != four);
        assert!(
            one == four,
            "{script}\n{command_line}\ndiffers in {:?}",
            difference.map(|(one, _)| &one.0)
        );
        shared += u64::from(has_threads);
    }
    println!("threads started in {shared} of {count} cases");
    assert!(
        3 * shared >= count,
        "threads started in only {shared} of {count} cases"
    );
}

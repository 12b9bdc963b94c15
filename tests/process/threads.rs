//! Several threads give the output, the messages, the status and the files of one.

mod generated;

use crate::scratch::{Scratch, text};
use std::fs;
use std::os::unix::fs::MetadataExt;

/// With these, a line like `TOO_HARD` is an error.
const FRAIL: &str = r"--work-limit=1 -E -e '/^(a|aa)*x|^(a*)(a*)(a*)\2\3\4b/d'";
const TOO_HARD: &str = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaab";

/// Shell commands on the file `big` that are shared among threads, each with its status.
fn on_a_large_file() -> Vec<(String, u8)> {
    let cases = [
        ("sed s/the/THE/g big", 0),
        (r"sed -E 's/(\w+) (\w+)/\2 \U\1/' big", 0),
        ("sed -n '/77/{=;F;l;p;}' big", 0),
        ("sed '1d;$s/$/!/;50000~7s/e/E/' big", 0),
        (
            "sed -e '/99/i before' -e '/98/a after' -e '/97/c instead' big",
            0,
        ),
        ("sed 'h;s/ .*//;G;y/語/x/' big", 0),
        ("sed 's/.*/&&&&&&/' big", 0),
        ("sed '$!d' small big small missing big", 2),
        ("sed -s '1d;$d' big small big", 0),
        ("{ sed 1q; sed s/e/E/; cat; } <big", 0),
        (r"tr '\n' '\0' <big >nul; sed -z s/^/-/ nul", 0),
        (
            "sed --require-match -e 's/^90000 /x/' -e s/absent/x/ big",
            3,
        ),
        ("sed -i.bak s/e/E/ big big", 0),
        ("sed -c -i s/e/E/ big", 0),
        ("ulimit -f 3000; sed s/e/E/ big >out", 4),
        ("ulimit -f 3000; sed -i s/e/E/ big", 4),
        ("sed s/e/E/ big | head -n 70000", 0),
        ("sed s/e/E/ big missing big", 2),
        ("sed 1d big | dd of=big conv=notrunc 2>/dev/null", 0),
        ("ulimit -f 9; sed '/^30000 /{:a;ba;}' big >out", 4),
    ];
    let spoil = format!("{{ cat big; echo; echo {TOO_HARD}; cat big; }} >hard");
    (cases
        .map(|(script, status)| (script.to_owned(), status))
        .into_iter())
    .chain(["", "-i"].map(|option| (format!("{spoil}; sed {option} {FRAIL} -e s/e/E/ hard"), 4)))
    .collect()
}

/// Likewise on the files `f00` to `f39`.
fn on_many_files() -> Vec<(String, u8)> {
    let cases = [
        ("sed -i s/e/ee/ f*", 0),
        ("sed -i -e '1F;$=' -e '2,/3/d;$!N;h;G' f*", 0),
        ("sed -i s/e/ee/ f0* f05 f05 ./f05 f1* f0*", 0),
        ("sed -i s/e/ee/ f0* missing f1* absent f2*", 2),
        ("mkdir f15d; sed -i s/e/ee/ f*", 4),
        ("mkfifo f15p; sed -i s/e/ee/ f*", 4),
        ("ln f03 f04h; ln f09 f08h; sed -i s/e/ee/ f*", 0),
        (
            "ln -s f03 f04s; ln -s f09 f08s; ln -s none f20s; sed -i s/e/ee/ f*",
            2,
        ),
        (
            "ln -s f03 f04s; ln -s f09 f08s; sed --follow-symlinks -i.bak s/e/ee/ f*",
            0,
        ),
        ("ln -s f03 f20s; sed --dialect=macos -i '' s/e/ee/ f*", 1),
        ("sed -i.bak s/e/ee/ f0* f09.bak f1* f19.bak f19.bak.bak", 0),
        (
            "echo e >f09.bak; sed -i.bak s/e/ee/ f09.bak f0* f09.bak f1*",
            0,
        ),
        (
            "cp f09 f09.bak; touch -r f09 f09.bak; sed -i.bak y/e/E/ f0? f09.bak f1*",
            0,
        ),
        (
            "echo lost >f09.bak; sed --require-match -i.bak s/lost/x/ f0? f09.bak f1*",
            3,
        ),
        (
            "ln -s f11 f09.bak; sed --follow-symlinks -i.bak s/e/ee/ f0? f09.bak f1*",
            0,
        ),
        ("mkdir f15.bak; sed -i.bak s/e/ee/ f??", 4),
        ("sed -n -i s/e/ee/ f0* missing f1*", 2),
        ("sed --keep-unchanged -i.bak 's/^777 /x/' f* f*", 0),
        (
            "sed --require-match -i -e 's/^777 /x/' -e s/absent/x/ f*",
            3,
        ),
        ("ulimit -f 12; sed -i p f*", 4),
        // One thread never comes to the file on which these go on for ever, or for hours.
        (
            r"mkdir f15d; yes $(printf %0151d1 0) | head -n 3000 >f16; sed -i '/^\(0*\)\(0*\)\(0*\)\3\2\11/d' f*",
            4,
        ),
        ("mkdir f15d; echo X >f16; sed -i '/X/{:a;ba;}' f*", 4),
        (
            "mkdir f15d; echo X >f16; sed -i '/X/{:a;p;s/^/x/;ta;}' f*",
            4,
        ),
        (
            "mkdir f15d; echo X >f16; sed -i '/X/{s/.*/&\\n&/;D;}' f*",
            4,
        ),
        (
            "mkdir f15d; echo X >f16; sed -i \"$(yes 's/X.*/&&/' | head -n 60)\" f*",
            4,
        ),
    ];
    (cases
        .map(|(script, status)| (script.to_owned(), status))
        .into_iter())
    .chain([(
        format!("echo {TOO_HARD} >>f17; sed -i.bak {FRAIL} -e s/e/ee/ f*"),
        4,
    )])
    .collect()
}

/// Scripts whose lines or files depend on those before. They need not be shared.
const WITH_STATE: [(&str, u8); 18] = [
    ("sed --keep-unchanged -i.bak 's/^90000 /x/' big big", 0),
    ("seq 200000 | sed -n '/^90000 /r /dev/stdin' big", 0),
    ("sed 1d <big 1<>big", 0),
    ("ulimit -f 20000; sed p big >>big", 4),
    ("printf key >f00; sed -i '/^key/{h;d};$G' f*", 0),
    (
        "printf key >open; sed -n -s -e '/^key/p' -e '/^90000 /a\\' open big",
        0,
    ),
    ("sed '/^90000 /q5' big", 5),
    ("{ sed 90000q; echo; cat; } <big", 0),
    ("sed '/^500 /,/^90000 /s/e/E/' big", 0),
    ("sed '70000,+9000d' big", 0),
    ("sed '/00 /h;G' big", 0),
    ("sed '$!N;s/\\n//' big", 0),
    ("sed -n '/7 /w seven' big", 0),
    ("sed -i 's/e/ee/;/^777 /q7' f*", 7),
    ("sed -i '$r f00' f*", 0),
    ("sed -i -e 's/e/ee/' -e '1R small' f*", 0),
    ("sed -i '1{x;G;}' f*", 0),
    ("sed -I '' '300,900s/e/E/' f*", 0),
];

/// Lines with stray bytes, carriage returns and wide characters, and now and then a very long one.
fn lines(numbers: std::ops::Range<usize>) -> Vec<u8> {
    let endings: [&[u8]; 5] = [b"", b" \xFF\xC3", b"\r", " été 語".as_bytes(), b"\n"];
    let mut bytes = Vec::new();
    for number in numbers {
        let words = if number % 60_000 == 59_999 {
            30_000
        } else {
            number % 4
        };
        bytes.extend(format!("{number} {}", "the quick fox ".repeat(words)).bytes());
        bytes.extend(endings[number % 5]);
        bytes.push(b'\n');
    }
    bytes
}

fn prepared(script: &str) -> Scratch {
    let scratch = Scratch::with("small", "one\ntwo\n");
    if script.contains("big") {
        scratch.write("big", [&lines(0..150_000)[..], b"the end"].concat());
    } else {
        for file in 0..40 {
            let numbers = file * file * 3..(file + 1) * (file + 1) * 3;
            scratch.write(&format!("f{file:02}"), lines(numbers));
        }
    }
    scratch
}

/// Both streams as one with the status after them, and then each file's name, kind and text.
fn result(script: &str, jobs: u8) -> Vec<(String, Vec<u8>)> {
    let scratch = prepared(script);
    let said = scratch.shell_bytes(&format!("export SED_JOBS={jobs}; {script}; echo \" $?\""));
    left_behind(&scratch, said)
}

fn left_behind(scratch: &Scratch, said: Vec<u8>) -> Vec<(String, Vec<u8>)> {
    let files = scratch.names().into_iter().map(|name| {
        let file = fs::symlink_metadata(scratch.path(&name)).expect("an entry");
        let contents = if file.is_file() {
            scratch.read(&name)
        } else {
            Vec::new()
        };
        (
            format!("{name} {:o} {}", file.mode(), file.nlink()),
            contents,
        )
    });
    [("the output".into(), said)]
        .into_iter()
        .chain(files)
        .collect()
}

fn assert_as_with_one_thread(cases: impl IntoIterator<Item = (impl AsRef<str>, u8)>) {
    let mut faults = Vec::new();
    for (script, status) in cases {
        let script = script.as_ref();
        let (one, four) = (result(script, 1), result(script, 4));
        let said = &one[0].1;
        if !said.ends_with(format!(" {status}\n").as_bytes()) {
            faults.push(format!(
                "{script}: ends in {}",
                text(&said[said.len().saturating_sub(200)..])
            ));
        } else if one != four {
            let first = one.iter().zip(&four).find(|(one, four)| one != four);
            faults.push(format!(
                "{script}: differs in {:?}",
                first.map(|(one, _)| &one.0)
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_large_file_is_edited_as_by_one_thread() {
    assert_as_with_one_thread(on_a_large_file());
}

#[test]
fn many_files_are_edited_as_by_one_thread() {
    assert_as_with_one_thread(on_many_files());
}

#[test]
fn state_passes_from_line_to_line_and_from_file_to_file() {
    assert_as_with_one_thread(WITH_STATE);
}

fn threads_started(script: &str) -> usize {
    let scratch = prepared(script);
    scratch.write("script", script);
    scratch
        .shell("SED_JOBS=4 strace -f --seccomp-bpf -qq -o .calls -e trace=clone,clone3 sh script");
    text(&scratch.read(".calls"))
        .matches("CLONE_THREAD")
        .count()
}

#[test]
#[ignore = "needs strace"]
fn the_runs_that_are_compared_do_start_threads() {
    let cases = on_a_large_file().into_iter().chain(on_many_files());
    let unshared: Vec<_> = cases
        .filter(|(script, _)| threads_started(script) == 0)
        .collect();
    assert_eq!(unshared, []);
}

#[test]
#[ignore = "needs strace"]
fn small_inputs_and_pipes_start_no_thread_and_the_option_beats_the_variable() {
    for (script, threads) in [
        ("sed s/e/E/ f39", 0),
        ("sed s/e/E/ f*", 0),
        ("sed -i s/e/E/ f38 f39", 0),
        ("cat big | sed s/e/E/", 0),
        ("mkfifo p; cat big >p & sed s/e/E/ p", 0),
        ("sed --jobs=1 s/e/E/ big", 0),
        ("sed --jobs=1 -i s/e/E/ f*", 0),
        ("SED_JOBS=1 sed -i s/e/E/ f*", 0),
        ("sed -i s/e/E/ f*", 3),
        ("sed --jobs=2 -i s/e/E/ f*", 1),
        ("SED_JOBS= taskset -c 0 sed -i s/e/E/ f*", 0),
    ] {
        assert_eq!(threads_started(script), threads, "{script}");
    }
}

#[test]
#[ignore = "needs strace"]
fn a_run_goes_on_without_the_threads_that_cannot_start() {
    for script in ["sed '=;s/e/E/' big", "sed -i.bak s/e/ee/ f*"] {
        for first_refused in [1, 2] {
            let refusing = format!(
                "strace -qq -o .calls -e trace=clone,clone3 -e inject=clone,clone3:error=EAGAIN:when={first_refused}+ \
                 {script} && grep -q INJECTED .calls && rm .calls"
            );
            assert!(result(&refusing, 4) == result(script, 1), "{refusing}");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn no_thread_is_moved_to_a_core() {
    for script in ["sed s/e/E/ big", "sed -i s/e/E/ f*"] {
        let strace = "SED_JOBS=4 strace -f -qq -o .calls -e trace=clone,clone3,sched_setaffinity";
        let calls = prepared(script).shell(&format!("{strace} {script} >/dev/null; cat .calls"));
        assert!(
            calls.contains("CLONE_THREAD") && !calls.contains("affinity"),
            "{calls}"
        );
    }
}

#[test]
#[ignore = "needs bash"]
fn descriptors_that_are_inherited_count_against_the_limit() {
    assert_as_with_one_thread([2, 3, 5, 9, 21].map(|free| {
        let fill = format!(
            "for fd in {{3..{}}}; do eval \"exec $fd<small\"; done",
            127 - free
        );
        (
            format!("bash -c '{fill}; ulimit -n 128; exec sed -i.bak s/e/ee/ f*'"),
            0,
        )
    }));
}

#[test]
#[cfg(target_os = "linux")]
fn limits_that_one_thread_can_live_with_stop_no_run() {
    // Each thread maps a stack of 8 MB, which some of these leave just enough room for.
    let memory = [17, 19, 21, 23, 25, 29, 33, 37].map(|limit| format!("ulimit -v {limit}000"));
    let descriptors = [6, 20, 64].map(|limit| format!("ulimit -n {limit}"));
    assert_as_with_one_thread(memory.iter().chain(&descriptors).flat_map(|limit| {
        ["sed s/e/E/ big", "sed -i.bak s/e/ee/ f*"].map(|sed| (format!("({limit}; exec {sed})"), 0))
    }));
}

//! `--lint-files` on whole trees, and on files of any size. What it finds in each kind is in the corpus.

use crate::scratch::{AS_NOBODY, Scratch, text};
use std::fs;

const CALL: &str = "sed 's/[A-z]//'\n";
const NAMES: &str = "sed --lint-files --lint-format=line";

fn tree(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        fs::create_dir_all(scratch.path(name).parent().expect("a folder")).expect("folders");
        scratch.write(name, CALL);
    }
    scratch
}

/// The files that have findings.
fn reported(scratch: &Scratch, command: &str) -> Vec<String> {
    let said = scratch.shell(command);
    (said
        .lines()
        .map(|line| line.split(':').next().unwrap_or(line).to_owned()))
    .collect()
}

#[test]
#[ignore = "needs git"]
fn what_git_ignores_is_left_out_and_no_monitor_is_run() {
    let names = [
        ".a.sh",
        "a/b.sh",
        "a.sh",
        "gone.sh",
        "inner/kept.sh",
        "inner/own.sh",
        "out/deep/a.sh",
        "tracked.log.sh",
        "z.log.sh",
    ];
    let scratch = tree(&names);
    let setup = "git init -q . && git init -q inner && echo own.sh >inner/.gitignore
        printf 'out/\n*.log.sh\n' >.gitignore && git add -f gone.sh tracked.log.sh && rm gone.sh
        mkdir was && cp a.sh was/b.sh && git add was && rm -r was && ln -s a was
        git config core.fsmonitor 'touch monitored; false'";
    assert_eq!(scratch.shell(setup), "");
    let kept = [".a.sh", "a/b.sh", "a.sh", "inner/kept.sh", "tracked.log.sh"];
    assert_eq!(reported(&scratch, &format!("{NAMES} .")), kept);
    assert_eq!(
        reported(
            &scratch,
            &format!("GIT_DIR=.git {NAMES} a/ out/deep z.log.sh")
        ),
        ["a/b.sh", "out/deep/a.sh", "z.log.sh"]
    );
    assert!(!scratch.path("monitored").exists());
    // Without git, the walk is plain.
    let all = Vec::from_iter(names.into_iter().filter(|&name| name != "gone.sh"));
    let plain = "s=$(command -v sed); PATH=/nowhere $s --lint-files --lint-format=line .";
    assert_eq!(reported(&scratch, plain), all);
}

#[test]
fn links_and_special_files_are_passed_over() {
    let scratch = tree(&["a/b.sh", "-"]);
    assert_eq!(
        scratch.shell("ln -s .. a/up; ln -s a/b.sh link.sh; mkfifo pipe.sh"),
        ""
    );
    assert_eq!(reported(&scratch, &format!("{NAMES} .")), ["a/b.sh"]);
}

#[test]
#[ignore = "needs root"]
fn what_cannot_be_read_is_reported_and_the_rest_goes_on() {
    let scratch = tree(&["a/a.sh", "b\n::error::.sh", "c.key", "d.sh"]);
    let command = format!(
        "cp \"$(command -v sed)\" .; chmod 755 .; chmod 0 a b* c.key; {AS_NOBODY} ./{NAMES} . | cut -d: -f1"
    );
    assert_eq!(
        scratch.shell(&command),
        "sed: couldn't open file a: Permission denied\n\
         sed: couldn't open file b\\n::error::.sh: Permission denied\nd.sh\n"
    );
}

/// Quadratic time on any of these would be taken for a hang.
#[test]
fn a_huge_deep_or_broken_file_never_stops_the_rest() {
    const SIZE: usize = 1 << 19;
    let shell = [
        "$(",
        "\"$(",
        "${a:-",
        "`",
        "(",
        "'\n\"",
        "cat <<A\n",
        "cat <<A\n$(",
        "sh -c ",
        "sudo ",
        "find -exec ",
        "$a ",
        "case a in ",
        "a=(",
        "sed \"$a\" ",
        "sed -e \"s/$a/\" ",
        "-i ",
        "sed p;",
        "sed \"y/$a/ab/\";",
        "# lint-allow: mistake\n a\n",
        "\\\n",
        "1",
    ];
    let others = [
        ("Makefile", "$(shell "),
        ("Makefile", "$(if (,"),
        ("Makefile", "\ta \\\n"),
        ("Makefile", "\\\\\\\n"),
        ("Makefile", "@A_TRUE@"),
        ("Dockerfile", "RUN <<A \\\n"),
        ("Dockerfile", "RUN [\"a\","),
        ("ci.yml", "- "),
        ("ci.yml", "run: ${{\n"),
        ("ci.yml", "run: [[\"\n"),
        ("ci.yml", "run: |\n\n"),
    ];
    for (name, piece) in shell.map(|piece| ("a.sh", piece)).into_iter().chain(others) {
        let scratch = Scratch::with(name, ["sed ", &piece.repeat(SIZE / piece.len())].concat());
        scratch.write("z.sh", CALL);
        let output = scratch.sed(&[
            "--lint-files",
            "--lint-format=line",
            "--lint-allow=portability",
            ".",
        ]);
        let last = text(&output.stdout)
            .lines()
            .last()
            .map(|line| line.starts_with("z.sh:1:8"));
        assert_eq!(
            (output.status.code(), last),
            (Some(1), Some(true)),
            "{piece:?}"
        );
    }
}

#[test]
fn a_call_is_found_at_any_depth() {
    for depth in [1, 39, 40, 41, 10_000] {
        let scratch = Scratch::with(
            "a.sh",
            ["x=$(".repeat(depth), CALL.into(), ")".repeat(depth)].concat(),
        );
        let said = scratch.shell(&format!("{NAMES} a.sh"));
        assert!(
            said.starts_with(&format!("a.sh:1:{}:", 4 * depth + 8)),
            "{depth}: {said}"
        );
    }
}

/// The shell is the reference: however a script is quoted, the lint must see what sed is given.
#[test]
fn a_quoted_script_is_read_as_the_shell_reads_it() {
    const LABEL: &[u8] = br#"ab\\\'"$`*&|<>()~=[]!"#;
    let (random, mut host) = (&mut fastrand::Rng::with_seed(1), Vec::new());
    for _ in 0..2000 {
        let mut call = b"sed bx".to_vec();
        for _ in 0..random.usize(1..8) {
            let byte = LABEL[random.usize(..LABEL.len())];
            call.extend(match random.u8(..4) {
                0 if byte != b'\'' => vec![b'\'', byte, b'\''],
                1 if b"\\\"$`".contains(&byte) => vec![b'"', b'\\', byte, b'"'],
                1 => vec![b'"', byte, b'"'],
                2 => vec![b'\\', b'\n', b'\\', byte],
                _ => vec![b'\\', byte],
            });
        }
        if random.bool() {
            let escape = |&byte: &u8| {
                [b'\\', byte]
                    .into_iter()
                    .skip(usize::from(!b"\\$`".contains(&byte)))
            };
            call = [
                b"x=`".to_vec(),
                call.iter().flat_map(escape).collect(),
                b"`".to_vec(),
            ]
            .concat();
        }
        host.extend([&call[..], b"\n"].concat());
    }
    let scratch = Scratch::with("a.sh", host);
    let by_shell = scratch.shell(r#"sed() { printf '%s\n' "${1#b}" >&2; }; . ./a.sh"#);
    let by_lint = scratch.shell(&format!("{NAMES} a.sh"));
    let labels = by_lint.lines().filter_map(|line| {
        line.split_once("jump to `")?
            .1
            .strip_suffix("' [invalid-script]")
    });
    assert_eq!(
        labels.collect::<Vec<_>>(),
        by_shell.lines().collect::<Vec<_>>()
    );
    assert_eq!(by_shell.lines().count(), 2000);
}

//! `--keep-unchanged` leaves no mark on a file whose text stays, and else is plain `-i`.

use crate::scratch::{AS_NOBODY, SED, Scratch};
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::time::SystemTime;

/// Several blocks of distinct lines.
fn long_text() -> String {
    (0..40_000)
        .map(|number| format!("line {number}\n"))
        .collect()
}

#[test]
fn an_unchanged_file_keeps_its_inode_and_time_and_gets_no_backup() {
    let scripts = [
        "s/absent/x/",
        "s/line/line/",
        "s/l/L/;y/L/l/",
        "$!N;P;D",
        "H;$!d;x;s/.//",
    ];
    for options in [
        &["-i.bak"][..],
        &["-i.bak", "--copy"],
        &["-I.bak"],
        &["-i.bak", "-u"],
    ] {
        for text in [long_text(), "line with no end".into(), String::new()] {
            let scratch = Scratch::with("f", &text);
            let file = File::options().write(true).open(scratch.path("f"));
            file.and_then(|file| file.set_modified(SystemTime::UNIX_EPOCH))
                .expect("an old time");
            let identity = || {
                fs::metadata(scratch.path("f"))
                    .map(|file| (file.ino(), file.mtime()))
                    .ok()
            };
            let before = identity();
            for script in scripts {
                let output = scratch.sed(&[options, &["--keep-unchanged", script, "f"]].concat());
                assert!(output.status.success());
                assert_eq!(
                    (identity(), scratch.names()),
                    (before, vec!["f".into()]),
                    "{script}"
                );
            }
        }
    }
}

#[test]
fn a_change_anywhere_gives_the_files_of_a_plain_edit() {
    let scripts = [
        "1s/l/L/",
        "30000s/l/L/",
        "$s/9$/8/",
        "$d",
        "$a end",
        "30000q",
        "d",
        "$s/.$//",
    ];
    for options in [&["-i.bak"][..], &["-i.bak", "--copy"]] {
        for script in scripts {
            let scratch = Scratch::with("f", long_text());
            let expected = scratch.sed(&[script, "f"]).stdout;
            scratch.sed(&[options, &["--keep-unchanged", script, "f"]].concat());
            assert!(scratch.read("f") == expected, "{script}");
            assert!(scratch.read("f.bak") == long_text().as_bytes(), "{script}");
        }
    }
}

#[test]
#[ignore = "needs root"]
fn nothing_is_written_before_the_first_change() {
    let script = format!(
        "cp {SED} .; chmod 755 .; ulimit -f 0; {AS_NOBODY} ./sed --keep-unchanged -i s/absent/x/ f; echo $?"
    );
    assert_eq!(Scratch::with("f", long_text()).shell(&script), "0\n");
}

#[test]
fn a_file_that_grows_stays_unless_the_script_changes_what_it_reads() {
    for (script, expected) in [
        ("", "same\na\nb\n"),
        ("1q", "same\na\nb\n"),
        ("/b/d", "a\n"),
        ("s/b/c/", "a\nc\n"),
    ] {
        for options in ["-i", "-i.bak"] {
            let said = Scratch::with("f", "a\n").shell(&format!(
                "ln f g; sed {options} --keep-unchanged -e '1e echo b >>f' -e '{script}' f; test f -ef g && echo same; cat f"
            ));
            assert_eq!(said, expected, "{script}");
        }
    }
}

#[test]
fn a_file_that_is_rewritten_meanwhile_is_never_mixed_with_the_text_that_was_read() {
    let changed =
        "sed: couldn't edit f: it has changed since it was read, and is left as it is\n4\n";
    for lines in [3, 100_000] {
        for (script, expected) in [
            ("", "0\n"),
            ("$s/$/!/", if lines == 3 { "" } else { changed }),
        ] {
            for rewrite in ["echo new", "seq 200000 299999"] {
                let said = Scratch::new().shell(&format!(
                    "seq {lines} >f; {rewrite} >new; sed -i --keep-unchanged -e '$e cat new >f' -e '{script}' f; echo $?; cmp -s f new || cat f"
                ));
                // A short text has not been held back, so the edit goes through as with plain `-i`.
                assert_eq!(
                    said,
                    if expected.is_empty() {
                        "0\n1\n2\n3!\n"
                    } else {
                        expected
                    },
                    "{lines} {script} {rewrite}"
                );
            }
        }
    }
}

//! `--copy` writes into the file's own inode, and whatever goes wrong, a whole text remains.

use crate::scratch::{AS_NOBODY, SED, Scratch, text};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::ExitStatusExt;

const LINE: &str = "a line of the original\n";
/// Scripts that keep, double and halve the length, each with what it makes of a line.
const EDITS: [(&str, &str); 3] = [
    ("s/a/b/", "b line of the original\n"),
    (
        "s/a/b/p",
        "b line of the original\nb line of the original\n",
    ),
    ("s/a.*the/b/", "b original\n"),
];

/// 690 kB of the original, which is copied in several pieces.
fn whole(line: &str) -> String {
    line.repeat(30_000)
}

fn assert_only(scratch: &Scratch, line: &str, context: &str) {
    assert!(text(&scratch.read("f")) == whole(line), "{context}");
    assert_eq!(scratch.names(), ["f"], "{context}");
}

#[test]
fn the_inode_and_every_name_of_it_get_the_new_text() {
    for (script, line) in EDITS.into_iter().chain([("d", "")]) {
        for name in ["f", "hard", "soft"] {
            let scratch = Scratch::with("f", whole(LINE));
            scratch.shell("chmod 640 f; ln f hard; ln -s f soft");
            let identity = || {
                let file = fs::metadata(scratch.path("f")).expect("the file");
                (file.ino(), file.mode(), file.nlink())
            };
            let before = identity();
            assert_eq!(scratch.shell(&format!("sed -c -i '{script}' {name}")), "");
            assert_eq!(identity(), before);
            assert!(text(&scratch.read("hard")) == whole(line));
            assert!(scratch.path("soft").is_symlink());
            assert_eq!(scratch.names(), ["f", "hard", "soft"]);
        }
    }
}

#[test]
fn a_backup_that_was_a_hard_link_gets_the_old_text() {
    let script = "ln f f.bak; sed -c -i.bak s/old/new/ f; cat f f.bak";
    assert_eq!(Scratch::with("f", "old\n").shell(script), "new\nold\n");
}

#[test]
#[ignore = "needs root"]
fn a_mounted_file_needs_it_and_the_error_says_so() {
    let scratch = Scratch::with("f", "old\n");
    let script =
        "mount --bind f g; sed -i s/old/new/ g; echo $?; cat f; sed -c -i s/old/new/ g; cat f; ls";
    let expected = "sed: cannot rename g: Device or resource busy
sed: --copy would write into the file itself, and needs no rename
4\nold\nnew\nf\ng\n";
    assert_eq!(
        scratch.shell(&format!(": >g; unshare -m sh -c '{script}'")),
        expected
    );
}

#[test]
#[ignore = "needs root"]
fn a_writable_file_in_an_unwritable_folder_goes_through_tmpdir() {
    let scratch = Scratch::with("f", "old\n");
    scratch.shell(&format!(
        "cp {SED} .; mkdir -m 777 tmp; chmod 755 .; chmod 666 f"
    ));
    let edit = |folder| {
        let sed = format!("TMPDIR={folder} {AS_NOBODY} ./sed -c -i s/old/new/ f");
        scratch.shell(&format!("{sed}; echo $?; cat f; ls tmp"))
    };
    let refused = edit("missing");
    assert!(
        refused.starts_with("sed: couldn't open temporary file missing/"),
        "{refused}"
    );
    assert!(refused.ends_with("\n4\nold\n"), "{refused}");
    assert_eq!(edit("tmp"), "0\nnew\n");
}

#[test]
#[ignore = "needs root"]
fn it_is_not_advised_for_a_file_that_it_could_not_write() {
    let scratch = Scratch::with("f", "old\n");
    scratch.shell(&format!("cp {SED} .; chmod 755 .; chmod 644 f"));
    let renaming = scratch.shell(&format!("{AS_NOBODY} ./sed -i p f; echo $?"));
    assert!(renaming.ends_with("Permission denied\n4\n"), "{renaming}");
    assert_eq!(
        scratch.shell(&format!("{AS_NOBODY} ./sed -c -i p f; echo $?; cat f")),
        "sed: couldn't open file f: Permission denied\n4\nold\n"
    );
}

#[test]
#[ignore = "needs root"]
fn a_full_disk_leaves_the_old_text_unless_the_new_one_fits() {
    const PAGE: usize = 4096;
    let pages = |line| whole(line).len().div_ceil(PAGE);
    for (script, line) in EDITS {
        let (old, new) = (pages(LINE), pages(line));
        for room in [
            old,
            old + 9,
            new - 1,
            new,
            old + new - 1,
            old + new,
            2 * new - 1,
            2 * new,
        ] {
            for spare in [1, new] {
                let scratch = Scratch::with("f", whole(LINE));
                let size = room.max(old) * PAGE;
                let on_small_disks = format!(
                    "mount -t tmpfs -o size={size} none d && mount -t tmpfs -o size={} none tmp && mv f d && cd d && \
                     TMPDIR=../tmp sed -c -i \"{script}\" f; echo $?; ls -A . ../tmp | grep sed; mv f ..",
                    spare * PAGE
                );
                let said = scratch.shell(&format!(
                    "mkdir d tmp; unshare -m sh -c '{on_small_disks}'; rmdir d tmp"
                ));
                let context = format!("{script}, {room} and {spare} pages");
                let fits_beside = room >= old.max(new) + new;
                if fits_beside || spare >= new && room.max(old) >= new {
                    assert_eq!(said, "0\n", "{context}");
                    assert_only(&scratch, line, &context);
                } else {
                    assert_eq!(
                        said, "sed: couldn't write to f: No space left on device\n4\n",
                        "{context}"
                    );
                    assert_only(&scratch, LINE, &context);
                }
            }
        }
    }
}

#[test]
fn a_size_limit_leaves_the_old_text_unless_the_new_one_fits() {
    // The shells disagree on the unit, so this lies between the shortest text and the others for both.
    for (script, line) in EDITS {
        let scratch = Scratch::with("f", whole(LINE));
        let said = scratch.shell(&format!("ulimit -f 660; sed -c -i '{script}' f; echo $?"));
        if line.len() < LINE.len() {
            assert_eq!(said, "0\n");
            assert_only(&scratch, line, script);
        } else {
            assert_eq!(said, "sed: couldn't write to f: File too large\n4\n");
            assert_only(&scratch, LINE, script);
        }
    }
}

#[test]
fn a_signal_before_the_copy_leaves_only_the_original() {
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let scratch = Scratch::with("f", whole(LINE));
        let script = format!("s/a/b/;25000e kill -{name} $PPID");
        let output = scratch.sed(&["-c", "-i.bak", &script, "f"]);
        assert_eq!(output.status.signal(), Some(number));
        assert_only(&scratch, LINE, name);
    }
}

/// Edits `f` with something injected into a call on that file.
fn edit_with_injection(scratch: &Scratch, injection: &str, script: &str) -> String {
    let strace = format!("strace -qq -o /dev/null -P $PWD/f -e inject={injection}");
    scratch.shell(&format!("{strace} sed -c -i '{script}' f; echo $?"))
}

/// The calls that change the file. The first of the doubling edit only adds to the old text.
fn steps(line: &str) -> impl Iterator<Item = &'static str> {
    let resize = (line.len() != LINE.len()).then_some("ftruncate");
    ["pwrite64:when=1", "pwrite64:when=2", "fdatasync"]
        .into_iter()
        .chain(resize)
}

#[test]
#[ignore = "needs strace"]
fn a_signal_during_the_copy_waits_for_its_end() {
    for (script, line) in EDITS {
        for (step, (name, number)) in
            steps(line).zip([("HUP", 1), ("TERM", 15), ("USR1", 10), ("TERM", 15)])
        {
            let scratch = Scratch::with("f", whole(LINE));
            let said = edit_with_injection(&scratch, &format!("{step}:signal={name}"), script);
            assert!(
                said.ends_with(&format!("{}\n", 128 + number)),
                "{step}: {said}"
            );
            assert_only(&scratch, line, step);
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_copy_that_is_killed_leaves_the_whole_new_text_beside_it() {
    for (script, line) in EDITS {
        for step in steps(line) {
            let scratch = Scratch::with("f", whole(LINE));
            edit_with_injection(&scratch, &format!("{step}:signal=KILL"), script);
            let [_, kept] = &scratch.names()[..] else {
                panic!("{step}: {:?}", scratch.names());
            };
            assert!(text(&scratch.read(kept)) == whole(line), "{step}");
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_copy_that_fails_is_undone_or_names_the_whole_text() {
    for (script, line) in EDITS {
        for step in steps(line) {
            let scratch = Scratch::with("f", whole(LINE));
            let said = edit_with_injection(&scratch, &format!("{step}:error=EIO"), script);
            let rest = (said.strip_prefix("sed: couldn't write to f: Input/output error"))
                .and_then(|rest| rest.strip_suffix("\n4\n"))
                .expect(&said);
            match rest.strip_prefix("; the whole new text is in ") {
                Some(kept) => assert!(text(&scratch.read(kept)) == whole(line), "{step}"),
                None => assert_only(&scratch, LINE, step),
            }
        }
    }
}

#[test]
fn a_file_that_has_changed_since_it_was_read_is_left_as_it_is() {
    for (change, expected) in [
        ("echo more >>f", "old\nmore\n"),
        ("echo odd >f", "odd\n"),
        (
            "cp -p f t; sleep 0.05; echo odd >f; touch -r t f; rm t",
            "odd\n",
        ),
        ("mv f moved; echo other >f", "other\nold\n"),
        (
            "mv f moved; echo other >g; ln -s g f",
            "other\nother\nold\n",
        ),
        ("mv f moved; mkfifo p; mv p f", "old\n"),
    ] {
        let scratch = Scratch::with("f", "old\n");
        assert_eq!(
            scratch.shell(&format!(
                "sed -c -i.bak -e s/old/new/ -e '1e {change}' f; echo $?; for x in *; do ! test -f $x || cat $x; done"
            )),
            format!("sed: couldn't edit f: it has changed since it was read, and is left as it is\n4\n{expected}"),
            "{change}"
        );
    }
}

#[test]
#[ignore = "needs strace"]
fn text_that_is_appended_during_the_copy_stays() {
    for (script, line) in EDITS {
        let scratch = Scratch::with("f", whole(LINE));
        let said = scratch.shell(&format!(
            "strace -qq -o /dev/null -P $PWD/f -e inject=pwrite64:delay_exit=1000000:when=1 sed -c -i '{script}' f &
             cp f first; while cmp -s f first; do sleep 0.01; done; echo appended >>f; wait $!; echo $?"
        ));
        assert_eq!(said, "0\n");
        assert!(
            text(&scratch.read("f")) == whole(line) + "appended\n",
            "{script}"
        );
    }
}

#[test]
#[ignore = "needs root and strace"]
fn a_failure_leaves_the_time_the_mode_the_space_and_an_older_backup() {
    let as_owner = format!("TMPDIR=../tmp {AS_NOBODY} ../sed -c -i.bak p f");
    for (room, edit) in [
        // The backup fits, and then the longer text does not.
        ("1500k", as_owner.clone()),
        (
            "9m",
            format!(
                "strace -f -qq -o /dev/null -P $PWD/d/f -e inject=pwrite64:error=EDQUOT:when=2 env {as_owner}"
            ),
        ),
        ("9m", format!("rm f.bak; mkdir f.bak; {as_owner}")),
    ] {
        let scratch = Scratch::with("f", whole(LINE));
        let state = "stat -c '%s %b %a %y' f; test -d f.bak && echo older || cat f.bak; ls";
        scratch.write(
            "run",
            format!(
                "mount -t tmpfs -o size={room},mode=777 none d; cd d; cp ../f .; echo older >f.bak
                 chown 65534:65534 f; chmod 6755 f; touch -d 2001-01-01 f
                 ({state}) >../before; {} 2>/dev/null; echo $?; ({state}) | diff ../before -",
                edit.replace("$PWD/d", "$PWD")
            ),
        );
        let said = scratch.shell(&format!(
            "cp {SED} .; chmod 755 .; mkdir -m 777 d tmp; unshare -m sh run"
        ));
        assert_eq!(said, "4\n", "{edit}");
    }
}

#[test]
#[ignore = "needs strace"]
fn the_backup_has_the_old_time_and_is_synced_before_the_file_is_written() {
    let scratch = Scratch::with("f", "old\n");
    let said = scratch.shell(
        "touch -d @1000000000 f; strace -qq -y -o calls -e trace=fdatasync,pwrite64 sed -c -i.bak s/old/new/ f
         stat -c %Y f.bak; sed -E 's/\\(.*\\/(f|sed)[^>]*>.*/ \\1/' calls",
    );
    let expected =
        "1000000000\nfdatasync sed\npwrite64 sed\nfdatasync sed\npwrite64 f\nfdatasync f\n";
    assert_eq!(said, expected);
}

#[test]
#[ignore = "needs strace"]
fn a_file_system_that_cannot_sync_is_no_error() {
    for error in ["EINVAL", "ENOSYS", "EOPNOTSUPP"] {
        let strace = format!("strace -qq -o /dev/null -e inject=fdatasync,fsync:error={error}");
        assert_eq!(
            Scratch::with("f", "old\n").shell(&format!(
                "{strace} sed -c -i.bak s/old/new/ f; echo $?; cat *"
            )),
            "0\nnew\nold\n"
        );
    }
}

#[test]
#[ignore = "needs strace"]
fn text_that_is_appended_before_a_failure_stays() {
    let said = Scratch::with("f", "a\n").shell(
        "strace -qq -o /dev/null -e inject=fallocate:delay_enter=1000000:error=EDQUOT sed -c -i.bak p f 2>/dev/null &
         while test $(wc -c <f) = 2; do sleep 0.01; done; echo appended >>f; wait $!; echo $?; cat *",
    );
    assert_eq!(said, "4\na\nappended\n");
}

#[test]
#[ignore = "needs root"]
fn a_backup_that_is_refused_leaves_no_mark_on_another_users_file() {
    let said = Scratch::new().shell(&format!(
        "cp {SED} .; chmod 755 .; mkdir -m 1777 d; cd d; echo a >f; echo older >f.bak; chmod 6777 f; touch -d @1000000000 f
         {AS_NOBODY} ../sed -c -i.bak p f 2>/dev/null; echo $?; stat -c '%a %Y' f; cat *"
    ));
    assert_eq!(said, "4\n6777 1000000000\na\nolder\n");
}

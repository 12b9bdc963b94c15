//! `--check`, `--diff` and `--compare` predict the real run, in little memory.

use crate::scratch::{AS_NOBODY, SED, Scratch};

#[test]
#[cfg(target_os = "linux")]
fn a_file_larger_than_the_memory_can_be_checked() {
    // 63 MB, in a run that may map 30.
    let scratch = Scratch::new();
    scratch.shell("seq 8000000 >f");
    let limited = |arguments| scratch.shell(&format!("ulimit -v 30000; sed {arguments}; echo $?"));
    assert_eq!(limited("--check s/absent// f"), "0\n");
    assert_eq!(limited("--check 's/1/x/' f"), "f\n3\n");
    assert_eq!(limited("--check '$d' f f"), "f\n3\n");
    assert_eq!(limited("--check d f"), "f\n3\n");
    let hunk = "@@ -4999997,7 +4999997,7 @@\n 4999997\n 4999998\n 4999999\n-5000000\n+x\n 5000001\n 5000002\n 5000003\n";
    for arguments in [
        "--diff 's/^5000000$/x/' f",
        "--diff '$!N;s/^5000000\\n/x\\n/;P;D' f",
        "--diff 's/^5000000$/x/' f ./f",
    ] {
        assert_eq!(
            limited(arguments),
            format!("--- f\n+++ f\n{hunk}0\n"),
            "{arguments}"
        );
    }
    assert_eq!(
        limited("--diff '0~100000d' f | grep -c '^-[0-9]'"),
        "80\n0\n"
    );
    assert_eq!(
        limited("--diff '1000,30000d' f | grep -c '^[-+][0-9]'"),
        "29001\n0\n"
    );
}

#[test]
#[ignore = "needs GNU patch"]
fn the_diff_of_a_long_file_applies_and_is_no_longer_than_it_need_be() {
    let scratch = Scratch::new();
    for text in [
        "seq 300000",
        "yes | head -n 300000",
        "seq 300000 | sed 's/.*\\(.\\)/\\1/;/[05]/z'",
    ] {
        for (script, changed_lines) in [
            ("150000s/^/x/", 2),
            ("0~1000s/^/x/", 600),
            ("1000~7s/^/x/", 85_430),
            ("70000,200000d", 130_001),
            ("0~50000i new", 6),
            ("100000q", 200_000),
            ("$s/$/x/", 2),
        ] {
            let said = scratch.shell(&format!(
                "{text} >f; sed '{script}' f >expected; sed --diff '{script}' f >diff
                 patch -s -p0 --fuzz=0 <diff && cmp f expected && tail -n +3 diff | grep -c '^[-+]'"
            ));
            assert_eq!(said, format!("{changed_lines}\n"), "{text}: {script}");
        }
    }
}

#[test]
#[ignore = "needs GNU patch"]
fn linked_files_come_out_as_in_the_real_run() {
    let files = "echo a >f; ln f hard; ln -s f soft";
    for (options, names) in [
        ("-c", "f hard"),
        ("-c", "soft hard f"),
        ("-c", "hard soft ./hard"),
        ("", "f hard f"),
        ("--follow-symlinks", "soft f hard"),
    ] {
        let [real, dry] = [
            format!("sed {options} -i s/a/aa/ {names}"),
            format!("sed {options} --diff s/a/aa/ {names} >diff; patch -s -p0 <diff"),
        ]
        .map(|edit| Scratch::new().shell(&format!("{files}; {edit}; cat {names}")));
        assert_eq!(dry, real, "{options} {names}");
    }
    let checked = Scratch::new().shell(&format!("{files}; sed -c --check s/a/b/ f hard f"));
    assert_eq!(checked, "f\nhard\n");
}

#[test]
#[ignore = "needs root"]
fn a_folder_that_cannot_be_written_is_foreseen() {
    let scratch = Scratch::with("f", "a\n");
    assert_eq!(
        scratch.shell(&format!(
            "cp {SED} .; chmod 755 .; {AS_NOBODY} ./sed --check p f; echo $?"
        )),
        "f\nsed: -i would stop at f, and edit neither that nor any later file: couldn't write to f: Permission denied\n3\n"
    );
}

#[test]
#[ignore = "needs root"]
fn so_is_any_other_file_that_would_keep_a_later_one_from_changing() {
    for (obstacle, options) in [
        ("mkdir f.bak", "-i.bak"),
        ("mount --bind g f", "-i"),
        ("mount --bind -o ro f f", "-c -i"),
        ("", "-i$(printf %0255d 0)"),
    ] {
        let scratch = Scratch::with("f", "z\n");
        scratch.write("g", "z\n");
        scratch.write("h", "a\n");
        scratch.write(
            "run",
            format!("{obstacle}\nsed {options} --check s/a/b/ f h"),
        );
        let said = scratch.shell("unshare -m sh run");
        assert!(
            said.starts_with("h\nsed: -i would stop at f, "),
            "{obstacle}: {said}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_script_that_holds_the_whole_file_needs_no_more_for_its_diff() {
    let said = Scratch::new()
        .shell(r"seq 3000000 >f; ulimit -v 130000; sed -z --diff 's/\n1500000\n/\nx\n/' f | wc -l");
    assert_eq!(said, "11\n");
}

#[test]
fn a_comparison_shows_a_file_that_is_not_reached_as_it_is_and_finds_a_held_stray_byte() {
    let scratch = Scratch::with("f", b"a\xFF\nb\xFF\nc\n");
    scratch.write("g", "ok\n");
    let said = scratch.shell("sed --compare=macos -i.b s/o/x/ f g");
    assert!(
        said.contains("-xk\n+ok\n") && !said.contains("+0,0"),
        "{said}"
    );
    for script in ["'1h;2d;3{g;s/a/b/;}' f", "-n '1h;${g;/a/p;}' f g"] {
        let said = scratch.shell(&format!("sed --compare=macos {script}"));
        assert!(said.contains("cause: f line 1 has a byte"), "{said}");
    }
}

#[test]
fn both_sides_of_a_comparison_read_the_same_pipes() {
    let scratch = Scratch::with("f", "a\nb\n");
    for command in [
        "echo x | SED 'R /dev/stdin' f",
        "echo x | SED 'r /dev/stdin' f",
        "SED 'R /dev/stdin' f <f",
        "seq 9 | SED 'R /dev/stdin'",
        "seq 9 | SED p - /dev/stdin",
        "yes | SED 'R /dev/fd/0' f",
        "yes | SED 3q",
        "mkfifo p; echo x >p & SED '1r p' f",
    ] {
        let same = command.replace("SED", "sed --compare=gnu");
        assert_eq!(
            scratch.shell(&format!("{same}; echo $?")),
            "0\n",
            "{command}"
        );
    }
    let differing =
        scratch.shell(r"echo x | sed --compare=macos -e 's/a\+/X/' -e 'r /dev/stdin' f");
    assert!(differing.contains("-X\n+a\n x\n b\n"), "{differing}");
}

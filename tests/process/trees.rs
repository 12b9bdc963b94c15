//! `--recursive` beside git, permissions and threads, and on large trees. The rest is in the corpus.

use crate::scratch::{AS_NOBODY, Scratch};
use crate::terminal::on_terminal;
use std::fs;

#[test]
#[ignore = "needs git"]
fn a_repository_stays_sound_and_what_it_ignores_stays_as_it_is() {
    let script = "git init -q . && mkdir src out && printf 'out/\n*.log\n' >.gitignore
        for f in src/old.c out/a a.log kept.log; do echo old >$f; done
        git add src .gitignore && git add -f kept.log && echo old >untracked && cp .git/index out/index
        sed -i --recursive s/old/newer/ . && cmp .git/index out/index
        grep -rl newer . | sort";
    assert_eq!(
        Scratch::new().shell(script),
        "./kept.log\n./src/old.c\n./untracked\n"
    );
}

#[test]
#[ignore = "needs git"]
fn a_file_that_has_become_a_folder_and_a_bare_repository_mislead_nothing() {
    let script = "git init -q . && echo '*.log' >.gitignore && echo a >conf && git add . && rm conf
        mkdir conf && echo a | tee conf/x >conf/y.log && git init -q --bare r && cp r/HEAD r.log
        sed -i --recursive 's/a/aa/;s/ref/x/' .; cat conf/*; cmp r/HEAD r.log";
    assert_eq!(Scratch::new().shell(script), "aa\na\n");
}

#[test]
#[ignore = "needs git"]
fn a_work_tree_within_a_bare_repository_is_edited() {
    let script = "git init -q --bare r && git init -q r/main && cd r/main && echo a >f
        sed -i --recursive s/a/b/ .; cat f";
    assert_eq!(Scratch::new().shell(script), "b\n");
}

#[test]
#[ignore = "needs git and root"]
fn a_folder_that_git_cannot_read_counts_as_unreadable() {
    let script = format!(
        "git init -q . && mkdir -p d/e && echo a >d/f && chown -R 65534 . && chmod 0 d/e
        cp $(command -v sed) .git; HOME=$PWD {AS_NOBODY} .git/sed --recursive '' d; echo $?"
    );
    let expected = "sed: couldn't open file d/e: Permission denied\na\n2\n";
    assert_eq!(Scratch::new().shell(&script), expected);
}

#[test]
fn copy_edits_hard_links_once() {
    let script = "echo a >f; ln f g; sed -i --copy --recursive s/a/aa/ .; cat g";
    assert_eq!(Scratch::new().shell(script), "aa\n");
}

#[test]
fn a_hint_names_as_text_for_the_files_that_were_missed() {
    for jobs in ["--jobs=1", "--trace-file=/dev/null"] {
        let scratch = Scratch::with("unix", "k=1\n");
        scratch.write("dos", "j=2\r\nk=1\r\n");
        scratch.write("wide", b"\xFF\xFEk\0\n\0");
        let shown = on_terminal(&scratch, &[jobs, "-i", "--recursive", "s/1$/9/", "."], &[]);
        let lines: Vec<_> = shown.lines().collect();
        assert!(
            lines[0].contains("CRLF") && lines[1].contains("binary, in wide; --as-text"),
            "{shown}"
        );
        assert_eq!(lines[2..], ["sed: 1 file changed, 1 unchanged, 1 skipped"]);
    }
}

#[test]
#[ignore = "needs root"]
fn what_cannot_be_read_is_reported_and_the_rest_goes_on() {
    for dialect in ["gnu", "macos"] {
        let script = format!(
            "chmod 777 .; mkdir -m 700 b; echo old | tee a b/f c d >/dev/null; chmod 600 c
            cp $(command -v sed) .sed; {AS_NOBODY} ./.sed --dialect={dialect} --recursive -i '' s/old/new/ .
            echo $?; cat a b/f c d"
        );
        let status = if dialect == "gnu" { 2 } else { 1 };
        let expected = format!(
            "sed: couldn't open file b: Permission denied\nsed: can't read c: Permission denied\n{status}\nnew\nold\nold\nnew\n"
        );
        assert_eq!(Scratch::new().shell(&script), expected);
    }
}

#[test]
fn a_fifo_and_the_runs_own_outputs_are_left_out() {
    let script = "mkfifo fifo; echo old >a; echo old >trace; echo old >z
        sed --recursive --trace-regex=summary --trace-file=trace s/old/new/ . >>z; cat z";
    assert_eq!(Scratch::new().shell(script), "old\nnew\n");
}

#[test]
fn a_late_nul_makes_a_file_binary() {
    for lines in [10_000, 500_000] {
        let text = "old\n".repeat(lines) + "\0";
        let scratch = Scratch::with("f", &text);
        assert_eq!(
            scratch.shell("sed -i --recursive s/old/new/ .; sed --recursive p ."),
            ""
        );
        assert!(scratch.read("f") == text.as_bytes());
    }
}

/// Of so many files, one in every `step` has a match, and one in seven is binary.
fn tree(count: usize, step: usize) -> Scratch {
    let scratch = Scratch::new();
    for number in 0..count {
        let name = scratch.path(&format!("t/{}/{number}", number / 100));
        fs::create_dir_all(name.parent().expect("a folder")).expect("folders");
        let word = if number % step == 0 { "old" } else { "other" };
        fs::write(
            name,
            [word, "\n", if number % 7 == 3 { "\0" } else { "" }].concat(),
        )
        .expect("a file");
    }
    scratch
}

#[test]
fn a_large_tree_comes_out_alike_on_any_number_of_threads() {
    for (count, step) in [(5_000, 250), (600, 1)] {
        for jobs in ["--jobs=1", "--jobs=4"] {
            let scratch = tree(count, step);
            let binary = (0..count).filter(|number| number % 7 == 3).count();
            let matching = (0..count).step_by(step).filter(|number| number % 7 != 3);
            let changed = matching.count();
            let shown = on_terminal(
                &scratch,
                &[jobs, "-i.bak", "--recursive", "s/old/new/", "t"],
                &[],
            );
            let unchanged = count - changed - binary;
            let counts =
                format!("sed: {changed} files changed, {unchanged} unchanged, {binary} skipped\n");
            assert!(shown.ends_with(&counts), "{shown}");
            let found = scratch.shell("grep -rl new t | wc -l; find t -name '*.bak' | wc -l");
            let found: Vec<usize> = found.split_whitespace().flat_map(str::parse).collect();
            assert_eq!(found, [changed; 2]);
        }
    }
}

#[test]
fn only_a_person_is_told_the_counts_and_the_progress() {
    let scratch = tree(4, 2);
    let said = |arguments: &[&str]| {
        on_terminal(
            &scratch,
            &[&["--recursive"], arguments, &["t"]].concat(),
            &[],
        )
    };
    assert_eq!(said(&["-n", ""]), "sed: 3 files read, 1 skipped\n");
    assert_eq!(
        said(&["--check", "s/old/new/"]),
        "t/0/0\nt/0/2\nsed: 2 files would change, 1 unchanged, 1 skipped\n"
    );
    assert_eq!(scratch.shell("sed -i --recursive s/other/x/ t"), "");
    let shown = said(&["-i", "/x/e sleep 1.1"]);
    let (progress, counts) = shown.rsplit_once('\r').expect("a line that was wiped out");
    assert!(
        progress.starts_with("\rsed: ") && progress.contains(" of 4 files"),
        "{shown:?}"
    );
    assert!(
        counts.starts_with("sed: 0 files changed, 3 unchanged"),
        "{shown:?}"
    );
}

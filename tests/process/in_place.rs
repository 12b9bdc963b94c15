//! Editing in place never loses a file, leaves nothing behind, and keeps its protection.

use crate::scratch::{AS_NOBODY, SED, Scratch, text};
use std::os::unix::process::ExitStatusExt;

/// Makes the file system seem to lack unnamed files, as on macOS and the BSDs.
const WITHOUT_UNNAMED_FILES: &str =
    "strace -qq -o /dev/null -e inject=open,openat:error=EOPNOTSUPP -P .";

/// More than one block, so that part of the new text is written before the fault.
fn long_text() -> String {
    "a line of the original\n".repeat(20_000)
}

fn assert_untouched(scratch: &Scratch) {
    assert!(text(&scratch.read("f")) == long_text());
    assert_eq!(scratch.names(), ["f"]);
}

#[test]
fn a_signal_leaves_only_the_original() {
    let unstoppable = if cfg!(target_os = "linux") {
        &[("KILL", 9)][..]
    } else {
        &[]
    };
    for &(name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)]
        .iter()
        .chain(unstoppable)
    {
        let scratch = Scratch::with("f", long_text());
        let output = scratch.sed(&[
            "-i.bak",
            "-e",
            "s/a/b/",
            "-e",
            &format!("15000e kill -{name} $PPID"),
            "f",
        ]);
        assert_eq!(output.status.signal(), Some(number));
        assert_untouched(&scratch);
    }
}

#[test]
#[ignore = "needs strace"]
fn a_named_temporary_file_is_private_and_is_cleaned_up() {
    for name in ["INT", "TERM"] {
        let scratch = Scratch::with("f", long_text());
        let listing = scratch.shell(&format!(
            "{WITHOUT_UNNAMED_FILES} sed -i '15000e ls -l sed* >&2; kill -{name} $PPID' f"
        ));
        assert!(listing.contains("-rw------- "), "{listing}");
        assert_untouched(&scratch);
    }
    let scratch = Scratch::with("f", "a\n");
    let script = format!(
        "chmod 640 f; {WITHOUT_UNNAMED_FILES} sed -i s/a/b/ f 2>/dev/null; ls; stat -c %a f; cat f"
    );
    assert_eq!(scratch.shell(&script), "f\n640\nb\n");
}

#[test]
fn a_size_limit_is_an_error() {
    let scratch = Scratch::with("f", long_text());
    assert_eq!(
        scratch.shell("ulimit -f 100; sed -i s/a/b/ f; echo $?"),
        "sed: couldn't write to f: File too large\n4\n"
    );
    assert_untouched(&scratch);
}

#[test]
#[ignore = "needs root"]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::with("f", long_text());
    let on_small_disk = "mount -t tmpfs -o size=600k none d && cp f d && cd d && sed -i s/a/b/ f; echo $?; ls -A; cmp f ../f";
    let expected = "sed: couldn't write to f: No space left on device\n4\nf\n";
    assert_eq!(
        scratch.shell(&format!("mkdir d; unshare -m sh -c '{on_small_disk}'")),
        expected
    );
}

#[test]
#[ignore = "needs strace"]
fn a_read_error_is_an_error() {
    let scratch = Scratch::with("f", long_text());
    let script = "strace -qq -o /dev/null -e inject=read:error=EIO:when=3 -P $PWD/f sed -i s/a/b/ f; echo $?";
    assert_eq!(
        scratch.shell(script),
        "sed: read error on f: Input/output error\n4\n"
    );
    assert_untouched(&scratch);
}

#[test]
#[cfg(target_os = "linux")]
fn lines_moved_to_a_full_file_are_not_lost() {
    let scratch = Scratch::with("f", long_text());
    assert_eq!(
        scratch
            .sed(&["-i", "-e", "1{w /dev/full", "-e", "d;}", "f"])
            .status
            .code(),
        Some(4)
    );
    assert_untouched(&scratch);
}

#[test]
#[ignore = "needs strace"]
fn the_name_holds_a_whole_text_at_every_step_of_a_backup() {
    for call in ["linkat", "?rename,?renameat,?renameat2"] {
        for nth in 1..=3 {
            let scratch = Scratch::with("f", "old\n");
            scratch.write("f.bak", "older\n");
            scratch.shell(&format!("strace -qq -o /dev/null -e 'inject={call}:signal=KILL:when={nth}' sed -i.bak s/old/new/ f"));
            let texts = [text(&scratch.read("f")), text(&scratch.read("f.bak"))];
            let allowed = [["old\n", "older\n"], ["old\n", "old\n"], ["new\n", "old\n"]];
            assert!(
                allowed.iter().any(|allowed| texts == *allowed),
                "{call} {nth}: {texts:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs strace"]
fn a_backup_is_copied_where_it_cannot_be_linked() {
    let scratch = Scratch::with("f", "old\n");
    let script = "strace -qq -o /dev/null -e inject=linkat:error=EPERM:when=1..2 sed -i.bak s/old/new/ f; cat f f.bak; ls";
    assert_eq!(scratch.shell(script), "new\nold\nf\nf.bak\n");
}

#[test]
fn a_backup_onto_the_file_itself_loses_nothing() {
    let scratch = Scratch::with("f", "old\n");
    assert_eq!(
        scratch.shell("sed -i'./*' s/old/new/ f; ls -A; cat f"),
        "f\nnew\n"
    );
}

#[test]
fn the_mode_carries_over_and_other_links_keep_the_old_text() {
    let scratch = Scratch::with("f", "old\n");
    let script = "chmod 451 f; ln f g; umask 0; sed -i s/old/new/ f; ls -l f | cut -c1-10; cat f g";
    assert_eq!(scratch.shell(script), "-r--r-x--x\nnew\nold\n");
}

#[test]
fn a_mode_that_is_narrowed_during_the_edit_stays_so() {
    let script = "chmod 644 f; sed -i '1e chmod 600 f' f; ls -l f | cut -c1-10";
    assert_eq!(Scratch::with("f", "a\n").shell(script), "-rw-------\n");
}

#[test]
fn two_descriptors_are_enough() {
    let scratch = Scratch::with("f", "a\n");
    let script = "cp f g; (ulimit -n 5; exec sed -i.bak s/a/b/ f g) 3>&- 4>&-; cat f g f.bak";
    assert_eq!(scratch.shell(script), "b\nb\na\n");
}

#[test]
#[ignore = "needs root"]
fn an_ordinary_owner_keeps_the_set_id_bits() {
    let script = format!(
        "cp {SED} .; chmod 777 .; chown 65534:65534 f; chmod 6755 f; {AS_NOBODY} ./sed -i p f; stat -c %a f"
    );
    assert_eq!(Scratch::with("f", "a\n").shell(&script), "6755\n");
}

#[test]
#[ignore = "needs root"]
fn the_backup_of_another_users_link_is_a_link() {
    let script = format!(
        "cp {SED} .; chmod 777 .; ln -s f l; {AS_NOBODY} ./sed -i.bak s/a/b/ l; readlink l.bak; cat l f"
    );
    assert_eq!(Scratch::with("f", "a\n").shell(&script), "f\nb\na\n");
}

#[test]
#[ignore = "needs root, acl and attr"]
fn owner_acl_and_attributes_carry_over() {
    let scratch = Scratch::with("f", "old\n");
    scratch
        .shell("chown 12:34 f; chmod 6750 f; setfacl -m u:56:r f; setfattr -n user.note -v kept f");
    let describe = "stat -c '%u %g %a' f; getfacl -n f; getfattr -d f";
    let before = scratch.shell(describe);
    assert!(
        ["12 34 6750", "user:56:r--", "kept"]
            .iter()
            .all(|part| before.contains(part)),
        "{before}"
    );
    assert_eq!(
        scratch.shell(&format!("sed -i s/old/new/ f; cat f; {describe}")),
        format!("new\n{before}")
    );
}

#[test]
#[ignore = "needs root and acl"]
fn the_new_text_is_never_more_readable() {
    let scratch = Scratch::with("f", "old\n");
    let inherited =
        scratch.shell("chmod 640 f; setfacl -d -m u:56:r .; sed -i s/old/new/ f; getfacl -cn f");
    assert_eq!(inherited, "user::rw-\ngroup::r--\nother::---\n\n");

    let scratch = Scratch::with("f", "old\n");
    let foreign_group = format!(
        "cp {SED} .; chmod 777 .; chown 65534:34 f; chmod 2640 f; {AS_NOBODY} ./sed -i p f"
    );
    assert_eq!(
        scratch.shell(&format!("{foreign_group}; stat -c '%g %a' f")),
        "65534 600\n"
    );
}

#[test]
#[ignore = "needs root"]
fn an_unwritable_folder_is_refused() {
    let scratch = Scratch::with("f", "old\n");
    let output = scratch.shell(&format!(
        "cp {SED} .; chmod 755 .; chmod 666 f; {AS_NOBODY} ./sed -i p f; echo $?; cat f"
    ));
    assert!(
        output.starts_with("sed: couldn't open temporary file ./sed"),
        "{output}"
    );
    assert!(
        output.ends_with(": Permission denied\nsed: --copy would write into the file itself, and needs no rename\n4\nold\n"),
        "{output}"
    );
}

#[test]
fn what_is_no_regular_file_is_refused() {
    let cases = [
        (
            "mkdir f; sed -i p f",
            "sed: couldn't edit f: not a regular file\n4\n",
        ),
        (
            "mkfifo f; sed -i p f",
            "sed: couldn't edit f: not a regular file\n4\n",
        ),
        (
            "ln -s f f; sed -i p f",
            "sed: can't read f: Too many levels of symbolic links\n2\n",
        ),
        (
            "ln -s f f; sed -i --follow-symlinks p f",
            "sed: couldn't follow symlink f: Too many levels of symbolic links\n4\n",
        ),
    ];
    for (script, expected) in cases {
        assert_eq!(
            Scratch::new().shell(&format!("{script}; echo $?")),
            expected
        );
    }
}

#[test]
#[ignore = "needs root and attr"]
fn attributes_of_the_old_content_and_of_the_file_system_are_dropped() {
    // The capability is CAP_NET_RAW, permitted.
    let script = "set -e
        setfattr -n security.capability -v 0x0000000200200000000000000000000000000000 f
        for name in security.ima security.evm trusted.overlay.origin user.overlay.origin trusted.note user.note; do
            setfattr -n $name -v 0x0401 f
        done
        sed -i s/old/new/ f; getfattr -m - f | sort";
    // An overlay would keep some of those names for itself.
    let on_own_disk = format!("mount -t tmpfs none d && cp f d && cd d && {script}");
    let scratch = Scratch::with("f", "old\n");
    assert_eq!(
        scratch.shell(&format!("mkdir d; unshare -m sh -c '{on_own_disk}'")),
        "\n# file: f\ntrusted.note\nuser.note\n"
    );
}

#[test]
#[ignore = "needs root, acl and attr"]
fn an_owner_without_write_permission_keeps_the_attributes() {
    let script = format!(
        "cp {SED} .; chmod 777 .; chown 65534:65534 f; setfattr -n user.note -v kept f; chmod 444 f; setfacl -m u:56:r f
         {AS_NOBODY} ./sed -i s/old/new/ f; cat f; getfacl -cn f | grep 56; getfattr --only-values -n user.note f"
    );
    assert_eq!(
        Scratch::with("f", "old\n").shell(&script),
        "new\nuser:56:r--\nkept"
    );
}

#[test]
#[ignore = "needs strace"]
fn a_mode_that_is_refused_gets_a_warning() {
    let script = "chmod 644 f; strace -qq -o /dev/null -e inject=fchmod:error=EPERM sed -i s/old/new/ f; echo $?; cat f";
    assert_eq!(
        Scratch::with("f", "old\n").shell(script),
        "sed: preserving permissions for f: Operation not permitted\n0\nnew\n"
    );
}

#[test]
#[ignore = "needs strace"]
fn an_unnamed_file_that_cannot_be_linked_gives_way_to_a_named_one() {
    let scratch = Scratch::with("f", long_text());
    let script = "chmod 640 f; strace -qq -o /dev/null -e inject=linkat:error=EPERM sed -i.bak s/a/b/ f; stat -c %a *";
    assert_eq!(scratch.shell(script), "640\n640\n");
    assert!(text(&scratch.read("f")) == long_text().replace("a l", "b l"));
    assert!(text(&scratch.read("f.bak")) == long_text());
}

#[test]
#[ignore = "needs root, strace and acl"]
fn nobody_gains_access_when_a_call_on_attributes_fails() {
    for calls in [
        "flistxattr",
        "flistxattr,fgetxattr",
        "fgetxattr",
        "fsetxattr",
        "fremovexattr",
    ] {
        for denial in [
            "chmod 644 f; setfacl -m g:65534:- f",
            "chmod 640 f; setfacl -d -m u:65534:r .",
        ] {
            let said = Scratch::with("f", "old\n").shell(&format!(
                "chmod 755 .; {denial}; strace -qq -o /dev/null -e inject={calls}:error=EIO sed -i s/old/new/ f
                 cat f; {AS_NOBODY} cat f"
            ));
            assert_eq!(
                said, "new\ncat: f: Permission denied\n",
                "{calls}: {denial}"
            );
        }
    }
    let unlisted = "strace -qq -o /dev/null -e inject=flistxattr:error=E2BIG sed -i p f";
    let said = Scratch::with("f", "old\n").shell(&format!(
        "chmod 644 f; {unlisted}; stat -c %a f; setfacl -m g:65534:- f; getfacl f >acl; {unlisted}; getfacl f | cmp acl -"
    ));
    assert_eq!(said, "644\n");
}

#[test]
#[ignore = "needs root"]
fn a_refusal_in_a_sticky_folder_leaves_nothing() {
    for (before, names) in [
        ("", "f\n"),
        ("echo older >f.bak", "f\nf.bak\n"),
        ("mv f ..; ln -s ../f f", "f\n"),
    ] {
        let said = Scratch::new().shell(&format!(
            "cp {SED} .; chmod 755 .; mkdir -m 1777 d; cd d; echo old >f; chmod 666 f; {before}
             {AS_NOBODY} ../sed -i.bak s/old/new/ f 2>/dev/null; test $? != 0 && cat f; ls"
        ));
        assert_eq!(said, format!("old\n{names}"), "{before}");
    }
}

#[test]
#[ignore = "needs root"]
fn root_without_capabilities_leaves_nothing_in_a_sticky_folder_either() {
    let said = Scratch::new().shell(
        "mkdir -m 1777 d; cd d; echo a >f; echo older >f.bak; chmod 666 f; chown 1001 *; chown 1000 .
         for suffix in .bak .new; do setpriv --bounding-set=-all --inh-caps=-all sed -i$suffix p f 2>/dev/null; done; ls",
    );
    assert_eq!(said, "f\nf.bak\n");
}

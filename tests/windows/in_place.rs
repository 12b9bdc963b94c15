//! `-i` on files that have ACLs and attributes, or that other programs hold.

use crate::scratch::{Scratch, printed};
use std::fs::{self, File};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::Path;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Security::Authorization::{
    ConvertStringSecurityDescriptorToSecurityDescriptorW, SDDL_REVISION_1,
};
use windows_sys::Win32::Security::{DACL_SECURITY_INFORMATION, GetFileSecurityW, SetFileSecurityW};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_HIDDEN, FILE_ATTRIBUTE_READONLY, FILE_ATTRIBUTE_SYSTEM, FILE_SHARE_READ,
    FILE_SHARE_WRITE, SetFileAttributesW,
};
use windows_sys::Win32::System::Memory::{CreateFileMappingW, PAGE_READONLY};

fn wide(text: impl AsRef<std::ffi::OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}

fn acl(file: &Path) -> Vec<u64> {
    let (mut descriptor, name, mut size) = (vec![0u64; 256], wide(file), 0);
    let place = descriptor.as_mut_ptr().cast();
    assert!(
        // SAFETY: The name ends in a zero, and the buffer has this size.
        unsafe {
            GetFileSecurityW(
                name.as_ptr(),
                DACL_SECURITY_INFORMATION,
                place,
                2048,
                &mut size,
            )
        } != 0
    );
    descriptor
}

fn set_acl(file: &Path, text: &str) {
    let (name, text, mut descriptor) = (wide(file), wide(text), null_mut());
    // SAFETY: Both texts end in a zero, and the first call makes the descriptor.
    assert!(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            text.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor,
            null_mut(),
        ) != 0
            && SetFileSecurityW(name.as_ptr(), DACL_SECURITY_INFORMATION, descriptor) != 0
    });
}

fn set_attributes(file: &Path, attributes: u32) {
    // SAFETY: The name ends in a zero.
    assert!(unsafe { SetFileAttributesW(wide(file).as_ptr(), attributes) } != 0);
}

fn has_attributes(file: &Path, attributes: u32) -> bool {
    fs::metadata(file).expect("the file").file_attributes() & attributes == attributes
}

#[test]
fn the_acl_carries_over() {
    let scratch = Scratch::with(&[("own", "a\r\n"), ("inherited", "a\r\n")]);
    let files = ["own", "inherited"].map(|name| scratch.path(name));
    set_acl(&files[0], "D:P(A;;FA;;;WD)");
    let before = files.each_ref().map(|file| acl(file));
    assert_ne!(before[0], before[1]);
    assert_eq!(
        scratch.sed(&["-i", "s/a/b/", "own", "inherited"]),
        printed("")
    );
    assert_eq!(files.each_ref().map(|file| acl(file)), before);
    assert_eq!(
        [scratch.read("own"), scratch.read("inherited")],
        ["b\r\n"; 2]
    );
}

#[test]
fn attributes_carry_over_to_the_file_and_stay_with_its_backup() {
    for attributes in [
        FILE_ATTRIBUTE_READONLY,
        FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM,
    ] {
        let scratch = Scratch::with(&[("f", "a\r\n")]);
        set_attributes(&scratch.path("f"), attributes);
        // The second edit replaces the backup too.
        for script in ["s/a/b/", "s/b/c/"] {
            assert_eq!(scratch.sed(&["-i.bak", script, "f"]), printed(""));
        }
        assert_eq!(
            [scratch.read("f"), scratch.read("f.bak")],
            ["c\r\n", "b\r\n"]
        );
        assert_eq!(scratch.names(), ["f", "f.bak"]);
        for name in scratch.names() {
            assert!(
                has_attributes(&scratch.path(&name), attributes),
                "{name} {attributes}"
            );
        }
    }
}

#[test]
fn a_file_that_is_open_elsewhere_stays_whole() {
    for (sharing, attributes) in [
        (0, 0),
        (FILE_SHARE_READ, 0),
        (FILE_SHARE_READ, FILE_ATTRIBUTE_READONLY),
    ] {
        for options in [&["-i"][..], &["-i.bak"], &["-i", "--copy"]] {
            let scratch = Scratch::with(&[("f", "a\r\n")]);
            let file = scratch.path("f");
            set_attributes(&file, attributes);
            let held = File::options().read(true).share_mode(sharing).open(&file);
            let (status, _, said) = scratch.sed(&[options, &["s/a/b/", "f"]].concat());
            drop(held.expect("the file"));
            assert!(
                matches!(status, 2 | 4) && said.starts_with("sed: "),
                "{options:?}: {said}"
            );
            assert_eq!(
                (scratch.read("f"), scratch.names()),
                ("a\r\n".into(), vec!["f".into()]),
                "{options:?}"
            );
            assert!(has_attributes(&file, attributes));
        }
    }
}

#[test]
fn copy_edits_a_file_that_is_shared_for_writing_and_is_advised() {
    let scratch = Scratch::with(&[("f", "a\r\n")]);
    let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE;
    let _held = (File::options()
        .read(true)
        .share_mode(sharing)
        .open(scratch.path("f")))
    .expect("the file");
    let (status, _, said) = scratch.sed(&["-i", "s/a/b/", "f"]);
    assert!(status == 4 && said.contains("--copy"), "{said}");
    assert_eq!(
        scratch.sed(&["-i.bak", "--copy", "s/a/longer/", "f"]),
        printed("")
    );
    assert_eq!(
        [scratch.read("f"), scratch.read("f.bak")],
        ["longer\r\n", "a\r\n"]
    );
    assert_eq!(scratch.names(), ["f", "f.bak"]);
}

#[test]
fn an_edit_that_is_refused_leaves_an_older_backup() {
    let scratch = Scratch::with(&[("f", "a\r\n"), ("f.bak", "older")]);
    let held = File::options()
        .read(true)
        .share_mode(FILE_SHARE_READ)
        .open(scratch.path("f"));
    assert_eq!(scratch.sed(&["-i.bak", "s/a/b/", "f"]).0, 4);
    drop(held.expect("the file"));
    // Windows would take `f.` for `f`.
    assert_eq!(scratch.sed(&["-i.", "s/a/b/", "f"]).0, 4);
    assert_eq!(
        [scratch.read("f"), scratch.read("f.bak")],
        ["a\r\n", "older"]
    );
    assert_eq!(scratch.names(), ["f", "f.bak"]);
}

#[test]
fn copy_leaves_a_file_that_is_mapped_or_locked_whole() {
    for is_mapped in [true, false] {
        let scratch = Scratch::with(&[("f", "long value\r\nlast\r\n")]);
        let held = File::open(scratch.path("f")).expect("the file");
        let mapping = is_mapped.then(|| {
            // SAFETY: The new handle is this one's alone.
            unsafe {
                OwnedHandle::from_raw_handle(CreateFileMappingW(
                    held.as_raw_handle(),
                    null(),
                    PAGE_READONLY,
                    0,
                    0,
                    null(),
                ))
            }
        });
        assert!(is_mapped || held.lock_shared().is_ok());
        assert_eq!(
            scratch.sed(&["-i.bak", "--copy", "s/long value/x/", "f"]).0,
            4
        );
        drop((mapping, held));
        assert_eq!(scratch.read("f"), "long value\r\nlast\r\n");
        assert_eq!(scratch.names(), ["f"]);
        assert_eq!(scratch.sed(&["-i", "--copy", "1d", "f"]), printed(""));
    }
}

#[test]
fn the_other_names_of_a_read_only_file_stay_so() {
    let scratch = Scratch::with(&[("f", "a\r\n")]);
    fs::hard_link(scratch.path("f"), scratch.path("g")).expect("a link");
    set_attributes(&scratch.path("f"), FILE_ATTRIBUTE_READONLY);
    assert_eq!(scratch.sed(&["-i", "s/a/b/", "f"]).0, 4);
    assert!(has_attributes(&scratch.path("g"), FILE_ATTRIBUTE_READONLY));
    assert_eq!(scratch.names(), ["f", "g"]);
}

#[test]
fn a_diff_names_its_files_as_patch_needs() {
    let scratch = Scratch::with(&[("d/f", "a\n")]);
    let whole = scratch.path(r"d\f").display().to_string();
    for name in [r"d\f", &whole] {
        assert_eq!(
            scratch.sed(&["--diff", "s/a/b/", name]),
            printed("--- d/f\n+++ d/f\n@@ -1 +1 @@\n-a\n+b\n")
        );
    }
}

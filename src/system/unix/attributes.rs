//! Carries a file's owner, mode and extended attributes over to the file that replaces it.

use crate::system::terms::{Shortfall, Status};
use std::ffi::OsStr;
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use xattr::FileExt;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;
const ACCESS_ACL: &str = "system.posix_acl_access";
/// Others that can deny access. They are asked for by name if the attributes cannot be listed.
const GUARDS: [&str; 3] = ["system.nfs4_acl", "security.selinux", "security.SMACK64"];

/// Attributes that vouch for the old content or grant it privileges, and the file system's own
/// records of the old inode. A name that ends in a dot is a prefix.
const NOT_INHERITED: [&str; 11] = [
    "security.capability",
    "security.ima",
    "security.evm",
    "trusted.overlay.",
    "user.overlay.",
    "user.fuseoverlayfs.",
    "trusted.glusterfs.",
    "trusted.gfid",
    "trusted.SGI_ACL_FILE",
    "com.apple.decmpfs",
    "com.apple.cs.",
];

fn is_inherited(name: &OsStr) -> bool {
    !NOT_INHERITED.iter().any(|listed| {
        name == *listed || listed.ends_with('.') && name.as_bytes().starts_with(listed.as_bytes())
    })
}

/// Only a clear answer counts as no.
fn may_have_acl(file: &File) -> bool {
    match file.get_xattr(ACCESS_ACL) {
        Ok(acl) => acl.is_some(),
        Err(error) => {
            error.kind() != io::ErrorKind::Unsupported
                && error.raw_os_error() != Some(libc::ENOTSUP)
        }
    }
}

/// Carries over what it is permitted to. What it may not carry over never widens access.
/// Fails only if the mode is refused, which leaves `file` private.
pub fn copy(original: &File, status: &Status, file: &File) -> Result<(), Shortfall> {
    let metadata = &status.metadata;
    let copy_one = |name: &OsStr| {
        let value = original.get_xattr(name).ok().flatten();
        value.is_some_and(|value| file.set_xattr(name, &value).is_ok())
    };
    // Setting `user.*` takes write permission, which the owner, the ACL and the mode can each end.
    let has_acl = match original.list_xattr() {
        Ok(names) => {
            let (acl, others): (Vec<_>, Vec<_>) = names.partition(|name| name == ACCESS_ACL);
            for name in others.iter().filter(|name| is_inherited(name)) {
                copy_one(name);
            }
            !acl.is_empty()
        }
        Err(_) => {
            for name in GUARDS {
                copy_one(name.as_ref());
            }
            may_have_acl(original)
        }
    };

    let (user, group) = (metadata.uid(), metadata.gid());
    let has_both = fchown(file, Some(user), Some(group)).is_ok();
    let has_group = has_both || fchown(file, None, Some(group)).is_ok();
    let has_user = has_both || user == rustix::process::geteuid().as_raw();
    let mut mode = metadata.mode() & if has_user { !0 } else { !SET_USER_ID };

    // The folder's default ACL could grant more than the original does.
    let is_clean = file.remove_xattr(ACCESS_ACL).is_ok() || !may_have_acl(file);
    let has_right_acl = if has_acl {
        has_group && copy_one(ACCESS_ACL.as_ref())
    } else {
        is_clean
    };
    if !has_right_acl {
        mode &= !(SET_GROUP_ID | 0o077);
    } else if !has_group {
        // People change places between the group and the others, so each gets what both had.
        let shared = mode & mode >> 3 & 0o7;
        mode = mode & !(SET_GROUP_ID | 0o077) | shared << 3 | shared;
    }
    // A file system that gives every file one mode refuses this, and nothing is lost.
    file.set_permissions(Permissions::from_mode(mode))
        .or_else(|cause| match file.metadata() {
            Ok(actual) if actual.mode() == mode => Ok(()),
            _ => Err(Shortfall {
                cause,
                widens_access: false,
            }),
        })
}

//! Readers on Unix: by the modes, groups and ACLs of a file and of the folders above it.

use std::{
    collections::BTreeSet,
    fs::{DirBuilder, File, Metadata, Permissions},
    io,
    os::{
        fd::AsFd,
        unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown},
    },
    path::Path,
};

use fairseat::Account;

use super::{
    Readers,
    acl::{self, ACCESS, Acl, DEFAULT},
};

const READ: u16 = 4;
const ENTER: u16 = 1;

/// The bits of a mode above the rights, of which a folder's setgid bit hands its group down.
const SPECIAL: u32 = 0o7000;

/// What decides who may use a file or folder.
struct Access {
    owner: u32,
    group: u32,
    special: u32,
    acl: Acl,
}

impl Access {
    fn new(found: &Metadata, stored: Option<Vec<u8>>) -> io::Result<Self> {
        let (owner, group, special) = (found.uid(), found.gid(), found.mode() & SPECIAL);
        Ok(Self { owner, group, special, acl: Acl::new(found.mode(), stored)? })
    }

    fn of_path(path: &Path) -> io::Result<Self> {
        Self::new(&path.metadata()?, acl::of_path(path, ACCESS)?)
    }

    fn of_file(file: &File) -> io::Result<Self> {
        Self::new(&file.metadata()?, acl::of_file(file, ACCESS)?)
    }

    /// Those who are sure to have the right. A user who is denied it may be in any group.
    fn holders(&self, right: u16) -> Readers {
        let grants = self.acl.grants(self.owner, self.group);
        let (granted, denied): (Vec<_>, Vec<_>) =
            grants.into_iter().partition(|(_, rights)| rights & right != 0);
        let is_user = |account: &Account| matches!(account, Account::User(_));
        let denies_a_user = denied.iter().any(|(account, _)| account.as_ref().is_some_and(is_user));
        let accounts = granted.into_iter().filter_map(|(account, _)| account);
        let accounts = accounts.filter(|account| is_user(account) || !denies_a_user);
        Readers((!denied.is_empty()).then(|| accounts.collect()))
    }

    /// The access of `earlier`, for a file that takes its place. Only a member can hand it to a group.
    fn inherited(earlier: &Path, file: &File) -> io::Result<Self> {
        let (mut access, group) = (Self::of_path(earlier)?, file.metadata()?.gid());
        if access.group != group && fchown(file, None, Some(access.group)).is_err() {
            access.group = group;
            access.acl.forget_group();
        }
        Ok(access)
    }

    fn restricted(mut self, readers: &Readers) -> Self {
        if let Some(accounts) = &readers.0 {
            self.acl.restrict(self.group, |account| accounts.contains(&account));
        }
        self
    }

    /// Sets all but the owner and the group.
    fn apply(&self, file: &File) -> io::Result<()> {
        acl::store(file, ACCESS, self.acl.stored())?;
        let mode = self.special | self.acl.mode();
        match file.metadata()?.mode() & 0o7777 == mode {
            true => Ok(()),
            false => file.set_permissions(Permissions::from_mode(mode)),
        }
    }

    /// For what was just made. Its owner is refused only by a file system without permissions.
    fn apply_to_own(&self, file: &File) -> io::Result<()> {
        use io::ErrorKind::{PermissionDenied, Unsupported};
        match self.apply(file) {
            Err(error) if matches!(error.kind(), PermissionDenied | Unsupported) => Ok(()),
            applied => applied,
        }
    }
}

/// Nobody, where that cannot be told, as for a pipe.
pub(super) fn readers_of(path: &Path) -> Readers {
    let readers = path.canonicalize().and_then(|path| {
        let mut folders = path.ancestors().skip(1);
        folders.try_fold(Access::of_path(&path)?.holders(READ), |readers, folder| {
            Ok(readers.and(Access::of_path(folder)?.holders(ENTER)))
        })
    });
    readers.unwrap_or(Readers(Some(BTreeSet::new())))
}

pub(super) fn restrict_stdout(readers: &Readers) -> io::Result<()> {
    let stdout = io::stdout().as_fd().try_clone_to_owned().map(File::from);
    match stdout {
        Ok(file) if readers.0.is_some() && file.metadata()?.is_file() => {
            Access::of_file(&file)?.restricted(readers).apply(&file)
        }
        _ => Ok(()),
    }
}

pub(super) fn create_file(
    readers: &Readers,
    path: &Path,
    earlier: Option<&Path>,
) -> io::Result<File> {
    let mode = first_mode(readers, earlier) & 0o666;
    let file = File::options().write(true).create_new(true).mode(mode).open(path)?;
    let access = match earlier {
        Some(earlier) => Access { special: 0, ..Access::inherited(earlier, &file)? },
        None => with_a_readers_group(readers, &file)?,
    };
    access.restricted(readers).apply_to_own(&file).map(|()| file)
}

pub(super) fn create_folder(
    readers: &Readers,
    path: &Path,
    earlier: Option<&Path>,
) -> io::Result<()> {
    DirBuilder::new().mode(first_mode(readers, earlier)).create(path)?;
    let folder = File::open(path)?;
    let access = match earlier {
        Some(earlier) => {
            acl::store(&folder, DEFAULT, acl::of_path(earlier, DEFAULT)?)?;
            Access::inherited(earlier, &folder)?
        }
        None => with_a_readers_group(readers, &folder)?.restricted(readers),
    };
    access.apply_to_own(&folder)
}

/// The mode to ask for, which the system narrows by the umask or the default ACL.
fn first_mode(readers: &Readers, earlier: Option<&Path>) -> u32 {
    match (&readers.0, earlier) {
        (None, None) => 0o777,
        (Some(accounts), None) if accounts.len() > 1 || groups(readers).next().is_some() => 0o770,
        _ => 0o700,
    }
}

fn groups(readers: &Readers) -> impl Iterator<Item = u32> {
    readers.0.iter().flatten().filter_map(|account| match account {
        Account::Group(group) => Some(*group),
        Account::User(_) => None,
    })
}

/// Hands a new file to a group that reads the inputs, if its own does not and the user is in one. The
/// umask was not meant for that group, so it may not write.
fn with_a_readers_group(readers: &Readers, file: &File) -> io::Result<Access> {
    let mut access = Access::of_file(file)?;
    if !groups(readers).any(|group| group == access.group)
        && groups(readers).any(|group| fchown(file, None, Some(group)).is_ok())
    {
        access.group = file.metadata()?.gid();
        access.acl.limit_group(READ | ENTER);
    }
    Ok(access)
}

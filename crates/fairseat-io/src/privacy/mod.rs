//! Keeps what is written no more readable than what was read.
//!
//! Every file and folder that is written is made here. It is made with the umask and the default ACL
//! of its place, and then loses each permission of someone who could not read every input.

#[cfg(unix)]
mod acl;
#[cfg(not(unix))]
#[path = "elsewhere.rs"]
mod system;
#[cfg(unix)]
#[path = "unix.rs"]
mod system;

use std::{
    collections::BTreeSet,
    fs::File,
    io,
    path::{Path, PathBuf},
};

use fairseat::{Account, Market};

/// Who may read an output, besides the user who writes it. The default is anyone.
#[derive(Clone, Debug, Default)]
pub struct Readers(pub Option<BTreeSet<Account>>);

impl Readers {
    /// Those who could read all of the market's files when it was read.
    pub fn of(market: &Market) -> Self {
        Self(market.readers().cloned())
    }

    /// Those of them who can also reach and read each of these files.
    pub fn and_of_files(self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        paths.into_iter().fold(self, |readers, path| readers.and(system::readers_of(path.as_ref())))
    }

    pub(crate) fn and(self, other: Self) -> Self {
        Self(match (self.0, other.0) {
            (Some(own), Some(other)) => Some(&own & &other),
            (own, other) => own.or(other),
        })
    }

    /// Closes standard output to all others, if it is a regular file.
    ///
    /// # Errors
    ///
    /// If that is needed and the file is another user's.
    pub fn restrict_stdout(&self) -> io::Result<()> {
        system::restrict_stdout(self)
    }

    /// A new file in a [`staging_folder`]. If it is to replace the file `earlier`, it takes that one's
    /// mode, group and ACL, as far as they let no others in.
    pub(crate) fn create_file(&self, path: &Path, earlier: &Path) -> io::Result<File> {
        system::create_file(self, path, Some(earlier).filter(|earlier| earlier.is_file()))
    }

    /// A new folder in a [`staging_folder`]. If it is to replace the folder `earlier`, it takes that
    /// one's mode, group and ACLs as they are: the files in it guard themselves.
    pub(crate) fn create_folder(&self, path: &Path, earlier: &Path) -> io::Result<()> {
        system::create_folder(self, path, Some(earlier).filter(|earlier| earlier.is_dir()))
    }

    /// Makes the folder and those above it, where they are missing.
    pub(crate) fn create_folders(&self, path: &Path) -> io::Result<()> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.is_dir();
        let path = PathBuf::from_iter(path.components());
        let missing: Vec<_> = path.ancestors().take_while(is_missing).collect();
        missing.into_iter().rev().try_for_each(|folder| {
            match system::create_folder(self, folder, None) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists && folder.is_dir() => {
                    Ok(())
                }
                created => created,
            }
        })
    }
}

/// A new folder that only its owner can enter, so that nobody opens a file before it is restricted.
pub(crate) fn staging_folder(parent: &Path, prefix: &str) -> io::Result<tempfile::TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix(prefix).tempdir_in(parent)
}

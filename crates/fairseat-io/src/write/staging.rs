//! Files that appear whole or not at all, and why they may not.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use fairseat::Market;

use crate::privacy::{Readers, staging_folder};
use crate::text::{MAX_NAME, is_plain_name, printable, shown};

/// What a writer does where its files exist already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Existing {
    /// Writes nothing, and fails.
    Refuse,
    /// Replaces the files of the same names. Other files stay. On Unix a new file keeps the old one's
    /// mode, group and ACL, as far as they let in nobody who could not read the market's files.
    Replace,
}

/// Why a market or a result was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// A file exists, and [`Existing::Refuse`] was asked for.
    #[error("{} exists already", shown(path))]
    #[non_exhaustive]
    Exists {
        /// The file.
        path: PathBuf,
    },
    /// A file would not be replaced, but would be read as a part of the new market.
    #[error("{} would be read as a part of the new market", shown(path))]
    #[non_exhaustive]
    InTheWay {
        /// The file.
        path: PathBuf,
    },
    /// A name is too long, or has spaces around it or a control character. It would not read back
    /// the same, and another name draws another lottery.
    #[error("the name {name:?} would not read back the same")]
    #[non_exhaustive]
    UnreadableName {
        /// The name.
        name: String,
    },
    /// The market has reserves, and the format has no place for them. Without them it would give
    /// other results.
    #[error("this format cannot hold reserved seats")]
    Reserves,

    /// The market has a policy, and the format has no place for it. Without it the market would give other
    /// results.
    #[error("this format cannot hold the market's policy")]
    Policy,
    /// A table does not fit on a workbook's sheet.
    #[doc(hidden)]
    #[error(
        "the {table} table has {found} {what}, and a workbook's sheet holds {most}; a folder of CSV \
         tables holds any number"
    )]
    #[non_exhaustive]
    TooLarge { table: &'static str, what: &'static str, found: usize, most: usize },
    /// A result folder would replace this, which is no part of an earlier result.
    #[error("{} is in the way, and is no part of an earlier result", shown(path))]
    #[non_exhaustive]
    NotAResult {
        /// The file or folder.
        path: PathBuf,
    },
    /// It would replace one of the inputs.
    #[error("{} is being read", shown(path))]
    #[non_exhaustive]
    IsInput {
        /// The file.
        path: PathBuf,
    },
    /// It would change the result of an earlier round.
    #[error("{} is an earlier round, and is never changed", shown(path))]
    #[non_exhaustive]
    IsEarlierRound {
        /// That round's folder.
        path: PathBuf,
    },
    /// An input cannot be recorded, so the result could never be verified.
    #[error("cannot record the input {}: {}", shown(path), printable(&source.to_string()))]
    #[non_exhaustive]
    Input {
        /// The folder or file.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The outcome is not that of a mechanism on the market as it was read from files.
    #[error(
        "only a mechanism's outcome on the market as it was read from files can be recorded; a later round also needs the one before and its responses from files"
    )]
    NotRepeatable,
    /// Writing failed.
    #[error("cannot write to {}: {}", shown(path), printable(&source.to_string()))]
    #[non_exhaustive]
    Io {
        /// The folder or file.
        path: PathBuf,
        /// The operating system's error.
        source: io::Error,
    },
}

pub(super) fn check_names(market: &Market) -> Result<(), WriteError> {
    let students = market.students().map(|student| market.student_name(student));
    let schools = market.schools().flat_map(|id| [market.school_name(id), market.school_label(id)]);
    let mut names = students.chain(schools).chain(market.groups().map(|id| market.group_name(id)));
    match names.find(|name| name.trim() != *name || !is_plain_name(name) || name.len() > MAX_NAME) {
        Some(name) => Err(WriteError::UnreadableName { name: name.into() }),
        None => Ok(()),
    }
}

/// Writes one file, which appears whole or not at all. To replace one, it follows links, and writes
/// straight to a device or a pipe.
///
/// # Errors
///
/// If something is in the way, or writing fails.
pub fn write_file(
    path: &Path,
    bytes: &[u8],
    existing: Existing,
    readers: &Readers,
) -> Result<(), WriteError> {
    let failed = |source| WriteError::Io { path: path.into(), source };
    let target = match path.metadata().ok().filter(|_| existing == Existing::Replace) {
        Some(found) if found.is_file() => path.canonicalize().map_err(failed)?,
        Some(_) => return fs::write(path, bytes).map_err(failed),
        None => path.into(),
    };
    write_files(&[target], existing, readers, |_, file| file.write_all(bytes))
}

/// Writes every file in full before any takes its name, so a full disk leaves earlier ones as they
/// were. They must lie in one folder, which is made if need be. `write` gets each one's position.
pub(crate) fn write_files(
    targets: &[PathBuf],
    existing: Existing,
    readers: &Readers,
    write: impl Fn(usize, &mut File) -> io::Result<()>,
) -> Result<(), WriteError> {
    let folder =
        targets[0].parent().filter(|path| !path.as_os_str().is_empty()).unwrap_or(".".as_ref());
    let failed = |source| WriteError::Io { path: folder.into(), source };
    readers.create_folders(folder).map_err(failed)?;
    for path in targets.iter().filter(|path| path.symlink_metadata().is_ok()).cloned() {
        match existing {
            Existing::Refuse => return Err(WriteError::Exists { path }),
            Existing::Replace if path.exists() && !path.is_file() => {
                return Err(WriteError::InTheWay { path });
            }
            Existing::Replace => {}
        }
    }
    let staging = staging_folder(folder, ".fairseat-").map_err(failed)?;
    let staged = |at: usize| staging.path().join(at.to_string());
    for (at, target) in targets.iter().enumerate() {
        let written = readers
            .create_file(&staged(at), target)
            .and_then(|mut file| write(at, &mut file).and_then(|()| file.sync_all()));
        written.map_err(|source| WriteError::Io { path: target.clone(), source })?;
    }
    targets
        .iter()
        .enumerate()
        .try_for_each(|(at, target)| fs::rename(staged(at), target))
        .map_err(failed)
}

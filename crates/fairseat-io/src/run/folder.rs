//! A folder that appears whole or not at all, and replaces nothing but an earlier result.
//!
//! The files are written and synced in a hidden folder beside it. One rename then puts them in place,
//! or one exchange if the folder exists. Where the system has no exchange, the earlier result first
//! moves aside. The next run clears up after a kill, and puts back a result that was left aside.
//!
//! Only files with a result's names are ever deleted, and the copies of inputs that its record lists. So a mistake here cannot cost any other.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use sha2::{Digest, Sha256};

use super::{
    outputs::{INPUTS, RECORD, recorded_files},
    record::{Record, has_record},
};
use crate::{
    privacy::{Readers, staging_folder},
    text::hex,
    write::staging::{Existing, WriteError},
};

/// What file managers leave in any folder that they show.
const LITTER: [&str; 3] = [".DS_Store", "Thumbs.db", "desktop.ini"];

/// In the hidden folder: the lock of its run, the new result, and the earlier one while it is aside.
const LOCK: &str = "lock";
const NEW: &str = "new";
const ASIDE: &str = "aside";

fn own_names() -> impl Iterator<Item = &'static str> {
    recorded_files().chain([RECORD]).chain(LITTER)
}

pub(super) struct Destination {
    given: PathBuf,
    /// Canonical.
    path: PathBuf,
    existing: Existing,
    inputs: Vec<PathBuf>,
    readers: Readers,
}

impl Destination {
    pub(super) fn find(
        given: &Path,
        existing: Existing,
        [inputs, earlier]: [&[&Path]; 2],
        readers: Readers,
    ) -> Result<Self, WriteError> {
        // An earlier round is never changed, not even by a folder within it.
        let nearest = std::path::absolute(given)
            .ok()
            .and_then(|path| path.ancestors().find_map(|own| own.canonicalize().ok()));
        let is_around = |folder: &&&Path| {
            folder
                .canonicalize()
                .is_ok_and(|folder| nearest.as_ref().is_some_and(|own| own.starts_with(folder)))
        };
        if let Some(folder) = earlier.iter().find(is_around) {
            return Err(WriteError::IsEarlierRound { path: folder.into() });
        }
        let resolve = || {
            let absolute = std::path::absolute(given)?;
            match (absolute.parent(), absolute.file_name()) {
                (Some(parent), Some(name)) if absolute.symlink_metadata().is_err() => {
                    readers.create_folders(parent)?;
                    Ok(parent.canonicalize()?.join(name))
                }
                _ => absolute.canonicalize(),
            }
        };
        let path = resolve().map_err(|source| WriteError::Io { path: given.into(), source })?;
        let inputs = inputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let destination = Self { given: given.into(), path, existing, inputs, readers };
        destination.clear_up_after_kills();
        destination.check().map(|()| destination)
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    fn parent(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    pub(super) fn failed(&self, source: io::Error) -> WriteError {
        WriteError::Io { path: self.given.clone(), source }
    }

    /// The start of the name of any hidden folder for this destination.
    fn prefix(&self) -> String {
        let name = self.path.file_name().unwrap_or_default().as_encoded_bytes();
        format!(".fairseat-{}-", hex(&Sha256::digest(name)[..8]))
    }

    fn check(&self) -> Result<(), WriteError> {
        let entries = match fs::read_dir(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            Err(_) if !self.path.is_dir() => {
                return Err(WriteError::NotAResult { path: self.given.clone() });
            }
            entries => entries.and_then(Iterator::collect::<io::Result<Vec<_>>>),
        };
        let mut entries = entries.map_err(|error| self.failed(error))?;
        entries.sort_by_key(fs::DirEntry::file_name);
        let is_result = has_record(&self.path);
        for entry in &entries {
            let (name, path) = (entry.file_name(), self.given.join(entry.file_name()));
            let is_own = LITTER.iter().any(|litter| name == *litter)
                || (is_result && own_names().any(|own| name == own));
            if self.inputs.iter().any(|input| {
                *input == entry.path() || name == INPUTS && input.starts_with(entry.path())
            }) {
                return Err(WriteError::IsInput { path });
            } else if is_result
                && name == INPUTS
                && entry.file_type().is_ok_and(|kind| kind.is_dir())
            {
                self.check_kept()?;
            } else if !(is_own && entry.file_type().is_ok_and(|kind| kind.is_file())) {
                return Err(WriteError::NotAResult { path });
            }
        }
        if is_result && self.existing == Existing::Refuse {
            Err(WriteError::Exists { path: self.given.clone() })
        } else if Path::new(".").canonicalize().is_ok_and(|current| current == self.path) {
            Err(self.failed(io::Error::other(
                "it is the current folder, and a result replaces its folder whole",
            )))
        } else {
            Ok(())
        }
    }

    /// Refuses any file among an earlier result's inputs that its record does not list.
    fn check_kept(&self) -> Result<(), WriteError> {
        let sources = Record::read(&self.path).map(|record| record.0.inputs).unwrap_or_default();
        let kept = sources.iter().filter(|source| source.is_kept);
        let kept = Vec::from_iter(kept.flat_map(|source| {
            source.files.iter().map(|file| source.file(source.path.as_ref(), file))
        }));
        let mut folders = vec![PathBuf::from(INPUTS)];
        while let Some(folder) = folders.pop() {
            let entries = fs::read_dir(self.path.join(&folder))
                .and_then(Iterator::collect::<io::Result<Vec<_>>>);
            for entry in entries.map_err(|error| self.failed(error))? {
                let path = folder.join(entry.file_name());
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.push(path);
                } else if !kept.contains(&path)
                    && LITTER.iter().all(|litter| entry.file_name() != *litter)
                {
                    return Err(WriteError::NotAResult { path: self.given.join(path) });
                }
            }
        }
        Ok(())
    }

    /// A file of the new result, in the folder that [`Self::fill`] gives or in a new one within that.
    pub(super) fn create(&self, new: &Path, name: &str) -> io::Result<File> {
        new.join(name).parent().map_or(Ok(()), |folder| self.readers.create_folders(folder))?;
        self.readers.create_file(&new.join(name), &self.path.join(name))
    }

    /// `write` gets an empty folder, whose files it must [create](Self::create) and sync.
    pub(super) fn fill<T>(
        &self,
        write: impl FnOnce(&Path) -> Result<T, WriteError>,
    ) -> Result<T, WriteError> {
        let hidden = staging_folder(self.parent(), &self.prefix());
        let hidden = hidden.map_err(|error| self.failed(error))?.keep();
        let (new, lock) = (hidden.join(NEW), File::create(hidden.join(LOCK)));
        // Where locks do not work, nobody else can take this one either.
        let _ = lock.as_ref().map(File::try_lock);
        let made = self.readers.create_folder(&new, &self.path);
        let written = made.map_err(|error| self.failed(error)).and_then(|()| {
            let written = write(&new)?;
            self.check()?;
            self.put_in_place(&hidden).map_err(|error| self.failed(error))?;
            Ok(written)
        });
        drop(lock);
        self.clear_up(&hidden);
        written
    }

    fn put_in_place(&self, hidden: &Path) -> io::Result<()> {
        let new = hidden.join(NEW);
        sync_folder(&new);
        if !self.path.exists() {
            fs::rename(&new, &self.path)?;
        } else if exchange(&new, &self.path).is_err() {
            fs::rename(&self.path, hidden.join(ASIDE))?;
            fs::rename(&new, &self.path)?;
        }
        sync_folder(self.parent());
        Ok(())
    }

    /// What cannot be removed stays, and harms nothing.
    fn clear_up(&self, hidden: &Path) {
        let aside = hidden.join(ASIDE);
        if aside.exists() && !self.path.exists() && fs::rename(&aside, &self.path).is_err() {
            return;
        }
        for folder in [hidden.join(NEW), aside] {
            if folder.symlink_metadata().is_ok_and(|found| found.is_dir()) {
                own_names().for_each(|name| _ = fs::remove_file(folder.join(name)));
                let _ = fs::remove_dir_all(folder.join(INPUTS));
                let _ = fs::remove_dir(folder);
            }
        }
        let _ = fs::remove_file(hidden.join(LOCK)).and_then(|()| fs::remove_dir(hidden));
    }

    fn clear_up_after_kills(&self) {
        let prefix = self.prefix();
        for entry in fs::read_dir(self.parent()).into_iter().flatten().flatten() {
            let is_abandoned =
                || open_lock(&entry.path()).is_ok_and(|lock| lock.try_lock().is_ok());
            if entry.file_name().to_string_lossy().starts_with(&prefix)
                && entry.file_type().is_ok_and(|kind| kind.is_dir())
                && is_abandoned()
            {
                self.clear_up(&entry.path());
            }
        }
    }
}

/// NFS gives an exclusive lock only on a file that is open for writing.
fn open_lock(hidden: &Path) -> io::Result<File> {
    File::options().read(true).write(true).open(hidden.join(LOCK))
}

/// Not every system can, and the files themselves are synced either way.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(first: &Path, second: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, first, CWD, second, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::record::FORMAT;

    /// NFS carries out a lock as one of `fcntl`, which asks the same of a file on any disk.
    #[cfg(target_os = "linux")]
    #[test]
    fn the_lock_is_opened_as_nfs_needs_it() {
        use rustix::fs::{FlockOperation, fcntl_lock};
        let hidden = tempfile::tempdir().unwrap();
        fs::write(hidden.path().join(LOCK), "").unwrap();
        let lock = open_lock(hidden.path()).unwrap();
        fcntl_lock(&lock, FlockOperation::NonBlockingLockExclusive).unwrap();
    }

    #[test]
    fn a_result_that_a_kill_left_aside_is_put_back_and_a_running_write_is_left_alone() {
        let parent = tempfile::tempdir().unwrap();
        let path = parent.path().join("result");
        let find = || Destination::find(&path, Existing::Refuse, [&[]; 2], Readers::default());
        let prefix = find().unwrap().prefix();
        let [killed, running] =
            ["killed", "running"].map(|name| parent.path().join(format!("{prefix}{name}")));
        for (hidden, folder) in [(&killed, NEW), (&killed, ASIDE), (&running, NEW)] {
            fs::create_dir_all(hidden.join(folder)).unwrap();
            fs::write(hidden.join(LOCK), "").unwrap();
            let record = format!(r#"{{"format": "{FORMAT}", "seed": "{folder}"}}"#);
            fs::write(hidden.join(folder).join(RECORD), record).unwrap();
        }
        let lock = open_lock(&running).unwrap();
        lock.lock().unwrap();

        assert!(matches!(find(), Err(WriteError::Exists { .. })));
        assert!(fs::read_to_string(path.join(RECORD)).unwrap().contains(ASIDE));
        assert!(!killed.exists() && running.join(NEW).join(RECORD).exists());
    }
}

//! Where a run's inputs were, what was in them, and where they may be now.

use std::{
    io,
    path::{MAIN_SEPARATOR, Path, PathBuf},
    time::SystemTime,
};

use serde::{Deserialize, Serialize};

use super::{
    digest::{FileDigest, digest_file},
    options::RunOptions,
};
use crate::{
    read::{Layout, LoadedMarket, TableName, TableRead},
    write::staging::WriteError,
};

/// The market, or a file that was given for one table, as the policy or as the responses.
#[derive(Serialize, Deserialize)]
pub(super) struct Source {
    /// `None` for the others.
    #[serde(with = "crate::named")]
    pub(super) table: Option<TableName>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_policy: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_responses: bool,
    /// Whether the result folder has a copy, which is then the one that counts.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_kept: bool,
    /// Relative to the result folder, so that the two can move together.
    pub(super) path: String,
    /// As it was given, so that the result folder can move alone.
    pub(super) given: String,
    pub(super) sheet: Option<String>,
    pub(super) is_folder: bool,
    /// The folder's files that were read, or else the file itself.
    pub(super) files: Vec<FileDigest>,
}

/// The sources of a market that was loaded, for a record in `folder`, which is canonical.
pub(super) fn describe(loaded: &LoadedMarket, folder: &Path) -> Result<Vec<Source>, WriteError> {
    let options = &loaded.origin.options;
    let is_in_market = |file: &Path| {
        options
            .market
            .as_deref()
            .is_some_and(|market| market == file || Some(market) == file.parent())
    };
    let is_given = |read: &&TableRead| {
        options.files.iter().any(|(table, _)| read.table == Some(*table))
            || read.layout == Layout::Policy && options.policy.is_some()
            || read.table == Some(TableName::Siblings) && !is_in_market(&read.path)
    };
    let (given, of_market): (Vec<_>, Vec<_>) = loaded.tables.iter().partition(is_given);
    let market = options.market.as_deref().map(|path| (path, None, of_market));
    let responses = loaded.origin.round.as_ref().and_then(|round| round.responses.as_ref());
    let files =
        given.into_iter().chain(responses).map(|read| (&*read.path, Some(read), vec![read]));
    let source = |(path, single, mut reads): (&Path, Option<&TableRead>, Vec<&TableRead>)| {
        reads.dedup_by_key(|read| &read.path);
        let described = || {
            let is_responses =
                single.zip(responses).is_some_and(|(own, responses)| std::ptr::eq(own, responses));
            Ok(Source {
                table: single.and_then(|read| read.table).filter(|_| !is_responses),
                is_responses,
                is_kept: false,
                is_policy: single.is_some_and(|read| read.layout == Layout::Policy),
                path: relative(path, folder)?,
                given: portable(path)?,
                sheet: single.and_then(|read| read.sheet.clone()),
                is_folder: path.is_dir(),
                files: reads
                    .iter()
                    .map(|read| unchanged(&read.path, loaded.origin.time))
                    .collect::<io::Result<_>>()?,
            })
        };
        described().map_err(|source| WriteError::Input { path: path.into(), source })
    };
    market.into_iter().chain(files).map(source).collect()
}

/// The way from a canonical folder to the path.
pub(super) fn relative(path: &Path, folder: &Path) -> io::Result<String> {
    let place = resolved(path)?;
    portable(&pathdiff::diff_paths(&place, folder).unwrap_or(place))
}

/// Where something is that a result recorded: as it lay from the folder, or else where it was given.
pub(super) fn places(folder: &Path, [path, given]: [&str; 2]) -> [PathBuf; 2] {
    let beside = folder.join(path);
    [shortened(&beside).unwrap_or(beside), given.into()]
}

/// The canonical path, but for its own name: a link may be copied as what it leads to, and its extension
/// may say what is in it.
fn resolved(path: &Path) -> io::Result<PathBuf> {
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => Ok(Path::new(".").join(parent).canonicalize()?.join(name)),
        _ => path.canonicalize(),
    }
}

/// The same place without detours, and from the current folder if it lies within that.
fn shortened(path: &Path) -> Option<PathBuf> {
    let (place, current) = (resolved(path).ok()?, Path::new(".").canonicalize().ok()?);
    let within = place.strip_prefix(current).ok().filter(|rest| !rest.as_os_str().is_empty());
    Some(within.unwrap_or(&place).into())
}

pub(super) fn portable(path: &Path) -> io::Result<String> {
    let text = path.to_str().ok_or_else(|| io::Error::other("its path is not Unicode"))?;
    Ok(text.replace(MAIN_SEPARATOR, "/"))
}

/// The file's digest, if it has not been written to since its reading began.
fn unchanged(path: &Path, read_at: SystemTime) -> io::Result<FileDigest> {
    let digest = digest_file(path, &portable(path.file_name().unwrap_or_default().as_ref())?)?;
    match path.metadata()?.modified() {
        Ok(time) if (read_at..SystemTime::now()).contains(&time) => {
            Err(io::Error::other("it changed during the run"))
        }
        _ => Ok(digest),
    }
}

impl Source {
    /// The name of the option that gave it.
    pub(super) fn option(&self) -> &'static str {
        match self.table {
            Some(table) => table.as_str(),
            None if self.is_policy => "policy",
            None if self.is_responses => "responses",
            None => "market",
        }
    }

    /// The name of the folder or file, with any sheet.
    pub(super) fn short_name(&self) -> String {
        let name = self.path.rsplit('/').next().filter(|name| !["", ".", ".."].contains(name));
        self.with_sheet(name.unwrap_or(".").as_ref()).to_string_lossy().into()
    }

    pub(super) fn with_sheet(&self, path: &Path) -> PathBuf {
        let mut whole = path.as_os_str().to_owned();
        self.sheet.iter().for_each(|sheet| whole.push(format!("#{sheet}")));
        whole.into()
    }

    /// Where the caller says that it is now.
    fn told<'a>(&self, moved: &'a RunOptions) -> Option<&'a PathBuf> {
        match self.table {
            Some(own) => {
                moved.read.files.iter().find(|(table, _)| *table == own).map(|(_, path)| path)
            }
            None if self.is_policy => moved.read.policy.as_ref(),
            None if self.is_responses => moved.responses.as_ref(),
            None => moved.read.market.as_ref(),
        }
    }

    /// Where it is now: as told, or as it lay from the result folder, or where it was given.
    pub(super) fn locate(&self, folder: &Path, moved: &RunOptions) -> PathBuf {
        let is_there = |place: &&PathBuf| {
            !self.is_kept && self.files.iter().any(|file| self.file(place, file).is_file())
        };
        let places = places(folder, [&self.path, &self.given]);
        self.told(moved).or(places.iter().find(is_there)).unwrap_or(&places[0]).clone()
    }

    pub(super) fn file(&self, place: &Path, file: &FileDigest) -> PathBuf {
        if self.is_folder { place.join(&file.file) } else { place.into() }
    }
}

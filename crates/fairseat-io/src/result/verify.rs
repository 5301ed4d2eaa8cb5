//! Whether a result folder still is what its record says, and whether the run gives it again.
//!
//! A later release may word the report otherwise, and add columns to the tables. So the report is
//! held only to its digest, and a table to the columns that it was written with.

use std::{
    fmt, fs, io,
    path::{Path, PathBuf},
};

use fairseat::Ledger;
use serde_json::Value;

use super::{
    REPORT, TABLES,
    digest::{Digesting, digest_file},
    record::{FORMAT, FORMAT_VERSION, FileDigest, RECORD, Record},
    write_table,
};
use crate::{LoadedMarket, ReadOptions, TableName, diagnostic::quoted, printable, text::shown};

/// No record comes near it.
const MAX_RECORD_BYTES: u64 = 1 << 30;

/// What [`verify`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// The version of fairseat that wrote the result.
    pub product_version: String,
    /// The SHA-256 digest of `run.json`. Only comparing it with a published one shows that the record
    /// itself is the original.
    pub record_sha256: String,
    /// Each input, where it was sought, against its recorded digest.
    pub inputs: Vec<VerifiedFile>,
    /// Each output against its recorded digest.
    pub outputs: Vec<VerifiedFile>,
    /// Each table against what the inputs give now; or why the run could not be repeated.
    pub rerun: Result<Vec<VerifiedFile>, String>,
}

/// One file of a [`Verification`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VerifiedFile {
    /// The file.
    pub path: PathBuf,
    /// How it compares.
    pub state: FileState,
}

/// How a file compares with its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileState {
    /// It is the same.
    Same,
    /// It differs.
    Differs,
    /// It differs, first on this line.
    DiffersOnLine(u64),
    /// It is not there, or cannot be read.
    Missing,
    /// It is now read as a part of the market, and was not then.
    Added,
}

/// Why [`verify`] could not begin.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// The folder has no `run.json` that can be understood.
    #[error("{} is no record of a run: {}", shown(path), printable(reason))]
    #[non_exhaustive]
    NoRecord {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },
    /// The record has this format version, which only a later release reads.
    #[error("the record has format version {0}, which needs a later release")]
    LaterFormat(u64),
    /// A new place was given for the market or for this table, but the run had no such input.
    #[error("the run was given no --{0}")]
    NoSuchInput(&'static str),
}

impl Verification {
    /// Whether every input and output is as recorded, and the run gives the same tables again.
    pub fn is_intact(&self) -> bool {
        let same = |files: &[VerifiedFile]| files.iter().all(|file| file.state == FileState::Same);
        same(&self.inputs) && same(&self.outputs) && self.rerun.as_deref().is_ok_and(same)
    }
}

/// The folder's record as it stands, and its digest.
pub(super) fn read_record(folder: &Path) -> io::Result<(Value, String)> {
    let path = folder.join(RECORD);
    if !path.metadata().map(|found| found.is_file() && found.len() <= MAX_RECORD_BYTES)? {
        return Err(io::Error::other("it is no regular file, or is too large"));
    }
    let (bytes, mut digest) = (fs::read(&path)?, Digesting::new(io::sink()));
    io::Write::write_all(&mut digest, &bytes)?;
    Ok((serde_json::from_slice(&bytes)?, digest.finish(RECORD).sha256))
}

/// Compares a result folder and its inputs with their record, and repeats the run.
///
/// An input is sought as it lay from the folder, and then under the path that it was given by. The
/// `market` and `files` of `moved` say where any is instead; its other options play no part.
/// [`write_result`](crate::write_result) has an example.
///
/// # Errors
///
/// If there is no record to go by. Any difference from it is a finding, and no error.
pub fn verify(folder: impl AsRef<Path>, moved: &ReadOptions) -> Result<Verification, VerifyError> {
    let folder = folder.as_ref();
    let no_record = |reason: String| VerifyError::NoRecord { path: folder.join(RECORD), reason };
    let (value, record_sha256) =
        read_record(folder).map_err(|error| no_record(error.to_string()))?;
    match value["format_version"].as_u64().filter(|_| value["format"] == FORMAT) {
        Some(FORMAT_VERSION) => {}
        Some(later) if later > FORMAT_VERSION => return Err(VerifyError::LaterFormat(later)),
        _ => return Err(no_record("it does not name its format".into())),
    }
    let record: Record =
        serde_json::from_value(value).map_err(|error| no_record(error.to_string()))?;
    if !record.outputs.iter().map(|output| &*output.file).eq(TABLES.into_iter().chain([REPORT])) {
        return Err(no_record("it does not list the files of a result".into()));
    }
    let told = moved
        .files
        .iter()
        .map(|(table, _)| Some(table.as_str()))
        .chain(moved.market.iter().map(|_| None));
    for table in told {
        if !record.inputs.iter().any(|source| source.table.as_deref() == table) {
            return Err(VerifyError::NoSuchInput(table.unwrap_or("market")));
        }
    }

    let mut options = record.read_options().map_err(|name| no_record(unknown(&name)))?;
    let mut inputs = Vec::new();
    for source in &record.inputs {
        let place = source.locate(folder, moved);
        inputs.extend(source.files.iter().map(|file| compare(source.file(&place, file), file)));
        match source
            .table
            .as_deref()
            .map(|name| (name, TableName::ALL.into_iter().find(|t| t.as_str() == name)))
        {
            None => options.market = Some(place),
            Some((_, Some(table))) => options.files.push((table, source.with_sheet(&place))),
            Some((name, None)) => return Err(no_record(unknown(name))),
        }
    }
    let loaded = options.read().map_err(|error| {
        let first = error.problems().first().map(ToString::to_string).unwrap_or_default();
        first.lines().next().unwrap_or_default().to_owned()
    });
    for read in loaded.iter().flat_map(|loaded| &loaded.tables) {
        if !inputs.iter().any(|input| input.path == read.path) {
            inputs.push(VerifiedFile { path: read.path.clone(), state: FileState::Added });
        }
    }
    Ok(Verification {
        outputs: record.outputs.iter().map(|file| compare(folder.join(&file.file), file)).collect(),
        rerun: loaded.and_then(|loaded| rerun(&record, &loaded, folder)),
        product_version: record.product_version,
        record_sha256,
        inputs,
    })
}

fn unknown(value: &str) -> String {
    format!("the record's {} is unknown", quoted(value))
}

fn compare(path: PathBuf, recorded: &FileDigest) -> VerifiedFile {
    let state = match digest_file(&path, &recorded.file) {
        Ok(found) if found == *recorded => FileState::Same,
        Ok(_) => FileState::Differs,
        Err(_) => FileState::Missing,
    };
    VerifiedFile { path, state }
}

fn rerun(
    record: &Record,
    loaded: &LoadedMarket,
    folder: &Path,
) -> Result<Vec<VerifiedFile>, String> {
    let market = match record.lottery().map_err(|name| unknown(&name))? {
        Some(lottery) => loaded.market.break_ties(&lottery),
        None => loaded.market.to_strict().ok_or("the market has ties, and the record no seed")?,
    };
    let options = record.assign_options(&loaded.market).map_err(|name| unknown(&name))?;
    let outcome = fairseat::assign(&market, &options).map_err(|error| error.to_string())?;
    let ledger = Ledger::new(&outcome);
    let table = |recorded: &FileDigest| {
        let (path, mut digest) = (folder.join(&recorded.file), Digesting::new(io::sink()));
        write_table(&recorded.file, &ledger, &mut digest)?;
        let state = if digest.finish(&recorded.file) == *recorded {
            FileState::Same
        } else if compare(path.clone(), recorded).state != FileState::Same {
            FileState::Differs
        } else {
            let mut again = Vec::new();
            write_table(&recorded.file, &ledger, &mut again)?;
            by_stored_columns(&fs::read(&path)?, &again, &recorded.file)
                .unwrap_or(FileState::Differs)
        };
        Ok(VerifiedFile { path, state })
    };
    record.outputs[..TABLES.len()]
        .iter()
        .map(table)
        .collect::<io::Result<_>>()
        .map_err(|error| error.to_string())
}

/// Compares two tables on the columns of the first. Those of format 1 come first in every release.
fn by_stored_columns(stored: &[u8], again: &[u8], name: &str) -> Option<FileState> {
    let least = [3, 17, 12, 5][TABLES.iter().position(|table| *table == name)?];
    let rows =
        |bytes| csv::ReaderBuilder::new().has_headers(false).from_reader(bytes).into_byte_records();
    let (stored, mut again) = (rows(stored), rows(again));
    for row in stored {
        let (row, expected) = (row.ok()?, again.next().and_then(Result::ok));
        if row.len() < least
            || !expected.is_some_and(|expected| expected.iter().take(row.len()).eq(&row))
        {
            return Some(FileState::DiffersOnLine(row.position()?.line()));
        }
    }
    again.next().is_none().then_some(FileState::Same)
}

/// A line for each file, and the verdict.
impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rerun = self.rerun.as_deref().unwrap_or_default();
        for (label, files) in
            [("Input", &self.inputs[..]), ("Output", &self.outputs), ("Rerun", rerun)]
        {
            for file in files {
                let state = match file.state {
                    FileState::Same => "matches".into(),
                    FileState::Differs => "DIFFERS".into(),
                    FileState::DiffersOnLine(line) => format!("DIFFERS, first on line {line}"),
                    FileState::Missing => "MISSING".into(),
                    FileState::Added => "ADDED since the run".into(),
                };
                writeln!(formatter, "{label:<8}{}: {state}", shown(&file.path))?;
            }
        }
        if let Err(reason) = &self.rerun {
            writeln!(formatter, "Rerun   FAILED: {}", printable(reason))?;
        }
        let version = printable(&self.product_version);
        writeln!(formatter, "Record  by fairseat {version}, with SHA-256 {}", self.record_sha256)?;
        formatter.write_str(match self.is_intact() {
            true => "Verified: inputs and outputs are as that record says, and the run gives the same result again.",
            false => "Not verified.",
        })
    }
}

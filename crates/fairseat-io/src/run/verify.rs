//! Whether a result folder still is what its record says, and whether the run gives it again.
//!
//! A later release may word the report otherwise, and add columns to the tables. So the report is
//! held only to its digest, and a table to the columns that it was written with.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use fairseat::Ledger;

use super::{
    digest::{Digesting, FileDigest, digest_file},
    execute::Run,
    findings::{EarlierRound, FileState, Verification, VerifiedFile, VerifyError, are_same},
    options::RunOptions,
    outputs::{RECORD, ResultTable, TABLES},
    record::Record,
};
use crate::{
    diagnostic::Diagnostic,
    read::{LoadedMarket, ReadOptions},
    text,
};

const BOSTON_NOTE: &str = "An earlier release wrote cutoffs.csv and the report. They give each group's reserved \
    seats to its best students, though under Boston those who came first took them. The assignment is right.";

const MISREAD_NOTE: &str = "The inputs are unchanged, but an earlier release misread them, and this one has \
    corrected that. The stored result may give wrong seats.";

/// Compares a result folder and its inputs with their record, and repeats the run. For a later round it does the same with each round
/// before it, whose record must have the digest that the next one names.
///
/// It first looks for each input at the same path relative to the result folder, and then under the
/// path that the run was given. The `market`, `files` and `policy` of `moved` say where any is instead; its other
/// options play no part. [`write_result`](crate::write_result) has an example.
///
/// # Errors
///
/// If there is no record to go by. Any difference from it is a finding, and no error.
pub fn verify(folder: impl AsRef<Path>, moved: &ReadOptions) -> Result<Verification, VerifyError> {
    RunOptions::new(moved.clone()).verify(folder.as_ref())
}

/// The run that a result folder records, carried out again so that it can be explained. It finds the
/// inputs as [`verify`] does.
///
/// # Errors
///
/// If there is no record, an input or `assignment.csv` has changed, or the run now gives another
/// assignment. So the outcome is always the stored one.
pub fn read_result(folder: impl AsRef<Path>, moved: &ReadOptions) -> Result<Run, VerifyError> {
    RunOptions::new(moved.clone()).read_result(folder.as_ref())
}

/// The same two, where these options also say where the responses and the round before have moved.
#[doc(hidden)]
impl RunOptions {
    pub fn verify(&self, folder: &Path) -> Result<Verification, VerifyError> {
        let stored = Stored::open(folder, self)?;
        let (mut next, mut found) = (stored.before.clone(), stored.verify());
        while let Some((round, record)) = next.take() {
            let stored =
                record.path.parent().and_then(|folder| Stored::open(folder, &Self::default()).ok());
            next = stored.as_ref().and_then(|own| own.before.clone()).filter(|own| own.0 < round);
            found.earlier.insert(
                0,
                EarlierRound { round, found: stored.map(Stored::verify), record: record.clone() },
            );
        }
        Ok(found)
    }

    pub fn read_result(&self, folder: &Path) -> Result<Run, VerifyError> {
        Stored::open(folder, self)?.into_run()
    }
}

/// A result folder whose inputs have been found.
struct Stored<'a> {
    folder: &'a Path,
    record: Record,
    record_sha256: String,
    options: RunOptions,
    inputs: Vec<VerifiedFile>,
    /// The number of the round before, and its record.
    before: Option<(u32, VerifiedFile)>,
    /// What the first release misread in them, once they have been read.
    corrections: Vec<Diagnostic>,
}

impl<'a> Stored<'a> {
    fn open(folder: &'a Path, moved: &RunOptions) -> Result<Self, VerifyError> {
        let (record, record_sha256) = Record::read(folder)?;
        let told = [
            ("market", &moved.read.market),
            ("policy", &moved.read.policy),
            ("responses", &moved.responses),
            ("after", &moved.after),
        ];
        let told = told.into_iter().filter(|own| own.1.is_some()).map(|own| own.0);
        let own = Vec::from_iter(
            record
                .inputs
                .iter()
                .map(|source| source.option())
                .chain(record.after.as_ref().map(|_| "after")),
        );
        if let Some(option) = moved
            .read
            .files
            .iter()
            .map(|(table, _)| table.as_str())
            .chain(told)
            .find(|option| !own.contains(option))
        {
            return Err(VerifyError::NoSuchInput(option));
        }
        let places: Vec<_> =
            record.inputs.iter().map(|source| source.locate(folder, moved)).collect();
        let inputs = record.inputs.iter().zip(&places).flat_map(|(source, place)| {
            source.files.iter().map(move |file| compare(source.file(place, file), file))
        });
        let (inputs, mut options) = (inputs.collect(), record.options(&places));
        let before = record.after.as_ref().map(|link| {
            let path = options
                .after
                .insert(moved.after.clone().unwrap_or_else(|| link.locate(folder)))
                .join(RECORD);
            let state = match digest_file(&path, RECORD) {
                Ok(found) if found.sha256 == link.record_sha256 => FileState::Same,
                Ok(_) => FileState::Differs,
                Err(_) => FileState::Missing,
            };
            (link.round, VerifiedFile { path, state })
        });
        Ok(Self { folder, record, record_sha256, options, inputs, before, corrections: Vec::new() })
    }

    /// Also notes any file that is now read as a part of the market. It fails with one line.
    fn rerun(&mut self) -> Result<Run, String> {
        let loaded = self.options.read.read().map_err(|error| {
            self.corrections = error.corrections;
            error.problems.first().map(Diagnostic::fault).unwrap_or_default()
        })?;
        self.corrections.clone_from(&loaded.origin.corrections);
        for read in &loaded.tables {
            if !self.inputs.iter().any(|input| input.path == read.path) {
                self.inputs.push(VerifiedFile { path: read.path.clone(), state: FileState::Added });
            }
        }
        self.options
            .run_on(loaded.into(), None, &mut || {})
            .map_err(|error| error.to_string().lines().next().unwrap_or_default().into())
    }

    /// The corrected misreadings that can explain why the run does not repeat.
    fn misreadings(&self) -> impl Iterator<Item = String> {
        let is_due = self.record.reading.is_none() && are_same(&self.inputs);
        self.corrections
            .iter()
            .filter(move |_| is_due)
            .take(5)
            .map(|correction| format!("{MISREAD_NOTE} {}", correction.fault()))
    }

    fn output(&self, recorded: &FileDigest) -> VerifiedFile {
        compare(self.folder.join(&recorded.file), recorded)
    }

    fn verify(mut self) -> Verification {
        let mut notes = Vec::new();
        let rerun = self.rerun().and_then(|run| {
            let tables = self.tables(&run.loaded, &Ledger::new(&run.outcome))?;
            if !are_same(&tables)
                && let Some(as_first_released) = run.outcome.seated_by_rule()
            {
                let earlier = self.tables(&run.loaded, &Ledger::new(&as_first_released))?;
                if are_same(&earlier) {
                    notes.push(BOSTON_NOTE.into());
                    return Ok(earlier);
                }
            }
            Ok(tables)
        });
        if !rerun.as_deref().is_ok_and(are_same) {
            notes.extend(self.misreadings());
        }
        Verification {
            outputs: self.record.outputs.iter().map(|file| self.output(file)).collect(),
            inputs_sha256: self.record.inputs_digest(),
            recorded_inputs: self.record.inputs_sha256.clone(),
            expected_inputs: None,
            expected_record: None,
            rerun,
            notes,
            round: self.record.round(),
            earlier: Vec::new(),
            product_version: self.record.product_version,
            record_sha256: self.record_sha256,
            inputs: self.inputs,
        }
    }

    fn into_run(mut self) -> Result<Run, VerifyError> {
        // All algorithms give one answer, and this one gives it fast.
        let algorithm = std::mem::take(&mut self.options.algorithm);
        let (run, assignment) = (self.rerun(), &self.record.outputs[0]);
        let mut files = self
            .inputs
            .iter()
            .cloned()
            .chain(self.before.clone().map(|own| own.1))
            .chain([self.output(assignment)]);
        if let Some(changed) = files.find(|file| file.state != FileState::Same) {
            return Err(VerifyError::Changed(changed));
        }
        let not_repeated = |reason: String| {
            let cause = self.misreadings().next().map(|cause| format!(". {cause}"));
            VerifyError::NotRepeated(reason + &cause.unwrap_or_default())
        };
        let mut run = run.map_err(not_repeated)?;
        run.options.algorithm = algorithm;
        match self.table(&TABLES[0], assignment, (&run.loaded, &Ledger::new(&run.outcome))) {
            Ok(again) if again.state == FileState::Same => Ok(run),
            Ok(_) => Err(not_repeated("it gives another".into())),
            Err(error) => Err(VerifyError::NotRepeated(error.to_string())),
        }
    }

    /// Each stored table against the ledger's.
    fn tables(
        &self,
        loaded: &LoadedMarket,
        ledger: &Ledger<'_>,
    ) -> Result<Vec<VerifiedFile>, String> {
        let tables = TABLES.iter().filter_map(|table| {
            Some((table, self.record.outputs.iter().find(|own| own.file == table.file)?))
        });
        tables
            .map(|(table, recorded)| {
                self.table(table, recorded, (loaded, ledger)).map_err(|error| error.to_string())
            })
            .collect()
    }

    fn table(
        &self,
        table: &ResultTable,
        recorded: &FileDigest,
        (loaded, ledger): (&LoadedMarket, &Ledger<'_>),
    ) -> io::Result<VerifiedFile> {
        let (path, mut digest) = (self.folder.join(table.file), Digesting::new(io::sink()));
        (table.write)(loaded, ledger, &mut digest)?;
        let state = if digest.finish(table.file) == *recorded {
            FileState::Same
        } else if self.output(recorded).state != FileState::Same {
            FileState::Differs
        } else {
            let mut again = Vec::new();
            (table.write)(loaded, ledger, &mut again)?;
            by_stored_columns(&fs::read(&path)?, &again, table.first_columns)
                .unwrap_or(FileState::Differs)
        };
        Ok(VerifiedFile { path, state })
    }
}

fn compare(path: PathBuf, recorded: &FileDigest) -> VerifiedFile {
    let state = match digest_file(&path, &recorded.file) {
        Ok(found) if found == *recorded => FileState::Same,
        Ok(_) => FileState::Differs,
        Err(_) => FileState::Missing,
    };
    VerifiedFile { path, state }
}

/// The first release guarded fewer names against spreadsheets.
fn is_same_cell((stored, again): (&[u8], &[u8])) -> bool {
    stored == again
        || str::from_utf8(again)
            .is_ok_and(|again| text::as_first_released(again).as_bytes() == stored)
}

/// Compares two tables on the columns of the first.
fn by_stored_columns(stored: &[u8], again: &[u8], least: usize) -> Option<FileState> {
    let rows =
        |bytes| csv::ReaderBuilder::new().has_headers(false).from_reader(bytes).into_byte_records();
    let (stored, mut again) = (rows(stored), rows(again));
    for row in stored {
        let (row, expected) = (row.ok()?, again.next().and_then(Result::ok));
        let agrees = |expected: csv::ByteRecord| {
            expected.len() >= row.len() && row.iter().zip(&expected).all(is_same_cell)
        };
        if row.len() < least || !expected.is_some_and(agrees) {
            return Some(FileState::DiffersOnLine(row.position()?.line()));
        }
    }
    again.next().is_none().then_some(FileState::Same)
}

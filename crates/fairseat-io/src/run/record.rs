//! `run.json`: all that is needed to repeat a run, and to tell whether anything has changed.
//!
//! Every later release must read what this one writes. So fields may be added, with defaults, but
//! any other change needs a new format version and a reader for the old one.

use std::{
    fs, io, mem,
    path::{Path, PathBuf},
};

use fairseat::{Outcome, Response};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    commitment::commitment,
    digest::{Digesting, FileDigest, digest_file},
    findings::VerifyError,
    inputs::{self, Source},
    options::RunOptions,
    outputs::{RECORD, are_of_result},
};
use crate::{diagnostic::Diagnostic, read::LoadedMarket, write::staging::WriteError};

pub(super) const FORMAT: &str = "fairseat run";
const FORMAT_VERSION: u64 = 1;

/// No record comes near it.
const MAX_BYTES: u64 = 1 << 30;

#[derive(Serialize, Deserialize)]
pub(super) struct Record {
    format: String,
    format_version: u64,
    pub(super) product_version: String,
    /// `None` if the market had no ties.
    pub(super) seed: Option<String>,
    /// Without the seed and the inputs, which stand beside it.
    pub(super) settings: RunOptions,
    /// Given in a later round.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) after: Option<Link>,
    pub(super) inputs: Vec<Source>,
    /// The digest of those and the settings, without the seed. The first release recorded none.
    #[serde(default)]
    pub(super) inputs_sha256: Option<String>,
    /// The first release recorded nothing of the reading.
    #[serde(default)]
    pub(super) reading: Option<ReadingNotes>,
    pub(super) outputs: Vec<FileDigest>,
}

/// The round before: its number, its folder as for a [`Source`], and the digest of its record.
#[derive(Serialize, Deserialize)]
pub(super) struct Link {
    pub(super) round: u32,
    pub(super) path: String,
    given: String,
    pub(super) record_sha256: String,
}

impl Link {
    /// Where that folder is now. Of two places with a record, the one counts whose record is right.
    pub(super) fn locate(&self, folder: &Path) -> PathBuf {
        let places = inputs::places(folder, [&self.path, &self.given]);
        let is_right = |place: &&PathBuf| {
            digest_file(&place.join(RECORD), RECORD)
                .is_ok_and(|found| found.sha256 == self.record_sha256)
        };
        let found = places.iter().find(|place| place.join(RECORD).is_file());
        places.iter().find(is_right).or(found).unwrap_or(&places[0]).clone()
    }
}

/// What the user was told of the inputs.
#[derive(Serialize, Deserialize)]
pub(super) struct ReadingNotes {
    unused_columns: Option<String>,
    warnings: Vec<String>,
}

/// The folder's record as it stands, and its digest.
fn read_value(folder: &Path) -> io::Result<(Value, String)> {
    let path = folder.join(RECORD);
    if !path.metadata().map(|found| found.is_file() && found.len() <= MAX_BYTES)? {
        return Err(io::Error::other("it is no regular file, or is too large"));
    }
    let (bytes, mut digest) = (fs::read(&path)?, Digesting::new(io::sink()));
    io::Write::write_all(&mut digest, &bytes)?;
    Ok((serde_json::from_slice(&bytes)?, digest.finish(RECORD).sha256))
}

/// Whether the folder has a record of any release.
pub(super) fn has_record(folder: &Path) -> bool {
    read_value(folder).is_ok_and(|(record, _)| record["format"] == FORMAT)
}

impl Record {
    /// The record, as yet without outputs, of a result in `folder`.
    pub(super) fn new(
        loaded: &LoadedMarket,
        outcome: &Outcome,
        folder: &Path,
    ) -> Result<Self, WriteError> {
        let settings = RunOptions::of(&loaded.origin.options, outcome)
            .filter(|_| outcome.base_market().is_same(&loaded.origin.market));
        Self::of(loaded, settings.ok_or(WriteError::NotRepeatable)?, folder)
    }

    /// The same for a run with these settings, which need not have been carried out.
    pub(super) fn of(
        loaded: &LoadedMarket,
        mut settings: RunOptions,
        folder: &Path,
    ) -> Result<Self, WriteError> {
        if settings.read.market.is_none() && settings.read.files.is_empty() {
            return Err(WriteError::NotRepeatable);
        }
        (settings.read.market, settings.read.files, settings.read.policy) =
            (None, Vec::new(), None);
        let mut after = None;
        if let Some(round) = &loaded.origin.round {
            let (earlier, record_sha256) = round.after.clone().ok_or(WriteError::NotRepeatable)?;
            let paths = inputs::relative(&earlier, folder)
                .and_then(|path| Ok((path, inputs::portable(&earlier)?)));
            let (path, given) =
                paths.map_err(|source| WriteError::Input { path: earlier, source })?;
            after = Some(Link { round: loaded.market.round() - 1, path, given, record_sha256 });
            (settings.no_response, settings.late) =
                (Some(round.no_response).filter(|&own| own != Response::Wait), round.late);
            settings.response_columns.clone_from(&round.response_columns);
            if settings.seed.is_none() {
                (settings.seed, settings.tie_break) = round.lottery.clone();
            }
        }
        let mut record = Self {
            inputs_sha256: None,
            after,
            format: FORMAT.into(),
            format_version: FORMAT_VERSION,
            product_version: env!("CARGO_PKG_VERSION").into(),
            seed: mem::take(&mut settings.seed),
            settings,
            inputs: inputs::describe(loaded, folder)?,
            reading: Some(ReadingNotes {
                unused_columns: loaded.unused_columns(),
                warnings: loaded.warnings.iter().map(Diagnostic::without_folder).collect(),
            }),
            outputs: Vec::new(),
        };
        record.inputs_sha256 = Some(record.inputs_digest());
        Ok(record)
    }

    /// What its inputs and settings come to, whatever digest it names.
    pub(super) fn inputs_digest(&self) -> String {
        commitment(
            &self.settings,
            self.after.as_ref().map(|link| &*link.record_sha256),
            &self.inputs,
        )
    }

    /// Also gives the record's own digest.
    pub(super) fn read(folder: &Path) -> Result<(Self, String), VerifyError> {
        let no_record = |reason: &dyn ToString| VerifyError::NoRecord {
            path: folder.join(RECORD),
            reason: reason.to_string(),
        };
        let (value, digest) = read_value(folder).map_err(|error| no_record(&error))?;
        match value["format_version"].as_u64().filter(|_| value["format"] == FORMAT) {
            Some(FORMAT_VERSION) => {}
            Some(later) if later > FORMAT_VERSION => return Err(VerifyError::LaterFormat(later)),
            _ => return Err(no_record(&"it does not name its format")),
        }
        let record: Self = serde_json::from_value(value).map_err(|error| no_record(&error))?;
        if !are_of_result(record.outputs.iter().map(|output| &*output.file)) {
            return Err(no_record(&"it does not list the files of a result"));
        }
        Ok((record, digest))
    }

    /// The run, with each of its inputs at its place in `places`.
    pub(super) fn options(&self, places: &[impl AsRef<Path>]) -> RunOptions {
        let mut options = self.settings.clone();
        (options.seed, options.read.market, options.read.files) =
            (self.seed.clone(), None, Vec::new());
        // A later release may warn of more, and must verify the run all the same.
        options.read.strict = false;
        (options.read.policy, options.responses, options.after) = (None, None, None);
        if self.reading.is_none() {
            // The first release passed over any policy in the market's folder.
            options.read.policy_text = Some(String::new());
        }
        for (source, place) in self.inputs.iter().zip(places.iter().map(AsRef::as_ref)) {
            match source.table {
                None if source.is_policy => options.read.policy = Some(place.into()),
                None if source.is_responses => options.responses = Some(source.with_sheet(place)),
                None => options.read.market = Some(place.into()),
                Some(table) => options.read.files.push((table, source.with_sheet(place))),
            }
        }
        options
    }

    /// The run, with its inputs where they are now.
    pub(super) fn located(&self, folder: &Path) -> RunOptions {
        let place = |source: &Source| source.locate(folder, &RunOptions::default());
        self.options(&Vec::from_iter(self.inputs.iter().map(place)))
    }

    /// Its number among the rounds, from 1.
    pub(super) fn round(&self) -> u32 {
        self.after.as_ref().map_or(1, |link| link.round.saturating_add(1))
    }
}

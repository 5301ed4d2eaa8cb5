//! What verifying a result finds.

use std::path::PathBuf;

use crate::text::{printable, shown};

/// What [`verify`](crate::verify) found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// The version of fairseat that wrote the result.
    pub product_version: String,
    /// The SHA-256 digest of `run.json`. Only comparing it with a published one shows that the record
    /// itself is the original.
    pub record_sha256: String,
    /// The [digest of the inputs and settings](crate::RunOptions::inputs_digest) that the record describes.
    pub inputs_sha256: String,
    /// The same as the record names it, which the first release did not.
    pub(super) recorded_inputs: Option<String>,
    /// The published digests, if they were given.
    pub(super) expected_inputs: Option<String>,
    pub(super) expected_record: Option<String>,
    /// Each input, where it was sought, against its recorded digest.
    pub inputs: Vec<VerifiedFile>,
    /// Each output against its recorded digest.
    pub outputs: Vec<VerifiedFile>,
    /// Each table against what the inputs give now; or why the run could not be repeated.
    pub rerun: Result<Vec<VerifiedFile>, String>,
    /// What an earlier release told wrongly in a result that is intact all the same, or misread in one
    /// that the run does not give again.
    pub notes: Vec<String>,
    /// Its number among the rounds, from 1.
    pub round: u32,
    /// The rounds before it, the first one first. The list starts at any round whose record is missing.
    pub earlier: Vec<EarlierRound>,
}

/// One of the rounds before a later one, in a [`Verification`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct EarlierRound {
    /// Its number, from 1.
    pub round: u32,
    /// Its `run.json`, against the digest that the next round recorded.
    pub record: VerifiedFile,
    /// What was found of that round alone, unless its record cannot be read.
    pub found: Option<Verification>,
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

/// Why [`verify`](crate::verify) could not begin, or [`read_result`](crate::read_result) gave no run.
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
    /// A new place was given for the market, the policy or this table, but the run had no such input.
    #[error("the run was given no --{0}")]
    NoSuchInput(&'static str),
    /// The policy of the round before is needed, and is not at this path.
    #[error("the policy of the round before is gone: {}", shown(path))]
    #[non_exhaustive]
    NoPolicy {
        /// Where it was sought.
        path: PathBuf,
    },
    /// An input or an output is not as recorded. To `verify` that is a finding, and no error.
    #[error("{} is not as the run recorded it: {}", shown(&.0.path), .0.state.words())]
    Changed(VerifiedFile),
    /// For this reason, the recorded run does not give the stored assignment. To `verify` that too is a finding.
    #[error("the run does not give its stored assignment again: {}", printable(.0))]
    NotRepeated(String),
}

pub(super) fn are_same(files: &[VerifiedFile]) -> bool {
    files.iter().all(|file| file.state == FileState::Same)
}

impl Verification {
    /// Whether every input and output is as recorded, and the run gives the same tables again. In a later round, that must hold of
    /// each round before it too.
    pub fn is_intact(&self) -> bool {
        self.first_broken_round().is_none()
    }

    /// The number of the first round that is not intact.
    pub fn first_broken_round(&self) -> Option<u32> {
        let is_own_intact = are_same(&self.inputs)
            && self.recorded_inputs.iter().all(|own| is_digest(own, &self.inputs_sha256))
            && are_same(&self.outputs)
            && self.rerun.as_deref().is_ok_and(are_same);
        self.earlier
            .iter()
            .find(|own| !own.is_intact())
            .map(|own| own.round)
            .or((!is_own_intact).then_some(self.round))
    }

    /// The same findings, held to the digest of `run.json` that was published.
    pub fn expecting_record(self, published: impl Into<String>) -> Self {
        Self { expected_record: Some(published.into()), ..self }
    }

    /// The same findings, held to the digest of the inputs and settings that was published before the draw.
    pub fn expecting_inputs(self, published: impl Into<String>) -> Self {
        Self { expected_inputs: Some(published.into()), ..self }
    }

    /// Whether it [is intact](Self::is_intact), and has each digest that it is held to.
    pub fn is_verified(&self) -> bool {
        self.is_intact()
            && ![self.record_is_expected(), self.inputs_are_expected()].contains(&Some(false))
    }

    pub(super) fn record_is_expected(&self) -> Option<bool> {
        Some(is_digest(self.expected_record.as_ref()?, &self.record_sha256))
    }

    pub(super) fn inputs_are_expected(&self) -> Option<bool> {
        Some(is_digest(self.expected_inputs.as_ref()?, &self.inputs_sha256))
    }
}

pub(super) fn is_digest(given: &str, digest: &str) -> bool {
    given.trim().eq_ignore_ascii_case(digest)
}

impl EarlierRound {
    pub(super) fn is_intact(&self) -> bool {
        self.record.state == FileState::Same
            && self.found.as_ref().is_some_and(Verification::is_intact)
    }

    /// Whether all that its folder holds is right, and an input elsewhere is missing or has been edited.
    pub(super) fn are_inputs_gone(&self) -> bool {
        let is_elsewhere = |input: &VerifiedFile| {
            self.record.path.parent().is_none_or(|folder| !input.path.starts_with(folder))
        };
        let is_gone = |found: &Verification| {
            are_same(&found.outputs)
                && !are_same(&found.inputs)
                && found.inputs.iter().all(|own| own.state == FileState::Same || is_elsewhere(own))
        };
        self.record.state == FileState::Same && self.found.as_ref().is_some_and(is_gone)
    }
}

impl FileState {
    pub(super) fn words(self) -> String {
        match self {
            Self::Same => "matches".into(),
            Self::Differs => "DIFFERS".into(),
            Self::DiffersOnLine(line) => format!("DIFFERS, first on line {line}"),
            Self::Missing => "MISSING".into(),
            Self::Added => "ADDED since the run".into(),
        }
    }
}

//! What verifying a result finds: as data, in words and as JSON.

use std::{
    fmt,
    io::{self, Write},
    path::PathBuf,
};

use serde_json::{Value, json};

use crate::{
    text::{printable, shown},
    wording::style::Style,
};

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
    /// The digests that it must equal: that in the record, and any that was [published](Self::expecting_inputs).
    pub(super) claimed: Vec<String>,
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
            && self.other_digest().is_none()
            && are_same(&self.outputs)
            && self.rerun.as_deref().is_ok_and(are_same);
        self.earlier
            .iter()
            .find(|own| !own.is_intact())
            .map(|own| own.round)
            .or((!is_own_intact).then_some(self.round))
    }

    /// The same findings, which are intact only if the inputs and settings have this digest, as published before the draw.
    pub fn expecting_inputs(mut self, published: impl Into<String>) -> Self {
        self.claimed.push(published.into());
        self
    }

    fn other_digest(&self) -> Option<&String> {
        self.claimed.iter().find(|own| !own.trim().eq_ignore_ascii_case(&self.inputs_sha256))
    }

    /// A line for each file.
    fn lines(&self) -> String {
        let (rerun, mut text) = (self.rerun.as_deref().unwrap_or_default(), String::new());
        for (label, files) in
            [("Input", &self.inputs[..]), ("Output", &self.outputs), ("Rerun", rerun)]
        {
            text.extend(files.iter().map(|file| file.line(label)));
        }
        text.extend(
            self.rerun
                .as_ref()
                .err()
                .map(|reason| format!("Rerun   FAILED: {}\n", printable(reason))),
        );
        let verdict = self
            .other_digest()
            .map_or("matches".into(), |other| format!("is NOT {}", printable(other)));
        text.extend(self.claimed.first().map(|_| {
            format!("Digest  of the inputs and settings, {}: {verdict}\n", self.inputs_sha256)
        }));
        text.extend(self.notes.iter().map(|note| format!("Note    {note}\n")));
        text
    }
}

impl EarlierRound {
    fn is_intact(&self) -> bool {
        self.record.state == FileState::Same
            && self.found.as_ref().is_some_and(Verification::is_intact)
    }

    /// Whether all that its folder holds is right, and an input elsewhere is missing or has been edited.
    pub fn are_inputs_gone(&self) -> bool {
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

    fn lines(&self) -> String {
        let mut text = format!("Round {}\n{}", self.round, self.record.line("Record"));
        text.extend(self.found.as_ref().map(Verification::lines));
        if self.are_inputs_gone() {
            text += &format!(
                "Note    The inputs of round {} are gone or have been edited, so it cannot be repeated. Its outputs are as recorded. --keep-inputs avoids this.\n",
                self.round
            );
        }
        text
    }
}

impl VerifiedFile {
    fn line(&self, label: &str) -> String {
        format!("{label:<8}{}: {}\n", shown(&self.path), self.state.words())
    }
}

impl FileState {
    fn words(self) -> String {
        match self {
            Self::Same => "matches".into(),
            Self::Differs => "DIFFERS".into(),
            Self::DiffersOnLine(line) => format!("DIFFERS, first on line {line}"),
            Self::Missing => "MISSING".into(),
            Self::Added => "ADDED since the run".into(),
        }
    }
}

/// A line for each file, and the verdict.
impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for earlier in &self.earlier {
            writeln!(formatter, "{}", earlier.lines())?;
        }
        if self.round > 1 {
            writeln!(formatter, "Round {}", self.round)?;
        }
        formatter.write_str(&self.lines())?;
        let version = printable(&self.product_version);
        writeln!(formatter, "Record  by fairseat {version}, with SHA-256 {}", self.record_sha256)?;
        if let Some(round) = self.first_broken_round().filter(|_| self.round > 1) {
            writeln!(formatter, "Chain   breaks first at round {round}")?;
        }
        formatter.write_str(match self.is_intact() {
            true => "Verified: inputs and outputs are as that record says, and the run gives the same result again.",
            false => "Not verified.",
        })
    }
}

impl Verification {
    /// Whether it is intact, and its record has the `published` SHA-256 digest if one is given.
    pub fn is_verified(&self, published: Option<&str>) -> bool {
        self.is_intact() && self.has_digest(published) != Some(false)
    }

    fn has_digest(&self, published: Option<&str>) -> Option<bool> {
        published.map(|digest| digest.eq_ignore_ascii_case(&self.record_sha256))
    }

    fn json(&self, published: Option<&str>) -> Value {
        let file = |file: &VerifiedFile| {
            let (state, line) = match file.state {
                FileState::Same => ("same", None),
                FileState::Differs => ("differs", None),
                FileState::DiffersOnLine(line) => ("differs", Some(line)),
                FileState::Missing => ("missing", None),
                FileState::Added => ("added", None),
            };
            json!({"path": file.path.to_string_lossy(), "state": state, "line": line})
        };
        let files = |files: &Vec<VerifiedFile>| Value::from_iter(files.iter().map(file));
        let earlier = self.earlier.iter().map(|own| {
            let found = own.found.as_ref().map(|found| found.json(None));
            json!({"round": own.round, "intact": own.is_intact(), "inputs_gone": own.are_inputs_gone(), "record": file(&own.record), "found": found})
        });
        json!({
            "round": self.round,
            "first_broken_round": self.first_broken_round(),
            "earlier_rounds": Value::from_iter(earlier),
            "verified": self.is_verified(published),
            "intact": self.is_intact(),
            "record_is_expected": self.has_digest(published),
            "record_sha256": self.record_sha256,
            "inputs_sha256": self.inputs_sha256,
            "product_version": self.product_version,
            "inputs": files(&self.inputs),
            "outputs": files(&self.outputs),
            "rerun": self.rerun.as_ref().ok().map(files),
            "rerun_error": self.rerun.as_ref().err(),
            "notes": self.notes,
        })
    }
}

/// Writes what [`verify`](crate::verify) found. `published` is the digest that `run.json` should have,
/// if that is known.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_verification(
    found: &Verification,
    published: Option<&str>,
    style: Style,
    sink: impl Write,
) -> io::Result<()> {
    let text = || match published.filter(|_| found.has_digest(published) == Some(false)) {
        Some(expected) => format!(
            "Record  has the SHA-256 {}, and NOT {}\nNot verified.",
            found.record_sha256,
            printable(expected)
        ),
        None => found.to_string(),
    };
    style.write(sink, text, || found.json(published))
}

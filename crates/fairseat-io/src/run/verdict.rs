//! The findings of a verification, in words and as JSON.

use std::{
    fmt,
    io::{self, Write},
};

use serde_json::{Value, json};

use super::findings::{EarlierRound, FileState, Verification, VerifiedFile, is_digest};
use crate::{
    text::{printable, shown},
    wording::style::Style,
};

/// Writes what [`verify`](crate::verify) found.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_verification(found: &Verification, style: Style, sink: impl Write) -> io::Result<()> {
    style.write(sink, || found.to_string(), || found.json())
}

impl Verification {
    fn json(&self) -> Value {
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
            let found = own.found.as_ref().map(Self::json);
            json!({"round": own.round, "intact": own.is_intact(), "inputs_gone": own.are_inputs_gone(), "record": file(&own.record), "found": found})
        });
        json!({
            "round": self.round,
            "first_broken_round": self.first_broken_round(),
            "earlier_rounds": Value::from_iter(earlier),
            "verified": self.is_verified(),
            "intact": self.is_intact(),
            "record_is_expected": self.record_is_expected(),
            "inputs_are_expected": self.inputs_are_expected(),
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
        let mut claimed = self.recorded_inputs.iter().chain(&self.expected_inputs).peekable();
        if claimed.peek().is_some() {
            let other = claimed.find(|own| !is_digest(own, &self.inputs_sha256));
            let verdict =
                other.map_or("matches".into(), |other| format!("is NOT {}", printable(other)));
            text +=
                &format!("Digest  of the inputs and settings, {}: {verdict}\n", self.inputs_sha256);
        }
        text.extend(self.notes.iter().map(|note| format!("Note    {note}\n")));
        text
    }
}

impl EarlierRound {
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

/// A line for each file, and the verdict.
impl fmt::Display for Verification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(expected), Some(false)) = (&self.expected_record, self.record_is_expected()) {
            let (own, expected) = (&self.record_sha256, printable(expected));
            return write!(
                formatter,
                "Record  has the SHA-256 {own}, and NOT {expected}\nNot verified."
            );
        }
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
        formatter.write_str(match self.is_verified() {
            true => "Verified: inputs and outputs are as that record says, and the run gives the same result again.",
            false => "Not verified.",
        })
    }
}

//! `settings.json`: how the files are read, and how runs and letters are made. Every later release must read it.

use std::{fs, io, path::PathBuf};

use fairseat_io::{LetterOptions, RunOptions};
use serde::{Deserialize, Serialize};

use crate::{problems::Refusal, work};

const FILE: &str = "settings.json";
const FORMAT_VERSION: u64 = 1;

pub(crate) const POLICY: &str = "policy.toml";
pub(crate) const PROPOSAL: &str = "proposal.toml";

#[derive(Serialize, Deserialize)]
pub(crate) struct Settings {
    format_version: u64,
    /// Without the policy and any round before.
    pub(crate) run: RunOptions,
    /// Without the wording, which is every file in its folder.
    letters: LetterOptions,
}

#[derive(Deserialize)]
struct Version {
    format_version: u64,
}

impl Version {
    fn check(self) -> Result<(), Refusal> {
        match self.format_version {
            FORMAT_VERSION => Ok(()),
            other => Err(Refusal::new(
                format!("{FILE} has format version {other}."),
                "Install a later fairseat.",
            )),
        }
    }
}

impl Settings {
    pub(crate) fn load() -> Result<Self, Refusal> {
        let damaged = |error: serde_json::Error| {
            Refusal::new(
                format!("{FILE} cannot be understood: {error}"),
                "Mend it, or move it away to start anew. Results stay as they are.",
            )
        };
        match fs::read(work::path(&[FILE])?) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self {
                format_version: FORMAT_VERSION,
                run: RunOptions::default(),
                letters: LetterOptions::default(),
            }),
            bytes => {
                // A later version may have keys that this one would refuse.
                let bytes = bytes?;
                serde_json::from_slice::<Version>(&bytes).map_err(damaged)?.check()?;
                serde_json::from_slice::<Self>(&bytes).map_err(damaged)?.checked()
            }
        }
    }

    pub(crate) fn save(self) -> Result<(), Refusal> {
        let text = serde_json::to_string_pretty(&self.checked()?).map_err(io::Error::other)? + "\n";
        work::write(&work::path(&[FILE])?, text.as_bytes())
    }

    /// They may name no path but those of tables among the files.
    fn checked(self) -> Result<Self, Refusal> {
        let (run, read) = (&self.run, &self.run.read);
        Version { format_version: self.format_version }.check()?;
        if [&read.market, &read.policy, &run.after, &run.responses].iter().any(|own| own.is_some())
            || read.policy_text.is_some()
            || !self.letters.wording.is_empty()
        {
            return Err(Refusal::new(
                "The settings name a path that is not one of the tables.",
                "Remove it from settings.json.",
            ));
        }
        read.files.iter().try_for_each(|own| work::table_in(work::FILES, &own.1)).map(|()| self)
    }

    /// The run as it stands, under the policy if there is one.
    pub(crate) fn run() -> Result<RunOptions, Refusal> {
        let mut options = Self::load()?.run;
        options.read.policy = existing(POLICY)?;
        Ok(options)
    }

    pub(crate) fn letters() -> Result<LetterOptions, Refusal> {
        let mut options = Self::load()?.letters;
        let files = work::names(work::WORDING).into_iter().filter(|name| name.ends_with(".ftl"));
        options.wording =
            files.map(|name| work::path(&[work::WORDING, &name])).collect::<Result<_, _>>()?;
        Ok(options)
    }
}

pub(crate) fn existing(name: &str) -> Result<Option<PathBuf>, Refusal> {
    Ok(Some(work::path(&[name])?).filter(|path| path.exists()))
}

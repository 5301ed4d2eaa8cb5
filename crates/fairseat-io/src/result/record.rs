//! `run.json`: all that is needed to repeat a run, and to tell whether anything has changed.
//!
//! Every later release must read what this one writes. So fields may be added, with defaults, but
//! any other change needs a new format version and a reader for the old one.

use std::path::Path;

use fairseat::{
    Algorithm, AssignOptions, Consent, Lottery, Market, Mechanism, Outcome, TieBreak, Unlisted,
};
use serde::{Deserialize, Serialize};

use super::inputs::{self, Source};
use crate::{
    Cells, DecimalMark, LoadedMarket, ReadOptions, Role, WriteError,
    words::{option, shell_word},
};

pub(super) const RECORD: &str = "run.json";
pub(super) const FORMAT: &str = "fairseat run";
pub(super) const FORMAT_VERSION: u64 = 1;

const CONSENTS: [(Consent, &str); 3] =
    [(Consent::Listed, "listed"), (Consent::All, "all"), (Consent::None, "none")];

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    format: String,
    format_version: u64,
    pub(crate) product_version: String,
    /// `None` if the market had no ties.
    seed: Option<String>,
    settings: Settings,
    pub(crate) inputs: Vec<Source>,
    pub(super) outputs: Vec<FileDigest>,
}

/// Each has the name and the values of the command's option.
#[derive(Serialize, Deserialize)]
struct Settings {
    mechanism: String,
    algorithm: String,
    consent: Consenting,
    tie_break: String,
    columns: Vec<(String, String)>,
    cells: Option<String>,
    unlisted: Option<String>,
    encoding: Option<String>,
    decimal: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Consenting {
    Rule(String),
    Students(Vec<String>),
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct FileDigest {
    pub(crate) file: String,
    pub(super) bytes: u64,
    pub(crate) sha256: String,
}

/// The one of `all` that has this name. It fails with the name.
fn named<T: Copy>(
    mut all: impl Iterator<Item = T>,
    name_of: fn(T) -> &'static str,
    name: &str,
) -> Result<T, String> {
    all.find(|&value| name_of(value) == name).ok_or_else(|| name.into())
}

impl Record {
    /// The record, as yet without outputs, of a result in `folder`.
    pub(super) fn new(
        loaded: &LoadedMarket,
        outcome: &Outcome,
        folder: &Path,
    ) -> Result<Self, WriteError> {
        let (market, lottery, read) =
            (outcome.market().market(), outcome.market().lottery(), &loaded.origin.options);
        let options = outcome.options().filter(|_| market.is_same(&loaded.origin.market));
        let options = options.filter(|_| read.market.is_some() || !read.files.is_empty());
        let options = options.ok_or(WriteError::NotRepeatable)?;
        let consent = CONSENTS
            .iter()
            .find(|rule| rule.0 == options.consent)
            .map(|rule| Consenting::Rule(rule.1.into()))
            .unwrap_or_else(|| {
                let consenting = market.students().filter(|&student| outcome.consents(student));
                Consenting::Students(
                    consenting.map(|student| market.student_name(student).into()).collect(),
                )
            });
        let settings = Settings {
            mechanism: options.mechanism.as_str().into(),
            algorithm: options.algorithm.as_str().into(),
            consent,
            tie_break: lottery.map(Lottery::tie_break).unwrap_or_default().as_str().into(),
            columns: read
                .columns
                .iter()
                .map(|(role, header)| (role.as_str().into(), header.clone()))
                .collect(),
            cells: read.cells.map(|value| value.as_str().into()),
            unlisted: read.unlisted.map(|value| value.as_str().into()),
            encoding: read.encoding.clone(),
            decimal: read.decimal_mark.map(|value| value.as_str().into()),
        };
        Ok(Self {
            format: FORMAT.into(),
            format_version: FORMAT_VERSION,
            product_version: env!("CARGO_PKG_VERSION").into(),
            seed: lottery.map(|lottery| lottery.seed().into()),
            settings,
            inputs: inputs::describe(loaded, folder)?,
            outputs: Vec::new(),
        })
    }

    /// How the inputs were read, apart from where they are. Like the next two, it fails with a value
    /// that it does not know.
    pub(super) fn read_options(&self) -> Result<ReadOptions, String> {
        let Settings { columns, cells, unlisted, encoding, decimal, .. } = &self.settings;
        let column = |(role, header): &(String, String)| {
            Ok((named(Role::all(), Role::as_str, role)?, header.clone()))
        };
        Ok(ReadOptions {
            columns: columns.iter().map(column).collect::<Result<_, String>>()?,
            cells: cells
                .as_ref()
                .map(|name| named(Cells::all(), Cells::as_str, name))
                .transpose()?,
            unlisted: unlisted
                .as_ref()
                .map(|name| named(Unlisted::all(), Unlisted::as_str, name))
                .transpose()?,
            encoding: encoding.clone(),
            decimal_mark: decimal
                .as_ref()
                .map(|name| named(DecimalMark::all(), DecimalMark::as_str, name))
                .transpose()?,
            ..ReadOptions::default()
        })
    }

    pub(super) fn lottery(&self) -> Result<Option<Lottery>, String> {
        let tie_break = named(TieBreak::all(), TieBreak::as_str, &self.settings.tie_break)?;
        Ok(self.seed.as_ref().map(|seed| Lottery::new(seed).with_tie_break(tie_break)))
    }

    pub(super) fn assign_options(&self, market: &Market) -> Result<AssignOptions, String> {
        let Settings { mechanism, algorithm, consent, .. } = &self.settings;
        let student = |name: &String| market.find_student(name).ok_or_else(|| name.clone());
        let consent = match consent {
            Consenting::Rule(name) => {
                CONSENTS.into_iter().find(|rule| rule.1 == name).ok_or_else(|| name.clone())?.0
            }
            Consenting::Students(names) => {
                Consent::Only(names.iter().map(student).collect::<Result<_, _>>()?)
            }
        };
        let mechanism = named(Mechanism::all(), Mechanism::as_str, mechanism)?;
        let algorithm = named(Algorithm::all(), Algorithm::as_str, algorithm)?;
        Ok(AssignOptions::new(mechanism).with_algorithm(algorithm).with_consent(consent))
    }

    /// The command that repeats the run from a folder that holds the inputs, if there is one.
    pub(crate) fn command(&self) -> Option<String> {
        let Settings { mechanism, consent, tie_break, columns, .. } = &self.settings;
        let Consenting::Rule(consent) = consent else { return None };
        let mut words = vec!["fairseat assign".to_owned()];
        words.extend(self.inputs.iter().map(|source| match &source.table {
            Some(table) => option(table, &source.short_name()),
            None if source.short_name().starts_with('-') => {
                shell_word(&format!("./{}", source.short_name()))
            }
            None => shell_word(&source.short_name()),
        }));
        words.extend(
            columns.iter().map(|(role, header)| option("column", &format!("{role}={header}"))),
        );
        let Settings { cells, unlisted, encoding, decimal, .. } = &self.settings;
        let options = [
            ("cells", cells.as_ref()),
            ("unlisted", unlisted.as_ref()),
            ("encoding", encoding.as_ref()),
            ("decimal", decimal.as_ref()),
            ("mechanism", Some(mechanism)),
            ("consent", Some(consent).filter(|_| mechanism == Mechanism::Eadam.as_str())),
            ("seed", self.seed.as_ref()),
            ("tie-break", self.seed.as_ref().and(Some(tie_break))),
        ];
        words.extend(options.into_iter().filter_map(|(name, value)| Some(option(name, value?))));
        Some(words.join(" ") + " --out again")
    }
}

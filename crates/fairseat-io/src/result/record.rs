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
const CELLS: [(Cells, &str); 3] =
    [(Cells::Score, "score"), (Cells::Rank, "rank"), (Cells::School, "school")];
const UNLISTED: [(Unlisted, &str); 2] = [(Unlisted::Refused, "refused"), (Unlisted::Last, "last")];
const MARKS: [(DecimalMark, &str); 2] =
    [(DecimalMark::Point, "point"), (DecimalMark::Comma, "comma")];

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

fn name_of<T: PartialEq>(names: &[(T, &str)], value: Option<&T>) -> Option<String> {
    names.iter().find(|named| Some(&named.0) == value).map(|named| named.1.into())
}

/// Fails with the name, if nothing has it.
fn named<'a, T>(names: impl IntoIterator<Item = (T, &'a str)>, name: &str) -> Result<T, String> {
    names.into_iter().find(|named| named.1 == name).map(|named| named.0).ok_or_else(|| name.into())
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
        let options = options.ok_or(WriteError::NotRepeatable)?;
        let consent =
            name_of(&CONSENTS, Some(&options.consent)).map(Consenting::Rule).unwrap_or_else(|| {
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
            cells: name_of(&CELLS, read.cells.as_ref()),
            unlisted: name_of(&UNLISTED, read.unlisted.as_ref()),
            encoding: read.encoding.clone(),
            decimal: name_of(&MARKS, read.decimal_mark.as_ref()),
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
            Ok((named(Role::all().map(|role| (role, role.as_str())), role)?, header.clone()))
        };
        Ok(ReadOptions {
            columns: columns.iter().map(column).collect::<Result<_, String>>()?,
            cells: cells.as_ref().map(|name| named(CELLS, name)).transpose()?,
            unlisted: unlisted.as_ref().map(|name| named(UNLISTED, name)).transpose()?,
            encoding: encoding.clone(),
            decimal_mark: decimal.as_ref().map(|name| named(MARKS, name)).transpose()?,
            ..ReadOptions::default()
        })
    }

    pub(super) fn lottery(&self) -> Result<Option<Lottery>, String> {
        let tie_break =
            named(TieBreak::all().map(|rule| (rule, rule.as_str())), &self.settings.tie_break)?;
        Ok(self.seed.as_ref().map(|seed| Lottery::new(seed).with_tie_break(tie_break)))
    }

    pub(super) fn assign_options(&self, market: &Market) -> Result<AssignOptions, String> {
        let Settings { mechanism, algorithm, consent, .. } = &self.settings;
        let student = |name: &String| market.find_student(name).ok_or_else(|| name.clone());
        let consent = match consent {
            Consenting::Rule(name) => named(CONSENTS, name)?,
            Consenting::Students(names) => {
                Consent::Only(names.iter().map(student).collect::<Result<_, _>>()?)
            }
        };
        let mechanism = named(Mechanism::all().map(|each| (each, each.as_str())), mechanism)?;
        let algorithm = named(Algorithm::all().map(|each| (each, each.as_str())), algorithm)?;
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

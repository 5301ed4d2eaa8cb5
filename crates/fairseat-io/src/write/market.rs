//! A market in each of the formats that it can be read from.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use fairseat::{LotteryRule, Market, Siblings};

use super::{
    grid::Sheet,
    lists,
    policy::write_policy,
    staging::{Existing, WriteError, check_names, write_files},
    tables::{TABLES, has_labels, write_table},
    workbook::{check_size, write_workbook},
};
use crate::{
    privacy::Readers,
    read::{Folder, POLICY_FILE, TableName, TableRead},
    text::shown,
};

/// How a market is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A folder of standard CSV tables.
    Tables,
    /// An `.xlsx` workbook, with a sheet for each standard table.
    Workbook,
    /// The three dictionaries of the Python package `matching`. A tie is a list within a list, and
    /// a fourth dictionary has those who consent.
    Json,
    /// The hospitals/residents text format of the Python package `algmatch`.
    HospitalsResidents,
}

/// What a [`Format`] could not hold. Every list keeps its order and its ties in all formats.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// Who consents.
    Consent,
    /// The students' groups, in a market without reserves.
    Groups,
    /// The schools' [labels](Market::school_label).
    Labels,
    /// The applications' weights.
    Weights,
    /// The policy and its columns. The schools' lists have the order that it gave them.
    Policy,
    /// The priorities, scores and lottery numbers, where they say more than the order that they give.
    #[doc(hidden)]
    Numbers,
    /// The ranks, where they are not 1, 2, 3 and so on.
    #[doc(hidden)]
    Ranks,
    /// The names, which were not all numbers. This file gives the number that each has instead.
    Names(PathBuf),
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let what = match self {
            Self::Consent => "consent, which is",
            Self::Groups => "groups, which are",
            Self::Labels => "the schools' name column, which is",
            Self::Weights => "weights, which are",
            Self::Policy => "a policy beyond the order that it gives, so its file and columns are",
            Self::Numbers => {
                "priorities, scores and lottery numbers beyond the order that they give, so they are"
            }
            Self::Ranks => "ranks beyond the order that they give, so gaps are",
            Self::Names(file) => {
                let why =
                    "this format takes only numbers for names, so a seed now draws another lottery";
                return write!(formatter, "{why}; {} has each number's name", shown(file));
            }
        };
        write!(formatter, "this format has no place for {what} left out")
    }
}

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Tables, Self::Workbook, Self::Json, Self::HospitalsResidents].into_iter()
    }

    /// Its name in the command, such as `csv`.
    pub fn as_str(self) -> &'static str {
        ["csv", "xlsx", "json", "hr"][self as usize]
    }

    /// The format that a path's ending suggests. A path without one is a folder of tables.
    pub fn of_path(path: &Path) -> Option<Self> {
        match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
            "" => Some(Self::Tables),
            "xlsx" => Some(Self::Workbook),
            "json" => Some(Self::Json),
            "txt" | "hr" => Some(Self::HospitalsResidents),
            _ => None,
        }
    }

    /// Checks that writing a market to `path` would replace none of the `inputs`, under any name or
    /// link. It makes the folder that the files would lie in.
    ///
    /// # Errors
    ///
    /// With the file that it would replace.
    #[doc(hidden)]
    pub fn check_inputs(self, path: &Path, inputs: &[TableRead]) -> Result<(), WriteError> {
        // A path such as `new/..` resolves only once it exists. If this fails, writing says why.
        let folder = if self == Self::Tables { Some(path) } else { path.parent() };
        let readers = Readers::default().and_of_files(inputs.iter().map(|read| &read.path));
        let _ = folder.filter(|_| !inputs.is_empty()).map(|folder| readers.create_folders(folder));
        let inputs: Vec<_> =
            inputs.iter().filter_map(|read| read.path.canonicalize().ok()).collect();
        let is_input =
            |file: &PathBuf| file.canonicalize().is_ok_and(|file| inputs.contains(&file));
        self.files(path, &parts(true, true))
            .into_iter()
            .find(is_input)
            .map_or(Ok(()), |path| Err(WriteError::IsInput { path }))
    }

    /// The files that writing a market to `path` may make or replace.
    fn files(self, path: &Path, parts: &[Part]) -> Vec<PathBuf> {
        let listing = Folder::list(path).ok();
        let file = |name: String| {
            let existing = listing.as_ref().and_then(|folder| folder.named(&name).pop());
            existing.map_or_else(|| path.join(name), Path::to_owned)
        };
        match self {
            Self::Tables => parts
                .iter()
                .map(|part| {
                    part.map_or(POLICY_FILE.into(), |table| format!("{}.csv", table.as_str()))
                })
                .map(file)
                .collect(),
            Self::HospitalsResidents => vec![path.into(), path.with_extension("names.csv")],
            Self::Workbook | Self::Json => vec![path.into()],
        }
    }
}

/// A file of a folder: a table, or else the policy.
type Part = Option<TableName>;

/// The policy and its links come first, so that the tables are never read without them.
fn parts(has_policy: bool, has_links: bool) -> Vec<Part> {
    let first = has_policy
        .then_some(None)
        .into_iter()
        .chain(has_links.then_some(Some(TableName::Siblings)));
    first.chain(TABLES.map(Some)).collect()
}

/// Writes `schools.csv`, `students.csv` and `applications.csv`, and makes the folder if need be. A policy
/// goes to `policy.toml`, its columns into those tables, and any links to `siblings.csv`.
///
/// All are written in full before any takes its name, so a full disk leaves earlier tables as
/// they were. The [crate's page](crate) has an example.
///
/// On Unix, a market that was read from files remembers who could read them all, and so does every
/// market made from it. Nobody else can read what is written.
///
/// # Errors
///
/// If a table is in the way, a name would not read back the same, or writing fails.
pub fn write_market(
    market: &Market,
    folder: impl AsRef<Path>,
    existing: Existing,
) -> Result<(), WriteError> {
    write_market_as(market, folder, Format::Tables, existing).map(drop)
}

/// As [`write_market`], in any format. Returns what that could not hold.
///
/// # Errors
///
/// Also if a table is larger than a workbook's sheet, or the format cannot hold the market's
/// reserves or its policy.
pub fn write_market_as(
    market: &Market,
    path: impl AsRef<Path>,
    format: Format,
    existing: Existing,
) -> Result<Vec<Loss>, WriteError> {
    check_names(market)?;
    let (path, mut losses) = (path.as_ref(), Vec::new());
    let has_only_lists = matches!(format, Format::Json | Format::HospitalsResidents);
    let policy = market.policy().filter(|policy| format == Format::Tables || policy.has_rules());
    if has_only_lists && market.has_reserves() {
        return Err(WriteError::Reserves);
    } else if exceeds_lists(market) && (has_only_lists || policy.is_none())
        || market.is_derived()
        || format == Format::Workbook && policy.is_some()
    {
        return Err(WriteError::Policy);
    }
    losses.extend((has_only_lists && policy.is_some()).then_some(Loss::Policy));
    let readers = Readers::of(market);
    match format {
        Format::Tables => check_folder(path, policy.is_some(), &readers)?,
        Format::Workbook => check_size(market)?,
        Format::Json | Format::HospitalsResidents => {}
    }
    let mut policy = policy.cloned();
    let siblings =
        policy.iter_mut().flat_map(|policy| &mut policy.families).map(|own| &mut own.siblings);
    let mut has_links = false;
    for links in siblings.filter(|own| matches!(own, Siblings::Links(_))) {
        (*links, has_links) = (Siblings::Links("siblings.csv".into()), true);
    }
    let parts = parts(policy.is_some(), has_links);
    let mut files = format.files(path, &parts);
    let keeps_names = format != Format::HospitalsResidents || lists::has_numbers_for_names(market);
    if format == Format::HospitalsResidents {
        match keeps_names {
            true => files.truncate(1),
            false => losses.push(Loss::Names(files[1].clone())),
        }
        let consents = market.students().any(|student| market.student(student).consent);
        losses.extend(consents.then_some(Loss::Consent));
    }
    let has_groups = || market.students().any(|student| market.group_of(student).is_some());
    losses.extend((has_only_lists && has_groups()).then_some(Loss::Groups));
    losses.extend((has_only_lists && has_labels(market)).then_some(Loss::Labels));
    losses.extend((has_only_lists && market.has_weights()).then_some(Loss::Weights));
    losses.extend((has_only_lists && lists::loses_numbers(market)).then_some(Loss::Numbers));
    losses.extend((has_only_lists && lists::loses_ranks(market)).then_some(Loss::Ranks));

    write_files(&files, existing, &readers, |at, file| match (format, at) {
        (Format::Tables, _) => match parts[at] {
            Some(table) => {
                let mut sheet = Sheet::new(file);
                write_table(market, table, &mut sheet).and_then(|()| sheet.finish())
            }
            None => policy.iter().try_for_each(|policy| write_policy(policy, &mut *file)),
        },
        (Format::Workbook, _) => write_workbook(market, (file, path)),
        (Format::Json, _) => lists::write_json(market, file),
        (Format::HospitalsResidents, 0) => lists::write_residents(market, keeps_names, file),
        (Format::HospitalsResidents, _) => lists::write_numbering(market, file),
    })?;
    Ok(losses)
}

/// Whether its policy does more than order the schools' lists, so that they alone would give other results.
#[doc(hidden)]
pub fn exceeds_lists(market: &Market) -> bool {
    market.has_stated_blocks()
        || market.policy().is_some_and(|policy| {
            policy.has_process() || policy.lottery != LotteryRule::default() && market.has_ties()
        })
}

/// Refuses a folder with a file that would stay, and would be read with the new tables.
fn check_folder(folder: &Path, has_policy: bool, readers: &Readers) -> Result<(), WriteError> {
    let listing = readers.create_folders(folder).and_then(|()| Folder::list(folder));
    let listing = listing.map_err(|source| WriteError::Io { path: folder.into(), source })?;
    let twins =
        TABLES.iter().filter_map(|&table| listing.files_named(table, "csv").get(1).copied());
    let policies = listing.named(POLICY_FILE).into_iter().skip(has_policy.into());
    match listing.any_format(TableName::Priorities).chain(twins).chain(policies).next() {
        Some(file) => Err(WriteError::InTheWay { path: file.into() }),
        None => Ok(()),
    }
}

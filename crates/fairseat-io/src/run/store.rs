//! Writes a result folder: the assignment, what explains it, a report, and the record that lets anyone
//! verify it. Nothing in it depends on the time, the machine or the number of threads.

use std::{
    io::{self, Write},
    path::Path,
};

use fairseat::{Consent, Ledger, Outcome};
use rayon::prelude::*;

use super::{
    command::provenance,
    digest::Digesting,
    folder::Destination,
    keep::keep,
    options::{Consenting, RunError, RunOptions},
    outputs::{RECORD, REPORT, ResultTable, TABLES},
    record::Record,
};
use crate::{
    privacy::Readers,
    read::LoadedMarket,
    report::page::write_report_of,
    text::json_text,
    write::staging::{Existing, WriteError},
};

/// Writes `assignment.csv`, `cutoffs.csv`, `waitlists.csv`, `lottery.csv`, `report.html` and `run.json`
/// as a folder that appears whole or not at all. Returns the SHA-256 digest of `run.json`, which has
/// those of every other input and output. A later round has further tables, among them `changes.csv`.
///
/// The folder must be new or empty. With [`Existing::Replace`] it may also hold an earlier result,
/// and nothing else. Its files are as private as those of [`write_market`](crate::write_market).
///
/// ```
/// use fairseat::{AssignOptions, Generator, Lottery};
/// use fairseat_io::{Existing, ReadOptions, read_market, verify, write_market, write_result};
///
/// let folder = tempfile::tempdir()?;
/// let [district, result] = ["district", "result"].map(|name| folder.path().join(name));
/// write_market(&Generator::city().with_students(300).generate("1")?, &district, Existing::Refuse)?;
///
/// let loaded = read_market(&district)?;
/// let market = loaded.market.break_ties(&Lottery::new("2026"));
/// let outcome = fairseat::assign(&market, &AssignOptions::default())?;
/// write_result(&loaded, &outcome, &result, Existing::Refuse)?;
/// assert!(verify(&result, &ReadOptions::default())?.is_intact());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If something is in the way, writing fails, or the run could not be verified later: because the
/// outcome is not a mechanism's on the loaded market, or an input is a pipe or has changed since.
pub fn write_result(
    loaded: &LoadedMarket,
    outcome: &Outcome,
    folder: impl AsRef<Path>,
    existing: Existing,
) -> Result<String, WriteError> {
    store(loaded, outcome, folder.as_ref(), existing, false)
}

/// As [`write_result`], with copies of the inputs in the folder's `inputs`. It then verifies whatever becomes of the originals.
///
/// # Errors
///
/// As there.
pub fn write_result_with_inputs(
    loaded: &LoadedMarket,
    outcome: &Outcome,
    folder: impl AsRef<Path>,
    existing: Existing,
) -> Result<String, WriteError> {
    store(loaded, outcome, folder.as_ref(), existing, true)
}

impl RunOptions {
    /// The SHA-256 digest of the inputs, the policy and these options, but not of the seed. `loaded` is the market that they read. A
    /// [result](crate::write_result) of the same run records it, and [`verify`](crate::verify) checks it. So if it is published before the seed
    /// is drawn, nobody can fit the inputs to the lottery.
    ///
    /// # Errors
    ///
    /// If the market was not read from files, one has changed since, or the options do not fit it or the round before.
    pub fn inputs_digest(&self, loaded: &LoadedMarket) -> Result<String, RunError> {
        let loaded = &*self.open_round(loaded.clone().into())?;
        // As in a record, which has those who were asked.
        let consent = match self.consent_in(&loaded.market)? {
            Consent::Only(students) => Consenting::Only(
                students.iter().map(|&own| loaded.market.student_name(own).into()).collect(),
            ),
            _ => self.consent.clone(),
        };
        let mut settings = Self::new(loaded.origin.options.clone())
            .with_mechanism(self.mechanism)
            .with_consent(consent);
        settings.waive_lottery = self.waive_lottery;
        settings.tie_break =
            Some(self.tie_break).filter(|_| loaded.market.has_ties()).unwrap_or_default();
        let here = Path::new(".")
            .canonicalize()
            .map_err(|source| WriteError::Input { path: ".".into(), source })?;
        Ok(Record::of(loaded, settings, &here)?.inputs_digest())
    }
}

fn store(
    loaded: &LoadedMarket,
    outcome: &Outcome,
    folder: &Path,
    existing: Existing,
    keeps_inputs: bool,
) -> Result<String, WriteError> {
    let (market, round) = (outcome.base_market(), loaded.origin.round.as_deref());
    let inputs = Vec::from_iter(
        loaded
            .tables
            .iter()
            .chain(round.and_then(|own| own.responses.as_ref()))
            .map(|read| &*read.path),
    );
    let earlier = Vec::from_iter(round.iter().flat_map(|own| &own.folders).map(AsRef::as_ref));
    let destination =
        Destination::find(folder, existing, [&inputs, &earlier], Readers::of(market))?;
    let (record, ledger) =
        rayon::join(|| Record::new(loaded, outcome, destination.path()), || Ledger::new(outcome));
    let mut record = record?;
    destination.fill(|staged| {
        let write = |name: &str, content: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            let written = destination.create(staged, name).and_then(|file| {
                let mut sink = Digesting::new(&file);
                content(&mut sink)?;
                file.sync_all().map(|()| sink.finish(name))
            });
            written.map_err(|source| WriteError::Io { path: folder.join(name), source })
        };
        if keeps_inputs {
            keep(&mut record.inputs, &destination, staged)?;
        }
        let tables = TABLES.par_iter().with_max_len(1).filter(|table| (table.is_due)(market));
        let table =
            |table: &ResultTable| write(table.file, &|sink| (table.write)(loaded, &ledger, sink));
        let (report, tables) = rayon::join(
            || {
                write(REPORT, &|sink| {
                    write_report_of(
                        &ledger,
                        loaded.refused.len(),
                        Some(&provenance(&record, loaded)),
                        sink,
                    )
                })
            },
            || tables.map(table).collect::<Vec<_>>(),
        );
        record.outputs = tables.into_iter().chain([report]).collect::<Result<_, _>>()?;
        Ok(write(RECORD, &|sink| writeln!(sink, "{}", json_text(&record)))?.sha256)
    })
}

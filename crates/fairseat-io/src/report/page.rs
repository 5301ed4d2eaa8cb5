//! Fills the report's template.

use std::io::{self, Write};

use base64::{Engine, prelude::BASE64_STANDARD};
use fairseat::{Ledger, Mechanism, SchoolId, StudentId};
use minijinja::{Value, context};
use sha2::{Digest, Sha256};

use super::{charts, notes::Notes, promises, prose, schools, template};
use crate::{
    text::printable,
    wording::{policy::PolicyWords, summary::title_of, words::number},
    write::ledger::refuse_stated_blocks,
};

const SCRIPT: &str = include_str!("table.js");

/// The digest by which a content security policy lets the report's own script run.
pub fn report_script_digest() -> String {
    BASE64_STANDARD.encode(Sha256::digest(SCRIPT))
}

/// Where a stored result came from.
pub(crate) struct Provenance {
    /// The command that repeats the run, if there is one.
    pub(crate) command: Option<String>,
    /// Each input's name and digest.
    pub(crate) inputs: Vec<(String, String)>,
    pub(crate) inputs_sha256: String,
    /// In a later round, the digest of the record before, and how the market has changed since.
    pub(crate) earlier: Option<String>,
    pub(crate) market_changes: Option<String>,
    pub(crate) notes: Notes,
}

/// Writes the report on an outcome. That of [`write_result`](crate::write_result) also says which
/// files it came from, and how to repeat the run.
///
/// `refused` is [`LoadedMarket::refused`](crate::LoadedMarket::refused), or else empty.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_report(
    ledger: &Ledger<'_>,
    refused: &[(StudentId, SchoolId)],
    mut sink: impl Write,
) -> io::Result<()> {
    write_report_of(ledger, refused.len(), None, &mut sink)
}

pub(crate) fn write_report_of(
    ledger: &Ledger<'_>,
    refused: usize,
    record: Option<&Provenance>,
    sink: &mut dyn Write,
) -> io::Result<()> {
    refuse_stated_blocks(ledger)?;
    let (outcome, strict) = (ledger.outcome(), ledger.outcome().market());
    let (market, summary) = (strict.market(), outcome.summary());
    let mechanism = outcome.options().map(|options| options.mechanism);
    let check = outcome.check();
    let is_compared = mechanism != Some(Mechanism::DeferredAcceptance);
    let inputs = record.iter().flat_map(|record| &record.inputs);

    let values = context! {
            style => template::style(),
            script => Value::from_safe_string(SCRIPT.into()),
            script_digest => Value::from_safe_string(report_script_digest()),
            version => env!("CARGO_PKG_VERSION"),
            title => outcome.options().map_or("The best assignment by an objective".into(), title_of),
            headline => prose::headline(outcome.options(), &summary, refused),
            size => prose::size(market),
            figures => prose::figures(is_compared, &summary),
            method => prose::method(outcome, &summary, refused),
            checks => promises::checks(outcome, &summary, &check),
            is_compared,
            is_stable => check.blocking_pairs == 0 && summary.lottery_waived == 0,
    waives_lottery => outcome.waives_lottery(),
            ranks => charts::ranks(&summary),
            moves => charts::moves(&summary),
            groups => charts::groups(market, &summary),
            rules => PolicyWords::of(market).map(template::rules),
            blocks => charts::blocks(market, &summary),
            process => charts::process(market, &summary),
            rounds => charts::rounds(&summary),
            market_changes => record.and_then(|record| record.market_changes.as_deref()),
            earlier_record => record.and_then(|record| record.earlier.as_deref()),
            schools => schools::rows(ledger),
            school_count => number(market.schools().len()),
            seed => strict.lottery().map(|lottery| printable(lottery.seed())),
            unused_columns => record.and_then(|record| record.notes.unused_columns.as_deref()),
            warnings => Value::from_iter(record.iter().flat_map(|record| record.notes.warnings.iter().map(String::as_str))),
            inputs_sha256 => record.map(|record| &*record.inputs_sha256),
        has_record => record.is_some(),
            command => record.and_then(|record| record.command.as_deref()),
            inputs => Value::from_iter(inputs.map(|(name, sha256)| context! { name => printable(name), sha256 })),
        };
    template::fill(include_str!("report.html"), values, sink)
}

//! The result folders, which are numbered as they come.

use std::path::PathBuf;

use fairseat_io::{Recorded, Run, RunOptions};
use serde_json::{Value, json};

use crate::{problems::Refusal, work};

fn numbers() -> impl Iterator<Item = u32> {
    work::names(work::RESULTS).into_iter().filter_map(|name| name.parse().ok())
}

pub(crate) fn folder(number: u32) -> Result<PathBuf, Refusal> {
    work::path(&[work::RESULTS, &number.to_string()])
}

pub(crate) fn next_number() -> u32 {
    numbers().max().map_or(1, |last| last.saturating_add(1))
}

/// Its record, unless that names a file outside the work folder.
pub(crate) fn recorded(number: u32) -> Result<Recorded, Refusal> {
    let (recorded, root) = (Recorded::read(&folder(number)?)?, work::root()?);
    let (options, read) = (&recorded.options, &recorded.options.read);
    let is_outside = |path: &&PathBuf| {
        let existing = path.ancestors().find_map(|own| own.canonicalize().ok());
        existing.is_some_and(|own| !own.starts_with(&root))
    };
    let outside = [&read.market, &read.policy, &options.after, &options.responses]
        .into_iter()
        .flatten()
        .chain(read.files.iter().map(|own| &own.1))
        .find(is_outside)
        .cloned();
    match outside {
        Some(path) => Err(Refusal::new(
            format!("{} is outside the work folder.", path.display()),
            "Use the command line for this result.",
        )),
        None => Ok(recorded),
    }
}

pub(crate) fn repeat(number: u32) -> Result<Run, Refusal> {
    recorded(number)?;
    Ok(RunOptions::default().read_result(&folder(number)?)?)
}

/// The latest first.
pub(crate) fn list() -> Value {
    let mut numbers = Vec::from_iter(numbers());
    numbers.sort_unstable_by(|a, b| b.cmp(a));
    let describe = |number| match recorded(number) {
        Err(refusal) => json!({"number": number, "fault": refusal.json()}),
        Ok(Recorded { options, round, record_sha256, inputs_sha256, outputs, command }) => json!({
            "number": number,
            "round": round,
            "after": options.after.as_ref().and_then(|own| own.file_name()?.to_str()),
            "method": options.mechanism.title(),
            "waives_lottery": options.waive_lottery,
            "seed": options.seed,
            "record_sha256": record_sha256,
            "inputs_sha256": inputs_sha256,
            "outputs": outputs,
            "command": command.map(|own| format!("{own} --keep-inputs --out results/{number}-again")),
        }),
    };
    numbers.into_iter().map(describe).collect()
}

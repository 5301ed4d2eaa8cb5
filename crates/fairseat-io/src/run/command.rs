//! The command that repeats a recorded run.

use fairseat::{Mechanism, Response};
use serde_json::Value;

use super::{inputs::Source, options::RunOptions, record::Record};
use crate::{
    read::{LoadedMarket, ReadOptions, Role},
    report::{notes::Notes, page::Provenance},
    wording::{
        round::market_changes,
        words::{option, shell_word},
    },
};

/// What the report says of where its result came from.
pub(super) fn provenance(record: &Record, loaded: &LoadedMarket) -> Provenance {
    let files = record.inputs.iter().flat_map(|source| &source.files);
    let inputs = files.map(|input| (input.file.clone(), input.sha256.clone())).collect();
    let earlier = record.after.as_ref().map(|link| link.record_sha256.clone());
    let after = record.after.as_ref().and_then(|link| link.path.rsplit('/').next());
    Provenance {
        command: command(record, Source::short_name, after).map(|own| own + " --out again"),
        inputs_sha256: record.inputs_digest(),
        inputs,
        earlier,
        market_changes: market_changes(loaded),
        notes: Notes::of(loaded),
    }
}

/// The command that repeats the run, if there is one. `place` says where each input is, and `after` where the round before is.
pub(super) fn command(
    record: &Record,
    place: impl Fn(&Source) -> String,
    after: Option<&str>,
) -> Option<String> {
    let RunOptions {
        mechanism, consent, tie_break, response_columns, no_response, late, read, ..
    } = &record.settings;
    // No flag takes a policy as text.
    let mut words = read.policy_text.is_none().then(|| vec!["fairseat assign".to_owned()])?;
    words.extend(record.inputs.iter().map(|source| match source.table {
        Some(_) => option(source.option(), &place(source)),
        None if source.is_policy || source.is_responses => option(source.option(), &place(source)),
        None if place(source).starts_with('-') => shell_word(&format!("./{}", place(source))),
        None => shell_word(&place(source)),
    }));
    words.extend(read_flags(read));
    words.extend(response_columns.iter().map(|own| option("response-column", &with_role(own))));
    let options = [
        ("after", after),
        ("no-response", no_response.map(Response::as_str)),
        ("late", late.map(|late| late.as_str())),
        ("mechanism", Some(mechanism.as_str())),
        ("consent", Some(consent.rule_name()?).filter(|_| *mechanism == Mechanism::Eadam)),
        ("seed", record.seed.as_deref()),
        ("tie-break", record.seed.as_ref().and(Some(tie_break.as_str()))),
    ];
    words.extend(options.into_iter().filter_map(|(name, value)| Some(option(name, value?))));
    words.extend(record.settings.waive_lottery.then(|| "--waive-lottery".into()));
    Some(words.join(" "))
}

fn with_role((role, header): &(Role, String)) -> String {
    format!("{}={header}", role.as_str())
}

/// Each option has the flag of its key, once for each of its values.
fn read_flags(read: &ReadOptions) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let mut flags = Vec::new();
    for (key, value) in
        serde_json::to_value(read).unwrap_or_default().as_object().into_iter().flatten()
    {
        let (flag, values) = match (key.as_str(), value) {
            (_, Value::Null) => continue,
            (_, Value::Bool(_)) => {
                flags.push(format!("--{key}"));
                continue;
            }
            ("columns", _) => ("column", read.columns.iter().map(with_role).collect()),
            ("table_cells", Value::Object(tables)) => (
                "cells",
                tables.iter().map(|(table, cells)| format!("{table}={}", text(cells))).collect(),
            ),
            (flag, Value::Array(values)) => (flag, values.iter().map(text).collect()),
            (flag, value) => (flag, vec![text(value)]),
        };
        flags.extend(values.iter().map(|value| option(flag, value)));
    }
    flags
}

//! One digest of all that decides a run but its seed, to publish before the seed is drawn. Nothing that goes into it may ever change.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::{inputs::Source, options::RunOptions};
use crate::text::hex;

/// They cannot change a result.
const IDLE: [&str; 2] = ["algorithm", "strict"];
/// Their order means nothing.
const SETS: [&str; 3] = ["consent", "ignore", "transpose"];
/// Their order means something only among the headers of one role.
const BY_ROLE: [&str; 2] = ["columns", "response_columns"];

/// `after` is the digest of the record of the round before.
pub(super) fn commitment(settings: &RunOptions, after: Option<&str>, inputs: &[Source]) -> String {
    // A later release has more options, so only those count that are set.
    let object = |options: &RunOptions| {
        serde_json::to_value(options)
            .ok()
            .and_then(|own| own.as_object().cloned())
            .unwrap_or_default()
    };
    let (mut own, defaults) = (object(settings), object(&RunOptions::default()));
    own.retain(|key, value| defaults.get(key) != Some(value) && !IDLE.contains(&&**key));
    own.retain(|key, value| key != "unlisted" || value != "refused");
    for key in SETS {
        if let Some(Value::Array(values)) = own.get_mut(key) {
            values.sort_by_key(Value::to_string);
            values.dedup();
        }
    }
    for key in BY_ROLE {
        if let Some(Value::Array(pairs)) = own.get_mut(key) {
            pairs.sort_by_key(|pair| pair[0].to_string());
        }
    }
    let files =
        inputs.iter().flat_map(|source| source.files.iter().map(move |file| (source, file)));
    let files = files.map(|(source, file)| {
        json!([source.option(), source.is_folder.then_some(&file.file), source.sheet, file.sha256])
    });
    let settings = own.into_iter().map(|(key, value)| json!([key, value]));
    let mut lines = Vec::from_iter(
        settings
            .chain(files)
            .chain(after.map(|own| json!(["after", own])))
            .map(|line| format!("{line}\n")),
    );
    lines.sort();
    hex(&Sha256::digest(format!("fairseat inputs 1\n{}", lines.concat())))
}

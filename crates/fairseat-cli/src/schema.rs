//! `fairseat schema`: the JSON Schema of a policy.

use std::io::Write;

use crate::{console::Failure, output::to_stdout};

/// Write the JSON Schema of policy.toml, by which an editor completes and checks it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  fairseat schema > policy.schema.json   # and start the policy with: #:schema policy.schema.json"
)]
pub(crate) struct Args {}

pub(crate) fn run() -> Result<(), Failure> {
    to_stdout("the schema", |mut sink| {
        sink.write_all(fairseat_io::POLICY_SCHEMA.as_bytes()).and_then(|()| sink.flush())
    })
    .map(drop)
}

//! What can be told of a result folder from its record alone.

use std::path::Path;

use super::{
    command::command,
    findings::VerifyError,
    inputs::Source,
    options::RunOptions,
    record::{Record, has_record},
};
use crate::read::{Folder, TableName};

/// Whether the path is a result folder, and not a market's folder into which a record was copied.
#[doc(hidden)]
pub fn is_result(path: &Path) -> bool {
    let is_market = |folder: Folder| folder.any_format(TableName::Applications).next().is_some();
    has_record(path) && !Folder::list(path).is_ok_and(is_market)
}

/// What a result's record says of it, for the app. It repeats nothing.
#[doc(hidden)]
#[derive(Debug)]
pub struct Recorded {
    pub options: RunOptions,
    pub round: u32,
    pub record_sha256: String,
    pub inputs_sha256: String,
    pub outputs: Vec<String>,
    /// The command that repeats it from the current folder, as yet without `--out`.
    pub command: Option<String>,
}

impl Recorded {
    pub fn read(folder: &Path) -> Result<Self, VerifyError> {
        let (record, record_sha256) = Record::read(folder)?;
        let place = |source: &Source| source.locate(folder, &RunOptions::default());
        let mut options = record.located(folder);
        options.after = record.after.as_ref().map(|link| link.locate(folder));
        let after = options.after.as_ref().map(|own| own.to_string_lossy());
        Ok(Self {
            command: command(
                &record,
                |source| source.with_sheet(&place(source)).to_string_lossy().into(),
                after.as_deref(),
            ),
            round: record.round(),
            record_sha256,
            inputs_sha256: record.inputs_digest(),
            outputs: record.outputs.into_iter().map(|own| own.file).collect(),
            options,
        })
    }
}

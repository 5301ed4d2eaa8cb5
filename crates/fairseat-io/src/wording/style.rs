//! Who a finding is written for.

use std::io::{self, Write};

use crate::text::json_text;

/// Who a finding is written for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// People. The wording may change from release to release.
    #[default]
    Text,
    /// Programs: one JSON object, whose keys stay.
    Json,
}

impl Style {
    pub(crate) fn write(
        self,
        mut sink: impl Write,
        text: impl FnOnce() -> String,
        json: impl FnOnce() -> serde_json::Value,
    ) -> io::Result<()> {
        let whole = match self {
            Self::Text => text(),
            Self::Json => json_text(&json()),
        };
        writeln!(sink, "{whole}")?;
        sink.flush()
    }
}

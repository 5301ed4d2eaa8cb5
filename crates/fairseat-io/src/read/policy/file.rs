//! A policy with the text that it came from.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use encoding_rs::{Encoding, UTF_8};
use fairseat::{Need, Policy};

use super::document::{self, Places};
use crate::diagnostic::{Checked, Diagnostic, ReadError, unreadable};

/// The most bytes of a policy.
const MAX_BYTES: usize = 1 << 20;

/// The JSON Schema of `policy.toml`, by which an editor completes and checks its keys.
pub const POLICY_SCHEMA: &str = include_str!("policy.schema.json");

pub(crate) struct PolicyFile {
    pub(crate) policy: Policy,
    /// The columns that it names.
    pub(crate) needs: Vec<Need>,
    /// The file, or just `policy` for text in memory.
    pub(crate) path: PathBuf,
    pub(crate) is_file: bool,
    pub(super) text: String,
    pub(super) places: Places,
}

/// Reads the text of a `policy.toml`. To read a market under it, use
/// [`ReadOptions::with_policy`](crate::ReadOptions::with_policy).
///
/// ```
/// use fairseat::{Policy, Term};
///
/// let policy = fairseat_io::parse_policy(r#"order = ["has_sibling", "distance"]"#)?;
/// assert_eq!(policy, Policy::new().with_order([Term::fact("has_sibling"), Term::fact("distance")]));
/// # Ok::<(), fairseat_io::ReadError>(())
/// ```
///
/// # Errors
///
/// With the first thing that is wrong with it whatever the market, and the place in its line.
pub fn parse_policy(text: &str) -> Result<Policy, ReadError> {
    PolicyFile::of_text(text).map(|file| file.policy).map_err(|problem| ReadError::of(*problem))
}

fn too_long(path: &Path) -> Box<Diagnostic> {
    Diagnostic::new(
        path,
        format!("has more than {MAX_BYTES} bytes"),
        "Check that it is the policy. What differs by school belongs in columns.",
    )
    .into()
}

impl PolicyFile {
    pub(crate) fn read(path: &Path) -> Checked<Self> {
        let mut bytes = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
        if read.map_err(|error| unreadable(path, &error))? > MAX_BYTES {
            return Err(too_long(path));
        }
        let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        match text.find('\u{fffd}').filter(|_| is_damaged) {
            Some(at) => {
                Err(Diagnostic::new(path, "this is not UTF-8", "Save the policy as UTF-8.")
                    .marking(&text, at..at + 3)
                    .into())
            }
            None => Self::new(path, &text, true),
        }
    }

    pub(crate) fn of_text(text: &str) -> Checked<Self> {
        let path = Path::new("policy");
        if text.len() > MAX_BYTES {
            Err(too_long(path))
        } else {
            Self::new(path, text.trim_start_matches('\u{feff}'), false)
        }
    }

    fn new(path: &Path, text: &str, is_file: bool) -> Checked<Self> {
        let (policy, places) = document::parse(path, text)?;
        let mut file = Self {
            policy,
            needs: Vec::new(),
            path: path.into(),
            is_file,
            text: text.into(),
            places,
        };
        file.needs = file.policy.needs().map_err(|error| file.describe(&error, &[]))?;
        Ok(file)
    }
}

//! Finds a market's policy: the text or the file that was given, or else `policy.toml` in its folder.

use std::path::{Path, PathBuf};

use super::folder::Folder;
use crate::{
    diagnostic::{Checked, Diagnostic},
    read::options::ReadOptions,
};

pub(crate) const POLICY_FILE: &str = "policy.toml";

/// The policy's file, unless there is none or the policy is text. A file that may have been meant as the
/// policy, and is not read, gets a warning.
pub(crate) fn find(
    options: &ReadOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Option<PathBuf>> {
    match (&options.policy, &options.policy_text) {
        (Some(path), Some(_)) => {
            return Err(Diagnostic::new(
                path,
                "is a second policy, beside the text",
                "Give one of the two.",
            )
            .into());
        }
        (None, None) => {}
        (given, _) => return Ok(given.clone()),
    }
    let own = options.market.as_deref().filter(|path| path.is_dir());
    let inputs = options.market.iter().chain(options.files.iter().map(|file| &file.1));
    let beside = inputs.filter(|_| own.is_none()).filter_map(|path| path.parent());
    let mut folders: Vec<_> =
        own.into_iter().chain(beside).map(|path| Path::new(".").join(path)).collect();
    folders.sort();
    folders.dedup();
    for folder in folders.iter().filter_map(|folder| Folder::list(own.unwrap_or(folder)).ok()) {
        match (own, &folder.named(POLICY_FILE)[..]) {
            (Some(_), [only]) => return Ok(Some(only.into())),
            (Some(_), [_, second, ..]) => {
                return Err(Diagnostic::new(
                    second,
                    "is a second policy",
                    "Move one of them, or choose with --policy.",
                )
                .into());
            }
            _ => {}
        }
        let unread = folder.files().filter(|file| match own {
            Some(_) => resembles_policy(file),
            None => file.file_name().is_some_and(|name| name.eq_ignore_ascii_case(POLICY_FILE)),
        });
        let remedy = "If it has this market's rules, give it with --policy.";
        warnings.extend(unread.map(|file| {
            Diagnostic::new(file.strip_prefix(".").unwrap_or(file), "is not read", remedy)
        }));
    }
    Ok(None)
}

/// Such as `policy-2027.toml`, or the `policy.toml.txt` that an editor may save.
fn resembles_policy(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_rules = name.contains("polic") || name.contains("rules");
    is_rules && name.contains(".toml")
        || ["txt", "tml", "yaml", "yml", "json"].iter().any(|end| name == format!("policy.{end}"))
}

//! Finds the siblings table that a policy names: as given, in the market, or else beside the policy.

use std::path::Path;

use fairseat::{PolicyFault, Siblings};

use super::{faults::remedy, file::PolicyFile};
use crate::{
    diagnostic::{Checked, Diagnostic, quoted},
    read::{
        options::{ReadOptions, TableName},
        source::{
            find::{self, Source},
            folder::Folder,
        },
    },
};

pub(crate) fn find(
    given: Option<Source>,
    policy: Option<&PolicyFile>,
    options: &ReadOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Option<Source>> {
    let (table, families) =
        (TableName::Siblings, policy.and_then(|file| file.policy.families.as_ref()));
    let (Some(file), Some(Siblings::Links(name))) = (policy, families.map(|own| &own.siblings))
    else {
        let remedy = "Write links = \"siblings.csv\" under [families] in the policy, or leave the table out.";
        let path = options
            .files
            .iter()
            .find(|own| own.0 == table)
            .map_or(Path::new(table.as_str()), |own| &own.1);
        return given.map_or(Ok(None), |_| {
            Err(Diagnostic::new(path, "has siblings, but no policy goes by links", remedy).into())
        });
    };
    if given.is_some() {
        return Ok(given);
    }
    let market = options.market.as_deref();
    if let Some(book) = market.filter(|path| find::is_workbook(path)) {
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        if let Some(sheet) = find::sheet(book, &stem)? {
            return Ok(Some(sheet));
        }
    }
    let beside = file
        .path
        .parent()
        .filter(|_| file.is_file)
        .map(|path| if path == Path::new("") { Path::new(".") } else { path });
    for folder in market.into_iter().chain(beside).filter_map(|path| Folder::list(path).ok()) {
        match folder.named(name)[..] {
            [] => {}
            [only] => return find::single(only, (table, table.as_str()), warnings).map(Some),
            [_, second, ..] => {
                return Err(Diagnostic::new(
                    second,
                    "is a second siblings table",
                    "Move one of them, or choose with --siblings.",
                )
                .into());
            }
        }
    }
    let message = format!("there is no file {} in the market or beside the policy", quoted(name));
    Err(file.says(("families.links", None), message, remedy(&PolicyFault::NoLinks)).into())
}

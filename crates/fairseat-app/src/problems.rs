//! Why something was not done, for the page: each problem with its remedy, and the row at fault.

use std::{collections::BTreeMap, fmt::Display, io, path::PathBuf};

use fairseat::{PolicyComparisonError, RoundError, SimulateError};
use fairseat_io::{
    Diagnostic, ReadError, ReadOptions, RunError, TableName, VerifyError, WriteError,
};
use serde_json::{Value, json};

/// Where a remedy names one of these flags, the app's own way to do the same takes that sentence's place.
const WAYS: [(&str, &str); 10] = [
    ("--show-wording", "Compare it with the en.ftl that you can download here."),
    ("--wording", "Add a wording for that language, or mend the column."),
    (
        "--response-column",
        "If a column was misread, choose its role in the menu above its preview.",
    ),
    ("--column", "If a column was misread, choose its role in its menu under Columns."),
    ("--applications", "Under Files, say which file or sheet has the applications."),
    ("--schools", "Under Files, say which file or sheet has the schools."),
    ("--siblings", "Under Files, say which file or sheet has the pairs of siblings."),
    ("--cells", "Under Columns, open “More about these files” and say what the cells hold."),
    ("--dates", "Under Columns, open “More about these files” and choose the order of dates."),
    ("--decimal", "Under Columns, open “More about these files” and choose the decimal mark."),
];

#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    pub(crate) status: u16,
    problems: Vec<Value>,
}

impl Refusal {
    pub(crate) fn new(message: impl Display, remedy: &str) -> Self {
        Self {
            status: 400,
            problems: vec![json!({"message": message.to_string(), "remedy": remedy})],
        }
    }

    pub(crate) fn missing() -> Self {
        Self::new("There is no such page or file.", "Go back to the start of the app.")
            .with_status(404)
    }

    pub(crate) fn broken() -> Self {
        Self::new(
            "fairseat has failed, through a fault of its own.",
            "No work is lost. Please report what you did.",
        )
        .with_status(500)
    }

    /// `options` are those that the files were read with.
    pub(crate) fn of_reading(error: &ReadError, options: &ReadOptions) -> Self {
        Self { status: 400, problems: described(error.problems(), options) }
    }

    pub(crate) fn of_run(error: RunError, options: &ReadOptions) -> Self {
        let remedy = match &error {
            RunError::Read(error) => return Self::of_reading(error, options),
            RunError::NoSeed => "Enter a seed for the lottery, or have one drawn.",
            RunError::Round(RoundError::LateUndecided(_)) => "Choose where late applicants stand.",
            RunError::Round(_) => {
                "Give each student concerned the response decline or withdraw, or undo that change to the files."
            }
            RunError::Inputs(_) => "Add the files again.",
            RunError::Earlier(_) => "Verify the earlier result, to see what has changed.",
            _ => "Choose another method, or change the rules.",
        };
        Self::new(error, remedy)
    }

    pub(crate) fn with_status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    pub(crate) fn json(&self) -> Value {
        json!({"problems": self.problems})
    }
}

/// Errors or warnings about files, each with its row if it has one.
pub(crate) fn described(all: &[Diagnostic], options: &ReadOptions) -> Vec<Value> {
    let table = |own: &Diagnostic| {
        let mut path = own.path.clone().into_os_string();
        own.sheet.iter().for_each(|sheet| path.push(format!("#{sheet}")));
        PathBuf::from(path)
    };
    let mut lines = BTreeMap::<_, Vec<_>>::new();
    for own in all.iter().filter(|own| {
        own.path.is_file() && own.path.extension().is_none_or(|own| own != "toml" && own != "ftl")
    }) {
        lines.entry(table(own)).or_default().extend(own.line);
    }
    let previews = lines.into_iter().filter(|own| !own.1.is_empty()).filter_map(|(path, lines)| {
        let name =
            options.files.iter().find(|own| own.1 == path).map_or(TableName::Students, |own| own.0);
        options.preview((name, &path), &lines).ok().map(|preview| (path, preview))
    });
    let previews = BTreeMap::from_iter(previews);
    let describe = |own: &Diagnostic| {
        let row = previews.get(&table(own)).and_then(|preview| {
            let (line, cells) = preview.rows.iter().find(|row| Some(row.0) == own.line)?;
            Some(json!({"headers": preview.headers, "line": line, "cells": cells, "column": own.column}))
        });
        let (text, way) = (own.to_string(), WAYS.iter().find(|way| own.remedy.contains(way.0)));
        let mut lines = text.rsplit_once("\n  help: ").map_or(&*text, |own| own.0).splitn(2, '\n');
        let kept = own.remedy.split_inclusive(". ").filter(|sentence| !sentence.contains("--"));
        let remedy =
            way.map_or(own.remedy.clone(), |way| [String::from_iter(kept).trim(), way.1].join(" "));
        json!({"message": lines.next(), "excerpt": lines.next(), "remedy": remedy.trim(), "row": row})
    };
    all.iter().map(describe).collect()
}

/// Each kind of error with its remedy.
macro_rules! refusals {
    ($($kind:ty => $remedy:literal),* $(,)?) => {$(
        impl From<$kind> for Refusal {
            fn from(error: $kind) -> Self {
                Self::new(error, $remedy)
            }
        }
    )*};
}

refusals! {
    io::Error => "Check that the work folder is there, and that its disk has room.",
    WriteError => "Check that the disk has room, and that no other program has the file open.",
    VerifyError => "Verify the result, to see what has changed.",
    fairseat::AssignError => "Choose another method, or change the rules.",
    SimulateError => "Check the number of draws.",
    PolicyComparisonError => "Check the proposed rules, and the number of draws.",
}

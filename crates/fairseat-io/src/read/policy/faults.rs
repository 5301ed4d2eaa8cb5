//! Puts what the engine refuses in a policy on its line, with a remedy.

use std::ops::Range;

use fairseat::{PolicyError, PolicyFault};

use super::{document::SUPPLIED, file::PolicyFile, tokens::is_name_character};
use crate::{
    diagnostic::{Diagnostic, quoted, quoted_list},
    read::{
        loaded::TableRead,
        options::TableName,
        words::{
            headers::{key, words},
            suggest::nearest,
        },
    },
};

impl PolicyFile {
    /// A finding at a place, or at the name within it.
    pub(crate) fn says(
        &self,
        (place, name): (&str, Option<&str>),
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Diagnostic {
        let found = Diagnostic::new(&self.path, message, remedy);
        match self.places.get(place) {
            Some(bytes) => {
                let own = name.and_then(|name| self.find(bytes.clone(), name));
                found.marking(&self.text, own.unwrap_or(bytes.clone()))
            }
            None => found,
        }
    }

    /// Where the name stands as a whole word, and not as a part of `school.NAME`.
    fn find(&self, within: Range<usize>, name: &str) -> Option<Range<usize>> {
        let text = self.text.get(within.clone())?;
        let is_whole = |&at: &usize| {
            !text[..at].ends_with(|c| is_name_character(c) || c == '.')
                && !text[at + name.len()..].starts_with(|c| is_name_character(c) || c == '.')
        };
        let at = within.start + text.match_indices(name).map(|found| found.0).find(is_whole)?;
        Some(at..at + name.len())
    }

    /// `tables` are those of the market, if it has been read.
    pub(crate) fn describe(&self, error: &PolicyError, tables: &[TableRead]) -> Diagnostic {
        let (name, remedy) = match &error.fault {
            PolicyFault::UnknownName(name) => (Some(&**name), self.remedy_for_name(name, tables)),
            PolicyFault::UnknownBlock { name, is_earlier: false, .. } => {
                let names = || self.policy.blocks.iter().map(|block| block.name.as_str());
                let near = nearest(
                    name,
                    names().chain(error.place.ends_with("unfilled").then_some("empty")),
                );
                (
                    None,
                    near.map_or_else(
                        || format!("The blocks are {}.", quoted_list(names())),
                        did_you_mean,
                    ),
                )
            }
            PolicyFault::WrongKind { name, .. } => (name.as_deref(), remedy(&error.fault).into()),
            PolicyFault::NotOfSchool(name) if error.place == "families.stages" => (
                Some(&**name),
                "Write school.NAME for a column of the schools, as in \"school.grade desc\"."
                    .into(),
            ),
            PolicyFault::NotOfSchool(name)
            | PolicyFault::Circular(name)
            | PolicyFault::NotKnownYet(name)
            | PolicyFault::OnlyWhereListed(name) => (Some(&**name), remedy(&error.fault).into()),
            PolicyFault::NoCoordinates => (Some("distance"), remedy(&error.fault).into()),
            fault => (None, remedy(fault).into()),
        };
        self.says((&error.place, name), error.fault.to_string(), remedy)
    }

    fn remedy_for_name(&self, name: &str, tables: &[TableRead]) -> String {
        // Each header as a policy would name it.
        let mut columns = Vec::new();
        for read in tables {
            let prefix = if read.table == Some(TableName::Schools) { "school." } else { "" };
            let headers =
                read.ignored.iter().chain(&read.facts).chain(read.columns.iter().map(|own| &own.1));
            if read.table == Some(TableName::Priorities) {
                if read.ignored.iter().any(|header| key(header) == key(name)) {
                    return "The priorities table has it, but a policy reads the applications, the students and the schools. Move it there.".into();
                }
                continue;
            }
            columns.extend(headers.map(|header| format!("{prefix}{}", words(header).join("_"))));
        }
        let bare = |name: &str| key(name.strip_prefix("school.").unwrap_or(name));
        if columns.iter().any(|column| key(column) == key(name)) {
            return "That column is left out by --ignore, or is not one that a policy can read."
                .into();
        }
        let others = self
            .policy
            .facts
            .iter()
            .filter(|fact| fact.term.is_some())
            .map(|fact| fact.name.as_str())
            .chain(SUPPLIED);
        let known = columns.iter().map(String::as_str);
        let near = known
            .clone()
            .find(|column| bare(column) == bare(name))
            .or_else(|| nearest(name, known.clone().chain(others)));
        near.map_or_else(
            || {
                format!(
                    "Add that column, or define it under [facts]. The columns are {}.",
                    quoted_list(known)
                )
            },
            did_you_mean,
        )
    }
}

fn did_you_mean(near: &str) -> String {
    format!("Did you mean {}?", quoted(near))
}

pub(crate) fn remedy(fault: &PolicyFault) -> &'static str {
    match fault {
        PolicyFault::NoCoordinates => {
            "Give both tables those columns, or give the applications a column distance."
        }
        PolicyFault::WrongKind { .. } => {
            "A column holds one of yes/no, numbers, dates or text. Text takes only = and !=, and desc only a number or a date. To put no before yes, write not."
        }
        PolicyFault::NotOfSchool(_) => {
            "Write school.NAME for a column of the schools. Who may take the seats belongs under for."
        }
        PolicyFault::Circular(_) => "Give the fact another name than the column that it goes by.",
        PolicyFault::NameNotFree(_) => "Name each block once, and none \"empty\".",
        PolicyFault::UnknownBlock { .. } => {
            "Blocks choose in the order written, so seats go only to a later one. To collect them, add a last block with seats = 0."
        }
        PolicyFault::NoUnfilled => {
            "Add unfilled = \"NAME\" to hand them to a later block, or unfilled = \"empty\"."
        }
        PolicyFault::ShareOutOfRange => "Write a share such as \"30%\".",
        PolicyFault::RoutesWithHeirs => {
            "Write unfilled = \"empty\". To leave no seat empty, let everyone take the block, and put its group first in its order."
        }
        PolicyFault::RouteNotReached => "Put the route without for last.",
        PolicyFault::Reserves => {
            "Write each reserve as a block, with seats = \"school.NAME\" and a column NAME in place of reserve:GROUP."
        }
        PolicyFault::TwoRests(_) => {
            "Give one of them seats, or a where that leaves this school out."
        }
        PolicyFault::TwoOfOneName(_) => {
            "Rename one, or give each a where that no school meets twice."
        }
        PolicyFault::NoHeir(_) => {
            "Give that school the later block too, or hand the seats to one that it has."
        }
        PolicyFault::SeatsDoNotAddUp { seats, capacity, .. } if *seats > u64::from(*capacity) => {
            "Give the blocks fewer seats. A share or a column can follow each school's size."
        }
        PolicyFault::SeatsDoNotAddUp { .. } => {
            "Give that school a block without seats, which takes the rest."
        }
        PolicyFault::Needs(_) => "Add that, or remove this.",
        PolicyFault::NotKnownYet(_) => "Go by the students' own columns here.",
        PolicyFault::OnlyWhereListed(_) => {
            "Go by columns of the students and of the schools. For distance, give both their coordinates and remove that column."
        }
        PolicyFault::NoLinks => "Put that file in the market's folder, or give it with --siblings.",
        PolicyFault::BadLink { .. } => {
            "Correct the row, or remove it. A student without siblings needs no row."
        }
        PolicyFault::NoStage { .. } => {
            "Give every school a value in the column that the stages go by."
        }
        PolicyFault::AcrossStages { .. } => {
            "A student applies for one grade. Correct her list, or the schools' stages."
        }
        _ => "Make the policy simpler. What differs by school or by student belongs in columns.",
    }
}

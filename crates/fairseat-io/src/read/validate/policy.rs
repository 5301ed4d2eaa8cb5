//! Gives each kept row to its student, school or application, and puts the market under its policy.

use fairseat::{
    BuildNotes, FactColumn, FactOwner, FactValue, Facts, Market, Need, PolicyError, PolicyFault,
};

use super::{
    fact_doubts, fact_words,
    process_doubts::{self, Placed},
};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin, quoted},
    read::{
        intake::state::{Entries, Intake, Links},
        kept::{Kept, Purpose},
        loaded::{Layout, TableRead},
        options::TableName,
        policy::{faults::remedy, file::PolicyFile},
    },
};

const NO_ROW: u32 = u32::MAX;

impl Intake<'_> {
    /// A finding about a kept column, on the line of this row of its table.
    pub(super) fn about_kept(
        &self,
        kept: &Kept,
        row: Option<usize>,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Diagnostic {
        let found = self.origin(kept.table).says(message, remedy).in_column(&kept.header);
        Diagnostic { line: row.map(|row| self.line_of(kept, row)), ..found }
    }

    fn line_of(&self, kept: &Kept, row: usize) -> u64 {
        match kept.owner {
            FactOwner::Application => self.entries[kept.table as usize].lines.of(row),
            _ => self.kept_rows[kept.table as usize].1.of(row),
        }
    }

    /// The first row of each student or school in the table of a kept column.
    fn first_rows(&self, kept: &Kept, market: &Market) -> Vec<u32> {
        let count = if kept.owner == FactOwner::School {
            market.schools().len()
        } else {
            market.students().len()
        };
        let mut rows = vec![NO_ROW; count];
        for (row, &owner) in self.kept_rows[kept.table as usize].0.iter().enumerate().rev() {
            rows.get_mut(owner as usize).into_iter().for_each(|first| *first = row as u32);
        }
        rows
    }

    /// A row that repeats a student, a school or an application must repeat its facts too.
    pub(super) fn check_repeated_facts(&mut self, market: &Market, notes: &BuildNotes) {
        let mut problems = Vec::new();
        for kept in self.kept.iter().filter(|kept| kept.wanted.purpose != Purpose::By) {
            let repeats: Vec<_> = match kept.owner {
                FactOwner::Application => {
                    notes.repeats.iter().map(|repeat| repeat.applications).collect()
                }
                _ => {
                    let (firsts, owners) =
                        (self.first_rows(kept, market), &self.kept_rows[kept.table as usize].0);
                    let rows = owners.iter().enumerate().filter_map(|(row, &owner)| {
                        Some([*firsts.get(owner as usize)? as usize, row])
                    });
                    rows.filter(|[first, row]| first != row).collect()
                }
            };
            let differ = repeats
                .into_iter()
                .filter(|&[first, row]| kept.column.get(first) != kept.column.get(row));
            problems.extend(differ.take(20).map(|[first, row]| {
                let message = format!(
                    "differs from line {}, which this row repeats",
                    self.line_of(kept, first)
                );
                self.about_kept(kept, Some(row), message, "Keep one of the two.")
                    .about(&kept.column.get(row).to_string())
            }));
        }
        problems.into_iter().for_each(|problem| self.findings.add(problem));
    }

    /// The column with a row for each of its owners. One of the applications stays as it is.
    fn take_column(&self, kept: &mut Kept, market: &Market) -> FactColumn {
        let column = std::mem::take(&mut kept.column);
        if kept.owner == FactOwner::Application {
            return column;
        }
        let rows = self.first_rows(kept, market);
        match rows
            .iter()
            .zip(0..)
            .all(|(&row, at): (_, u32)| row == at || row == NO_ROW && at as usize >= column.len)
        {
            true => FactColumn { len: rows.len(), ..column },
            false => rows.into_iter().map(|row| column.get(row as usize)).collect(),
        }
    }

    /// Also gives the column to count students by. `rows` has the row of each application, if any has moved.
    pub(super) fn apply_policy(
        &mut self,
        market: Market,
        rows: Option<Vec<u32>>,
    ) -> Checked<(Market, Option<Vec<String>>)> {
        let (by, mut kept): (Vec<_>, Vec<_>) = std::mem::take(&mut self.kept)
            .into_iter()
            .partition(|own| own.wanted.purpose == Purpose::By);
        let mut facts = Facts::new().with_application_rows(rows);
        let by = by
            .into_iter()
            .next()
            .map(|own| self.values_by_student(own, &market, facts.clone()))
            .transpose()?;
        let Some(file) = self.policy.take() else { return Ok((market, by)) };
        if let Some((_, header)) =
            self.groups.columns.first().filter(|_| !file.policy.blocks.is_empty())
        {
            let remedy = remedy(&PolicyFault::Reserves);
            return Err(header
                .saying(
                    format!("cannot be combined with the blocks of {}", file.path.display()),
                    remedy,
                )
                .into());
        }
        self.drop_unneeded(&mut kept, &file);
        fact_words::settle(&mut kept, &market, &file, self);
        fact_doubts::warn(&kept, &file, self);
        // Only the rows of a table are needed from here on, to say where a value stands.
        let firsts: Vec<_> = kept.iter().map(|own| self.first_rows(own, &market)).collect();
        for own in &mut kept {
            let column = self.take_column(own, &market);
            facts = facts.with_whole_column(own.owner, &own.wanted.name, column);
        }
        if let Some(Links { pairs, together }) = self.links.take() {
            facts = together.into_iter().fold(facts.with_links(pairs), |facts, (name, answers)| {
                facts.with_column(FactOwner::Link, name, answers)
            });
        }
        let ruled = market.with_policy(file.policy.clone(), facts.clone());
        let market =
            ruled.map_err(|error| self.describe_policy(&error, &file, (&kept, &firsts), &facts))?;
        let about = Placed { kept: &kept, firsts: &firsts, file: &file };
        let doubts = process_doubts::about(&market, &about, self);
        self.findings.warnings.extend(doubts);
        if file.is_file {
            self.tables.push(TableRead::new(None, Origin::file(&file.path), Layout::Policy));
        }
        Ok((market, by))
    }

    /// A name is a column of the applications before it is one of the students. Coordinates are needed only
    /// without a column of distances, and only of one kind.
    fn drop_unneeded(&mut self, kept: &mut Vec<Kept>, file: &PolicyFile) {
        let has = |name: &str, is_of_school| {
            kept.iter()
                .any(|own| own.wanted.name == name && own.wanted.is_of_school == is_of_school)
        };
        let has_system =
            |names: &[&str; 2]| names.iter().all(|name| has(name, false) && has(name, true));
        let has_distance = kept.iter().any(
            |own| matches!(own.wanted.purpose, Purpose::Need(at) if file.needs[at].is_distance()),
        );
        let system = Need::COORDINATES.into_iter().find(has_system).filter(|_| !has_distance);
        let mut are_needed = Vec::new();
        for own in kept.iter() {
            let is_same = |other: &&Kept| {
                other.wanted.name == own.wanted.name && other.table == TableName::Applications
            };
            let first = kept.iter().find(is_same).filter(|_| own.table == TableName::Students);
            let is_idle = own.wanted.purpose == Purpose::Coordinate
                && !system.is_some_and(|names| names.contains(&&*own.wanted.name));
            if let Some(first) = first.filter(|_| !is_idle) {
                let message = format!(
                    "is not used, since {} has such a column too",
                    self.origin(first.table).name()
                );
                let warning = self.about_kept(own, None, message, "A name in a policy is a column of the applications first. Rename or remove one of the two.");
                self.findings.warnings.push(warning);
            }
            are_needed.push(first.is_none() && !is_idle);
        }
        let mut are_needed = are_needed.into_iter();
        let unneeded: Vec<_> = kept.extract_if(.., |_| are_needed.next() == Some(false)).collect();
        for own in unneeded.iter().filter(|own| {
            !kept.iter().any(|other| (other.table, &other.header) == (own.table, &own.header))
        }) {
            for read in self.tables.iter_mut().filter(|read| read.table == Some(own.table)) {
                let headers = read.facts.extract_if(.., |header| *header == own.header);
                read.ignored.extend(
                    headers.filter(|header| read.columns.iter().all(|role| role.1 != *header)),
                );
            }
        }
    }

    fn values_by_student(
        &self,
        mut kept: Kept,
        market: &Market,
        facts: Facts,
    ) -> Checked<Vec<String>> {
        let column = self.take_column(&mut kept, market);
        let facts = facts.with_whole_column(kept.owner, "by", column);
        let mut values = facts.values(kept.owner, "by").into_iter().flatten();
        let of = |student| {
            let count = if kept.owner == FactOwner::Application {
                market.applications(student).len()
            } else {
                1
            };
            let mut own: Vec<_> =
                values.by_ref().take(count).filter(|value| *value != FactValue::Blank).collect();
            own.dedup();
            if own.len() > 1 {
                let message = format!(
                    "has several values for student {}",
                    quoted(market.student_name(student))
                );
                return Err(self
                    .about_kept(
                        &kept,
                        None,
                        message,
                        "Give --by a column with one value for each student.",
                    )
                    .into());
            }
            Ok(own.first().map(ToString::to_string).unwrap_or_default())
        };
        market.students().map(of).collect()
    }

    /// A bad value is told at its cell, and all else in the policy. `firsts` has each kept column's rows.
    fn describe_policy(
        &self,
        error: &PolicyError,
        file: &PolicyFile,
        (kept, firsts): (&[Kept], &[Vec<u32>]),
        facts: &Facts,
    ) -> Diagnostic {
        if let PolicyFault::BadValue { name, owner, row, needed, .. } = &error.fault
            && let Some(at) =
                kept.iter().position(|own| own.owner == *owner && own.wanted.name == *name)
        {
            let value = facts
                .clone()
                .with_application_rows(None)
                .values(*owner, name)
                .and_then(|mut all| Some(all.nth(*row)?.to_string()));
            let row =
                if *owner == FactOwner::Application { *row } else { firsts[at][*row] as usize };
            let remedy = match &*error.place {
                "guarantee.school" => {
                    "Correct it. Leave it blank for a student who has no seat to keep here."
                }
                "families.column" => "If it stands for no family, leave those cells blank.",
                "lottery.tickets" => "Correct it. A blank is one ticket.",
                _ => "Correct it, and check that no two columns are swapped.",
            };
            return Diagnostic {
                value,
                ..self.about_kept(&kept[at], Some(row), format!("is not {needed}"), remedy)
            };
        }
        let (table, row) = match error.fault {
            PolicyFault::BadLink { row, .. } => (TableName::Siblings, row),
            PolicyFault::NoStage { row, .. } => (TableName::Schools, row),
            PolicyFault::AcrossStages { row, .. } => (TableName::Applications, row),
            _ => return file.describe(error, &self.tables),
        };
        self.on_row((table, row), error.fault.to_string(), remedy(&error.fault))
    }

    /// A finding on the line of a school, a student of the students table, an application or a link.
    pub(super) fn on_row(
        &self,
        (table, row): (TableName, usize),
        message: String,
        remedy: &str,
    ) -> Diagnostic {
        let Entries { origin, lines } = &self.entries[table as usize];
        Diagnostic {
            line: (row < lines.len()).then(|| lines.of(row)),
            ..origin.says(message, remedy)
        }
    }
}

//! Builds the market, and checks the names that only the whole of it can tell apart.

use std::collections::{BTreeMap, HashMap};

use fairseat::{BuildNotes, Decimal, FactOwner, Market, Policy, Unlisted};

use super::doubts;
use crate::{
    diagnostic::{Diagnostic, ReadError, and_more, quoted},
    read::{
        intake::state::{Entries, Intake},
        loaded::{LoadedMarket, Reading},
        options::{Role, TableName},
        table::columns::is_same,
        words::{
            hints::{hints_at_group, hints_at_limit, is_harmless, lookalike},
            suggest,
        },
    },
};

/// The most pairs of names that are compared in the search for slips.
const MAX_COMPARISONS: usize = 1_000_000;

impl Intake<'_> {
    pub(crate) fn finish(mut self) -> Result<LoadedMarket, ReadError> {
        if !self.findings.has_problems() {
            self.check_options();
        }
        if self.findings.has_problems() {
            return Err(self.findings.take_error());
        }
        let has_stages = self.policy.as_ref().is_some_and(|file| file.policy.has_stages());
        if has_stages || self.kept.iter().any(|kept| kept.owner == FactOwner::Application) {
            self.builder.tell_rows();
        }
        let (market, mut notes) = match std::mem::take(&mut self.builder).build_with_notes() {
            Ok(built) => built,
            Err(errors) => {
                errors.iter().for_each(|error| self.findings.add(self.describe(error)));
                return Err(self.findings.take_error());
            }
        };
        self.check_merged(&market, &notes);
        self.check_lost_digits(&market);
        self.check_strangers(&market, &notes);
        self.check_repeated_facts(&market, &notes);
        if self.findings.has_problems() {
            return Err(self.findings.take_error());
        }

        let (market, by) = self.apply_policy(market, notes.rows.take()).map_err(|problem| {
            self.findings.add(*problem);
            self.findings.take_error()
        })?;
        self.settle_unused_columns();
        self.warn_of_repeats(&market, &notes);
        self.warn_of_one_sided(&market, &notes);
        self.warn_if_nothing_orders(&market);
        self.warn_of_groups(&market);
        let is_refused = self.options.unlisted.unwrap_or_default() == Unlisted::Refused;
        let refused = if is_refused { notes.unlisted } else { Vec::new() };
        self.findings.warnings.extend(doubts::about(&market, &self, !refused.is_empty()));
        let warnings = self.findings.finish(self.options.strict)?;
        let origin = Reading {
            round: None,
            options: self.options.clone(),
            market: market.clone(),
            time: self.started,
            corrections: self.findings.corrections,
        };
        Ok(LoadedMarket { origin, market, warnings, tables: self.tables, refused, by })
    }

    /// Where one file serves as two tables, a column is unused only if neither uses it.
    fn settle_unused_columns(&mut self) {
        let all = self.tables.clone();
        for (at, read) in self.tables.iter_mut().enumerate() {
            for (other_at, other) in all.iter().enumerate() {
                if (&other.path, &other.sheet) == (&read.path, &read.sheet) && other_at != at {
                    read.ignored.retain(|header| other_at > at && other.ignored.contains(header));
                }
            }
        }
    }

    /// Two spellings are one student only if their rows make up one list.
    fn check_merged(&mut self, market: &Market, notes: &BuildNotes) {
        let repeaters: foldhash::HashSet<_> =
            notes.repeats.iter().map(|repeat| repeat.student).collect();
        for (student, problem) in std::mem::take(&mut self.merged) {
            let ranks = market.applications(student).map(|choice| choice.rank);
            if !ranks.is_sorted_by(|a, b| a < b) || repeaters.contains(&student) {
                self.findings.add(problem);
            }
        }
    }

    /// An applicant 7 who is not in the students table, while its 007 has no list, is that student.
    fn check_lost_digits(&mut self, market: &Market) {
        let [_, students, applications, ..] = &self.entries;
        let listed = students.lines.len();
        if listed == market.students().len() {
            return;
        }
        let number =
            |student| Some((market.student_name(student).parse::<Decimal>().ok()?, student));
        let idle = market.students().take(listed).filter(|&a| market.applications(a).len() == 0);
        let idle: HashMap<_, _> = idle.filter_map(number).collect();
        for (value, student) in
            market.students().skip(listed).filter(|_| !idle.is_empty()).filter_map(number)
        {
            if let Some(&twin) = idle.get(&value) {
                let (name, near) = (market.student_name(student), market.student_name(twin));
                let remedy =
                    format!("{} Otherwise add her to that table.", suggest::respell(name, near));
                let message = format!("is not among the students of {}", students.origin.name());
                let mut problem = applications.origin.says(message, remedy).about(name);
                problem.line = Some(self.newcomers.of(student.index() - listed));
                problem.column = self.header_of(TableName::Applications, Role::Student);
                self.findings.add(problem);
            }
        }
    }

    /// A school may rank someone who never applied anywhere. But where it also leaves out an
    /// applicant of nearly that name, the name is a slip that would cost her the school.
    fn check_strangers(&mut self, market: &Market, notes: &BuildNotes) {
        let mut left_out = BTreeMap::<_, Vec<_>>::new();
        for &(student, school) in notes.unlisted.iter().filter(|_| !self.strangers.is_empty()) {
            left_out.entry(school).or_default().push(market.student_name(student));
        }
        let mut comparisons = 0;
        for (school, stranger) in &self.strangers {
            let (Some(names), Some(name)) = (left_out.get(school), &stranger.value) else {
                continue;
            };
            if let Some(near) = suggest::nearest(name, names.iter().copied()) {
                let remedy = format!(
                    "{} Otherwise add her to the students, or remove her here.",
                    suggest::respell(name, near)
                );
                self.findings.add(Diagnostic { remedy, ..stranger.clone() });
            }
            comparisons += names.len();
            if comparisons > MAX_COMPARISONS || self.findings.is_full() {
                break;
            }
        }
    }

    fn warn_of_repeats(&mut self, market: &Market, notes: &BuildNotes) {
        let Entries { origin, lines } = &self.entries[TableName::Applications as usize];
        let column = self.header_of(TableName::Applications, Role::School);
        for repeat in &notes.repeats {
            self.findings.tally("repeat", || {
                let [first, second] = repeat.applications.map(|row| lines.of(row));
                let student = quoted(market.student_name(repeat.student));
                let place =
                    if first == second { String::new() } else { format!(", on line {first}") };
                let message =
                    format!("is already on the list of {student}{place}, and keeps its best rank");
                let warning = origin.says(message, "Check whether another school was meant.");
                Diagnostic { column: column.clone(), ..warning }
                    .on_line(second)
                    .about(market.school_name(repeat.school))
            });
        }
    }

    fn warn_of_one_sided(&mut self, market: &Market, notes: &BuildNotes) {
        let pair = |student: &str, school| {
            format!("{} at {}", quoted(student), quoted(market.school_name(school)))
        };
        let mut parts = Vec::new();
        let unlisted =
            notes.unlisted.first().filter(|_| self.options.unlisted != Some(Unlisted::Last));
        if let Some(&(student, school)) = unlisted {
            let (count, first) = (notes.unlisted.len(), pair(market.student_name(student), school));
            parts.push(format!("{count} by the student alone, such as {first}"));
        }
        let known = notes
            .not_applied
            .first()
            .map(|&(student, school)| pair(market.student_name(student), school));
        let stranger = self
            .strangers
            .first()
            .and_then(|(school, found)| Some(pair(found.value.as_ref()?, *school)));
        if let Some(first) = stranger.or(known) {
            let count = notes.not_applied.len() + self.stranger_count;
            parts.push(format!("{count} by the school alone, such as {first}"));
        }
        if !parts.is_empty() {
            let message =
                format!("pairs that only one side lists are left out: {}", parts.join("; "));
            let remedy = match unlisted {
                Some(_) => {
                    "To put such applicants in the school's lowest class instead, give --unlisted last."
                }
                None => "Check that the names are spelt alike, and that no application is missing.",
            };
            self.findings
                .warnings
                .push(self.entries[TableName::Priorities as usize].origin.says(message, remedy));
        }
    }

    /// Where the lottery alone would order every school, an unused column may well be the priority.
    fn warn_if_nothing_orders(&mut self, market: &Market) {
        let is_ordered = |school| market.applicants(school).any(|(_, place)| place > 1);
        let uses_all = self.tables.iter().all(|read| read.ignored.is_empty());
        if uses_all
            || market.policy().is_some_and(Policy::has_rules)
            || !market.has_ties()
            || market.schools().any(is_ordered)
        {
            return;
        }
        for read in self.tables.iter().filter(|read| read.table != Some(TableName::Schools)) {
            let mut unknown = read.ignored.iter().filter(|header| {
                let is_meant = self.options.ignored.iter().any(|given| is_same(given, header));
                let is_known =
                    hints_at_group(header) || hints_at_limit(header) || lookalike(header).is_some();
                !is_meant && !is_harmless(header) && !is_known
            });
            if let Some(first) = unknown.next() {
                let message = format!(
                    "no school has any priorities, and column {}{} is ignored",
                    quoted(first),
                    and_more(unknown.count())
                );
                let remedy = "If it should order applicants, give --column priority=HEADER or --column score=HEADER. If not, give --ignore HEADER.";
                self.findings.warnings.push(Diagnostic {
                    sheet: read.sheet.clone(),
                    ..Diagnostic::new(&read.path, message, remedy)
                });
            }
        }
    }
}

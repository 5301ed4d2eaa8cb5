//! Builds the market, and words what shows only once all rows are in.

use std::collections::{BTreeMap, HashMap};

use fairseat::{BuildError, BuildNotes, Decimal, Market, Unlisted};

use super::{
    Cells, Layout, LoadedMarket, Role, TableName,
    columns::was_used,
    doubts,
    headers::{hints_at_group, is_harmless, lookalike},
    intake::{Entries, Intake},
    loaded::Reading,
    suggest,
};
use crate::{
    ReadError,
    diagnostic::{Diagnostic, and_more, quoted, quoted_list},
};

/// The most pairs of names that are compared in the search for slips.
const MAX_COMPARISONS: usize = 1_000_000;

impl Intake<'_> {
    pub(super) fn finish(mut self) -> Result<LoadedMarket, ReadError> {
        if !self.findings.has_problems() {
            self.check_options();
        }
        if self.findings.has_problems() {
            return Err(self.findings.into_error());
        }
        let (market, notes) = match std::mem::take(&mut self.builder).build_with_notes() {
            Ok(built) => built,
            Err(errors) => {
                errors.iter().for_each(|error| self.findings.add(self.describe(error)));
                return Err(self.findings.into_error());
            }
        };
        self.check_merged(&market, &notes);
        self.check_lost_digits(&market);
        self.check_strangers(&market, &notes);
        if self.findings.has_problems() {
            return Err(self.findings.into_error());
        }

        self.warn_of_repeats(&market, &notes);
        self.warn_of_one_sided(&market, &notes);
        self.warn_if_nothing_orders(&market);
        self.warn_of_groups(&market);
        let [_, students, applications, _] = &self.entries;
        let has_students = self.tables.iter().any(|read| read.table == Some(TableName::Students));
        let listed = has_students.then(|| students.lines.len());
        self.findings.warnings.extend(doubts::about(&market, listed, &applications.origin));
        let is_refused = self.options.unlisted.unwrap_or_default() == Unlisted::Refused;
        Ok(LoadedMarket {
            origin: Reading {
                options: self.options.clone(),
                market: market.clone(),
                time: self.started,
            },
            market,
            warnings: self.findings.into_warnings(),
            tables: self.tables,
            refused: if is_refused { notes.unlisted } else { Vec::new() },
        })
    }

    fn check_options(&mut self) {
        let options = self.options;
        for (role, header) in
            options.columns.iter().filter(|(role, header)| !was_used(*role, header, &self.tables))
        {
            let unused = quoted_list(self.tables.iter().flat_map(|table| &table.ignored));
            let message = format!("heads no column of a table that takes a {}", role.as_str());
            let remedy = if unused.is_empty() {
                "Leave it out.".into()
            } else {
                format!("The unused columns are {unused}.")
            };
            self.findings.add(Diagnostic::new("--column".as_ref(), message, remedy).about(header));
        }
        let any = |test: fn(&super::TableRead) -> bool| self.tables.iter().any(test);
        let idle = [
            (
                "--cells",
                options.cells == Some(Cells::School) && !any(|read| read.layout == Layout::Wide),
                "no table is a wide list",
            ),
            (
                "--cells",
                matches!(options.cells, Some(Cells::Score | Cells::Rank))
                    && !any(|read| read.layout == Layout::Matrix),
                "no table is a matrix",
            ),
            (
                "--unlisted",
                options.unlisted.is_some()
                    && !any(|read| matches!(read.table, None | Some(TableName::Priorities))),
                "there is no priorities table",
            ),
            (
                "--encoding",
                options.encoding.is_some() && !any(|read| read.sheet.is_none()),
                "no file is text",
            ),
            (
                "--decimal",
                options.decimal_mark.is_some() && !any(|read| read.table.is_some()),
                "no file is a table",
            ),
        ];
        for (flag, _, reason) in idle.into_iter().filter(|option| option.1) {
            let warning = Diagnostic::new(
                flag.as_ref(),
                format!("has no effect, since {reason}"),
                "Leave it out.",
            );
            self.findings.warnings.push(warning);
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
        let [_, students, applications, _] = &self.entries;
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

    fn header_of(&self, table: TableName, role: Role) -> Option<String> {
        let read = self.tables.iter().find(|read| read.table == Some(table))?;
        read.columns.iter().find(|column| column.0 == role).map(|column| column.1.clone())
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
        if uses_all || !market.has_ties() || market.schools().any(is_ordered) {
            return;
        }
        for read in self.tables.iter().filter(|read| read.table != Some(TableName::Schools)) {
            let mut unknown = read.ignored.iter().filter(|header| {
                !is_harmless(header) && !hints_at_group(header) && lookalike(header).is_none()
            });
            if let Some(first) = unknown.next() {
                let message = format!(
                    "no school has any priorities, and column {}{} is ignored",
                    quoted(first),
                    and_more(unknown.count())
                );
                let remedy = "If it should order applicants, give --column priority=HEADER or --column score=HEADER.";
                self.findings.warnings.push(Diagnostic {
                    sheet: read.sheet.clone(),
                    ..Diagnostic::new(&read.path, message, remedy)
                });
            }
        }
    }

    /// Why rows that are each good alone do not make a market.
    fn describe(&self, error: &BuildError) -> Diagnostic {
        let [_, _, applications, listings] = &self.entries;
        let keep_one = "Keep one of the two.";
        let (table, row, value, message, remedy) = match error {
            BuildError::DuplicateApplication {
                student,
                school,
                applications: [first, second],
                ..
            } => {
                let (student, line) = (quoted(student), applications.lines.of(*first));
                let message = format!(
                    "is already on the list of {student}, on line {line}, with another priority, score, lottery number or weight"
                );
                (applications, second, school, message, keep_one)
            }
            BuildError::DuplicateListing { student, school, listings: [first, second], .. } => {
                let (school, line) = (quoted(school), listings.lines.of(*first));
                (
                    listings,
                    second,
                    student,
                    format!("already has another place in the list of {school}, on line {line}"),
                    keep_one,
                )
            }
            BuildError::ListingDisagrees { student, school, application, listing, .. } => {
                let (line, table) =
                    (applications.lines.of(*application), applications.origin.name());
                let message = format!(
                    "has another priority or score at {} on line {line} of {table}",
                    quoted(school)
                );
                (listings, listing, student, message, keep_one)
            }
            BuildError::MixedPriorities { school, with_class, with_score, .. } => {
                let line = applications.lines.of(*with_class);
                let message = format!(
                    "has this applicant with a score, and the one on line {line} with a priority"
                );
                let remedy = "The two cannot be compared. Give all of a school's applicants the same kind, in every table.";
                (applications, with_score, school, message, remedy)
            }
            _ => return applications.origin.says(error.to_string(), "Correct the applications."),
        };
        let column = match std::ptr::eq(table, listings) {
            true => self.header_of(TableName::Priorities, Role::Student),
            false => self.header_of(TableName::Applications, Role::School),
        };
        Diagnostic { column, ..table.origin.says(message, remedy) }
            .on_line(table.lines.of(*row))
            .about(value)
    }
}

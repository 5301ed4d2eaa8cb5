//! The standard layout of the applications and of the priorities: a row for each pair.

use std::{cmp::Reverse, iter};

use fairseat::{Decimal, NumberColumn, PairColumns, SchoolId, StudentId};

use super::{
    facts::FactColumns,
    standing::{Standing, StandingValues},
    unused,
};
use crate::{
    diagnostic::{Checked, quoted},
    read::{
        intake::{
            finder::{Finder, Names, Searches},
            state::Intake,
        },
        options::Role,
        table::open::Table,
        values::{
            convert::{self, Notation, Remarks},
            rows::{Column, Rows, Strip},
        },
        words::hints::hints_at_rating,
    },
};

#[derive(Default)]
struct Pairs {
    /// One for each run of rows with the same student, and the row at which that starts.
    students: Names<StudentId>,
    starts: Vec<u32>,
    schools: Names<SchoolId>,
    /// The schools once all are found.
    school_ids: Vec<SchoolId>,
    order: Strip,
    ranks: Vec<u32>,
    ratings: NumberColumn,
    facts: StandingValues,
    runs: Vec<(StudentId, u32)>,
}

impl Pairs {
    fn prepare(&mut self, rows: Rows<'_>, [student, school]: [Column; 2], finder: &Finder) {
        finder.runs_of_students((rows, student), &mut self.students, &mut self.starts);
        self.starts.push(rows.len() as u32);
        rows.pick(school, &mut self.schools.strip);
        finder.schools(rows, &mut self.schools);
        self.school_ids.clear();
        self.runs.clear();
        self.gather();
    }

    /// Lays out the ids for the builder, as far as they are found. Gives whether all are.
    fn gather(&mut self) -> bool {
        let schools = &self.schools.found;
        let done = self.school_ids.len();
        self.school_ids.extend(schools[done..].iter().map_while(|school| *school));
        let runs = self.students.found.iter().zip(self.starts.windows(2)).skip(self.runs.len());
        self.runs.extend(runs.map_while(|(student, ends)| Some(((*student)?, ends[1] - ends[0]))));
        self.school_ids.len() == schools.len() && self.runs.len() == self.students.found.len()
    }

    fn columns(&self) -> PairColumns<'_> {
        PairColumns { runs: &self.runs, schools: &self.school_ids, numbers: &self.facts.numbers }
    }

    /// Each run's student and rows.
    fn each_run(&self) -> impl Iterator<Item = (Option<StudentId>, std::ops::Range<usize>)> {
        let rows = self.starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize);
        self.students.found.iter().copied().zip(rows)
    }
}

pub(super) fn applications(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let sides = [columns.required(Role::Student)?, columns.required(Role::School)?];
    let rating = columns.optional(Role::Rating)?;
    let order = rating.map_or_else(|| columns.required(Role::Rank), Ok)?;
    let header = columns.header(order);
    if rating.is_none() && hints_at_rating(header) {
        let remedy = format!(
            "If higher is better, give --column {} instead.",
            quoted(&format!("rating={header}"))
        );
        intake
            .findings
            .warnings
            .push(columns.cell(order).says("is read as a rank, so lower is better", remedy));
    }
    let mut standing = Standing::find(&mut table, intake)?;
    standing.find_numbers(&mut table, &[Role::Weight], intake)?;
    standing.kept = FactColumns::find(&mut table, intake)?;
    unused::report(&table, intake);

    intake.allow_other_endings(&mut table, sides[0]);
    let (finder, mut searches) = (Finder::new(&intake.builder), Searches::default());
    let prepare = |rows: Rows<'_>, pairs: &mut Pairs, remarks: &mut Remarks| {
        pairs.prepare(rows, sides, &finder);
        rows.pick(order, &mut pairs.order);
        match rating {
            None => convert::ranks(rows, (&pairs.order, false), &mut pairs.ranks, remarks),
            Some(_) => prepare_ratings(rows, pairs, remarks),
        }
        standing.prepare(rows, &mut pairs.facts, remarks);
    };
    let (mut ratings, mut count) = (NumberColumn::default(), 0);
    table.read(intake, prepare, |rows, pairs, intake| {
        if !pairs.gather() {
            intake.find_applicants(rows, &mut pairs.students, (&finder, &mut searches));
            intake.find_schools(rows, &mut pairs.schools, pairs.school_ids.len());
        }
        if standing.consent.is_some() || standing.group.is_some() {
            for (student, hers) in
                pairs.each_run().filter_map(|(student, hers)| Some((student?, hers)))
            {
                standing.pass_on((rows, &pairs.facts), (student, hers), intake);
            }
        }
        if pairs.gather() {
            intake.add_pairs(rows, &pairs.columns(), Some(&pairs.ranks));
            ratings.append(count, &pairs.ratings);
            count += rows.len();
            standing.kept.keep((rows, &pairs.facts.kept), iter::empty(), intake);
        }
    })?;
    if rating.is_some() && !intake.findings.has_problems() {
        rank_by(&ratings, intake);
    }
    Ok(())
}

/// The ranks stay open until all of each student's ratings are in.
fn prepare_ratings(rows: Rows<'_>, pairs: &mut Pairs, remarks: &mut Remarks) {
    convert::numbers(rows, (&pairs.order, &Notation::Numbers), &mut pairs.ratings, remarks);
    pairs.ranks = vec![1; rows.len()];
    let unwanted = "If she does not want the school, remove the row.";
    for row in 0..rows.len() {
        let cell = || rows.cell(&pairs.order, row);
        match pairs.ratings.get(row) {
            None if cell().is_missing() => remarks.add(cell().says("has no rating", unwanted)),
            Some(rating)
                if rating.to_u32().map_or_else(|| rating < 0.into(), |whole| whole == 0) =>
            {
                remarks.warnings.push((
                    "rating",
                    cell().says("is not above 0, but lists the school", unwanted),
                ));
            }
            _ => {}
        }
    }
}

fn rank_by(ratings: &NumberColumn, intake: &mut Intake<'_>) {
    let pairs = intake.builder.pairs();
    let mut rows: Vec<_> = (0..pairs.len()).collect();
    rows.sort_by_key(|&row| pairs[row].0);
    let mut ranks = vec![0; pairs.len()];
    for hers in rows.chunk_by(|&a, &b| pairs[a].0 == pairs[b].0) {
        rank_from_highest(
            hers.iter().filter_map(|&row| Some((ratings.get(row)?, row))),
            &mut ranks,
        );
    }
    intake.builder.set_ranks(&ranks);
}

/// Takes scores with their positions in `ranks`. The highest gets rank 1, the next highest rank 2, and so on.
pub(super) fn rank_from_highest(scores: impl Iterator<Item = (Decimal, usize)>, ranks: &mut [u32]) {
    let mut scores: Vec<_> = scores.collect();
    scores.sort_unstable_by_key(|&(score, _)| Reverse(score));
    for (rank, tie) in (1..).zip(scores.chunk_by(|a, b| a.0 == b.0)) {
        tie.iter().for_each(|&(_, at)| ranks[at] = rank);
    }
}

pub(super) fn priorities(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let (school, column) = (columns.required(Role::School)?, columns.required(Role::Student)?);
    if columns.optional(Role::Score)?.is_none() {
        columns.required(Role::Priority)?;
    }
    let mut standing = Standing::default();
    standing.find_numbers(&mut table, &[Role::Priority, Role::Score], intake)?;
    unused::report(&table, intake);

    let finder = Finder::with_students(&intake.builder);
    let prepare = |rows: Rows<'_>, pairs: &mut Pairs, remarks: &mut Remarks| {
        pairs.prepare(rows, [column, school], &finder);
        standing.prepare(rows, &mut pairs.facts, remarks);
    };
    table.read(intake, prepare, |rows, pairs, intake| {
        if pairs.gather() {
            return intake.add_pairs(rows, &pairs.columns(), None);
        }
        intake.find_schools(rows, &mut pairs.schools, pairs.school_ids.len());
        for (student, row) in
            pairs.each_run().flat_map(|(student, hers)| hers.map(move |row| (student, row)))
        {
            let (Some(school), name) = (pairs.schools.found[row], rows.row(row).name(column))
            else {
                continue;
            };
            if let Some(student) = student.or_else(|| intake.listed_student(school, name)) {
                intake.add_listing(name, (school, student), pairs.facts.numbers.priority(row));
            }
        }
    })
}

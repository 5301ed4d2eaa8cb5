//! An assignment from any tool, or from a person: a table with a student and a school on each row.

use std::path::Path;

use fairseat::{Market, SchoolId, StudentId};

use super::{
    LoadedMarket, ReadOptions, Role, TableName,
    cells::Cell,
    headers::key,
    intake::{Intake, resolve},
    names::{Alike, NearNames},
    sources, suggest,
    table::Table,
    text_file::Encodings,
};
use crate::{
    Diagnostic, ReadError,
    diagnostic::{Checked, Findings, and_more, quoted},
};

/// Headers that only an assignment has for its schools.
const ASSIGNED: [&str; 7] = [
    "assigned",
    "assignedschool",
    "assignedto",
    "assignment",
    "match",
    "matchedschool",
    "placement",
];

/// The pairs of an assignment's file, and what was doubtful about it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadedPairs {
    /// In the order of the rows. They need not be [feasible](fairseat::Assignment::from_pairs).
    pub pairs: Vec<(StudentId, SchoolId)>,
    /// What the user should hear, though it did not stop the reading.
    pub warnings: Vec<Diagnostic>,
}

impl LoadedMarket {
    /// The student with this name, or the only one whose name differs from it in no more than case,
    /// spacing or Unicode form.
    ///
    /// # Errors
    ///
    /// If there is none. It then suggests any name for which this may be a slip.
    pub fn find_student(&self, name: &str) -> Result<StudentId, ReadError> {
        let market = &self.market;
        let (name_of, exactly) =
            (|id| market.student_name(id), |name: &str| market.find_student(name));
        let found = exactly(name).map(Alike::One);
        match found
            .unwrap_or_else(|| NearNames::default().find(name, market.students(), name_of, exactly))
        {
            Alike::One(student) => Ok(student),
            _ => {
                let near = suggest::nearest(name, market.students().map(name_of));
                let remedy = near
                    .map_or("Give the name as the applications have it.".into(), |near| {
                        suggest::respell(name, near)
                    });
                let mut findings = Findings::default();
                let problem = Diagnostic::new(
                    "STUDENT".as_ref(),
                    "is not among the market's students",
                    remedy,
                );
                findings.add(problem.about(name));
                Err(findings.into_error())
            }
        }
    }
}

impl ReadOptions {
    /// Reads an assignment of `market`, from a text file or a workbook with the columns `student` and
    /// `school`. A student with a blank school, or without a row, is unassigned.
    ///
    /// Of the options, only the headers of students and schools and the encoding play a part.
    ///
    /// # Errors
    ///
    /// If the file is no such table, or names a student or school that the market lacks.
    pub fn read_pairs(
        &self,
        market: &Market,
        path: impl AsRef<Path>,
    ) -> Result<LoadedPairs, ReadError> {
        let mut options = self.clone();
        options.columns.retain(|(role, _)| matches!(role, Role::Student | Role::School));
        let mut intake = Intake::new(&options);
        let pairs = read(market, path.as_ref(), &mut intake);
        let pairs = pairs.map_err(|mut problem| {
            problem.remedy = problem.remedy.replace("--column", "--assignment-column");
            problem
        });
        match intake.findings.keep(pairs) {
            Some(pairs) if !intake.findings.has_problems() => {
                Ok(LoadedPairs { pairs, warnings: intake.findings.into_warnings() })
            }
            _ => Err(intake.findings.into_error()),
        }
    }
}

fn read(
    market: &Market,
    path: &Path,
    intake: &mut Intake<'_>,
) -> Checked<Vec<(StudentId, SchoolId)>> {
    intake.encodings = Encodings::new(intake.options.encoding.as_deref())?;
    let source =
        sources::single(path, (TableName::Students, "assignment"), &mut intake.findings.warnings)?;
    let mut table = Table::open(TableName::Students, source, intake)?;
    let columns = &mut table.columns;
    let student = columns.required(Role::Student)?;
    let assigned: Vec<_> =
        columns.free().filter(|&at| ASSIGNED.contains(&&*key(columns.cell(at).text))).collect();
    let school = match (&assigned[..], columns.best_fit(Role::School)) {
        (&[only], None) => only,
        (&[], _) => columns.required(Role::School)?,
        _ => {
            let remedy = "Keep one of them, and head it \"school\".";
            return Err(
                columns.problem("has several columns that could be the assigned school", remedy)
            );
        }
    };
    columns.free().collect::<Vec<_>>().into_iter().for_each(|column| columns.take(column));
    let origin = columns.context.origin.clone();

    let (mut pairs, mut has_row) = (Vec::new(), vec![None; market.students().len()]);
    let (mut students, mut schools) = (NearNames::default(), NearNames::default());
    table.for_each_row(intake, |row, intake| {
        let (name, seat, findings) = (row.name(student), row.name(school), &mut intake.findings);
        let side =
            ("students", |id| market.student_name(id), |name: &str| market.find_student(name));
        let found = find(name, market.students(), side, &mut students, findings);
        let side = ("schools", |id| market.school_name(id), |name: &str| market.find_school(name));
        let is_blank = seat.is_missing() || seat.text.eq_ignore_ascii_case("unassigned");
        let has_seat = !is_blank || market.find_school(seat.text).is_some();
        let school = has_seat.then(|| find(seat, market.schools(), side, &mut schools, findings));
        let Some(student) = found else { return };
        match has_row[student.index()].replace((name.line, has_seat)) {
            Some((line, had_seat)) if !(had_seat && has_seat) => {
                intake.repeated_row(name, line, had_seat == has_seat)
            }
            _ => pairs.extend(school.flatten().map(|school| (student, school))),
        }
    })?;

    let mut absent = market.students().filter(|student| has_row[student.index()].is_none());
    if let Some(first) = absent.next() {
        let (first, others) = (quoted(market.student_name(first)), and_more(absent.count()));
        let message = format!("has no row for student {first}{others}, which counts as no seat");
        intake.findings.warnings.push(origin.says(message, "If that is not meant, add the rows."));
    }
    Ok(pairs)
}

/// The one of `all` who has the cell's name, or nearly. `side` is their noun, names and index.
fn find<'a, Id: Copy>(
    cell: Cell<'_>,
    all: impl ExactSizeIterator<Item = Id> + DoubleEndedIterator + Clone,
    (noun, name_of, exactly): (&str, impl Fn(Id) -> &'a str, impl Fn(&str) -> Option<Id>),
    near: &mut NearNames<Id>,
    findings: &mut Findings,
) -> Option<Id> {
    exactly(cell.text).or_else(|| {
        let text = findings.keep(cell.new_name())?;
        resolve(near.find(text, all.clone(), &name_of, &exactly), cell, &name_of, findings)
            .unwrap_or_else(|| {
                let remedy = suggest::nearest(text, all.map(&name_of))
                    .map_or("Check that the assignment is of this market.".into(), |near| {
                        suggest::respell(text, near)
                    });
                findings.add(cell.says(format!("is not among the market's {noun}"), remedy));
                None
            })
    })
}

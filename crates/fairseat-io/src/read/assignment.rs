//! An assignment from any tool, or from a person: a table with a student and a school on each row.

use std::path::Path;

use fairseat::{Market, SchoolId, StudentId};

use super::{
    findings::Findings,
    intake::spellings::known,
    loaded::LoadedMarket,
    options::{ReadOptions, Role, TableName},
    source::find,
    table::open::Opener,
    values::{
        cells::Cell,
        convert::Remarks,
        rows::{Rows, Strip},
    },
    words::{
        headers::key,
        names::{Alike, NearNames},
        suggest,
    },
};
use crate::diagnostic::{Checked, Diagnostic, ReadError, and_more, quoted};

const UNKNOWN: &str = "Check that the assignment is of this market.";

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
                let problem = Diagnostic::new(
                    "STUDENT".as_ref(),
                    "is not among the market's students",
                    remedy,
                );
                Err(ReadError::of(problem.about(name)))
            }
        }
    }
}

impl ReadOptions {
    /// Reads an assignment of `market`, from a text file or a workbook with the columns `student` and
    /// `school`. A student with a blank school, or without a row, is unassigned.
    ///
    /// Of the options, only the headers of students and schools, the encoding and
    /// [`strict`](Self::strict) play a part.
    ///
    /// # Errors
    ///
    /// If the file is no such table, or names a student or school that the market lacks.
    pub fn read_pairs(
        &self,
        market: &Market,
        path: impl AsRef<Path>,
    ) -> Result<LoadedPairs, ReadError> {
        let mut options = ReadOptions { encoding: self.encoding.clone(), ..Self::default() };
        options.columns = self.columns.clone();
        options.columns.retain(|(role, _)| matches!(role, Role::Student | Role::School));
        let mut findings = Findings::default();
        let pairs = read(market, path.as_ref(), &options, &mut findings).map_err(|mut problem| {
            problem.remedy = problem.remedy.replace("--column", "--assignment-column");
            problem
        });
        let pairs = findings.keep(pairs).unwrap_or_default();
        findings.finish(self.strict).map(|warnings| LoadedPairs { pairs, warnings })
    }
}

fn read(
    market: &Market,
    path: &Path,
    options: &ReadOptions,
    findings: &mut Findings,
) -> Checked<Vec<(StudentId, SchoolId)>> {
    let opener = Opener::new(options, &|_, _| {})?;
    let source = find::single(path, (TableName::Students, "assignment"), &mut findings.warnings)?;
    let mut table = opener.open((TableName::Students, source), findings, |_, _| false)?;
    table.join_columns(findings)?;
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
    // Rows mostly come in the market's order, which saves looking each name up.
    let mut ahead = market.students();
    let mut add = |name: Cell<'_>, seat: Cell<'_>, findings: &mut Findings| {
        let side =
            ("students", |id| market.student_name(id), |name: &str| market.find_student(name));
        let expected = ahead.next().filter(|&own| market.student_name(own) == name.text);
        let found = expected
            .or_else(|| known((name, UNKNOWN), market.students(), side, &mut students, findings));
        let side = ("schools", |id| market.school_name(id), |name: &str| market.find_school(name));
        let is_blank = seat.is_missing() || seat.text.eq_ignore_ascii_case("unassigned");
        let has_seat = !is_blank || market.find_school(seat.text).is_some();
        let school = has_seat
            .then(|| known((seat, UNKNOWN), market.schools(), side, &mut schools, findings));
        let Some(student) = found else { return };
        match has_row[student.index()].replace((name.line, has_seat)) {
            Some((line, had_seat)) if !(had_seat && has_seat) => {
                findings.repeated_row(name, line, had_seat == has_seat)
            }
            _ => pairs.extend(school.flatten().map(|school| (student, school))),
        }
    };
    let prepare = |rows: Rows<'_>, [names, seats]: &mut [Strip; 2], _: &mut Remarks| {
        rows.pick(student, names);
        rows.pick(school, seats);
    };
    table.read(findings, prepare, |rows, [names, seats], findings| {
        (0..rows.len()).for_each(|row| add(rows.name(names, row), rows.name(seats, row), findings));
    })?;

    let mut absent = market.students().filter(|student| has_row[student.index()].is_none());
    if let Some(first) = absent.next() {
        let (first, others) = (quoted(market.student_name(first)), and_more(absent.count()));
        let message = format!("has no row for student {first}{others}, which counts as no seat");
        findings.warnings.push(origin.says(message, "If that is not meant, add the rows."));
    }
    Ok(pairs)
}

//! A lattice's pairs as CSV, its members as JSON Lines, and its rotations as JSON.

use std::io::{self, BufWriter, Write};

use fairseat::{Assignment, AssignmentSet, Lattice, Market, RotationId};

use super::grid::{Grid, Sheet};
use crate::text::json_text;

/// Writes `student,school`, with a row for each pair that some member uses. Names are guarded as in
/// [`write_assignment`](crate::write_assignment).
///
/// # Errors
///
/// If `sink` fails.
pub fn write_pairs(lattice: &Lattice, sink: impl Write) -> io::Result<()> {
    let market = lattice.base_market();
    let mut sheet = Sheet::new(sink);
    sheet.header(["student", "school"])?;
    for (student, school) in lattice.pairs() {
        sheet.name(market.student_name(student))?;
        sheet.name(market.school_name(school))?;
        sheet.end_row()?;
    }
    sheet.finish()
}

/// Writes a line for each assignment as it comes: a JSON object from each student's name to her
/// school's, or to `null`. Returns the number of lines.
///
/// ```
/// use fairseat::{AssignmentSet, LatinSquare, Lattice};
///
/// let market = LatinSquare::of_size(2)?.market();
/// let members = Lattice::new(&market, AssignmentSet::Stable).assignments();
/// let mut lines = Vec::new();
/// fairseat_io::write_assignment_lines(market.market(), members.take(1), &mut lines)?;
/// assert_eq!(lines, b"{\"a1\":\"b1\",\"a2\":\"b2\"}\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If `sink` fails.
///
/// # Panics
///
/// May panic if an assignment is of another market.
pub fn write_assignment_lines(
    market: &Market,
    assignments: impl IntoIterator<Item = Assignment>,
    sink: impl Write,
) -> io::Result<u64> {
    let (names, mut sink, mut lines) = (JsonNames::new(market), buffered(sink), 0);
    for assignment in assignments {
        names.write(&assignment, &mut sink)?;
        sink.write_all(b"\n")?;
        lines += 1;
    }
    sink.flush().map(|()| lines)
}

/// Writes one JSON object: the `set`, its `student_optimal` member, and its `rotations`, one to a
/// line. Each has an `id` from 1, its direct `predecessors`, its `student_moves` and its `school_moves`.
///
/// # Errors
///
/// If `sink` fails.
pub fn write_rotations(lattice: &Lattice, sink: impl Write) -> io::Result<()> {
    let (names, mut sink) = (JsonNames::new(lattice.base_market()), buffered(sink));
    let JsonNames { students, schools } = &names;
    write!(sink, "{{\"set\":\"{}\",\n\"student_optimal\":", set_name(lattice.set()))?;
    names.write(&lattice.student_optimal(), &mut sink)?;
    write!(sink, ",\n\"rotations\":[")?;
    let mut direct = vec![Vec::new(); lattice.rotations().len()];
    for (earlier, later) in lattice.direct_precedences() {
        direct[later.index()].push(rotation_number(earlier));
    }
    for (rotation, predecessors) in lattice.rotations().zip(direct) {
        let student_moves = rotation.student_moves().map(|step| {
            let (from, to) = (&schools[step.from.index()], &schools[step.to.index()]);
            format!(r#"{{"student":{},"from":{from},"to":{to}}}"#, students[step.student.index()])
        });
        let school_moves = rotation.school_moves().map(|step| {
            let (from, to) = (&students[step.from.index()], &students[step.to.index()]);
            format!(r#"{{"school":{},"from":{from},"to":{to}}}"#, schools[step.school.index()])
        });
        let id = rotation_number(rotation.id());
        writeln!(sink, "{}", if id == 1 { "" } else { "," })?;
        write!(
            sink,
            r#"{{"id":{id},"predecessors":{},"student_moves":[{}],"school_moves":[{}]}}"#,
            serde_json::Value::from(predecessors),
            student_moves.collect::<Vec<_>>().join(","),
            school_moves.collect::<Vec<_>>().join(","),
        )?;
    }
    writeln!(sink, "\n]}}")?;
    sink.flush()
}

/// The number under which files and pictures show a rotation.
pub(crate) fn rotation_number(rotation: RotationId) -> usize {
    rotation.index() + 1
}

pub(crate) fn set_name(set: AssignmentSet) -> &'static str {
    if set == AssignmentSet::Stable { "stable" } else { "legal" }
}

pub(crate) fn buffered<W: Write>(sink: W) -> BufWriter<W> {
    BufWriter::with_capacity(1 << 16, sink)
}

/// Every name as a JSON string. A list repeats them all on each line, so they are quoted once.
struct JsonNames {
    students: Vec<String>,
    schools: Vec<String>,
}

impl JsonNames {
    fn new(market: &Market) -> Self {
        let students = market.students().map(|student| json_text(&market.student_name(student)));
        let schools = market.schools().map(|school| json_text(&market.school_name(school)));
        Self { students: students.collect(), schools: schools.collect() }
    }

    fn write(&self, assignment: &Assignment, sink: &mut impl Write) -> io::Result<()> {
        sink.write_all(b"{")?;
        for (student, school) in assignment.iter() {
            let comma = if student.index() == 0 { "" } else { "," };
            let school = school.map_or("null", |school| &self.schools[school.index()]);
            for piece in [comma, &self.students[student.index()], ":", school] {
                sink.write_all(piece.as_bytes())?;
            }
        }
        sink.write_all(b"}")
    }
}

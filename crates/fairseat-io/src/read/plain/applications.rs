//! A grid's columns to applications. Students are found in the file's order, since a row may bring a
//! new one, and all else on any thread.

use std::sync::OnceLock;

use fairseat::{ApplicationColumns, MarketBuilder, SchoolId, StudentId};

use super::{
    directory::{self, Directory},
    grid::{Grid, Span, word},
};
use crate::{
    read::{
        cells::{Cell, Context, small_number},
        columns::Column,
        intake::Intake,
        records::{trimmed, wide},
    },
    text::cell_to_name,
};

const BLANK: u32 = ApplicationColumns::BLANK;

/// Which column holds what, and the cells that name schools.
pub(in crate::read) struct Plan {
    student: Column,
    school: Column,
    rank: Column,
    /// Priority, score, lottery number and weight.
    numbers: [Option<Column>; 4],
    schools: Box<dyn Directory<SchoolId>>,
    /// Made once rows turn out to be in no order, and to be mostly of students who are known.
    students: OnceLock<Box<dyn Directory<StudentId>>>,
}

impl Plan {
    pub(in crate::read) fn new(
        [student, school, rank]: [Column; 3],
        numbers: [Option<Column>; 4],
        builder: &MarketBuilder,
    ) -> Self {
        let schools = directory::of(builder.schools().map(|id| (builder.school_name(id), id)));
        Self { student, school, rank, numbers, schools, students: OnceLock::new() }
    }
}

#[derive(Default)]
pub(super) struct Rows {
    /// For each run of rows with one student: her cell, her id if it is known, and its first row.
    cells: Vec<Span>,
    students: Vec<Option<StudentId>>,
    starts: Vec<u32>,
    found_schools: Vec<Option<SchoolId>>,
    schools: Vec<SchoolId>,
    ranks: Vec<u32>,
    numbers: [Vec<u32>; 4],
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Fails unless the block is plain.
    pub(super) fn fill(&mut self, grid: &Grid<'_>, plan: &Plan) -> Option<()> {
        let columns = plan.numbers.into_iter().chain([Some(plan.rank)]);
        for (values, column) in self.numbers.iter_mut().chain([&mut self.ranks]).zip(columns) {
            if let Some(Column(column)) = column {
                grid.column(column, &mut self.cells);
                numbers(grid.text, &self.cells, values)?;
            }
        }
        let [classes, scores, ..] = &self.numbers;
        if self.ranks.contains(&BLANK)
            || classes.iter().zip(scores).any(|(&a, &b)| a.max(b) != BLANK)
        {
            return None;
        }
        self.find_schools(grid, plan)?;
        self.find_runs(grid, plan);
        let is_trimmed = |cell: &Span| trimmed(grid.text, wide(cell)).len() == cell.len();
        let mut runs = self.cells.iter().zip(&self.students);
        runs.all(|(cell, known)| known.is_some() || is_trimmed(cell)).then_some(())
    }

    fn find_schools(&mut self, grid: &Grid<'_>, plan: &Plan) -> Option<()> {
        grid.column(plan.school.0, &mut self.cells);
        plan.schools.find(grid.text.as_bytes(), &self.cells, &mut self.found_schools);
        self.schools.resize(self.cells.len(), self.found_schools[0]?);
        self.schools
            .iter_mut()
            .zip(&self.found_schools)
            .try_for_each(|(school, found)| found.map(|id| *school = id))
    }

    #[inline(never)]
    fn find_runs(&mut self, grid: &Grid<'_>, plan: &Plan) {
        let (bytes, cells) = (grid.text.as_bytes(), &mut self.cells);
        grid.column(plan.student.0, cells);
        self.starts.clear();
        if let Some(students) = plan.students.get() {
            self.starts.extend(0..cells.len() as u32);
            return students.find(bytes, cells, &mut self.students);
        }
        let mut last = None;
        for (row, cell) in (0..).zip(cells.iter()) {
            let is_same = match cell.end - cell.start {
                length @ 1..8 => {
                    let name =
                        word(bytes, cell.start as usize) << (64 - 8 * length) | u64::from(length);
                    last.replace(name) == Some(name)
                }
                _ => {
                    last = None;
                    row > 0 && bytes[wide(cell)] == bytes[wide(&cells[row as usize - 1])]
                }
            };
            if !is_same {
                self.starts.push(row);
            }
        }
        for (run, &row) in self.starts.iter().enumerate() {
            cells[run] = cells[row as usize].clone();
        }
        cells.truncate(self.starts.len());
        self.students.clear();
        self.students.resize(cells.len(), None);
    }

    /// `text` is the grid's, and starts on `line`.
    pub(super) fn add(
        &mut self,
        text: &str,
        line: u64,
        plan: &Plan,
        context: &Context,
        intake: &mut Intake<'_>,
    ) {
        // The directory may have been made while the block waited.
        if let (Some(students), None) = (plan.students.get(), self.students[0]) {
            students.find(text.as_bytes(), &self.cells, &mut self.students);
        }
        let cell = |run: usize, row: u32| Cell {
            column: plan.student.0 as u32,
            ..context.cell(line + u64::from(row), cell_to_name(&text[wide(&self.cells[run])]))
        };
        let (mut runs, mut scattered) =
            (Vec::<(StudentId, u32)>::with_capacity(self.cells.len()), 0);
        for (run, (&known, &start)) in self.students.iter().zip(&self.starts).enumerate() {
            let end = self.starts.get(run + 1).copied().unwrap_or(self.len() as u32);
            let student = known.or_else(|| {
                let last = runs.last().map(|run| run.0);
                let found = intake.builder.find_student_after(last, cell(run, start).text);
                scattered += usize::from(
                    found.zip(last).is_some_and(|(found, last)| found.index() != last.index() + 1),
                );
                // A bad name is a problem on each of its rows.
                found.or_else(|| {
                    (start..end).find_map(|row| {
                        (!intake.findings.is_full()).then(|| intake.applicant(cell(run, row)))?
                    })
                })
            });
            runs.extend(student.map(|student| (student, end - start)));
        }
        if runs.len() == self.cells.len() {
            let numbers = self.numbers.each_ref().map(Vec::as_slice);
            let columns = ApplicationColumns {
                runs: &runs,
                schools: &self.schools,
                ranks: &self.ranks,
                numbers,
            };
            intake.add_applications(cell(0, 0), &columns);
        }
        if scattered > self.len() / 10 * 9 {
            let builder = &intake.builder;
            plan.students.get_or_init(|| {
                directory::of(builder.students().map(|id| (builder.student_name(id), id)))
            });
        }
    }
}

#[inline(never)]
fn numbers(text: &str, cells: &[Span], values: &mut Vec<u32>) -> Option<()> {
    values.resize(cells.len(), 0);
    for (value, cell) in values.iter_mut().zip(cells) {
        *value = match cell.end - cell.start {
            length @ 1..=8 => digits(word(text.as_bytes(), cell.start as usize), length as usize)?,
            0 => BLANK,
            _ => small_number(&text[wide(cell)])?,
        };
    }
    Some(())
}

/// The number that a word's first bytes spell. Nothing branches on their count, which is hard to predict.
#[inline(always)]
fn digits(word: u64, length: usize) -> Option<u32> {
    const EACH: u64 = u64::MAX / 255;
    let digits = (word ^ (EACH * b'0' as u64)) << (64 - 8 * length);
    let are_digits = (digits | digits.wrapping_add(EACH * 6)) & (EACH * 0xf0) == 0;
    // Each product joins neighbours: into numbers of two digits, of four, and of eight.
    let join = |parts: u64, scale: u64, bits: u32| parts.wrapping_mul(scale << bits | 1) >> bits;
    let twos = join(digits, 10, 8) & 0x00ff_00ff_00ff_00ff;
    let fours = join(twos, 100, 16) & 0x0000_ffff_0000_ffff;
    are_digits.then_some(join(fours, 10_000, 32) as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_those_of_parse_with_any_byte_in_any_place() {
        for (length, at) in (1..=8).flat_map(|length| (0..8).map(move |at| (length, at))) {
            for (mut bytes, byte) in [*b"90817263", *b"99999999"]
                .into_iter()
                .flat_map(|text| (0..=255).map(move |byte| (text, byte)))
            {
                bytes[at] = byte;
                let text =
                    str::from_utf8(&bytes[..length]).ok().filter(|text| !text.starts_with('+'));
                assert_eq!(
                    digits(word(&bytes, 0), length),
                    text.and_then(|text| text.parse().ok())
                );
            }
        }
    }
}

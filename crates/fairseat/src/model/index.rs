//! Turns applications in any order into a market: sorts the students' lists, checks them, and has
//! the schools' side linked to them.
//!
//! Columns that the lists make redundant are freed before the schools' side is allocated, which keeps
//! the peak near the final size.

use std::{ops::Range, sync::Arc};

use super::{
    error::BuildError,
    ids::{self, EdgeId, IdVec, Spans, StudentId},
    listings::Listings,
    market::{Market, Parts, Ties},
    review::{BuildNotes, Review},
    roster::Roster,
    rows::{Rows, Sorted},
    school_side::{self, Standings},
};

pub(super) fn build(
    mut roster: Roster,
    rows: Rows,
    listings: Option<Listings>,
    tells_rows: bool,
) -> Result<(Market, BuildNotes), Vec<BuildError>> {
    let (mut rows, order) = rows.sort(roster.students.len());
    let mut review = Review::new(&rows, order);
    review.repeats(&rows, &roster);
    if let Some(listings) = listings {
        review.join(&mut rows, &mut roster, listings);
    }
    review.mixed_priorities(&rows, &roster);
    let (dropped, notes) = review.finish(rows.choices.len(), tells_rows)?;
    if dropped.count() > 0 {
        rows.remove(&dropped);
    }

    let Sorted { by_student, choices, ranks, mut numbers } = rows;
    let ranks = ranks.filter(|ranks| {
        let counts_from_one =
            |student| (1..).zip(ranks.slice(by_student.of(student))).all(|(n, &r)| n == r);
        !ids::all(roster.students.len()).all(counts_from_one)
    });
    let of_students = ranks.as_ref().map_or(Vec::new(), |ranks| student_ties(&by_student, ranks));

    numbers.align(&mut roster.numbers);
    let standings = Standings { of_edges: &numbers, of_students: &roster.numbers };
    let (lists, of_schools) =
        school_side::link(by_student, choices, roster.schools.len(), standings);
    let ties = Ties { of_students, of_schools };
    Ok((
        Parts { roster, lists: Arc::new(lists), ties, ranks, numbers, ruling: None, plan: None }
            .into(),
        notes,
    ))
}

fn student_ties(
    by_student: &Spans<StudentId, EdgeId>,
    ranks: &IdVec<EdgeId, u32>,
) -> Vec<(StudentId, Range<EdgeId>)> {
    let mut ties = Vec::new();
    for student in ids::all(by_student.owner_count()) {
        let edges = by_student.of(student);
        ties.extend(ids::runs(edges.start, ranks.slice(edges), u32::eq).map(|run| (student, run)));
    }
    ties
}

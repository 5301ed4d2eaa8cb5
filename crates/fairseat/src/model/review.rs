//! What shows only once all rows are in: repeated applications, the schools' own lists, and
//! priorities that cannot be compared. Each pass is linear, on rows sorted by student and rank.

use std::mem;

use rayon::prelude::*;

use super::{
    bitset::BitSet,
    error::BuildError,
    ids::{self, EdgeId, Id, IdVec, SchoolId, StudentId},
    listings::{Listings, Unlisted},
    lists::Applicant,
    numbers::Numbers,
    records::Priority,
    roster::Roster,
    rows::{Order, Sorted},
    school_side::Standings,
    shared,
};

const MAX_ERRORS: usize = 100;
const NO_LISTING: u32 = u32::MAX;

/// What [`MarketBuilder::build_with_notes`](crate::MarketBuilder::build_with_notes) left out or
/// filled in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildNotes {
    /// Schools that a student listed again. Only the best rank is kept.
    pub repeats: Vec<Repeat>,
    /// Applications that the school's own list leaves out, which [`Unlisted`] decided.
    pub unlisted: Vec<(StudentId, SchoolId)>,
    /// Students on a school's own list who did not apply there. They make no pair.
    pub not_applied: Vec<(StudentId, SchoolId)>,
    /// The number under which each of the market's applications was added, if the builder was asked
    /// for that and any has moved.
    #[doc(hidden)]
    pub rows: Option<Vec<u32>>,
}

/// A school that a student listed twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// The student.
    pub student: StudentId,
    /// The school.
    pub school: SchoolId,
    /// The numbers of the two applications, from 0 and lower first.
    pub applications: [usize; 2],
}

pub(super) struct Review {
    /// `None` if no row has moved.
    order: Option<Order>,
    dropped: BitSet<EdgeId>,
    notes: BuildNotes,
    errors: Vec<BuildError>,
}

fn names(roster: &Roster, student: StudentId, school: SchoolId) -> (String, String) {
    (roster.students.get(student).into(), roster.schools.get(school).into())
}

impl Review {
    pub(super) fn new(rows: &Sorted, order: Option<Order>) -> Self {
        let dropped = BitSet::new(rows.choices.len());
        Self { order, dropped, notes: BuildNotes::default(), errors: Vec::new() }
    }

    /// The rows to drop.
    pub(super) fn finish(
        mut self,
        rows: usize,
        tells_rows: bool,
    ) -> Result<(BitSet<EdgeId>, BuildNotes), Vec<BuildError>> {
        if tells_rows && (self.order.is_some() || self.dropped.count() > 0) {
            let sources = self.order.as_mut().map(Order::sources);
            let kept = ids::all(rows).filter(|&edge| !self.dropped.contains(edge));
            let source =
                |edge: EdgeId| sources.map_or(edge.index() as u32, |sources| sources[edge]);
            self.notes.rows = Some(kept.map(source).collect());
        }
        if self.errors.is_empty() { Ok((self.dropped, self.notes)) } else { Err(self.errors) }
    }

    fn number_of(&mut self, edge: EdgeId) -> usize {
        self.order.as_mut().map_or(edge.index(), |order| order.sources()[edge] as usize)
    }

    fn refuse(&mut self, error: BuildError) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    pub(super) fn repeats(&mut self, rows: &Sorted, roster: &Roster) {
        let students = rows.by_student.owner_count();
        let share = shared::share_of(students);
        let find = |first: usize| {
            // The school's latest application, which is a student's own if it is within her list.
            let mut latest = IdVec::filled(EdgeId::new(u32::MAX as usize), roster.schools.len());
            let mut repeats = Vec::new();
            for student in (first..students.min(first + share)).map(StudentId::new) {
                let edges = rows.by_student.of(student);
                for (above, choice) in rows.choices.slice(edges.clone()).iter().enumerate() {
                    let (edge, best) =
                        (EdgeId::new(edges.start.index() + above), &mut latest[choice.school]);
                    match best.index().wrapping_sub(edges.start.index()) < above {
                        true => repeats.push((student, [*best, edge])),
                        false => *best = edge,
                    }
                }
            }
            repeats
        };
        let repeats: Vec<_> = (0..students).into_par_iter().step_by(share).map(find).collect();
        for (student, edges) in repeats.into_iter().flatten() {
            self.repeat(rows, roster, student, edges);
        }
    }

    #[cold]
    fn repeat(
        &mut self,
        rows: &Sorted,
        roster: &Roster,
        student: StudentId,
        [best, edge]: [EdgeId; 2],
    ) {
        let values = |edge: EdgeId| {
            let (numbers, row) = (&rows.numbers, edge.index());
            (numbers.priority(row), numbers.lottery.get(row), numbers.weight.get(row))
        };
        let school = rows.choices[edge].school;
        self.dropped.insert(edge);
        let mut applications = [self.number_of(best), self.number_of(edge)];
        applications.sort_unstable();
        if values(best) == values(edge) {
            self.notes.repeats.push(Repeat { student, school, applications });
        } else {
            let (student, school) = names(roster, student, school);
            self.refuse(BuildError::DuplicateApplication { student, school, applications });
        }
    }

    /// Gives each application its final priority. The students' own priorities are used up in that,
    /// since one must not lift an unlisted applicant out of the lowest class.
    pub(super) fn join(&mut self, rows: &mut Sorted, roster: &mut Roster, mut listings: Listings) {
        let matched = self.match_listings(rows, roster, &mut listings);
        let mut joined = listings.numbers;
        joined.reorder(&matched);
        if rows.numbers.has_priorities() || roster.numbers.has_priorities() {
            joined = self.merge_priorities(rows, roster, &matched, &joined);
        }
        (rows.numbers.class, rows.numbers.score) = (joined.class, joined.score);
        let lottery = mem::take(&mut roster.numbers.lottery);
        roster.numbers = Numbers { lottery, ..Numbers::default() };
    }

    /// Each application's listing, or else [`NO_LISTING`].
    fn match_listings(
        &mut self,
        rows: &Sorted,
        roster: &Roster,
        listings: &mut Listings,
    ) -> IdVec<EdgeId, u32> {
        let (by_student, sorted) = listings.take_by_student(roster.students.len());
        let mut matched = IdVec::filled(NO_LISTING, rows.choices.len());
        // The listings of the student in hand that no application has matched yet.
        let mut open: IdVec<SchoolId, u32> = IdVec::filled(NO_LISTING, roster.schools.len());
        let priority = |listing: u32| listings.numbers.priority(listing as usize);
        for student in rows.students() {
            let hers = sorted.slice(by_student.of(student));
            for &(school, listing) in hers {
                let first = open[school];
                if first == NO_LISTING {
                    open[school] = listing;
                } else if priority(first) != priority(listing) {
                    let (student, school) = names(roster, student, school);
                    let listings = [first as usize, listing as usize];
                    self.refuse(BuildError::DuplicateListing { student, school, listings });
                }
            }
            for edge in rows.edges(student) {
                let school = rows.choices[edge].school;
                match mem::replace(&mut open[school], NO_LISTING) {
                    _ if self.dropped.contains(edge) => {}
                    NO_LISTING => self.leave_out(edge, (student, school), listings.unlisted),
                    listing => matched[edge] = listing,
                }
            }
            for &(school, _) in hers {
                if mem::replace(&mut open[school], NO_LISTING) != NO_LISTING {
                    self.notes.not_applied.push((student, school));
                }
            }
        }
        matched
    }

    /// Where a listing gives no priority, the application's counts, and then the student's.
    fn merge_priorities(
        &mut self,
        rows: &Sorted,
        roster: &Roster,
        matched: &IdVec<EdgeId, u32>,
        listed: &Numbers,
    ) -> Numbers {
        let mut merged = Numbers::default();
        for student in rows.students() {
            for edge in rows.edges(student).filter(|&edge| matched[edge] != NO_LISTING) {
                let [listed, own] =
                    [listed, &rows.numbers].map(|table| table.priority(edge.index()));
                if listed.zip(own).is_some_and(|(listed, own)| listed != own) {
                    let (student, school) = names(roster, student, rows.choices[edge].school);
                    let (application, listing) = (self.number_of(edge), matched[edge] as usize);
                    self.refuse(BuildError::ListingDisagrees {
                        student,
                        school,
                        application,
                        listing,
                    });
                }
                let priority = listed.or(own).or_else(|| roster.numbers.priority(student.index()));
                merged.put(edge.index(), priority, None);
            }
        }
        merged
    }

    fn leave_out(&mut self, edge: EdgeId, pair: (StudentId, SchoolId), unlisted: Unlisted) {
        self.notes.unlisted.push(pair);
        if unlisted == Unlisted::Refused {
            self.dropped.insert(edge);
        }
    }

    pub(super) fn mixed_priorities(&mut self, rows: &Sorted, roster: &Roster) {
        let tables = [&rows.numbers, &roster.numbers];
        if tables.iter().all(|t| t.class.is_blank()) || tables.iter().all(|t| t.score.is_blank()) {
            return;
        }
        let standings = Standings { of_edges: &rows.numbers, of_students: &roster.numbers };
        let mut seen = IdVec::filled([None; 2], roster.schools.len());
        let hers = |student| rows.edges(student).map(move |edge| Applicant { student, edge });
        for applicant @ Applicant { edge, .. } in rows.students().flat_map(hers) {
            if let Some(priority) = standings.priority(applicant) {
                seen[rows.choices[edge].school]
                    [usize::from(matches!(priority, Priority::Score(_)))]
                .get_or_insert(edge);
            }
        }
        for school in ids::all::<SchoolId>(seen.len()) {
            if let [Some(class), Some(score)] = seen[school] {
                let [with_class, with_score] = [class, score].map(|edge| self.number_of(edge));
                let school = roster.schools.get(school).into();
                self.refuse(BuildError::MixedPriorities { school, with_class, with_score });
            }
        }
    }
}

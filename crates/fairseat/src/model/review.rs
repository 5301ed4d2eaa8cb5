//! What shows only once all rows are in: repeated applications, the schools' own lists, and
//! priorities that cannot be compared. Each pass is linear, on rows sorted by student and rank.

use std::mem;

use super::{
    bitset::BitSet,
    error::BuildError,
    ids::{self, EdgeId, Id, IdVec, SchoolId, Spans, StudentId},
    lists::Applicant,
    numbers::Numbers,
    records::Priority,
    roster::Roster,
    rows::{Order, Sorted},
    school_side::Standings,
};

const MAX_ERRORS: usize = 100;

/// What becomes of an applicant whom a school's own list leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unlisted {
    /// The school does not accept her, so the application is dropped.
    #[default]
    Refused,
    /// She is in the school's lowest class.
    Last,
}

impl Unlisted {
    /// Every rule.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Refused, Self::Last].into_iter()
    }

    /// Its name in the command and in files, such as `refused`.
    pub fn as_str(self) -> &'static str {
        ["refused", "last"][self as usize]
    }
}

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

/// The schools' own lists, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(super) struct Listings {
    pub(super) unlisted: Unlisted,
    pub(super) pairs: Vec<(StudentId, SchoolId)>,
    pub(super) numbers: Numbers,
}

pub(super) struct Review {
    /// The number under which each row was added, if any has moved.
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
    pub(super) fn finish(self) -> Result<(BitSet<EdgeId>, BuildNotes), Vec<BuildError>> {
        if self.errors.is_empty() { Ok((self.dropped, self.notes)) } else { Err(self.errors) }
    }

    fn number_of(&self, edge: EdgeId) -> usize {
        self.order.as_ref().map_or(edge.index(), |order| order[edge] as usize)
    }

    fn refuse(&mut self, error: BuildError) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error);
        }
    }

    pub(super) fn repeats(&mut self, rows: &Sorted, roster: &Roster) {
        // The school's latest application, which is a student's own if it is within her list.
        let mut latest = IdVec::filled(EdgeId::new(u32::MAX as usize), roster.schools.len());
        for student in rows.students() {
            let edges = rows.by_student.of(student);
            for (above, choice) in rows.choices.slice(edges.clone()).iter().enumerate() {
                let (edge, best) =
                    (EdgeId::new(edges.start.index() + above), &mut latest[choice.school]);
                match best.index().wrapping_sub(edges.start.index()) < above {
                    true => self.repeat(rows, roster, student, [*best, edge]),
                    false => *best = edge,
                }
            }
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
    pub(super) fn join(&mut self, rows: &mut Sorted, roster: &mut Roster, listings: &Listings) {
        let students = listings.pairs.iter().map(|pair| pair.0);
        let by_student = Spans::<_, EdgeId>::count(roster.students.len(), students.clone());
        let (mut sorted, mut deal) = (IdVec::filled(0, students.len()), by_student.dealer());
        (0_u32..).zip(students).for_each(|(listing, student)| sorted[deal(student)] = listing);

        let mut joined = Numbers::default();
        // The listings of the student in hand that no application has matched yet.
        let mut open: IdVec<SchoolId, Option<usize>> = IdVec::filled(None, roster.schools.len());
        for student in ids::all::<StudentId>(roster.students.len()) {
            let hers = sorted.slice(by_student.of(student)).iter();
            let hers = hers.map(|&listing| (listing as usize, listings.pairs[listing as usize].1));
            for (listing, school) in hers.clone() {
                let first = *open[school].get_or_insert(listing);
                if listings.numbers.priority(first) != listings.numbers.priority(listing) {
                    let (student, school) = names(roster, student, school);
                    let listings = [first, listing];
                    self.refuse(BuildError::DuplicateListing { student, school, listings });
                }
            }
            for edge in rows.edges(student) {
                let (school, own) =
                    (rows.choices[edge].school, rows.numbers.priority(edge.index()));
                match open[school].take() {
                    _ if self.dropped.contains(edge) => {}
                    None => self.leave_out(edge, (student, school), listings.unlisted),
                    Some(listing) => {
                        let listed = listings.numbers.priority(listing);
                        if listed.zip(own).is_some_and(|(listed, own)| listed != own) {
                            let (student, school) = names(roster, student, school);
                            let application = self.number_of(edge);
                            self.refuse(BuildError::ListingDisagrees {
                                student,
                                school,
                                application,
                                listing,
                            });
                        }
                        let priority = listed.or(own).or(roster.numbers.priority(student.index()));
                        joined.put(edge.index(), priority, None);
                    }
                }
            }
            let unmatched = hers.filter(|&(_, school)| open[school].take().is_some());
            self.notes.not_applied.extend(unmatched.map(|(_, school)| (student, school)));
        }
        (rows.numbers.class, rows.numbers.score) = (joined.class, joined.score);
        let lottery = mem::take(&mut roster.numbers.lottery);
        roster.numbers = Numbers { lottery, ..Numbers::default() };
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

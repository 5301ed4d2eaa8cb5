//! What the rounds so far have settled. It goes by names, since the next round's market may have other students
//! and schools.

use std::{fmt, sync::Arc};

use super::{
    ids::{self, GroupId, IdVec, SchoolId, StudentId},
    names::Names,
    placement::Placement,
};

/// Each student's offer after a round, with all that earlier rounds have settled. A [`Round`](crate::Round) starts
/// from it. Clones are cheap.
#[derive(Clone)]
pub struct Offers(pub(crate) Arc<Book>);

/// Its ids are its own, and those of no market.
#[derive(Clone, Default)]
pub(crate) struct Book {
    pub(super) students: Names<StudentId>,
    pub(super) schools: Names<SchoolId>,
    /// The names of blocks, and those that lottery numbers are drawn from.
    pub(super) words: Names<GroupId>,
    pub(super) entries: IdVec<StudentId, Entry>,
    pub(super) capacities: IdVec<SchoolId, Option<u32>>,
    /// Each with its round, in the order of the rounds.
    pub(super) declines: Vec<(StudentId, SchoolId, u32)>,
    pub(super) draws: Vec<Draw>,
    /// False where the blocks were not recorded, so that the schools' rule must tell them.
    pub(crate) has_blocks: bool,
    pub(crate) rounds: Vec<RoundCounts>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) school: SchoolId,
    pub(super) block: GroupId,
    pub(super) drawn_for: GroupId,
    pub(super) placement: Placement,
    pub(super) commitment: Commitment,
    pub(super) is_absent: bool,
    pub(super) stays_with_twin: bool,
    pub(super) first_round: u32,
    pub(super) queues_last: bool,
}

/// A student's place in the lottery, at one school or at [all](SchoolId::NONE), and the start of its digest.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub(super) student: StudentId,
    pub(super) school: SchoolId,
    pub(super) number: u32,
    pub(super) digest: [u8; 8],
}

/// What a student's responses so far come to.
#[allow(missing_docs, reason = "each is what it says")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Commitment {
    #[default]
    Waits,
    Accepted,
    Withdrew,
}

/// One student's entry in [`Offers`], for the files that hold them.
#[allow(missing_docs, reason = "the others are what they say")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Offer<'a> {
    pub student: &'a str,
    pub school: Option<&'a str>,
    pub placement: Option<Placement>,
    /// The block whose own seat she uses. She has none if her seat is over capacity.
    pub block: Option<&'a str>,
    pub commitment: Commitment,
    /// Whether she was not in the last round's market.
    pub is_absent: bool,
    pub stays_with_twin: bool,
    /// The round in which she applied, from 1.
    pub first_round: u32,
    pub queues_last: bool,
    /// The name that her lottery number is drawn from, where links between siblings gave that.
    pub drawn_for: Option<&'a str>,
}

/// The figures of one round. In the first, all students are new.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoundCounts {
    /// The students in its market.
    pub students: usize,
    /// Those of them who were not in the round before.
    pub new: usize,
    /// The students of the round before who are no longer there.
    pub missing: usize,
    /// Those who accepted an offer of the round before.
    pub accepted: usize,
    /// Those who declined one.
    pub declined: usize,
    /// Those who withdrew.
    pub withdrew: usize,
    /// Those who kept an offer, and got a better one.
    pub moved: usize,
    /// Those who kept none, and got one.
    pub placed: usize,
    /// The students with a seat at its end.
    pub assigned: usize,
}

impl Commitment {
    /// Each, with its name in files.
    pub const NAMED: [(Self, &'static str); 3] =
        [(Self::Waits, "waits"), (Self::Accepted, "accepted"), (Self::Withdrew, "withdrew")];
}

impl Offers {
    /// The figures of each round so far, the first one first.
    pub fn rounds(&self) -> &[RoundCounts] {
        &self.0.rounds
    }
}

/// For the files that hold them.
#[doc(hidden)]
impl Offers {
    pub fn new(has_blocks: bool) -> Self {
        Self(Arc::new(Book { has_blocks, ..Book::default() }))
    }

    pub fn add_round(&mut self, counts: RoundCounts) {
        Arc::make_mut(&mut self.0).rounds.push(counts);
    }

    /// Fails if the student is there already.
    pub fn add(&mut self, offer: Offer<'_>) -> Option<()> {
        let book = Arc::make_mut(&mut self.0);
        book.students.add(offer.student).ok()?;
        let [block, drawn_for] = [offer.block, offer.drawn_for].map(|word| {
            word.map_or(GroupId::NONE, |word| book.words.add(word).unwrap_or_else(|id| id))
        });
        let Offer { commitment, is_absent, stays_with_twin, first_round, queues_last, .. } = offer;
        let (school, placement) = (
            offer.school.map_or(SchoolId::NONE, |name| book.school(name)),
            offer.placement.unwrap_or(Placement::List),
        );
        book.entries.push(Entry {
            school,
            block,
            drawn_for,
            placement,
            commitment,
            is_absent,
            stays_with_twin,
            first_round,
            queues_last,
        });
        Some(())
    }

    pub fn set_capacity(&mut self, school: &str, seats: u32) {
        let book = Arc::make_mut(&mut self.0);
        let school = book.school(school);
        book.capacities[school] = Some(seats);
    }

    /// This and the next fail if the student has not been added.
    pub fn add_decline(&mut self, student: &str, school: &str, round: u32) -> Option<()> {
        let book = Arc::make_mut(&mut self.0);
        let decline = (book.students.find(student)?, book.school(school), round);
        book.declines.push(decline);
        Some(())
    }

    pub fn add_draw(
        &mut self,
        student: &str,
        school: Option<&str>,
        number: u32,
        digest: [u8; 8],
    ) -> Option<()> {
        let book = Arc::make_mut(&mut self.0);
        let student = book
            .students
            .find_near(student, book.draws.last().map_or(0, |last| last.student.index() + 1))?;
        let school = school.map_or(SchoolId::NONE, |name| book.school(name));
        book.draws.push(Draw { student, school, number, digest });
        Some(())
    }

    pub fn student_count(&self) -> usize {
        self.0.entries.len()
    }

    /// The student's place among them.
    pub fn position(&self, student: &str) -> Option<usize> {
        self.0.students.find(student).map(StudentId::index)
    }

    pub fn at(&self, position: usize) -> Offer<'_> {
        let (book, student) = (&*self.0, ids::Id::new(position));
        let Entry {
            school,
            block,
            drawn_for,
            placement,
            commitment,
            is_absent,
            stays_with_twin,
            first_round,
            queues_last,
        } = book.entries[student];
        let [block, drawn_for] = [block, drawn_for].map(|word| Some(book.words.get(word.get()?)));
        let (student, school) =
            (book.students.get(student), school.get().map(|school| book.schools.get(school)));
        let placement = school.and(Some(placement));
        Offer {
            student,
            school,
            placement,
            block,
            commitment,
            is_absent,
            stays_with_twin,
            first_round,
            queues_last,
            drawn_for,
        }
    }

    /// The schools of the last round, with their capacities.
    pub fn capacities(&self) -> impl Iterator<Item = (&str, u32)> {
        ids::all(self.0.schools.len())
            .filter_map(|school| Some((self.0.schools.get(school), self.0.capacities[school]?)))
    }

    /// Each one's student, school and round.
    pub fn declines(&self) -> impl Iterator<Item = (&str, &str, u32)> {
        self.0.declines.iter().map(|&(student, school, round)| {
            (self.0.students.get(student), self.0.schools.get(school), round)
        })
    }
}

impl Book {
    fn school(&mut self, name: &str) -> SchoolId {
        self.schools.add(name).inspect(|_| self.capacities.push(None)).unwrap_or_else(|id| id)
    }
}

impl fmt::Debug for Offers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Offers").field("rounds", &self.0.rounds).finish()
    }
}

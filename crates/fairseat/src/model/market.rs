//! A validated market, with the ties that the district left in it.
//!
//! Both sides' lists are sorted once, when the market is built, and the ties are kept as runs in
//! those lists. A lottery then only has to reorder each run. Memory is O(|E|), and does not depend
//! on capacities.

use std::{collections::BTreeSet, fmt, ops::Range, sync::Arc};

use super::{
    decimal::Decimal,
    ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, StudentId},
    lists::Lists,
    numbers::Numbers,
    plan::Plan,
    readers::Account,
    records::{Application, Priority, Student},
    roster::Roster,
    ruling::{Ruling, Status},
};

/// Students, schools and applications, possibly with ties on both sides.
///
/// A market never changes. Clones are cheap and share its memory, also between threads.
///
/// # Panics
///
/// A method that takes an id may panic if the id is from another market.
#[derive(Clone)]
pub struct Market(pub(super) Arc<Parts>);

#[derive(Clone)]
pub(crate) struct Parts {
    pub(crate) roster: Roster,
    /// Sorted, and in no particular order within a tie.
    pub(crate) lists: Arc<Lists>,
    pub(crate) ties: Ties,
    /// The ranks as given; `None` where every list is ranked 1, 2, 3 and so on.
    pub(super) ranks: Option<IdVec<EdgeId, u32>>,
    /// A row for each edge.
    pub(super) numbers: Numbers,
    pub(crate) ruling: Option<Ruling>,
    /// Under a policy with a process, and in a later round. The other fields then are as before that policy.
    pub(crate) plan: Option<Arc<Plan<Market>>>,
}

impl From<Parts> for Market {
    fn from(parts: Parts) -> Self {
        Self(Arc::new(parts))
    }
}

/// The runs of two or more equal entries in the lists, in ascending order.
#[derive(Clone, Default)]
pub(crate) struct Ties {
    pub(crate) of_students: Vec<(StudentId, Range<EdgeId>)>,
    pub(crate) of_schools: Vec<(SchoolId, Range<QueuePosition>)>,
}

impl Ties {
    /// The first position of the tie that this one is in, which may be itself alone.
    pub(crate) fn first_equal(&self, position: QueuePosition) -> QueuePosition {
        let tie =
            self.of_schools.get(self.of_schools.partition_point(|(_, tie)| tie.end <= position));
        tie.map_or(position, |(_, tie)| tie.start.min(position))
    }
}

impl Market {
    /// The rank of a school that is on a student's list only as her guarantee, or as an offer that she keeps.
    pub(crate) const UNLISTED: u32 = u32::MAX;

    /// The students, in the order in which they were added.
    pub fn students(
        &self,
    ) -> impl ExactSizeIterator<Item = StudentId> + DoubleEndedIterator + Clone + use<> {
        self.0.lists.students()
    }

    /// The schools, in the order in which they were added.
    pub fn schools(
        &self,
    ) -> impl ExactSizeIterator<Item = SchoolId> + DoubleEndedIterator + Clone + use<> {
        self.0.lists.schools()
    }

    /// The number of applications: the paper's |E|.
    pub fn application_count(&self) -> usize {
        self.0.lists.choices.len()
    }

    /// The student with exactly this name.
    pub fn find_student(&self, name: &str) -> Option<StudentId> {
        self.0.roster.students.find(name)
    }

    /// The school with exactly this name.
    pub fn find_school(&self, name: &str) -> Option<SchoolId> {
        self.0.roster.schools.find(name)
    }

    /// The student's name.
    #[inline]
    pub fn student_name(&self, student: StudentId) -> &str {
        self.0.roster.students.get(student)
    }

    /// The school's name.
    #[inline]
    pub fn school_name(&self, school: SchoolId) -> &str {
        self.0.roster.schools.get(school)
    }

    /// What to call the school in words for people: its label, or else its name.
    pub fn school_label(&self, school: SchoolId) -> &str {
        self.0.roster.labels.get(&school).map_or(self.school_name(school), String::as_str)
    }

    /// The school's number of seats.
    pub fn capacity(&self, school: SchoolId) -> u32 {
        self.0.roster.capacity[school]
    }

    /// The student as she was added.
    #[inline]
    pub fn student(&self, student: StudentId) -> Student<'_> {
        self.0.roster.student(student)
    }

    /// The student's applications as they were added, best rank first.
    pub fn applications(&self, student: StudentId) -> impl ExactSizeIterator<Item = Application> {
        ids::each(self.0.lists.edges(student)).map(move |edge| {
            Application::new(
                student,
                self.0.lists.choices[edge].school,
                self.rank_at(student, edge),
            )
            .with_priority(self.0.numbers.priority(edge.index()))
            .with_lottery(self.0.numbers.lottery.get(edge.index()))
            .with_weight(self.0.numbers.weight.get(edge.index()))
        })
    }

    /// The school's applicants, best first, each with her place from 1. Those whom priorities and
    /// lottery numbers leave tied share a place, and come in no particular order.
    ///
    /// A policy's criteria come before those, unless the school's blocks have different orders, or the policy
    /// has a [process](crate::Policy::has_process).
    pub fn applicants(&self, school: SchoolId) -> impl ExactSizeIterator<Item = (StudentId, u32)> {
        let positions = self.0.lists.queue(school);
        ids::each(positions.clone()).map(move |position| {
            let first = self.0.ties.first_equal(position);
            (
                self.0.lists.applicants[position].student,
                (first.index() - positions.start.index()) as u32 + 1,
            )
        })
    }

    /// For each school in turn, the students who rank none above it. A tied first choice counts at
    /// each of its schools.
    pub fn first_choices(&self) -> Vec<usize> {
        let mut counts = vec![0; self.schools().len()];
        for student in self.students() {
            let edges = ids::each(self.0.lists.edges(student));
            let firsts = edges.take_while(|&edge| self.ranks_above(student, edge) == 0);
            firsts.for_each(|edge| counts[self.0.lists.choices[edge].school.index()] += 1);
        }
        counts
    }

    /// Whether the two are clones of one market. Equal markets that were built apart are not.
    #[doc(hidden)]
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Notes, for all clones too, that only these accounts may read it. The first note stays.
    #[doc(hidden)]
    pub fn note_readers(&self, accounts: BTreeSet<Account>) {
        self.0.roster.readers.get_or_init(|| accounts);
    }

    /// The same market, which only these accounts may read.
    #[doc(hidden)]
    pub fn with_readers(self, accounts: BTreeSet<Account>) -> Self {
        let mut parts = self.into_parts();
        parts.roster.readers = accounts.into();
        parts.into()
    }

    /// The accounts that may read it, or `None` if anyone may.
    #[doc(hidden)]
    pub fn readers(&self) -> Option<&BTreeSet<Account>> {
        self.0.roster.readers.get()
    }

    /// The same market, in which exactly these students consent.
    pub fn with_consent(&self, consents: impl FnMut(StudentId) -> bool) -> Self {
        let mut parts = Parts::clone(&self.0);
        parts.roster.consent = self.students().map(consents).collect();
        Self(Arc::new(parts))
    }

    /// The rank that the student gave the school, if she listed it. It searches her list.
    #[inline]
    pub fn rank(&self, student: StudentId, school: SchoolId) -> Option<u32> {
        let edge = self.0.lists.edge(student, school)?;
        Some(self.rank_at(student, edge)).filter(|_| !self.is_unlisted(edge))
    }

    /// Whether any student or application was given a lottery number.
    pub fn has_lottery_numbers(&self) -> bool {
        !(self.0.numbers.lottery.is_blank() && self.0.roster.numbers.lottery.is_blank())
    }

    /// Whether any application was given a weight.
    pub fn has_weights(&self) -> bool {
        !self.0.numbers.weight.is_blank()
    }

    /// Whether any list has a tie that ranks, priorities and lottery numbers leave open. Under a policy with stages,
    /// any that may arise counts. A fallback always has ties.
    pub fn has_ties(&self) -> bool {
        self.has_ties_in_students_lists() || self.draws_at_schools()
    }

    /// Whether a lottery has anything to order at schools.
    #[doc(hidden)]
    pub fn draws_at_schools(&self) -> bool {
        !self.ruled().0.ties.of_schools.is_empty()
            || self.ruling().is_some_and(|own| own.bound.policy.fallback.is_some())
    }

    /// Whether any student ranks two schools equal.
    #[doc(hidden)]
    pub fn has_ties_in_students_lists(&self) -> bool {
        !self.0.ties.of_students.is_empty()
    }

    /// Each group of applicants that a school's priorities and lottery numbers leave tied.
    pub fn school_ties(
        &self,
    ) -> impl Iterator<Item = (SchoolId, impl ExactSizeIterator<Item = StudentId>)> {
        self.0.ties.of_schools.iter().map(|(school, positions)| {
            (
                *school,
                self.0.lists.applicants.slice(positions.clone()).iter().map(|entry| entry.student),
            )
        })
    }

    /// It copies them only if a clone shares them.
    pub(crate) fn into_parts(self) -> Parts {
        Arc::unwrap_or_clone(self.0)
    }

    pub(crate) fn ruling(&self) -> Option<&Ruling> {
        self.0.ruling.as_ref()
    }

    pub(crate) fn plan(&self) -> Option<&Plan<Self>> {
        self.0.plan.as_deref()
    }

    /// The market that has the policy's orders and blocks: the plan's prospects, or else this one.
    pub(crate) fn ruled(&self) -> &Self {
        self.plan().map_or(self, |plan| &plan.prospects)
    }

    /// Whether the edge is there only as a guarantee or a kept offer. A market as it was given has none such.
    pub(crate) fn is_unlisted(&self, edge: EdgeId) -> bool {
        self.ruling()
            .is_some_and(|ruling| ruling.status(edge).is(Status::GUARANTEED | Status::KEPT))
            && self.0.ranks.as_ref().is_some_and(|ranks| ranks[edge] == Self::UNLISTED)
    }

    pub(crate) fn lists(&self) -> &Arc<Lists> {
        &self.0.lists
    }

    pub(crate) fn ties(&self) -> &Ties {
        &self.0.ties
    }

    pub(crate) fn roster(&self) -> &Roster {
        &self.0.roster
    }

    /// How many ranks the student has used above that of `edge`: a tie is one, and a gap none. At the
    /// end of her list, where she is unassigned, that is all of them.
    ///
    /// A lottery only reorders equal ranks, so `edge` may be from any of this market's draws.
    #[inline]
    pub(crate) fn ranks_above(&self, student: StudentId, edge: EdgeId) -> usize {
        let edges = self.0.lists.edges(student);
        match &self.0.ranks {
            Some(ranks) => {
                let own = (edge < edges.end).then(|| ranks[edge]);
                let ties = ranks.slice(edges.start..edge).chunk_by(u32::eq);
                ties.filter(|tie| Some(tie[0]) != own).count()
            }
            None => ids::indices(edges.start..edge).len(),
        }
    }

    /// The edge in this market's own lists of the student's application to the school, which is at
    /// `edge` in one of its draws. Only a tie in her list can have moved it.
    pub(crate) fn own_edge(&self, student: StudentId, school: SchoolId, edge: EdgeId) -> EdgeId {
        match self.0.lists.choices[edge].school == school {
            true => edge,
            false => self.0.lists.edge(student, school).expect("a draw keeps every application"),
        }
    }

    /// That application's weight.
    pub(crate) fn weight_at(
        &self,
        student: StudentId,
        school: SchoolId,
        edge: EdgeId,
    ) -> Option<Decimal> {
        self.0.numbers.weight.get(self.own_edge(student, school, edge).index())
    }

    /// The priority and lottery number that count for that application.
    pub(crate) fn numbers_at(
        &self,
        student: StudentId,
        school: SchoolId,
        edge: EdgeId,
    ) -> (Option<Priority>, Option<Decimal>) {
        let (row, own) = (self.own_edge(student, school, edge).index(), self.student(student));
        (
            self.0.numbers.priority(row).or(own.priority),
            self.0.numbers.lottery.get(row).or(own.lottery),
        )
    }

    pub(crate) fn rank_at(&self, student: StudentId, edge: EdgeId) -> u32 {
        match &self.0.ranks {
            Some(ranks) => ranks[edge],
            None => self.ranks_above(student, edge) as u32 + 1,
        }
    }
}

impl fmt::Debug for Market {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Market")
            .field("students", &self.students().len())
            .field("schools", &self.schools().len())
            .field("applications", &self.application_count())
            .finish()
    }
}

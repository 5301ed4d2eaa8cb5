//! The replacement walk: EADAM with consent under a user's choice function.
//!
//! Each student points to her *replacement*, the one whom her school would add if she left. It stays
//! the same until one of the two moves or waives that priority, so the schools are asked O(|E|) times.

use crate::{
    mechanism::walk::RotationDigraph,
    model::{
        bitset::BitSet,
        ids::{IdVec, QueuePosition, StudentId},
        lists::Applicant,
        seats::{Seat, Seats},
    },
    rule::{chooser::Chooser, function::ChoiceFault},
};

pub(super) struct ReplacementDigraph<'a> {
    chooser: &'a Chooser<'a>,
    consenting: &'a BitSet<StudentId>,
    pub(super) seats: Seats,
    /// Each student's replacement, once she has one.
    replacements: IdVec<StudentId, Option<Applicant>>,
}

impl<'a> ReplacementDigraph<'a> {
    /// `seats` must be stable.
    pub(super) fn new(
        chooser: &'a Chooser<'a>,
        seats: Seats,
        consenting: &'a BitSet<StudentId>,
    ) -> Self {
        let replacements = IdVec::filled(None, chooser.market.lists().students().len());
        Self { chooser, consenting, seats, replacements }
    }

    pub(super) fn replacement(&self, leaver: StudentId) -> Applicant {
        self.replacements[leaver].expect("she has a successor")
    }
}

impl RotationDigraph for ReplacementDigraph<'_> {
    type Node = StudentId;

    fn node_count(&self) -> usize {
        self.replacements.len()
    }

    fn successor(
        &mut self,
        leaver: StudentId,
        is_sink: impl Fn(StudentId) -> bool,
    ) -> Option<StudentId> {
        let (applicants, seats) = (&self.chooser.market.lists().applicants, &self.seats);
        let school = seats[leaver].school.get()?;
        let is_settled = |student| seats[student].school.get().is_none() || is_sink(student);
        let is_waiting = |student| seats[student].school != school;
        let has_waived = |s| is_waiting(s) && is_settled(s) && self.consenting.contains(s);
        let stays = |&position: &QueuePosition| {
            let student = applicants[position].student;
            student != leaver && !has_waived(student)
        };
        let pool: Vec<_> = self.chooser.demand(school, seats).filter(stays).collect();

        let (chosen, rejected) = self.chooser.split(school, &pool);
        let mut added =
            chosen.iter().map(|&position| applicants[position]).filter(|a| is_waiting(a.student));
        let replacement = added.next();
        if added.next().is_some() || rejected.iter().any(|&s| !is_waiting(applicants[s].student)) {
            self.chooser.report(school, ChoiceFault::Irregular);
        }
        self.replacements[leaver] = replacement.filter(|next| !is_settled(next.student));
        self.replacements[leaver].map(|next| next.student)
    }

    fn eliminate(&mut self, rotation: &[StudentId]) {
        for &leaver in rotation {
            let Applicant { student, edge } = self.replacement(leaver);
            self.seats[student] =
                Seat { edge, school: self.chooser.market.lists().choices[edge].school };
        }
    }
}

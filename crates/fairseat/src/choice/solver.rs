//! Deferred acceptance from both sides, and both walks, by asking the choice function. Each asks it
//! O(|E|) times. docs/choice-functions.md has the argument for the walks.

use std::collections::VecDeque;

use super::{ChoiceFault, Chooser, chooser::joined};
use crate::{
    AssignmentSet, SchoolId, StudentId,
    bitset::BitSet,
    market::{Applicant, Choice, IdVec, Slot, ids},
    mechanism::{
        Admissions, Answer, DisplacementDigraph, RotationDigraph, Seat, Seats, Solver, Step,
        rotate_remove,
    },
};

/// The students that each school holds, in ascending order.
pub(super) struct Held<'a> {
    chooser: &'a Chooser<'a>,
    slots: IdVec<SchoolId, Vec<Slot>>,
}

impl<'a> Chooser<'a> {
    fn held(&'a self, seats: &Seats) -> Held<'a> {
        let lists = self.market.lists();
        let mut slots = IdVec::filled(Vec::new(), lists.schools().len());
        seats.taken().for_each(|(_, seat)| slots[seat.school].push(lists.choices[seat.edge].slot));
        slots.iter_mut().for_each(|slots| slots.sort_unstable());
        Held { chooser: self, slots }
    }

    /// The schools with the students of `seats`; or the first that would not keep them all.
    pub(super) fn holding(&'a self, seats: &Seats) -> Result<Held<'a>, SchoolId> {
        let held = self.held(seats);
        let rejects = |&school: &SchoolId| !self.split(school, &held.slots[school]).1.is_empty();
        self.market.lists().schools().find(rejects).map_or(Ok(held), Err)
    }

    /// Each school offers its seats to those it chooses from all who have not declined it.
    fn school_proposing(&self) -> Seats {
        let lists = self.market.lists();
        let mut seats = Seats::unassigned(lists);
        let mut offering: VecDeque<SchoolId> = lists.schools().collect();
        let mut is_waiting = BitSet::full(offering.len());
        while let Some(school) = offering.pop_front() {
            is_waiting.remove(school);
            let pool: Vec<_> = self.wanting(school, &seats).collect();
            for slot in self.split(school, &pool).0 {
                let Applicant { student, edge } = lists.applicants[slot];
                if let Some(declined) = seats[student].school.get()
                    && declined != school
                    && !is_waiting.contains(declined)
                {
                    is_waiting.insert(declined);
                    offering.push_back(declined);
                }
                seats[student] = Seat { edge, school };
            }
        }
        seats
    }

    /// The school's students, and those who prefer it to their seats.
    fn wanting(&self, school: SchoolId, seats: &Seats) -> impl Iterator<Item = Slot> {
        let lists = self.market.lists();
        ids::each(lists.slots(school)).filter(move |&slot| {
            let Applicant { student, edge } = lists.applicants[slot];
            edge <= seats[student].edge
        })
    }
}

impl Held<'_> {
    /// The school's answer to one more student, and whom it then holds.
    fn consider(&self, Choice { school, slot }: Choice) -> (Answer, Vec<Slot>) {
        let (chosen, rejected) = self.chooser.split(school, &joined(&self.slots[school], slot));
        let answer = match rejected[..] {
            [] => Answer::Takes,
            [own] if own == slot => Answer::Refuses,
            [other] => Answer::Displaces(other),
            _ => {
                self.chooser.report(school, ChoiceFault::Irregular);
                Answer::Refuses
            }
        };
        (answer, chosen)
    }
}

impl Admissions for Held<'_> {
    fn answer(&self, _: StudentId, choice: Choice) -> Answer {
        self.consider(choice).0
    }

    fn admit(&mut self, _: StudentId, choice: Choice) -> Answer {
        let answer;
        (answer, self.slots[choice.school]) = self.consider(choice);
        answer
    }
}

/// The parts of the mechanisms, for any choice function.
pub(super) struct General<'a>(pub(super) &'a Chooser<'a>);

impl<'a> Solver for General<'a> {
    type Schools = Held<'a>;

    fn deferred_acceptance(&self) -> (Seats, Held<'a>) {
        let lists = self.0.market.lists();
        let mut schools = self.0.held(&Seats::unassigned(lists));
        (schools.receive_proposals(self.0.market), schools)
    }

    fn up<'s>(
        &'s self,
        seats: Seats,
        _: &Held<'a>,
        consenting: &'s BitSet<StudentId>,
    ) -> impl RotationDigraph {
        let replacements = IdVec::filled(None, self.0.market.lists().students().len());
        ReplacementDigraph { chooser: self.0, consenting, seats, replacements }
    }

    fn down(&self, stable: Seats, schools: Held<'a>, set: AssignmentSet) -> impl RotationDigraph {
        DisplacementDigraph::new(self.0.market.lists(), schools, stable, set)
    }

    fn school_optimal(&self, set: AssignmentSet) -> Seats {
        let stable = self.0.school_proposing();
        match set {
            AssignmentSet::Stable => stable,
            AssignmentSet::Legal => {
                rotate_remove(self.down(stable.clone(), self.0.held(&stable), set))
            }
        }
    }
}

/// Each student points to her replacement: the one whom her school would add if she left.
struct ReplacementDigraph<'a> {
    chooser: &'a Chooser<'a>,
    consenting: &'a BitSet<StudentId>,
    seats: Seats,
    /// The move of each student's replacement, once she has one.
    replacements: IdVec<StudentId, Option<Step>>,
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
        let stays = |&slot: &Slot| {
            let student = applicants[slot].student;
            student != leaver && !has_waived(student)
        };
        let pool: Vec<_> = self.chooser.wanting(school, seats).filter(stays).collect();

        let (chosen, rejected) = self.chooser.split(school, &pool);
        let mut added =
            chosen.iter().map(|&slot| applicants[slot]).filter(|a| is_waiting(a.student));
        let replacement = added.next();
        if added.next().is_some() || rejected.iter().any(|&s| !is_waiting(applicants[s].student)) {
            self.chooser.report(school, ChoiceFault::Irregular);
        }
        let Applicant { student, edge } = replacement.filter(|next| !is_settled(next.student))?;
        self.replacements[leaver] =
            Some(Step { student, upper: edge, lower: seats[student].edge, school });
        Some(student)
    }

    fn step(&self, leaver: StudentId) -> Step {
        self.replacements[leaver].expect("she has a successor")
    }

    fn eliminate(&mut self, rotation: &[StudentId]) {
        for &leaver in rotation {
            let Step { student, upper, school, .. } = self.step(leaver);
            self.seats[student] = Seat { edge: upper, school };
        }
    }

    fn into_seats(self) -> Seats {
        self.seats
    }
}

//! An outcome as each school sees it: whom it admitted to which seats, and who is left waiting.
//!
//! One pass over a school's list gives all of it. A group's best admitted students hold its reserved
//! seats, and everyone else an open one.

use std::{cmp::Ordering, fmt};

use crate::{
    Decimal, GroupId, Outcome, Priority, SchoolId, StudentId, Ticket,
    lottery::Draws,
    market::{Applicant, Cohorts, Id, IdVec, Slot, ids},
};

/// Where a school ranks an applicant, and by what. It does not say who she is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// Her position among all of the school's applicants after the lottery, from 1.
    pub position: u32,
    /// Her class or score there.
    pub priority: Option<Priority>,
    /// The lottery number that she was given for it.
    pub lottery: Option<Decimal>,
    /// Her [draw](Ticket::draw) for it, if a lottery broke ties at schools.
    pub draw: Option<u32>,
}

/// How a school's open seats were filled, or those that it reserves for one group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cutoff {
    /// The school.
    pub school: SchoolId,
    /// The group, or `None` for the open seats.
    pub group: Option<GroupId>,
    /// The reserve; or, as open seats, all that no group fills.
    pub seats: u32,
    /// The students who hold them.
    pub admitted: u32,
    /// The students who could hold one, and prefer the school to where they are.
    pub turned_away: u32,
    /// Those of them who rank above the last admitted; or all, if a seat went to nobody or, being
    /// reserved, to someone outside the group.
    pub passed_over: u32,
    /// The lowest who was admitted.
    pub last_admitted: Option<Standing>,
    /// The highest who was turned away. Everyone above her has this school or one that she prefers.
    pub first_turned_away: Option<Standing>,
    /// Whether the last admitted divides those who could have a seat from those who could not.
    ///
    /// That needs the whole assignment to be stable. Where any priority is passed over, as under
    /// EADAM, her standing was no bar that others had to clear, and does not assure a seat either.
    pub is_cutoff: bool,
}

/// A student who prefers a school to where she is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiter {
    /// The student.
    pub student: StudentId,
    /// Her place among all who wait for the school, from 1.
    pub place: u32,
    /// Her place among those of her group, if the school reserves seats for it.
    pub place_in_group: Option<u32>,
    /// Where the school ranks her.
    pub standing: Standing,
    /// Whether the school's rule would take her now: she and it are a blocking pair.
    pub is_passed_over: bool,
}

/// The cutoffs, waitlists, lottery numbers and explanations of an [`Outcome`].
///
/// ```
/// use fairseat::{AssignOptions, Generator, Ledger, Lottery, Mechanism, assign};
///
/// let market = Generator::city().with_students(900).with_priority_classes(3).generate("1")?;
/// let options = AssignOptions::new(Mechanism::DeferredAcceptance);
/// let outcome = assign(&market.break_ties(&Lottery::new("2026")), &options)?;
/// let ledger = Ledger::new(&outcome);
/// assert!(ledger.cutoffs().all(|cutoff| cutoff.passed_over == 0));
/// let school = ledger.cutoffs().find(|cutoff| cutoff.is_cutoff).expect("one is full").school;
/// let waiter = ledger.waitlist(school)[0];
/// assert!(ledger.explain(waiter.student).refusals.iter().any(|why| why.school == school));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// A method that takes an id may panic if the id is from another market.
pub struct Ledger<'a> {
    pub(super) outcome: &'a Outcome,
    draws: Draws,
    /// Each school's open seats, and then its reserves.
    tiers: IdVec<SchoolId, Vec<Cutoff>>,
}

impl<'a> Ledger<'a> {
    /// Takes O(|E|) time, and repeats the lottery's digests.
    pub fn new(outcome: &'a Outcome) -> Self {
        let mut ledger =
            Self { outcome, draws: Draws::of(outcome.market()), tiers: IdVec::default() };
        ledger.tiers =
            outcome.market().lists().schools().map(|school| ledger.fill(school)).collect();
        let is_stable = ledger.cutoffs().all(|tier| tier.passed_over == 0);
        for tier in ledger.tiers.iter_mut().flatten() {
            tier.is_cutoff = is_stable && tier.admitted > 0 && tier.turned_away > 0;
        }
        ledger
    }

    /// The outcome that it is about.
    pub fn outcome(&self) -> &'a Outcome {
        self.outcome
    }

    /// Each school's [cutoffs](Self::cutoffs_of) in turn.
    pub fn cutoffs(&self) -> impl Iterator<Item = &Cutoff> {
        self.tiers.iter().flatten()
    }

    /// The school's open seats, and then each of its reserves.
    pub fn cutoffs_of(&self, school: SchoolId) -> &[Cutoff] {
        &self.tiers[school]
    }

    /// Those who prefer the school to where they are, in its order.
    pub fn waitlist(&self, school: SchoolId) -> Vec<Waiter> {
        let tiers = &self.tiers[school];
        let mut ahead = vec![0; tiers.len()];
        let waiter = |(slot, student, own): (Slot, StudentId, Option<usize>)| {
            let mut is_passed_over = false;
            for at in [0].into_iter().chain(own) {
                ahead[at] += 1;
                is_passed_over |= ahead[at] <= tiers[at].passed_over;
            }
            let (place_in_group, standing) = (own.map(|at| ahead[at]), self.standing(slot));
            Waiter { student, place: ahead[0], place_in_group, standing, is_passed_over }
        };
        self.applicants(school, Ordering::Less).map(waiter).collect()
    }

    /// The student's numbers in the lottery, if one was drawn.
    pub fn tickets(&self, student: StudentId) -> Vec<Ticket> {
        let market = self.outcome.market();
        market.lottery().map_or(Vec::new(), |lottery| self.draws.tickets(market, lottery, student))
    }

    pub(super) fn standing(&self, slot: Slot) -> Standing {
        let (strict, lists) = (self.outcome.market(), self.outcome.market().lists());
        let Applicant { student, edge } = lists.applicants[slot];
        let (priority, lottery) =
            strict.market().numbers_at(student, lists.choices[edge].school, edge);
        let (position, draw) = (lists.positions(student, edge)[1], self.draws.get(student, slot));
        Standing { position, priority, lottery, draw }
    }

    /// The applicants whose edge to the school compares so with their seat, each with the number of
    /// her group's reserve among the school's tiers.
    pub(super) fn applicants(
        &self,
        school: SchoolId,
        to_seat: Ordering,
    ) -> impl Iterator<Item = (Slot, StudentId, Option<usize>)> {
        let (market, seats) = (self.outcome.market(), self.outcome.seats());
        let first = market.cohorts().reserved(school).next();
        ids::each(market.lists().slots(school)).filter_map(move |slot| {
            let Applicant { student, edge } = market.lists().applicants[slot];
            (edge.cmp(&seats[student].edge) == to_seat).then(|| {
                let cohort = Some(market.cohort(student, school));
                let own = cohort.filter(|&cohort| cohort != Cohorts::others(school));
                (slot, student, own.zip(first).map(|(own, first)| own.index() - first.index() + 1))
            })
        })
    }

    fn fill(&self, school: SchoolId) -> Vec<Cutoff> {
        let market = self.outcome.market().market();
        let tier = |(group, seats)| Cutoff {
            school,
            group,
            seats,
            admitted: 0,
            turned_away: 0,
            passed_over: 0,
            last_admitted: None,
            first_turned_away: None,
            is_cutoff: false,
        };
        let reserves = market.reserves(school).map(|(group, seats)| (Some(group), seats));
        let mut tiers: Vec<_> =
            [(None, market.capacity(school))].into_iter().chain(reserves).map(tier).collect();
        let mut last = vec![None; tiers.len()];
        for (slot, _, own) in self.applicants(school, Ordering::Equal) {
            let at = own.filter(|&at| tiers[at].admitted < tiers[at].seats).unwrap_or(0);
            tiers[0].seats -= u32::from(at > 0);
            tiers[at].admitted += 1;
            last[at] = Some(slot);
        }
        for (slot, _, own) in self.applicants(school, Ordering::Less) {
            for at in [0].into_iter().chain(own) {
                let tier = &mut tiers[at];
                tier.turned_away += 1;
                tier.passed_over += u32::from(tier.admitted < tier.seats || Some(slot) < last[at]);
                tier.first_turned_away.get_or_insert_with(|| self.standing(slot));
            }
        }
        for (tier, last) in tiers.iter_mut().zip(last) {
            tier.last_admitted = last.map(|slot| self.standing(slot));
        }
        tiers
    }
}

impl fmt::Debug for Ledger<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Ledger").field(self.outcome.market()).finish()
    }
}

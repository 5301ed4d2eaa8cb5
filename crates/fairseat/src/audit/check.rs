//! What is true of any assignment, wherever it came from, with a witness for each "no".

use super::{
    blocking::{Blocking, BlockingPair},
    pareto::{Improvement, improvement},
    stable_cycle::stable_cycle,
};
use crate::{
    lattice::legal_graph::legal_edges,
    mechanism::{
        consent::Consent, error::AssignError, options::AssignOptions, outcome::Outcome,
        seating::Seating, solver::solver,
    },
    model::{
        assignment::{Assignment, InfeasibleError},
        bitset::BitSet,
        ids::{BlockId, IdVec, SchoolId, StudentId},
        market::Market,
        seats::{Seat, Seats},
    },
    process::{
        assign::stable_seats,
        judge::{Judged, Lapse, judge},
    },
    rule::strict::StrictMarket,
};

/// The answer to one question about an assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finding<Witness> {
    /// It holds.
    Yes,
    /// It does not, as this shows.
    No(Witness),
    /// It depends on how the market's ties are broken.
    Undecided,
}

impl<Witness> Finding<Witness> {
    /// Whether it holds, if that is decided.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No(_) => Some(false),
            Self::Undecided => None,
        }
    }

    /// What shows that it does not hold.
    pub fn witness(&self) -> Option<&Witness> {
        if let Self::No(witness) = self { Some(witness) } else { None }
    }

    fn unless(witness: Option<Witness>) -> Self {
        witness.map_or(Self::Yes, Self::No)
    }
}

/// The findings of [`StrictMarket::check`] or [`Market::check`]. Whether some pairs are feasible at
/// all is for [`Assignment::from_pairs`] to say.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// No pair blocks it.
    pub stable: Finding<BlockingPair>,
    /// No pair that some legal assignment uses blocks it.
    pub legal: Finding<BlockingPair>,
    /// No assignment is better for some student and worse for none, whatever the priorities. That goes
    /// by the ranks that students gave, also where a lottery has ordered schools that one ranked equal.
    /// A policy's blocks keep their seats, and take only those who are eligible.
    pub pareto_efficient: Finding<Improvement>,
    /// No cycle of trades leaves it stable by the schools' classes of priority, whatever the lottery numbers. It is
    /// undecided if it is not stable in that sense, if lottery numbers decide nothing, or if students' own ties are unbroken.
    pub best_stable: Finding<Improvement>,
    /// No pair whose student does not consent blocks it.
    pub respects_consent: Finding<BlockingPair>,
    /// No student lacks a seat that the policy's twins or fallback owe her. It holds without such rules.
    pub complete: Finding<Lapse>,
    /// The number of blocking pairs.
    pub blocking_pairs: usize,
    /// The number of students who are in one.
    pub blocking_students: usize,
    /// Those of them who do not consent.
    pub blocking_students_without_consent: usize,
    /// The students with a worse school than under deferred acceptance, unless that depends on ties.
    ///
    /// Consent is meant for priorities that gain a student nothing. But it is the only condition of
    /// [`respects_consent`](Self::respects_consent), which thus does not show that nobody loses.
    pub worse_off: Option<usize>,
    /// Whether ties were left unbroken, so that only strict violations count.
    pub has_ties: bool,
    /// Whether the lottery was [waived](StrictMarket::check_waiving_lottery).
    pub waives_lottery: bool,
}

impl StrictMarket {
    /// Checks an assignment against the lists after the lottery, in about O(|E|).
    ///
    /// Blocking pairs and improvements come from their definitions. Only legality and the count
    /// of those worse off need the solver.
    ///
    /// Under a policy with a [process](crate::Policy::has_process), each stage is judged by the lists and
    /// priorities that held in it, given the assignment's earlier stages. A student whom the fallback placed
    /// counts as unassigned there, and twins who share a school are in no blocking pair. In a
    /// [later round](Market::in_round), a kept offer violates nobody's priority.
    ///
    /// ```
    /// use fairseat::{AssignOptions, Consent, Finding, LatinSquare, assign};
    ///
    /// let market = LatinSquare::of_size(4)?.masked_market();
    /// let eadam = assign(&market, &AssignOptions::default())?.into_assignment();
    /// let check = market.check(&eadam, &Consent::Listed)?;
    /// assert!(matches!(check.stable, Finding::No(_)));
    /// assert_eq!([check.legal, check.respects_consent], [Finding::Yes; 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `consent` names a student of another market, or a policy's blocks
    /// [have no seat](AssignError::NotAdmitted) for one of a school's students, or a student is
    /// [below her guarantee](AssignError::BelowGuarantee) or [her offer](AssignError::BelowOffer).
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn check(&self, assignment: &Assignment, consent: &Consent) -> Result<Check, AssignError> {
        self.check_by(assignment, consent, false)
    }

    /// As [`Self::check`], where a lottery number [is no right](AssignOptions::waive_lottery). A pair blocks only if the school would take
    /// the student as the last of her class. Legality is then [undecided](Finding::Undecided).
    ///
    /// # Errors
    ///
    /// As there.
    pub fn check_waiving_lottery(
        &self,
        assignment: &Assignment,
        consent: &Consent,
    ) -> Result<Check, AssignError> {
        self.check_by(assignment, consent, true)
    }

    fn check_by(
        &self,
        assignment: &Assignment,
        consent: &Consent,
        waives_lottery: bool,
    ) -> Result<Check, AssignError> {
        let consenting = consent.students(self.market())?;
        let waivers = (&consenting, waives_lottery);
        if let Some(judged) = judge(self, assignment).transpose()? {
            let stable = (!self.has_ties())
                .then(|| stable_seats(self, &AssignOptions::default()))
                .transpose()?;
            let Judged { held, seats, blocks, lapse } = &judged;
            let check = Check::new(held, (seats, blocks), &Seating::new(held, seats), waivers);
            return Ok(check.of_whole(self.market(), (assignment, stable.as_ref()), *lapse));
        } else if self.has_ties() && self.market().block_table().stated().is_some() {
            return Err(AssignError::BlocksNeedLottery);
        }
        let seats = Seats::of(self.lists(), assignment);
        let seating = Seating::new(self, &seats);
        if let Some(student) = seating.left_out {
            return Err(AssignError::NotAdmitted(student));
        }
        let (check, stable) = rayon::join(
            || Check::new(self, (&seats, &seating.blocks), &seating, waivers),
            || (!self.has_ties()).then(|| solver(self).deferred_acceptance()),
        );
        Ok(check.against(self.market(), |student| seats[student], stable.as_ref()))
    }
}

impl Outcome {
    /// What [`StrictMarket::check`] finds of its assignment, with the consent that the mechanism had.
    pub fn check(&self) -> Check {
        let (held, stable) = (self.judged(), Some(self.stable_seats()));
        let waivers = (self.consenting(), self.waives_lottery());
        let check =
            Check::new(held.market(), (held.seats(), held.blocks()), held.seating(), waivers);
        if self.staged().is_none() {
            return check.against(held.base_market(), |student| held.seats()[student], stable);
        }
        let policy =
            self.base_market().policy().filter(|own| own.has_twins() || own.fallback.is_some());
        let lapse = policy.and_then(|_| judge(self.market(), self.assignment())?.ok()?.lapse);
        check.of_whole(self.base_market(), (self.assignment(), stable), lapse)
    }
}

impl Check {
    /// Adds to the check of the stages what only the whole market shows.
    fn of_whole(
        mut self,
        market: &Market,
        (assignment, stable): (&Assignment, Option<&Seats>),
        lapse: Option<Lapse>,
    ) -> Self {
        if let Finding::No(better) = &mut self.pareto_efficient {
            better.moves.iter_mut().for_each(|step| step.from = assignment.school_of(step.student));
        }
        let seat =
            |student| market.seat(student, assignment.school_of(student).unwrap_or(SchoolId::NONE));
        Self { complete: Finding::unless(lapse), ..self.against(market, seat, stable) }
    }

    /// Adds who is worse off. `stable` is deferred acceptance, unless that depends on ties.
    fn against(
        self,
        market: &Market,
        seat: impl Fn(StudentId) -> Seat,
        stable: Option<&Seats>,
    ) -> Self {
        let worse_off = |stable: &Seats| {
            let loss = |student| market.gain_and_loss(student, [stable[student], seat(student)])[1];
            market.students().filter(|&student| loss(student) > 0).count()
        };
        Self { worse_off: stable.map(worse_off), ..self }
    }

    fn new(
        strict: &StrictMarket,
        (seats, blocks): (&Seats, &IdVec<StudentId, BlockId>),
        seating: &Seating,
        (consenting, waives_lottery): (&BitSet<StudentId>, bool),
    ) -> Self {
        let market = strict.market();
        let by_classes = market.has_lottery_at_schools().then(|| seating.by_classes(strict, seats));
        let blocking = Blocking::new(
            strict,
            seats,
            by_classes.as_ref().filter(|_| waives_lottery).unwrap_or(seating),
        );
        let is_stable = |seating| Blocking::new(strict, seats, seating).all().next().is_none();
        let has_own_ties = strict.has_ties() && market.has_ties_in_students_lists();
        let best_stable = match by_classes.as_ref().is_some_and(is_stable) && !has_own_ties {
            true => Finding::unless(stable_cycle(strict, seats)),
            false => Finding::Undecided,
        };
        let first = blocking.all().next();
        let unless = |pair: Option<_>| Finding::unless(pair.map(|pair| blocking.witness(pair)));
        let legal = || match strict.has_ties() || waives_lottery {
            true => Finding::Undecided,
            false => {
                let legal = first.map(|_| legal_edges(strict));
                unless(
                    legal.and_then(|legal| blocking.all().find(|pair| legal.contains(pair.edge))),
                )
            }
        };
        let better = || match market.has_ties_in_students_lists() {
            true => {
                let as_ranked = market.as_listed();
                improvement(&as_ranked, &Seats::of(as_ranked.lists(), &seats.assignment()), blocks)
            }
            false => improvement(strict, seats, blocks),
        };
        let count = || {
            let (mut counts, mut first_unasked) = ([0; 3], None);
            for student in market.students() {
                let mut pairs = blocking.of(student);
                let Some(pair) = pairs.next() else { continue };
                let unasked = Some(pair).filter(|_| !consenting.contains(student));
                counts = [
                    counts[0] + 1 + pairs.count(),
                    counts[1] + 1,
                    counts[2] + unasked.iter().len(),
                ];
                first_unasked = first_unasked.or(unasked);
            }
            (counts, unless(first), unless(first_unasked))
        };
        let (legal, (better, (counts, stable, respects_consent))) =
            rayon::join(legal, || rayon::join(better, count));
        Self {
            stable,
            best_stable,
            waives_lottery,
            legal,
            pareto_efficient: Finding::unless(better),
            respects_consent,
            blocking_pairs: counts[0],
            blocking_students: counts[1],
            blocking_students_without_consent: counts[2],
            complete: Finding::Yes,
            worse_off: None,
            has_ties: strict.has_ties(),
        }
    }
}

impl Market {
    /// As [`StrictMarket::check`], without a lottery.
    ///
    /// If the market has ties, a pair blocks only if it would under every lottery. Legality is
    /// then [undecided](Finding::Undecided).
    ///
    /// # Errors
    ///
    /// As there. A policy's blocks cannot be checked while [ties remain](AssignError::BlocksNeedLottery).
    pub fn check(&self, assignment: &Assignment, consent: &Consent) -> Result<Check, AssignError> {
        self.as_listed().check(assignment, consent)
    }

    /// As [`StrictMarket::check_waiving_lottery`], without a draw. It differs from [`Self::check`] where lottery numbers were given.
    ///
    /// # Errors
    ///
    /// As for [`Self::check`].
    pub fn check_waiving_lottery(
        &self,
        assignment: &Assignment,
        consent: &Consent,
    ) -> Result<Check, AssignError> {
        self.as_listed().check_waiving_lottery(assignment, consent)
    }
}

impl AssignError {
    /// The error of a check as a fault of the assignment, if it is one.
    #[doc(hidden)]
    pub fn as_infeasible(self, assignment: &Assignment) -> Result<InfeasibleError, Self> {
        match self {
            Self::NotAdmitted(student) => assignment
                .school_of(student)
                .map(|school| InfeasibleError::NotAdmitted(student, school))
                .ok_or(self),
            Self::BelowGuarantee(student, school) => {
                Ok(InfeasibleError::BelowGuarantee(student, school))
            }
            Self::BelowOffer(student, school) => Ok(InfeasibleError::BelowOffer(student, school)),
            _ => Err(self),
        }
    }
}

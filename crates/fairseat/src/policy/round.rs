//! Puts a market into a later round. Its policy is applied anew, since that can depend on who is late, and since
//! a kept offer may be at a school that its student does not list.

use super::{bind::bind, compile::compile, error::PolicyError, needs::LATE};
use crate::model::{
    facts::{FactOwner, Facts},
    market::Market,
    members::Members,
    policy::{Definition, Policy},
    process_rules::Siblings,
    round::{Round, RoundError},
    term::{Criterion, Direction, Term},
};

/// The criterion that [`Late::Last`](crate::Late::Last) puts first in every order.
const QUEUE: &str = "round_applied";

impl Market {
    /// The same market in a later round. A kept offer is a guarantee in the block where its student holds it, and her
    /// lower choices are dropped. [`assign()`](crate::assign()), checks and ledgers then take it as any other.
    ///
    /// The market may have other students, schools, capacities, lists and rules than in the round before. Give it the same
    /// [`Lottery`](crate::Lottery), so that everyone keeps her number.
    ///
    /// ```
    /// use fairseat::{AssignOptions, Generator, Lottery, Offers, Response, Round, assign};
    ///
    /// let market = Generator::city().with_students(900).generate("1")?;
    /// let (lottery, options) = (Lottery::new("2026"), AssignOptions::default());
    /// let first = assign(&market.break_ties(&lottery), &options)?;
    ///
    /// let (leaver, _) = first.assignment().pairs().next().expect("someone has a seat");
    /// let mut round = Round::after(Offers::of(&first));
    /// round.respond(market.student_name(leaver), Response::Withdraw)?;
    /// let second = assign(&market.in_round(&round)?.break_ties(&lottery), &options)?;
    /// assert_eq!(second.assignment().school_of(leaver), None);
    /// assert!(second.changes().iter().all(|change| change.to.is_some() || change.student == leaver));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a response is of an unknown student, an offer is kept at a school that is gone, or nothing says where new
    /// students stand.
    pub fn in_round(&self, round: &Round) -> Result<Self, RoundError> {
        if self.is_derived() || self.has_stated_blocks() && self.policy().is_none() {
            return Err(RoundError::DerivedMarket);
        }
        let refused = |error: PolicyError| RoundError::Policy(error.to_string());
        let mut members = Members::new(self.roster(), round)?;
        let (mut policy, mut facts) =
            (self.policy().cloned().unwrap_or_default(), self.facts().cloned().unwrap_or_default());
        let new =
            self.students().find(|&student| members.all[student].first_round == members.number());
        if let Some(student) = new.filter(|_| round.late.is_none() && !policy.orders_by_late()) {
            return Err(RoundError::LateUndecided(self.student_name(student).into()));
        }
        add_lateness(&mut policy, &mut facts, &members);

        let mut parts = self.clone().into_parts();
        (parts.ruling, parts.plan) = (None, None);
        let market = Self::from(parts);
        let mut bound = bind(&market, policy, &facts).map_err(refused)?;
        let (policy, kin) = (&bound.policy, bound.kin.as_ref());
        members.release_twins(kin.filter(|_| policy.has_twins()));
        if let Some(kin) = kin.filter(|_| policy.draws_by_links()) {
            members.keep_lottery_names(kin);
        }
        bound.members = Some(members);
        let market = market.ruled_by(bound, facts).map_err(refused)?;
        market.check_stages().map(|()| market)
    }

    fn check_stages(&self) -> Result<(), RoundError> {
        let Some((plan, members)) = self.plan().zip(self.members()) else { return Ok(()) };
        let mut kept =
            self.students().filter_map(|student| Some((student, members.all[student].kept.get()?)));
        kept.find(|&(student, school)| plan.students[student].0 != plan.schools[school].0).map_or(
            Ok(()),
            |(student, school)| {
                Err(RoundError::OtherStage {
                    student: self.student_name(student).into(),
                    school: self.school_name(school).into(),
                })
            },
        )
    }
}

impl Policy {
    /// Whether a criterion of a school's order names `late`.
    #[doc(hidden)]
    pub fn orders_by_late(&self) -> bool {
        compile(self).is_ok_and(|(program, needs)| {
            let is_late = |at: usize| !needs[at].is_of_school && needs[at].name == LATE;
            program.orders.iter().flatten().any(|key| key.node.find_source(&is_late).is_some())
        })
    }

    /// Whether lottery numbers are drawn from the ids that links give to families.
    pub(crate) fn draws_by_links(&self) -> bool {
        self.lottery.per_family
            && self.families.as_ref().is_some_and(|own| matches!(own.siblings, Siblings::Links(_)))
    }
}

/// Supplies `late`, unless a column has that name. Where some queue last, their rounds become the first criterion.
fn add_lateness(policy: &mut Policy, facts: &mut Facts, members: &Members) {
    let has = |facts: &Facts, name: &str| {
        facts.columns().any(|column| column.1 == name && column.0 != FactOwner::School)
    };
    let is_needed =
        compile(policy).is_ok_and(|(_, needs)| needs.iter().any(|need| need.name == LATE));
    if is_needed && !has(facts, LATE) {
        *facts = facts.clone().with_column(
            FactOwner::Student,
            LATE,
            members.all.iter().map(|own| own.first_round > 1),
        );
    }
    if members.all.iter().any(|own| own.queues_last) {
        let mut name = QUEUE.to_owned();
        while has(facts, &name) || policy.fact(&name).is_some() {
            name.push('_');
        }
        let rounds =
            members.all.iter().map(|own| if own.queues_last { own.first_round } else { 1 });
        *facts = facts.clone().with_column(FactOwner::Student, &name, rounds);
        policy.facts.push(Definition::new(&name, None).with_label("round of application"));
        let own = policy.blocks.iter_mut().filter_map(|block| block.order.as_mut());
        own.chain([&mut policy.order]).for_each(|order| {
            order.insert(0, Criterion::new(Term::fact(&name), Direction::Ascending))
        });
    }
}

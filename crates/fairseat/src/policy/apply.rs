//! Brings a policy to the schools' lists, and to blocks and claims. Each school takes one sort for each of
//! its orders, on any thread.
//!
//! Where all of a school's blocks have one order, the school's own list is put in that order. Its ties are
//! then those that the criteria leave, and its blocks need no order of their own. Otherwise the list stays as
//! it is, and each claim gets a class in its block.

use std::{mem, ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    bind::bind,
    claims::{Listed, Split, by_edge},
    error::{PolicyError, PolicyFault},
    evaluate::Batch,
    prospects::{Draft, draft},
    seats::blocks_of,
};
use crate::model::{
    blocks::{MAX_MARKED, StatedClaims},
    facts::Facts,
    groups::Groups,
    ids::{self, BlockId, GroupId, Id, IdVec, MAX_COUNT, QueuePosition, SchoolId, Spans},
    lists::{Applicant, Lists},
    market::{Market, Parts},
    policy::Policy,
    ruling::{Bound, Node, Ruling},
    shared::CHUNK,
    sorting::{order_of, put_in_order},
    stated_blocks::Layout,
};

/// How the applications' claims are kept.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Each school is one block for everyone, or keeps its reserves.
    Whole,
    Marked,
    Listed,
}

/// What a policy makes of one school's applicants, in the new order of its list.
#[derive(Default)]
struct Ruled {
    ties: Vec<Range<QueuePosition>>,
    marks: Vec<u8>,
    listed: Listed,
}

struct School<'a> {
    id: SchoolId,
    ruling: &'a Ruling,
    blocks: &'a [(BlockId, GroupId)],
    groups: &'a Groups,
    start: QueuePosition,
    /// Those that its priorities and lottery numbers leave.
    ties: &'a [(SchoolId, Range<QueuePosition>)],
}

impl Market {
    /// The same market under a district's own rules. Every mechanism, check and lattice then honours them,
    /// or refuses by name.
    ///
    /// ```
    /// use fairseat::{
    ///     Application, AssignOptions, BlockSize, FactOwner, Facts, MarketBuilder, Policy, PolicyBlock,
    ///     Student, Term, Unfilled,
    /// };
    ///
    /// let mut builder = MarketBuilder::new();
    /// let hill = builder.add_school("Hill", 2)?;
    /// for name in ["Ana", "Ben", "Cho"] {
    ///     let student = builder.add_student(Student::new(name))?;
    ///     builder.add_application(Application::new(student, hill, 1))?;
    /// }
    /// let facts = Facts::new()
    ///     .with_column(FactOwner::Student, "low_income", [false, false, true])
    ///     .with_column(FactOwner::Student, "maths", [71, 88, 64]);
    ///
    /// // One seat is kept for low incomes. Both go by the mark in maths.
    /// let kept = PolicyBlock::new("kept", BlockSize::Seats(1))
    ///     .with_eligible(Term::fact("low_income"), Unfilled::To("open".into()));
    /// let policy = Policy::new()
    ///     .with_order([Term::fact("maths").descending()])
    ///     .with_block(kept)
    ///     .with_block(PolicyBlock::new("open", BlockSize::Rest));
    ///
    /// let market = builder.build()?.with_policy(policy, facts)?;
    /// let strict = market.to_strict().expect("the marks leave no ties");
    /// let outcome = fairseat::assign(&strict, &AssignOptions::default())?;
    /// let seated = outcome.assignment().pairs().map(|(student, _)| market.student_name(student));
    /// assert!(seated.eq(["Ben", "Cho"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the policy contradicts itself, names a column that the facts lack or that has another kind of
    /// value, or does not fit a school's capacity; or if the market has a policy already.
    pub fn with_policy(self, policy: Policy, facts: Facts) -> Result<Self, PolicyError> {
        if self.ruling().is_some() || self.has_stated_blocks() {
            return Err(PolicyFault::SecondPolicy.at("policy"));
        } else if self.has_reserves() && !policy.blocks.is_empty() {
            return Err(PolicyFault::Reserves.at("block"));
        }
        let bound = bind(&self, policy, &facts)?;
        self.ruled_by(bound, facts)
    }

    /// The market must have no ruling and no plan.
    pub(super) fn ruled_by(self, bound: Bound, facts: Facts) -> Result<Self, PolicyError> {
        let (rules, statuses, stays) = Default::default();
        let ruling = Ruling { bound: Arc::new(bound), facts, rules, statuses, stays };
        if !ruling.bound.policy.has_process() && ruling.bound.members.is_none() {
            return Ok(apply(self, ruling, &[])?.into());
        }
        let Draft { plan, prospects, ruling: own } = draft(&self, &ruling)?;
        let mut prospects = apply(prospects, own, &plan.guarantees)?;
        // The two copies of one application never meet.
        let applicants = &prospects.lists.applicants;
        prospects.ties.of_schools.retain(
            |(_, tie)| !matches!(applicants.slice(tie.clone()), [a, b] if a.student == b.student),
        );
        let mut parts = self.into_parts();
        (parts.ruling, parts.plan) =
            (Some(ruling), Some(Arc::new(plan.with_prospects(prospects.into()))));
        Ok(parts.into())
    }
}

/// `guarantees` has their number at each school, or is empty.
fn apply(market: Market, mut ruling: Ruling, guarantees: &[u32]) -> Result<Parts, PolicyError> {
    let (mut layout, mut rules, mut blocks) = (Layout::default(), Vec::new(), Vec::new());
    for school in market.schools() {
        let extra = guarantees.get(school.index()).copied().unwrap_or(0);
        let (own, stated): (Vec<_>, _) = blocks_of(&market, &ruling, school, extra)?
            .into_iter()
            .map(|(rule, group, block)| ((rule, group), block))
            .unzip();
        layout
            .add(&market, school, stated, extra)
            .map_err(|_| PolicyFault::TooLarge.at("block"))?;
        let ids = layout.ids_at[school].clone();
        for (&block, &(rule, group)) in ids.iter().zip(&own) {
            layout.block(block, market.schools().len()).group = group;
            rules.push((block, rule));
        }
        blocks.push(Vec::from_iter(ids.into_iter().zip(own.into_iter().map(|own| own.1))));
    }
    // A reserve has the rule of a school without blocks, which is then the first.
    ruling.rules = IdVec::filled(0, rules.len().max(market.block_table().all().len()));
    rules.into_iter().for_each(|(block, rule)| ruling.rules[block] = rule as u32);

    let (mut parts, policy) = (market.into_parts(), &ruling.bound.policy);
    if !(policy.order.is_empty() && policy.blocks.is_empty() && policy.guarantee.is_none()) {
        let (form, lists) = (form(&ruling, &blocks), Arc::make_mut(&mut parts.lists));
        let ties = mem::take(&mut parts.ties.of_schools);
        let by_school =
            Spans::<_, QueuePosition>::count(lists.schools().len(), ties.iter().map(|tie| tie.0));
        let queues: Vec<_> = lists.schools().map(|school| lists.queue(school)).collect();
        let rule = |(at, list): (usize, &mut [Applicant])| {
            let (id, groups) = (SchoolId::new(at), &parts.roster.groups);
            let ties = &ties[ids::indices(by_school.of(id))];
            School {
                id,
                ruling: &ruling,
                blocks: &blocks[at],
                groups,
                start: queues[at].start,
                ties,
            }
            .rule(list, form)
        };
        let each = lists.applicants.slices_mut(queues.iter().cloned()).into_par_iter();
        let schools: Vec<_> = each.enumerate().map(rule).collect();
        lists.relink_choices();
        let ties = lists
            .schools()
            .zip(&schools)
            .flat_map(|(id, own)| own.ties.iter().map(move |tie| (id, tie.clone())));
        parts.ties.of_schools = ties.collect();
        let has_routes = schools.iter().any(|school| school.listed.has_routes);
        match form {
            Form::Whole => {}
            Form::Marked => parts.roster.blocks = layout.finish(marked(lists, schools), has_routes),
            Form::Listed
                if schools.iter().map(|school| school.listed.claims.len()).sum::<usize>()
                    > MAX_COUNT =>
            {
                return Err(PolicyFault::TooLarge.at("block"));
            }
            Form::Listed => {
                let (spans, claims) =
                    by_edge(lists, schools.into_iter().map(|school| school.listed).collect());
                parts.roster.blocks =
                    layout.finish(StatedClaims::Listed(spans, claims), has_routes);
            }
        }
    }
    parts.ruling = Some(ruling);
    Ok(parts)
}

/// The order that all of these blocks have, if there is one. That of the guarantee seats all its claimants,
/// so any order serves it.
pub(super) fn shared_order(
    ruling: &Ruling,
    blocks: impl Iterator<Item = BlockId>,
) -> Option<usize> {
    let rules = blocks.map(|block| ruling.rule(block));
    let mut orders =
        rules.filter(|rule| rule.eligible != Some(Node::Guaranteed)).map(|rule| rule.order);
    orders.next().filter(|&first| orders.all(|order| order == first))
}

fn form(ruling: &Ruling, schools: &[Vec<(BlockId, GroupId)>]) -> Form {
    let is_whole =
        |blocks: &Vec<_>| matches!(blocks[..], [(only, _)] if ruling.rule(only).eligible.is_none());
    let can_be_marked = |blocks: &Vec<(_, _)>| {
        blocks.len() <= MAX_MARKED && shared_order(ruling, blocks.iter().map(|own| own.0)).is_some()
    };
    if schools.iter().all(is_whole) {
        Form::Whole
    } else if ruling.bound.policy.routes.is_empty() && schools.iter().all(can_be_marked) {
        Form::Marked
    } else {
        Form::Listed
    }
}

impl School<'_> {
    fn rule(&self, list: &mut [Applicant], form: Form) -> Ruled {
        let (ruling, mut ruled) = (self.ruling, Ruled::default());
        // Those who tie by the school's priorities and lottery numbers share the first of their positions.
        let mut standings: Vec<_> = (0..list.len() as u32).collect();
        for positions in self.ties.iter().map(|(_, tie)| ids::indices(tie.clone())) {
            let first = positions.start - self.start.index();
            standings[first..first + positions.len()].fill(first as u32);
        }
        let shared = shared_order(ruling, self.blocks.iter().map(|own| own.0));
        if let Some(order) = shared {
            let classes = Batch::of(ruling, self.id, list)
                .classes_in_block(&ruling.bound.program.orders[order]);
            let sorted = order_of(&classes.of);
            put_in_order(list, &sorted);
            let key = |at: u32| (classes.of[at as usize], standings[at as usize]);
            let are_tied = |&a: &u32, &b: &u32| key(a) == key(b);
            ruled.ties = ids::runs(self.start, &sorted, are_tied).collect();
        }
        let split = Split {
            batch: Batch::of(ruling, self.id, list),
            blocks: self.blocks,
            groups: self.groups,
        };
        match form {
            Form::Whole => {}
            Form::Marked => ruled.marks = split.marks(),
            Form::Listed => ruled.listed = split.list(shared.is_none().then_some(&standings)),
        }
        // A school whose blocks tell all their claimants apart needs no lottery.
        ruled
            .ties
            .extend(self.ties.iter().filter(|_| ruled.listed.has_tie).map(|(_, tie)| tie.clone()));
        ruled
    }
}

fn marked(lists: &Lists, schools: Vec<Ruled>) -> StatedClaims {
    let by_position = Vec::from_iter(schools.into_iter().map(|school| school.marks)).concat();
    let marks = lists
        .choices
        .par_iter()
        .with_min_len(CHUNK)
        .map(|choice| by_position[choice.position.index()]);
    StatedClaims::Marked(Arc::new(marks.collect::<Vec<_>>().into()))
}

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
    classes::Classes,
    error::{PolicyError, PolicyFault},
    evaluate::Batch,
    seats::blocks_of,
};
use crate::model::{
    blocks::{MAX_MARKED, StatedClaim, StatedClaims},
    facts::Facts,
    ids::{self, BlockId, EdgeId, Id, IdVec, MAX_COUNT, QueuePosition, SchoolId, Spans},
    lists::{Applicant, Lists},
    market::Market,
    policy::Policy,
    ruling::Ruling,
    shared::CHUNK,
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
    /// Each applicant's number of claims, and those end to end.
    counts: Vec<u32>,
    claims: Vec<StatedClaim>,
    has_routes: bool,
}

struct School<'a> {
    /// As yet without rows.
    batch: Batch<'a>,
    blocks: &'a [BlockId],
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
        let bound = Arc::new(bind(&self, policy, &facts)?);
        let mut ruling = Ruling { bound, facts, rules: IdVec::default() };
        let (mut layout, mut rules) = (Layout::default(), Vec::new());
        for school in self.schools() {
            let (own, blocks): (Vec<_>, _) = blocks_of(&self, &ruling, school)?.into_iter().unzip();
            layout.add(&self, school, blocks).map_err(|_| PolicyFault::TooLarge.at("block"))?;
            rules.extend(layout.ids_at[school].iter().copied().zip(own));
        }
        // A reserve has the rule of a school without blocks, which is then the only one.
        ruling.rules = IdVec::filled(0, rules.len().max(self.block_table().all().len()));
        rules.into_iter().for_each(|(block, rule)| ruling.rules[block] = rule as u32);

        let mut parts = self.into_parts();
        if ruling.bound.policy.has_rules() {
            let (form, lists) = (form(&ruling, &layout), Arc::make_mut(&mut parts.lists));
            let ties = mem::take(&mut parts.ties.of_schools);
            let by_school = Spans::<_, QueuePosition>::count(
                lists.schools().len(),
                ties.iter().map(|tie| tie.0),
            );
            let queues: Vec<_> = lists.schools().map(|school| lists.queue(school)).collect();
            let rule = |(at, list): (usize, &mut [Applicant])| {
                let school = SchoolId::new(at);
                let batch = Batch {
                    ruling: &ruling,
                    school,
                    capacity: parts.roster.capacity[school],
                    rows: &[],
                };
                let ties = &ties[ids::indices(by_school.of(school))];
                School { batch, blocks: &layout.ids_at[school], start: queues[at].start, ties }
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
            let has_routes = schools.iter().any(|school| school.has_routes);
            match form {
                Form::Whole => {}
                Form::Marked => {
                    parts.roster.blocks = layout.finish(marked(lists, schools), has_routes)
                }
                Form::Listed => {
                    parts.roster.blocks = layout.finish(listed(lists, schools)?, has_routes)
                }
            }
        }
        parts.ruling = Some(ruling);
        Ok(parts.into())
    }
}

/// The order that all of these blocks have, if there is one.
fn shared_order(ruling: &Ruling, blocks: &[BlockId]) -> Option<usize> {
    let order = |&block: &BlockId| ruling.bound.program.blocks[ruling.rules[block] as usize].order;
    Some(order(&blocks[0])).filter(|&first| blocks.iter().all(|block| order(block) == first))
}

fn form(ruling: &Ruling, layout: &Layout) -> Form {
    let is_whole = |blocks: &Vec<_>| matches!(blocks[..], [only] if ruling.policy_block(only).is_none_or(|own| own.eligible.is_none()));
    let can_be_marked =
        |blocks: &Vec<_>| blocks.len() <= MAX_MARKED && shared_order(ruling, blocks).is_some();
    if layout.ids_at.iter().all(is_whole) {
        Form::Whole
    } else if ruling.bound.policy.routes.is_empty() && layout.ids_at.iter().all(can_be_marked) {
        Form::Marked
    } else {
        Form::Listed
    }
}

impl School<'_> {
    fn rule(&self, list: &mut [Applicant], form: Form) -> Ruled {
        let (ruling, mut ruled) = (self.batch.ruling, Ruled::default());
        // Those who tie by the school's priorities and lottery numbers share the first of their positions.
        let mut standings: Vec<_> = (0..list.len() as u32).collect();
        for positions in self.ties.iter().map(|(_, tie)| ids::indices(tie.clone())) {
            let first = positions.start - self.start.index();
            standings[first..first + positions.len()].fill(first as u32);
        }
        let shared = shared_order(ruling, self.blocks);
        if let Some(order) = shared {
            let classes =
                Batch { rows: list, ..self.batch }.classes(&ruling.bound.program.orders[order]);
            let mut sorted: Vec<_> = classes
                .of
                .into_iter()
                .zip(0..)
                .map(|(class, at): (_, u32)| u128::from(class) << 32 | u128::from(at))
                .collect();
            sorted.sort_unstable();
            let (before, was_at) = (list.to_vec(), |entry: &u128| *entry as u32 as usize);
            list.iter_mut().zip(&sorted).for_each(|(own, entry)| *own = before[was_at(entry)]);
            let are_tied = |a: &u128, b: &u128| {
                a >> 32 == b >> 32 && standings[was_at(a)] == standings[was_at(b)]
            };
            ruled.ties = ids::runs(self.start, &sorted, are_tied).collect();
        }
        let batch = Batch { rows: list, ..self.batch };
        let eligible = |&block: &BlockId| match &ruling.bound.program.blocks
            [ruling.rules[block] as usize]
            .eligible
        {
            Some(node) => batch.holds(node),
            None => vec![true; list.len()],
        };
        match form {
            Form::Whole => {}
            Form::Marked => {
                ruled.marks = vec![0; list.len()];
                for (step, holds) in self.blocks.iter().map(eligible).enumerate() {
                    ruled
                        .marks
                        .iter_mut()
                        .zip(holds)
                        .for_each(|(marks, holds)| *marks |= u8::from(holds) << step);
                }
            }
            Form::Listed => {
                let eligible: Vec<_> = self.blocks.iter().map(eligible).collect();
                self.list_claims(
                    batch,
                    &eligible,
                    shared.is_none().then_some(&standings),
                    &mut ruled,
                );
            }
        }
        ruled
    }

    /// `standings` are given where the blocks have orders of their own.
    fn list_claims(
        &self,
        batch: Batch<'_>,
        eligible: &[Vec<bool>],
        standings: Option<&Vec<u32>>,
        ruled: &mut Ruled,
    ) {
        let (ruling, count) = (batch.ruling, batch.rows.len());
        let order_of = |block| ruling.bound.program.blocks[ruling.rules[block] as usize].order;
        let mut classes = foldhash::HashMap::<usize, Classes>::default();
        if let Some(standings) = standings {
            let mut has_tie = false;
            for (&block, eligible) in self.blocks.iter().zip(eligible) {
                let own = classes
                    .entry(order_of(block))
                    .or_insert_with(|| batch.classes(ruling.keys(block)).dense());
                // The list is in the order of the standings, so those of a tie meet their class in a row.
                let mut latest = vec![u32::MAX; count];
                let mut claimants = (0..count).filter(|&at| eligible[at]);
                has_tie |= claimants.any(|at| {
                    mem::replace(&mut latest[own.of[at] as usize], standings[at]) == standings[at]
                });
            }
            // A school whose blocks tell all their claimants apart needs no lottery.
            ruled.ties.extend(self.ties.iter().filter(|_| has_tie).map(|(_, tie)| tie.clone()));
        }
        let classes: Vec<_> =
            self.blocks.iter().map(|&block| classes.get(&order_of(block))).collect();

        let (routes, mut route_of) =
            (self.routes(), vec![ruling.bound.program.routes.len(); count]);
        for (route, node) in ruling.bound.program.routes.iter().enumerate().rev() {
            route_of
                .iter_mut()
                .zip(batch.holds(node))
                .filter(|own| own.1)
                .for_each(|own| *own.0 = route);
        }
        for (at, route) in route_of.into_iter().enumerate() {
            let (steps, before) =
                (routes[route].iter().filter(|&&step| eligible[step][at]), ruled.claims.len());
            ruled.has_routes |= !steps.clone().is_sorted();
            ruled.claims.extend(steps.map(|&step| StatedClaim {
                block: self.blocks[step],
                class: classes[step].map_or(0, |classes| classes.of[at] as u32),
            }));
            ruled.counts.push((ruled.claims.len() - before) as u32);
        }
    }

    /// The order in which each route tries the school's blocks, and last the order of those without one.
    fn routes(&self) -> Vec<Vec<usize>> {
        let ruling = self.batch.ruling;
        let routes = ruling.bound.policy.routes.iter().map(|route| &route.blocks[..]);
        let steps = |first: &[String]| {
            let mut steps: Vec<_> = (0..self.blocks.len()).collect();
            steps.sort_by_cached_key(|&step| {
                let name = ruling.policy_block(self.blocks[step]).map(|block| &block.name);
                first.iter().position(|own| Some(own) == name).unwrap_or(usize::MAX)
            });
            steps
        };
        routes.chain([&[][..]]).map(steps).collect()
    }
}

fn marked(lists: &Lists, schools: Vec<Ruled>) -> StatedClaims {
    let by_position: Vec<_> = schools.into_iter().flat_map(|school| school.marks).collect();
    let marks = lists
        .choices
        .par_iter()
        .with_min_len(CHUNK)
        .map(|choice| by_position[choice.position.index()]);
    StatedClaims::Marked(Arc::new(marks.collect::<Vec<_>>().into()))
}

fn listed(lists: &Lists, schools: Vec<Ruled>) -> Result<StatedClaims, PolicyError> {
    let total = schools.iter().map(|school| school.claims.len()).sum();
    if total > MAX_COUNT {
        return Err(PolicyFault::TooLarge.at("block"));
    }
    let mut counts = IdVec::<EdgeId, u32>::filled(0, lists.choices.len());
    let all_counts = schools.iter().flat_map(|school| &school.counts);
    lists
        .applicants
        .iter()
        .zip(all_counts)
        .for_each(|(applicant, &count)| counts[applicant.edge] = count);
    let by_edge = Spans::of_lengths(lists.choices.len(), counts.into());
    let mut claims = IdVec::filled(StatedClaim { block: BlockId::NONE, class: 0 }, total);
    let mut each = schools.into_iter().flat_map(|school| school.claims);
    for applicant in lists.applicants.iter() {
        claims
            .slice_mut(by_edge.of(applicant.edge))
            .iter_mut()
            .zip(&mut each)
            .for_each(|(own, claim)| *own = claim);
    }
    Ok(StatedClaims::Listed(by_edge, claims))
}

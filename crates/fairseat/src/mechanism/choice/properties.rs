//! Tests a choice function for substitutability and the law of aggregate demand.
//!
//! Both properties pass along a chain of pools. So they hold for all X ⊆ Y once they hold wherever Y
//! has one student more than X, and only such pairs are tried in a full search.

use std::fmt;

use super::{error::ChoiceError, market::ChoiceMarket};
use crate::{
    lottery::sampling::Stream,
    model::ids::{self, QueuePosition, SchoolId, StudentId},
    rule::chooser::joined,
    rule::{
        chooser::Chooser,
        function::{ChoiceFault, ChoiceFunction},
    },
};

/// The most applicants whose pools are all tried, whatever the options allow.
const MOST_SEARCHED: usize = 24;

/// The settings of [`ChoiceMarket::test_properties`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PropertyOptions {
    /// How many pools to try at each school. The default, 4,096, covers all of up to 12 applicants.
    /// With more than 24 applicants they are always sampled.
    pub pools: usize,
    /// Any text. It decides which pools are sampled.
    pub seed: String,
}

impl Default for PropertyOptions {
    fn default() -> Self {
        Self { pools: 4_096, seed: String::new() }
    }
}

impl PropertyOptions {
    /// Sets [`pools`](Self::pools).
    pub fn with_pools(self, pools: usize) -> Self {
        Self { pools, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: impl Into<String>) -> Self {
        Self { seed: seed.into(), ..self }
    }
}

/// What [`ChoiceMarket::test_properties`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PropertyVerdict {
    /// Every pool of every school was tried, so both properties hold in this market.
    Proved,
    /// No pool that was tried breaks them, but some school has too many to try them all.
    NoneFound,
    /// One of them fails.
    Violated(Counterexample),
}

/// One of the two properties that a [`ChoiceFunction`] needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChoiceProperty {
    /// A student who is rejected stays rejected when another joins the pool.
    Substitutability,
    /// No fewer are chosen when another joins the pool.
    AggregateDemand,
}

/// A pool, and a newcomer whose joining it breaks a property. Without any one student of the pool,
/// she would break none. Students are in the school's order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// What fails. If both do, it is substitutability.
    pub property: ChoiceProperty,
    /// The school that chooses.
    pub school: SchoolId,
    /// The smaller pool.
    pub pool: Vec<StudentId>,
    /// The student whom the larger pool has as well.
    pub newcomer: StudentId,
    /// Those chosen from the smaller pool.
    pub chosen_without: Vec<StudentId>,
    /// Those chosen from the larger pool.
    pub chosen_with: Vec<StudentId>,
    message: String,
}

/// Says it in a sentence, with the names of the market.
impl fmt::Display for Counterexample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl<Function: ChoiceFunction> ChoiceMarket<Function> {
    /// Looks for a pool at which the function is not substitutable, or breaks the law of aggregate
    /// demand. The [type's page](Self) has an example.
    ///
    /// # Errors
    ///
    /// If the function chooses from outside a pool, or beyond a school's capacity.
    pub fn test_properties(
        &self,
        options: &PropertyOptions,
    ) -> Result<PropertyVerdict, ChoiceError> {
        let (chooser, mut verdict) = (self.chooser()?, PropertyVerdict::Proved);
        let mut stream = Stream::new(&options.seed, "pools");
        for school in self.market().lists().schools() {
            let positions: Vec<_> = ids::each(self.market().lists().queue(school)).collect();
            let trial = Trial { chooser: &chooser, school };
            let found = if positions.len() <= MOST_SEARCHED && 1 << positions.len() <= options.pools
            {
                trial.search(&positions)
            } else {
                verdict = PropertyVerdict::NoneFound;
                trial.sample(&positions, options.pools, &mut stream)
            };
            if let Some((pool, newcomer)) = chooser.vouch_for(found)? {
                // It is gone on a second look only if the function's answers vary.
                let example = chooser.vouch_for(trial.explain(pool, newcomer))?;
                return example
                    .map(PropertyVerdict::Violated)
                    .ok_or_else(|| chooser.error(school, ChoiceFault::Irregular));
            }
        }
        Ok(verdict)
    }
}

/// One school under test. Pools are in ascending order.
struct Trial<'a> {
    chooser: &'a Chooser<'a>,
    school: SchoolId,
}

impl Trial<'_> {
    fn chosen(&self, pool: &[QueuePosition]) -> Vec<QueuePosition> {
        self.chooser.split(self.school, pool).0
    }

    /// Tries every pool, as the bits of a number, against each that has one student less.
    fn search(&self, positions: &[QueuePosition]) -> Option<(Vec<QueuePosition>, QueuePosition)> {
        let members = |pool: usize| (0..positions.len()).filter(move |at| pool >> at & 1 == 1);
        let mut chosen: Vec<u32> = Vec::new();
        for pool in 0..1 << positions.len() {
            let answers = self.chooser.choose(self.school, members(pool).map(|at| positions[at]));
            let with: u32 = members(pool).zip(answers).map(|(at, yes)| u32::from(yes) << at).sum();
            chosen.push(with);
            for at in members(pool) {
                let without = chosen[pool ^ 1 << at];
                if with & !(1 << at) & !without != 0 || with.count_ones() < without.count_ones() {
                    return Some((
                        members(pool ^ 1 << at).map(|at| positions[at]).collect(),
                        positions[at],
                    ));
                }
            }
        }
        None
    }

    /// Grows pools by one student at a time. Half of them start empty and end at twice the capacity,
    /// since rules mostly change around there. The others start at any size, and take a few steps.
    fn sample(
        &self,
        positions: &[QueuePosition],
        pools: usize,
        stream: &mut Stream,
    ) -> Option<(Vec<QueuePosition>, QueuePosition)> {
        let long =
            (2 * self.chooser.market.capacity()[self.school] as usize + 2).min(pools / 8 + 1);
        let (mut from_empty, mut from_anywhere) = (0, 0);
        while from_empty + from_anywhere < pools {
            let (size, steps, tried) = match from_empty <= from_anywhere {
                true => (0, long, &mut from_empty),
                false => {
                    (stream.below(positions.len().max(1) as u64) as usize, 4, &mut from_anywhere)
                }
            };
            let mut others = positions.to_vec();
            let mut pool: Vec<_> = (0..size).map(|_| stream.take(&mut others)).collect();
            pool.sort_unstable();
            let mut without = self.chosen(&pool);
            *tried += 1;
            for _ in 0..steps.min(others.len()) {
                let newcomer = stream.take(&mut others);
                let larger = joined(&pool, newcomer);
                let with = self.chosen(&larger);
                if broken(&without, &with, newcomer).is_some() {
                    return Some((pool, newcomer));
                }
                (pool, without, *tried) = (larger, with, *tried + 1);
            }
        }
        None
    }

    /// Drops students from the pool for as long as the newcomer still breaks a property.
    fn explain(
        &self,
        mut pool: Vec<QueuePosition>,
        newcomer: QueuePosition,
    ) -> Option<Counterexample> {
        let choices =
            |pool: &[QueuePosition]| (self.chosen(pool), self.chosen(&joined(pool, newcomer)));
        let mut size = usize::MAX;
        while pool.len() < size {
            size = pool.len();
            for at in (0..size).rev() {
                let dropped = pool.remove(at);
                let (without, with) = choices(&pool);
                if broken(&without, &with, newcomer).is_none() {
                    pool.insert(at, dropped);
                }
            }
        }
        let (without, with) = choices(&pool);
        let property = broken(&without, &with, newcomer)?;

        let (market, lists) = (self.chooser.market.market(), self.chooser.market.lists());
        let student = |&position: &QueuePosition| lists.applicants[position].student;
        let name = |position| market.student_name(student(position));
        let [in_pool, before, after] = [&pool, &without, &with]
            .map(|positions| positions.iter().map(name).collect::<Vec<_>>());
        let fault = match property {
            ChoiceProperty::Substitutability => "is not substitutable",
            ChoiceProperty::AggregateDemand => "breaks the law of aggregate demand",
        };
        let message = format!(
            "the choice of school {:?} {fault}: from {in_pool:?} it takes {before:?}, and with {:?} \
             as well it takes {after:?}",
            market.school_name(self.school),
            name(&newcomer),
        );
        let [pool, chosen_without, chosen_with] =
            [&pool, &without, &with].map(|positions| positions.iter().map(student).collect());
        let (school, newcomer) = (self.school, student(&newcomer));
        Some(Counterexample {
            property,
            school,
            pool,
            newcomer,
            chosen_without,
            chosen_with,
            message,
        })
    }
}

/// Takes those chosen from a pool without the newcomer, and from the same pool with her.
fn broken(
    without: &[QueuePosition],
    with: &[QueuePosition],
    newcomer: QueuePosition,
) -> Option<ChoiceProperty> {
    if with.iter().any(|position| *position != newcomer && without.binary_search(position).is_err())
    {
        Some(ChoiceProperty::Substitutability)
    } else {
        (with.len() < without.len()).then_some(ChoiceProperty::AggregateDemand)
    }
}

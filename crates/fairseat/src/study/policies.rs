//! Who gains and who loses by a change of rules. Both policies get the same lotteries, so what differs is
//! due to the rules alone.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::simulate::estimate::{Estimate, Moments};
use crate::{
    lottery::{seed::Lottery, tie_breaker::TieBreaker},
    mechanism::{error::AssignError, options::AssignOptions},
    model::{
        assignment::Assignment,
        ids::{IdVec, StudentId},
        market::Market,
        seats::Seats,
    },
    process::assign,
    rule::strict::StrictMarket,
};

/// The settings of [`compare_policies`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolicyComparisonOptions {
    /// The lottery.
    pub lottery: Lottery,
    /// If given, this many of its [draws](Lottery::nth) take its place.
    pub lotteries: Option<u32>,
    /// The mechanism, and who consents.
    pub assign: AssignOptions,
    /// If given, a value for each student in turn. Those of one value are also counted together.
    pub by: Option<Vec<String>>,
}

/// Why two policies were not compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolicyComparisonError {
    /// The mechanism refused its options or one of the markets, or was stopped.
    #[error(transparent)]
    Assign(#[from] AssignError),
    /// The two markets differ in their students, their schools or the students' lists.
    #[error("the two markets must have the same students, schools and lists, in the same order")]
    OtherMarket,
    /// No draw was asked for.
    #[error("there must be at least one lottery")]
    NoDraws,
    /// [`PolicyComparisonOptions::by`] does not have one value for each student.
    #[error("there must be one value to count by for each student")]
    WrongLength,
}

/// What [`compare_policies`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PolicyComparison {
    /// The number of lotteries.
    pub lotteries: u32,
    /// All students together.
    pub all: PolicyEffect,
    /// Each value of [`PolicyComparisonOptions::by`] in ascending order, with its students.
    pub by: Vec<(String, PolicyEffect)>,
    /// Each student in turn.
    pub students: Vec<StudentEffect>,
    /// The assignments before and after, if there was one lottery.
    pub assignments: Option<[Assignment; 2]>,
}

/// What the change does to some students, as means over the lotteries. Each pair is before and after.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PolicyEffect {
    /// Their number.
    pub students: usize,
    /// Those who get a school that they ranked higher, or one in place of none.
    pub better_off: Estimate,
    /// Those who get one that they ranked lower, or none.
    pub worse_off: Estimate,
    /// Those with a seat.
    pub assigned: [Estimate; 2],
    /// Those who ranked no school above their own.
    pub first_choices: [Estimate; 2],
}

/// What the change does to one student.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StudentEffect {
    /// The lotteries in which she is better off.
    pub better_off: u32,
    /// Those in which she is worse off.
    pub worse_off: u32,
}

impl PolicyComparisonOptions {
    /// EADAM on this one lottery, with the consent that each market lists.
    pub fn new(lottery: Lottery) -> Self {
        Self { lottery, lotteries: None, assign: AssignOptions::default(), by: None }
    }

    /// Sets [`lotteries`](Self::lotteries).
    pub fn with_lotteries(self, lotteries: impl Into<Option<u32>>) -> Self {
        Self { lotteries: lotteries.into(), ..self }
    }

    /// Sets [`assign`](Self::assign).
    pub fn with_assign(self, assign: AssignOptions) -> Self {
        Self { assign, ..self }
    }

    /// Sets [`by`](Self::by).
    pub fn with_by(self, values: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { by: Some(values.into_iter().map(Into::into).collect()), ..self }
    }
}

/// The figures of a [`PolicyEffect`], in its order.
type Figures<T> = [T; 6];

#[derive(Clone)]
struct Tally {
    /// Each value's, and last those of all students.
    moments: Vec<Figures<Moments>>,
    students: IdVec<StudentId, StudentEffect>,
    assignments: Option<[Assignment; 2]>,
}

/// Runs one mechanism on a market under two policies, and counts who gains and who loses by the second.
/// Either market may be without a policy, and their capacities and priorities may differ too.
///
/// ```
/// use fairseat::{
///     FactOwner, Facts, Generator, Lottery, Policy, PolicyComparisonOptions, Term, compare_policies,
/// };
///
/// let before = Generator::city().with_students(900).generate("1")?;
/// let is_early = |student: fairseat::StudentId| student.index() < 300;
/// let facts = Facts::new().with_column(FactOwner::Student, "early", before.students().map(is_early));
/// let after = before.clone().with_policy(Policy::new().with_order([Term::fact("early")]), facts)?;
///
/// let by = before.students().map(|student| if is_early(student) { "early" } else { "late" });
/// let options = PolicyComparisonOptions::new(Lottery::new("2026")).with_by(by);
/// let (_, early) = compare_policies(&before, &after, &options)?.by[0];
/// assert!(early.better_off.mean > early.worse_off.mean);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the markets' students or lists differ, the options do not fit them, or the mechanism cannot honour
/// one of them.
pub fn compare_policies(
    before: &Market,
    after: &Market,
    options: &PolicyComparisonOptions,
) -> Result<PolicyComparison, PolicyComparisonError> {
    let (markets, lotteries) = ([before, after], options.lotteries.unwrap_or(1));
    if !have_same_lists(before, after) {
        return Err(PolicyComparisonError::OtherMarket);
    } else if lotteries == 0 {
        return Err(PolicyComparisonError::NoDraws);
    } else if options.by.as_ref().is_some_and(|by| by.len() != before.students().len()) {
        return Err(PolicyComparisonError::WrongLength);
    }
    let mut values = BTreeMap::<&str, (usize, usize)>::new();
    options.by.iter().flatten().for_each(|value| values.entry(value).or_default().1 += 1);
    values.values_mut().enumerate().for_each(|(row, own)| own.0 = row);
    let rows: Vec<_> = options.by.iter().flatten().map(|value| values[value.as_str()].0).collect();

    let consenting = [options.assign.consenting(before)?, options.assign.consenting(after)?];
    let ties = markets.map(|market| TieBreaker::new(market, options.lottery.tie_break()));
    let empty = Tally {
        moments: vec![Figures::default(); values.len() + 1],
        students: IdVec::filled(StudentEffect::default(), before.students().len()),
        assignments: None,
    };
    let draw = |mut tally: Tally, draw: u32| {
        options.assign.unless_stopped()?;
        let lottery = options
            .lotteries
            .map_or_else(|| options.lottery.clone(), |_| options.lottery.nth(draw + 1));
        let seats = |at: usize| {
            let strict = StrictMarket::dealt(markets[at], &ties[at], &lottery, None);
            assign::seats(&strict, &options.assign, &consenting[at]).map(|found| found.0)
        };
        let seats = [seats(0)?, seats(1)?];
        tally.record(before, &seats, &rows);
        tally.assignments = (lotteries == 1).then(|| seats.each_ref().map(Seats::assignment));
        Ok::<_, AssignError>(tally)
    };
    let share = (lotteries as usize).div_ceil(2 * rayon::current_num_threads());
    let parts = (0..lotteries).into_par_iter().with_min_len(share).try_fold(|| empty.clone(), draw);
    let tally =
        parts.try_reduce_with(|first, second| Ok(first.added(second))).expect("there is a draw")?;

    let effect = |row: usize, students| {
        let [better_off, worse_off, a, b, c, d] =
            tally.moments[row].map(|own| own.estimate(lotteries));
        PolicyEffect { students, better_off, worse_off, assigned: [a, b], first_choices: [c, d] }
    };
    Ok(PolicyComparison {
        lotteries,
        all: effect(values.len(), before.students().len()),
        by: values
            .into_iter()
            .map(|(value, (row, students))| (value.into(), effect(row, students)))
            .collect(),
        students: tally.students.into(),
        assignments: tally.assignments,
    })
}

fn have_same_lists(first: &Market, second: &Market) -> bool {
    let list = |market: &Market, student| {
        let mut list: Vec<_> =
            market.applications(student).map(|own| (own.rank, own.school)).collect();
        list.sort_unstable();
        list
    };
    first.students().len() == second.students().len()
        && first.schools().len() == second.schools().len()
        && first.schools().all(|id| first.school_name(id) == second.school_name(id))
        && first.students().all(|id| {
            first.student_name(id) == second.student_name(id) && list(first, id) == list(second, id)
        })
}

impl Tally {
    /// `rows` has each student's place among the moments, or is empty.
    fn record(&mut self, market: &Market, seats: &[Seats; 2], rows: &[usize]) {
        let mut counts = vec![Figures::<u64>::default(); self.moments.len()];
        for student in market.students() {
            let own = seats.each_ref().map(|seats| seats[student]);
            let [gain, loss] = market.gain_and_loss(student, own);
            let [had, has] = own.map(|seat| seat.school.get().is_some());
            let [was_first, is_first] = own.map(|seat| market.choice(student, seat) == Some(0));
            let own = [gain > 0, loss > 0, had, has, was_first, is_first];
            for row in
                rows.get(student.index()).copied().into_iter().chain([self.moments.len() - 1])
            {
                counts[row]
                    .iter_mut()
                    .zip(own)
                    .for_each(|(count, holds)| *count += u64::from(holds));
            }
            self.students[student].better_off += u32::from(own[0]);
            self.students[student].worse_off += u32::from(own[1]);
        }
        let each = self.moments.iter_mut().flatten().zip(counts.into_iter().flatten());
        each.for_each(|(moments, count)| moments.add(Moments::of(count)));
    }

    fn added(mut self, other: Self) -> Self {
        self.moments
            .iter_mut()
            .flatten()
            .zip(other.moments.into_iter().flatten())
            .for_each(|(own, other)| own.add(other));
        for (own, other) in self.students.iter_mut().zip(other.students.iter()) {
            own.better_off += other.better_off;
            own.worse_off += other.worse_off;
        }
        self
    }
}

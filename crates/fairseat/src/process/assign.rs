//! The entry point: one solve, or under a plan all of its steps.

use super::{
    course::{Course, Held},
    fallback,
    stage::{Placed, Planned},
};
use crate::{
    mechanism::{
        error::AssignError,
        names::Mechanism,
        options::AssignOptions,
        outcome::{Outcome, Solution, Staged},
        solve::solve,
        solver::solver,
    },
    model::{
        bitset::BitSet,
        ids::StudentId,
        placement::Placement,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// Runs a mechanism. The [crate's page](crate) has an example with a market built by hand.
///
/// Under a policy with a [process](crate::Policy::has_process) it runs once for each stage. Deferred acceptance
/// then takes the whole course as well, as the measure of gains and losses.
///
/// ```
/// use fairseat::{AssignOptions, Consent, Generator, Lottery, Mechanism, assign};
///
/// let market = Generator::complete().with_students(500).generate("1")?;
/// let market = market.break_ties(&Lottery::new("2026"));
/// let eadam = assign(&market, &AssignOptions::default().with_consent(Consent::All))?;
/// let legal = assign(&market, &AssignOptions::new(Mechanism::Legal))?;
/// assert_eq!(eadam.assignment(), legal.assignment());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the options ask for something that the mechanism cannot honour.
pub fn assign(market: &StrictMarket, options: &AssignOptions) -> Result<Outcome, AssignError> {
    let consenting = options.consenting(market.market())?;
    let Some(planned) = Planned::of(market) else {
        return Ok(Outcome::new(market, options, solve(market, options, &consenting)?, consenting));
    };
    let run = || {
        let course = Course::run(planned, options, &consenting)?;
        let (held, late) =
            rayon::join(|| course.held(), || fallback::place(planned, &course, options));
        Ok::<_, AssignError>((held, late?, course))
    };
    let (ran, stable) = rayon::join(run, || {
        let is_known = is_stable(options, &consenting)
            || planned.is_one_solve() && options.starts_from_stable();
        (!is_known).then(|| stable_seats(market, options)).transpose()
    });
    let ((held, keeping), late, mut course) = ran?;
    let (seats, mut blocks) = (with_fallback(planned, &course, &late), held.blocks.clone());
    for &(student, _, own) in &late {
        (course.placements[student], [blocks[student], course.seats_used[student]]) =
            (Placement::Fallback, own);
    }
    let mut unmoved = BitSet::new(blocks.len());
    for (kept, (student, seat)) in
        course.kept.iter().flat_map(|kept| seats.taken().map(move |own| (kept, own)))
    {
        if kept.is_unmoved(student, seat.school, course.seats_used[student]) {
            unmoved.insert(student);
        }
    }
    let outcome = |Held { market, seats, blocks }| {
        Outcome::new(
            &market,
            options,
            Solution { seats, stable: None, blocks: Some(blocks) },
            consenting.clone(),
        )
    };
    let stable = stable?.or_else(|| Some(seats_at(market, course.stable.as_ref()?)));
    let Course { placements, seats_used, .. } = course;
    let staged = Staged {
        held: outcome(held),
        keeping: keeping.map(outcome),
        placements,
        seats_used,
        unmoved,
    };
    let solution = Solution {
        stable: Some(stable.unwrap_or_else(|| seats.clone())),
        seats,
        blocks: Some(blocks),
    };
    Ok(Outcome::new(market, options, solution, consenting).with_stages(staged))
}

fn is_stable(options: &AssignOptions, consenting: &BitSet<StudentId>) -> bool {
    options.mechanism == Mechanism::DeferredAcceptance
        || options.mechanism == Mechanism::Eadam
            && consenting.count() == 0
            && !options.waive_lottery
}

/// The seats that [`assign`] gives, and those of deferred acceptance if they came up on the way.
pub(crate) fn seats(
    market: &StrictMarket,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<(Seats, Option<Seats>), AssignError> {
    let Some(planned) = Planned::of(market) else {
        return solve(market, options, consenting)
            .map(|solution| (solution.seats, solution.stable));
    };
    let course = Course::run(planned, options, consenting)?;
    let seats = with_fallback(planned, &course, &fallback::place(planned, &course, options)?);
    let stable = course
        .stable
        .map(|placed| seats_at(market, &placed))
        .or_else(|| is_stable(options, consenting).then(|| seats.clone()));
    Ok((seats, stable))
}

/// The seats of deferred acceptance. Of the options only the stop counts.
pub(crate) fn stable_seats(
    market: &StrictMarket,
    options: &AssignOptions,
) -> Result<Seats, AssignError> {
    let options = AssignOptions {
        stop: options.stop.clone(),
        ..AssignOptions::new(Mechanism::DeferredAcceptance)
    };
    match market.plan() {
        Some((plan, _)) => Ok(seats(market, &options, &BitSet::new(plan.students.len()))?.0),
        None => Ok(solver(market).deferred_acceptance()),
    }
}

/// Everyone's seat, by the lists as they were given.
fn with_fallback(planned: Planned<'_>, course: &Course<'_>, late: &[fallback::Leftover]) -> Seats {
    let mut seats = seats_at(planned.strict, &course.placed);
    late.iter()
        .for_each(|&(student, school, _)| seats[student] = Seat { school, ..seats[student] });
    seats
}

fn seats_at(market: &StrictMarket, placed: &Placed) -> Seats {
    let market = market.market();
    market.students().map(|student| market.seat(student, placed[student])).collect()
}

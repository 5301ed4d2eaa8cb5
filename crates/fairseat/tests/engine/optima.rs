//! Each objective's best member, against exhaustive search.

use fairseat::{AssignmentSet, Decimal, Lattice, Objective, OptimizeError, Total};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{Instance, Seats, seats, seats_of},
    paper_instances::example_1_1,
    random::Reach,
    search::{Case, cases, pairs_of},
};

fn positions(instance: &Instance, seats: &Seats) -> impl Iterator<Item = i64> {
    let both = |(a, b)| [instance.position(a, Some(b)), instance.place(b, a)];
    pairs_of([seats]).into_iter().flat_map(both).map(|above| above as i64 + 1)
}

/// The least cost, the members that have it, and the one of them that is best for the students.
fn least<Cost: Ord + Copy>(case: &Case, cost: impl Fn(&Seats) -> Cost) -> (Cost, usize, Seats) {
    let least = case.members.iter().map(&cost).min().unwrap();
    let optima: Vec<_> = case.members.iter().filter(|&m| cost(m) == least).cloned().collect();
    (least, optima.len(), case.instance.extremes(&optima).0)
}

fn total(text: &str) -> Total {
    text.parse::<Decimal>().unwrap().into()
}

#[test]
fn egalitarian_and_minimum_regret_equal_exhaustive_search() {
    let mut reach = [Reach::default(), Reach::default()];
    for case in cases() {
        let (lattice, name) = (case.lattice(), &case.name);
        let (top, bottom) = case.instance.extremes(&case.members);
        for (objective, reach) in
            [Objective::Egalitarian, Objective::MinRegret].iter().zip(&mut reach)
        {
            reach.within(case.family);
            let cost = |instance: &Instance, seats: &Seats| match objective {
                Objective::Egalitarian => positions(instance, seats).sum(),
                _ => positions(instance, seats).max().unwrap_or(0),
            };
            let (value, optima, best) = least(case, |seats| cost(&case.instance, seats));
            let found = lattice.optimize(*objective).unwrap().into_assignment();
            assert_eq!(seats_of(&found), best, "{objective:?}, {name}");
            assert_eq!(objective.value(lattice.market(), &found).to_string(), value.to_string());

            let (graph, inside) = (case.graph(), best != top && best != bottom);
            reach.note("stable, at neither end", inside && case.set == AssignmentSet::Stable);
            reach.note("legal, at neither end", inside && case.set == AssignmentSet::Legal);
            reach.note("several optima", optima > 1);
            reach.note("positions in G_L mislead", least(case, |m| cost(&graph, m)).2 != best);
        }
    }
    reach.iter().for_each(|reach| reach.assert_each_at_least(30));
}

/// A weight is a whole number of hundredths, or of units that are 10^60 times larger or smaller. The
/// larger units always decide first, so the sums can be compared as triples.
#[test]
fn the_heaviest_member_equals_exhaustive_search() {
    let mut reach = Reach::default();
    for (seed, case) in (0..).zip(cases()) {
        reach.within(case.family);
        let (rng, name) = (&mut ChaCha8Rng::seed_from_u64(seed), &case.name);
        let scales = if rng.random_bool(0.5) { 1..2 } else { 0..3 };
        let mut draw = |_| {
            let weight = (rng.random_range(scales.clone()), rng.random_range(-12..=12_i64));
            rng.random_bool(0.9).then_some(weight)
        };
        let table: Vec<[_; 9]> =
            case.instance.students.iter().map(|_| std::array::from_fn(&mut draw)).collect();
        let weight = |a: usize, b: usize| {
            let (scale, units): (usize, _) = table[a][b]?;
            Some(format!("{units}e{}", [58, -2, -62][scale]).parse::<Decimal>().unwrap())
        };
        let (loss, _, best) = least(case, |seats| {
            let mut loss = [0; 3];
            let weights = pairs_of([seats]).into_iter().filter_map(|(a, b)| table[a][b]);
            weights.for_each(|(scale, units)| loss[scale] -= units);
            loss
        });

        let own = case.lattice().maximize(|a, b| weight(a.index(), b.index()).unwrap_or(0.into()));
        assert_eq!(seats_of(own.assignment()), best, "{name}");
        let market = case.instance.weighted_market(weight);
        if !market.market().has_weights() {
            continue;
        }
        let found = Lattice::new(&market, case.set).optimize(Objective::Weight).unwrap();
        assert_eq!(seats_of(found.assignment()), best, "{name}");
        if scales.len() == 1 {
            let value = Objective::Weight.value(&market, found.assignment());
            assert_eq!(value, total(&format!("{}e-2", -loss[1])), "{name}");
        }
        let (top, bottom) = case.instance.extremes(&case.members);
        let inside = best != top && best != bottom;
        reach.note("at neither end, in hundredths", inside && scales.len() == 1);
        reach.note("at neither end, beyond 128 bits", inside && scales.len() == 3);
    }
    reach.assert_each_at_least(100);
}

/// The legal assignments are 123 and 213. `weights` are those of a1 b1, a2 b2, a1 b2 and a2 b1.
fn heaviest(weights: [&str; 4]) -> (Seats, String) {
    let at = |a, b| [(0, 0), (1, 1), (0, 1), (1, 0)].iter().position(|&pair| pair == (a, b));
    let market = example_1_1().weighted_market(|a, b| weights[at(a, b)?].parse().ok());
    let best = Lattice::new(&market, AssignmentSet::Legal).optimize(Objective::Weight).unwrap();
    (seats_of(best.assignment()), Objective::Weight.value(&market, best.assignment()).to_string())
}

#[test]
fn weights_are_added_exactly() {
    // In floating point 0.1 + 0.2 is above 0.3, and 1e20 + 1e-20 is 1e20.
    assert_eq!(heaviest(["0.3", "", "0.1", "0.2"]), (seats("123"), "0.3".into()));
    let long = format!("1{0}.{1}1", "0".repeat(20), "0".repeat(19));
    assert_eq!(heaviest(["1e20", "0", "1e20", "1e-20"]), (seats("213"), long));
    assert_eq!(heaviest(["-1", "-0.05", "-0.5", "0.45"]), (seats("213"), "-0.05".into()));
    assert_eq!(heaviest(["-9e999", "9e999", "-1e-999", "2e-999"]).0, seats("213"));
    assert_eq!(heaviest(["2.5", "7.5", "1", "1"]).1, "10");
}

#[test]
fn totals_compare_by_value() {
    assert!(["-2", "-1.5", "0", "0.05", "0.5", "3", "1e40"].map(total).is_sorted_by(|a, b| a < b));
    assert_eq!(total("-0.250").to_decimal(), "-0.25".parse().ok());
    assert_eq!(["-0.25", "1e999"].map(|text| total(text).to_f64()), [-0.25, f64::INFINITY]);
}

#[test]
fn weight_needs_weights() {
    let lattice = Lattice::new(&example_1_1().market(), AssignmentSet::Legal);
    assert_eq!(lattice.optimize(Objective::Weight).err(), Some(OptimizeError::NoWeights));
}

//! Top trading cycles and Boston, against versions that follow their descriptions round by round.

use fairseat::{AssignError, AssignOptions, Consent, Mechanism, assign, compare};

use crate::{
    instance::{Instance, Rule, Seats, seats, seats_of},
    random::{self, Reach},
};

impl Instance {
    fn has_room(&self, seats: &Seats, school: usize) -> bool {
        seats.iter().filter(|&&seat| seat == Some(school)).count() < self.capacity[school]
    }

    fn top_trading_cycles(&self) -> Seats {
        let mut seats = vec![None; self.students.len()];
        loop {
            let wish = |a: usize| {
                self.students[a]
                    .iter()
                    .copied()
                    .find(|&b| seats[a].is_none() && self.has_room(&seats, b))
            };
            let next =
                |a: &usize| self.schools[wish(*a)?].iter().copied().find(|&x| seats[x].is_none());
            let is_on_cycle =
                |a: &usize| std::iter::successors(next(a), next).take(seats.len()).any(|x| x == *a);
            let trades: Vec<_> =
                (0..seats.len()).filter(is_on_cycle).map(|a| (a, wish(a))).collect();
            if trades.is_empty() {
                return seats;
            }
            trades.into_iter().for_each(|(a, school)| seats[a] = school);
        }
    }

    fn boston(&self) -> Seats {
        let mut seats = vec![None; self.students.len()];
        for round in 0..self.schools.len() {
            for (b, list) in self.schools.iter().enumerate() {
                while self.has_room(&seats, b) {
                    let mut applying = list
                        .iter()
                        .copied()
                        .filter(|&a| seats[a].is_none() && self.students[a].get(round) == Some(&b));
                    let has_reserve = |a: &usize| {
                        let Some(&group) = self.groups.get(a) else { return false };
                        let held = self
                            .groups
                            .iter()
                            .filter(|&(&x, &g)| g == group && seats[x] == Some(b));
                        held.count() < self.reserves.get(&(b, group)).copied().unwrap_or(0)
                    };
                    let Some(a) = applying.clone().find(has_reserve).or(applying.next()) else {
                        break;
                    };
                    seats[a] = Some(b);
                }
            }
        }
        seats
    }
}

fn solve(instance: &Instance, mechanism: Mechanism) -> Seats {
    instance.solve(&AssignOptions::new(mechanism))
}

/// Students 1 and 2 each have the top priority where the other wants to be, and 3 comes between.
#[test]
fn the_three_mechanisms_differ_on_a_market_of_three() {
    let instance = Instance::parse("213 123 123", "132 213 213", 1);
    assert_eq!(solve(&instance, Mechanism::DeferredAcceptance), seats("123"));
    assert_eq!(solve(&instance, Mechanism::TopTradingCycles), seats("213"));
    assert_eq!(solve(&instance, Mechanism::Boston), seats("231"));
}

#[test]
fn top_trading_cycles_and_boston_equal_their_naive_versions() {
    let mut reach = Reach::default();
    for seed in random::seeds(2_000) {
        let instance =
            random::instance(seed, [6, 30][seed as usize % 2], [4, 8][seed as usize % 2]);
        let traded = solve(&instance, Mechanism::TopTradingCycles);
        assert_eq!(traded, instance.top_trading_cycles(), "seed {seed}");
        let immediate = solve(&instance, Mechanism::Boston);
        assert_eq!(immediate, instance.boston(), "seed {seed}");
        let stable = solve(&instance, Mechanism::DeferredAcceptance);
        reach.note(
            "all three differ",
            traded != stable && immediate != stable && traded != immediate,
        );

        let reserved = random::with_groups(instance, seed, Rule::Reserves);
        assert_eq!(solve(&reserved, Mechanism::Boston), reserved.boston(), "seed {seed}");
        reach.note("reserves change Boston", reserved.boston() != immediate);
        let refusal =
            assign(&reserved.market(), &AssignOptions::new(Mechanism::TopTradingCycles)).err();
        let expected = AssignError::CannotHonourRule(Mechanism::TopTradingCycles);
        assert_eq!(refusal, (!reserved.reserves.is_empty()).then_some(expected));
    }
    reach.assert_each_at_least(300);
}

#[test]
fn a_comparison_counts_each_mechanisms_own_result() {
    for seed in random::seeds(200) {
        let instance = random::either(seed, 25, 7);
        let (market, stable) = (instance.market(), solve(&instance, Mechanism::DeferredAcceptance));
        let comparison = compare(&market, &Consent::Listed).unwrap();
        assert_eq!(comparison.refused.len(), usize::from(!instance.reserves.is_empty()));
        assert_eq!(comparison.summaries.len() + comparison.refused.len(), 7);
        for (mechanism, summary) in comparison.summaries {
            let seats =
                seats_of(assign(&market, &AssignOptions::new(mechanism)).unwrap().assignment());
            let histogram = |values: Vec<usize>| -> Vec<_> {
                let count = |value| values.iter().filter(|&&other| other == value).count();
                (0..values.iter().max().map_or(0, |most| most + 1)).map(count).collect()
            };
            let ranks = |seats: &Seats| {
                histogram(
                    (0..seats.len())
                        .filter_map(|a| Some(instance.position(a, Some(seats[a]?))))
                        .collect(),
                )
            };
            let moves = |from: &Seats, to: &Seats| {
                let size = |a: usize| {
                    instance.position(a, from[a]).checked_sub(instance.position(a, to[a]) + 1)
                };
                histogram((0..seats.len()).filter_map(size).collect())
            };
            assert_eq!(
                [summary.by_rank, summary.by_rank_under_deferred_acceptance],
                [ranks(&seats), ranks(&stable)]
            );
            assert_eq!(
                [summary.gains.by_size, summary.losses.by_size],
                [moves(&stable, &seats), moves(&seats, &stable)]
            );
            assert_eq!(
                summary.blocking_pairs,
                instance.blocking_pairs(&seats).len(),
                "seed {seed}"
            );
        }
    }
}

//! Schools with any blocks, against the definition of their choice. The searches of `search.rs` hold
//! their lattices to it too.

use fairseat::{
    Algorithm, AssignError, AssignOptions, Assignment, AssignmentSet, BlockError, ByReserves,
    ChoiceMarket, Consent, Generator, Lattice, Ledger, Lottery, Mechanism, PropertyOptions,
    PropertyVerdict, Reason, SeatReduction, SimulateError, SimulateOptions, StatedBlock, assign,
    simulate,
};
use rayon::prelude::*;

use crate::{
    choice::{MECHANISMS, with_own_rule},
    instance::{Instance, Rule, Seats, Stated, assignment_of, seats, seats_of, sorted},
    oracle::Oracle,
    properties::assert_own_consent_changes_nothing,
    random::{self, Reach},
    search::pairs_of,
    stated::with_blocks,
};

fn larger(seed: u64) -> Instance {
    with_blocks(random::instance(seed, 40, [3, 6, 10, 16][seed as usize % 4]), seed)
}

/// Kesten's algorithm asks the definition here, and not the engine's blocks. With
/// `FAIRSEAT_TEST_SCALE=50` these are 100,000 markets.
#[test]
fn eadam_on_claims_equals_kestens_on_the_choice_functions() {
    let each = random::seeds(2_000).into_par_iter().map(|seed| {
        let instance = larger(seed);
        let (fast, kesten) =
            (AssignOptions::default(), AssignOptions::default().with_algorithm(Algorithm::Kesten));
        let result = instance.solve(&fast);
        assert_eq!(
            result,
            seats_of(&with_own_rule(&instance).assign(&kesten).unwrap()),
            "seed {seed}"
        );
        assert_eq!(result, instance.solve(&kesten), "seed {seed}");
        let [stable, full] = [Mechanism::DeferredAcceptance, Mechanism::Legal]
            .map(|mechanism| instance.solve(&AssignOptions::new(mechanism)));
        let moved =
            || (0..result.len()).filter(|&a| result[a] != stable[a]).filter_map(|a| result[a]);
        let hands_on = |b: usize| instance.stated.blocks[b].iter().any(|block| block.1.is_some());
        [
            ("markets", true),
            ("students gain", result != stable),
            ("less than with full consent", result != stable && result != full),
            ("at a school with routes", moved().any(|b| instance.has_routes(b))),
            ("at a school that hands on seats", moved().any(hands_on)),
        ]
    });
    let mut reach = Reach::default();
    each.collect::<Vec<_>>().into_iter().flatten().for_each(|(case, is)| reach.note(case, is));
    reach.assert_each_at_least(100);
}

#[test]
fn the_choice_of_blocks_has_both_properties() {
    for seed in random::seeds(200) {
        let instance = random::small_with_blocks(seed);
        let verdict = with_own_rule(&instance).test_properties(&PropertyOptions::default());
        assert_eq!(verdict, Ok(PropertyVerdict::Proved), "seed {seed}");
    }
}

#[test]
fn eadam_on_claims_is_constrained_efficient_and_consent_costs_nothing() {
    for seed in random::seeds(1_000) {
        let instance = random::small_with_blocks(seed);
        instance.assert_constrained_efficient(&instance.solve(&AssignOptions::default()));
    }
    assert_own_consent_changes_nothing(300, 50, |seed| {
        with_blocks(random::instance(seed, 20, 8), seed)
    });
}

/// Hill seats student 3 in the block that she tries second. If she could waive her claim on the first,
/// 1 and 2 would swap.
#[test]
fn a_claim_at_her_own_school_is_never_waived() {
    // Hill's first block ranks 1, 3, 2, and its second 3, 4, 2. Lake ranks 2 above 1.
    let mut instance = Instance::parse("21 12 1 1", "1432 21", 1).without_consent_of(4);
    instance.capacity[0] = 2;
    let claims = [
        ((0, 0), vec![(0, 0)]),
        ((1, 0), vec![(0, 0), (1, 2)]),
        ((2, 0), vec![(0, 0), (1, 0)]),
        ((3, 0), vec![(1, 1)]),
        ((0, 1), vec![(0, 0)]),
        ((1, 1), vec![(0, 0)]),
    ];
    instance.rule = Rule::Blocks;
    instance.stated =
        Stated { blocks: vec![vec![(1, None), (1, None)], vec![(1, None)]], claims: claims.into() };
    // After a swap Hill would move 3 up and take 4 in place of 2, and 4 does not consent.
    assert_eq!(instance.blocking_pairs(&seats("211-")), [(3, 0)]);
    assert_eq!(instance.solve(&AssignOptions::default()), seats("121-"));
    assert_eq!(instance.solve(&AssignOptions::default().with_consent(Consent::All)), seats("211-"));
}

#[test]
fn on_larger_markets_each_mechanism_and_both_lattices_agree_with_asking_the_function() {
    let mut reach = Reach::default();
    for seed in random::seeds(300) {
        let instance = larger(seed);
        let (market, general) = (instance.market(), with_own_rule(&instance));
        for options in MECHANISMS.map(AssignOptions::new) {
            let fast = assign(&market, &options).unwrap().into_assignment();
            assert_eq!(
                general.blocking_pairs(&fast),
                Ok(market.blocking_pairs(&fast)),
                "seed {seed}"
            );
            assert_eq!(general.assign(&options), Ok(fast), "{options:?}, seed {seed}");
        }
        let graph = instance.with_only(&Instance::of(general.legalize().unwrap().market()).pairs());
        for (set, graph) in [(AssignmentSet::Stable, &instance), (AssignmentSet::Legal, &graph)] {
            let members = Lattice::new(&market, set).assignments().take(40);
            let members: Vec<_> = members.map(|member| seats_of(&member)).collect();
            assert!(
                members.iter().all(|seats| graph.blocking_pairs(seats).is_empty()),
                "seed {seed}"
            );
            reach.note("ten or more members", members.len() >= 10);
        }
    }
    reach.assert_each_at_least(20);
}

#[test]
fn the_verdicts_on_every_assignment_follow_the_definition() {
    let mut reach = Reach::default();
    for seed in random::seeds(150) {
        let instance = with_blocks(random::instance(seed, 6, 2 + seed as usize % 2), seed);
        let (market, oracle) = (instance.market(), Oracle::new(&instance));
        let legal = oracle.legal();
        // Every assignment within the capacities, whether or not the blocks can seat it.
        let within = (Instance { rule: Rule::Reserves, ..instance.clone() }).assignments();
        let seatable: Vec<_> =
            within.iter().filter(|seats| instance.can_seat(seats)).cloned().collect();
        for seats in within.clone() {
            let check = market.check(&assignment_of(&market, &seats), &Consent::Listed);
            if !oracle.all.contains(&seats) {
                let Err(AssignError::NotAdmitted(student)) = check else { panic!("seed {seed}") };
                let school = seats[student.index()].unwrap();
                assert!(!instance.would_take(&seats, school, student.index()), "seed {seed}");
                reach.note("the blocks have no seat for a student", true);
                continue;
            }
            let (check, blocking) = (check.unwrap(), instance.blocking_pairs(&seats));
            let found = market.blocking_pairs(&assignment_of(&market, &seats));
            assert!(found.iter().map(|(a, b)| (a.index(), b.index())).eq(blocking), "seed {seed}");
            assert_eq!(check.legal.holds(), Some(legal.contains(&seats)), "seed {seed}");
            let is_better = |other: &Seats| {
                *other != seats
                    && (0..seats.len())
                        .all(|a| instance.position(a, other[a]) <= instance.position(a, seats[a]))
            };
            assert_eq!(
                check.pareto_efficient.holds(),
                Some(!seatable.iter().any(is_better)),
                "seed {seed}"
            );
            if let Some(better) = check.pareto_efficient.witness() {
                let mut other = seats.clone();
                better
                    .moves
                    .iter()
                    .for_each(|step| other[step.student.index()] = Some(step.to.index()));
                assert!(is_better(&other) && seatable.contains(&other), "seed {seed}");
            }
            reach.note(
                "efficient only by the blocks",
                check.pareto_efficient.holds() == Some(true) && within.iter().any(is_better),
            );
            assert_eq!(check.respects_consent.holds(), Some(instance.respects_consent(&seats)));
            if let Some(pair) = check.stable.witness() {
                let (a, b) = (pair.student.index(), pair.school.index());
                let kept = instance.choose(b, |x| x == a || seats[x] == Some(b));
                let rejected = (0..seats.len()).find(|x| seats[*x] == Some(b) && !kept.contains(x));
                assert_eq!(pair.displaced.map(|x| x.index()), rejected, "seed {seed}");
            }
            let own_blocks = |b, a| instance.seated(b, |x| seats[x] == Some(b) || Some(x) == a);
            let reseats = |(a, b): (usize, usize)| {
                seats[a] != Some(b)
                    && !instance.would_take(&seats, b, a)
                    && own_blocks(b, Some(a)) != own_blocks(b, None)
            };
            reach.note(
                "a refused student moves others between blocks",
                instance.pairs().into_iter().any(reseats),
            );
        }
    }
    reach.assert_each_at_least(30);
}

#[test]
fn blocks_cutoffs_and_waiting_places_are_those_of_the_schools_choice() {
    let mut reach = Reach::default();
    for (seed, mechanism) in random::seeds(600).zip(MECHANISMS.into_iter().cycle()) {
        let instance = with_blocks(random::instance(seed, 16, 4), seed);
        let outcome = assign(&instance.market(), &AssignOptions::new(mechanism)).unwrap();
        let (ledger, seats) = (Ledger::new(&outcome), seats_of(outcome.assignment()));
        let (market, students) =
            (outcome.market().market(), Vec::from_iter(outcome.market().market().students()));
        for school in market.schools() {
            let b = school.index();
            let waits = |a: usize| instance.position(a, Some(b)) < instance.position(a, seats[a]);
            let seated = instance.seated(b, |a| {
                seats[a] == Some(b) || (waits(a) && !instance.would_take(&seats, b, a))
            });
            let mut room: Vec<_> = instance.stated.blocks[b].iter().map(|block| block.0).collect();
            for (at, block) in market.blocks(school).enumerate() {
                let (queue, own) = (instance.queue(b, at), &seated[at]);
                assert_eq!(market.block_name(block), format!("k{at}"));
                assert!(
                    own.iter().all(|&a| outcome.block_of(students[a]) == Some(block)),
                    "seed {seed}"
                );
                instance.stated.blocks[b][at].1.inspect(|&heir| room[heir] += room[at] - own.len());

                let cutoff =
                    *ledger.cutoffs_of(school).iter().find(|found| found.block == block).unwrap();
                let waiting: Vec<_> = queue.iter().copied().filter(|&a| waits(a)).collect();
                let above_last = queue.iter().take_while(|&a| Some(a) != own.last());
                let passed_over = if own.len() < room[at] {
                    waiting.len()
                } else {
                    above_last.filter(|&&a| waits(a) && room[at] > 0).count()
                };
                let counts =
                    [cutoff.seats, cutoff.admitted, cutoff.turned_away, cutoff.passed_over];
                assert_eq!(
                    counts.map(|n| n as usize),
                    [room[at], own.len(), waiting.len(), passed_over],
                    "seed {seed}"
                );
                assert_eq!(
                    [cutoff.last_admitted, cutoff.first_turned_away]
                        .map(|end| Some(end?.position as usize - 1)),
                    [own.last(), waiting.first()].map(|a| queue.iter().position(|x| Some(x) == a))
                );

                let listed = ledger.block_waitlist(block).into_iter();
                let listed = listed
                    .map(|own| (own.student.index(), queue[own.standing.position as usize - 1]));
                assert!(listed.eq(waiting.iter().map(|&a| (a, a))), "seed {seed}");
                for (place, &a) in (1..).zip(&waiting) {
                    let tries_it_earlier = |&&x: &&usize| {
                        let later = instance.stated.claims[&(x, b)]
                            .iter()
                            .skip_while(|claim| claim.0 != at);
                        later.skip(1).any(|claim| seated[claim.0].contains(&x))
                    };
                    let ahead =
                        queue.iter().take_while(|&&x| x != a).filter(tries_it_earlier).count();
                    let told = ledger.explain(students[a]);
                    let found = told.waiting.iter().find(|found| found.cutoff == cutoff).unwrap();
                    assert_eq!(
                        (found.place, found.holders_ahead as usize),
                        (place, ahead),
                        "seed {seed}"
                    );
                    let reason =
                        told.refusals.iter().find(|why| why.school == school).unwrap().reason;
                    let is_passed_over = matches!(reason, Reason::Waived | Reason::Overridden);
                    assert_eq!(is_passed_over, instance.would_take(&seats, b, a), "seed {seed}");
                    reach.note("a holder of a later block comes first", ahead > 0);
                    reach.note("passed over", is_passed_over);
                    reach.note("only other blocks have seats", reason == Reason::BlocksFull);
                }
            }
        }
    }
    reach.assert_each_at_least(100);
}

#[test]
fn boston_asks_the_rule_in_its_first_round_and_leaves_no_seat_that_an_applicant_could_take() {
    let mut reach = Reach::default();
    for seed in random::seeds(1_500) {
        let instance = with_blocks(random::instance(seed, 24, 5), seed);
        let outcome = assign(&instance.market(), &AssignOptions::new(Mechanism::Boston)).unwrap();
        let (market, seats) = (outcome.market().market(), seats_of(outcome.assignment()));
        let block_of: Vec<_> = market.students().map(|student| outcome.block_of(student)).collect();
        for school in market.schools() {
            let (b, ids) = (school.index(), Vec::from_iter(market.blocks(school)));
            let (blocks, round) = (&instance.stated.blocks[b], |a| instance.position(a, Some(b)));
            let held = |at: usize, until| {
                let queue = instance.queue(b, at).into_iter();
                Vec::from_iter(queue.filter(|&a| block_of[a] == Some(ids[at]) && round(a) <= until))
            };
            let first: Vec<_> = (0..ids.len()).map(|at| held(at, 0)).collect();
            assert_eq!(first, instance.seated(b, |a| round(a) == 0), "seed {seed}");

            // Whether the seats suffice for those admitted up to a round, and for one more in a block.
            let fits = |until, extra| {
                let mut seats: Vec<_> = blocks.iter().map(|block| block.0).collect();
                (0..ids.len()).all(|at| {
                    let left = seats[at]
                        .checked_sub(held(at, until).len() + usize::from(extra == Some(at)));
                    blocks[at].1.zip(left).inspect(|&(heir, left)| seats[heir] += left);
                    left.is_some()
                })
            };
            assert!(fits(usize::MAX, None), "seed {seed}");
            let admitted = seats.iter().filter(|&&seat| seat == Some(b)).count();
            assert_eq!(
                (0..ids.len()).map(|at| held(at, usize::MAX).len()).sum::<usize>(),
                admitted
            );
            for &a in
                instance.schools[b].iter().filter(|&&a| round(a) < instance.position(a, seats[a]))
            {
                for &(at, _) in &instance.stated.claims[&(a, b)] {
                    assert!(!fits(round(a), Some(at)), "seed {seed}");
                    reach.note(
                        "her block's seat was handed on for good",
                        held(at, usize::MAX).len() < blocks[at].0,
                    );
                }
            }
        }
    }
    reach.assert_each_at_least(100);
}

/// With this many reserves a school, the engine lists the claims, and does not read them in place.
#[test]
fn many_reserves_give_what_their_definition_does() {
    let generator = Generator::city().with_students(900).with_schools(9).with_list_length(5);
    let generator = generator.with_groups(40).with_reserved_share(0.6).with_consent_rate(0.95);
    let tied = generator.with_priority_classes(3).generate("1").unwrap();
    let market = tied.break_ties(&Lottery::new("1"));
    assert!(tied.schools().all(|school| tied.reserves(school).len() > 16));
    let general = ChoiceMarket::new(&market, ByReserves);
    for options in MECHANISMS.map(AssignOptions::new) {
        let fast = assign(&market, &options).unwrap().into_assignment();
        assert_eq!(general.blocking_pairs(&fast), Ok(market.blocking_pairs(&fast)));
        assert_eq!(general.assign(&options), Ok(fast), "{options:?}");
    }

    // Without a lottery, a pair blocks if it does where she is last in her tie.
    let boston = assign(&market, &AssignOptions::new(Mechanism::Boston)).unwrap().into_assignment();
    let (drawn, seats) = (Instance::of(&market), seats_of(&boston));
    let places = |school| tied.applicants(school).map(|(a, place)| (a.index(), place)).collect();
    let places: Vec<std::collections::BTreeMap<_, _>> = tied.schools().map(places).collect();
    let in_one_lottery = drawn.blocking_pairs(&seats);
    let in_all = in_one_lottery.iter().filter(|&&(a, b)| {
        let mut worst = drawn.clone();
        worst.schools[b].sort_by_key(|&x| (places[b][&x], x == a));
        worst.would_take(&seats, b, a)
    });
    let expected = in_all.count();
    assert!(0 < expected && expected < in_one_lottery.len());
    assert_eq!(tied.check(&boston, &Consent::Listed).unwrap().blocking_pairs, expected);
}

#[test]
fn claims_follow_their_applications_through_a_lottery() {
    for seed in random::seeds(200) {
        let instance = with_blocks(random::instance(seed, 7, 3), seed);
        let market = instance.tied_market([2, 3]).break_ties(&Lottery::new(seed.to_string()));
        let drawn =
            Instance { rule: Rule::Blocks, stated: instance.stated, ..Instance::of(&market) };
        let legal = sorted(Oracle::new(&drawn).legal());
        for market in [fairseat::legalize(&market), market] {
            let members = Lattice::new(&market, AssignmentSet::Legal).assignments();
            assert_eq!(sorted(members.map(|member| seats_of(&member))), legal, "seed {seed}");
        }
        assert_eq!(pairs_of(&legal), Instance::of(&fairseat::legalize(&drawn.market())).pairs());
    }
}

#[test]
fn what_cannot_honour_stated_blocks_refuses() {
    let instance = with_blocks(Instance::parse("12 21 12", "123 321", 2), 1);
    let (market, tied) = (instance.market(), instance.tied_market([1, 2]));
    let refusal = |options: AssignOptions| assign(&market, &options).unwrap_err().to_string();
    assert!(
        refusal(AssignOptions::new(Mechanism::TopTradingCycles)).starts_with("top trading cycles")
    );
    assert!(
        refusal(AssignOptions::default().with_algorithm(Algorithm::Simplified))
            .starts_with("the simplified")
    );
    assert!(SeatReduction::new(&market).is_err());
    let nobody = Assignment::from_pairs(&tied, []).unwrap();
    assert_eq!(tied.check(&nobody, &Consent::All), Err(AssignError::BlocksNeedLottery));

    let draws = |instance: &Instance, draws| {
        let options = SimulateOptions::new(Lottery::new("1"), 1).with_draws(draws);
        simulate(&instance.tied_market([1, 2]), &options).unwrap()
    };
    let mut other = instance.clone();
    other.stated.claims.values_mut().flatten().for_each(|claim| claim.1 += 1);
    assert_eq!(draws(&instance, 1..=1).merge(&draws(&instance, 2..=2)), Ok(()));
    assert_eq!(
        draws(&instance, 1..=1).merge(&draws(&other, 2..=2)),
        Err(SimulateError::OtherStudy)
    );
}

#[test]
fn blocks_that_do_not_fit_the_market_are_refused() {
    let market = Instance::parse("1", "1", 3).market().market().clone();
    let (a, b) = (market.students().next().unwrap(), market.schools().next().unwrap());
    let state = |market: &fairseat::Market, blocks: &[(u32, Option<usize>)], route: &[usize]| {
        let block = |&(seats, unfilled)| StatedBlock { name: "k".into(), seats, unfilled };
        let claims = |_, _| Vec::from_iter(route.iter().map(|&at| (at, 0)));
        market.with_blocks(|_| blocks.iter().map(block).collect(), claims)
    };
    let refusal = |blocks: &[_], route: &[_]| state(&market, blocks, route).err();
    assert_eq!(refusal(&[], &[]), Some(BlockError::Seats(b)));
    assert_eq!(refusal(&[(4, None), (u32::MAX, None)], &[]), Some(BlockError::Seats(b)));
    assert_eq!(refusal(&[(1, None), (2, Some(0))], &[]), Some(BlockError::Heir(b)));
    assert_eq!(refusal(&[(1, Some(2)), (2, None)], &[]), Some(BlockError::Heir(b)));
    assert_eq!(refusal(&[(3, None)], &[1]), Some(BlockError::Claim(a, b)));
    assert_eq!(refusal(&[(3, None)], &[0, 0]), Some(BlockError::Claim(a, b)));
    assert_eq!(refusal(&[(1, Some(1)), (2, None)], &[1, 0]), Some(BlockError::RouteWithHeir(a, b)));

    let split = state(&market, &[(1, None), (2, None)], &[1, 0]).unwrap();
    assert_eq!(state(&split, &[(3, None)], &[0]).err(), Some(BlockError::AlreadySplit));
    let seats: Seats = seats_of(
        assign(&split.to_strict().unwrap(), &AssignOptions::default()).unwrap().assignment(),
    );
    assert_eq!(seats, [Some(0)]);
}

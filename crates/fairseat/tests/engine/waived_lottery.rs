//! EADAM with the lottery waived, against exhaustive search and against a plain search for stable improvement cycles.

use fairseat::{
    Algorithm, AssignError, AssignOptions, Consent, Finding, Generator, Ledger, Lottery, Measure,
    Mechanism, Reason, SimulateError, SimulateOptions, StrictMarket, TieBreak, assign,
    consent_curve, simulate,
};
use rayon::prelude::*;

use crate::{
    choice::with_own_rule,
    cycles::StableCycles,
    instance::{Instance, Rule, Seats, Stated, assignment_of, seats, seats_of},
    random::{self, Reach},
    stated::with_blocks,
};

fn waiving() -> AssignOptions {
    AssignOptions::default().with_waive_lottery(true)
}

/// A market after its lottery, in whose schools' lists each `run` entries are one class.
struct Drawn {
    instance: Instance,
    run: usize,
    market: StrictMarket,
}

impl Drawn {
    fn new(mut instance: Instance, run: usize, seed: u64) -> Self {
        let tie_break = if seed.is_multiple_of(5) { TieBreak::Single } else { TieBreak::Multiple };
        let market = instance
            .tied_market([1, run])
            .break_ties(&Lottery::new(seed.to_string()).with_tie_break(tie_break));
        instance.schools = Instance::of(&market).schools;
        Self { instance, run, market }
    }

    /// Whether the school would take her with the worst lottery number of all.
    fn has_right(&self, seats: &Seats, school: usize, student: usize) -> bool {
        let mut instance = self.instance.clone();
        let list = &mut instance.schools[school];
        let at = list.iter().position(|&a| a == student).unwrap();
        let end = list.len().min((at / self.run + 1) * self.run);
        list[at..end].rotate_left(1);
        instance.would_take(seats, school, student)
    }

    /// The pairs in which a student is passed by a lower class, or wants a free seat.
    fn passed(&self, seats: &Seats) -> Vec<(usize, usize)> {
        let mut pairs = self.instance.blocking_pairs(seats);
        pairs.retain(|&(a, b)| self.has_right(seats, b, a));
        pairs
    }

    fn is_fair(&self, seats: &Seats, consent: &[bool]) -> bool {
        self.passed(seats).iter().all(|pair| consent[pair.0])
    }

    fn has_better(&self, all: &[Seats], seats: &Seats, consent: &[bool]) -> bool {
        all.iter().any(|other| {
            other != seats && self.instance.dominates(other, seats) && self.is_fair(other, consent)
        })
    }
}

fn small(seed: u64, rule: Option<Rule>) -> Drawn {
    let (students, schools) = [(6, 4), (7, 3), (6, 5)][seed as usize / 3 % 3];
    let plain = random::instance(seed, students, schools);
    let mut instance = match rule {
        None => plain,
        Some(Rule::Blocks) => with_blocks(plain, seed),
        Some(rule) => random::with_groups(plain, seed, rule),
    };
    instance
        .consent
        .iter_mut()
        .enumerate()
        .for_each(|(a, own)| *own &= (seed as usize + a).is_multiple_of(3));
    Drawn::new(instance, [2, 3, 4, 7][seed as usize % 4], seed)
}

fn against_search(seed: u64, rule: Option<Rule>) -> [(&'static str, bool); 2] {
    let drawn = small(seed, rule);
    let (instance, all) = (&drawn.instance, drawn.instance.assignments());
    let [stable, plain] = [Consent::None, Consent::Listed]
        .map(|consent| instance.solve(&AssignOptions::default().with_consent(consent)));
    let [unasked, found] =
        [(Consent::None, vec![false; stable.len()]), (Consent::Listed, instance.consent.clone())]
            .map(|(rule, consent)| {
                let outcome = assign(&drawn.market, &waiving().with_consent(rule.clone())).unwrap();
                let found = seats_of(outcome.assignment());
                assert!(all.contains(&found) && instance.dominates(&found, &stable), "seed {seed}");
                assert!(
                    drawn.is_fair(&found, &consent) && !drawn.has_better(&all, &found, &consent),
                    "seed {seed}: {instance:?}"
                );

                let (passed, blocking, ledger) =
                    (drawn.passed(&found), instance.blocking_pairs(&found), Ledger::new(&outcome));
                for student in drawn.market.market().students() {
                    for refusal in ledger.explain(student).refusals {
                        let pair = (student.index(), refusal.school.index());
                        assert_eq!(
                            refusal.reason == Reason::Waived,
                            passed.contains(&pair),
                            "seed {seed}"
                        );
                        assert_eq!(
                            refusal.reason == Reason::LotteryWaived,
                            blocking.contains(&pair) && !passed.contains(&pair),
                            "seed {seed}"
                        );
                    }
                }
                let (summary, check) = (
                    outcome.summary(),
                    drawn.market.check_waiving_lottery(outcome.assignment(), &rule).unwrap(),
                );
                let has = |pairs: &[(usize, usize)], a| pairs.iter().any(|pair| pair.0 == a);
                let by_lottery =
                    (0..found.len()).filter(|&a| has(&blocking, a) && !has(&passed, a)).count();
                assert_eq!(
                    [summary.lottery_waived, summary.overridden, check.blocking_pairs],
                    [by_lottery, 0, passed.len()],
                    "seed {seed}"
                );
                assert_eq!(
                    check.best_stable.holds(),
                    (passed.is_empty() && drawn.market.lottery().is_some()).then_some(true),
                    "seed {seed}"
                );
                found
            });
    let beats = |found: &Seats, other: &Seats| found != other && instance.dominates(found, other);
    [
        ("beats plain EADAM", beats(&found, &plain)),
        ("gains without consent", beats(&unasked, &stable)),
    ]
}

#[test]
fn it_harms_nobody_passes_no_class_unasked_and_nothing_that_keeps_to_this_is_better() {
    let mut reach = Reach::default();
    for (family, rule) in
        [("plain", None), ("reserves", Some(Rule::Reserves)), ("blocks", Some(Rule::Blocks))]
    {
        reach.within(family);
        let each: Vec<_> = random::seeds(10_000)
            .into_par_iter()
            .flat_map_iter(|seed| against_search(seed, rule))
            .collect();
        each.into_iter().for_each(|(case, is)| reach.note(case, is));
    }
    reach.assert_each_at_least(150);
}

#[test]
fn check_gives_a_cycle_where_a_stable_assignment_is_not_the_best() {
    let mut reach = Reach::default();
    for (family, rule) in
        [("plain", None), ("reserves", Some(Rule::Reserves)), ("blocks", Some(Rule::Blocks))]
    {
        reach.within(family);
        for seed in random::seeds(300) {
            let drawn = small(seed, rule);
            let (all, nobody) =
                (drawn.instance.assignments(), vec![false; drawn.instance.consent.len()]);
            let stable =
                Vec::from_iter(all.iter().filter(|own| drawn.is_fair(own, &nobody)).cloned());
            for seats in
                all.iter().step_by(37).chain(&stable).filter(|_| drawn.market.lottery().is_some())
            {
                let found = drawn
                    .market
                    .check(&assignment_of(&drawn.market, seats), &Consent::None)
                    .unwrap()
                    .best_stable;
                assert_eq!(found == Finding::Undecided, !stable.contains(seats), "seed {seed}");
                if let Finding::No(cycle) = &found {
                    let mut better = seats.clone();
                    cycle
                        .moves
                        .iter()
                        .for_each(|step| better[step.student.index()] = Some(step.to.index()));
                    assert!(
                        better != *seats
                            && drawn.instance.dominates(&better, seats)
                            && stable.contains(&better),
                        "seed {seed}"
                    );
                    assert!(
                        cycle.moves.windows(2).all(|pair| Some(pair[0].to) == pair[1].from),
                        "seed {seed}"
                    );
                }
                // Under a policy's blocks a gain may need a student to go to a later block, which no cycle does.
                if found == Finding::Yes && rule != Some(Rule::Blocks) {
                    assert!(!drawn.has_better(&stable, seats, &nobody), "seed {seed}");
                }
                reach.note("a cycle", found.witness().is_some());
                reach.note("the best", found == Finding::Yes);
            }
        }
    }
    reach.assert_each_at_least(50);
}

#[test]
fn a_students_own_consent_changes_nothing_for_her() {
    for seed in random::seeds(300) {
        let drawn = Drawn::new(random::either(seed, 20, 8), 4, seed);
        let (market, found) =
            (drawn.market.market(), assign(&drawn.market, &waiving()).unwrap().into_assignment());
        for student in market.students() {
            let others = market.students().filter(|&a| market.student(a).consent != (a == student));
            let flipped =
                assign(&drawn.market, &waiving().with_consent(Consent::Only(others.collect())))
                    .unwrap();
            assert_eq!(
                flipped.assignment().school_of(student),
                found.school_of(student),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn on_larger_markets_a_plain_search_finds_no_cycle_left() {
    for seed in random::seeds(24) {
        let generator = Generator::city()
            .with_students(1_500)
            .with_schools(40)
            .with_priority_classes(1 + seed as u32 % 4);
        let lottery = Lottery::new("2026").with_tie_break(TieBreak::Multiple);
        let market = generator.generate(&seed.to_string()).unwrap().break_ties(&lottery);
        let [stable, best] = [AssignOptions::default(), waiving()]
            .map(|options| assign(&market, &options.with_consent(Consent::None)).unwrap());
        let [before, mut after] = [&stable, &best]
            .map(|outcome| StableCycles::new(market.market(), outcome.assignment()));
        assert!(after.is_stable() && !after.improve() && { before }.improve(), "seed {seed}");
    }
}

/// Student 1 may take either of Hill's blocks and 2 only the first, where they tie. The lottery puts 1 first.
#[test]
fn the_lottery_still_decides_how_a_school_seats_its_own_students() {
    let mut instance = Instance::parse("1 1", "12", 2);
    instance.rule = Rule::Blocks;
    let claims = [((0, 0), vec![(0, 0), (1, 0)]), ((1, 0), vec![(0, 0)])];
    instance.stated = Stated { blocks: vec![vec![(1, None), (1, None)]], claims: claims.into() };
    let found = (0..20).map(|seed| Drawn::new(instance.clone(), 2, seed)).map(|drawn| {
        (
            drawn.instance.schools[0][0],
            seats_of(assign(&drawn.market, &waiving()).unwrap().assignment()),
        )
    });
    assert_eq!(
        std::collections::BTreeSet::from_iter(found),
        [(0, seats("1-")), (1, seats("11"))].into()
    );
}

#[test]
fn what_cannot_waive_the_lottery_refuses() {
    let instance = random::instance(1, 6, 3);
    for options in [
        AssignOptions::new(Mechanism::Legal),
        AssignOptions::default().with_algorithm(Algorithm::Kesten),
    ] {
        assert_eq!(
            assign(&instance.market(), &options.with_waive_lottery(true)).unwrap_err(),
            AssignError::CannotWaiveLottery
        );
    }
    assert!(with_own_rule(&instance).assign(&waiving()).is_err());
}

#[test]
fn each_point_of_a_curve_is_the_mean_of_its_draws() {
    let market = Generator::city()
        .with_students(400)
        .with_schools(20)
        .with_priority_classes(2)
        .generate("1")
        .unwrap();
    let options = SimulateOptions::new(Lottery::new("7"), 3);
    let curve = consent_curve(&market, &options).unwrap();
    assert_eq!(
        Vec::from_iter(curve.points.iter().map(|own| (own.consent_rate * 10.0) as u32)),
        [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10].repeat(2)
    );
    for point in &curve.points {
        let gain = |lottery: Lottery| {
            let own =
                AssignOptions::default().with_consent(lottery.consent(&market, point.consent_rate));
            assign(&market.break_ties(&lottery), &own.with_waive_lottery(point.waives_lottery))
                .unwrap()
                .summary()
                .gains
                .students
        };
        let sum: usize = (1..=3).map(|draw| gain(options.lottery.nth(draw))).sum();
        assert_eq!(point.estimate(Measure::BetterOff).mean, sum as f64 / 3.0);
    }
    let waived = options.clone().with_assign(waiving()).with_draws(4..=4);
    assert_eq!(
        simulate(&market, &options).unwrap().merge(&simulate(&market, &waived).unwrap()),
        Err(SimulateError::OtherStudy)
    );
    assert_eq!(consent_curve(&market, &waived), Err(SimulateError::CurveSetsItsOwn));
}

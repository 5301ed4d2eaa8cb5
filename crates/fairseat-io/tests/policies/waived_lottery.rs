//! The waived lottery under a policy: the classes are the same, however the engine comes by them.

use fairseat::{AssignOptions, Consent, Finding, Market, Offers, Outcome, Round, assign};

use crate::{
    assert_reach,
    district::{District, Seats},
    lottery,
    process::{self, Guarantee},
    random, read, read_tables, seats,
    slow::Supplied,
};

fn run(district: &District, market: &Market, consent: Consent) -> Outcome {
    let options = AssignOptions::default().with_consent(consent).with_waive_lottery(true);
    assign(&market.break_ties(&lottery(district)), &options).unwrap()
}

/// Whether the school would choose her beside its students, as the last of all who tie with her in each block.
fn has_right(district: &District, found: &Seats, (a, b): (usize, usize)) -> bool {
    let (mut rules, school) = (district.rules(), &district.schools[b]);
    let own = school.own_seats(&district.blocks, 0);
    for (at, queue) in rules.schools[b].iter_mut().enumerate() {
        let order = own
            .get(at)
            .and_then(|own| district.blocks[own.0].order.as_ref())
            .unwrap_or(&district.order);
        queue.students.sort_by_cached_key(|&other| {
            (district.pair(other, b, Supplied::default()).keys(order), other == a)
        });
    }
    let pool: Vec<_> =
        district.all().filter(|&other| other == a || found[other] == Some(b)).collect();
    rules.choose(b, &pool).contains(&a)
}

/// The market in which the lottery's numbers are given, and not drawn.
fn with_given_numbers(district: &District) -> Market {
    let mut tables = district.tables();
    tables[2][0].push("lottery".into());
    for row in &mut tables[2][1..] {
        let [a, b] = [0, 1].map(|at| row[at][1..].parse().unwrap());
        row.push(
            district
                .all()
                .filter(|&other| district.draw(other, b) <= district.draw(a, b))
                .count()
                .to_string(),
        );
    }
    read_tables(district, tables)
}

#[test]
fn drawn_and_given_numbers_a_stage_and_a_later_round_give_one_result_that_passes_no_class_unasked()
{
    assert_reach(1_500, |seed| {
        let district = random::district(seed);
        let (market, rules) = (read(&district), district.rules());
        let found = seats(run(&district, &market, Consent::Listed).assignment());
        for a in district.all().filter(|&a| !district.students[a].consents) {
            let mut better = rules.lists[a].iter().take_while(|&&b| Some(b) != found[a]);
            assert!(better.all(|&b| !has_right(&district, &found, (a, b))), "seed {seed}: a{a}");
        }

        let mut staged = district.clone();
        staged.process.guarantee = Some(Guarantee::At(vec![None; found.len()]));
        let mut closed = District { blocks: Vec::new(), routes: Vec::new(), ..district.clone() };
        closed.schools.iter_mut().for_each(|school| school.capacity = 0);
        let round = Round::after(Offers::of(&run(&closed, &read(&closed), Consent::None)));
        let given = with_given_numbers(&district);
        let others = [
            read(&staged),
            market.in_round(&round).unwrap(),
            given.in_round(&round).unwrap(),
            given,
        ];
        let unasked = seats(run(&district, &market, Consent::None).assignment());
        for (at, other) in others.iter().enumerate() {
            for (consent, expected) in [(Consent::Listed, &found), (Consent::None, &unasked)] {
                let outcome = run(&district, other, consent);
                assert_eq!(
                    (&seats(outcome.assignment()), outcome.summary().overridden),
                    (expected, 0),
                    "seed {seed}, form {at}"
                );
            }
        }
        let gains = unasked != rules.kesten(&vec![false; found.len()]);
        vec![
            ("a gain without consent", gains),
            ("the same with blocks", gains && district.blocks.len() > 1),
        ]
    });
}

#[test]
fn under_a_process_check_finds_no_fault_and_no_cycle() {
    assert_reach(1_500, |seed| {
        let district = process::district(seed, 1);
        let outcome = run(&district, &read(&district), Consent::None);
        let check =
            outcome.market().check_waiving_lottery(outcome.assignment(), &Consent::None).unwrap();
        assert_eq!((check.stable, check.complete), (Finding::Yes, Finding::Yes), "seed {seed}");
        assert!(district.process.has_twins || check.best_stable.witness().is_none(), "seed {seed}");
        vec![("a gain", outcome.summary().gains.students > 0)]
    });
}

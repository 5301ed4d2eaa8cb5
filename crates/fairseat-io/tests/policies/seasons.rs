//! Random seasons of up to five rounds, with responses, late applicants and changes to the market, against the slow
//! reading and against the properties that later rounds promise.

use std::{fs, path::Path};

use fairseat::{
    AssignOptions, Cause, Change, Consent, Finding, Late, Ledger, Market, Offers, Outcome,
    Placement, Response, Round, assign,
};
use fairseat_io::{
    Consenting, Existing, ReadOptions, RunOptions, Style, verify, write_market,
    write_result_with_inputs,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng as Rng;
use rayon::prelude::*;

use crate::{
    assert_reach,
    district::{Condition, District, Seats, Student},
    lottery,
    process::{self, Guarantee},
    random::{self, pick},
    read, seats,
    slow_process::Placed,
    slow_round::Standing,
};

struct Season {
    rng: Rng,
    /// With all students who apply in any round.
    district: District,
    /// How many of them were in the last round, and whether any twin has joined another so far.
    present: usize,
    has_joined: bool,
    consent: (Consent, Consenting),
}

/// What is given for one round.
struct Step {
    district: District,
    responses: Vec<(String, Response)>,
    late: Late,
}

impl Season {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed ^ 0x5ea5 << 40);
        let mut district =
            if rng.random() { process::district(seed, 1) } else { random::district(seed) };
        if rng.random_bool(0.2) {
            process::mention(&mut district, &Condition::Late, &mut rng);
        }
        let consent = match rng.random_range(0..5) {
            0 => (Consent::None, Consenting::None),
            1 => (Consent::All, Consenting::All),
            _ => (Consent::Listed, Consenting::Listed),
        };
        Self { rng, district, present: 0, has_joined: false, consent }
    }

    fn consents(&self) -> Vec<bool> {
        let own = self.district.students.iter().take(self.present);
        own.map(|own| {
            self.consent.0 == Consent::All || self.consent.0 == Consent::Listed && own.consents
        })
        .collect()
    }

    /// Families respond, students come and go, and capacities and lists change.
    fn step(&mut self, rounds_run: usize) -> Step {
        let Self { rng, district, .. } = self;
        let (count, late) = (district.students.len(), pick(rng, &[Late::Last, Late::Equal]));
        let present = match rounds_run {
            0 => count - rng.random_range(0..=count / 4),
            _ => (self.present + pick(rng, &[0, 1, 1, 1, 1, 2, 3]) - 1).clamp(2, count),
        };
        let mut responses = Vec::new();
        for (a, student) in district.students.iter_mut().enumerate() {
            let own = &mut student.standing;
            if a >= present.min(self.present) {
                let Standing { has_withdrawn, declined, family_name, .. } = own.clone();
                let queues_last = rounds_run > 0 && late == Late::Last;
                *own = Standing {
                    has_withdrawn,
                    declined,
                    family_name,
                    rounds_late: rounds_run,
                    queues_last,
                    ..Standing::default()
                };
            } else if rng.random_bool(0.25) {
                let response = pick(
                    rng,
                    &[
                        Response::Wait,
                        Response::Accept,
                        Response::Decline,
                        Response::Decline,
                        Response::Withdraw,
                    ],
                );
                if own.kept.is_some() || response == Response::Withdraw {
                    own.respond(response.as_str());
                    responses.push((format!("a{a}"), response));
                }
            } else if student.list.len() > 1 && rng.random_bool(0.03) {
                student.list.remove(rng.random_range(0..student.list.len()));
                student.list.iter_mut().for_each(|choice| choice.rank = 10 - choice.rank);
            }
        }
        for school in district.schools.iter_mut().filter(|_| rounds_run > 0) {
            let capacity = (school.capacity + pick(rng, &[0, 2, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1]))
                .saturating_sub(1);
            if school.own_seats(&district.blocks, capacity).iter().map(|own| own.1).sum::<usize>()
                <= capacity
            {
                school.capacity = capacity;
            }
        }
        (self.present, district.is_later_round) = (present, rounds_run > 0);
        Step { district: first(district, present), responses, late }
    }

    fn run(&self, market: &Market) -> Outcome {
        let options = AssignOptions::default().with_consent(self.consent.0.clone());
        assign(&market.break_ties(&lottery(&self.district)), &options).unwrap()
    }

    /// The round's result becomes the students' standings. The rules leave open in which block a twin sits down when one
    /// falls free, and the slow fallback tells no blocks. There they are the engine's.
    fn settle(&mut self, (district, slow): (&District, &Placed), outcome: &Outcome) {
        let (found, blocks) = (seats(outcome.assignment()), blocks(district, outcome));
        for (a, student) in self.district.students.iter_mut().enumerate().take(self.present) {
            let own = &mut student.standing;
            let is_new_fallback = found[a] != slow.before_fallback[a];
            if !self.has_joined && !is_new_fallback {
                assert_eq!(blocks[a], slow.held[a], "seed {}: the block of a{a}", district.seed);
            }
            own.is_by_fallback = is_new_fallback || own.is_by_fallback && own.kept == found[a];
            (own.kept, own.block, own.stays_with_twin) = (found[a], blocks[a], slow.stays[a]);
            own.family_name = Some(district.family_name(a));
        }
    }
}

/// The district with only its first students.
fn first(district: &District, count: usize) -> District {
    let mut own = district.clone();
    own.students.truncate(count);
    own.process.links.iter_mut().for_each(|links| links.retain(|link| link.0.max(link.1) < count));
    own.process
        .families
        .iter_mut()
        .chain(&mut own.process.tickets)
        .for_each(|cells| cells.truncate(count));
    if let Some(Guarantee::At(schools)) = &mut own.process.guarantee {
        schools.truncate(count);
    }
    own
}

/// The block whose own seat each student uses, by its number at her school.
fn blocks(district: &District, outcome: &Outcome) -> Seats {
    let (market, offers) = (outcome.base_market(), Offers::of(outcome));
    let block = |a: usize| {
        let offer = offers.at(a);
        market
            .blocks(market.find_school(offer.school?)?)
            .position(|block| Some(&*market.block_name(block)) == offer.block)
    };
    district.all().map(block).collect()
}

/// They go by the engine's own seats and blocks, and by the schools' orders as they are without any kept offer.
fn assert_properties(district: &District, outcome: &Outcome, slow: &Placed, consents: &[bool]) {
    let (found, held, seed) =
        (seats(outcome.assignment()), blocks(district, outcome), district.seed);
    let elders = district.without_kept_fallback(&slow.before_fallback);
    let plain = district
        .rules_of(slow.lists.clone(), |a, b| district.supplied(a, b, &elders))
        .with_low_claims();
    let kept = |a: usize| district.students[a].standing.kept;
    for (a, list) in slow.lists.iter().enumerate() {
        let own = &district.students[a].standing;
        assert!(
            own.kept.is_none() || found[a].is_some_and(|b| list.contains(&b)),
            "seed {seed}: a{a} is below her offer"
        );
        assert!(
            !own.has_accepted || own.has_withdrawn || found[a] == own.kept,
            "seed {seed}: a{a} had accepted"
        );
        assert!(
            found[a].is_none_or(|b| !own.has_withdrawn && !own.declined.contains(&b)),
            "seed {seed}: a{a} gave that up"
        );
        for &b in list.iter().take_while(|&&b| Some(b) != found[a]).filter(|_| !slow.stays[a]) {
            for (at, block) in
                plain.schools[b].iter().enumerate().filter(|own| own.1.students.contains(&a))
            {
                let users: Vec<_> = district
                    .all()
                    .filter(|&other| (found[other], held[other]) == (Some(b), Some(at)))
                    .collect();
                assert!(users.len() >= block.seats, "seed {seed}: a{a} wants a free seat at b{b}");
                let is_ahead = |other: &usize| {
                    block.students.iter().take_while(|&&own| own != a).any(|own| own == other)
                };
                let mut new = users
                    .iter()
                    .filter(|&&other| kept(other) != Some(b) && !slow.has_joined[other]);
                assert!(
                    consents[a] || new.all(is_ahead),
                    "seed {seed}: a new seat at b{b} went past a{a}"
                );
            }
        }
    }
}

/// Gives each round's step and outcome to `each`, and says which hard cases the season reaches.
fn season(seed: u64, mut each: impl FnMut(&Season, &Step, &Outcome)) -> Vec<(&'static str, bool)> {
    let (mut season, mut before, mut reach) = (Season::new(seed), None, Vec::new());
    for rounds_run in 0..season.rng.random_range(2..=5) {
        let step = season.step(rounds_run);
        let (district, consents, given) = (&step.district, season.consents(), read(&step.district));
        let market = before.take().map_or(given.clone(), |offers| {
            let mut round = Round::after(offers).with_late(step.late);
            step.responses
                .iter()
                .for_each(|(student, response)| round.respond(student, *response).unwrap());
            given.in_round(&round).unwrap()
        });
        let (outcome, slow) = (season.run(&market), district.run(&consents));
        let found = seats(outcome.assignment());
        let context = format!("seed {seed}, round {}\n{}", rounds_run + 1, district.policy());
        season.has_joined |= slow.has_joined.contains(&true);
        let is_new_fallback = |(a, student)| {
            outcome.placement(student) == Some(Placement::Fallback)
                && district.students.get(a).is_some_and(|own: &Student| own.standing.kept.is_none())
        };
        let early =
            market.students().enumerate().map(|own| found[own.0].filter(|_| !is_new_fallback(own)));
        assert_eq!(early.collect::<Seats>(), slow.before_fallback, "{context}");
        if district.blocks.is_empty() || !season.has_joined {
            assert_eq!(found, slow.seats, "{context}");
        }
        let check =
            outcome.market().check(outcome.assignment(), &season.consent.0).expect(&context);
        assert_eq!(
            (check.respects_consent, check.complete),
            (Finding::Yes, Finding::Yes),
            "{context}"
        );

        let idle = season.run(&given.in_round(&Round::after(Offers::of(&outcome))).unwrap());
        // The holders of an overfull block come first at their whole school, and can so put off a trade by a round.
        let is_put_off = |change: &Change<'_>| {
            change.chain.is_some_and(|own| own.cause == Cause::Exchange)
                && district.has_overfull_block()
        };
        assert!(idle.changes().iter().all(is_put_off), "all wait after {context}");
        assert_eq!(idle.changes().is_empty(), seats(idle.assignment()) == found, "{context}");
        if rounds_run > 0 {
            assert_properties(district, &outcome, &slow, &consents);
            let kept = |a: usize| district.students[a].standing.kept;
            let has_moved = district.all().any(|a| kept(a).is_some() && kept(a) != found[a]);
            let has = |test: fn(&Standing) -> bool| {
                district.all().any(|a| {
                    found[a].is_some()
                        && found[a] != kept(a)
                        && test(&district.students[a].standing)
                })
            };
            reach.extend([
                ("a move up", has_moved),
                (
                    "a move up with seats handed on",
                    has_moved && district.blocks.iter().any(|block| block.heir.is_some()),
                ),
                ("a move up with routes", has_moved && !district.routes.is_empty()),
                ("a move up in stages", has_moved && district.process.grades.is_some()),
                (
                    "a gain from consent",
                    slow.seats != district.run(&vec![false; consents.len()]).seats,
                ),
                ("a seat after a decline", has(|own| !own.declined.is_empty())),
                ("a seat for one who queues last", has(|own| own.queues_last)),
                (
                    "a move up from the fallback",
                    has(|own| own.is_by_fallback && own.kept.is_some()),
                ),
                ("a twin joins later", slow.has_joined.contains(&true)),
                ("over capacity", !outcome.summary().over_capacity.is_empty()),
            ]);
        }
        each(&season, &step, &outcome);
        season.settle((district, &slow), &outcome);
        before = Some(Offers::of(&outcome));
    }
    reach
}

#[test]
fn each_round_equals_a_slow_reading_of_the_rules() {
    assert_reach(5_000, |seed| season(seed, |_, _, _| {}));
}

/// Runs the step as an office would: the market is written over the earlier one.
fn through_files(season: &Season, step: &Step, (folder, number): (&Path, u32)) -> Outcome {
    let [district, responses] = ["district", "responses.csv"].map(|name| folder.join(name));
    _ = fs::remove_dir_all(&district);
    write_market(&read(&step.district), &district, Existing::Refuse).unwrap();
    let rows = step
        .responses
        .iter()
        .map(|(student, response)| format!("{student},{}\n", response.as_str()));
    fs::write(&responses, "student,response\n".to_owned() + &rows.collect::<String>()).unwrap();
    let (read, lottery) = (ReadOptions::default().with_market(district), lottery(&step.district));
    let options = match number {
        1 => RunOptions::new(read).with_consent(season.consent.1.clone()),
        _ => RunOptions::after(folder.join((number - 1).to_string()), read)
            .unwrap()
            .with_responses(responses)
            .with_late(step.late),
    };
    let run = options.with_seed(lottery.seed()).with_tie_break(lottery.tie_break()).run().unwrap();
    write_result_with_inputs(
        &run.loaded,
        &run.outcome,
        folder.join(number.to_string()),
        Existing::Refuse,
    )
    .unwrap();
    run.outcome
}

#[test]
fn result_folders_carry_all_that_the_next_round_needs() {
    (0..120).into_par_iter().for_each(|seed| {
        let (folder, mut number) = (tempfile::tempdir().unwrap(), 0);
        season(seed, |season, step, outcome| {
            number += 1;
            let stored = through_files(season, step, (folder.path(), number));
            assert_eq!(stored.assignment(), outcome.assignment(), "seed {seed}, round {number}");
            assert_eq!(stored.changes(), outcome.changes(), "seed {seed}, round {number}");
            let (ledger, market) = (Ledger::new(outcome), outcome.base_market());
            for student in market.students() {
                let mut letter = Vec::new();
                fairseat_io::write_explanation(&ledger, student, &[], Style::Text, &mut letter)
                    .unwrap();
                let letter = String::from_utf8(letter).unwrap();
                let mut names = letter
                    .split(|c: char| !c.is_alphanumeric())
                    .filter(|word| market.find_student(word).is_some());
                assert!(
                    names.all(|name| name == market.student_name(student)),
                    "seed {seed}: {letter}"
                );
                assert_eq!(
                    letter.contains(&format!("round {number} of admissions")),
                    number > 1,
                    "seed {seed}: {letter}"
                );
            }
        });
        let found =
            verify(folder.path().join(number.to_string()), &ReadOptions::default()).unwrap();
        assert!(
            found.is_intact() && found.earlier.len() + 1 == number as usize,
            "seed {seed}: {found:?}"
        );
    });
}

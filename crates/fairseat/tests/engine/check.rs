//! The verdicts on arbitrary assignments, and their witnesses, against exhaustive search.

use fairseat::{Assignment, BlockingPair, Consent, Finding, Improvement};

use crate::{
    instance::{Instance, Seats, assignment_of},
    oracle::Oracle,
    random::{self, Reach},
    search::pairs_of,
};

impl Instance {
    /// Each student's number of schools above her own, where runs of this many in her list are tied.
    fn ranks(&self, seats: &Seats, run: usize) -> Vec<usize> {
        let rank = |a: usize| seats[a].map_or(usize::MAX, |_| self.position(a, seats[a]) / run);
        (0..seats.len()).map(rank).collect()
    }

    fn improves(&self, first: &Seats, second: &Seats, run: usize) -> bool {
        let [first, second] = [first, second].map(|seats| self.ranks(seats, run));
        first != second && first.iter().zip(second).all(|(x, y)| *x <= y)
    }

    #[track_caller]
    fn assert_improves(&self, all: &[Seats], seats: &Seats, better: &Improvement, run: usize) {
        let (mut after, moves) = (seats.clone(), &better.moves);
        for step in moves {
            assert_eq!(step.from.map(|b| b.index()), after[step.student.index()]);
            after[step.student.index()] = Some(step.to.index());
        }
        assert!(all.contains(&after) && self.improves(&after, seats, run), "{self:?}");
        let [before, now] = [seats, &after].map(|seats| self.ranks(seats, run));
        assert!(
            moves.iter().all(|m| m.gains == (now[m.student.index()] < before[m.student.index()]))
        );
        assert!(moves.windows(2).all(|pair| Some(pair[0].to) == pair[1].from));
        assert_eq!(better.is_cycle, Some(moves[moves.len() - 1].to) == moves[0].from);
    }
}

fn pair(witness: &BlockingPair) -> (usize, usize) {
    (witness.student.index(), witness.school.index())
}

#[test]
fn the_five_verdicts_equal_exhaustive_search() {
    let mut reach = Reach::default();
    for seed in random::seeds(500) {
        let instance = random::either(seed, 5, 4);
        reach.within(if seed % 2 == 0 { "plain" } else { "reserves" });
        let (market, oracle) = (instance.market(), Oracle::new(&instance));
        let (legal, roster) = (oracle.legal(), market.market());
        let stable = instance.extremes(&oracle.stable()).0;
        let (students, schools) =
            (Vec::from_iter(roster.students()), Vec::from_iter(roster.schools()));
        // Every way to give each student any school or none, listed or not.
        let options = schools.len() + 1;
        for number in 0..options.pow(students.len() as u32) {
            let digit = |a| (number / options.pow(a as u32) % options).checked_sub(1);
            let seats: Seats = (0..students.len()).map(digit).collect();
            let pairs = pairs_of([&seats]).into_iter().map(|(a, b)| (students[a], schools[b]));
            let assignment = Assignment::from_pairs(roster, pairs);
            assert_eq!(assignment.is_ok(), oracle.all.contains(&seats), "seed {seed}: {seats:?}");
            let Ok(assignment) = assignment else { continue };

            let check = market.check(&assignment, &Consent::Listed).unwrap();
            let blocking = instance.blocking_pairs(&seats);
            let is_efficient = !oracle.all.iter().any(|other| instance.improves(other, &seats, 1));
            let expected = [
                blocking.is_empty(),
                legal.contains(&seats),
                is_efficient,
                instance.respects_consent(&seats),
            ];
            let found = [
                check.stable.holds(),
                check.legal.holds(),
                check.pareto_efficient.holds(),
                check.respects_consent.holds(),
            ];
            assert_eq!(found, expected.map(Some), "seed {seed}: {seats:?}");
            let loses =
                |&a: &usize| instance.position(a, seats[a]) > instance.position(a, stable[a]);
            assert_eq!(check.worse_off, Some((0..seats.len()).filter(loses).count()));
            let blockers: Vec<_> =
                blocking.chunk_by(|x, y| x.0 == y.0).map(|run| run[0].0).collect();
            let unasked = blockers.iter().filter(|&&a| !instance.consent[a]).count();
            let counts = [
                check.blocking_pairs,
                check.blocking_students,
                check.blocking_students_without_consent,
            ];
            assert_eq!(counts, [blocking.len(), blockers.len(), unasked], "seed {seed}");

            for witness in [&check.stable, &check.legal, &check.respects_consent]
                .into_iter()
                .filter_map(Finding::witness)
            {
                let (a, b) = pair(witness);
                let kept = instance.choose(b, |x| x == a || seats[x] == Some(b));
                let rejected = (0..seats.len()).find(|x| seats[*x] == Some(b) && !kept.contains(x));
                assert!(blocking.contains(&(a, b)), "seed {seed}");
                assert_eq!(witness.displaced.map(|x| x.index()), rejected, "seed {seed}");
            }
            assert!(
                check.legal.witness().is_none_or(|found| pairs_of(&legal).contains(&pair(found)))
            );
            assert!(
                check
                    .respects_consent
                    .witness()
                    .is_none_or(|found| !instance.consent[pair(found).0])
            );
            let better = check.pareto_efficient.witness();
            better.inspect(|better| instance.assert_improves(&oracle.all, &seats, better, 1));

            reach.note("legal but not stable", expected[1] && !expected[0]);
            reach.note("stable but not efficient", expected[0] && !expected[2]);
            reach.note("respects consent but not legal", expected[3] && !expected[1]);
            reach.note(
                "a cycle of three or more",
                better.is_some_and(|better| better.moves.len() > 2),
            );
        }
    }
    reach.assert_each_at_least(20);
}

#[test]
fn without_a_lottery_only_what_every_lottery_would_show_counts() {
    let mut reach = Reach::default();
    for seed in random::seeds(300) {
        let (instance, runs) =
            (random::either(seed, 5, 4), [[2, 1], [1, 2], [2, 3]][seed as usize % 3]);
        let (market, strict, all) =
            (instance.tied_market(runs), instance.market(), instance.assignments());
        for seats in all.iter().step_by(2) {
            let check = market.check(&assignment_of(&strict, seats), &Consent::Listed).unwrap();
            let mut blocking = instance.blocking_pairs(seats);
            let in_one_lottery = blocking.len();
            blocking.retain(|&(a, b)| {
                // The lottery that is worst for her puts her last in her tie.
                let mut worst = instance.clone();
                worst.schools[b].sort_by_key(|&x| (instance.place(b, x) / runs[1], x == a));
                instance.position(a, Some(b)) / runs[0] < instance.ranks(seats, runs[0])[a]
                    && worst.would_take(seats, b, a)
            });
            assert_eq!(check.blocking_pairs, blocking.len(), "seed {seed}: {seats:?}");
            assert_eq!(check.stable.holds(), Some(blocking.is_empty()));
            assert!(check.stable.witness().is_none_or(|found| blocking.contains(&pair(found))));
            let respects = blocking.iter().all(|&(a, _)| instance.consent[a]);
            assert_eq!(check.respects_consent.holds(), Some(respects));
            assert_eq!(
                (check.legal == Finding::Undecided, check.has_ties),
                (market.has_ties(), market.has_ties())
            );

            let is_efficient = !all.iter().any(|other| instance.improves(other, seats, runs[0]));
            assert_eq!(
                check.pareto_efficient.holds(),
                Some(is_efficient),
                "seed {seed}: {seats:?}"
            );
            let better = check.pareto_efficient.witness();
            better.inspect(|better| instance.assert_improves(&all, seats, better, runs[0]));
            reach.note("only a lottery would block it", blocking.is_empty() && in_one_lottery > 0);
            reach.note(
                "a chain through a tie",
                better.is_some_and(|b| !b.is_cycle && b.moves.len() > 1),
            );
        }
    }
    reach.assert_each_at_least(50);
}

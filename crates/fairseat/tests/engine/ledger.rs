//! Cutoffs, waitlists, lottery numbers and every reason of an explanation, against the market itself.

use fairseat::{
    AssignOptions, Cutoff, Ledger, Lottery, Market, Mechanism, Outcome, Priority, Reason, Standing,
    Tie, TieBreak, assign,
};
use sha2::{Digest, Sha256};

use crate::{
    instance::{Instance, Seats, seats_of},
    random::{self, Reach},
};

/// An outcome on a market with ties, and the same as plain lists.
struct Case {
    outcome: Outcome,
    /// After the lottery.
    drawn: Instance,
    seats: Seats,
    lottery: Lottery,
}

fn cases() -> impl Iterator<Item = Case> {
    random::seeds(300).flat_map(|seed| {
        let tied =
            random::either(seed, 16, 5).tied_market([[1, 3], [2, 4], [1, 1]][seed as usize % 3]);
        let tie_break = if seed % 5 < 3 { TieBreak::Single } else { TieBreak::Multiple };
        let lottery = Lottery::new(seed.to_string()).with_tie_break(tie_break);
        let market = tied.break_ties(&lottery);
        Mechanism::all().filter_map(move |mechanism| {
            let outcome = assign(&market, &AssignOptions::new(mechanism)).ok()?;
            let (drawn, seats) = (Instance::of(&market), seats_of(outcome.assignment()));
            Some(Case { outcome, drawn, seats, lottery: lottery.clone() })
        })
    })
}

impl Case {
    fn market(&self) -> &Market {
        self.outcome.market().market()
    }

    fn digest(&self, rest: String) -> [u8; 32] {
        Sha256::digest(format!("{}:{rest}", self.lottery.seed())).into()
    }

    fn ticket(&self, a: usize, b: usize) -> [u8; 32] {
        match self.lottery.tie_break() {
            TieBreak::Single => self.digest(format!("a{}", a + 1)),
            _ => self.digest(format!("a{}:b{}", a + 1, b + 1)),
        }
    }

    fn draw(&self, a: usize, b: usize) -> u32 {
        let is_rival = |x: &usize| {
            self.lottery.tie_break() == TieBreak::Single || self.drawn.schools[b].contains(x)
        };
        (0..self.seats.len())
            .filter(is_rival)
            .filter(|&x| self.ticket(x, b) <= self.ticket(a, b))
            .count() as u32
    }

    fn numbers(&self, a: usize, b: usize) -> (u32, Option<Priority>, Option<u32>) {
        let student = self.market().students().nth(a).unwrap();
        let application = self.market().applications(student).find(|row| row.school.index() == b);
        let draw = self.market().school_ties().next().map(|_| self.draw(a, b));
        (self.drawn.place(b, a) as u32 + 1, application.unwrap().priority, draw)
    }

    fn admitted(&self, b: usize) -> Vec<usize> {
        self.drawn.schools[b].iter().copied().filter(|&a| self.seats[a] == Some(b)).collect()
    }

    fn waiting(&self, b: usize) -> Vec<usize> {
        let prefers =
            |&a: &usize| self.drawn.position(a, Some(b)) < self.drawn.position(a, self.seats[a]);
        self.drawn.schools[b].iter().copied().filter(prefers).collect()
    }

    fn has_reserved_seat(&self, a: usize, b: usize) -> bool {
        let Some(group) = self.drawn.groups.get(&a) else { return false };
        let mut own = self.admitted(b);
        own.retain(|x| self.drawn.groups.get(x) == Some(group));
        if self.outcome.options().unwrap().mechanism == Mechanism::Boston {
            own.sort_by_key(|&x| self.drawn.position(x, Some(b)));
        }
        own.truncate(self.drawn.reserves.get(&(b, *group)).copied().unwrap_or(0));
        own.contains(&a)
    }

    #[track_caller]
    fn assert_cutoff(&self, cutoff: &Cutoff) {
        let (b, groups) = (cutoff.school.index(), &self.drawn.groups);
        let group =
            cutoff.group.map(|id| self.market().group_name(id)[1..].parse::<usize>().unwrap() - 1);
        let may_hold = |a: &usize| group.is_none() || groups.get(a).copied() == group;
        let (reserved, open): (Vec<_>, Vec<_>) =
            self.admitted(b).into_iter().partition(|&a| self.has_reserved_seat(a, b));
        let seats = group.map_or(self.drawn.capacity[b] - reserved.len(), |group| {
            self.drawn.reserves[&(b, group)]
        });
        let holders: Vec<_> =
            if group.is_some() { reserved } else { open }.into_iter().filter(may_hold).collect();
        let waiting: Vec<_> = self.waiting(b).into_iter().filter(may_hold).collect();
        let is_above_one =
            |&&a: &&usize| holders.iter().any(|&x| self.drawn.place(b, a) < self.drawn.place(b, x));
        let passed_over =
            waiting.iter().filter(|a| holders.len() < seats || is_above_one(a)).count();
        let counts = [cutoff.seats, cutoff.admitted, cutoff.turned_away, cutoff.passed_over];
        assert_eq!(
            counts.map(|count| count as usize),
            [seats, holders.len(), waiting.len(), passed_over]
        );
        let ends = [holders.last(), waiting.first()].map(|a| a.map(|&a| self.numbers(a, b)));
        assert_eq!(
            [cutoff.last_admitted, cutoff.first_turned_away].map(|end| end.map(numbers)),
            ends
        );
        let is_stable = self.drawn.blocking_pairs(&self.seats).is_empty();
        assert_eq!(cutoff.is_cutoff, is_stable && ends.iter().all(Option::is_some));
    }
}

fn numbers(standing: Standing) -> (u32, Option<Priority>, Option<u32>) {
    (standing.position, standing.priority, standing.draw)
}

#[test]
fn cutoffs_and_waitlists_follow_from_the_lists_and_the_assignment() {
    for case in cases() {
        let ledger = Ledger::new(&case.outcome);
        assert_eq!(ledger.cutoffs().count(), case.drawn.schools.len() + case.drawn.reserves.len());
        ledger.cutoffs().for_each(|cutoff| case.assert_cutoff(cutoff));
        for school in case.market().schools() {
            let (b, waitlist) = (school.index(), ledger.waitlist(school));
            let (expected, groups) = (case.waiting(b), &case.drawn.groups);
            assert!(
                waitlist.iter().map(|waiter| waiter.student.index()).eq(expected.iter().copied())
            );
            for (at, (waiter, &a)) in waitlist.iter().zip(&expected).enumerate() {
                let alike =
                    expected[..=at].iter().filter(|x| groups.get(x) == groups.get(&a)).count();
                let is_reserved =
                    groups.get(&a).is_some_and(|&g| case.drawn.reserves.contains_key(&(b, g)));
                assert_eq!(
                    (waiter.place, waiter.place_in_group),
                    (at as u32 + 1, is_reserved.then_some(alike as u32))
                );
                assert_eq!(numbers(waiter.standing), case.numbers(a, b));
                assert_eq!(waiter.is_passed_over, case.drawn.would_take(&case.seats, b, a));
            }
        }
    }
}

/// Student 3 takes the reserved seat in the first round, and 1 the open one in the second. By the rule
/// those two would change seats, and 2 would come before 3.
#[test]
fn bostons_blocks_do_not_hide_that_a_priority_is_passed_over() {
    let mut instance = Instance::parse("21 21 1", "123 12", 2);
    instance.capacity[1] = 0;
    (instance.groups, instance.reserves) = ([(0, 0), (2, 0)].into(), [((0, 0), 1)].into());
    let outcome = assign(&instance.market(), &AssignOptions::new(Mechanism::Boston)).unwrap();
    assert_eq!(instance.blocking_pairs(&seats_of(outcome.assignment())), [(1, 0)]);
    assert!(Ledger::new(&outcome).cutoffs().all(|cutoff| !cutoff.is_cutoff));
}

#[test]
fn every_reason_of_an_explanation_is_true_of_the_market() {
    let mut reach = Reach::default();
    for case in cases() {
        let (ledger, drawn, seats) = (Ledger::new(&case.outcome), &case.drawn, &case.seats);
        let stable = drawn.solve(&AssignOptions::new(Mechanism::DeferredAcceptance));
        let is_asked = case.outcome.options().unwrap().mechanism == Mechanism::Eadam;
        for student in case.market().students() {
            let (a, told) = (student.index(), ledger.explain(student));
            let schools =
                [told.school, told.under_deferred_acceptance].map(|b| b.map(|b| b.index()));
            assert_eq!(
                (schools, told.consents),
                ([seats[a], stable[a]], is_asked && drawn.consent[a])
            );
            assert_eq!(
                told.has_reserved_seat,
                seats[a].is_some_and(|b| case.has_reserved_seat(a, b))
            );
            let better = &drawn.students[a][..drawn.position(a, seats[a])];
            assert!(told.refusals.iter().map(|why| why.school.index()).eq(better.iter().copied()));

            for why in &told.refusals {
                let (b, rank) = (why.school.index(), |school| case.market().rank(student, school));
                assert_eq!(Some(why.rank), rank(why.school));
                assert_eq!(why.is_ranked_equal, told.school.and_then(rank) == Some(why.rank));
                assert_eq!(numbers(why.standing), case.numbers(a, b));
                assert_eq!(case.waiting(b)[why.waitlist_place as usize - 1], a);
                let has_reserve =
                    drawn.groups.get(&a).is_some_and(|&g| drawn.reserves.contains_key(&(b, g)));
                assert_eq!(
                    why.reserve.map(|tier| tier.group),
                    has_reserve.then_some(case.market().group_of(student))
                );
                assert!(why.open.group.is_none() && why.open.school == why.school);
                why.reserve.iter().chain([&why.open]).for_each(|tier| case.assert_cutoff(tier));

                let mut below = case.admitted(b);
                let is_full = below.len() == drawn.capacity[b];
                below.retain(|&x| drawn.place(b, x) > drawn.place(b, a));
                assert_eq!(why.admitted_below as usize, below.len());
                let holds_another_reserve = |&x: &usize| {
                    case.has_reserved_seat(x, b) && drawn.groups.get(&x) != drawn.groups.get(&a)
                };
                let would_take = drawn.would_take(seats, b, a);
                let is_true = match why.reason {
                    Reason::NoSeats => drawn.capacity[b] == 0,
                    Reason::Full => {
                        !would_take && is_full && drawn.capacity[b] > 0 && below.is_empty()
                    }
                    Reason::Reserved => {
                        !would_take
                            && is_full
                            && !below.is_empty()
                            && below.iter().all(holds_another_reserve)
                    }
                    Reason::Waived => {
                        let withheld = drawn
                            .clone()
                            .without_consent_of(a + 1)
                            .solve(&AssignOptions::default());
                        would_take && told.consents && withheld[a] == seats[a]
                    }
                    _ => would_take && !is_asked,
                };
                assert!(is_true, "{why:?} for {a} in {drawn:?}");
                reach.note("no seats", why.reason == Reason::NoSeats);
                reach.note("full", why.reason == Reason::Full);
                reach.note("reserved", why.reason == Reason::Reserved);
                reach.note("waived", why.reason == Reason::Waived);
                reach.note("overridden", why.reason == Reason::Overridden);
                reach.note("overridden, at a school with a free seat", !is_full);
                reach.note("ranked equal", why.is_ranked_equal);
            }
        }
    }
    reach.assert_each_at_least(20);
}

#[test]
fn tickets_are_the_documented_digests_in_their_order() {
    let mut reach = Reach::default();
    for case in cases().step_by(5) {
        let (ledger, market) = (Ledger::new(&case.outcome), case.market());
        for student in market.students() {
            let (a, list) =
                (student.index(), Vec::from_iter(case.outcome.market().student_list(student)));
            let mut expected: Vec<_> = match case.lottery.tie_break() {
                _ if market.school_ties().next().is_none() => Vec::new(),
                TieBreak::Single => vec![(Tie::AtEverySchool, case.draw(a, 0), case.ticket(a, 0))],
                _ => list
                    .iter()
                    .map(|&b| {
                        (Tie::AtSchool(b), case.draw(a, b.index()), case.ticket(a, b.index()))
                    })
                    .collect(),
            };
            let ties = list.chunk_by(|&x, &y| market.rank(student, x) == market.rank(student, y));
            for tie in ties.filter(|tie| tie.len() > 1) {
                let digest = |b: usize| case.digest(format!("a{}:b{}:choice", a + 1, b + 1));
                let draw = |b| {
                    tie.iter().filter(|other| digest(other.index()) <= digest(b)).count() as u32
                };
                expected.extend(
                    tie.iter().map(|&b| (Tie::InOwnList(b), draw(b.index()), digest(b.index()))),
                );
                reach.note("a tie in her own list", true);
            }
            let found = ledger.tickets(student).into_iter().map(|t| (t.tie, t.draw, t.digest));
            assert_eq!(Vec::from_iter(found), expected);
        }
    }
    reach.assert_each_at_least(100);
}

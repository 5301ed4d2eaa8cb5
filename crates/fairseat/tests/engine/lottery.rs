//! Ties, given numbers and the drawn lottery.

use fairseat::{
    Application, AssignOptions, Decimal, Lottery, Market, MarketBuilder, Mechanism, Priority,
    StrictMarket, Student, TieBreak,
};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use crate::random;

fn applicants<'a>(strict: &'a StrictMarket, school: &str) -> Vec<&'a str> {
    let market = strict.market();
    strict
        .school_list(market.find_school(school).unwrap())
        .map(|s| market.student_name(s))
        .collect()
}

fn choices<'a>(strict: &'a StrictMarket, student: &str) -> Vec<&'a str> {
    let market = strict.market();
    strict
        .student_list(market.find_student(student).unwrap())
        .map(|s| market.school_name(s))
        .collect()
}

/// The orders were computed with Python's `hashlib`. They must never change.
#[test]
fn a_seed_gives_the_same_lottery_for_ever() {
    let mut builder = MarketBuilder::new();
    let schools = ["Hill", "Lake", "Mill", "Park"].map(|name| builder.add_school(name, 1).unwrap());
    for name in ["Ana", "Ben", "Zoë", "007", "a:b", "李"] {
        let student = builder.add_student(Student::new(name)).unwrap();
        for school in schools {
            builder.add_application(Application::new(student, school, 1)).unwrap();
        }
    }
    let market = builder.build().unwrap();
    assert!(market.has_ties() && market.to_strict().is_none());

    let single = market.break_ties(&Lottery::new("2026"));
    let multiple = market.break_ties(&Lottery::new("2026").with_tie_break(TieBreak::Multiple));
    for school in ["Hill", "Lake"] {
        assert_eq!(applicants(&single, school), ["李", "Ben", "a:b", "Ana", "Zoë", "007"]);
    }
    assert_eq!(applicants(&multiple, "Hill"), ["a:b", "Ana", "Zoë", "李", "007", "Ben"]);
    assert_eq!(applicants(&multiple, "Lake"), ["007", "Ben", "李", "Ana", "Zoë", "a:b"]);
    for strict in [single, multiple] {
        assert_eq!(choices(&strict, "Ana"), ["Mill", "Lake", "Park", "Hill"]);
        assert_eq!(choices(&strict, "Ben"), ["Hill", "Park", "Mill", "Lake"]);
    }
}

/// A priority or score, and a lottery number.
type Numbers = [Option<i32>; 2];

/// A market with ties, as rows.
struct Tables {
    schools: Vec<(String, u32)>,
    students: Vec<(String, bool, Numbers)>,
    applications: Vec<(String, String, u32, Numbers)>,
    scores: bool,
    /// Follows each number's digits. The engine stores fractions in another way than integers.
    exponent: &'static str,
}

impl Tables {
    fn random(rng: &mut ChaCha8Rng) -> Self {
        let lowest = if rng.random_bool(0.2) { -2 } else { 0 };
        let given = [(); 4].map(|()| [0.0, 0.5, 1.0][rng.random_range(0..3)]);
        let numbers = |rng: &mut ChaCha8Rng, table: usize| {
            [0, 1].map(|at| {
                rng.random_bool(given[2 * table + at]).then(|| rng.random_range(lowest..4))
            })
        };
        let schools: Vec<_> = (0..4).map(|b| (format!("b{b}"), rng.random_range(0..5))).collect();
        let students: Vec<_> =
            (0..12).map(|a| (format!("a{a}"), rng.random_bool(0.7), numbers(rng, 0))).collect();
        let mut applications = Vec::new();
        for (student, school) in students.iter().flat_map(|a| schools.iter().map(move |b| (a, b))) {
            if rng.random_bool(0.8) {
                applications.push((
                    student.0.clone(),
                    school.0.clone(),
                    rng.random_range(0..6),
                    numbers(rng, 1),
                ));
            }
        }
        let (scores, exponent) = (rng.random(), if rng.random_bool(0.3) { "e-30" } else { "" });
        Self { schools, students, applications, scores, exponent }
    }

    fn market(&self) -> Market {
        let convert = |numbers: &Numbers| {
            let [priority, lottery] =
                numbers.map(|n| format!("{}{}", n?, self.exponent).parse::<Decimal>().ok());
            (priority.map(if self.scores { Priority::Score } else { Priority::Class }), lottery)
        };
        let mut builder = MarketBuilder::new();
        for (name, seats) in &self.schools {
            builder.add_school(name, *seats).unwrap();
        }
        for (name, consent, numbers) in &self.students {
            let (student, (priority, lottery)) =
                (Student::new(name).with_consent(*consent), convert(numbers));
            builder.add_student(student.with_priority(priority).with_lottery(lottery)).unwrap();
        }
        for (student, school, rank, numbers) in &self.applications {
            let (student, school) = (builder.find_student(student), builder.find_school(school));
            let application = Application::new(student.unwrap(), school.unwrap(), *rank);
            let (priority, lottery) = convert(numbers);
            builder
                .add_application(application.with_priority(priority).with_lottery(lottery))
                .unwrap();
        }
        builder.build().unwrap()
    }

    /// Checks every list against the documented rules.
    fn assert_orders(&self, strict: &StrictMarket, seed: u64, tie_break: TieBreak) {
        for (school, _) in &self.schools {
            let mut rows: Vec<_> =
                self.applications.iter().filter(|row| row.1 == *school).collect();
            rows.sort_by_key(|(student, _, _, numbers)| {
                let own = self.students.iter().find(|row| row.0 == *student).unwrap().2;
                let priority = numbers[0].or(own[0]).map(|n| if self.scores { -n } else { n });
                let draw = match tie_break {
                    TieBreak::Single => format!("{seed}:{student}"),
                    _ => format!("{seed}:{student}:{school}"),
                };
                (priority.unwrap_or(99), numbers[1].or(own[1]).unwrap_or(99), Sha256::digest(draw))
            });
            assert!(rows.iter().map(|row| &row.0).eq(applicants(strict, school)), "seed {seed}");
        }
        for (student, ..) in &self.students {
            let mut rows: Vec<_> =
                self.applications.iter().filter(|row| row.0 == *student).collect();
            rows.sort_by_key(|row| {
                (row.2, Sha256::digest(format!("{seed}:{student}:{}:choice", row.1)))
            });
            assert!(rows.iter().map(|row| &row.1).eq(choices(strict, student)), "seed {seed}");
        }
    }
}

/// Each mechanism's result, by name.
fn results(strict: &StrictMarket) -> [Vec<(String, Option<String>)>; 5] {
    use Mechanism::*;
    let market = strict.market();
    [Eadam, DeferredAcceptance, SchoolDeferredAcceptance, Legal, SchoolLegal].map(|mechanism| {
        let assignment =
            fairseat::assign(strict, &AssignOptions::new(mechanism)).unwrap().into_assignment();
        let named = assignment
            .iter()
            .map(|(a, b)| (market.student_name(a).into(), b.map(|b| market.school_name(b).into())));
        let mut named: Vec<_> = named.collect();
        named.sort();
        named
    })
}

/// The same lists, built as a market that never had a tie.
fn rebuilt(strict: &StrictMarket) -> StrictMarket {
    let (market, mut builder) = (strict.market(), MarketBuilder::new());
    for school in market.schools() {
        builder.add_school(market.school_name(school), market.capacity(school)).unwrap();
    }
    for student in market.students() {
        builder.add_student(market.student(student).with_priority(None)).unwrap();
        for (rank, school) in (1..).zip(strict.student_list(student)) {
            let place =
                strict.school_list(school).position(|other| other == student).unwrap() as u32;
            let application = Application::new(student, school, rank);
            builder
                .add_application(application.with_priority(Priority::Class(place.into())))
                .unwrap();
        }
    }
    builder.build().unwrap().to_strict().unwrap()
}

#[test]
fn lists_follow_the_rules_and_row_order_changes_nothing() {
    for seed in random::seeds(500) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let mut tables = Tables::random(rng);
        let tie_break = if rng.random() { TieBreak::Single } else { TieBreak::Multiple };
        let lottery = Lottery::new(seed.to_string()).with_tie_break(tie_break);
        let strict = tables.market().break_ties(&lottery);
        tables.assert_orders(&strict, seed, tie_break);
        assert_eq!(results(&strict), results(&rebuilt(&strict)), "seed {seed}");

        tables.schools.shuffle(rng);
        tables.students.shuffle(rng);
        tables.applications.shuffle(rng);
        let shuffled = tables.market().break_ties(&lottery);
        tables.assert_orders(&shuffled, seed, tie_break);
        assert_eq!(results(&shuffled), results(&strict), "seed {seed}");
    }
}

/// Students are first sorted by four bytes of their digests, which some of this many share. With one school its tie
/// is sorted alone, and with two a single lottery deals both.
#[test]
fn a_lottery_orders_by_the_whole_digest() {
    for (count, tie_break, ending) in
        [(1, TieBreak::Single, ""), (2, TieBreak::Single, ""), (1, TieBreak::Multiple, ":Hill")]
    {
        let mut builder = MarketBuilder::new();
        let schools = ["Hill", "Lake"].map(|name| builder.add_school(name, 1).unwrap());
        for name in (0..300_000).map(|number| number.to_string()) {
            let student = builder.add_student(Student::new(&name)).unwrap();
            for (rank, &school) in (1..).zip(&schools[..count]) {
                builder.add_application(Application::new(student, school, rank)).unwrap();
            }
        }
        let market =
            builder.build().unwrap().break_ties(&Lottery::new("1").with_tie_break(tie_break));
        let digest = |student: fairseat::StudentId| {
            Sha256::digest(format!("1:{}{ending}", student.index())).to_vec()
        };
        let digests: Vec<_> = market.school_list(schools[0]).map(digest).collect();
        assert!(digests.is_sorted());
        assert!(digests.windows(2).filter(|pair| pair[0][..4] == pair[1][..4]).count() >= 5);
    }
}

//! Times markets that are hard on a linear-time algorithm, each at two sizes, and prints a Markdown
//! table of nanoseconds a claim. The sizes take turns, and each figure is a median.
//!
//! With the argument `blocks` the schools have several blocks. Otherwise each application is one claim.

use std::{env, error::Error, hint::black_box, time::Instant};

use fairseat::{
    Application, AssignOptions, AssignmentSet, Generator, LatinSquare, Lattice, MarketBuilder,
    Mechanism, Priority, SchoolId, StatedBlock, StrictMarket, Student, StudentId, assign,
};

type Fallible<T> = Result<T, Box<dyn Error>>;
/// Its name, its claims an application, and its market for a square root of the number of claims.
type Family = (&'static str, usize, fn(usize) -> Fallible<StrictMarket>);

const ROUNDS: usize = 5;
/// The square roots of the numbers of claims.
const SIDES: [usize; 2] = [1_024, 4_096];
const WHOLE: [Family; 6] = [
    ("identical lists, opposed priorities", 1, |side| opposed(side, 1)),
    ("the same, 100 seats a school", 1, |side| opposed(side / 10, 100)),
    ("one seat a school", 1, |side| few_seats(side, 1)),
    ("one giant school", 1, giant),
    ("Latin", 1, |side| Ok(LatinSquare::of_size(side)?.market())),
    ("Latin, masked", 1, |side| Ok(LatinSquare::of_size(side)?.masked_market())),
];
const SPLIT: [Family; 5] = [
    ("one seat a block, four blocks a school", 4, |side| {
        split(&few_seats(side / 2, 4)?, 4, false, |_, at| Some((at, 0)))
    }),
    ("schools of 100 blocks", 100, |side| {
        split(&two_schools(side * side / 200)?, 100, false, |_, at| Some((at, 0)))
    }),
    ("the same, each with its own order", 100, |side| {
        let class = |student: usize, at: usize| (student * (2 * at + 7_919) % 1_009) as u32;
        split(&two_schools(side * side / 200)?, 100, false, |student, at| {
            Some((at, class(student, at)))
        })
    }),
    ("seats handed on through 10 blocks", 2, |side| chain(side, 10)),
    ("through 100 blocks", 2, |side| chain(side, 100)),
];

fn main() -> Fallible<()> {
    println!("| market | claims, millions | da | eadam | legal-school | lattice |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (name, claims, family) in
        if env::args().any(|own| own == "blocks") { &SPLIT[..] } else { &WHOLE }
    {
        let markets = [family(SIDES[0])?, family(SIDES[1])?];
        let sizes =
            markets.each_ref().map(|market| (market.market().application_count() * claims) as f64);
        print!("| {name} | {:.1} → {:.1} |", sizes[0] / 1e6, sizes[1] / 1e6);
        let mechanisms = [Mechanism::DeferredAcceptance, Mechanism::Eadam, Mechanism::SchoolLegal];
        for mechanism in mechanisms.map(Some).into_iter().chain([None]) {
            let mut times = [Vec::new(), Vec::new()];
            for at in [0, 1].repeat(ROUNDS) {
                times[at].push(seconds(&markets[at], mechanism)? * 1e9 / sizes[at]);
            }
            times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
            print!(" {:.1} → {:.1} |", times[0][ROUNDS / 2], times[1][ROUNDS / 2]);
        }
        println!();
    }
    Ok(())
}

/// Without a mechanism, it finds the legal set's rotations and their order.
fn seconds(market: &StrictMarket, mechanism: Option<Mechanism>) -> Fallible<f64> {
    let everyone = market.market().with_consent(|_| true).to_strict().ok_or("it has ties")?;
    let started = Instant::now();
    match mechanism {
        Some(mechanism) => _ = black_box(assign(&everyone, &AssignOptions::new(mechanism))?),
        None => _ = black_box(Lattice::new(&everyone, AssignmentSet::Legal)),
    }
    Ok(started.elapsed().as_secs_f64())
}

/// Everyone lists all schools in one order. `place` gives a student's position at a school, from 0.
fn alike(
    students: usize,
    capacities: &[usize],
    place: impl Fn(usize, usize) -> usize,
) -> Fallible<StrictMarket> {
    let (mut builder, mut schools) = (MarketBuilder::new(), Vec::new());
    for (name, &seats) in capacities.iter().enumerate() {
        schools.push(builder.add_school(&name.to_string(), seats.try_into()?)?);
    }
    for name in 0..students {
        let student = builder.add_student(Student::new(&name.to_string()))?;
        for (rank, &school) in (1..).zip(&schools) {
            let class = Priority::Class((place(name, school.index()) as u64 + 1).into());
            builder
                .add_application(Application::new(student, school, rank).with_priority(class))?;
        }
    }
    Ok(builder.build()?.to_strict().ok_or("it has ties")?)
}

/// The best school prefers whoever proposes later, and each next one reverses that. So nearly every
/// proposal displaces someone.
fn opposed(schools: usize, seats: usize) -> Fallible<StrictMarket> {
    let students = schools * seats;
    let place = |student, school| [students - 1 - student, student][school % 2];
    alike(students, &vec![seats; schools], place)
}

/// Twelve random choices each, with a tenth more students than seats.
fn few_seats(side: usize, seats: u32) -> Fallible<StrictMarket> {
    let students = side * side / 12;
    let generator =
        Generator::city().with_students(students).with_schools(students * 10 / 11 / seats as usize);
    let (drawn, mut builder) = (generator.generate("1")?, MarketBuilder::new());
    for school in drawn.schools() {
        builder.add_school(drawn.school_name(school), seats)?;
    }
    for student in drawn.students() {
        builder.add_student(drawn.student(student))?;
        drawn.applications(student).try_for_each(|choice| builder.add_application(choice))?;
    }
    Ok(builder.build()?.to_strict().ok_or("it has ties")?)
}

/// It has seats for half of all students, in a scattered order. A small school takes some of the rest.
fn giant(side: usize) -> Fallible<StrictMarket> {
    let students = side * side / 2;
    // The number of students is a power of two, so an odd factor permutes them.
    let place = |student, school| student * [1_000_003, 7_919][school] % students;
    alike(students, &[students / 2, 100], place)
}

/// Each has seats for two fifths of all students, in a scattered order.
fn two_schools(students: usize) -> Fallible<StrictMarket> {
    // A prime factor permutes any number of students that it does not divide.
    let place = |student, school| student * [1_000_003, 7_919][school] % students;
    alike(students, &[students * 2 / 5; 2], place)
}

/// Each school's seats in this many equal blocks, which may hand unused ones on to the next. `claim` gives a student's
/// claim on a block, with her class there.
fn split(
    market: &StrictMarket,
    count: usize,
    hands_on: bool,
    claim: impl Fn(usize, usize) -> Option<(usize, u32)>,
) -> Fallible<StrictMarket> {
    let (market, claim) = (market.market(), &claim);
    let blocks = |school: SchoolId| {
        let before = |at: usize| (market.capacity(school) as usize * at / count) as u32;
        let unfilled = |at: usize| Some(at + 1).filter(|&next| hands_on && next < count);
        (0..count)
            .map(|at| StatedBlock {
                name: at.to_string(),
                seats: before(at + 1) - before(at),
                unfilled: unfilled(at),
            })
            .collect()
    };
    let claims =
        |student: StudentId, _| (0..count).filter_map(move |at| claim(student.index(), at));
    Ok(market.with_blocks(blocks, claims)?.to_strict().ok_or("it has ties")?)
}

/// Each student may take one block and the last. The early students may take only late blocks, which thus fill with handed-on
/// seats, and must then give each of those back along the chain.
fn chain(side: usize, count: usize) -> Fallible<StrictMarket> {
    let students = side * side / 4;
    let own = |student: usize| count - 2 - student * (count - 1) / students;
    split(&two_schools(students)?, count, true, |student, at| {
        (at == own(student) || at == count - 1).then_some((at, 0))
    })
}

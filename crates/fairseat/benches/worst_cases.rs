//! Times markets that are hard on a linear-time algorithm, each at two sizes, and prints a Markdown
//! table of nanoseconds an application. The sizes take turns, and each figure is a median.

use std::{error::Error, hint::black_box, time::Instant};

use fairseat::{
    Application, AssignOptions, AssignmentSet, Generator, LatinSquare, Lattice, MarketBuilder,
    Mechanism, Priority, StrictMarket, Student, assign,
};

type Fallible<T> = Result<T, Box<dyn Error>>;
type Family = fn(usize) -> Fallible<StrictMarket>;

const ROUNDS: usize = 7;
/// The square roots of the numbers of applications.
const SIDES: [usize; 2] = [1_024, 4_096];
const FAMILIES: [(&str, Family); 6] = [
    ("identical lists, opposed priorities", |side| opposed(side, 1)),
    ("the same, 100 seats a school", |side| opposed(side / 10, 100)),
    ("one seat a school", one_seat),
    ("one giant school", giant),
    ("Latin", |side| Ok(LatinSquare::of_size(side)?.market())),
    ("Latin, masked", |side| Ok(LatinSquare::of_size(side)?.masked_market())),
];

fn main() -> Fallible<()> {
    println!("| market | applications, millions | da | eadam | legal-school | lattice |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (name, family) in FAMILIES {
        let markets = [family(SIDES[0])?, family(SIDES[1])?];
        let sizes = markets.each_ref().map(|market| market.market().application_count() as f64);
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
fn one_seat(side: usize) -> Fallible<StrictMarket> {
    let students = side * side / 12;
    let generator = Generator::city().with_students(students).with_schools(students * 10 / 11);
    let (drawn, mut builder) = (generator.generate("1")?, MarketBuilder::new());
    for school in drawn.schools() {
        builder.add_school(drawn.school_name(school), 1)?;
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

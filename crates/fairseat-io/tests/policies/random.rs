//! Seeded districts with few distinct values, so that every criterion and the lottery get to decide.

use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng as Rng;

use crate::district::{Block, Choice, Condition, District, Key, Number, School, Size, Student};

pub(crate) fn pick<T: Copy>(rng: &mut Rng, values: &[T]) -> T {
    *values.choose(rng).unwrap()
}

fn mostly<T>(rng: &mut Rng, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    rng.random_bool(0.9).then(|| value(rng))
}

fn place(rng: &mut Rng) -> [i64; 2] {
    [-33_450 + 7 * rng.random_range(0..6), -70_660 + 9 * rng.random_range(0..6)]
}

/// With a value near the middle of its range.
fn number(rng: &mut Rng) -> (Number, i64) {
    match rng.random_range(0..6) {
        0 => (Number::Mark(rng.random_range(0..2)), pick(rng, &[10, 20, 30])),
        1 | 2 => (Number::Audition, rng.random_range(2..9)),
        3 => (Number::Distance, rng.random_range(1_000..4_000)),
        4 => (Number::Born, rng.random_range(2..6)),
        _ => (
            Number::Points([pick(rng, &[10, 25]), pick(rng, &[10, 5]), rng.random_range(0..2)]),
            pick(rng, &[0, 100, 200]),
        ),
    }
}

pub(crate) fn condition(rng: &mut Rng, depth: usize) -> Condition {
    let both = |rng: &mut Rng| Box::new([condition(rng, depth + 1), condition(rng, depth + 1)]);
    match rng.random_range(0..if depth < 2 { 11 } else { 8 }) {
        0 | 1 => Condition::Flag(rng.random_range(0..2)),
        2 => Condition::HasSibling,
        3 | 4 => Condition::InZone,
        5 => Condition::ZoneIsNot(pick(rng, &['N', 'E'])),
        6 | 7 => {
            let (number, middle) = number(rng);
            Condition::Compare(number, pick(rng, &["=", "!=", "<", "<=", ">", ">="]), middle)
        }
        8 => Condition::Not(condition(rng, depth + 1).into()),
        9 => Condition::And(both(rng)),
        _ => Condition::Or(both(rng)),
    }
}

pub(crate) fn order(rng: &mut Rng) -> Vec<Key> {
    let key = |rng: &mut Rng| match rng.random_range(0..4) {
        0 => Key::Lower(number(rng).0),
        1 => Key::Higher(number(rng).0),
        _ => Key::Holds(condition(rng, 0)),
    };
    (0..rng.random_range(0..=4)).map(|_| key(rng)).collect()
}

fn blocks(rng: &mut Rng, has_routes: bool) -> Vec<Block> {
    let count =
        if has_routes { rng.random_range(2..=4) } else { pick(rng, &[0, 1, 2, 2, 3, 3, 4, 10]) };
    let (rest, own_orders) = (rng.random_range(0..count.max(1)), pick(rng, &[0.0, 0.6]));
    let block = |at| {
        let size = match rng.random_range(0..if count > 4 { 8 } else { 3 }) {
            _ if at == rest => Size::Rest,
            0 => Size::Column,
            1 => Size::Percent(pick(rng, &[10, 25, 30, 50]), pick(rng, &["down", "up", "nearest"])),
            2 => Size::Seats(1),
            _ => Size::Seats(0),
        };
        Block {
            is_arts: (at != rest && rng.random_bool(0.25)).then(|| rng.random()),
            size,
            eligible: rng
                .random_bool(if at == rest { 0.15 } else { 0.7 })
                .then(|| condition(rng, 0)),
            order: rng.random_bool(own_orders).then(|| order(rng)),
            heir: None,
        }
    };
    let mut blocks: Vec<_> = (0..count).map(block).collect();
    for at in (0..count).filter(|_| !has_routes) {
        let can_inherit = |&later: &usize| {
            blocks[later].is_arts.is_none() || blocks[later].is_arts == blocks[at].is_arts
        };
        let heirs: Vec<_> = (at + 1..count).filter(can_inherit).collect();
        blocks[at].heir = heirs.choose(rng).copied().filter(|_| rng.random_bool(0.75));
    }
    blocks
}

pub(crate) fn district(seed: u64) -> District {
    let rng = &mut Rng::seed_from_u64(seed);
    let (count, has_routes) = (rng.random_range(2..=7), rng.random_bool(0.3));
    let blocks = blocks(rng, has_routes);
    let route = |rng: &mut Rng| {
        let mut names: Vec<_> = (0..blocks.len()).collect();
        names.shuffle(rng);
        names.truncate(rng.random_range(1..=blocks.len()));
        (condition(rng, 0), names)
    };
    let routes =
        (0..if has_routes { rng.random_range(1..=3) } else { 0 }).map(|_| route(rng)).collect();
    let school = |_| {
        let (kept, zone) = (mostly(rng, |rng| rng.random_range(0..2)), pick(rng, &['N', 'E', 'W']));
        let mut school = School {
            capacity: rng.random_range(0..=4),
            zone,
            is_arts: rng.random(),
            kept,
            place: place(rng),
        };
        while school.own_seats(&blocks, school.capacity).iter().map(|own| own.1).sum::<usize>()
            > school.capacity
        {
            (school.capacity, school.kept) = (school.capacity + 1, school.kept.map(|_| 0));
            if school.capacity > 12 {
                return None;
            }
        }
        Some(school)
    };
    // Shares of more than the whole fit no school.
    let Some(schools) = (0..count).map(school).collect::<Option<Vec<_>>>() else {
        return district(rng.random());
    };

    let seats: usize = schools.iter().map(|school| school.capacity).sum();
    let (consent, classes, has_own_ties) =
        (pick(rng, &[0.6, 0.9, 0.9]), pick(rng, &[0, 2, 30]), rng.random_bool(0.2));
    let student = |rng: &mut Rng| {
        let mut list: Vec<_> = (0..count).collect();
        list.shuffle(rng);
        list.truncate(rng.random_range(count / 2..=count));
        let choice = |(at, school): (usize, usize)| Choice {
            school,
            rank: 1 + at / (1 + usize::from(has_own_ties)),
            priority: (classes > 0)
                .then(|| mostly(rng, |rng| rng.random_range(1..=classes)))
                .flatten(),
            has_sibling: rng.random_bool(0.3),
            audition: mostly(rng, |rng| rng.random_range(2..9)),
        };
        Student {
            list: list.into_iter().enumerate().map(choice).collect(),
            consents: rng.random_bool(consent),
            flags: [(); 2].map(|()| mostly(rng, |rng| rng.random_bool(0.4))),
            zone: mostly(rng, |rng| pick(rng, &['N', 'E', 'W'])),
            marks: [(); 2].map(|()| mostly(rng, |rng| pick(rng, &[-10, 10, 20, 30, 45]))),
            born: mostly(rng, |rng| rng.random_range(1..7)),
            place: mostly(rng, place),
            standing: Default::default(),
        }
    };
    let students =
        (0..(seats + rng.random_range(0..4)).clamp(4, 28)).map(|_| student(rng)).collect();
    District {
        seed,
        draws_at_each_school: rng.random_bool(0.6),
        schools,
        students,
        order: order(rng),
        blocks,
        routes,
        process: Default::default(),
        is_later_round: false,
    }
}

//! Latin instances and their masks, against the paper's Section 8 and the known counts.

use fairseat::{
    AssignmentSet, Count, CountError, CountOptions, LatinError, LatinSquare, Lattice, StrictMarket,
    legalize,
};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{Instance, assignment_of, seats_of, sorted},
    oracle::Oracle,
    random,
};

fn count(market: &StrictMarket, set: AssignmentSet) -> Count {
    Lattice::new(market, set).count(&CountOptions::default()).unwrap()
}

#[track_caller]
fn assert_counts(square: Result<LatinSquare, LatinError>, expected: u128) {
    let square = square.unwrap();
    assert_eq!(LatinSquare::new(&square.rows().collect::<Vec<_>>()).as_ref(), Ok(&square));
    let found = [square.market(), square.masked_market()]
        .map(|market| [AssignmentSet::Stable, AssignmentSet::Legal].map(|set| count(&market, set)));
    let expected = [[expected, expected], [1, expected]].map(|row| row.map(Count::from));
    assert_eq!(found, expected, "size {}", square.size());
}

/// Irving and Leather's recurrence.
fn doubling(size: usize) -> u128 {
    match size {
        1 | 2 => size as u128,
        _ => 3 * doubling(size / 2).pow(2) - 2 * doubling(size / 4).pow(4),
    }
}

#[test]
fn masked_squares_of_powers_of_two_have_one_stable_matching_and_the_known_legal_counts() {
    let known = [(1, 1), (2, 2), (4, 10), (8, 268), (16, 195_472), (32, 104_310_534_400)];
    for (size, expected) in known.into_iter().chain([(64, doubling(64))]) {
        assert_counts(LatinSquare::of_size(size), expected);
    }
}

#[test]
fn masked_squares_of_even_size_have_one_stable_matching_and_the_known_legal_counts() {
    for (size, expected) in [(2, 2), (4, 10), (6, 48), (8, 222), (10, 1_000), (12, 4_420)] {
        assert_counts(LatinSquare::benjamin_converse_krieger(size), expected);
    }
    // (n/2 + 1) C(n, n/2) - 2^(n-1)
    assert_counts(LatinSquare::of_size(20), 11 * 184_756 - (1 << 19));
}

#[test]
fn a_count_beyond_128_bits_is_exact() {
    let found = count(&LatinSquare::of_size(128).unwrap().market(), AssignmentSet::Stable);
    let [half, quarter] = [64, 32].map(|size| num_bigint::BigUint::from(doubling(size)));
    let expected = half.pow(2) * 3_u32 - quarter.pow(4) * 2_u32;
    assert_eq!(
        (found.to_string(), found.to_le_bytes()),
        (expected.to_string(), expected.to_bytes_le())
    );
    let small = Count::from(268);
    assert_eq!((found.to_u128(), small.to_u128(), small.to_f64()), (None, Some(268), 268.0));
}

#[test]
fn a_small_budget_gives_bounds_and_no_count() {
    let lattice = Lattice::new(&LatinSquare::of_size(32).unwrap().market(), AssignmentSet::Stable);
    for budget in [0, 2_000, 30_000] {
        match lattice.count(&CountOptions::default().with_budget(budget)) {
            Err(CountError::OverBudget { at_least, at_most, .. }) => {
                assert!((at_least..=at_most).contains(&doubling(32).into()));
            }
            other => panic!("{other:?} with a budget of {budget}"),
        }
    }
}

/// Each row is drawn again until it fits below the others, which some row always does.
fn random_square(seed: u64) -> LatinSquare {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut row: Vec<u32> = (1..=rng.random_range(1..=5)).collect();
    let mut rows: Vec<Vec<u32>> = Vec::new();
    while rows.len() < row.len() {
        row.shuffle(rng);
        if rows.iter().all(|other| other.iter().zip(&row).all(|(x, y)| x != y)) {
            rows.push(row.clone());
        }
    }
    LatinSquare::new(&rows).unwrap()
}

#[test]
fn the_matrix_says_which_matchings_are_stable() {
    for square in random::seeds(60).map(random_square) {
        let market = square.market();
        let instance = Instance::of(&market);
        for seats in instance.assignments() {
            let is_stable = instance.blocking_pairs(&seats).is_empty();
            assert_eq!(square.is_stable(&assignment_of(&market, &seats)), is_stable, "{square:?}");
        }
    }
}

#[test]
fn every_latin_edge_is_legal_and_the_mask_leaves_one_stable_matching() {
    for square in random::seeds(60).map(random_square) {
        let (size, latin) = (square.size(), Instance::of(&square.market()));
        for (a, b) in latin.pairs() {
            let rank = square.rows().nth(a).unwrap()[b] as usize;
            assert_eq!([latin.position(a, Some(b)), latin.place(b, a)], [rank - 1, size - rank]);
        }
        assert_eq!(Instance::of(&legalize(&square.market())), latin);

        let market = square.masked_market();
        let masked = Oracle::new(&Instance::of(&market));
        let second_last = latin.students.iter().map(|list| list.last().copied());
        assert_eq!(masked.stable(), [Vec::from_iter(second_last.chain([Some(size)]))]);
        let extended = sorted(latin.stable_set().iter().map(|m| [&m[..], &[Some(size)]].concat()));
        assert_eq!(sorted(masked.legal()), extended);
        let legal = Lattice::new(&market, AssignmentSet::Legal);
        assert_eq!(sorted(legal.assignments().map(|m| seats_of(&m))), extended);
    }
}

#[test]
fn what_is_not_a_latin_square_is_refused() {
    use LatinError::*;
    let new = |rows: &[&[u32]]| LatinSquare::new(rows).unwrap_err();
    assert_eq!(new(&[]), SizeOutOfRange(0));
    assert_eq!(new(&[&[1, 2], &[2]]), BadRow(1));
    assert_eq!(new(&[&[0, 1], &[1, 0]]), BadRow(0));
    assert_eq!(new(&[&[1, 2, 3], &[2, 3, 1], &[3, 2, 1]]), BadColumn(1));
    assert_eq!(LatinSquare::irving_leather(6), Err(NotAPowerOfTwo(6)));
    assert_eq!(
        [0, 5, 10_002, 1 << 30].map(|size| LatinSquare::of_size(size).unwrap_err()),
        [SizeOutOfRange(0), OddSize(5), SizeOutOfRange(10_002), SizeOutOfRange(1 << 30)]
    );
}

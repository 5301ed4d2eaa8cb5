//! Counting, cutting and reducing on orders of any shape, which small markets do not reach.

use num_bigint::{BigInt, BigUint};
use petgraph::{Graph, algo::ford_fulkerson};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    closure::{Network, best_closed_set},
    count::split,
    poset::Poset,
};
use crate::model::ids::{Id, RotationId};

/// For each rotation, some that come before it.
type Order = Vec<Vec<usize>>;

fn random_order(rng: &mut ChaCha8Rng, most: usize) -> Order {
    banded_order(rng, most, most)
}

/// Its arcs span fewer than `band` numbers.
fn banded_order(rng: &mut ChaCha8Rng, most: usize, band: usize) -> Order {
    let (len, arcs, span) =
        (rng.random_range(0..=most), rng.random_range(1..5), rng.random_range(2..band));
    let before = |at: usize| {
        let count = if at == 0 { 0 } else { rng.random_range(0..=arcs) };
        (0..count).map(|_| rng.random_range(at.saturating_sub(span)..at)).collect()
    };
    (0..len).map(before).collect()
}

fn poset(order: &Order) -> Poset {
    Poset::new(order.len(), |rotation, before| {
        before.extend(order[rotation.index()].iter().copied().map(RotationId::new));
    })
}

/// Each as the bits of a word.
fn closed_sets(order: &Order) -> Vec<u32> {
    let has = |set: u32, at: usize| set >> at & 1 == 1;
    let is_closed = |&set: &u32| {
        (0..order.len()).all(|at| !has(set, at) || order[at].iter().all(|&e| has(set, e)))
    };
    (0..1 << order.len()).filter(is_closed).collect()
}

/// Decides one rotation after another, and counts the ways to each choice of the last ten.
fn count_in_band(order: &Order) -> u128 {
    let mut ways = vec![0_u128; 1 << 10];
    ways[0] = 1;
    for (at, before) in order.iter().enumerate() {
        let mut next = vec![0; ways.len()];
        for (last, count) in ways.iter().enumerate() {
            next[last << 1 & 1023] += count;
            if before.iter().all(|earlier| last >> (at - 1 - earlier) & 1 == 1) {
                next[last << 1 & 1023 | 1] += count;
            }
        }
        ways = next;
    }
    ways.iter().sum()
}

#[test]
fn counts_are_exact_and_every_budget_gives_true_bounds() {
    let mut inexact = 0;
    for seed in 0..400 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (small, long) = (random_order(rng, 15), banded_order(rng, 120, 10));
        for (count, order) in
            [(closed_sets(&small).len() as u128, small), (count_in_band(&long), long)]
        {
            let (expected, poset) = (BigUint::from(count), poset(&order));
            let bounds = split::count(&poset, u64::MAX, || false).unwrap();
            assert_eq!([&bounds.low, &bounds.high], [&expected; 2], "{order:?}");
            for budget in [0, 10, 30, 100, 300, 600, 1_000, 1_500] {
                let bounds = split::count(&poset, budget, || false).unwrap();
                assert!(bounds.low <= expected && expected <= bounds.high, "{budget} on {order:?}");
                inexact += usize::from(bounds.low < bounds.high);
            }
        }
    }
    assert!(inexact > 2_000, "{inexact}");
}

/// Three levels of two, each wholly before the next. The levels give 1 + 3 × 3 closed sets, which is
/// all, and two chains of three allow 4 × 4. A single chain is its own cover.
#[test]
fn without_a_budget_the_bounds_are_those_of_levels_and_chains() {
    let levels = vec![vec![], vec![], vec![0, 1], vec![0, 1], vec![2, 3], vec![2, 3]];
    let chain = vec![vec![], vec![0], vec![1]];
    for (order, expected) in [(levels, [10_u32, 16]), (chain, [4, 4])] {
        let bounds = split::count(&poset(&order), 0, || false).unwrap();
        assert_eq!([bounds.low, bounds.high], expected.map(BigUint::from));
    }
}

#[test]
fn the_cut_is_the_smallest_closed_set_of_greatest_gain() {
    for seed in 0..600 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let order = random_order(rng, 12);
        let gains: Vec<i128> = order.iter().map(|_| rng.random_range(-3..=3)).collect();
        let members = |set: u32| (0..order.len()).filter(move |at| set >> at & 1 == 1);
        let loss = |&set: &u32| (-members(set).map(|at| gains[at]).sum::<i128>(), set.count_ones());
        let best = closed_sets(&order).into_iter().min_by_key(loss).unwrap();
        let expected: Vec<_> = members(best).map(RotationId::new).collect();

        assert_eq!(best_closed_set(&poset(&order), gains.clone().into()), expected, "seed {seed}");
        let huge = gains.iter().map(|&gain| BigInt::from(gain) << 200_u32).collect();
        assert_eq!(best_closed_set(&poset(&order), huge), expected, "seed {seed}");
    }
}

/// The maximum flow in Picard's network, by another library's algorithm.
fn independent_flow(order: &Order, gains: &[i128]) -> i128 {
    let mut graph = Graph::<(), u64>::new();
    let nodes: Vec<_> = order.iter().map(|_| graph.add_node(())).collect();
    let (source, sink) = (graph.add_node(()), graph.add_node(()));
    for (at, &node) in nodes.iter().enumerate() {
        let (from, to) = if gains[at] > 0 { (source, node) } else { (node, sink) };
        graph.add_edge(from, to, gains[at].unsigned_abs() as u64);
        graph.extend_with_edges(order[at].iter().map(|&earlier| (node, nodes[earlier], 1 << 40)));
    }
    ford_fulkerson(&graph, source, sink).0.into()
}

#[test]
fn the_flow_is_feasible_and_as_large_as_the_cut() {
    for seed in 0..300 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let order = random_order(rng, 300);
        let gains: Vec<i128> = order.iter().map(|_| rng.random_range(-1_000..=1_000)).collect();
        let poset = poset(&order);
        let network = Network::maximum_flow(&poset, gains.clone().into());

        let mut balance = gains.clone();
        for rotation in poset.rotations() {
            for (arc, earlier) in poset.arcs_to(rotation) {
                assert!(network.flow[arc] >= 0, "seed {seed}");
                balance[rotation.index()] -= network.flow[arc];
                balance[earlier.index()] += network.flow[arc];
            }
        }
        let surplus = |amounts: &[i128]| amounts.iter().map(|&a| a.max(0)).sum::<i128>();
        let flow = surplus(&gains) - surplus(&balance);

        let inside: Vec<_> = network.cut().iter().map(|rotation| rotation.index()).collect();
        assert!(inside.iter().flat_map(|&at| &order[at]).all(|at| inside.contains(at)));
        let crossing = |at: usize| if inside.contains(&at) { -gains[at] } else { gains[at] }.max(0);
        let cut: i128 = (0..order.len()).map(crossing).sum();
        assert_eq!([cut, flow], [independent_flow(&order, &gains); 2], "seed {seed}");
    }
}

#[test]
fn reducing_keeps_the_order_and_no_arc_that_it_can_spare() {
    for seed in 0..200 {
        let order = random_order(&mut ChaCha8Rng::seed_from_u64(seed), 10);
        let poset = poset(&order).reduced();
        let before = |at| poset.before(at).iter().map(|earlier| earlier.index()).collect();
        let reduced: Order = poset.rotations().map(before).collect();
        let sets = closed_sets(&order);
        assert_eq!(closed_sets(&reduced), sets, "{order:?}");
        for (at, arc) in
            (0..order.len()).flat_map(|at| (0..reduced[at].len()).map(move |n| (at, n)))
        {
            let mut fewer = reduced.clone();
            fewer[at].remove(arc);
            assert_ne!(closed_sets(&fewer), sets, "{order:?}");
        }
    }
}

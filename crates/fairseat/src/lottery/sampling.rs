//! Seeded random draws that are the same on every platform and in every version.
//!
//! ChaCha8 and `libm` are specified to the bit. The distributions of `rand` may change between
//! its releases, so the few that are needed are derived here from the raw stream.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

use super::digests::digest;

pub(crate) struct Stream(ChaCha8Rng);

impl Stream {
    /// Streams for different purposes are independent, so one option does not disturb the rest.
    pub(crate) fn new(seed: &str, purpose: &str) -> Self {
        Self(ChaCha8Rng::from_seed(digest(seed, &["generate", purpose])))
    }

    /// Uniform in `0..bound`, without bias, by Lemire's multiply-and-reject method.
    pub(crate) fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            let low = product as u64;
            if low >= bound || low >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        const STEPS: u64 = 1 << 53;
        (self.below(STEPS) as f64) < probability * STEPS as f64
    }

    /// Removes a uniformly chosen item. There must be one.
    pub(crate) fn take<T>(&mut self, items: &mut Vec<T>) -> T {
        items.swap_remove(self.below(items.len() as u64) as usize)
    }
}

/// Draws schools without replacement, each with a chance in proportion to its weight.
pub(crate) struct Urn {
    weights: Vec<u64>,
    /// A Fenwick tree, from 1, over the weights still in the urn. A draw costs O(log schools).
    tree: Vec<u64>,
    total: u64,
}

impl Urn {
    /// School `k`, counted from 1, has the weight `k^-skew`.
    pub(crate) fn new(schools: usize, skew: f64) -> Self {
        let scale = (1_u64 << 62) as f64 / schools as f64;
        let weight = |k: usize| ((scale * libm::pow(k as f64, -skew)) as u64).max(1);
        let weights = (1..=schools).map(weight).collect();
        let mut urn = Self { weights, tree: vec![0; schools + 1], total: 0 };
        (0..schools).for_each(|school| urn.add(school, urn.weights[school]));
        urn
    }

    /// Appends `count` distinct schools to `list`, and then puts them back in the urn.
    pub(crate) fn draw(&mut self, count: usize, stream: &mut Stream, list: &mut Vec<u32>) {
        let start = list.len();
        for _ in 0..count {
            let school = self.find(stream.below(self.total));
            self.add(school, self.weights[school].wrapping_neg());
            list.push(school as u32);
        }
        for &school in &list[start..] {
            self.add(school as usize, self.weights[school as usize]);
        }
    }

    fn add(&mut self, school: usize, change: u64) {
        self.total = self.total.wrapping_add(change);
        let mut node = school + 1;
        while let Some(sum) = self.tree.get_mut(node) {
            *sum = sum.wrapping_add(change);
            node += 1 << node.trailing_zeros();
        }
    }

    /// The school at `offset` when the weights are laid end to end.
    fn find(&self, mut offset: u64) -> usize {
        let mut passed = 0;
        for bit in (0..=self.weights.len().ilog2()).rev() {
            if let Some(&sum) = self.tree.get(passed + (1 << bit))
                && sum <= offset
            {
                offset -= sum;
                passed += 1 << bit;
            }
        }
        passed
    }
}

//! A part of the order of rotations, and the two ways to cut it smaller.
//!
//! Invariant: a part is convex: with two rotations it holds all between them. So its own arcs give
//! its order, and its first and last rotations say which part it is. Every operation is linear in
//! its size.

use crate::{lattice::poset::Poset, model::ids::RotationId};

#[derive(Default)]
pub(super) struct Part {
    /// In ascending order.
    rotations: Vec<RotationId>,
    /// Positions in `rotations`: the earlier one and the later, sorted by the later.
    arcs: Vec<[u32; 2]>,
}

impl Part {
    pub(super) fn whole(poset: &Poset) -> Self {
        let arcs_to = |later: RotationId| {
            poset
                .before(later)
                .iter()
                .map(move |earlier| [*earlier, later].map(|r| r.index() as u32))
        };
        let arcs = poset.rotations().flat_map(arcs_to).collect();
        Self { rotations: poset.rotations().collect(), arcs }
    }

    pub(super) fn len(&self) -> usize {
        self.rotations.len()
    }

    /// The number of rotations and arcs.
    pub(super) fn size(&self) -> u64 {
        (self.rotations.len() + self.arcs.len()) as u64
    }

    /// Each arc's two ends. All arcs to a rotation come before any from it.
    pub(super) fn arcs(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> + Clone {
        self.arcs.iter().map(|&[earlier, later]| (earlier as usize, later as usize))
    }

    /// The rotations with none before them or none after them, which no other part has as its own.
    pub(super) fn outline(&self) -> Box<[RotationId]> {
        let mut sides = vec![0_u8; self.len()];
        for (earlier, later) in self.arcs() {
            sides[earlier] |= 1;
            sides[later] |= 2;
        }
        self.rotations
            .iter()
            .zip(sides)
            .filter(|&(_, sides)| sides != 3)
            .map(|(&id, _)| id)
            .collect()
    }

    /// The connected parts that remain of the `kept` rotations, and how many of those stand alone
    /// and are left out. The count is the product of theirs, doubled for each that stands alone.
    pub(super) fn components(&self, kept: &[bool]) -> (Vec<Self>, usize) {
        let arcs = || self.arcs().filter(|&(earlier, later)| kept[earlier] && kept[later]);
        let mut leader: Vec<usize> = (0..self.len()).collect();
        let mut is_linked = vec![false; self.len()];
        for (earlier, later) in arcs() {
            let ends = [earlier, later].map(|mut at| {
                is_linked[at] = true;
                while leader[at] != at {
                    leader[at] = leader[leader[at]];
                    at = leader[at];
                }
                at
            });
            leader[ends[0].max(ends[1])] = ends[0].min(ends[1]);
        }

        // A leader is the first of its component, so it has its place before any follower asks.
        let (mut parts, mut alone) = (Vec::<Self>::new(), 0);
        let mut places = vec![(0, 0); self.len()];
        for at in (0..self.len()).filter(|&at| kept[at]) {
            if !is_linked[at] {
                alone += 1;
                continue;
            }
            if leader[at] == at {
                places[at].0 = parts.len();
                parts.push(Self::default());
            }
            let part = places[leader[at]].0;
            places[at] = (part, parts[part].len() as u32);
            parts[part].rotations.push(self.rotations[at]);
        }
        for (earlier, later) in arcs() {
            parts[places[later].0].arcs.push([places[earlier].1, places[later].1]);
        }
        (parts, alone)
    }

    /// The rotations that are still open once a pivot is decided: if it is eliminated, all but it
    /// and those before it; if it is not, all but it and those after it. The count is the sum of the
    /// two.
    pub(super) fn branches(&self) -> [Vec<bool>; 2] {
        let mut open = vec![true; self.len()];
        open[self.pivot()] = false;
        let (mut if_eliminated, mut if_not) = (open.clone(), open);
        self.arcs()
            .rev()
            .for_each(|(earlier, later)| if_eliminated[earlier] &= if_eliminated[later]);
        self.arcs().for_each(|(earlier, later)| if_not[later] &= if_not[earlier]);
        [if_eliminated, if_not]
    }

    /// For each rotation, the length of the longest chain that ends in it.
    pub(super) fn depths(&self) -> Vec<u32> {
        let mut depth = vec![1; self.len()];
        self.arcs()
            .for_each(|(earlier, later)| depth[later] = depth[later].max(depth[earlier] + 1));
        depth
    }

    /// A rotation in the middle of a long chain, so that either branch decides much.
    fn pivot(&self) -> usize {
        let (depth, mut height) = (self.depths(), vec![1_u32; self.len()]);
        for (earlier, later) in self.arcs().rev() {
            height[earlier] = height[earlier].max(height[later] + 1);
        }
        let reach = |&at: &usize| u64::from(depth[at]) * u64::from(height[at]);
        (0..self.len()).max_by_key(reach).expect("a component is not empty")
    }
}

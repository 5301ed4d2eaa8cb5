//! The schools with a free seat as a k-d tree. It is our own, since a search must also read what
//! [bounds](super::bounds) has for each node.

use super::leftovers::Leftovers;
use crate::{
    model::{
        ids::{self, IdVec, SchoolId, StudentId},
        ruling::{Places, Source},
    },
    policy::{
        evaluate::Pair,
        reach::{Words, word_set},
    },
};

/// The metres that stand for a blank distance, which comes last.
pub(super) const UNKNOWN: u32 = u32::MAX;

pub(super) struct Tree<'a> {
    /// Each node is followed by its first child.
    pub(super) nodes: Vec<Node>,
    /// Each student's words, and her home.
    pub(super) students: IdVec<StudentId, (Words, [f64; 3])>,
    places: Option<&'a Places>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) below: Below,
    /// A student who shares none of these is at each of its schools as at a blank one.
    pub(super) words: Words,
    /// The corners of a box around its schools whose place is known.
    corners: [[f64; 3]; 2],
    has_unknown: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Below {
    School(SchoolId),
    Children([usize; 2]),
}

impl<'a> Tree<'a> {
    /// There must be a school.
    pub(super) fn new(left: &Leftovers<'a>) -> Self {
        let (ruling, places) = (left.planned.ruling, left.planned.ruling.places());
        let (bound, program) = (&ruling.bound, &ruling.bound.program);
        let keys = program.orders.iter().flatten().chain(&program.fallback).map(|key| &key.node);
        let terms = keys.chain(program.blocks.iter().filter_map(|block| block.eligible.as_ref()));
        let kin = bound.kin.as_ref().filter(|_| {
            bound.sources.iter().any(|source| matches!(source, Source::SiblingOffered))
        });

        let pairs: Vec<_> = ids::all(left.students.len())
            .map(|student| left.pair(student, SchoolId::NONE))
            .collect();
        let students = ruling
            .words(terms.clone(), &pairs, false)
            .into_iter()
            .zip(&pairs)
            .zip(left.sites.iter())
            .map(|((words, pair), sites)| {
                let words = sites
                    .iter()
                    .filter(|_| kin.is_some())
                    .fold(words, |words, &site| words | word_set(site));
                (
                    words,
                    places.map_or([f64::NAN; 3], |places| places.home(pair.student, usize::MAX)),
                )
            });
        let mut tree = Self { nodes: Vec::new(), students: students.collect(), places };

        let blank = |&school| Pair { student: StudentId::FIRST, school, is_sibling_offered: false };
        let words = ruling.words(terms, &Vec::from_iter(left.schools.iter().map(blank)), true);
        let leaf = |((own, &school), words): ((SchoolId, &SchoolId), Words)| {
            let point = places.map_or([f64::NAN; 3], |places| places.school(school));
            let has_unknown = point.iter().any(|part| part.is_nan());
            let words = words | kin.map_or(0, |kin| word_set(kin.site[school]));
            Node {
                below: Below::School(own),
                words,
                corners: [if has_unknown { [f64::NAN; 3] } else { point }; 2],
                has_unknown,
            }
        };
        tree.add(&mut Vec::from_iter(
            ids::all(left.schools.len()).zip(left.schools.iter()).zip(words).map(leaf),
        ));
        tree
    }

    /// Halves the leaves along their widest side, so it recurses only as deep as their logarithm.
    fn add(&mut self, leaves: &mut [Node]) {
        let joined = |all: Node, leaf: &Node| Node {
            words: all.words | leaf.words,
            corners: [
                [0, 1, 2].map(|axis| all.corners[0][axis].min(leaf.corners[0][axis])),
                [0, 1, 2].map(|axis| all.corners[1][axis].max(leaf.corners[1][axis])),
            ],
            has_unknown: all.has_unknown || leaf.has_unknown,
            ..all
        };
        let (node, at, half) =
            (leaves.iter().fold(leaves[0], joined), self.nodes.len(), leaves.len() / 2);
        if half == 0 {
            return self.nodes.push(node);
        }
        self.nodes.push(Node { below: Below::Children([at + 1, at + 2 * half]), ..node });
        let width = |axis: usize| node.corners[1][axis] - node.corners[0][axis];
        let axis = (0..3).max_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
        leaves
            .select_nth_unstable_by(half, |a, b| a.corners[0][axis].total_cmp(&b.corners[0][axis]));
        let (first, second) = leaves.split_at_mut(half);
        self.add(first);
        self.add(second);
    }

    fn metres(&self, home: [f64; 3], point: [f64; 3]) -> u32 {
        self.places.and_then(|places| places.metres(home, point)).unwrap_or(UNKNOWN)
    }

    /// No school of the node is nearer to the student. For one school it is her distance.
    pub(super) fn nearest(&self, student: StudentId, node: &Node) -> u32 {
        let (home, [low, high]) = (self.students[student].1, node.corners);
        let within = |axis: usize| {
            if low[axis].is_nan() { f64::NAN } else { home[axis].max(low[axis]).min(high[axis]) }
        };
        match (self.metres(home, [0, 1, 2].map(within)), node.below) {
            // A metre allows for rounding.
            (metres, Below::Children(_)) if metres != UNKNOWN => metres.saturating_sub(1),
            (metres, _) => metres,
        }
    }

    /// None is further.
    pub(super) fn furthest(&self, student: StudentId, node: &Node) -> u32 {
        let (home, [low, high]) = (self.students[student].1, node.corners);
        let far = |axis: usize| {
            if home[axis] - low[axis] > high[axis] - home[axis] { low[axis] } else { high[axis] }
        };
        if node.has_unknown {
            UNKNOWN
        } else {
            self.metres(home, [0, 1, 2].map(far)).saturating_add(1)
        }
    }
}

//! Which nodes of the tree are sure to refuse a student, given whom their blocks hold now.
//!
//! A block's order is read as far as it is [plain](crate::policy::reach), then by the distance, and then by
//! standing. Each node has the worst such key that any of its blocks would still take, for each of the
//! policy's blocks. What cannot be told so is never taken for a refusal.

use super::{
    leftovers::Leftovers,
    tree::{Below, Tree},
};
use crate::{
    model::ids::{IdVec, SchoolId, StudentId},
    policy::{evaluate::Batch, reach::Reach},
    rule::holders::Holders,
};

/// A class by the plain criteria, metres and a standing. Lower comes first.
type Key = (u64, u32, u32);

/// The key of a free seat.
const ANYONE: Key = (u64::MAX, u32::MAX, u32::MAX);

pub(super) struct Bounds<'a> {
    kinds: Vec<Kind<'a>>,
}

/// The blocks that follow one rule, apart for reserves.
struct Kind<'a> {
    reach: Reach<'a>,
    /// Each waiting student's class at a blank school, unless she may not take such a block there.
    classes: IdVec<StudentId, Option<u64>>,
    /// For each node, unless it has no seat of this kind.
    worst: Vec<Option<Key>>,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(
        left: &Leftovers<'a>,
        tree: &Tree<'_>,
        holders: &Holders<'_>,
        waiting: &[StudentId],
    ) -> Self {
        let kind = |&block: &_| {
            (left.planned.ruling.rules[left.blocks[block]], left.table[block].group.get().is_some())
        };
        let mut blocks: Vec<_> = holders
            .claims
            .all_blocks()
            .filter(|&block| holders.has_free_seat(block) || holders.worst(block).is_some())
            .collect();
        blocks.sort_by_key(kind);
        let of_kind = |blocks: &[_]| {
            let (ruling, first) = (left.planned.ruling, left.blocks[blocks[0]]);
            let reach = ruling.reach(ruling.keys(first));
            let worst = |&block: &_| {
                Some((
                    holders.claims.claimant(holders.worst(block)?).student,
                    left.table[block].school,
                ))
            };
            let rows: Vec<_> = waiting
                .iter()
                .map(|&student| (student, SchoolId::NONE))
                .chain(blocks.iter().filter_map(worst))
                .collect();
            let pairs: Vec<_> =
                rows.iter().map(|&(student, school)| left.pair(student, school)).collect();
            let classes = Batch::unlisted(ruling, &pairs).classes(reach.plain).of;

            let condition =
                ruling.rule(first).eligible.as_ref().filter(|node| ruling.is_plain(node));
            let eligible =
                condition.map(|node| Batch::unlisted(ruling, &pairs[..waiting.len()]).holds(node));
            let mut own = Kind {
                reach,
                classes: IdVec::filled(None, left.students.len()),
                worst: vec![None; tree.nodes.len()],
            };
            for (at, &student) in waiting.iter().enumerate() {
                let lacks_group = kind(&blocks[0]).1
                    && left.planned.plan.prospects.group_of(left.students[student]).is_none();
                own.classes[student] = (eligible.as_ref().is_none_or(|all| all[at])
                    && !lacks_group)
                    .then_some(classes[at]);
            }
            // A school's worst holder with her class, or nobody where a seat is free.
            let mut at_school = IdVec::<SchoolId, Vec<_>>::filled(Vec::new(), left.schools.len());
            rows.iter()
                .zip(&classes)
                .skip(waiting.len())
                .for_each(|(row, &class)| at_school[row.1].push(Some((row.0, class))));
            blocks
                .iter()
                .filter(|&&block| holders.has_free_seat(block))
                .for_each(|&block| at_school[left.table[block].school].push(None));
            for (at, node) in tree.nodes.iter().enumerate().rev() {
                let key = |(student, class)| {
                    own.key(class, tree.nearest(student, node), left.standings[student])
                };
                own.worst[at] = match node.below {
                    Below::School(school) => {
                        at_school[school].iter().map(|holder| holder.map_or(ANYONE, key)).max()
                    }
                    Below::Children([first, second]) => own.worst[first].max(own.worst[second]),
                };
            }
            own
        };
        Self { kinds: blocks.chunk_by(|a, b| kind(a) == kind(b)).map(of_kind).collect() }
    }

    /// Whether each school of the node would refuse the waiting student. None is nearer to her than `metres`.
    pub(super) fn refuse(
        &self,
        (tree, node): (&Tree<'_>, usize),
        student: StudentId,
        metres: u32,
        standing: u32,
    ) -> bool {
        let is_tied = tree.students[student].0 & tree.nodes[node].words != 0;
        self.kinds.iter().all(|kind| {
            kind.worst[node].is_none_or(|worst| {
                !is_tied
                    && kind.classes[student]
                        .is_none_or(|class| kind.key(class, metres, standing) > worst)
            })
        })
    }
}

impl Kind<'_> {
    fn key(&self, class: u64, metres: u32, standing: u32) -> Key {
        (
            class,
            if self.reach.has_distance { metres } else { 0 },
            if self.reach.is_whole { standing } else { 0 },
        )
    }
}

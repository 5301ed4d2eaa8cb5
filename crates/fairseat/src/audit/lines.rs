//! Who stands ahead of whom in one block's queue. It is worked out once for each block that an explanation asks about, so that
//! all students' explanations together take about linear time.

use std::cmp::Ordering;

use crate::{
    mechanism::outcome::Outcome,
    model::ids::{self, BlockId, Id, QueuePosition},
    rule::queues::Claimant,
};

/// Each list has positions in the block's queue, in ascending order.
#[derive(Default)]
pub(super) struct Line {
    /// Those who prefer its school to where they are.
    pub(super) waiting: Vec<QueuePosition>,
    /// The school's own students who sit in a block that they try later.
    pub(super) holders: Vec<QueuePosition>,
}

impl Line {
    pub(super) fn new(held: &Outcome, block: BlockId) -> Self {
        let (claims, mut line) = (held.market().claims(), Self::default());
        for position in ids::each(claims.queue(block)) {
            let Some(Claimant { student, claim }) = claims.at(block, position) else { continue };
            match claims.edge(claim).cmp(&held.seats()[student].edge) {
                Ordering::Less => line.waiting.push(position),
                Ordering::Equal => {
                    let mut later =
                        claims.among(student, claim.next()..claims.end_at_school(claim));
                    let own = held.block_of(student);
                    line.holders.extend(
                        later.any(|(_, later)| Some(later.block) == own).then_some(position),
                    );
                }
                Ordering::Greater => {}
            }
        }
        line
    }
}

/// How many of some ascending positions come before this one.
pub(super) fn ahead(positions: &[QueuePosition], own: QueuePosition) -> u32 {
    positions.partition_point(|&other| other < own) as u32
}

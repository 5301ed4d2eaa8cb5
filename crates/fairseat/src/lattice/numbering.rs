//! Fixes the order in which rotations are found where schools are split, and the student with whom
//! each begins.
//!
//! The theory leaves both open. But they show in a rotation's id and in the order of the members, which
//! stay the same from release to release. Each is defined by students, and not by blocks.

use crate::{
    mechanism::{
        eadam::{
            school_rotate_remove::SchoolDigraph,
            student_rotate_remove::{Leaver, StudentDigraph},
        },
        names::AssignmentSet,
        walk::Walk,
    },
    model::ids::BlockId,
    rule::{
        places::{Place, Shift},
        queues::Claimant,
    },
};

/// Walks down from each student in turn, until she can leave her school no more. `found` gets each
/// rotation, and the place in it of its first shift: the student's own, if she is on it.
pub(super) fn descend_by_student<'a, const SPLIT: bool>(
    walk: &mut Walk<StudentDigraph<'a, SPLIT>>,
    set: AssignmentSet,
    mut found: impl FnMut(&StudentDigraph<'a, SPLIT>, &[BlockId], usize),
) {
    let claims = walk.digraph.holders.claims;
    for student in claims.lists.students() {
        let mut ahead = claims.ids_of_student(student);
        while let Place { claim, block } = walk.digraph.places[student]
            && block != BlockId::NONE
        {
            ahead.start = ahead.start.max(claims.end_at_school(claim));
            let mut leaver = Leaver { held: Claimant { student, claim }, ahead };
            let target =
                leaver.target(block, &walk.digraph.holders, set, |next| walk.is_sink(next));
            let Some(target) = target else { break };
            ahead = leaver.ahead;
            walk.follow(target, |down, _, rotation| {
                let is_hers =
                    |shift: Shift| shift.student == student && shift.changes_school(claims);
                let own = rotation.iter().position(|&block| is_hers(down.shift(block)));
                found(down, rotation, own.unwrap_or(0));
            });
        }
    }
}

/// The place in the rotation of its first shift.
///
/// Students who try the same block of their school first count as alike here. The rotation begins with
/// the replacement of the first student on the `path` who is like one of its own.
pub(super) fn first_on_the_way_up<const SPLIT: bool>(
    up: &SchoolDigraph<'_, SPLIT>,
    path: &[BlockId],
    rotation: &[BlockId],
) -> usize {
    let claims = up.claims;
    let is_move = |block: &BlockId| up.shift(*block).changes_school(claims);
    let first_tried = |&block: &BlockId| {
        let Shift { student, lower, .. } = up.shift(block);
        claims.of(student, claims.edge(lower)).next().map(|claim| claim.block)
    };
    // Moves within one school may be many, and nothing pays for searching them again and again.
    let mut recent = path.iter().rev().take(2);
    let entering = recent.find(|block| is_move(block)).and_then(first_tried);
    let entering = entering.or(path.first().or(rotation.first()).copied());
    let closing = rotation.iter().rfind(|block| is_move(block)).and_then(first_tried);
    let first_move = rotation.iter().position(is_move).filter(|_| entering != closing);
    first_move.map_or(0, |at| at + 1)
}

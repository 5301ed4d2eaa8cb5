//! Student-proposing deferred acceptance: the student-optimal stable assignment (Theorem 2.1), in time
//! linear in the claims. Each student makes one claim after another until a block keeps her.
//!
//! The result does not depend on the order of proposals. Following one rejection chain at a time
//! would wait for memory at each link, so students propose in batches whose loads overlap.

use std::ops::Range;

use crate::{
    model::ids::{BlockId, ClaimId, Id, StudentId},
    rule::{
        claims::Claims,
        holders::{Answer, Holders},
        places::{Place, Places},
        queues::{Claim, Claimant},
    },
};

const BATCH: usize = 256;
/// How many proposers early their claims are asked for.
const AHEAD: usize = 12;

/// Also gives the blocks as they are at the end.
pub(crate) fn student_proposing<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
) -> (Places, Holders<'_, SPLIT>) {
    let mut holders = Holders::empty(claims);
    (
        propose(
            claims,
            #[inline(always)]
            |claim| holders.admit(claim),
        ),
        holders,
    )
}

/// The students' part, where `admit` puts a claim to its block.
pub(crate) fn propose<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    mut admit: impl FnMut(Claim) -> Answer,
) -> Places {
    let mut places = claims.unassigned();
    let mut newcomers = claims.lists.students();
    let mut displaced: Vec<Claim> = Vec::with_capacity(BATCH);
    // The students about to propose, each with her claims that have not been rejected.
    let mut batch: Vec<(StudentId, Range<ClaimId>)> = Vec::with_capacity(BATCH);
    loop {
        batch.extend(displaced.drain(..).map(|claim| {
            let Claimant { student, claim } = claims.claimant(claim);
            (student, claim.next()..claims.ids_of_student(student).end)
        }));
        let fresh = newcomers.by_ref().take(BATCH - batch.len());
        batch.extend(fresh.map(|student| (student, claims.ids_of_student(student))));
        if batch.is_empty() {
            return places;
        }
        batch
            .iter()
            .take(AHEAD)
            .for_each(|(student, untried)| claims.prefetch(*student, untried.start));

        for at in 0..batch.len() {
            if let Some((later, untried)) = batch.get(at + AHEAD) {
                claims.prefetch(*later, untried.start);
            }
            let (student, untried) = batch[at].clone();
            let none = Place { claim: untried.end, block: BlockId::NONE };
            let kept = claims.find(
                student,
                untried,
                #[inline(always)]
                |claim| match admit(claim) {
                    Answer::Refuses => false,
                    Answer::Takes => true,
                    Answer::Displaces(other) => {
                        claims.prefetch_claimant(other);
                        displaced.push(other);
                        true
                    }
                },
            );
            places[student] =
                kept.map_or(none, |(claim, Claim { block, .. })| Place { claim, block });
        }
        batch.clear();
    }
}

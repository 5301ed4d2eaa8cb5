//! What the schools' rule makes of any assignment: which block seats each student, and whom each block
//! would take as well. Every verdict on a priority is read from here. It is linear in the claims.
//!
//! A school's students apply to it again, and to no other school. Where all try its blocks in one
//! order, that has one stable result. Under routes it can have several, and a block may take a
//! newcomer whom the moves that she starts then displace again. So those whom the school refuses apply
//! too. docs/blocks.md shows that the cutoffs then are exact.

use std::ops::Range;

use super::deferred_acceptance::school_proposing::school_proposing;
use crate::{
    model::{
        ids::{self, BlockId, ClaimId, EdgeId, Id, IdVec, QueuePosition, StudentId},
        lists::Applicant,
        seats::{Seat, Seats},
    },
    rule::{claims::Claims, holders::Holders, places::Places, queues::Claim, strict::StrictMarket},
};

/// How many students early a claim is asked for.
const AHEAD: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Seating {
    /// [`BlockId::NONE`] for the unassigned.
    pub(crate) blocks: IdVec<StudentId, BlockId>,
    /// A student whose school has no seat for her. No mechanism gives such an assignment.
    pub(crate) left_out: Option<StudentId>,
    cutoffs: IdVec<BlockId, QueuePosition>,
}

impl Seating {
    pub(crate) fn new(market: &StrictMarket, seats: &Seats) -> Self {
        let (mut holders, mut blocks, left_out) = seat(market, seats);
        let claims = holders.claims;
        if has_routes(claims) {
            let strictest = Holders::holding(claims, &best_for_blocks(claims, seats));
            for student in claims.lists.students() {
                for edge in ids::each(claims.lists.edges(student).start..seats[student].edge) {
                    if !claims.of(student, edge).any(|claim| strictest.would_take(claim)) {
                        let own = blocks[student];
                        holders
                            .apply(Applicant { student, edge }, |who, block| blocks[who] = block);
                        blocks[student] = own;
                    }
                }
            }
        }
        let cutoff = |block| match holders.worst(block).filter(|_| market.has_ties()) {
            Some(worst) => first_equal(market, worst),
            None => holders.cutoff(block),
        };
        Self { blocks, left_out, cutoffs: claims.all_blocks().map(cutoff).collect() }
    }

    /// The same where a lottery number is no right: a block would take only those of a higher class than its last.
    pub(crate) fn by_classes(&self, market: &StrictMarket, seats: &Seats) -> Self {
        let (claims, mut seating) = (market.claims(), self.clone());
        let strictest =
            has_routes(claims).then(|| Holders::holding(claims, &best_for_blocks(claims, seats)));
        for (block, cutoff) in claims.all_blocks().zip(seating.cutoffs.iter_mut()) {
            *cutoff = strictest.as_ref().map_or(*cutoff, |holders| holders.cutoff(block));
            let (queue, last) = (claims.queue(block), *cutoff);
            let mut above = queue.start.index()..if last < queue.end { last.index() } else { 0 };
            while !above.is_empty() {
                let middle = QueuePosition::new(above.start.midpoint(above.end));
                let pair =
                    [middle, last].map(|position| claims.claimant(Claim { block, position }));
                match claims
                    .share_a_class(block, pair, &|school, pair| market.are_tied(school, pair))
                {
                    true => (above.end, *cutoff) = (middle.index(), middle),
                    false => above.start = middle.index() + 1,
                }
            }
        }
        seating
    }

    /// Whether the school of `edge`, which the student prefers to her own, would choose her from its
    /// students and her. Where no lottery has broken the ties, it must do so under every lottery.
    #[inline]
    pub(crate) fn would_take(&self, claims: Claims<'_>, student: StudentId, edge: EdgeId) -> bool {
        self.first_taker(claims, student, claims.ids(edge)).is_some()
    }

    /// The first of these claims of hers that its block would take.
    #[inline(always)]
    pub(crate) fn first_taker(
        &self,
        claims: Claims<'_>,
        student: StudentId,
        among: Range<ClaimId>,
    ) -> Option<ClaimId> {
        Some(claims.find(student, among, |claim| claim.position < self.cutoffs[claim.block])?.0)
    }
}

fn has_routes(claims: Claims<'_>) -> bool {
    claims.blocks.stated().is_some_and(|stated| stated.has_routes)
}

/// The stable seating of each school's students that has the strictest cutoffs.
pub(crate) fn best_for_blocks(claims: Claims<'_>, seats: &Seats) -> Places {
    school_proposing(claims, |next| claims.edge(next.claim) == seats[next.student].edge)
}

/// The student whom a school would reject for one more applicant. It seats that school's students again.
pub(crate) fn displaced(
    market: &StrictMarket,
    seats: &Seats,
    newcomer: Applicant,
) -> Option<StudentId> {
    let (mut holders, school) =
        (Holders::empty(market.claims()), market.lists().choices[newcomer.edge].school);
    for (student, Seat { edge, .. }) in seats.taken().filter(|own| own.1.school == school) {
        holders.apply(Applicant { student, edge }, |_, _| {});
    }
    holders.apply(newcomer, |_, _| {})
}

/// Each student applies to her own school. Also gives the blocks, and the first who is rejected.
fn seat<'a>(
    market: &'a StrictMarket,
    seats: &Seats,
) -> (Holders<'a>, IdVec<StudentId, BlockId>, Option<StudentId>) {
    let mut holders = Holders::empty(market.claims());
    let (mut blocks, mut left_out) =
        (IdVec::filled(BlockId::NONE, market.lists().students().len()), None);
    let mut ahead = seats.taken().skip(AHEAD);
    for (student, Seat { edge, .. }) in seats.taken() {
        if let Some((later, seat)) = ahead.next() {
            holders.claims.prefetch(later, holders.claims.first_id(seat.edge));
        }
        let rejected = holders.apply(Applicant { student, edge }, |who, block| blocks[who] = block);
        left_out = left_out.or(rejected);
    }
    (holders, blocks, left_out)
}

/// The first position in the block's queue that ties with this claim. The block must keep its school's
/// order.
fn first_equal(market: &StrictMarket, claim: Claim) -> QueuePosition {
    let claims = market.claims();
    let at_school = |position| {
        let edge = claims.edge(claims.claimant(Claim { position, ..claim }).claim);
        claims.lists.choices[edge].position
    };
    let tie = market.market().ties().first_equal(at_school(claim.position));
    let above = ids::indices(claims.queue(claim.block).start..claim.position).rev();
    let tied = above.map(QueuePosition::new).take_while(|&position| at_school(position) >= tie);
    tied.last().unwrap_or(claim.position)
}

//! The Boston mechanism, or immediate acceptance, in O(|E| log |V|) for schools of a few blocks. Each
//! round also clears a bit for each claim at the schools that choose in it.
//!
//! In round k each student without a seat applies to the k-th school of her list, full or not. The
//! school chooses from that round's applicants by its rule, on the seats that are left, and admits
//! them for good.
//!
//! So a seat that was handed on and filled cannot be taken back. If that leaves too few for all whom
//! the rule chooses, blocks that hand on seats come before their heirs, and blocks that are equally
//! far from their last heir take turns in the school's own order.

use std::cmp::Reverse;

use crate::{
    model::{
        ids::{BlockId, Id, IdVec, SchoolId, StudentId},
        lists::{Applicant, Choice},
        seats::{Seat, Seats},
    },
    rule::{holders::Holders, queues::Claim, strict::StrictMarket},
};

/// How many applicants early their claims are asked for.
const AHEAD: usize = 8;

/// Also gives the block that admitted each student.
pub(crate) fn boston(market: &StrictMarket) -> (Seats, IdVec<StudentId, BlockId>) {
    let (claims, lists) = (market.claims(), market.lists());
    let mut schools = Schools {
        holders: Holders::empty(claims),
        unfilled: claims.blocks.all().iter().map(|block| block.seats).collect(),
        free_seats: market.capacity().clone(),
        blocks: IdVec::filled(BlockId::NONE, lists.students().len()),
        seats: Seats::unassigned(lists),
    };
    let first = |student| Applicant { student, edge: lists.edges(student).start };
    let mut round: Vec<_> = lists.students().map(first).collect();
    let mut hopeful = Vec::with_capacity(round.len());
    while !round.is_empty() {
        hopeful.clear();
        round.retain(|&next| {
            let is_applying = schools.blocks[next.student] == BlockId::NONE
                && next.edge < lists.edges(next.student).end;
            let choice = is_applying.then(|| lists.choices[next.edge]);
            let open = choice.filter(|choice| schools.free_seats[choice.school] > 0);
            hopeful.extend(open.map(|choice| (choice, next)));
            is_applying
        });
        hopeful.sort_unstable_by_key(|(choice, _)| choice.position);
        for pool in hopeful.chunk_by(|a, b| a.0.school == b.0.school) {
            schools.admit(pool[0].0.school, pool.to_vec());
        }
        round.iter_mut().for_each(|next| next.edge = next.edge.next());
    }
    (schools.seats, schools.blocks)
}

struct Schools<'a> {
    holders: Holders<'a>,
    /// Each block's seats, with all that can be handed on to it, that nobody has for good.
    unfilled: IdVec<BlockId, u32>,
    free_seats: IdVec<SchoolId, u32>,
    blocks: IdVec<StudentId, BlockId>,
    seats: Seats,
}

impl<'a> Schools<'a> {
    /// The block, its heir, and so on.
    fn line(&self, block: BlockId) -> impl Iterator<Item = BlockId> + use<'a> {
        let claims = self.holders.claims;
        std::iter::successors(Some(block), move |&block| claims.heir(block))
    }

    /// How many more students the block can admit.
    fn room(&self, block: BlockId) -> u32 {
        self.line(block).map(|block| self.unfilled[block]).fold(u32::MAX, u32::min)
    }

    /// Takes one round's applicants, in the school's order. It chooses again only where a block has run
    /// out of seats, for those who may still claim another.
    fn admit(&mut self, school: SchoolId, mut pool: Vec<(Choice, Applicant)>) {
        loop {
            let is_overdrawn = self.reopen(school);
            for (at, &(_, next)) in pool.iter().enumerate() {
                if let Some((_, later)) = pool.get(at + AHEAD) {
                    self.holders
                        .claims
                        .prefetch(later.student, self.holders.claims.first_id(later.edge));
                }
                self.holders.apply(next, |student, block| self.blocks[student] = block);
            }
            let is_final = !(is_overdrawn && self.cut_back(school, &pool));
            pool.retain(|&(_, Applicant { student, edge })| {
                let Some(block) = self.blocks[student].get() else { return true };
                self.line(block).for_each(|block| self.unfilled[block] -= 1);
                self.free_seats[school] -= 1;
                self.seats[student] = Seat { edge, school };
                false
            });
            if is_final {
                return;
            }
        }
    }

    /// Gives each block the seats that are left to it. Tells whether some heir has fewer than its
    /// earlier blocks could take back.
    fn reopen(&mut self, school: SchoolId) -> bool {
        let (claims, mut is_overdrawn) = (self.holders.claims, false);
        let mut handed_on = vec![0; claims.blocks.of(school).count()];
        for block in claims.blocks.of(school) {
            let (room, handed) = (self.room(block), handed_on[claims.blocks.number(block)]);
            is_overdrawn |= handed > room;
            self.holders.reopen(block, room.max(handed));
            claims
                .heir(block)
                .inspect(|&heir| handed_on[claims.blocks.number(heir)] += room.max(handed));
        }
        is_overdrawn
    }

    /// Rejects the chosen for whom no seat is left, and tells whether there were any.
    fn cut_back(&mut self, school: SchoolId, pool: &[(Choice, Applicant)]) -> bool {
        let (claims, blocks) = (self.holders.claims, self.holders.claims.blocks);
        let held = |&(_, Applicant { student, edge }): &(Choice, Applicant)| {
            let own = self.blocks[student].get()?;
            Some((claims.find(student, claims.ids(edge), |claim| claim.block == own)?.1, student))
        };
        let mut chosen: Vec<_> = pool.iter().filter_map(held).collect();
        chosen.sort_by_key(|(claim, _)| Reverse(self.line(claim.block).count()));

        // Each turn wins its block a seat, while all of its line have one.
        let (mut used, mut won) =
            (vec![0; blocks.of(school).count()], vec![0; blocks.of(school).count()]);
        for &(Claim { block, .. }, _) in &chosen {
            if self.line(block).all(|block| used[blocks.number(block)] < self.unfilled[block]) {
                self.line(block).for_each(|block| used[blocks.number(block)] += 1);
                won[blocks.number(block)] += 1;
            }
        }
        let is_cut = won.iter().sum::<usize>() < chosen.len();
        chosen.sort_unstable_by_key(|(claim, _)| claim.position);
        for (claim, student) in chosen {
            match &mut won[blocks.number(claim.block)] {
                0 => self.blocks[student] = BlockId::NONE,
                seats => *seats -= 1,
            }
        }
        is_cut
    }
}

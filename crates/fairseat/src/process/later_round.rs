//! A further solve in which nobody loses her seat: a kept offer is a guarantee in the block where she holds
//! it, and her lower choices are dropped. It takes time linear in the claims, and a sort for each block.
//!
//! A seat that was handed on must not be taken back either. So here no block has an heir. A student has a
//! *low claim* on each block that hands its seats to one of hers, and holds the block whose own seat she uses.

use crate::{
    model::{
        bitset::BitSet,
        blocks::{Block, Blocks, StatedClaim, StatedClaims},
        ids::{self, BlockId, EdgeId, GroupId, Id, IdVec, Spans, StudentId},
        part::Selection,
        seats::Seats,
    },
    rule::{claims::Claims, strict::StrictMarket},
};

/// Each student's block, or [`BlockId::NONE`].
pub(super) type Holdings = IdVec<StudentId, BlockId>;

/// The block whose own seat each student uses, given the one that admitted her. A block's best students
/// use its own seats, and the others those of the blocks that hand on to it, in the order written.
pub(super) fn seats_used(market: &StrictMarket, seats: &Seats, blocks: &Holdings) -> Holdings {
    let (claims, mut used) = (market.claims(), blocks.clone());
    let table = claims.blocks;
    let mut left: IdVec<BlockId, _> = table.all().iter().map(|block| block.own_seats).collect();
    let mut counts = IdVec::filled(0, left.len());
    blocks.iter().filter_map(|block| block.get()).for_each(|block| counts[block] += 1);
    let mut beyond = Vec::new();
    for (student, seat) in seats.taken() {
        match blocks[student].get() {
            Some(block) if counts[block] > table[block].own_seats => {
                let claim = claims.of(student, seat.edge).find(|claim| claim.block == block);
                beyond.extend(
                    claim.map(|claim| {
                        (table.number(block).wrapping_sub(1), claim.position, student)
                    }),
                );
            }
            Some(block) => left[block] -= 1,
            None => {}
        }
    }
    beyond.sort_unstable();
    for (.., student) in beyond {
        let own = blocks[student];
        used[student] = [own]
            .into_iter()
            .chain(givers(table, own))
            .find(|&block| left[block] > 0)
            .expect("the school has a seat for her");
        left[used[student]] -= 1;
    }
    used
}

/// The block by which a student may use this one's seat: itself, or else its nearest heir that she claims.
pub(super) fn claimed_block(
    claims: Claims<'_>,
    (student, edge): (StudentId, EdgeId),
    used: BlockId,
) -> Option<BlockId> {
    let mut blocks = [used].into_iter().chain(claims.blocks.heirs(used));
    blocks.find(|&block| claims.of(student, edge).any(|claim| claim.block == block))
}

/// The blocks that hand their seats to this one, directly or through others.
fn givers(table: &Blocks, block: BlockId) -> impl Iterator<Item = BlockId> {
    table.of(table[block].school).filter(move |&giver| table.heirs(giver).any(|heir| heir == block))
}

/// The market of the further solve, under the same ids. A student who has a school and uses no seat takes no
/// part in it, and one who `stays` keeps only her own school.
pub(super) fn later_round(
    market: &StrictMarket,
    seats: &Seats,
    used: &Holdings,
    stays: &BitSet<StudentId>,
) -> StrictMarket {
    let (claims, lists) = (market.claims(), market.lists());
    let (mut selection, mut counts, mut all) = (Selection::default(), Vec::new(), IdVec::default());
    for student in lists.students() {
        let (seat, held) = (seats[student], used[student].get());
        let start = if stays.contains(student) { seat.edge } else { lists.edges(student).start };
        let kept = ids::each(start..if held.is_some() { seat.edge.next() } else { seat.edge });
        selection.push(|edges| edges.extend(kept.clone()));
        for edge in kept {
            let start = all.len();
            add_claims(claims, (student, edge), &mut all);
            all.as_mut_slice()[start..]
                .iter_mut()
                .filter(|claim| Some(claim.block) == held)
                .for_each(|claim| claim.class = 0);
            counts.push((all.len() - start) as u32);
        }
    }
    let schools = Vec::from_iter(lists.schools());
    let (table, _) = claims.blocks.of_schools(&schools, |_, block| Block {
        heir: BlockId::NONE,
        group: GroupId::NONE,
        ..block
    });
    let table =
        table.with_claims(StatedClaims::Listed(Spans::of_lengths(counts.len(), counts), all), true);
    market
        .market()
        .nameless(&[], lists.select(&selection, &schools, |school| school).0, table)
        .as_listed()
}

/// Adds an application's claims, each followed by its low ones. Their classes start at 1. Low claims rank
/// below a block's own, those by a nearer heir first, and then in that heir's order.
fn add_claims(
    claims: Claims<'_>,
    (student, edge): (StudentId, EdgeId),
    all: &mut Vec<StatedClaim>,
) {
    let (table, start) = (claims.blocks, all.len());
    let length = |block| ids::indices(claims.queue(block)).len() as u32;
    for own in claims.of(student, edge) {
        let class = 1 + (own.position.index() - claims.queue(own.block).start.index()) as u32;
        all.push(StatedClaim { block: own.block, class });
        for giver in
            givers(table, own.block).filter(|_| table[own.block].seats > table[own.block].own_seats)
        {
            if all[start..].iter().all(|claim| claim.block != giver) {
                let nearer = [giver]
                    .into_iter()
                    .chain(table.heirs(giver))
                    .take_while(|&block| block != own.block);
                all.push(StatedClaim {
                    block: giver,
                    class: nearer.map(length).sum::<u32>() + class,
                });
            }
        }
    }
}

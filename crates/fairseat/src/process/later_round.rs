//! A further solve in which nobody loses her seat: a kept offer is a guarantee in the block where she holds
//! it, and her lower choices are dropped. It takes time linear in the claims, and a sort for each block.
//!
//! A seat that was handed on must not be taken back either. So here no block has an heir. A student has a
//! *low claim* on each block that hands its seats to one of hers, and holds the block whose own seat she uses.
//!
//! A holder is *loose* if she has no block, or hers has more holders than seats. She then takes any seat at her school before
//! all but its own holder, and otherwise one more block beside the capacity. So a school that is over its capacity admits nobody.

use crate::{
    model::{
        bitset::BitSet,
        blocks::{Blocks, StatedClaim, StatedClaims},
        ids::{self, BlockId, EdgeId, Id, IdVec, Spans, StudentId},
        part::Selection,
        seats::Seats,
    },
    rule::{claims::Claims, strict::StrictMarket},
};

/// Each student's block, or [`BlockId::NONE`].
pub(super) type Holdings = IdVec<StudentId, BlockId>;

/// The block whose own seat each student uses, given the one that admitted her. A block's best students
/// use its own seats, and the others those of the blocks that hand on to it, in the order written.
pub(crate) fn seats_used(market: &StrictMarket, seats: &Seats, blocks: &Holdings) -> Holdings {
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

/// The blocks of a further solve.
pub(super) struct Keeping {
    pub(super) table: Blocks,
    /// Each one's id in the market, or [`BlockId::NONE`] for that of loose holders.
    pub(super) ids: IdVec<BlockId, BlockId>,
}

/// Where the classes of a block's own holders start, those of loose ones, and those of all other claims. Each of the
/// three goes by the block's order, and whoever has no claim there comes last.
const HOLDER: u32 = 0;
const LOOSE: u32 = 1 << 30;
const OTHER: u32 = 2 << 30;

/// `edges` are those that take part, and `kept` gives a student's edge and block. `name` names the blocks, if they need that.
pub(super) fn keeping(
    market: &StrictMarket,
    edges: impl Iterator<Item = (StudentId, EdgeId)>,
    kept: impl Fn(StudentId) -> Option<(EdgeId, BlockId)>,
    name: Option<&dyn Fn(BlockId) -> String>,
) -> Keeping {
    let (claims, lists) = (market.claims(), market.lists());
    let (whole, holders) = (claims.blocks, || lists.students().filter_map(&kept));
    let mut counts = IdVec::filled(0, whole.all().len());
    holders().filter_map(|own| own.1.get()).for_each(|block| counts[block] += 1);
    let is_loose =
        |block: BlockId| block.get().is_none_or(|block| counts[block] > whole[block].own_seats);
    let mut extra = IdVec::filled(0, lists.schools().len());
    holders()
        .filter(|own| is_loose(own.1))
        .for_each(|(edge, _)| extra[lists.choices[edge].school] += 1);

    let (table, ids) = whole.apart(&extra);
    let (mut lengths, mut all, mut has_routes) = (Vec::new(), Vec::new(), false);
    for (student, edge) in edges {
        let (start, school) = (all.len(), lists.choices[edge].school);
        add_claims(claims, (student, edge), &mut all);
        let held = kept(student).filter(|own| own.0 == edge).map(|own| own.1);
        let mut put = |block, first: u32| match all[start..]
            .iter_mut()
            .find(|claim: &&mut StatedClaim| claim.block == block)
        {
            Some(claim) => claim.class = claim.class.min(first + claim.class % LOOSE),
            None => all.push(StatedClaim { block, class: first + LOOSE - 1 }),
        };
        held.and_then(BlockId::get).inspect(|&block| put(block, HOLDER));
        let is_loose = held.is_some_and(is_loose);
        whole
            .of(school)
            .filter(|&block| is_loose && !whole[block].is_extra)
            .for_each(|block| put(block, LOOSE));
        if ids.len() > whole.all().len() {
            all[start..]
                .iter_mut()
                .for_each(|claim| claim.block = table.numbered(school, whole.number(claim.block)));
            all.extend(is_loose.then(|| StatedClaim {
                block: table.numbered(school, whole.of(school).count()),
                class: HOLDER,
            }));
        }
        has_routes |= all.len() - start > 1;
        lengths.push((all.len() - start) as u32);
    }
    let names = name.into_iter().flat_map(|name| ids.iter().copied().map(name)).collect();
    let claims = StatedClaims::Listed(Spans::of_lengths(lengths.len(), lengths), all.into());
    Keeping { table: table.with_claims(claims, has_routes, names), ids }
}

/// The market of a further solve within one round, under the same ids. A student who has a school and uses no seat takes no
/// part in it, and one who `stays` keeps only her own school.
pub(super) fn later_round(
    market: &StrictMarket,
    seats: &Seats,
    used: &Holdings,
    stays: &BitSet<StudentId>,
) -> StrictMarket {
    let (lists, mut selection) = (market.lists(), Selection::default());
    let kept = |student: StudentId| Some((seats[student].edge, used[student].get()?));
    let own = |student: StudentId| {
        let edge = seats[student].edge;
        let start = if stays.contains(student) { edge } else { lists.edges(student).start };
        ids::each(start..if kept(student).is_some() { edge.next() } else { edge })
    };
    lists.students().for_each(|student| selection.push(|edges| edges.extend(own(student))));
    let edges = lists.students().flat_map(|student| own(student).map(move |edge| (student, edge)));
    let (table, schools) =
        (keeping(market, edges, kept, None).table, Vec::from_iter(lists.schools()));
    market
        .market()
        .nameless(&[], lists.select(&selection, &schools, |school| school).0, table)
        .as_listed()
}

/// Adds an application's claims, each followed by its low ones. Their classes start at [`OTHER`]. Low claims rank
/// below a block's own, those by a nearer heir first, and then in that heir's order.
fn add_claims(
    claims: Claims<'_>,
    (student, edge): (StudentId, EdgeId),
    all: &mut Vec<StatedClaim>,
) {
    let (table, start) = (claims.blocks, all.len());
    let length = |block| ids::indices(claims.queue(block)).len() as u32;
    for (id, own) in claims.among(student, claims.ids(edge)) {
        let class = OTHER + claims.stated_class(id);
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

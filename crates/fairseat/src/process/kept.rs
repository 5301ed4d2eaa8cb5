//! The offers that students keep in a later round, each in its block; and the markets that honour them.

use super::{
    later_round::{Holdings, Keeping, keeping, seats_used},
    stage::{Planned, StageMarket},
};
use crate::{
    mechanism::seating::Seating,
    model::{
        assignment::Assignment,
        ids::{self, BlockId, EdgeId, Id, SchoolId, StudentId},
        members::Members,
        ruling::Status,
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

pub(super) struct Kept<'a> {
    planned: Planned<'a>,
    members: &'a Members,
    /// The block whose own seat each student holds, among those of the prospects. She has none if it is gone, or she
    /// was over capacity.
    pub(super) blocks: Holdings,
}

impl<'a> Kept<'a> {
    /// `None` in the first round.
    pub(super) fn of(planned: Planned<'a>) -> Option<Self> {
        let (members, prospects) =
            (planned.ruling.bound.members.as_ref()?, &planned.plan.prospects);
        let table = prospects.block_table();
        let names =
            Vec::from_iter(ids::all(table.all().len()).map(|block| prospects.block_name(block)));
        let recorded = |student: StudentId| {
            let mut own = table.of(members.all[student].kept.get()?);
            if !members.earlier().0.has_blocks {
                return own.next();
            }
            let name = members.offer(student)?.block?;
            own.find(|block| names[block.index()] == name)
        };
        let blocks = match members.earlier().0.has_blocks || !table.are_split() {
            true => prospects
                .students()
                .map(|student| recorded(student).unwrap_or(BlockId::NONE))
                .collect(),
            // All earlier offers count here, also those that are given up now.
            false => {
                let strict = planned.strict.prospects();
                let seats = Seats::of(
                    planned.lists,
                    &Assignment::new(members.all.iter().map(|own| own.before)),
                );
                seats_used(&strict, &seats, &Seating::new(&strict, &seats).blocks)
            }
        };
        Some(Self { planned, members, blocks })
    }

    /// The blocks for a market of some students. `whole` gives each one's id in the whole market, `school` a school's id in
    /// this one, and `status` that of an edge.
    fn keeping(
        &self,
        market: &StrictMarket,
        (whole, school): (impl Fn(StudentId) -> StudentId, impl Fn(SchoolId) -> SchoolId),
        status: impl Fn(EdgeId) -> Status,
        name: Option<&dyn Fn(BlockId) -> String>,
    ) -> Keeping {
        let (lists, table, all) = (
            market.lists(),
            market.market().block_table(),
            self.planned.plan.prospects.block_table(),
        );
        let kept = |own: StudentId| {
            let edge =
                ids::each(lists.edges(own)).last().filter(|&edge| status(edge).is(Status::KEPT))?;
            // The block of the guarantee has seats only for those who still have one.
            let block = self.blocks[whole(own)]
                .get()
                .filter(|&block| !all[block].is_extra || status(edge).is(Status::GUARANTEED));
            Some((
                edge,
                block.map_or(BlockId::NONE, |block| {
                    table.numbered(school(all[block].school), all.number(block))
                }),
            ))
        };
        let edges = lists
            .students()
            .flat_map(|own| ids::each(lists.edges(own)).map(move |edge| (own, edge)));
        keeping(market, edges, kept, name)
    }

    /// The stage in which nobody can lose her offer. Its edges stay the same.
    pub(super) fn stage(&self, market: StageMarket<'a>) -> StageMarket<'a> {
        let ids = (
            |own: StudentId| market.stage.students[own.index()],
            |school| self.planned.plan.schools[school].1,
        );
        let Keeping { table, ids } = self.keeping(
            &market.strict,
            ids,
            |edge| self.planned.ruling.status(market.prospects[edge.index()]),
            None,
        );
        let blocks = ids
            .iter()
            .map(|block| block.get().map_or(BlockId::NONE, |block| market.blocks[block]))
            .collect();
        StageMarket {
            strict: market.strict.market().with_block_table(table, &ids).as_listed(),
            blocks,
            ..market
        }
    }

    /// The same for [all stages as one market](Planned::held).
    pub(super) fn whole(&self, held: &StrictMarket) -> StrictMarket {
        let market = held.market();
        let status = |edge| market.ruling().map(|ruling| ruling.status(edge)).unwrap_or_default();
        let name = |block: BlockId| {
            block.get().map_or("over capacity".into(), |block| market.block_name(block).into())
        };
        let Keeping { table, ids } =
            self.keeping(held, (|own| own, |school| school), status, Some(&name));
        market.with_block_table(table, &ids).as_drawn(held.lottery())
    }

    /// Whether the student sits where she sat: at her kept school, and not in another block than the one that she held.
    pub(super) fn is_unmoved(&self, student: StudentId, school: SchoolId, used: BlockId) -> bool {
        school.get().is_some()
            && school == self.members.all[student].kept
            && [used, BlockId::NONE].contains(&self.blocks[student])
    }
}

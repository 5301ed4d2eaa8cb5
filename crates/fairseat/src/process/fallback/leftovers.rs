//! What one stage leaves to the fallback, and one deferred acceptance on some of its pairs.

use rayon::prelude::*;

use crate::{
    lottery::seed::{Lottery, TieBreak},
    model::{
        blocks::{Block, Blocks, StatedClaims},
        ids::{self, BlockId, GroupId, Id, IdVec, SchoolId, StudentId},
        lists::{Applicant, Lists},
        members::Member,
        plan::Stage,
    },
    policy::{
        claims::{Split, by_edge},
        evaluate::{Batch, Pair},
    },
    process::{
        course::Course,
        stage::{Placed, Planned},
    },
    rule::strict::StrictMarket,
};

/// The unassigned students of a stage and its schools with a free seat, numbered as they come here.
pub(super) struct Leftovers<'a> {
    pub(super) planned: Planned<'a>,
    pub(super) lottery: &'a Lottery,
    pub(super) students: IdVec<StudentId, StudentId>,
    pub(super) schools: IdVec<SchoolId, SchoolId>,
    /// With the seats that are left, and each one's id in the whole market.
    pub(super) table: Blocks,
    pub(super) blocks: IdVec<BlockId, BlockId>,
    /// The sites at which each student has a sibling from an earlier stage.
    pub(super) sites: IdVec<StudentId, Vec<u32>>,
    /// Each student's place by her own priority and lottery number, and under a single lottery by her draw.
    pub(super) standings: IdVec<StudentId, u32>,
}

impl<'a> Leftovers<'a> {
    /// `placed` also has the fallback's own placements in earlier stages.
    pub(super) fn new(
        planned: Planned<'a>,
        stage: &Stage,
        course: &Course<'_>,
        placed: &Placed,
    ) -> Option<Self> {
        let (market, lottery) = (&planned.plan.prospects, planned.strict.lottery()?);
        let whole = market.block_table();
        let left = |block: BlockId| {
            if whole[block].is_extra { 0 } else { whole[block].own_seats - course.used[block] }
        };
        let students: IdVec<_, _> = stage
            .students
            .iter()
            .copied()
            .filter(|&student| {
                placed[student].get().is_none()
                    && planned.member(student).is_none_or(Member::takes_fallback)
            })
            .collect();
        let schools: IdVec<_, _> = stage
            .schools
            .iter()
            .copied()
            .filter(|&school| whole.of(school).any(|block| left(block) > 0))
            .collect();
        let (table, blocks) =
            whole.of_schools(&schools, |id, block| Block { own_seats: left(id), ..block });
        let sites = students
            .iter()
            .map(|&student| {
                planned.offered_sites(student, placed, true).map(|site| site.0).collect()
            })
            .collect();

        let (mut order, is_single) = (
            Vec::from_iter(ids::all::<StudentId>(students.len())),
            lottery.tie_break() == TieBreak::Single,
        );
        if is_single {
            lottery.sort(market, None, &mut order, |&own| students[own]);
        }
        let key = |own: &StudentId| market.own_standing(students[*own]);
        order.sort_by_cached_key(key);
        let mut standings = IdVec::filled(0, students.len());
        for (standing, equals) in (0..).zip(order.chunk_by(|a, b| !is_single && key(a) == key(b))) {
            equals.iter().for_each(|&own| standings[own] = standing);
        }
        Some(Self { planned, lottery, students, schools, table, blocks, sites, standings })
    }

    /// The two by their ids in the whole market. The school may be [`SchoolId::NONE`].
    pub(super) fn pair(&self, student: StudentId, school: SchoolId) -> Pair {
        let school = school.get().map_or(SchoolId::NONE, |school| self.schools[school]);
        let site = self
            .planned
            .ruling
            .bound
            .kin
            .as_ref()
            .zip(school.get())
            .map(|(kin, school)| kin.site[school]);
        Pair {
            student: self.students[student],
            school,
            is_sibling_offered: site.is_some_and(|site| self.sites[student].contains(&site)),
        }
    }

    /// The market in which the students have these lists.
    pub(super) fn market<List: ExactSizeIterator<Item = SchoolId>>(
        &self,
        each: impl Iterator<Item = List>,
    ) -> StrictMarket {
        let (mut lengths, mut chosen, whole) =
            (Vec::new(), Vec::new(), &self.planned.plan.prospects);
        for list in each {
            lengths.push(list.len() as u32);
            chosen.extend(list);
        }
        let mut lists = Lists::of_choices(lengths, &chosen, self.schools.len());
        let queues: Vec<_> = lists.schools().map(|school| lists.queue(school)).collect();
        let claims = |(at, list): (usize, &mut [Applicant])| {
            let (school, standing) =
                (SchoolId::new(at), |entry: &Applicant| self.standings[entry.student]);
            list.sort_unstable_by_key(standing);
            for tie in list.chunk_by_mut(|a, b| standing(a) == standing(b)) {
                self.lottery.sort(whole, Some(self.schools[school]), tie, |entry| {
                    self.students[entry.student]
                });
            }
            let pairs: Vec<_> = list.iter().map(|entry| self.pair(entry.student, school)).collect();
            let blocks: Vec<(_, GroupId)> = self
                .table
                .of(school)
                .map(|block| (self.blocks[block], self.table[block].group))
                .collect();
            let split = Split {
                batch: Batch::unlisted(self.planned.ruling, &pairs),
                blocks: &blocks,
                groups: &whole.roster().groups,
            };
            let mut listed = split.list(Some(&Vec::from_iter(0..pairs.len() as u32)));
            listed.claims.iter_mut().for_each(|claim| {
                claim.block = self.table.numbered(school, whole.block_table().number(claim.block))
            });
            listed
        };
        let each = lists.applicants.slices_mut(queues.into_iter()).into_par_iter().enumerate();
        let schools: Vec<_> = each
            .map(|own| if own.1.is_empty() { Default::default() } else { claims(own) })
            .collect();
        lists.relink_choices();
        let has_routes = schools.iter().any(|school| school.has_routes);
        let (spans, claims) = by_edge(&lists, schools);
        let table = self.table.clone().with_claims(
            StatedClaims::Listed(spans, claims),
            has_routes,
            IdVec::default(),
        );
        whole.nameless(&self.students, lists, table).as_listed()
    }
}

//! The lists that hold in a stage once the earlier ones are placed, and the stage as a market of its own.
//! Each takes time linear in the stage's prospects.

use crate::{
    model::{
        bitset::BitSet,
        ids::{self, BlockId, EdgeId, Id, IdVec, SchoolId, StudentId},
        lists::{Applicant, Lists},
        market::Market,
        members::Member,
        part::Selection,
        placement::Placement,
        plan::{Plan, Stage},
        policy::Policy,
        round::Response,
        ruling::{Ruling, Status},
    },
    rule::strict::StrictMarket,
};

/// Each student's school so far, or [`SchoolId::NONE`].
pub(super) type Placed = IdVec<StudentId, SchoolId>;

/// A market with a plan, after the lottery.
#[derive(Clone, Copy)]
pub(super) struct Planned<'a> {
    pub(super) strict: &'a StrictMarket,
    pub(super) plan: &'a Plan<Market>,
    /// Those of the prospects.
    pub(super) lists: &'a Lists,
    pub(super) ruling: &'a Ruling,
}

/// A stage's students and schools, numbered as they come in it.
pub(super) struct StageMarket<'a> {
    pub(super) stage: &'a Stage,
    pub(super) strict: StrictMarket,
    /// Each edge's prospect, and each block's id among the prospects' blocks.
    pub(super) prospects: Vec<EdgeId>,
    pub(super) blocks: IdVec<BlockId, BlockId>,
}

impl<'a> Planned<'a> {
    pub(super) fn of(strict: &'a StrictMarket) -> Option<Self> {
        let (plan, lists) = strict.plan()?;
        Some(Self { strict, plan, lists, ruling: plan.prospects.ruling()? })
    }

    pub(super) fn policy(self) -> &'a Policy {
        &self.ruling.bound.policy
    }

    /// Whether it has one stage, and neither twins nor a fallback.
    pub(super) fn is_one_solve(self) -> bool {
        self.plan.stages.len() == 1
            && !self.policy().has_twins()
            && self.policy().fallback.is_none()
    }

    pub(super) fn member(self, student: StudentId) -> Option<Member> {
        Some(self.ruling.bound.members.as_ref()?.all[student])
    }

    /// The school of the offer that she keeps, if the fallback gave it.
    pub(super) fn kept_fallback(self, student: StudentId) -> Option<SchoolId> {
        self.member(student).filter(|own| own.placement == Placement::Fallback)?.kept.get()
    }

    /// The sites at which a sibling of an earlier stage was placed, each with whether she asks to be there too. The fallback comes
    /// after all stages, so a seat that it gave in an earlier round counts only `for_fallback`.
    pub(super) fn offered_sites(
        self,
        student: StudentId,
        placed: &Placed,
        for_fallback: bool,
    ) -> impl Iterator<Item = (u32, bool)> + Clone {
        self.ruling.bound.kin.iter().flat_map(move |kin| {
            self.plan.elders(kin, student).filter_map(move |elder| {
                let school = placed[elder.student].get().filter(|&school| {
                    for_fallback || self.kept_fallback(elder.student) != Some(school)
                })?;
                Some((kin.site[school], elder.is_together || self.plan.wants_together[student]))
            })
        })
    }

    /// Adds the student's prospects that hold, best first. They end at her guarantee or her kept offer, which she never
    /// passes.
    fn add_list(self, student: StudentId, placed: &Placed, edges: &mut Vec<EdgeId>) {
        let (start, sites) =
            (edges.len(), Vec::from_iter(self.offered_sites(student, placed, false)));
        let school = |edge: &EdgeId| self.lists.choices[*edge].school;
        let site = |edge| self.ruling.bound.kin.as_ref().map(|kin| kin.site[school(&edge)]);
        let is_offered = |edge| sites.iter().any(|own| Some(own.0) == site(edge));
        let is_pulled = |edge| sites.iter().any(|own| Some(own.0) == site(edge) && own.1);
        // An offer at a school that she does not list is below all else.
        let is_last = |edge| {
            self.plan.prospects.is_unlisted(edge)
                && !self.ruling.status(edge).is(Status::GUARANTEED)
        };
        let mut has_end = false;
        for edge in ids::each(self.lists.edges(student)) {
            let status = self.ruling.status(edge);
            has_end |= status.is(Status::GUARANTEED | Status::KEPT);
            if !status.is(Status::SIBLING_OFFERED) {
                edges.push(if status.is(Status::HAS_COPY) && is_offered(edge) {
                    edge.next()
                } else {
                    edge
                });
            }
        }
        let list = &mut edges[start..];
        self.strict.order_equals(
            student,
            list,
            |&edge| (self.plan.prospects.rank_at(student, edge), is_last(edge)),
            school,
        );
        if sites.iter().any(|own| own.1) {
            list.sort_by_key(|&edge| !is_pulled(edge) || is_last(edge));
        }
        self.drop_given_up(student, edges, start);
        let is_end =
            |&edge: &EdgeId| self.ruling.status(edge).is(Status::GUARANTEED | Status::KEPT);
        if let Some(at) = has_end.then(|| edges[start..].iter().position(is_end)).flatten() {
            edges.truncate(start + at + 1);
        }
    }

    /// Drops the schools that her responses have given up, from her list at `start`.
    fn drop_given_up(self, student: StudentId, edges: &mut Vec<EdgeId>, start: usize) {
        let Some(members) = &self.ruling.bound.members else { return };
        let (own, school) = (members.all[student], |edge: EdgeId| self.lists.choices[edge].school);
        let is_declined = |edge| members.declined(student).any(|declined| declined == school(edge));
        match (own.response, own.kept.get()) {
            (Response::Withdraw, _) => edges.truncate(start),
            (Response::Accept, _) => {
                edges.extract_if(start.., |edge| school(*edge) != own.kept).for_each(drop)
            }
            _ if !own.has_declined => {}
            (_, Some(kept)) => edges
                .extract_if(start.., |edge| is_declined(*edge) && school(*edge) != kept)
                .for_each(drop),
            (_, None) => edges.truncate(
                start + edges[start..].iter().take_while(|&&edge| !is_declined(edge)).count(),
            ),
        }
    }

    pub(super) fn market_of(self, stage: &'a Stage, placed: &Placed) -> StageMarket<'a> {
        let mut selection = Selection::default();
        stage
            .students
            .iter()
            .for_each(|&student| selection.push(|edges| self.add_list(student, placed, edges)));
        let (whole, local) = (&self.plan.prospects, |school| self.plan.schools[school].1);
        let (lists, _) = self.lists.select(&selection, &stage.schools, local);
        let (table, blocks) = whole.block_table().part(&stage.schools, local, &selection.edges);
        let strict = whole.nameless(&stage.students, lists, table).as_listed();
        StageMarket { stage, strict, prospects: selection.edges, blocks }
    }

    /// What [`Tied`](crate::rule::claims::Tied) asks, for a stage or a market that was cut from it with the same students and schools.
    pub(super) fn are_tied(
        self,
        market: &StageMarket<'_>,
        school: SchoolId,
        pair: [Applicant; 2],
    ) -> bool {
        let lists = market.strict.lists();
        let prospect = |Applicant { student, edge }| {
            let is_own =
                lists.edges(student).contains(&edge) && lists.choices[edge].school == school;
            let edge = if is_own {
                edge
            } else {
                lists.edge(student, school).expect("the stage has every application")
            };
            Applicant {
                student: market.stage.students[student.index()],
                edge: market.prospects[edge.index()],
            }
        };
        self.strict.are_tied(market.stage.schools[school.index()], pair.map(prospect))
    }

    /// All stages as one market under the whole market's ids. `change` may shorten each student's list.
    pub(super) fn held(
        self,
        placed: &Placed,
        stays: BitSet<StudentId>,
        change: impl Fn(StudentId, &mut Vec<EdgeId>, usize),
    ) -> StrictMarket {
        let (market, mut selection) = (self.strict.market(), Selection::default());
        selection.edges.reserve(self.lists.choices.len());
        for student in market.students() {
            selection.push(|edges| {
                let start = edges.len();
                self.add_list(student, placed, edges);
                change(student, edges, start);
            });
        }
        market
            .holding(&self.plan.prospects, self.lists, &selection, stays)
            .as_drawn(self.strict.lottery())
    }
}

//! Which of one school's blocks each applicant may take, in which order she tries them, and her class in each.

use std::mem;

use foldhash::HashMap;

use super::{classes::Classes, evaluate::Batch};
use crate::model::{
    blocks::StatedClaim,
    groups::Groups,
    ids::{BlockId, ClaimId, EdgeId, GroupId, IdVec, Spans},
    lists::Lists,
};

/// Some applicants of one school, and its blocks in turn, each with the group that it is reserved for.
#[derive(Clone, Copy)]
pub(crate) struct Split<'a> {
    pub(crate) batch: Batch<'a>,
    pub(crate) blocks: &'a [(BlockId, GroupId)],
    pub(crate) groups: &'a Groups,
}

#[derive(Default)]
pub(crate) struct Listed {
    /// Each applicant's number of claims, and those end to end.
    pub(crate) counts: Vec<u32>,
    pub(crate) claims: Vec<StatedClaim>,
    pub(crate) has_routes: bool,
    /// Whether some block leaves two of equal standing in one class.
    pub(super) has_tie: bool,
}

impl Split<'_> {
    fn eligible(self) -> impl Iterator<Item = Vec<bool>> {
        self.blocks.iter().map(move |&(block, group)| {
            match (&self.batch.ruling.rule(block).eligible, group.get()) {
                (Some(node), _) => self.batch.holds(node),
                (None, Some(group)) => {
                    self.batch.each(|student, _, _| self.groups.of(student) == group)
                }
                (None, None) => vec![true; self.batch.len()],
            }
        })
    }

    /// A bit for each block that the applicant may take.
    pub(super) fn marks(self) -> Vec<u8> {
        let mut marks = vec![0; self.batch.len()];
        for (step, holds) in self.eligible().enumerate() {
            marks
                .iter_mut()
                .zip(holds)
                .for_each(|(marks, holds)| *marks |= u8::from(holds) << step);
        }
        marks
    }

    /// `standings` are given unless the rows are in the order of every block already. Those who tie apart
    /// from the criteria have equal ones.
    pub(crate) fn list(self, standings: Option<&[u32]>) -> Listed {
        let (ruling, count, mut listed) = (self.batch.ruling, self.batch.len(), Listed::default());
        let (eligible, mut classes): (Vec<_>, _) =
            (self.eligible().collect(), HashMap::<usize, Classes>::default());
        if let Some(standings) = standings {
            for (&(block, _), eligible) in self.blocks.iter().zip(&eligible) {
                let own = classes
                    .entry(ruling.rule(block).order)
                    .or_insert_with(|| self.batch.classes_in_block(ruling.keys(block)).dense());
                // The list is in the order of the standings, so those of a tie meet their class in a row.
                let mut latest = vec![u32::MAX; count];
                let mut claimants = (0..count).filter(|&at| eligible[at]);
                listed.has_tie |= claimants.any(|at| {
                    mem::replace(&mut latest[own.of[at] as usize], standings[at]) == standings[at]
                });
            }
        }
        let classes: Vec<_> =
            self.blocks.iter().map(|&(block, _)| classes.get(&ruling.rule(block).order)).collect();

        let (routes, mut route_of) =
            (self.routes(), vec![ruling.bound.program.routes.len(); count]);
        for (route, node) in ruling.bound.program.routes.iter().enumerate().rev() {
            route_of
                .iter_mut()
                .zip(self.batch.holds(node))
                .filter(|own| own.1)
                .for_each(|own| *own.0 = route);
        }
        for (at, route) in route_of.into_iter().enumerate() {
            let (steps, before) =
                (routes[route].iter().filter(|&&step| eligible[step][at]), listed.claims.len());
            listed.has_routes |= !steps.clone().is_sorted();
            listed.claims.extend(steps.map(|&step| StatedClaim {
                block: self.blocks[step].0,
                class: classes[step].map_or(0, |classes| classes.of[at] as u32),
            }));
            listed.counts.push((listed.claims.len() - before) as u32);
        }
        listed
    }

    /// The order in which each route tries the school's blocks, and last the order of those without one.
    fn routes(self) -> Vec<Vec<usize>> {
        let ruling = self.batch.ruling;
        let routes = ruling.bound.policy.routes.iter().map(|route| &route.blocks[..]);
        let steps = |first: &[String]| {
            let mut steps: Vec<_> = (0..self.blocks.len()).collect();
            steps.sort_by_cached_key(|&step| {
                let name = ruling.policy_block(self.blocks[step].0).map(|block| &block.name);
                first.iter().position(|own| Some(own) == name).unwrap_or(usize::MAX)
            });
            steps
        };
        routes.chain([&[][..]]).map(steps).collect()
    }
}

/// The claims of each school's applicants in turn, put in the order of their edges.
pub(crate) fn by_edge(
    lists: &Lists,
    schools: Vec<Listed>,
) -> (Spans<EdgeId, ClaimId>, IdVec<ClaimId, StatedClaim>) {
    let total = schools.iter().map(|school| school.claims.len()).sum();
    let mut counts = IdVec::<EdgeId, u32>::filled(0, lists.choices.len());
    let all_counts = schools.iter().flat_map(|school| &school.counts);
    lists
        .applicants
        .iter()
        .zip(all_counts)
        .for_each(|(applicant, &count)| counts[applicant.edge] = count);
    let by_edge = Spans::of_lengths(lists.choices.len(), counts.into());
    let mut claims = IdVec::filled(StatedClaim { block: BlockId::NONE, class: 0 }, total);
    let mut each = schools.into_iter().flat_map(|school| school.claims);
    for applicant in lists.applicants.iter() {
        claims
            .slice_mut(by_edge.of(applicant.edge))
            .iter_mut()
            .zip(&mut each)
            .for_each(|(own, claim)| *own = claim);
    }
    (by_edge, claims)
}

//! Kesten's EADAM (Algorithm 2), as the paper states it. It is the definition that the faster
//! algorithms are held to. It runs unchanged on any choice function.
//!
//! Each iteration removes at least one edge, so there are at most |E| runs of Gale-Shapley.

use crate::{
    mechanism::{
        deferred_acceptance::simultaneous_proposals::{Choose, Rejection, Run, Subgraph},
        error::AssignError,
        options::AssignOptions,
    },
    model::{
        bitset::BitSet,
        ids::{IdVec, StudentId},
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

pub(crate) fn kesten_eadam(
    market: &StrictMarket,
    choose: Option<Choose<'_>>,
    consenting: &BitSet<StudentId>,
    options: &AssignOptions,
) -> Result<Seats, AssignError> {
    let mut graph = Subgraph::whole(market, choose);
    loop {
        options.unless_stopped()?;
        let run = graph.gale_shapley();
        let mut pairs = interrupting_pairs(market, &run);
        pairs.retain(|(_, pair)| consenting.contains(pair.student));
        let Some(&(last_step, _)) = pairs.last() else {
            return Ok(run.seats);
        };
        for (_, pair) in pairs.iter().filter(|&&(step, _)| step == last_step) {
            graph.remove(pair.edge);
        }
    }
}

/// The rejections of interrupters, with their steps, earliest first. A student is an interrupter
/// if the school rejected someone from the step at which she applied to the step before her own
/// rejection.
pub(super) fn interrupting_pairs<'a>(
    market: &StrictMarket,
    run: &'a Run,
) -> Vec<(usize, &'a Rejection)> {
    let mut last_rejection = IdVec::filled(None, market.capacity().len());
    let mut pairs = Vec::new();
    for (step, rejections) in run.steps.iter().enumerate() {
        let interrupted = |pair: &&Rejection| last_rejection[pair.school] >= Some(pair.applied_at);
        pairs.extend(rejections.iter().filter(interrupted).map(|pair| (step, pair)));
        for rejection in rejections {
            last_rejection[rejection.school] = Some(step);
        }
    }
    pairs
}

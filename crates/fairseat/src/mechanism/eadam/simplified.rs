//! Tang and Yu's simplified EADAM (Algorithm 4), which equals Kesten's (Theorem E.8).
//!
//! A student at an underdemanded school can never gain, so she is settled and her edges to better
//! schools are removed. The paper leaves out the unassigned, who are settled in the same way:
//! without them the loop need not end. Each iteration settles the last student rejected, so there
//! are at most |V| runs of Gale-Shapley.
//!
//! It holds under reserves only if everyone consents. A school's list does not say whom a student
//! has priority over there, so cutting it below her is no way to protect her.

use crate::{
    mechanism::{
        deferred_acceptance::simultaneous_proposals::{Choose, Run, Subgraph},
        error::AssignError,
        options::AssignOptions,
    },
    model::{
        bitset::BitSet,
        ids::{self, IdVec, SchoolId, StudentId},
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

pub(crate) fn simplified_eadam(
    market: &StrictMarket,
    choose: Option<Choose<'_>>,
    consenting: &BitSet<StudentId>,
    options: &AssignOptions,
) -> Result<Seats, AssignError> {
    let mut graph = Subgraph::whole(market, choose);
    loop {
        options.unless_stopped()?;
        let run = graph.gale_shapley();
        let underdemanded = underdemanded_schools(market, &run);
        if underdemanded.iter().all(|&is_underdemanded| is_underdemanded) {
            return Ok(run.seats);
        }
        settle(market, &mut graph, &run.seats, &underdemanded, consenting);
    }
}

/// The schools that nobody prefers to her own, which are those that rejected nobody.
pub(super) fn underdemanded_schools(market: &StrictMarket, run: &Run) -> IdVec<SchoolId, bool> {
    let mut underdemanded = IdVec::filled(true, market.capacity().len());
    for rejection in run.steps.iter().flatten() {
        underdemanded[rejection.school] = false;
    }
    underdemanded
}

pub(super) fn settle(
    market: &StrictMarket,
    graph: &mut Subgraph<'_>,
    seats: &Seats,
    underdemanded: &IdVec<SchoolId, bool>,
    consenting: &BitSet<StudentId>,
) {
    let lists = market.lists();
    let is_settled =
        |&s: &StudentId| seats[s].school.get().is_none_or(|school| underdemanded[school]);
    for student in lists.students().filter(is_settled) {
        for better in ids::each(lists.edges(student).start..seats[student].edge) {
            graph.remove(better);
            if !consenting.contains(student) {
                graph.remove_below(better);
            }
        }
    }
}

//! One solve, by the mechanism that the options name.

use std::cell::{LazyCell, RefCell};

use super::{
    boston::boston,
    deferred_acceptance::simultaneous_proposals::Choose,
    eadam::{kesten::kesten_eadam, simplified::simplified_eadam},
    error::AssignError,
    names::{Algorithm, AssignmentSet, Mechanism},
    options::AssignOptions,
    outcome::Solution,
    solver::{Solver, solver},
    top_trading_cycles::top_trading_cycles,
};
use crate::{
    model::{
        bitset::BitSet,
        ids::{QueuePosition, StudentId},
    },
    rule::{claims::Tied, holders::Holders, strict::StrictMarket},
};

pub(crate) fn solve(
    market: &StrictMarket,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<Solution, AssignError> {
    solve_part((market, &|school, pair| market.are_tied(school, pair)), options, consenting)
}

/// The same for a market that does not know its own ties.
pub(crate) fn solve_part(
    (market, tied): (&StrictMarket, Tied<'_>),
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<Solution, AssignError> {
    let blocks = market.market().block_table();
    let is_simplified = options.algorithm == Algorithm::Simplified;
    if options.mechanism == Mechanism::Boston {
        let (seats, blocks) = boston(market);
        Ok(Solution { seats, stable: None, blocks: Some(blocks) })
    } else if !blocks.are_split() && options.mechanism == Mechanism::TopTradingCycles {
        Ok(top_trading_cycles(market).into())
    } else if blocks.stated().is_some()
        && (is_simplified || options.mechanism == Mechanism::TopTradingCycles)
    {
        Err(AssignError::CannotHonourBlocks(options.mechanism))
    } else if is_simplified
        && blocks.are_split()
        && consenting.count() < market.lists().students().len()
    {
        Err(AssignError::SimplifiedNeedsFullConsent)
    } else {
        let holders = LazyCell::new(|| RefCell::new(Holders::empty(market.claims())));
        let choose = |school, pool: &[QueuePosition]| holders.borrow_mut().choose(school, pool);
        run(
            (market, tied),
            &*solver(market),
            blocks.are_split().then_some(&choose),
            options,
            consenting,
        )
    }
}

/// [`solve`], for the mechanisms that any way of choosing allows.
pub(crate) fn run(
    (market, tied): (&StrictMarket, Tied<'_>),
    solver: &dyn Solver,
    choose: Option<Choose<'_>>,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<Solution, AssignError> {
    let beside = |(seats, stable)| Solution { seats, stable: Some(stable), blocks: None };
    Ok(match (options.mechanism, options.algorithm) {
        _ if options.waive_lottery => {
            beside(solver.waiving_lottery(consenting, tied).ok_or(AssignError::CannotWaiveLottery)?)
        }
        (Mechanism::Eadam, Algorithm::RotateRemove) => beside(solver.eadam(consenting)),
        (Mechanism::Eadam, Algorithm::Simplified) => {
            simplified_eadam(market, choose, consenting, options)?.into()
        }
        (Mechanism::Eadam, Algorithm::Kesten) => {
            kesten_eadam(market, choose, consenting, options)?.into()
        }
        (Mechanism::Legal, _) => {
            beside(solver.eadam(&BitSet::full(market.lists().students().len())))
        }
        (Mechanism::DeferredAcceptance, _) => {
            let stable = solver.deferred_acceptance();
            beside((stable.clone(), stable))
        }
        (Mechanism::SchoolDeferredAcceptance, _) => {
            solver.school_optimal(AssignmentSet::Stable).into()
        }
        (Mechanism::SchoolLegal, _) => solver.school_optimal(AssignmentSet::Legal).into(),
        (Mechanism::TopTradingCycles | Mechanism::Boston, _) => {
            return Err(AssignError::CannotHonourRule(options.mechanism));
        }
    })
}

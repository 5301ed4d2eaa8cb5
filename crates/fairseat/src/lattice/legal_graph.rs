//! G_L: the applications that some legal assignment grants.

use super::walks::BlockChain;
use crate::{
    mechanism::names::AssignmentSet,
    model::{bitset::BitSet, ids::EdgeId},
    rule::strict::StrictMarket,
};

/// The legal subinstance G_L: the market with only the pairs that some legal assignment uses. Its
/// stable assignments are the legal ones of `market` (Theorem 3.1). Takes O(|E|) time (Theorem 6.2).
///
/// It has the same students and schools under the same ids, and keeps consent, groups, reserves
/// and weights. Its ranks and priorities are the positions in `market`'s lists, from 1. Under a policy with a
/// [process](crate::Policy::has_process), it has the pairs of the [`Lattice`](crate::Lattice::new), and no file can hold it.
///
/// ```
/// use fairseat::{AssignOptions, LatinSquare, Mechanism, assign, legalize};
///
/// let market = LatinSquare::of_size(4)?.masked_market();
/// let legal = assign(&market, &AssignOptions::new(Mechanism::Legal))?;
/// let stable = assign(&legalize(&market), &AssignOptions::new(Mechanism::DeferredAcceptance))?;
/// assert_eq!(stable.assignment(), legal.assignment());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn legalize(market: &StrictMarket) -> StrictMarket {
    let market = market.last_stage(AssignmentSet::Legal);
    market.restrict(&legal_edges(&market))
}

/// The edges of G_L.
pub(crate) fn legal_edges(market: &StrictMarket) -> BitSet<EdgeId> {
    BlockChain::in_any_order(market.claims(), AssignmentSet::Legal).edges()
}

//! Carries out a run: the one way from a description to an outcome.

use std::sync::Arc;

use fairseat::{Outcome, Stop};

use super::options::{RunError, RunOptions};
use crate::read::LoadedMarket;

/// A run that has been carried out, from [`RunOptions::run`] or [`read_result`](crate::read_result).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Its description.
    pub options: RunOptions,
    /// The market, with the warnings about its files.
    pub loaded: Arc<LoadedMarket>,
    /// The result.
    pub outcome: Outcome,
}

impl RunOptions {
    /// Reads the market and any earlier round, draws the lottery if there are ties, and runs the mechanism. The
    /// [type's page](Self) has an example.
    ///
    /// # Errors
    ///
    /// If the market cannot be read, it needs a seed, or the options do not fit it or each other.
    pub fn run(&self) -> Result<Run, RunError> {
        self.run_on(self.read.read()?.into(), None, &mut || {})
    }

    /// The same for a market that is in memory already, so that [`read`](Self::read) plays no part. It
    /// calls `drawn` between the lottery and the mechanism.
    #[doc(hidden)]
    pub fn run_on(
        &self,
        loaded: Arc<LoadedMarket>,
        stop: Option<Stop>,
        drawn: &mut dyn FnMut(),
    ) -> Result<Run, RunError> {
        let loaded = self.open_round(loaded)?;
        let mut options = self.assign_options(&loaded.market)?;
        options.stop = stop;
        let market = self.break_ties(&loaded.market)?;
        drawn();
        Ok(Run { options: self.clone(), outcome: fairseat::assign(&market, &options)?, loaded })
    }
}

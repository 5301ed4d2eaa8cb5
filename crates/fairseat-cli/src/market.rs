//! The options of every command that reads a market, as the description of a run.

use clap::ValueEnum;
use fairseat::{Market, StrictMarket, TieBreak};
use fairseat_io::{
    Consenting, LoadedMarket, ReadOptions, RunOptions, named::one_of, summary::lottery_of,
    words::process_of,
};

use crate::{
    console::{Failure, seed_or_random, stop_if_strict, warn},
    files::FileArgs,
    progress,
};

#[derive(clap::Args)]
pub(crate) struct MarketArgs {
    /// Who consents to waive priorities that gain them nothing [default: listed]
    #[arg(long, value_enum, value_name = "WHO")]
    consent: Option<ConsentName>,

    /// Any text, from which ties are broken [default: a new seed, which is printed]
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true)]
    seed: Option<String>,

    /// How schools draw among tied applicants [default: single]
    #[arg(long, value_name = "RULE", value_parser = one_of(&TIE_BREAKS))]
    tie_break: Option<TieBreak>,

    #[command(flatten)]
    pub(crate) files: FileArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConsentName {
    /// Those with a yes in the consent column
    Listed,
    /// Everyone
    All,
    /// Nobody
    None,
}

const TIE_BREAKS: [(TieBreak, &str); 2] = [
    (TieBreak::Single, "One draw for each student, used at every school"),
    (TieBreak::Multiple, "A separate draw at each school"),
];

impl MarketArgs {
    /// The run of EADAM that the flags describe.
    pub(crate) fn options(&self) -> RunOptions {
        self.over(RunOptions::new(self.files.options()))
    }

    /// That run, with the lottery and the consent of any flags for them.
    pub(crate) fn over(&self, mut options: RunOptions) -> RunOptions {
        (options.seed, options.tie_break) =
            (self.seed.clone().or(options.seed), self.tie_break.unwrap_or(options.tie_break));
        match self.consent {
            None => options,
            Some(ConsentName::Listed) => options.with_consent(Consenting::Listed),
            Some(ConsentName::All) => options.with_consent(Consenting::All),
            Some(ConsentName::None) => options.with_consent(Consenting::None),
        }
    }

    pub(crate) fn names_consent(&self) -> bool {
        self.consent.is_some()
    }

    /// For a command that asks nobody. The option describes the market, so a script may well pass
    /// it to every command.
    pub(crate) fn warn_if_consent_is_given(&self) {
        if self.names_consent() {
            warn("--consent has no effect here: only --mechanism eadam asks for consent");
        }
    }

    /// Whether `--seed` or `--tie-break` was given.
    pub(crate) fn names_a_lottery(&self) -> bool {
        self.seed.is_some() || self.tie_break.is_some()
    }

    pub(crate) fn has_seed(&self) -> bool {
        self.seed.is_some()
    }

    /// Reads the market, and gives the warnings about it.
    pub(crate) fn read(&self) -> Result<LoadedMarket, Failure> {
        self.read_with(&self.files.options())
    }

    pub(crate) fn read_with(&self, options: &ReadOptions) -> Result<LoadedMarket, Failure> {
        self.files.tables.check_one_policy()?;
        let loaded = self.read_quietly(options)?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded)
    }

    /// Reads it with these options, and leaves the warnings to the caller.
    pub(crate) fn read_quietly(&self, options: &ReadOptions) -> Result<LoadedMarket, Failure> {
        stop_if_strict()?;
        self.files.check()?;
        progress::reading(|tell| options.read_with_progress(tell)).map_err(Failure::Input)
    }

    /// Reads the market and breaks its ties. Also says in words which lottery did that.
    pub(crate) fn load(&self) -> Result<(StrictMarket, String), Failure> {
        self.break_ties(&self.read()?.market)
    }

    pub(crate) fn break_ties(&self, market: &Market) -> Result<(StrictMarket, String), Failure> {
        let options = seeded(self.options(), market.has_ties())?;
        let strict = progress::during("Drawing the lottery", || options.break_ties(market))?;
        let words = lottery_of(&strict, !self.has_seed());
        Ok((strict, words))
    }
}

/// Refuses a policy that makes a run more than the one solve that `what` is about. A guarantee is a part of that
/// solve, but lists cannot hold it.
pub(crate) fn refuse_process(market: &Market, what: &str, is_written: bool) -> Result<(), Failure> {
    let remedy = "Give --policy a copy without those rules, or use assign, compare or simulate.";
    process_of(market, is_written).map_or(Ok(()), |parts| {
        Err(Failure::new(format!("{what} cannot honour the policy's {parts}"), remedy))
    })
}

/// The options, with a new seed if they need one and have none.
pub(crate) fn seeded(mut options: RunOptions, is_needed: bool) -> Result<RunOptions, Failure> {
    if is_needed {
        options.seed = Some(seed_or_random(options.seed.as_deref())?);
    }
    Ok(options)
}

//! The options of every command that reads a market, and the strict market that they give.

use clap::ValueEnum;
use fairseat::{Consent, Lottery, Market, StrictMarket, TieBreak};
use fairseat_io::{LoadedMarket, words::option};

use crate::{
    console::{Failure, seed_or_random, warn},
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
    #[arg(long, value_enum, value_name = "RULE")]
    tie_break: Option<TieBreakName>,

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

#[derive(Clone, Copy, ValueEnum)]
enum TieBreakName {
    /// One draw for each student, used at every school
    Single,
    /// A separate draw at each school
    Multiple,
}

impl MarketArgs {
    /// The consent that was asked for, if any was.
    pub(crate) fn consent(&self) -> Option<Consent> {
        Some(match self.consent? {
            ConsentName::Listed => Consent::Listed,
            ConsentName::All => Consent::All,
            ConsentName::None => Consent::None,
        })
    }

    /// For a command that asks nobody. The option describes the market, so a script may well pass
    /// it to every command.
    pub(crate) fn warn_if_consent_is_given(&self) {
        if self.consent.is_some() {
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
        let loaded = progress::reading(|tell| self.files.options().read_with_progress(tell))
            .map_err(Failure::Input)?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded)
    }

    /// Reads the market and breaks its ties. Also says in words which lottery did that.
    pub(crate) fn load(&self) -> Result<(StrictMarket, String), Failure> {
        self.break_ties(&self.read()?.market)
    }

    pub(crate) fn break_ties(&self, market: &Market) -> Result<(StrictMarket, String), Failure> {
        if let Some(strict) = market.to_strict() {
            let words = match market.has_lottery_numbers() {
                true => "none drawn: the given lottery numbers leave no ties",
                false => "not needed: the market has no ties",
            };
            return Ok((strict, words.into()));
        }
        let (lottery, words) = self.lottery()?;
        Ok((progress::during("Drawing the lottery", || market.break_ties(&lottery)), words))
    }

    /// The lottery that was asked for, or a new one; and the same in words.
    pub(crate) fn lottery(&self) -> Result<(Lottery, String), Failure> {
        let tie_break = match self.tie_break {
            None | Some(TieBreakName::Single) => TieBreak::Single,
            Some(TieBreakName::Multiple) => TieBreak::Multiple,
        };
        let lottery = Lottery::new(seed_or_random(self.seed.as_deref())?).with_tie_break(tie_break);
        let origin = if self.has_seed() { "" } else { "newly drawn; to repeat it, give " };
        let words = format!(
            "{origin}{} --tie-break {}",
            option("seed", lottery.seed()),
            tie_break.as_str()
        );
        Ok((lottery, words))
    }
}

//! The options of every command that reads a market, and the strict market that they give.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use fairseat::{Consent, Lottery, StrictMarket, TieBreak};

use crate::console::{Failure, seed_option, seed_or_random, warn};

#[derive(clap::Args)]
pub(crate) struct MarketArgs {
    /// A folder with schools.csv, applications.csv and, optionally, students.csv
    market: PathBuf,

    /// Who consents to waive priorities that gain them nothing [default: listed]
    #[arg(long, value_enum, value_name = "WHO")]
    consent: Option<ConsentName>,

    /// Any text, from which ties are broken [default: a new seed, which is printed]
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true)]
    seed: Option<String>,

    /// How schools draw among tied applicants
    #[arg(long, value_enum, value_name = "RULE", default_value = "single")]
    tie_break: TieBreakName,
}

#[derive(Clone, Copy, ValueEnum)]
enum ConsentName {
    /// Those with a yes in the consent column of students.csv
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

    pub(crate) fn folder(&self) -> &Path {
        &self.market
    }

    /// Reads the market and breaks its ties. Also says in words which lottery did that.
    pub(crate) fn load(&self) -> Result<(StrictMarket, String), Failure> {
        let loaded = fairseat_io::read_market(&self.market).map_err(Failure::Input)?;
        loaded.warnings.iter().for_each(warn);
        if let Some(strict) = loaded.market.to_strict() {
            let words = match loaded.market.has_lottery_numbers() {
                true => "none drawn: the given lottery numbers leave no ties",
                false => "not needed: the market has no ties",
            };
            return Ok((strict, words.into()));
        }
        let (tie_break, rule) = match self.tie_break {
            TieBreakName::Single => (TieBreak::Single, "single"),
            TieBreakName::Multiple => (TieBreak::Multiple, "multiple"),
        };
        let lottery = Lottery::new(seed_or_random(self.seed.as_deref())?).with_tie_break(tie_break);
        let origin = if self.seed.is_some() { "" } else { "newly drawn; to repeat it, give " };
        let words = format!("{origin}{} --tie-break {rule}", seed_option(lottery.seed()));
        Ok((loaded.market.break_ties(&lottery), words))
    }
}

//! The options that choose a mechanism, for every command that runs one.

use std::sync::Arc;

use fairseat::{Algorithm, AssignError, Market, Mechanism};
use fairseat_io::{Consenting, LoadedMarket, Run, RunError, RunOptions, named::one_of};

use crate::{
    console::{Failure, stop_if_strict, warn},
    market::MarketArgs,
    progress, round,
};

#[derive(clap::Args)]
pub(crate) struct MechanismArgs {
    /// Which assignment to compute [default: eadam]
    #[arg(long, value_name = "NAME", value_parser = one_of(&MECHANISMS))]
    pub(crate) mechanism: Option<Mechanism>,

    /// How to compute eadam; all give one answer [default: rotate-remove]
    #[arg(long, value_name = "NAME", value_parser = one_of(&ALGORITHMS))]
    pub(crate) algorithm: Option<Algorithm>,

    #[command(flatten)]
    pub(crate) waiver: WaiverArgs,
}

#[derive(clap::Args)]
pub(crate) struct WaiverArgs {
    /// Under eadam, let a lottery number break ties but be no right, which brings gains without consent; =no undoes that of an earlier round
    #[arg(long, value_name = "YES|NO", num_args = 0..=1, require_equals = true, default_missing_value = "yes")]
    #[arg(value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) waive_lottery: Option<bool>,
}

impl WaiverArgs {
    pub(crate) fn over(&self, options: RunOptions) -> RunOptions {
        let waives = self.waive_lottery.unwrap_or(options.waive_lottery);
        options.with_waive_lottery(waives)
    }

    pub(crate) fn warn_if_idle<'a>(
        &self,
        markets: impl IntoIterator<Item = &'a Market>,
    ) -> Result<(), Failure> {
        if self.waive_lottery == Some(true)
            && !markets.into_iter().any(Market::has_lottery_at_schools)
        {
            warn("--waive-lottery has no effect here: no lottery decides anything at a school");
            stop_if_strict()?;
        }
        Ok(())
    }
}

const MECHANISMS: [(Mechanism, &str); 7] = [
    (
        Mechanism::Eadam,
        "Improves on da as far as the priorities of students who do not consent allow",
    ),
    (
        Mechanism::DeferredAcceptance,
        "Deferred acceptance, students proposing: the best stable assignment for students",
    ),
    (
        Mechanism::SchoolDeferredAcceptance,
        "Deferred acceptance, schools proposing: the best stable assignment for schools",
    ),
    (Mechanism::Legal, "The best legal assignment for students; it does not ask for consent"),
    (Mechanism::SchoolLegal, "The best legal assignment for schools; it does not ask for consent"),
    (
        Mechanism::TopTradingCycles,
        "Top trading cycles; it does not ask for consent, and refuses reserves and blocks",
    ),
    (Mechanism::Boston, "Immediate acceptance, first choices first; it does not ask for consent"),
];

const ALGORITHMS: [(Algorithm, &str); 3] = [
    (Algorithm::RotateRemove, "Faenza and Zhang's, in linear time"),
    (
        Algorithm::Simplified,
        "Tang and Yu's, which is slower; under reserves it needs everyone's consent",
    ),
    (Algorithm::Kesten, "Kesten's original, which is far slower"),
];

impl MechanismArgs {
    /// The run that these flags and the market's describe.
    pub(crate) fn options(&self, market: &MarketArgs) -> Result<RunOptions, Failure> {
        self.over(market, RunOptions::new(market.files.options()))
    }

    /// That run, with what any of those flags say.
    pub(crate) fn over(
        &self,
        market: &MarketArgs,
        options: RunOptions,
    ) -> Result<RunOptions, Failure> {
        let mut options = market.over(options);
        options.mechanism = self.mechanism.unwrap_or(options.mechanism);
        if options.mechanism == Mechanism::Eadam {
            options.algorithm = self.algorithm.unwrap_or(options.algorithm);
            return Ok(self.waiver.over(options));
        }
        let given = [
            ("algorithm", self.algorithm.is_some()),
            ("waive-lottery", self.waiver.waive_lottery == Some(true)),
        ];
        if let Some((flag, _)) = given.into_iter().find(|own| own.1) {
            let remedy = "Leave out one of the two.";
            return Err(Failure::new(format!("--{flag} is only for --mechanism eadam"), remedy));
        }
        options.waive_lottery = false;
        market.warn_if_consent_is_given();
        Ok(options.with_consent(Consenting::default()).with_algorithm(Algorithm::default()))
    }
}

/// Carries out the run on its market, and calls `drawn` after the lottery.
pub(crate) fn carry_out(
    options: &RunOptions,
    loaded: impl Into<Arc<LoadedMarket>>,
    mut drawn: impl FnMut(),
) -> Result<Run, Failure> {
    Ok(progress::during_steps("Drawing the lottery", |next| {
        options.run_on(loaded.into(), None, &mut || {
            drawn();
            next("Solving");
        })
    })?)
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Read(error) => Self::Input(error),
            RunError::Assign(error) => error.into(),
            RunError::Earlier(error) => error.into(),
            RunError::Round(ref why) => Self::new(&error, round::remedy(why)),
            RunError::Inputs(error) => {
                Self::new(error, "Save each input as a file that stays as it is.")
            }
            RunError::NoSeed => Self::new(
                "the market has ties, and a new lottery would explain another assignment",
                "Give the --seed of the assignment, or its result folder in place of the market.",
            ),
            _ => Self::new(error, "See the command's --help."),
        }
    }
}

impl From<AssignError> for Failure {
    fn from(error: AssignError) -> Self {
        let remedy = match error {
            AssignError::SimplifiedNeedsFullConsent
            | AssignError::CannotHonourBlocks(Mechanism::Eadam)
            | AssignError::CannotHonourGuarantee(Mechanism::Eadam)
            | AssignError::CannotHonourTwins(Mechanism::Eadam) => {
                "Leave out --algorithm, or give --algorithm kesten."
            }
            AssignError::CannotWaiveLottery => {
                "Give --algorithm rotate-remove, or leave out --waive-lottery."
            }
            AssignError::CannotHonourOffers(Mechanism::Eadam) => {
                "Give --algorithm rotate-remove or kesten."
            }
            AssignError::CannotHonourOffers(_) => "Give --mechanism da or eadam for this round.",
            AssignError::CannotHonourRule(_) => {
                "Choose another --mechanism, or remove the columns of reserves."
            }
            AssignError::CannotHonourBlocks(_) => {
                "Choose another --mechanism, or a policy with one order and no blocks."
            }
            AssignError::CannotHonourGuarantee(_) | AssignError::CannotHonourTwins(_) => {
                "Choose another --mechanism, or a policy without that rule."
            }
            AssignError::BlocksNeedLottery | AssignError::ProcessNeedsLottery => {
                "Give the --seed of the assignment's lottery."
            }
            _ => "See the command's --help.",
        };
        Self::new(error, remedy)
    }
}

//! The options that choose a mechanism, for every command that runs one.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fairseat::{Algorithm, AssignError, AssignOptions, Mechanism, Outcome, StrictMarket};

use crate::{console::Failure, market::MarketArgs, progress};

#[derive(clap::Args)]
pub(crate) struct MechanismArgs {
    /// Which assignment to compute
    #[arg(long, value_name = "NAME", default_value = "eadam", value_parser = one_of(&MECHANISMS, Mechanism::as_str))]
    mechanism: Mechanism,

    /// How to compute eadam; all give one answer [default: rotate-remove]
    #[arg(long, value_name = "NAME", value_parser = one_of(&ALGORITHMS, Algorithm::as_str))]
    algorithm: Option<Algorithm>,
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
        "Top trading cycles; it does not ask for consent, and refuses reserves",
    ),
    (Mechanism::Boston, "Immediate acceptance, first choices first; it does not ask for consent"),
];

const ALGORITHMS: [(Algorithm, &str); 3] = [
    (
        Algorithm::RotateRemove,
        "Faenza and Zhang's, in linear time; under reserves, the replacement walk",
    ),
    (
        Algorithm::Simplified,
        "Tang and Yu's, which is slower; under reserves it needs everyone's consent",
    ),
    (Algorithm::Kesten, "Kesten's original, which is far slower"),
];

/// Takes each value by the name that the library gives it, and shows its help.
fn one_of<T: Copy + Send + Sync>(
    values: &'static [(T, &'static str)],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let possible = values.iter().map(|&(value, help)| PossibleValue::new(name(value)).help(help));
    PossibleValuesParser::new(possible).try_map(move |given| {
        values.iter().map(|entry| entry.0).find(|&value| name(value) == given).ok_or("unknown")
    })
}

impl MechanismArgs {
    pub(crate) fn options(&self, market: &MarketArgs) -> Result<AssignOptions, Failure> {
        let options = AssignOptions::new(self.mechanism);
        if self.mechanism == Mechanism::Eadam {
            return Ok(options
                .with_consent(market.consent().unwrap_or_default())
                .with_algorithm(self.algorithm.unwrap_or_default()));
        }
        if self.algorithm.is_some() {
            let remedy = "Leave out one of the two.";
            return Err(Failure::new("--algorithm is only for --mechanism eadam", remedy));
        }
        market.warn_if_consent_is_given();
        Ok(options)
    }
}

pub(crate) fn solve(market: &StrictMarket, options: &AssignOptions) -> Result<Outcome, Failure> {
    Ok(progress::during("Solving", || fairseat::assign(market, options))?)
}

impl From<AssignError> for Failure {
    fn from(error: AssignError) -> Self {
        let remedy = match error {
            AssignError::SimplifiedNeedsFullConsent => {
                "Leave out --algorithm, or give --algorithm kesten."
            }
            AssignError::CannotHonourRule(_) => {
                "Choose another --mechanism, or remove the columns of reserves."
            }
            _ => "See the command's --help.",
        };
        Self::new(error, remedy)
    }
}

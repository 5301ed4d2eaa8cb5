//! `fairseat assign`: a market in, an assignment and its summary out.

use clap::ValueEnum;
use fairseat::{Algorithm, AssignError, AssignOptions, Consent, Mechanism, Outcome, StrictMarket};

use crate::{
    console::{Failure, say},
    market::MarketArgs,
    output::write_outcome,
    summary::{Basis, Report},
    timings::TimingArgs,
};

/// Assign students to schools, as CSV on standard output with a summary on standard error
#[derive(clap::Args)]
#[command(after_help = "Example:\n  fairseat assign district --seed 2026 > assignment.csv")]
pub(crate) struct Args {
    /// Which assignment to compute
    #[arg(long, value_enum, value_name = "NAME", default_value = "eadam")]
    mechanism: MechanismName,

    /// How to compute eadam; all give one answer [default: rotate-remove]
    #[arg(long, value_enum, value_name = "NAME")]
    algorithm: Option<AlgorithmName>,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MechanismName {
    /// Improves on da as far as the priorities of students who do not consent allow
    Eadam,
    /// Deferred acceptance, students proposing: the best stable assignment for students
    Da,
    /// Deferred acceptance, schools proposing: the best stable assignment for schools
    DaSchool,
    /// The best legal assignment for students; it does not ask for consent
    Legal,
    /// The best legal assignment for schools; it does not ask for consent
    LegalSchool,
}

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmName {
    /// Faenza and Zhang's, in linear time; under reserves, the replacement walk
    RotateRemove,
    /// Tang and Yu's, which is slower; under reserves it needs everyone's consent
    Simplified,
    /// Kesten's original, which is far slower
    Kesten,
}

impl MechanismName {
    fn title(self) -> &'static str {
        match self {
            Self::Eadam => "EADAM",
            Self::Da => "Deferred acceptance",
            Self::DaSchool => "School-proposing deferred acceptance",
            Self::Legal => "Student-optimal legal assignment",
            Self::LegalSchool => "School-optimal legal assignment",
        }
    }
}

impl Args {
    fn options(&self) -> Result<AssignOptions, Failure> {
        let options = AssignOptions::new(match self.mechanism {
            MechanismName::Eadam => Mechanism::Eadam,
            MechanismName::Da => Mechanism::DeferredAcceptance,
            MechanismName::DaSchool => Mechanism::SchoolDeferredAcceptance,
            MechanismName::Legal => Mechanism::Legal,
            MechanismName::LegalSchool => Mechanism::SchoolLegal,
        });
        if self.mechanism == MechanismName::Eadam {
            return Ok(options
                .with_consent(self.market.consent().unwrap_or_default())
                .with_algorithm(match self.algorithm {
                    None | Some(AlgorithmName::RotateRemove) => Algorithm::RotateRemove,
                    Some(AlgorithmName::Simplified) => Algorithm::Simplified,
                    Some(AlgorithmName::Kesten) => Algorithm::Kesten,
                }));
        }
        if self.algorithm.is_some() {
            return Err(Failure::new(
                "--algorithm is only for --mechanism eadam",
                "Leave out one of the two.",
            ));
        }
        self.market.warn_if_consent_is_given();
        Ok(options)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let options = args.options()?;
    let mut clock = args.timings.start();
    let (market, lottery) = args.market.load()?;
    clock.lap();
    let outcome = solve(&market, &options)?;
    clock.lap();

    let summary = write_outcome(&outcome)?;
    let gain_if_all_consent = match (options.mechanism, summary.consenting) {
        (Mechanism::Eadam, 0) => {
            let everyone = AssignOptions::default().with_consent(Consent::All);
            Some(solve(&market, &everyone)?.summary().gains.students)
        }
        _ => None,
    };
    let (market, title) = (market.market(), args.mechanism.title());
    let basis = Basis::Mechanism { mechanism: options.mechanism, gain_if_all_consent };
    say(Report { market, title, basis, summary, lottery });
    clock.report();
    Ok(())
}

fn solve(market: &StrictMarket, options: &AssignOptions) -> Result<Outcome, Failure> {
    fairseat::assign(market, options).map_err(|error| {
        let remedy = match error {
            AssignError::SimplifiedNeedsFullConsent => {
                "Leave out --algorithm, or give --algorithm kesten."
            }
            _ => "See fairseat assign --help.",
        };
        Failure::new(error, remedy)
    })
}

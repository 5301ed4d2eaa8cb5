//! `fairseat assign`: a market in, an assignment and its summary out.

use std::{io, time::Instant};

use clap::ValueEnum;
use fairseat::{Algorithm, AssignOptions, Consent, Mechanism, Outcome, StrictMarket};

use crate::{
    console::{Failure, say, warn},
    market::MarketArgs,
    summary::Report,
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

    /// Also print the milliseconds spent on reading, solving and writing
    #[arg(long)]
    timings: bool,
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
    /// Faenza and Zhang's, in linear time
    RotateRemove,
    /// Tang and Yu's, which is slower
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
        // It describes the market, so a script may well pass it to every mechanism.
        if self.market.consent().is_some() {
            warn("--consent has no effect here: only --mechanism eadam asks for consent");
        }
        Ok(options)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let options = args.options()?;
    let started = Instant::now();
    let (market, lottery) = args.market.load()?;
    let read = Instant::now();
    let outcome = solve(&market, &options)?;
    let solved = Instant::now();

    let (written, summary) = rayon::join(
        || {
            fairseat_io::write_assignment(
                market.market(),
                outcome.assignment(),
                io::stdout().lock(),
            )
        },
        || outcome.summary(),
    );
    // A reader that stops early, such as `head`, has all that it wants.
    if let Err(error) = written
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        let remedy = "The output is incomplete. Make room for it, and run the command again.";
        return Err(Failure::new(format!("cannot write the assignment: {error}"), remedy));
    }
    let gain_if_all_consent = match (options.mechanism, summary.consenting) {
        (Mechanism::Eadam, 0) => {
            let everyone = AssignOptions::default().with_consent(Consent::All);
            Some(solve(&market, &everyone)?.summary().gains.students)
        }
        _ => None,
    };
    let (market, mechanism, title) = (market.market(), options.mechanism, args.mechanism.title());
    say(Report { market, mechanism, title, summary, gain_if_all_consent, lottery });

    if args.timings {
        let spans = [read - started, solved - read, solved.elapsed()];
        let [read, solve, write] = spans.map(|span| span.as_secs_f64() * 1e3);
        say(format_args!("read_ms={read:.3} solve_ms={solve:.3} write_ms={write:.3}"));
    }
    Ok(())
}

fn solve(market: &StrictMarket, options: &AssignOptions) -> Result<Outcome, Failure> {
    fairseat::assign(market, options)
        .map_err(|error| Failure::new(error, "See fairseat assign --help."))
}

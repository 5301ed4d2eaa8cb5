//! `fairseat simulate`: each student's odds over many lotteries.

use std::{
    fs,
    path::{Path, PathBuf},
};

use fairseat::{
    ConsentCurve, Market, Measure, Mechanism, SimulateError, SimulateOptions, Simulation,
    consent_curve_with_progress, simulate_with_progress,
};
use fairseat_io::{
    Existing, Readers,
    summary::{Row, lottery, title_of, titled},
    words::{counted, number},
    write_file,
};
use indicatif::{ProgressBar, ProgressStyle};

use crate::{
    console::{Failure, say, stop_if_strict, warn},
    curve,
    market::{MarketArgs, seeded},
    mechanism::MechanismArgs,
    output::to_private_stdout,
    timings::TimingArgs,
};

const PARTS: &str = "Running in parts";

/// Run many lotteries, and give each student's odds as CSV
#[derive(clap::Args)]
#[command(after_help = "Draw k of --seed S is exactly assign --seed S/k.\n\nExamples:\n  \
    fairseat simulate district --lotteries 1000 --seed 2026 > odds.csv\n  \
    fairseat simulate district --lotteries 200 --consent-rate 0.8 > odds.csv\n  \
    fairseat simulate district --lotteries 50 --consent-curve --html curve.html > curve.csv")]
pub(crate) struct Args {
    /// The number of draws
    #[arg(long, value_name = "N", required_unless_present = "merge")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    lotteries: Option<u32>,

    /// In each draw, let each student consent with this chance, from 0 to 1
    #[arg(long, value_name = "P", conflicts_with = "consent", allow_negative_numbers = true)]
    consent_rate: Option<f64>,

    /// In place of the odds, give the gain at each rate of consent from 0 to 100%, with --waive-lottery and without
    #[arg(long, conflicts_with_all = ["consent", "consent_rate", "waive_lottery", "mechanism", "algorithm", "save", "merge"])]
    consent_curve: bool,

    /// Also write that curve to this new file, as a page with a chart
    #[arg(long, value_name = "FILE", requires = "consent_curve")]
    html: Option<PathBuf>,

    #[command(flatten)]
    mechanism: MechanismArgs,

    /// The number of the first draw [default: 1]
    #[arg(long, value_name = "K", requires = "seed", help_heading = PARTS)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    first: Option<u32>,

    /// Also save the draws to this new file, for --merge
    #[arg(long, value_name = "FILE", help_heading = PARTS)]
    save: Option<PathBuf>,

    /// Draw nothing, but add up saved draws of the same market and options; may be repeated
    #[arg(long, value_name = "FILE", requires = "seed", help_heading = PARTS)]
    #[arg(conflicts_with_all = ["lotteries", "first"])]
    merge: Vec<PathBuf>,

    #[command(flatten)]
    market: MarketArgs,

    #[command(flatten)]
    timings: TimingArgs,
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let first = args.first.unwrap_or(1);
    let last = first.checked_add(args.lotteries.unwrap_or(1) - 1);
    let last = last.ok_or_else(|| Failure::new("draws end at 4294967295", "Ask for fewer."))?;
    if let Some(path) =
        args.save.as_ref().or(args.html.as_ref()).filter(|path| path.symlink_metadata().is_ok())
    {
        return Err(Failure::new(
            format!("{} exists already", path.display()),
            "Save to a new file.",
        ));
    }
    let run = seeded(args.mechanism.options(&args.market)?, true)?;

    let mut clock = args.timings.start();
    let market = args.market.read()?.market;
    let options = SimulateOptions::new(run.lottery()?, 1).with_draws(first..=last);
    let options =
        options.with_assign(run.assign_options(&market)?).with_consent_rate(args.consent_rate);
    args.mechanism.waiver.warn_if_idle([&market])?;
    if args.consent_curve {
        clock.lap();
        let curve = with_bar(&options, ConsentCurve::RUNS, |tick| {
            consent_curve_with_progress(&market, &options, tick)
        })?;
        clock.lap();
        curve::tell(
            (&market, &options.lottery, !args.market.has_seed()),
            &curve,
            args.html.as_deref(),
        )?;
        clock.report();
        return Ok(());
    }
    if !market.has_ties() && args.consent_rate.is_none() {
        warn("the market has no ties, so every draw gives the same assignment");
        stop_if_strict()?;
    }
    clock.lap();
    let simulation = match args.merge.split_first() {
        None => with_bar(&options, 1, |tick| simulate_with_progress(&market, &options, tick))?,
        Some((first, others)) => merge(&market, &options, first, others)?,
    };
    clock.lap();

    let readers = Readers::of(&market).and_of_files(&args.merge);
    let save = |path| write_file(path, &simulation.to_bytes(), Existing::Refuse, &readers);
    let saved = args.save.as_deref().map_or(Ok(()), save);
    to_private_stdout("the odds", &readers, |sink| fairseat_io::write_odds(&simulation, sink))?;
    let mechanism = options.assign.mechanism;
    let title = format!(
        "{}, mean of {}",
        title_of(&options.assign),
        counted(simulation.lotteries(), "draw")
    );
    let mut rows = rows(&simulation, mechanism);
    rows.push(("Lottery", lottery(&options.lottery, !args.market.has_seed())));
    say(titled(&title, &market, &rows));
    clock.report();
    saved.map_err(|error| {
        Failure::new(error, "The odds were written, but the draws were not saved.")
    })
}

/// `work` takes each draw that many times, and ticks after each.
fn with_bar<T>(
    options: &SimulateOptions,
    runs: u32,
    work: impl FnOnce(&(dyn Fn() + Sync)) -> Result<T, SimulateError>,
) -> Result<T, Failure> {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} draws, {eta} left");
    let bar = ProgressBar::new(
        (u64::from(options.draws.end() - options.draws.start()) + 1) * u64::from(runs),
    );
    bar.set_style(style.expect("the template is fixed"));
    let simulation = work(&|| bar.inc(1));
    bar.finish_and_clear();
    simulation.map_err(|error| match error {
        SimulateError::Assign(error) => error.into(),
        _ => Failure::new(error, "See fairseat simulate --help."),
    })
}

fn merge(
    market: &Market,
    options: &SimulateOptions,
    first: &Path,
    others: &[PathBuf],
) -> Result<Simulation, Failure> {
    let failure = |path: &Path, error: &dyn std::error::Error| {
        let remedy =
            "Give files that --save wrote, for different draws of this market with these options.";
        Failure::new(format!("{}: {error}", path.display()), remedy)
    };
    let read = |path: &Path| {
        let bytes = fs::read(path).map_err(|error| failure(path, &error))?;
        Simulation::from_bytes(market, options, &bytes).map_err(|error| failure(path, &error))
    };
    let mut whole = read(first)?;
    for path in others {
        whole.merge(&read(path)?).map_err(|error| failure(path, &error))?;
    }
    Ok(whole)
}

fn rows(simulation: &Simulation, mechanism: Mechanism) -> Vec<Row> {
    let decimal = |value: f64| {
        let tenths = (value.max(0.0) * 10.0).round() as u64;
        format!("{}.{}", number(tenths / 10), tenths % 10)
    };
    let row = |(label, measure)| {
        let estimate = simulation.estimate(measure);
        let interval = estimate.margin.map(|margin| {
            format!(
                " (95% interval {} to {})",
                decimal(estimate.mean - margin),
                decimal(estimate.mean + margin)
            )
        });
        (label, decimal(estimate.mean) + &interval.unwrap_or_default())
    };
    let mut measures =
        vec![("Assigned", Measure::Assigned), ("First choice", Measure::FirstChoices)];
    if mechanism != Mechanism::DeferredAcceptance {
        measures.extend([
            ("Better off", Measure::BetterOff),
            ("Ranks gained", Measure::RanksGained),
            ("Worse off", Measure::WorseOff),
        ]);
    }
    measures.extend((mechanism == Mechanism::Eadam).then_some(("Consenting", Measure::Consenting)));
    let mut rows: Vec<_> = measures.into_iter().map(row).collect();

    let margin = (0.98 / f64::from(simulation.lotteries()).sqrt()).min(1.0);
    rows.push(("Odds", format!("each is within about {margin:.3} of the true one, at 95%")));
    let ranges = simulation
        .draws()
        .iter()
        .map(|range| format!("{} to {}", number(range.start()), number(range.end())));
    rows.push(("Draws", ranges.collect::<Vec<_>>().join(", and ")));
    rows
}

//! The experiments of the paper's Section 7.4: deferred acceptance and the three EADAM algorithms, on
//! complete lists of growing size and on a city, at five rates of consent.
//!
//! It fails if two EADAM runs that both end give different answers.

mod charts;
mod statistics;

use std::{
    error::Error,
    fs::{self, File},
    io::Write,
    path::PathBuf,
    sync::mpsc,
    thread,
    time::{Duration, Instant},
};

use clap::Parser;
use fairseat::{
    Algorithm, AssignError, AssignOptions, Assignment, Generator, Lottery, Mechanism, Stop,
    StrictMarket, assign,
};
use statistics::Times;

type Fallible<T> = Result<T, Box<dyn Error>>;

const COMPLETE_SIZES: [usize; 6] = [500, 1_000, 3_000, 10_000, 20_000, 30_000];
const CONSENT_PERCENTS: [u8; 5] = [10, 30, 50, 80, 100];
/// `None` is deferred acceptance.
const METHODS: [Option<Algorithm>; 4] =
    [None, Some(Algorithm::RotateRemove), Some(Algorithm::Simplified), Some(Algorithm::Kesten)];

#[derive(Parser)]
struct Options {
    /// Random markets of each size; the paper has 100
    #[arg(long, default_value_t = 8, value_parser = clap::value_parser!(u16).range(2..))]
    instances: u16,

    /// Stop a run after this many seconds
    #[arg(long, default_value = "1", value_name = "SECONDS", value_parser = duration)]
    cap: Duration,

    /// The folder for runs.csv, summary.csv, complete.svg and city.svg, as an absolute path
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/experiments"))]
    out: PathBuf,

    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

/// One method's runs, on the markets of one size and at one rate of consent.
struct Series {
    family: &'static str,
    students: usize,
    percent: u8,
    method: Option<Algorithm>,
    times: Times,
}

impl Series {
    fn key(&self) -> String {
        format!("{},{},{},{}", self.family, self.students, self.percent, name(self.method))
    }

    fn options(&self, market: &StrictMarket, seed: &str) -> AssignOptions {
        let Some(algorithm) = self.method else {
            return AssignOptions::new(Mechanism::DeferredAcceptance);
        };
        let consent = Lottery::new(seed).consent(market.market(), f64::from(self.percent) / 100.0);
        AssignOptions::default().with_algorithm(algorithm).with_consent(consent)
    }
}

fn name(method: Option<Algorithm>) -> &'static str {
    method.map_or("da", Algorithm::as_str)
}

fn duration(seconds: &str) -> Result<Duration, Box<dyn Error + Send + Sync>> {
    let cap = Duration::try_from_secs_f64(seconds.parse()?)?;
    if cap.is_zero() { Err("it must be above 0".into()) } else { Ok(cap) }
}

fn main() -> Fallible<()> {
    let options = Options::parse();
    fs::create_dir_all(&options.out)?;
    let mut runs = File::create(options.out.join("runs.csv"))?;
    writeln!(runs, "family,students,consent_percent,algorithm,instance,seconds,capped")?;

    let complete = COMPLETE_SIZES.map(|students| ("complete", students, Generator::complete()));
    let (mut all, mut compared) = (Vec::new(), 0);
    for (family, students, generator) in
        complete.into_iter().chain([("city", 90_000, Generator::city())])
    {
        eprintln!("{family}, {students} students");
        let series = |percent| {
            METHODS.map(|method| Series {
                family,
                students,
                percent,
                method,
                times: Times::default(),
            })
        };
        let mut by_consent = CONSENT_PERCENTS.map(series);
        for instance in 1..=options.instances {
            let seed = format!("{family}/{students}/{instance}");
            let market = generator.clone().with_students(students).generate(&seed)?;
            let market = market.to_strict().ok_or("the paper's markets have no ties")?;
            for methods in &mut by_consent {
                let mut answers = Vec::new();
                for series in methods {
                    let (time, answer) = run(&market, series.options(&market, &seed), options.cap)?;
                    let (seconds, is_capped) = (time.as_secs_f64(), answer.is_none());
                    writeln!(runs, "{},{instance},{seconds:.6},{is_capped}", series.key())?;
                    series.times.add(seconds, is_capped);
                    answers.extend(series.method.and(answer));
                    if answers.last() != answers.first() {
                        return Err(format!("another answer: {}, seed {seed}", series.key()).into());
                    }
                }
                compared += answers.len().saturating_sub(1);
            }
        }
        all.extend(by_consent.into_iter().flatten());
    }

    let mut summary = File::create(options.out.join("summary.csv"))?;
    writeln!(
        summary,
        "family,students,consent_percent,algorithm,runs,capped,mean,geometric_mean,low,high"
    )?;
    for series in &all {
        let (times, [low, middle, high]) = (&series.times, series.times.interval());
        let counts = format!("{},{}", options.instances, times.capped);
        writeln!(
            summary,
            "{},{counts},{:.6},{middle:.6},{low:.6},{high:.6}",
            series.key(),
            times.mean()
        )?;
    }
    charts::draw(&all, options.cap, &options.out)?;
    let capped: usize = all.iter().map(|series| series.times.capped).sum();
    println!(
        "{compared} runs of the slow algorithms gave the fast one's answer; {capped} were capped."
    );
    println!("The results are in {}", options.out.display());
    Ok(())
}

/// A run that is capped has no answer, and the cap as its time.
fn run(
    market: &StrictMarket,
    options: AssignOptions,
    cap: Duration,
) -> Fallible<(Duration, Option<Assignment>)> {
    let (stop, (done, wait)) = (Stop::new(), mpsc::channel::<()>());
    let options = options.with_stop(stop.clone());
    thread::spawn(move || {
        _ = wait.recv_timeout(cap);
        stop.request();
    });
    let started = Instant::now();
    let outcome = assign(market, &options);
    let time = started.elapsed();
    drop(done);
    match outcome {
        Err(AssignError::Stopped) => Ok((cap, None)),
        outcome => Ok((time, Some(outcome?.assignment().clone()))),
    }
}

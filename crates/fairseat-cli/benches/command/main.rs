//! Times the whole command, CSV in to CSV out, and prints Markdown tables.
//!
//! The runs that a ratio compares follow each other directly, and each figure is the median over
//! the rounds, so that a machine whose speed drifts still gives steady ratios.

mod families;
mod forms;
mod jobs;
mod released;
mod season;

use std::{
    error::Error,
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use clap::Parser;
use wait4::Wait4;

type Fallible<T> = Result<T, Box<dyn Error>>;

const SHAPES: [(&str, &str); 5] = [
    ("city", "city"),
    ("tight", "city --seats-per-student 0.95 --popularity 0.5"),
    ("classes", "city --priority-classes 4 --consent-rate 0.8"),
    ("complete", "complete --students 30000"),
    ("tenfold", "city --students 900000"),
];

const RESERVE_SHAPES: [(&str, &str); 5] = [
    ("city", "city --groups 3"),
    ("few in groups", "city --groups 3 --group-rate 0.2"),
    ("all in groups", "city --groups 3 --group-rate 1"),
    ("tight", "city --groups 3 --seats-per-student 0.95 --popularity 0.5"),
    ("tenfold", "city --groups 3 --students 900000"),
];

#[derive(Parser)]
struct Options {
    /// Market folders, as absolute paths [default: five generated shapes]
    markets: Vec<PathBuf>,

    /// Compare with this EADAM program. Run as `PEER MARKET OUT`, it must write `student,school`
    /// rows to OUT, and print `eadam_ms` and its solve time
    #[arg(long, requires = "markets")]
    peer: Option<PathBuf>,

    /// Time legalize and the lattice commands, each against one EADAM solve
    #[arg(long, conflicts_with = "peer")]
    lattice: bool,

    /// Time generated markets with three groups and 40% of seats reserved, each against the same
    /// market without reserves
    #[arg(long, conflicts_with_all = ["markets", "lattice"])]
    reserves: bool,

    /// Time simulate against one EADAM solve, and on one thread against two [default market: a city
    /// with four priority classes]
    #[arg(long, conflicts_with_all = ["peer", "lattice", "reserves", "threads"])]
    simulate: bool,

    /// Time each market in the forms that districts export, against its plain form [default market:
    /// tenfold]
    #[arg(long, conflicts_with_all = ["peer", "lattice", "reserves", "simulate"])]
    forms: bool,

    /// Time each market with 13 stages, siblings, guarantees and a fallback, against the same policy without them
    /// [default markets: city and tenfold]
    #[arg(long, conflicts_with_all = ["peer", "lattice", "reserves", "simulate", "forms", "released"])]
    families: bool,

    /// Run five later rounds, in each of which 5% decline, and time them against the first [default markets: city
    /// and tenfold]
    #[arg(long, conflicts_with_all = ["peer", "lattice", "reserves", "simulate", "forms", "released", "families"])]
    season: bool,

    /// Time the result folder, the check, letters and workbooks [default markets: a town of 9,000, city and tenfold]
    #[arg(long, conflicts_with_all = ["peer", "lattice", "reserves", "simulate", "forms", "released", "families", "season"])]
    jobs: bool,

    /// Also time polars' read_csv on each form, with this Python
    #[arg(long, value_name = "PYTHON", requires = "forms")]
    polars: Option<PathBuf>,

    /// Time each job against this build of an earlier release, and fail if their outputs differ
    #[arg(long, value_name = "PROGRAM", conflicts_with_all = ["markets", "peer", "lattice", "reserves", "simulate", "forms"])]
    released: Option<PathBuf>,

    /// The number of rounds
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,

    /// Give fairseat at most this many threads
    #[arg(long)]
    threads: Option<u16>,

    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

struct Timing {
    solve_ms: f64,
    process_ms: f64,
    peak_bytes: f64,
}

struct Bench {
    options: Options,
    scratch: tempfile::TempDir,
}

fn main() -> Fallible<()> {
    let bench = Bench { options: Options::parse(), scratch: tempfile::tempdir()? };
    if let Some(program) = &bench.options.released {
        return released::compare(&bench, program);
    }
    let generate = |shapes: &[(&str, &str)]| -> Fallible<Vec<_>> {
        shapes.iter().map(|(name, shape)| bench.generate(name, shape)).collect()
    };
    let markets = match &bench.options.markets[..] {
        [] if bench.options.reserves => RESERVE_SHAPES
            .iter()
            .map(|(name, shape)| {
                bench.generate(
                    &format!("{name}.reserved"),
                    &format!("{shape} --reserved-share 0.4"),
                )?;
                bench.generate(name, shape)
            })
            .collect::<Fallible<_>>()?,
        [] if bench.options.families || bench.options.season => generate(&[SHAPES[0], SHAPES[4]])?,
        [] if bench.options.jobs => {
            generate(&[("town", "city --students 9000"), SHAPES[0], SHAPES[4]])?
        }
        [] if bench.options.forms => vec![bench.generate(SHAPES[4].0, SHAPES[4].1)?],
        [] if bench.options.simulate => vec![bench.generate(SHAPES[2].0, SHAPES[2].1)?],
        [] => generate(&SHAPES)?,
        given => given.to_vec(),
    };
    if bench.options.families {
        return families::compare(&bench, &markets);
    }
    if bench.options.jobs {
        return jobs::compare(&bench, &markets);
    }
    if bench.options.season {
        return season::compare(&bench, &markets);
    }
    if bench.options.forms {
        return markets.iter().try_for_each(|market| forms::compare(&bench, market));
    }
    let columns = match bench.options.peer {
        Some(_) => "solve, ms | peer's | ratio | process, ms | peer's | ratio | memory ratio",
        None if bench.options.lattice => {
            "eadam solve, ms | G_L, ms | ratio | egalitarian, ms | ratio | count, ms | ratio"
        }
        None if bench.options.reserves => {
            "eadam solve, ms | with reserves | ratio | da ratio | G_L ratio | egalitarian ratio"
        }
        None if bench.options.simulate => {
            "eadam solve, ms | a draw, ms | ratio | two threads, speed-up | peak at 20 draws, MB | at 200"
        }
        None => {
            "process, ms | peak, MB | eadam solve, ms | eadam / da | da-school / da | legal-school / da"
        }
    };
    println!("| market | {columns} |\n|---|{}", "--:|".repeat(columns.split('|').count()));
    for market in &markets {
        let round = |_| match &bench.options.peer {
            Some(peer) => bench.against(peer, market),
            None if bench.options.lattice => bench.lattice(market),
            None if bench.options.reserves => bench.reserves(market),
            None if bench.options.simulate => bench.simulate(market),
            None => bench.mechanisms(market),
        };
        let rounds = (0..bench.options.rounds).map(round).collect::<Fallible<Vec<_>>>()?;
        let name = market.file_name().unwrap_or_default().display();
        println!("| {name} | {} |", medians(&rounds));
    }
    Ok(())
}

/// Each column's median over the rounds, as the cells of a row.
fn medians(rounds: &[Vec<f64>]) -> String {
    let median = |column: usize| {
        let mut values: Vec<f64> = rounds.iter().map(|round| round[column]).collect();
        values.sort_by(f64::total_cmp);
        let value = values[values.len() / 2];
        format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 3.0))
    };
    (0..rounds[0].len()).map(median).collect::<Vec<_>>().join(" | ")
}

impl Bench {
    fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn fairseat(&self) -> Command {
        self.program(env!("CARGO_BIN_EXE_fairseat").as_ref())
    }

    fn program(&self, path: &Path) -> Command {
        let mut command = Command::new(path);
        command.args(self.options.threads.map(|threads| format!("--threads={threads}")));
        command
    }

    fn generate(&self, name: &str, shape: &str) -> Fallible<PathBuf> {
        let mut command = self.fairseat();
        command
            .arg("generate")
            .args(shape.split(' '))
            .args(["--seed", "1", "--out"])
            .arg(self.file(name));
        match command.stderr(Stdio::null()).status()?.success() {
            true => Ok(self.file(name)),
            false => Err(format!("cannot generate {name}").into()),
        }
    }

    fn assign(&self, market: &Path, mechanism: &str) -> Fallible<Timing> {
        self.solve(&format!("assign --mechanism {mechanism}"), market)
    }

    fn solve(&self, arguments: &str, market: &Path) -> Fallible<Timing> {
        self.solve_with(self.fairseat(), arguments, market)
    }

    fn solve_with(&self, mut command: Command, arguments: &str, market: &Path) -> Fallible<Timing> {
        command.args(arguments.split(' ')).arg(market).arg("--timings");
        command.args((!arguments.contains("--seed")).then_some("--seed=1"));
        command.current_dir(self.scratch.path());
        command
            .stdout(File::create(self.file("ours.csv"))?)
            .stderr(File::create(self.file("log"))?);
        self.time(&mut command, Some("solve_ms"))
    }

    /// Runs a command that writes any `label` and then its solve time to the log.
    fn time(&self, command: &mut Command, label: Option<&str>) -> Fallible<Timing> {
        let started = Instant::now();
        let ended = command.spawn()?.wait4()?;
        let process_ms = started.elapsed().as_secs_f64() * 1e3;
        let log = fs::read_to_string(self.file("log"))?;
        let after = |label| log.split([' ', '=', '\n']).skip_while(|&word| word != label).nth(1);
        match label.map_or(Some("0"), after) {
            Some(solve) if ended.status.success() => Ok(Timing {
                solve_ms: solve.parse()?,
                process_ms,
                peak_bytes: ended.rusage.maxrss as f64,
            }),
            _ => Err(format!("{command:?} failed: {log}").into()),
        }
    }

    fn mechanisms(&self, market: &Path) -> Fallible<Vec<f64>> {
        let (eadam, da) = (self.assign(market, "eadam")?, self.assign(market, "da")?);
        let mut row = vec![
            eadam.process_ms,
            eadam.peak_bytes / 1e6,
            eadam.solve_ms,
            eadam.solve_ms / da.solve_ms,
        ];
        for mechanism in ["da-school", "legal-school"] {
            row.push(self.assign(market, mechanism)?.solve_ms / da.solve_ms);
        }
        Ok(row)
    }

    fn lattice(&self, market: &Path) -> Fallible<Vec<f64>> {
        let eadam = self.assign(market, "eadam")?.solve_ms;
        let mut row = vec![eadam];
        for arguments in [
            "legalize --force --out legalized",
            "lattice optimize --objective egalitarian",
            "lattice count",
        ] {
            let solve_ms = self.solve(arguments, market)?.solve_ms;
            row.extend([solve_ms, solve_ms / eadam]);
        }
        Ok(row)
    }

    fn reserves(&self, plain: &Path) -> Fallible<Vec<f64>> {
        let mut row = Vec::new();
        for arguments in [
            "assign",
            "assign --mechanism da",
            "legalize --force --out legalized",
            "lattice optimize --objective egalitarian",
        ] {
            let without = self.solve(arguments, plain)?.solve_ms;
            let with = self.solve(arguments, &plain.with_extension("reserved"))?.solve_ms;
            if row.is_empty() {
                row.extend([without, with]);
            }
            row.push(with / without);
        }
        Ok(row)
    }

    fn simulate(&self, market: &Path) -> Fallible<Vec<f64>> {
        // Solve times differ from lottery to lottery, so these are the first of the draws below.
        let solve =
            |draw| Ok(self.solve(&format!("assign --threads 1 --seed 1/{draw}"), market)?.solve_ms);
        let solve_ms = (1..=5).map(solve).sum::<Fallible<f64>>()? / 5.0;
        let run = |draws, threads| {
            self.solve(&format!("simulate --lotteries {draws} --threads {threads}"), market)
        };
        let (one, two, few) = (run(200, 1)?, run(200, 2)?, run(20, 2)?);
        let draw_ms = one.solve_ms / 200.0;
        let peaks = [few.peak_bytes / 1e6, two.peak_bytes / 1e6];
        Ok([&[solve_ms, draw_ms, draw_ms / solve_ms, one.solve_ms / two.solve_ms][..], &peaks]
            .concat())
    }

    fn against(&self, peer: &Path, market: &Path) -> Fallible<Vec<f64>> {
        let ours = self.assign(market, "eadam")?;
        // Truncating the last round's answer would count against the peer.
        File::create(self.file("theirs.csv"))?;
        let mut command = Command::new(peer);
        command.arg(market).arg(self.file("theirs.csv")).stdout(File::create(self.file("log"))?);
        let theirs = self.time(&mut command, Some("eadam_ms"))?;
        if !self.answers_agree()? {
            return Err(format!("the answers differ on {}", market.display()).into());
        }
        let pairs = [(ours.solve_ms, theirs.solve_ms), (ours.process_ms, theirs.process_ms)];
        let columns = pairs.into_iter().flat_map(|(ours, theirs)| [ours, theirs, ours / theirs]);
        Ok(columns.chain([ours.peak_bytes / theirs.peak_bytes]).collect())
    }

    fn answers_agree(&self) -> Fallible<bool> {
        let (ours, theirs) = (
            fs::read_to_string(self.file("ours.csv"))?,
            fs::read_to_string(self.file("theirs.csv"))?,
        );
        Ok(ours
            .lines()
            .map(|row| row.rsplit_once(',').map_or(row, |(seat, _rank)| seat))
            .eq(theirs.lines()))
    }
}

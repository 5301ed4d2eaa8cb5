//! Generates markets, times a command on one, and prints medians.

use std::{
    error::Error,
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::Instant,
};

use wait4::Wait4;

use crate::Options;

pub(crate) type Fallible<T> = Result<T, Box<dyn Error>>;

pub(crate) const PROGRAM: &str = env!("CARGO_BIN_EXE_fairseat");

/// Each is a name, and the arguments of `generate`.
pub(crate) const CITY: (&str, &str) = ("city", "city");
pub(crate) const CLASSES: (&str, &str) =
    ("classes", "city --priority-classes 4 --consent-rate 0.8");
pub(crate) const TENFOLD: (&str, &str) = ("tenfold", "city --students 900000");
pub(crate) const TENFOLD_CLASSES: (&str, &str) =
    ("tenfold classes", "city --students 900000 --priority-classes 4 --consent-rate 0.8");
pub(crate) const SHAPES: [(&str, &str); 5] = [
    CITY,
    ("tight", "city --seats-per-student 0.95 --popularity 0.5"),
    CLASSES,
    ("complete", "complete --students 30000"),
    TENFOLD,
];

pub(crate) struct Timing {
    pub(crate) solve_ms: f64,
    pub(crate) process_ms: f64,
    pub(crate) peak_bytes: f64,
}

pub(crate) struct Bench {
    pub(crate) options: Options,
    pub(crate) scratch: tempfile::TempDir,
}

/// The first column is for names.
pub(crate) fn print_header(columns: &str) {
    println!("| {columns} |\n|---|{}", "--:|".repeat(columns.matches('|').count()));
}

pub(crate) fn name_of(market: &Path) -> String {
    market.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Each column's median over the rounds, as the cells of a row.
pub(crate) fn medians(rounds: &[Vec<f64>]) -> String {
    let median = |column: usize| {
        let mut values: Vec<f64> = rounds.iter().map(|round| round[column]).collect();
        values.sort_by(f64::total_cmp);
        let value = values[values.len() / 2];
        format!("{value:.*}", usize::from(value < 100.0) + usize::from(value < 3.0))
    };
    (0..rounds[0].len()).map(median).collect::<Vec<_>>().join(" | ")
}

impl Bench {
    pub(crate) fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub(crate) fn fairseat(&self) -> Command {
        self.program(PROGRAM.as_ref())
    }

    pub(crate) fn program(&self, path: &Path) -> Command {
        let mut command = Command::new(path);
        command.args(self.options.threads.map(|threads| format!("--threads={threads}")));
        command
    }

    /// The folder of a market of this shape, which is made once.
    pub(crate) fn generate(&self, (name, shape): (&str, &str)) -> Fallible<PathBuf> {
        let mut command = self.fairseat();
        command
            .arg("generate")
            .args(shape.split(' '))
            .args(["--seed", "1", "--out"])
            .arg(self.file(name));
        match self.file(name).is_dir() || command.stderr(Stdio::null()).status()?.success() {
            true => Ok(self.file(name)),
            false => Err(format!("cannot generate {name}").into()),
        }
    }

    /// Those that the user gave, or else these.
    pub(crate) fn markets(&self, shapes: &[(&str, &str)]) -> Fallible<Vec<PathBuf>> {
        match &self.options.markets[..] {
            [] => shapes.iter().map(|&shape| self.generate(shape)).collect(),
            given => Ok(given.into()),
        }
    }

    /// Prints a row for each market, with the medians of what `round` gives.
    pub(crate) fn table(
        &self,
        columns: &str,
        markets: &[PathBuf],
        round: impl Fn(&Path) -> Fallible<Vec<f64>>,
    ) -> Fallible<()> {
        print_header(&format!("market | {columns}"));
        for market in markets {
            let rounds = (0..self.options.rounds).map(|_| round(market));
            println!(
                "| {} | {} |",
                name_of(market),
                medians(&rounds.collect::<Fallible<Vec<_>>>()?)
            );
        }
        Ok(())
    }

    /// A command that has no time for solving.
    pub(crate) fn run(&self, arguments: &str, paths: &[&Path]) -> Fallible<Timing> {
        let mut command = self.fairseat();
        command.args(arguments.split(' ')).args(paths).current_dir(self.scratch.path());
        command
            .stdout(File::create(self.file("ours.csv"))?)
            .stderr(File::create(self.file("log"))?);
        self.time(&mut command, None)
    }

    /// `assign`, with a new result folder.
    pub(crate) fn store(&self, market: &Path) -> Fallible<Timing> {
        _ = fs::remove_dir_all(self.file("made"));
        self.solve("assign --out made/result", market)
    }

    /// `check`, on the assignment that was just printed.
    pub(crate) fn check_last(&self, market: &Path) -> Fallible<Timing> {
        fs::rename(self.file("ours.csv"), self.file("checked.csv"))?;
        self.run("check --seed 1", &[market, "checked.csv".as_ref()])
    }

    pub(crate) fn assign(&self, market: &Path, mechanism: &str) -> Fallible<Timing> {
        self.solve(&format!("assign --mechanism {mechanism}"), market)
    }

    pub(crate) fn solve(&self, arguments: &str, market: &Path) -> Fallible<Timing> {
        self.solve_with(self.fairseat(), arguments, market)
    }

    pub(crate) fn solve_with(
        &self,
        mut command: Command,
        arguments: &str,
        market: &Path,
    ) -> Fallible<Timing> {
        command.args(arguments.split(' ')).arg(market).arg("--timings");
        command.args((!arguments.contains("--seed")).then_some("--seed=1"));
        command.current_dir(self.scratch.path());
        command
            .stdout(File::create(self.file("ours.csv"))?)
            .stderr(File::create(self.file("log"))?);
        self.time(&mut command, Some("solve_ms"))
    }

    /// Runs a command that writes any `label` and then its solve time to the log.
    pub(crate) fn time(&self, command: &mut Command, label: Option<&str>) -> Fallible<Timing> {
        // Linux would count the peak memory of this process as the least of its child.
        _ = fs::write("/proc/self/clear_refs", "5");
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
}

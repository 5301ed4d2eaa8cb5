//! `fairseat compare --policy A --policy B`: who gains and who loses by a change of rules.

use std::{
    io,
    path::{Path, PathBuf},
};

use fairseat::{PolicyComparisonError, PolicyComparisonOptions, compare_policies};
use fairseat_io::{
    Existing, LoadedMarket, Readers, Style, printable,
    summary::{lottery, title_of, titled},
    words::counted,
    write_file,
};

use crate::{
    console::{Failure, say, stop_if_strict, warn},
    market::{MarketArgs, seeded},
    mechanism::MechanismArgs,
    output::to_private_stdout,
    progress,
};

#[derive(clap::Args)]
#[command(next_help_heading = "With two policies")]
pub(crate) struct PolicyArgs {
    #[command(flatten)]
    mechanism: MechanismArgs,

    /// Also count the students by each value of this column
    #[arg(long, value_name = "HEADER")]
    by: Option<String>,

    /// Give means over this many lotteries; draw k of --seed S is assign --seed S/k [default: the one of --seed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    lotteries: Option<u32>,

    /// Also write a page with a chart, and with both policies in words
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Also write a table of the students who gain or lose
    #[arg(long, value_name = "FILE")]
    changes: Option<PathBuf>,

    /// Replace those files
    #[arg(long)]
    force: bool,
}

impl PolicyArgs {
    pub(crate) fn are_given(&self) -> bool {
        let Self {
            mechanism: MechanismArgs { mechanism, algorithm, waiver },
            by,
            lotteries,
            html,
            changes,
            force,
        } = self;
        [
            mechanism.is_some(),
            waiver.waive_lottery.is_some(),
            algorithm.is_some(),
            by.is_some(),
            lotteries.is_some(),
            html.is_some(),
            changes.is_some(),
            *force,
        ]
        .contains(&true)
    }

    /// Nothing is worked out for a file that could not be written.
    fn check_files(&self, inputs: &[LoadedMarket]) -> Result<(), Failure> {
        if self.force && self.html.is_none() && self.changes.is_none() {
            return Err(Failure::new(
                "--force has no file to replace",
                "Give --html or --changes, or leave it out.",
            ));
        } else if self.html.is_some() && self.html == self.changes {
            return Err(Failure::new("--html and --changes name one file", "Give each its own."));
        }
        for path in
            self.html.iter().chain(&self.changes).filter(|path| path.symlink_metadata().is_ok())
        {
            let mut inputs = inputs
                .iter()
                .flat_map(|loaded| &loaded.tables)
                .filter_map(|read| read.path.canonicalize().ok());
            if path.canonicalize().is_ok_and(|own| inputs.any(|input| input == own)) {
                return Err(Failure::new(
                    format!("{} is being read", path.display()),
                    "Choose another file. An input is never replaced.",
                ));
            } else if !self.force {
                return Err(Failure::new(
                    format!("{} exists already", path.display()),
                    "Choose another file, or replace it with --force.",
                ));
            }
        }
        Ok(())
    }

    fn save(
        &self,
        path: &Path,
        readers: &Readers,
        write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> Result<String, Failure> {
        let (mut bytes, existing) =
            (Vec::new(), if self.force { Existing::Replace } else { Existing::Refuse });
        let remedy = "Choose a place that you may write to, on a disk with room.";
        write(&mut bytes).map_err(|error| Failure::new(error, remedy))?;
        write_file(path, &bytes, existing, readers).map_err(|error| Failure::new(error, remedy))?;
        Ok(shown(path))
    }
}

fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

pub(crate) fn run(args: &PolicyArgs, market: &MarketArgs, style: Style) -> Result<(), Failure> {
    let [first, second] = &market.files.tables.policy[..] else {
        let remedy = "Give --policy twice: the present rules, and then the new. An empty file stands for no rules.";
        return Err(Failure::new("these options compare two policies", remedy));
    };
    let run = args.mechanism.options(market)?;
    let read = |policy: &PathBuf| {
        let mut options = run.read.clone().with_policy(policy);
        options.by.clone_from(&args.by);
        market.read_quietly(&options)
    };
    let mut loaded = [read(first)?, read(second)?];
    loaded[0]
        .warnings
        .iter()
        .chain(loaded[1].warnings.iter().filter(|own| !loaded[0].warnings.contains(own)))
        .for_each(warn);
    args.check_files(&loaded)?;
    let by = loaded[0].by.take();
    let markets = loaded.each_ref().map(|own| &own.market);
    let has_ties = markets.iter().any(|market| market.has_ties());
    if !has_ties && args.lotteries.is_some() {
        warn("neither policy leaves a tie, so every draw gives the same result");
    }
    stop_if_strict()?;
    args.mechanism.waiver.warn_if_idle(markets)?;

    let run = if has_ties { seeded(run, true)? } else { run.with_seed("") };
    let mut options = PolicyComparisonOptions::new(run.lottery()?).with_lotteries(args.lotteries);
    (options.assign, options.by) = (run.assign_options(markets[0])?, by);
    let found = progress::during("Comparing", || compare_policies(markets[0], markets[1], &options)).map_err(|error| match error {
        PolicyComparisonError::Assign(error) => error.into(),
        _ => Failure::new(error, "Check that no input changed meanwhile, and that neither policy names a column of choices."),
    })?;

    let inputs = loaded.iter().flat_map(|own| &own.tables).map(|read| &read.path);
    let readers = Readers::of(markets[0]).and_of_files(inputs);
    to_private_stdout("the comparison", &readers, |sink| {
        fairseat_io::write_policy_comparison(&found, style, sink)
    })?;
    let drawn = if has_ties {
        lottery(&options.lottery, !market.has_seed())
    } else {
        "not needed: neither policy leaves a tie".into()
    };
    let mut rows = vec![("Before", shown(first)), ("After", shown(second)), ("Lottery", drawn)];
    if found.lotteries > 1 {
        rows.push((
            "Figures",
            format!(
                "means over {}; ± gives the 95% confidence interval",
                counted(found.lotteries, "draw")
            ),
        ));
    }
    rows.push((
        "Note",
        "both get the same lists, though families might give others under new rules".into(),
    ));
    if let Some(path) = &args.html {
        let write = |sink: &mut Vec<u8>| {
            fairseat_io::write_policy_report(markets, &options, &found, args.by.as_deref(), sink)
        };
        rows.push(("Page", args.save(path, &readers, write)?));
    }
    if let Some(path) = &args.changes {
        rows.push((
            "Changes",
            args.save(path, &readers, |sink| {
                fairseat_io::write_policy_changes(markets[0], &found, sink)
            })?,
        ));
    }
    say(titled(&format!("{}, under two policies", title_of(&options.assign)), markets[0], &rows));
    Ok(())
}

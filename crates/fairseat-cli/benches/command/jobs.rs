//! What follows a plain run: the result folder, the check, the letters and the workbook.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

use crate::{Bench, Fallible, Timing, medians};

/// The students of a market whose letters would take gigabytes.
const MAX_STUDENTS: usize = 200_000;

pub(crate) fn compare(bench: &Bench, markets: &[PathBuf]) -> Fallible<()> {
    println!(
        "| market | plain, ms | --out, ratio | check, ratio | letters, ms | ratio to --out | workbook, ms | peak, MB |\n|---|{}",
        "--:|".repeat(7)
    );
    for market in markets {
        let is_small = fairseat_io::read_market(market)?.market.students().len() <= MAX_STUDENTS;
        let rounds = (0..bench.options.rounds).map(|_| round(bench, market, is_small));
        let rounds = rounds.collect::<Fallible<Vec<_>>>()?;
        println!("| {} | {} |", market.file_name().unwrap_or_default().display(), medians(&rounds));
    }
    Ok(())
}

fn round(bench: &Bench, market: &Path, is_small: bool) -> Fallible<Vec<f64>> {
    _ = fs::remove_dir_all(bench.file("made"));
    let plain = bench.solve("assign", market)?.process_ms;
    let folder = bench.solve("assign --out made/result", market)?.process_ms;
    let check = run(bench, "check --seed 1", &[market, "made/result/assignment.csv".as_ref()])?;
    let mut row = vec![plain, folder / plain, check.process_ms / plain];
    if is_small {
        let letters = run(bench, "letters made/result --out made/letters", &[])?.process_ms;
        let book = run(bench, "workbook made/result --out made/result.xlsx", &[])?;
        row.extend([letters, letters / folder, book.process_ms, book.peak_bytes / 1e6]);
    }
    Ok(row)
}

/// A command that has no time for solving.
fn run(bench: &Bench, arguments: &str, paths: &[&Path]) -> Fallible<Timing> {
    let mut command = bench.fairseat();
    command.args(arguments.split(' ')).args(paths).current_dir(bench.scratch.path());
    command.stdout(File::create(bench.file("ours.csv"))?).stderr(File::create(bench.file("log"))?);
    bench.time(&mut command, None)
}

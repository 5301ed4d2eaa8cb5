//! One draw of many against one solve, both on one thread.

use std::{path::Path, process::Command};

use crate::{
    bench::{Bench, CITY, CLASSES, Fallible, PROGRAM, TENFOLD, TENFOLD_CLASSES},
    forms::{self, Form},
};

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    let mut markets = bench.markets(&[CLASSES, TENFOLD_CLASSES])?;
    for shape in [CITY, TENFOLD].into_iter().filter(|_| bench.options.markets.is_empty()) {
        markets.push(forms::written(bench, &bench.generate(shape)?, Form::Policy)?);
    }
    let columns = "solve, ms | a draw, ms | ratio | two threads, speed-up | peak, MB | with a quarter of the draws";
    bench.table(columns, &markets, |market| round(bench, market))
}

fn round(bench: &Bench, market: &Path) -> Fallible<Vec<f64>> {
    let run = |arguments: String| bench.solve_with(Command::new(PROGRAM), &arguments, market);
    // Solve times differ from lottery to lottery, so these are the first of the draws below.
    let solve = |draw| Ok(run(format!("assign --threads 1 --seed 1/{draw}"))?.solve_ms);
    let solve_ms = (1..=3).map(solve).sum::<Fallible<f64>>()? / 3.0;
    // A large market has fewer, or a round would take minutes.
    let draws = if solve_ms < 30.0 { 100 } else { 16 };
    let simulate =
        |draws: u32, threads| run(format!("simulate --lotteries {draws} --threads {threads}"));
    let (one, two, few) = (simulate(draws, 1)?, simulate(draws, 2)?, simulate(draws / 4, 2)?);
    let draw_ms = one.solve_ms / f64::from(draws);
    Ok(vec![
        solve_ms,
        draw_ms,
        draw_ms / solve_ms,
        one.solve_ms / two.solve_ms,
        two.peak_bytes / 1e6,
        few.peak_bytes / 1e6,
    ])
}

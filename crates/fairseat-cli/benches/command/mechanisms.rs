//! The time for solving: by each mechanism, for the lattice, and under reserves.

use std::path::Path;

use crate::bench::{Bench, Fallible, SHAPES};

pub(crate) const GROUPED: [(&str, &str); 5] = [
    ("half in groups", "city --groups 3"),
    ("a fifth in groups", "city --groups 3 --group-rate 0.2"),
    ("all in groups", "city --groups 3 --group-rate 1"),
    ("tight, half in groups", "city --groups 3 --seats-per-student 0.95 --popularity 0.5"),
    ("tenfold, half in groups", "city --groups 3 --students 900000"),
];

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    let columns = "process, ms | peak, MB | eadam solve, ms | eadam / da | da-school / da | legal-school / da";
    bench.table(columns, &bench.markets(&SHAPES)?, |market| mechanisms(bench, market))
}

pub(crate) fn compare_lattice(bench: &Bench) -> Fallible<()> {
    let columns = "eadam solve, ms | G_L, ms | ratio | egalitarian, ms | ratio | count, ms | ratio";
    bench.table(columns, &bench.markets(&SHAPES)?, |market| lattice(bench, market))
}

pub(crate) fn compare_reserves(bench: &Bench) -> Fallible<()> {
    let mut markets = Vec::new();
    for (name, shape) in GROUPED {
        bench.generate((&format!("{name}.reserved"), &format!("{shape} --reserved-share 0.4")))?;
        markets.push(bench.generate((name, shape))?);
    }
    let columns =
        "eadam solve, ms | with reserves | ratio | da ratio | G_L ratio | egalitarian ratio";
    bench.table(columns, &markets, |market| reserves(bench, market))
}

fn mechanisms(bench: &Bench, market: &Path) -> Fallible<Vec<f64>> {
    let (eadam, da) = (bench.assign(market, "eadam")?, bench.assign(market, "da")?);
    let mut row = vec![
        eadam.process_ms,
        eadam.peak_bytes / 1e6,
        eadam.solve_ms,
        eadam.solve_ms / da.solve_ms,
    ];
    for mechanism in ["da-school", "legal-school"] {
        row.push(bench.assign(market, mechanism)?.solve_ms / da.solve_ms);
    }
    Ok(row)
}

fn lattice(bench: &Bench, market: &Path) -> Fallible<Vec<f64>> {
    let eadam = bench.assign(market, "eadam")?.solve_ms;
    let mut row = vec![eadam];
    for arguments in [
        "legalize --force --out legalized",
        "lattice optimize --objective egalitarian",
        "lattice count",
    ] {
        let solve_ms = bench.solve(arguments, market)?.solve_ms;
        row.extend([solve_ms, solve_ms / eadam]);
    }
    Ok(row)
}

fn reserves(bench: &Bench, plain: &Path) -> Fallible<Vec<f64>> {
    let mut row = Vec::new();
    for arguments in [
        "assign",
        "assign --mechanism da",
        "legalize --force --out legalized",
        "lattice optimize --objective egalitarian",
    ] {
        let without = bench.solve(arguments, plain)?.solve_ms;
        let with = bench.solve(arguments, &plain.with_extension("reserved"))?.solve_ms;
        if row.is_empty() {
            row.extend([without, with]);
        }
        row.push(with / without);
    }
    Ok(row)
}

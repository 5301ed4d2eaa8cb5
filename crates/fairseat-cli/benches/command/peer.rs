//! The command against another program for EADAM.

use std::{
    fs::{self, File},
    path::Path,
    process::Command,
};

use crate::bench::{Bench, Fallible};

pub(crate) fn compare(bench: &Bench, peer: &Path) -> Fallible<()> {
    let columns = "solve, ms | peer's | ratio | process, ms | peer's | ratio | memory ratio";
    bench.table(columns, &bench.options.peer_markets, |market| against(bench, peer, market))
}

fn against(bench: &Bench, peer: &Path, market: &Path) -> Fallible<Vec<f64>> {
    let ours = bench.assign(market, "eadam")?;
    // Truncating the last round's answer would count against the peer.
    File::create(bench.file("theirs.csv"))?;
    let mut command = Command::new(peer);
    command.arg(market).arg(bench.file("theirs.csv")).stdout(File::create(bench.file("log"))?);
    let theirs = bench.time(&mut command, Some("eadam_ms"))?;
    if !answers_agree(bench)? {
        return Err(format!("the answers differ on {}", market.display()).into());
    }
    let pairs = [(ours.solve_ms, theirs.solve_ms), (ours.process_ms, theirs.process_ms)];
    let columns = pairs.into_iter().flat_map(|(ours, theirs)| [ours, theirs, ours / theirs]);
    Ok(columns.chain([ours.peak_bytes / theirs.peak_bytes]).collect())
}

fn answers_agree(bench: &Bench) -> Fallible<bool> {
    let (ours, theirs) = (
        fs::read_to_string(bench.file("ours.csv"))?,
        fs::read_to_string(bench.file("theirs.csv"))?,
    );
    Ok(ours
        .lines()
        .map(|row| row.rsplit_once(',').map_or(row, |(seat, _rank)| seat))
        .eq(theirs.lines()))
}

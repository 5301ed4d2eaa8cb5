//! Five later rounds, in each of which 5% of those with an offer decline it, against the first round. It fails if
//! anyone ends below a kept offer.

use std::{fs, path::Path};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::bench::{Bench, CITY, Fallible, TENFOLD, Timing, medians, name_of, print_header};

const LATER_ROUNDS: usize = 5;

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    print_header(
        "market | first round, ms | second, ms | ratio | memory ratio | sixth, ratio | moves up in each round",
    );
    for market in &bench.markets(&[CITY, TENFOLD])? {
        let (moves, mut rows) = (season(bench, market)?, Vec::new());
        for _ in 0..bench.options.rounds {
            let [first, second, last] =
                [0, 1, LATER_ROUNDS].map(|number| round(bench, market, number));
            let (first, second, last) = (first?, second?, last?);
            let [ms, later_ms] = [first.process_ms, second.process_ms];
            rows.push(vec![
                ms,
                later_ms,
                later_ms / ms,
                second.peak_bytes / first.peak_bytes,
                last.process_ms / ms,
            ]);
        }
        let name = name_of(market);
        println!("| {name} | {} | {} |", medians(&rows), moves.join(", "));
    }
    Ok(())
}

/// The first has the number 0.
fn round(bench: &Bench, market: &Path, number: usize) -> Fallible<Timing> {
    _ = fs::remove_dir_all(bench.file(&format!("round{number}")));
    let after = number
        .checked_sub(1)
        .map(|before| format!(" --after round{before} --responses responses{number}.csv"));
    bench.solve(&format!("assign --out round{number}{}", after.unwrap_or_default()), market)
}

/// Each student with the rank of her school.
fn ranks(bench: &Bench, number: usize) -> Fallible<Vec<(String, Option<u32>)>> {
    let table = fs::read_to_string(bench.file(&format!("round{number}/assignment.csv")))?;
    let rows = table.lines().skip(1).map(|row| Vec::from_iter(row.split(',')));
    Ok(rows.map(|cells| (cells[0].to_owned(), cells[2].parse().ok())).collect())
}

/// Writes each round's responses, and gives how many move up from a kept offer.
fn season(bench: &Bench, market: &Path) -> Fallible<Vec<String>> {
    let (mut rng, mut moves) = (ChaCha8Rng::seed_from_u64(1), Vec::new());
    round(bench, market, 0)?;
    for number in 1..=LATER_ROUNDS {
        let (mut kept, mut responses) =
            (ranks(bench, number - 1)?, "student,response\n".to_owned());
        for (student, rank) in &mut kept {
            responses.extend(
                rank.take_if(|_| rng.random_bool(0.05)).map(|_| format!("{student},decline\n")),
            );
        }
        fs::write(bench.file(&format!("responses{number}.csv")), responses)?;
        round(bench, market, number)?;
        let now = ranks(bench, number)?;
        let pairs = || {
            kept.iter()
                .zip(&now)
                .filter_map(|(kept, now)| Some((kept.1?, now.1.unwrap_or(u32::MAX))))
        };
        if pairs().any(|(kept, now)| now > kept) {
            return Err(format!("a student ends below her offer in {}", market.display()).into());
        }
        moves.push(pairs().filter(|(kept, now)| now < kept).count().to_string());
    }
    Ok(moves)
}

//! Ten million students, against `tenfold` with the same options.

use crate::{
    bench::{Bench, Fallible, TENFOLD, medians, print_header},
    forms::{self, Form},
};

const MAX_ROUNDS: u16 = 3;

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    let [tenfold, country] =
        [TENFOLD, ("country", "city --students 10000000")].map(|shape| bench.generate(shape));
    let (tenfold, country) = (tenfold?, country?);
    let [small, large] =
        [&tenfold, &country].map(|market| forms::written(bench, market, Form::Policy));
    let (small, large, mut rounds) = (small?, large?, [(); 3].map(|()| Vec::new()));
    for _ in 0..bench.options.rounds.min(MAX_ROUNDS) {
        let pairs = [
            [bench.solve("assign", &tenfold)?, bench.check_last(&tenfold)?],
            [bench.solve("assign", &country)?, bench.check_last(&country)?],
        ];
        let [[plain, check], [plain_large, check_large]] = pairs;
        let check_ratio = check_large.process_ms / plain_large.process_ms;
        let jobs = [
            (plain, plain_large, None),
            (check, check_large, Some(check_ratio)),
            (bench.store(&small)?, bench.store(&large)?, None),
        ];
        for (rounds, (small, large, more)) in rounds.iter_mut().zip(jobs) {
            let [small_s, large_s] = [&small, &large].map(|own| own.process_ms / 1e3);
            rounds.push(
                [small_s, large_s, large_s / small_s, large.peak_bytes / 1e9]
                    .into_iter()
                    .chain(more)
                    .collect(),
            );
        }
    }
    print_header(
        "job | tenfold, s | country, s | ratio | peak, GB | times the country's plain run",
    );
    for (job, rounds) in ["plain", "check", "policy, with --out"].iter().zip(rounds) {
        println!("| {job} | {} |", medians(&rounds));
    }
    Ok(())
}

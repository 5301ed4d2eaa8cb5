//! What a district does beyond a plain run: the result folder, the check, a lottery at each school, letters and the workbook.

use crate::bench::{Bench, CITY, CLASSES, Fallible, TENFOLD, TENFOLD_CLASSES};

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    bench.table(
        "plain, ms | --out, ratio | check, ratio",
        &bench.markets(&[CITY, TENFOLD])?,
        |market| {
            let plain = bench.solve("assign", market)?.process_ms;
            let check = bench.check_last(market)?.process_ms;
            Ok(vec![plain, bench.store(market)?.process_ms / plain, check / plain])
        },
    )?;
    if !bench.options.markets.is_empty() {
        return Ok(());
    }
    println!();
    let (plain, tied) =
        (bench.markets(&[CITY, TENFOLD])?, bench.markets(&[CLASSES, TENFOLD_CLASSES])?);
    bench.table("--tie-break multiple, ms | times the plain run without ties", &tied, |market| {
        let plain = bench.solve("assign", &plain[usize::from(market == tied[1])])?.process_ms;
        let multiple = bench.solve("assign --tie-break multiple", market)?.process_ms;
        Ok(vec![multiple, multiple / plain])
    })
}

pub(crate) fn compare_letters(bench: &Bench) -> Fallible<()> {
    let markets = bench.markets(&[("town", "city --students 9000"), CITY])?;
    bench.table("letters, ms | times --out | workbook, ms | peak, MB", &markets, |market| {
        let folder = bench.store(market)?.process_ms;
        let letters = bench.run("letters made/result --out made/letters", &[])?.process_ms;
        let book = bench.run("workbook made/result --out made/result.xlsx", &[])?;
        Ok(vec![letters, letters / folder, book.process_ms, book.peak_bytes / 1e6])
    })
}

//! What every target checks: reading ends in a market or in problems, messages are safe for a
//! terminal, and a market that was read can be solved, written and read back.

use std::{fs, path::Path};

use fairseat::{AssignOptions, Lottery, Market};
use fairseat_io::{Diagnostic, Existing, Format, ReadOptions, read_market, write_market_as};

/// Writes the files to a new folder, and reads them with the options that `options` makes of it.
/// Gives the market, if there is one.
pub fn check(
    files: &[(&str, &[u8])],
    options: impl FnOnce(&Path) -> ReadOptions,
) -> Option<Market> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let read = options(folder.path()).read();
    let messages = read.as_ref().map_or_else(|error| error.problems(), |loaded| &loaded.warnings);
    assert!(read.is_ok() || (1..=20).contains(&messages.len()));
    assert_safe(messages);
    let loaded = read.ok()?;

    let has_only_lists = !loaded.market.has_reserves() && loaded.market.policy().is_none();
    let as_json = loaded.market.application_count() % 2 == 1 && has_only_lists;
    let format = if as_json { Format::Json } else { Format::Tables };
    let copy = folder.path().join("copy");
    write_market_as(&loaded.market, &copy, format, Existing::Refuse).unwrap();
    assert_eq!(result(&read_market(copy).unwrap().market), result(&loaded.market));
    Some(loaded.market)
}

/// Each has a line for the fault and one for the remedy, and perhaps two that show a policy's line.
pub fn assert_safe(messages: &[Diagnostic]) {
    for message in messages {
        let controls: String = message.to_string().matches(char::is_control).collect();
        assert!(["\n", "\n\n\n"].contains(&controls.as_str()), "{message}");
    }
}

fn result(market: &Market) -> Vec<(&str, Option<&str>)> {
    let strict = market.break_ties(&Lottery::new("1"));
    let seats = fairseat::assign(&strict, &AssignOptions::default()).unwrap().into_assignment();
    seats.iter().map(|(a, b)| (market.student_name(a), b.map(|b| market.school_name(b)))).collect()
}

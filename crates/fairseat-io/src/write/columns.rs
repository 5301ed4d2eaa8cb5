//! A result's tables as columns of values, with the headers and rows of their files.
//!
//! The Python package shares this. It is no part of the library's interface, and may change.

use std::io;

use fairseat::{Decimal, Ledger};

use super::{grid::Grid, ledger, round};
use crate::read::LoadedMarket;

/// One cell.
#[allow(missing_docs, reason = "each is what it says")]
#[derive(Debug)]
pub enum Value {
    Blank,
    Text(String),
    Number(Decimal),
    Answer(bool),
}

#[derive(Default)]
struct Columns {
    columns: Vec<(String, Vec<Value>)>,
    at: usize,
}

/// The columns of `cutoffs`, `waitlists`, `changes`, `market_changes`, `rounds` or else `lottery`.
pub fn ledger_columns(
    table: &str,
    (loaded, ledger): (&LoadedMarket, &Ledger<'_>),
) -> Vec<(String, Vec<Value>)> {
    let mut grid = Columns::default();
    let filled = match table {
        "cutoffs" => ledger::fill_cutoffs(ledger, &mut grid),
        "waitlists" => ledger::fill_waitlists(ledger, &mut grid),
        "changes" => round::fill_changes(ledger.outcome(), &mut grid),
        "market_changes" => round::fill_market_changes(loaded.changes(), &mut grid),
        "rounds" => round::fill_rounds(ledger.outcome(), &mut grid),
        _ => ledger::fill_lottery(ledger, &mut grid),
    };
    filled.expect("columns take every cell");
    grid.columns
}

impl Columns {
    fn put(&mut self, value: Value) -> io::Result<()> {
        self.columns[self.at].1.push(value);
        self.at += 1;
        Ok(())
    }
}

impl Grid for Columns {
    fn cell(&mut self, text: &str) -> io::Result<()> {
        self.put(if text.is_empty() { Value::Blank } else { Value::Text(text.into()) })
    }

    fn name(&mut self, name: &str) -> io::Result<()> {
        self.cell(name)
    }

    fn number(&mut self, number: Decimal) -> io::Result<()> {
        self.put(Value::Number(number))
    }

    fn yes_or_no(&mut self, answer: bool) -> io::Result<()> {
        self.put(Value::Answer(answer))
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.at = 0;
        Ok(())
    }

    fn header<'a>(&mut self, headers: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
        self.columns = headers.into_iter().map(|header| (header.into(), Vec::new())).collect();
        Ok(())
    }
}

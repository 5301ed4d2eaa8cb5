//! The columns that a market's policy goes by, at the end of one of its standard tables.

use std::io;

use fairseat::{FactOwner, FactValue, Market};

use super::grid::Grid;
use crate::read::{FACT_PREFIX, NUMBER_PREFIX, is_plain_header};

type Values<'a> = Box<dyn Iterator<Item = FactValue<'a>> + 'a>;

#[derive(Default)]
pub(super) struct FactColumns<'a> {
    pub(super) headers: Vec<String>,
    values: Vec<Values<'a>>,
}

impl<'a> FactColumns<'a> {
    pub(super) fn of(market: &'a Market, owner: FactOwner) -> Self {
        let (mut columns, Some(facts)) = (Self::default(), market.facts()) else {
            return Self::default();
        };
        for (_, name) in facts.columns().filter(|own| own.0 == owner) {
            let values = || facts.values(owner, name).into_iter().flatten();
            let mut filled = values().filter(|value| *value != FactValue::Blank).peekable();
            let prefix = match filled.peek().is_some()
                && filled.all(|value| value == 0.into() || value == 1.into())
            {
                true => NUMBER_PREFIX,
                false if is_plain_header(name) => "",
                false => FACT_PREFIX,
            };
            columns.headers.push(format!("{prefix}{name}"));
            columns.values.push(Box::new(values()));
        }
        columns
    }

    /// Writes the next row's cells, and ends it.
    pub(super) fn end_row(&mut self, sheet: &mut impl Grid) -> io::Result<()> {
        for value in self.values.iter_mut().filter_map(Iterator::next) {
            match value {
                FactValue::Number(number) => sheet.number(number)?,
                FactValue::Text(text) => sheet.name(text)?,
                _ => sheet.cell(&value.to_string())?,
            }
        }
        sheet.end_row()
    }
}

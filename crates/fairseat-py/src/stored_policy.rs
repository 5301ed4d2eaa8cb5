//! A market's policy and the columns that it goes by, as a part of formats 2 and 3 of a [stored](crate::stored)
//! market.

use std::error::Error;

use fairseat::{DateTime, Decimal, FactOwner, FactValue, Facts, Market};
use serde::{Deserialize, Serialize};

/// A column's owner is stored as its place here.
const OWNERS: [FactOwner; 4] =
    [FactOwner::Student, FactOwner::School, FactOwner::Application, FactOwner::Link];

#[derive(Serialize, Deserialize)]
pub(crate) struct StoredPolicy<'a> {
    /// As `policy.toml` has it.
    text: String,
    /// Each column's owner, name and cells.
    #[serde(borrow)]
    columns: Vec<(usize, &'a str, Vec<Cell<'a>>)>,
}

#[derive(Serialize, Deserialize)]
enum Cell<'a> {
    Blank,
    No,
    Yes,
    Number(Box<str>),
    /// The number `YYYYMMDDhhmmss.fff`.
    Date(Box<str>),
    Text(&'a str),
}

impl<'a> StoredPolicy<'a> {
    pub(crate) fn of(market: &'a Market) -> Result<Option<Self>, Box<dyn Error + Send + Sync>> {
        let Some((policy, facts)) = market.policy().zip(market.facts()) else { return Ok(None) };
        let mut text = Vec::new();
        fairseat_io::write_policy(policy, &mut text)?;
        let cell = |value| match value {
            FactValue::Answer(false) => Cell::No,
            FactValue::Answer(true) => Cell::Yes,
            FactValue::Number(number) => Cell::Number(number.to_string().into()),
            FactValue::Date(date) => Cell::Date(date.to_number().to_string().into()),
            FactValue::Text(text) => Cell::Text(text),
            _ => Cell::Blank,
        };
        let columns = facts.columns().filter_map(|(owner, name)| {
            Some((
                OWNERS.iter().position(|&own| own == owner)?,
                name,
                facts.values(owner, name)?.map(cell).collect(),
            ))
        });
        Ok(Some(Self { text: String::from_utf8(text)?, columns: columns.collect() }))
    }

    pub(crate) fn apply(
        self,
        market: Market,
        mut facts: Facts,
    ) -> Result<Market, Box<dyn Error + Send + Sync>> {
        let value = |cell: Cell<'a>| match cell {
            Cell::Blank => Ok(FactValue::Blank),
            Cell::No => Ok(false.into()),
            Cell::Yes => Ok(true.into()),
            Cell::Number(text) => text.parse::<Decimal>().map(FactValue::from),
            Cell::Date(text) => text.parse().map(|number| DateTime::from_number(number).into()),
            Cell::Text(text) => Ok(text.into()),
        };
        for (owner, name, cells) in self.columns {
            let values = cells.into_iter().map(value).collect::<Result<Vec<_>, _>>()?;
            facts = facts.with_column(*OWNERS.get(owner).ok_or("it is damaged")?, name, values);
        }
        Ok(market.with_policy(fairseat_io::parse_policy(&self.text)?, facts)?)
    }
}

//! Columns that have no role in a market, and are kept for its policy or to count students by.

use fairseat::{FactCells, FactColumn, FactOwner, Kinds, Need, Policy, Term};
use foldhash::HashMap;

use super::options::TableName;

/// Headers with these starts name a fact and nothing else. The second also says that 0 and 1 are numbers.
pub(crate) const FACT_PREFIX: &str = "fact:";
pub(crate) const NUMBER_PREFIX: &str = "number:";

/// Why a column is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    /// By its place among the policy's needs.
    Need(usize),
    /// It may give the distance.
    Coordinate,
    By,
}

/// A column to keep from any table that has it.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub(crate) name: String,
    pub(crate) is_of_school: bool,
    /// Whether the siblings table may have it.
    pub(crate) is_of_links: bool,
    pub(crate) kinds: Kinds,
    pub(crate) purpose: Purpose,
}

/// A kept column, in the order of its table's rows.
pub(crate) struct Kept {
    pub(crate) wanted: Wanted,
    pub(crate) table: TableName,
    pub(crate) header: String,
    pub(crate) owner: FactOwner,
    pub(crate) column: FactColumn,
    /// Each word's place, where it has text.
    pub(crate) codes: HashMap<String, u32>,
}

impl Wanted {
    pub(crate) fn all(policy: Option<(&Policy, &[Need])>, by: Option<&str>) -> Vec<Self> {
        let needs = policy.map_or(&[][..], |own| own.1);
        let together = match policy.and_then(|own| own.0.families.as_ref()?.together.as_ref()) {
            Some(Term::Fact(name)) => Some(name.as_str()),
            _ => None,
        };
        let one = |name: &str, is_of_school, kinds, purpose| Self {
            name: name.into(),
            is_of_school,
            is_of_links: !is_of_school && together == Some(name),
            kinds,
            purpose,
        };
        let named = needs
            .iter()
            .enumerate()
            .map(|(at, need)| one(&need.name, need.is_of_school, need.kinds, Purpose::Need(at)));
        let mut all: Vec<_> = named.collect();
        for name in
            Need::COORDINATES.as_flattened().iter().filter(|_| needs.iter().any(Need::is_distance))
        {
            for is_of_school in [false, true] {
                if !all.iter().any(|own| own.name == *name && own.is_of_school == is_of_school) {
                    all.push(one(name, is_of_school, Kinds::NUMBER, Purpose::Coordinate));
                }
            }
        }
        all.extend(by.map(|name| one(name, false, Kinds::TEXT, Purpose::By)));
        all
    }

    /// Other headers that it may have.
    pub(crate) fn other_names(&self) -> &'static [&'static str] {
        match self.name.as_str() {
            "latitude" => &["lat"],
            "longitude" => &["lon", "lng", "long"],
            _ => &[],
        }
    }
}

impl Kept {
    /// Adds a row of text.
    pub(crate) fn push_text(&mut self, text: &str) {
        let FactCells::Texts(texts) = &mut self.column.cells else { return };
        texts.codes.push(match self.codes.get(text) {
            _ if text.is_empty() => u32::MAX,
            Some(&code) => code,
            None => {
                texts.words.push(text.into());
                *self.codes.entry(text.into()).or_insert(texts.words.len() as u32 - 1)
            }
        });
    }
}

//! A policy's tables and keys to its values, each with its place in the text. An unknown key is an error.

use std::{ops::Range, path::Path};

use fairseat::{
    BlockSize, Criterion, Definition, Policy, PolicyBlock, Rounding, Route, Term, Unfilled,
};
use foldhash::HashMap;
use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::{
    grammar::{self, Respell},
    tokens::Mistake,
};
use crate::{
    diagnostic::{Checked, Diagnostic, quoted},
    read::words::{headers::key, suggest::nearest},
    text::is_plain_name,
};

/// The keys of each table.
const TOP_KEYS: [&str; 9] =
    ["title", "order", "facts", "block", "route", "guarantee", "fallback", "families", "lottery"];
const FACT_KEYS: [&str; 2] = ["is", "label"];
const BLOCK_KEYS: [&str; 8] =
    ["name", "label", "where", "seats", "round", "for", "order", "unfilled"];
const ROUTE_KEYS: [&str; 2] = ["for", "blocks"];

/// The names that the engine supplies.
pub(super) const SUPPLIED: [&str; 4] = ["distance", "guaranteed", "sibling_offered", "late"];
const SEATS: &str =
    "Write a number such as 12, a share such as \"30%\", or a column such as \"school.reserved\".";

/// The bytes of each place, as [`fairseat::PolicyError`] names them.
pub(super) type Places = HashMap<String, Range<usize>>;
pub(super) type Value<'a> = Spanned<DeValue<'a>>;

pub(super) struct Document<'a> {
    path: &'a Path,
    text: &'a str,
    places: Places,
    /// The names that have a meaning, by what is left of them as headers.
    names: HashMap<String, String>,
}

pub(super) fn parse(path: &Path, text: &str) -> Checked<(Policy, Places)> {
    let names = SUPPLIED.into_iter().map(|name| (key(name), name.into())).collect();
    let mut document = Document { path, text, places: Places::default(), names };
    let top = DeTable::parse(text).map_err(|error| {
        let remedy = "Each line is key = value, with text in \"double quotes\" and lists in [square brackets]. Each block starts with [[block]].";
        document.says(error.span().unwrap_or_default(), format!("this is not TOML: {}", error.message()), remedy)
    })?;
    let policy = document.policy(top.get_ref())?;
    Ok((policy, document.places))
}

impl<'a> Document<'a> {
    pub(super) fn says(
        &self,
        bytes: Range<usize>,
        message: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Box<Diagnostic> {
        Diagnostic::new(self.path, message, remedy).marking(self.text, bytes).into()
    }

    /// The value of each of the `keys`, whose places follow `prefix`.
    pub(super) fn entries<'v, const N: usize>(
        &mut self,
        table: &'v DeTable<'a>,
        prefix: &str,
        keys: [&str; N],
    ) -> Checked<[Option<&'v Value<'a>>; N]> {
        let mut values = [None; N];
        for (name, value) in table {
            let Some(at) = keys.iter().position(|key| key == name.get_ref()) else {
                let (message, remedy) = unknown_key(name.get_ref(), &keys, prefix.is_empty());
                return Err(self.says(name.span(), message, remedy));
            };
            self.places.insert(format!("{prefix}{}", keys[at]), value.span());
            values[at] = Some(value);
        }
        Ok(values)
    }

    pub(super) fn wrong<T>(&self, value: &Value<'_>, needed: &str, remedy: &str) -> Checked<T> {
        Err(self.says(value.span(), format!("this must be {needed}"), remedy))
    }

    pub(super) fn text<'v>(&self, value: &'v Value<'_>) -> Checked<&'v str> {
        match value.get_ref().as_str() {
            Some(text) if !text.trim().is_empty() => Ok(text),
            Some(_) => self.wrong(value, "more than a blank", "Write it, or leave the key out."),
            None => self.wrong(value, "text", "Put it in double quotes."),
        }
    }

    fn optional_text(&self, value: Option<&Value<'_>>) -> Checked<Option<String>> {
        value.map(|value| self.text(value).map(String::from)).transpose()
    }

    /// Reads each entry of a list, with its place.
    fn list<T>(
        &mut self,
        value: &Value<'a>,
        place: &str,
        remedy: &str,
        mut read: impl FnMut(&mut Self, &Value<'a>, &str) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let Some(entries) = value.get_ref().as_array() else {
            return self.wrong(value, "a list", remedy);
        };
        let each = entries.iter().enumerate().map(|(at, entry)| {
            let place = format!("{place}[{at}]");
            self.places.insert(place.clone(), entry.span());
            read(self, entry, &place)
        });
        each.collect()
    }

    pub(super) fn table<'v>(&self, value: &'v Value<'a>, remedy: &str) -> Checked<&'v DeTable<'a>> {
        value.get_ref().as_table().map_or_else(|| self.wrong(value, "a table", remedy), Ok)
    }

    pub(super) fn parsed<T>(
        &self,
        value: &Value<'_>,
        parse: fn(&str, Respell<'_>) -> Result<T, Mistake>,
    ) -> Checked<T> {
        let respell = |name: String, is_of_school: bool| match is_of_school {
            true if key(&name) == "capacity" => "capacity".into(),
            true => name,
            false => self.names.get(&key(&name)).cloned().unwrap_or(name),
        };
        let text = self.text(value)?;
        parse(text, &respell).map_err(|Mistake { bytes, message, remedy }| {
            // Where the text has escapes, its bytes are not those of the file.
            let start = self
                .text
                .get(value.span())
                .and_then(|written| written.find(text))
                .map(|at| value.span().start + at);
            self.says(
                start.map_or(value.span(), |start| start + bytes.start..start + bytes.end),
                message,
                remedy,
            )
        })
    }

    pub(super) fn term(&self, value: Option<&Value<'_>>) -> Checked<Option<Term>> {
        value.map(|value| self.parsed(value, grammar::term)).transpose()
    }

    pub(super) fn order(
        &mut self,
        value: Option<&Value<'a>>,
        place: &str,
    ) -> Checked<Option<Vec<Criterion>>> {
        let remedy =
            "Write order = [\"has_sibling\", \"distance\"], with each criterion in its own quotes.";
        value
            .map(|value| {
                self.list(value, place, remedy, |this, entry, _| {
                    this.parsed(entry, grammar::criterion)
                })
            })
            .transpose()
    }

    fn policy(&mut self, top: &DeTable<'a>) -> Checked<Policy> {
        let [title, order, facts, blocks, routes, guarantee, fallback, families, lottery] =
            self.entries(top, "", TOP_KEYS)?;
        let mut policy = Policy::new();
        policy.title = self.optional_text(title)?;
        if let Some(facts) = facts {
            policy.facts = self.facts(
                self.table(facts, "Write [facts] on a line of its own, and each fact below it.")?,
            )?;
        }
        policy.order = self.order(order, "order")?.unwrap_or_default();
        if let Some(blocks) = blocks {
            policy.blocks = self.list(
                blocks,
                "block",
                "Start each block with [[block]], in double brackets.",
                Self::block,
            )?;
        }
        if let Some(routes) = routes {
            policy.routes = self.list(
                routes,
                "route",
                "Start each route with [[route]], in double brackets.",
                Self::route,
            )?;
        }
        policy.guarantee = guarantee.map(|value| self.guarantee(value)).transpose()?;
        policy.fallback = fallback.map(|value| self.fallback(value)).transpose()?;
        policy.families = families.map(|value| self.families(value)).transpose()?;
        policy.lottery = lottery.map(|value| self.lottery(value)).transpose()?.unwrap_or_default();
        Ok(policy)
    }

    fn facts(&mut self, table: &DeTable<'a>) -> Checked<Vec<Definition>> {
        let mut spellings = HashMap::<String, &str>::default();
        for (name, _) in table {
            let (spelling, key) = (&**name.get_ref(), key(name.get_ref()));
            if key.is_empty() {
                return Err(self.says(
                    name.span(),
                    "a name needs a letter or a digit",
                    "Rename it.",
                ));
            } else if let Some(other) = spellings.insert(key.clone(), spelling) {
                let message = format!("this is the same name as {}", quoted(other));
                return Err(self.says(
                    name.span(),
                    message,
                    "Names match whatever their case and spacing. Rename one of the two.",
                ));
            }
            self.names.entry(key).or_insert_with(|| spelling.into());
        }
        let fact = |(name, value): (&Spanned<_>, &Value<'a>)| {
            let own = self.names[&key(name.get_ref() as &std::borrow::Cow<'_, str>)].clone();
            let remedy = match TOP_KEYS.contains(&own.as_str()) {
                true => "If this is the policy's own, move it above [facts].",
                false => {
                    "Write NAME = { is = \"CONDITION\", label = \"WORDS\" }. Either may be left out."
                }
            };
            self.places.insert(format!("facts.{own}"), name.span());
            let [term, label] =
                self.entries(self.table(value, remedy)?, &format!("facts.{own}."), FACT_KEYS)?;
            let mut fact = Definition::new(own, self.term(term)?);
            fact.label = self.optional_text(label)?;
            Ok(fact)
        };
        table.iter().map(fact).collect()
    }

    fn block(&mut self, value: &Value<'a>, place: &str) -> Checked<PolicyBlock> {
        let table = self.table(value, "Start each block with [[block]].")?;
        let [name, label, schools, seats, round, eligible, order, unfilled] =
            self.entries(table, &format!("{place}."), BLOCK_KEYS)?;
        let name = name.ok_or_else(|| {
            self.says(value.span(), "this block has no name", "Give it one, as in name = \"open\".")
        })?;
        let mut size = seats.map(|seats| self.size(seats)).transpose()?.unwrap_or_default();
        if let Some(round) = round {
            let BlockSize::Percent(_, rounding) = &mut size else {
                return Err(self.says(
                    round.span(),
                    "only a share is rounded",
                    "Leave it out, or give the seats as a share such as \"30%\".",
                ));
            };
            let found = Rounding::all().find(|own| Some(own.as_str()) == round.get_ref().as_str());
            *rounding = found.map_or_else(
                || self.wrong(round, "\"down\", \"up\" or \"nearest\"", "Write one of the three."),
                Ok,
            )?;
        }
        if !is_plain_name(self.text(name)?) {
            return self.wrong(name, "without control characters", "Remove them from the name.");
        }
        let mut block = PolicyBlock::new(self.text(name)?, size);
        (block.label, block.schools, block.eligible) =
            (self.optional_text(label)?, self.term(schools)?, self.term(eligible)?);
        block.order = self.order(order, &format!("{place}.order"))?;
        block.unfilled = self
            .optional_text(unfilled)?
            .map(|heir| if heir == "empty" { Unfilled::Empty } else { Unfilled::To(heir) });
        Ok(block)
    }

    fn size(&self, value: &Value<'_>) -> Checked<BlockSize> {
        let size = match value.get_ref() {
            DeValue::Integer(seats) => {
                u32::from_str_radix(seats.as_str(), seats.radix()).ok().map(BlockSize::Seats)
            }
            DeValue::String(text) => match text.trim().strip_suffix('%') {
                Some(share) => {
                    share.trim().parse().ok().map(|share| BlockSize::Percent(share, Rounding::Down))
                }
                None => match self.parsed(value, grammar::term) {
                    Ok(Term::OfSchool(column)) => Some(BlockSize::OfSchool(column)),
                    Ok(Term::Number(seats)) => seats.to_u32().map(BlockSize::Seats),
                    _ => None,
                },
            },
            _ => None,
        };
        size.map_or_else(
            || {
                self.wrong(
                    value,
                    "a whole number of seats, a share or a column of the schools",
                    SEATS,
                )
            },
            Ok,
        )
    }

    fn route(&mut self, value: &Value<'a>, place: &str) -> Checked<Route> {
        let table = self.table(value, "Start each route with [[route]].")?;
        let [students, blocks] = self.entries(table, &format!("{place}."), ROUTE_KEYS)?;
        let remedy =
            "Write blocks = [\"first\", \"second\"], in the order in which they are tried.";
        let blocks =
            blocks.ok_or_else(|| self.says(value.span(), "this route has no blocks", remedy))?;
        let blocks = self.list(blocks, &format!("{place}.blocks"), remedy, |this, name, _| {
            this.text(name).map(String::from)
        })?;
        Ok(Route::new(self.term(students)?, blocks))
    }
}

fn unknown_key(name: &str, keys: &[&str], is_at_top: bool) -> (String, String) {
    let remedy = match nearest(name, keys.iter().copied()) {
        Some(near) => format!("Did you mean {}?", quoted(near)),
        None if !is_at_top && TOP_KEYS.contains(&name) => {
            "If this is the policy's own, move it above the first line in brackets.".into()
        }
        None => format!("The keys here are {}.", keys.join(", ")),
    };
    (format!("the key {} is unknown", quoted(name)), remedy)
}

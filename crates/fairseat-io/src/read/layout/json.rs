//! JSON with the three dictionaries that the Python package `matching` takes, and perhaps consent.
//!
//! Values stay slices of the text until they are needed. That keeps each one's line and the digits
//! of a number, shows repeated keys, and never follows nesting deeper than a tie.

use std::{borrow::Cow, cell, fmt};

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::owners::Owners;
use crate::{
    diagnostic::{Checked, Diagnostic, quoted},
    read::{
        intake::state::Intake,
        options::TableName,
        values::cells::{Cell, Context},
        words::{headers::key, hints::hints_at_reserve},
    },
};

/// For each part, its usual key and the others that it may have.
const PARTS: [(&str, &str); 4] = [
    ("resident_prefs", "resident student applicant"),
    ("hospital_prefs", "hospital school program project"),
    ("capacities", "capacities capacity quotas seats hospitalcapacities schoolcapacities"),
    ("consent", "consent"),
];
const SHAPE: &str = r#"Write {"resident_prefs": {"Ana": ["Hill"]}, "hospital_prefs": {"Hill": ["Ana"]}, "capacities": {"Hill": 1}}."#;

/// An object's keys and values, in order and with any repeats.
struct Members<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

struct Document<'a> {
    text: &'a str,
    context: &'a Context,
    /// The last position that was asked about, and its line. Questions mostly go forwards.
    last: cell::Cell<(usize, u64)>,
}

/// A name or a number, and its line.
struct Scalar<'a>(Cow<'a, str>, u64);

pub(super) fn read(text: &str, context: &Context, intake: &mut Intake<'_>) -> Checked<()> {
    let root: &RawValue = serde_json::from_str(text).map_err(|error| {
        context.origin.says(format!("is not JSON: {error}"), SHAPE).on_line(error.line() as u64)
    })?;
    let document = Document { text, context, last: cell::Cell::new((0, 1)) };
    let parts = document.parts(root, intake)?;
    let part = |at: usize| {
        let missing = || {
            let or_else =
                if at == 2 { " If every school has N seats, give --capacity N." } else { "" };
            context.origin.says(format!("has no \"{}\"", PARTS[at].0), format!("{SHAPE}{or_else}"))
        };
        document.members(parts[at].ok_or_else(missing)?)
    };
    let (students, schools) = (part(0)?, part(1)?);
    let takes_capacity = parts[2].is_none() && intake.options.capacity.is_some();
    let capacities = if takes_capacity { Vec::new() } else { part(2)? };
    for &(name, _) in schools.iter().filter(|_| takes_capacity) {
        if let Some(name) = intake.findings.keep(document.scalar(name)) {
            intake.add_school(document.cell(&name), None, &[]);
        }
    }

    for (name, capacity) in capacities {
        if let Some([name, capacity]) = intake.findings.keep(document.scalars([name, capacity])) {
            intake.add_school(document.cell(&name), Some(document.cell(&capacity)), &[]);
        }
    }
    document.lists(students, intake, Owners::add_named_list);
    document.lists(schools, intake, Owners::add_school_list);
    for (name, answer) in
        parts[3].map(|part| document.members(part)).transpose()?.unwrap_or_default()
    {
        let Some([name, answer]) = intake.findings.keep(document.scalars([name, answer])) else {
            continue;
        };
        let (name, answer) = (document.cell(&name), document.cell(&answer));
        let unknown =
            || name.says("is not among the students", "Spell it as her list's key.").into();
        let student =
            intake.findings.keep(intake.builder.find_student(name.text).ok_or_else(unknown));
        if let (Some(student), Some(Some(consents))) =
            (student, intake.findings.keep(answer.consent()))
        {
            intake.answer(student, (consents, TableName::Applications, answer.line), || answer);
        }
    }
    Ok(())
}

impl<'a> Document<'a> {
    fn line(&self, value: &RawValue) -> u64 {
        let (at, (from, line)) =
            (value.get().as_ptr().addr() - self.text.as_ptr().addr(), self.last.get());
        let breaks = self.text[at.min(from)..at.max(from)].matches('\n').count() as u64;
        self.last.set((at, if at < from { line - breaks } else { line + breaks }));
        self.last.get().1
    }

    fn problem(&self, value: &RawValue, message: &str) -> Box<Diagnostic> {
        self.context.origin.says(message, SHAPE).on_line(self.line(value)).about(value.get()).into()
    }

    fn cell<'b>(&'b self, Scalar(text, line): &'b Scalar<'_>) -> Cell<'b> {
        self.context.cell(*line, text.trim())
    }

    fn members(&self, value: &'a RawValue) -> Checked<Vec<(&'a RawValue, &'a RawValue)>> {
        let members = serde_json::from_str::<Members<'_>>(value.get());
        members.map(|members| members.0).map_err(|_| self.problem(value, "is not a dictionary"))
    }

    fn items(&self, value: &'a RawValue) -> Checked<Vec<&'a RawValue>> {
        serde_json::from_str(value.get()).map_err(|_| self.problem(value, "is not a list"))
    }

    fn scalar(&self, value: &'a RawValue) -> Checked<Scalar<'a>> {
        let text = match value.get() {
            text if text.starts_with(['[', '{']) => {
                return Err(self.problem(value, "is nested where a name or a number belongs"));
            }
            "null" => "".into(),
            text if !text.starts_with('"') => text.into(),
            text if !text.contains('\\') => text[1..text.len() - 1].into(),
            text => serde_json::from_str::<String>(text)
                .map_err(|_| self.problem(value, "has half of a character"))?
                .into(),
        };
        Ok(Scalar(text, self.line(value)))
    }

    fn scalars(&self, [first, second]: [&'a RawValue; 2]) -> Checked<[Scalar<'a>; 2]> {
        Ok([self.scalar(first)?, self.scalar(second)?])
    }

    /// The values of [`PARTS`]: by their keys, or as a list of the first three.
    fn parts(
        &self,
        root: &'a RawValue,
        intake: &mut Intake<'_>,
    ) -> Checked<[Option<&'a RawValue>; 4]> {
        if root.get().starts_with('[')
            && let [students, schools, capacities] = self.items(root)?[..]
        {
            return Ok([Some(students), Some(schools), Some(capacities), None]);
        }
        let mut parts = [None; 4];
        for (name, value) in self.members(root)? {
            let name = self.scalar(name)?;
            let (name, found) = (self.cell(&name), key(&name.0));
            let is_key = |stem: &str| {
                found
                    .strip_prefix(stem)
                    .is_some_and(|rest| ["", "s", "prefs", "preferences"].contains(&rest))
            };
            match PARTS.iter().position(|part| part.1.split(' ').any(is_key)) {
                Some(at) if parts[at].replace(value).is_some() => {
                    let message = format!("is a second {}", quoted(PARTS[at].0));
                    return Err(name.says(message, "Keep one of the two.").into());
                }
                Some(_) => {}
                None if hints_at_reserve(name.text) => {
                    let remedy =
                        "Give the market as tables, with a column reserve:GROUP for each group.";
                    return Err(name
                        .says("may reserve seats, which JSON cannot hold", remedy)
                        .into());
                }
                None => intake
                    .findings
                    .tally("key", || name.says("is not a known key, and is ignored", SHAPE)),
            }
        }
        Ok(parts)
    }

    /// A name, and each place and name in its list. A list within the list is a tie.
    fn entry(
        &self,
        name: &'a RawValue,
        list: &'a RawValue,
    ) -> Checked<(Scalar<'a>, Vec<(u32, Scalar<'a>)>)> {
        let (name, mut places) = (self.scalar(name)?, Vec::new());
        for (place, item) in (1..).zip(self.items(list)?) {
            let tie = if item.get().starts_with('[') { self.items(item)? } else { vec![item] };
            for name in tie {
                places.push((place, self.scalar(name)?));
            }
        }
        Ok((name, places))
    }

    fn lists(
        &self,
        members: Vec<(&'a RawValue, &'a RawValue)>,
        intake: &mut Intake<'_>,
        add: impl Fn(&mut Owners, Cell<'_>, &[(u32, Cell<'_>)], &mut Intake<'_>),
    ) {
        let mut owners = Owners::default();
        for (name, list) in members {
            if let Some((name, list)) = intake.findings.keep(self.entry(name, list)) {
                let list: Vec<_> =
                    list.iter().map(|(place, name)| (*place, self.cell(name))).collect();
                add(&mut owners, self.cell(&name), &list, intake);
            }
        }
    }
}

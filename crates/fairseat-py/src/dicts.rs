//! A market from lists of the caller's own keys. Keys are matched as a dictionary matches them, and so
//! never by a near spelling.

use std::collections::HashMap;

use fairseat::{
    Application, BuildNotes, MarketBuilder, Priority, SchoolId, Student, StudentId, Unlisted,
};
use pyo3::{
    prelude::*,
    types::{PyBytes, PyDict, PyFrozenSet, PyInt, PyList, PyMapping, PySet, PyString, PyTuple},
};

use crate::{
    errors::{Fields, bad_input, plain},
    market::{Made, Market},
    options::by_name,
    stored::with_refused,
    work::{ALL_CORES, run},
};

/// A name, a capacity and reserves.
type SchoolRow = (String, u32, Vec<(String, u32)>);
/// A name, consent and a group.
type StudentRow = (String, bool, Option<String>);

/// One side's lists, and by a list's number the ranks of its entries, where they are not 1, 2, 3 and so on.
type Lists<'py> = (Vec<Bound<'py, PyAny>>, HashMap<usize, Vec<u32>>);

/// One side's keys.
struct Side<'py, Id> {
    noun: &'static str,
    /// From each key to its number.
    numbers: Bound<'py, PyDict>,
    ids: Vec<Id>,
    /// Takes an owner and an entry, and tells whether that is a blank. It raises if it can be no key.
    is_padding: Bound<'py, PyAny>,
}

impl<Id: Copy> Side<'_, Id> {
    fn find(&self, key: &Bound<'_, PyAny>) -> Option<Id> {
        // A list has no hash, and so is no key.
        self.ids.get(self.numbers.get_item(key).ok()??.extract::<usize>().ok()?).copied()
    }

    fn skips(&self, owner: &str, entry: &Bound<'_, PyAny>) -> PyResult<bool> {
        let is_plain = entry.is_instance_of::<PyString>()
            || entry.is_instance_of::<PyInt>()
            || entry.is_instance_of::<PyList>();
        Ok(!is_plain && self.is_padding.call1((owner, entry))?.is_truthy()?)
    }

    /// Calls `visit` with each entry of an owner's list, and its rank or else its place from 1.
    fn each(
        &self,
        owner: &str,
        (list, ranks): (&Bound<'_, PyAny>, Option<&Vec<u32>>),
        mut visit: impl FnMut(Id, u32) -> PyResult<()>,
    ) -> PyResult<()> {
        let is_set = |item: &Bound<'_, PyAny>| {
            item.is_instance_of::<PySet>() || item.is_instance_of::<PyFrozenSet>()
        };
        let is_unordered = !list.is_instance_of::<PyList>()
            && (is_set(list)
                || list.is_instance_of::<PyString>()
                || list.is_instance_of::<PyBytes>()
                || list.cast::<PyMapping>().is_ok());
        let Some(items) = list.try_iter().ok().filter(|_| !is_unordered) else {
            return Err(bad_input(format!(
                "the preferences of {owner:?} are a {}, and no list",
                list.get_type().name()?
            )));
        };
        let unknown = |key: &Bound<'_, PyAny>| {
            bad_input(format!("{owner:?} lists {key:?}, which is not among the {}", self.noun))
        };
        for (place, item) in ranks.into_iter().flatten().copied().chain(1..).zip(items) {
            let item = item?;
            if self.skips(owner, &item)? {
                continue;
            }
            if let Some(id) = self.find(&item) {
                visit(id, place)?;
            } else if item.is_instance_of::<PyList>()
                || item.is_instance_of::<PyTuple>()
                || is_set(&item)
            {
                for key in item.try_iter()? {
                    let key = key?;
                    if !self.skips(owner, &key)? {
                        visit(self.find(&key).ok_or_else(|| unknown(&key))?, place)?;
                    }
                }
            } else {
                return Err(unknown(&item));
            }
        }
        Ok(())
    }
}

/// Each side comes as its rows, its keys' numbers and its lists, all in one order.
#[pyfunction]
pub(crate) fn from_dicts<'py>(
    python: Python<'py>,
    students: (Vec<StudentRow>, Bound<'py, PyDict>, Lists<'py>),
    schools: (Vec<SchoolRow>, Bound<'py, PyDict>, Option<Lists<'py>>),
    unlisted: &str,
    is_padding: Bound<'py, PyAny>,
) -> PyResult<Made> {
    let (mut builder, unlisted) = (MarketBuilder::new(), by_name::<Unlisted>(unlisted)?);
    let mut school_side = Side::<SchoolId> {
        noun: "schools",
        numbers: schools.1,
        ids: Vec::new(),
        is_padding: is_padding.clone(),
    };
    for (name, capacity, reserves) in &schools.0 {
        let school = builder.add_school(name, *capacity).map_err(bad_input)?;
        reserves
            .iter()
            .try_for_each(|(group, seats)| builder.add_reserve(school, group, *seats))
            .map_err(bad_input)?;
        school_side.ids.push(school);
    }
    let mut student_side =
        Side::<StudentId> { noun: "students", numbers: students.1, ids: Vec::new(), is_padding };
    let (lists, ranks) = &students.2;
    for (at, ((name, consent, group), list)) in students.0.iter().zip(lists).enumerate() {
        let student = Student::new(name).with_consent(*consent).with_group(group.as_deref());
        let student = builder.add_student(student).map_err(bad_input)?;
        school_side.each(name, (list, ranks.get(&at)), |school, rank| {
            builder.add_application(Application::new(student, school, rank)).map_err(bad_input)
        })?;
        student_side.ids.push(student);
        python.check_signals()?;
    }
    if let Some((lists, ranks)) = &schools.2 {
        builder.use_school_lists(unlisted);
        let each = school_side.ids.iter().zip(&schools.0).zip(lists);
        for (at, ((&school, (name, ..)), list)) in each.enumerate() {
            let add = |student, place: u32| {
                builder
                    .add_listing(school, student, Priority::Class(place.into()))
                    .map_err(bad_input)
            };
            student_side.each(name, (list, ranks.get(&at)), add)?;
        }
    }
    let threads = if students.0.len() < 20_000 { 1 } else { ALL_CORES };
    run(python, threads, move |_| {
        let (market, notes) = builder.build_with_notes().map_err(|errors| bad_input(&errors[0]))?;
        let warnings = warnings(&market, &notes, unlisted);
        let refused = if unlisted == Unlisted::Refused { notes.unlisted } else { Vec::new() };
        Ok((Market::from(with_refused(market, refused)), warnings))
    })
}

fn warnings(market: &fairseat::Market, notes: &BuildNotes, unlisted: Unlisted) -> Vec<Fields> {
    let repeats: Vec<_> =
        notes.repeats.iter().map(|repeat| (repeat.student, repeat.school)).collect();
    let refused = if unlisted == Unlisted::Refused { &notes.unlisted[..] } else { &[] };
    let kinds = [
        (&repeats[..], "schools that a student repeats keep their best rank"),
        (refused, "pairs that only the student lists are left out; unlisted=\"last\" keeps them"),
        (&notes.not_applied, "pairs that only the school lists are left out"),
    ];
    let counted = kinds.into_iter().filter_map(|(pairs, what)| {
        let &(student, school) = pairs.first()?;
        let (student, school) = (market.student_name(student), market.school_name(school));
        Some(plain(format!("{what}: {}, such as {student:?} at {school:?}", pairs.len())))
    });
    let empty = market.groups_without_students().into_iter().map(|group| {
        plain(format!(
            "no student is in the group {:?}, so its reserved seats are open",
            market.group_name(group)
        ))
    });
    counted.chain(empty).collect()
}

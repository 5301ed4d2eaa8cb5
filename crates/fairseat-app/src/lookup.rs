//! Finding a student or a school in a result. The last result that was asked about stays in memory.

use std::sync::{Arc, Mutex};

use fairseat::{Cutoff, Ledger, StudentId, Waiter};
use fairseat_io::{Letters, Run};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{jobs::locked, problems::Refusal, results, settings::Settings};

/// The most matches of each kind, and the most students in one of a school's lists.
const MAX_MATCHES: usize = 12;
const MAX_ROWS: usize = 500;

#[derive(Default)]
pub(crate) struct Lookup(Mutex<Option<Arc<Opened>>>);

struct Opened {
    /// The digest of its record, and the column of the students' names.
    key: (String, Option<String>),
    run: Run,
    names: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub(crate) struct Query {
    result: u32,
    text: String,
}

impl Opened {
    fn student(&self, student: StudentId) -> Value {
        json!({"id": self.run.loaded.market.student_name(student), "name": self.names.as_ref().map(|all| &all[student.index()])})
    }
}

impl Lookup {
    fn open(&self, result: u32) -> Result<Arc<Opened>, Refusal> {
        let (key, mut last) = (
            (results::recorded(result)?.record_sha256, Settings::letters()?.name_column),
            locked(&self.0),
        );
        if let Some(opened) = last.as_ref().filter(|own| own.key == key) {
            return Ok(Arc::clone(opened));
        }
        let run = results::repeat(result)?;
        let names = key.1.as_ref().and_then(|header| run.loaded.read_by(header)?.ok()?.by);
        let names = names.filter(|all| all.len() == run.loaded.market.students().len());
        Ok(Arc::clone(last.insert(Arc::new(Opened { key, run, names }))))
    }

    /// Those whose id or name has the text, any exact one first.
    pub(crate) fn search(&self, query: &Query) -> Result<Value, Refusal> {
        let (opened, text) = (self.open(query.result)?, query.text.trim().to_lowercase());
        let (market, has) =
            (&opened.run.loaded.market, |name: &str| name.to_lowercase().contains(&text));
        let exact = market.find_student(query.text.trim());
        let is_named = |own: &StudentId| {
            has(market.student_name(*own))
                || opened.names.as_ref().is_some_and(|all| has(&all[own.index()]))
        };
        let students = exact
            .into_iter()
            .chain(market.students().filter(|own| Some(*own) != exact && is_named(own)));
        let exact = market.find_school(query.text.trim());
        let schools = exact.into_iter().chain(market.schools().filter(|&own| {
            Some(own) != exact && (has(market.school_name(own)) || has(market.school_label(own)))
        }));
        let schools = schools
            .map(|own| json!({"id": market.school_name(own), "name": market.school_label(own)}));
        Ok(
            json!({"students": Value::from_iter(students.take(MAX_MATCHES).map(|own| opened.student(own))), "schools": Value::from_iter(schools.take(MAX_MATCHES))}),
        )
    }

    /// Her list, and her letter as it would be sent.
    pub(crate) fn student(&self, query: &Query) -> Result<Value, Refusal> {
        let opened = self.open(query.result)?;
        let (Run { loaded, outcome, options, .. }, market) =
            (&opened.run, &opened.run.loaded.market);
        let refused = |error| Refusal::of_reading(&error, &options.read);
        let student = loaded.find_student(&query.text).map_err(refused)?;
        let letter =
            Letters::new(loaded, outcome, &Settings::letters()?).map_err(refused)?.text(student);
        let seat = outcome.assignment().school_of(student);
        let choices = market.applications(student).map(|row| {
            json!({"rank": row.rank, "id": market.school_name(row.school), "name": market.school_label(row.school), "is_seat": Some(row.school) == seat})
        });
        Ok(
            json!({"student": opened.student(student), "school": seat.map(|own| market.school_label(own)), "choices": Value::from_iter(choices), "letter": letter}),
        )
    }

    pub(crate) fn school(&self, query: &Query) -> Result<Value, Refusal> {
        let opened = self.open(query.result)?;
        let (outcome, market) = (&opened.run.outcome, &opened.run.loaded.market);
        let (school, ledger) =
            (market.find_school(&query.text).ok_or_else(Refusal::missing)?, Ledger::new(outcome));
        let rows = |students: Vec<StudentId>| {
            let shown = students.iter().take(MAX_ROWS).map(
                |&own| json!({"student": opened.student(own), "rank": market.rank(own, school)}),
            );
            json!({"count": students.len(), "rows": Value::from_iter(shown)})
        };
        let block = |own: &Cutoff| {
            let waiting = ledger
                .block_waitlist(own.block)
                .into_iter()
                .map(|own: Waiter| own.student)
                .collect();
            json!({"name": ledger.market().block_name(own.block), "seats": own.seats, "admitted": own.admitted, "waiting": rows(waiting)})
        };
        let blocks =
            Vec::from_iter(ledger.market().blocks(school).map(|own| block(&ledger.cutoff(own))));
        let admitted = outcome
            .assignment()
            .pairs()
            .filter(|pair| pair.1 == school)
            .map(|pair| pair.0)
            .collect();
        Ok(
            json!({"name": market.school_label(school), "capacity": market.capacity_with_guarantees(school), "admitted": rows(admitted), "blocks": blocks}),
        )
    }
}

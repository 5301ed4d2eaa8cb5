//! A market after its lottery, and what a mechanism makes of it.

use std::{io, path::PathBuf, sync::Arc};

use fairseat::{Assignment, Ledger, Moves};
use fairseat_io::{Style, columns::Value};
use pyo3::{IntoPyObjectExt, prelude::*, types::PyDict};

use crate::{
    errors::{bad_input, bad_option, unwritten},
    lattice::Lattice,
    market::{Market, students},
    options::{Consenting, Reading, Settings, existing},
    work::{ALL_CORES, run, text, threads_for},
};

/// What a writer puts out in words, and as JSON.
pub(crate) fn both_styles(
    write: impl Fn(Style, &mut Vec<u8>) -> io::Result<()>,
) -> PyResult<(String, String)> {
    Ok((text(|sink| write(Style::Text, sink))?, text(|sink| write(Style::Json, sink))?))
}

/// Each student's school's number.
pub(crate) fn seats(assignment: &Assignment) -> Vec<Option<usize>> {
    assignment.iter().map(|(_, school)| school.map(|school| school.index())).collect()
}

#[pyclass(frozen, module = "fairseat._native")]
#[derive(Clone)]
pub(crate) struct StrictMarket {
    pub(crate) strict: fairseat::StrictMarket,
    pub(crate) given: Market,
}

#[pymethods]
impl StrictMarket {
    fn assign(&self, python: Python<'_>, settings: Settings) -> PyResult<Outcome> {
        let (Self { strict, given }, options) = (self.clone(), settings.of(&self.given.market)?);
        run(python, 1, move |stop| {
            let outcome =
                fairseat::assign(&strict, &options.with_stop(stop)).map_err(bad_option)?;
            Ok(Outcome { outcome: Arc::new(outcome), given })
        })
    }

    fn compare(&self, python: Python<'_>, consent: Consenting) -> PyResult<(String, String)> {
        let (strict, consent) = (self.strict.clone(), consent.of(&self.given.market)?);
        run(python, threads_for(strict.market()), move |_| {
            let comparison = fairseat::compare(&strict, &consent).map_err(bad_option)?;
            both_styles(|style, sink| fairseat_io::write_comparison(&comparison, style, sink))
        })
    }

    fn lattice(&self, python: Python<'_>, set: &str) -> PyResult<Lattice> {
        Lattice::new(python, self.clone(), set)
    }

    fn legalize(&self, python: Python<'_>) -> PyResult<Market> {
        let strict = self.strict.clone();
        run(python, 1, move |_| Ok(fairseat::legalize(&strict).market().clone().into()))
    }

    fn to_market(&self, python: Python<'_>) -> Market {
        python.detach(|| self.strict.to_market().into())
    }
}

#[pyclass(frozen, module = "fairseat._native")]
#[derive(Clone)]
pub(crate) struct Outcome {
    pub(crate) outcome: Arc<fairseat::Outcome>,
    pub(crate) given: Market,
}

impl Outcome {
    fn with_ledger<T: Send + 'static>(
        &self,
        python: Python<'_>,
        work: impl FnOnce(&Ledger<'_>, &Market) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { outcome, given } = self.clone();
        run(python, threads_for(&given.market), move |_| work(&Ledger::new(&outcome), &given))
    }
}

#[pymethods]
impl Outcome {
    fn seats(&self) -> Vec<Option<usize>> {
        seats(self.outcome.assignment())
    }

    fn ranks(&self) -> Vec<Option<u32>> {
        let seats = self.outcome.assignment().iter();
        seats.map(|(student, school)| self.given.market.rank(student, school?)).collect()
    }

    fn summary<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let summary = python.detach(|| self.outcome.summary());
        let figures = PyDict::new(python);
        let (Moves { students: better, ranks: gained, .. }, worse) =
            (&summary.gains, &summary.losses);
        for (name, count) in [
            ("students", summary.students),
            ("assigned", summary.assigned),
            ("first_choices", summary.first_choices),
            ("better_off", *better),
            ("ranks_gained", *gained),
            ("worse_off", worse.students),
            ("ranks_lost", worse.ranks),
            ("consenting", summary.consenting),
            ("waived", summary.waived),
            ("overridden", summary.overridden),
            ("blocking_pairs", summary.blocking_pairs),
        ] {
            figures.set_item(name, count)?;
        }
        figures.set_item("by_rank", summary.by_rank)?;
        let groups = summary.groups.iter().map(|line| {
            let name = line.group.map(|group| self.given.market.group_name(group));
            (name, line.students, line.assigned, line.reserved, line.reserved_filled)
        });
        figures.set_item("groups", Vec::from_iter(groups))?;
        Ok(figures)
    }

    /// Each column's header and cells. A number that is not whole and small is a float.
    fn table(&self, python: Python<'_>, name: String) -> PyResult<Vec<(String, Vec<Py<PyAny>>)>> {
        let columns = self.with_ledger(python, move |ledger, _| {
            Ok(fairseat_io::columns::ledger_columns(&name, ledger))
        })?;
        let cell = |value| match value {
            Value::Blank => Ok(python.None()),
            Value::Text(text) => text.into_py_any(python),
            Value::Answer(answer) => answer.into_py_any(python),
            Value::Number(number) => match number.to_u32() {
                Some(whole) => whole.into_py_any(python),
                None => fairseat::Total::from(number).to_f64().into_py_any(python),
            },
        };
        let column = |(header, cells): (String, Vec<Value>)| {
            Ok((header, cells.into_iter().map(cell).collect::<PyResult<_>>()?))
        };
        columns.into_iter().map(column).collect()
    }

    /// For each of the students, the letter and the JSON.
    fn explain(&self, python: Python<'_>, numbers: Vec<usize>) -> PyResult<Vec<(String, String)>> {
        self.with_ledger(python, move |ledger, given| {
            let explain = |student| {
                both_styles(|style, sink| {
                    fairseat_io::write_explanation(ledger, student, &given.refused, style, sink)
                })
            };
            students(&given.market, &numbers)?.into_iter().map(explain).collect()
        })
    }

    fn report(&self, python: Python<'_>) -> PyResult<String> {
        self.with_ledger(python, |ledger, given| {
            text(|sink| fairseat_io::write_report(ledger, &given.refused, sink))
        })
    }

    /// Gives the digest of the record.
    fn write(&self, python: Python<'_>, folder: PathBuf, force: bool) -> PyResult<String> {
        let Self { outcome, given } = self.clone();
        run(python, threads_for(&given.market), move |_| {
            let loaded =
                given.loaded.ok_or(fairseat_io::WriteError::NotRepeatable).map_err(unwritten)?;
            fairseat_io::write_result(&loaded, &outcome, folder, existing(force)).map_err(unwritten)
        })
    }
}

/// Whether the result is intact, the findings in words, and the digest of its record.
#[pyfunction]
pub(crate) fn verify(
    python: Python<'_>,
    folder: PathBuf,
    moved: Reading,
) -> PyResult<(bool, String, String)> {
    let moved = moved.options()?;
    let found =
        run(python, ALL_CORES, move |_| fairseat_io::verify(folder, &moved).map_err(bad_input))?;
    Ok((found.is_intact(), found.to_string(), found.record_sha256))
}

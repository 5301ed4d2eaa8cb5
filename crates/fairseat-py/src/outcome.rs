//! A run, and what can be asked of its outcome.

use std::{path::PathBuf, sync::Arc};

use fairseat::{Assignment, Lattice, Ledger, Moves, Objective, Placement};
use fairseat_io::{LetterOptions, Letters, Run, columns::Value, summary};
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    types::{IntoPyDict, PyDict},
};

use crate::{
    errors::{Fields, bad_option, fields, unreadable, unwritten, unwritten_anew},
    market::{Market, students},
    options::{existing, run_options},
    work::{ALL_CORES, both_styles, run, text, threads_for},
};

/// Each student's school's number.
pub(crate) fn seats(assignment: &Assignment) -> Vec<Option<usize>> {
    assignment.iter().map(|(_, school)| school.map(|school| school.index())).collect()
}

#[pyclass(frozen, from_py_object, module = "fairseat._native")]
#[derive(Clone)]
pub(crate) struct Outcome {
    pub(crate) outcome: Arc<fairseat::Outcome>,
    pub(crate) given: Market,
    /// What it is the best member of, and by what, unless it is a mechanism's.
    pub(crate) optimum: Option<(Lattice, Objective)>,
}

impl From<Run> for Outcome {
    fn from(run: Run) -> Self {
        Self { outcome: Arc::new(run.outcome), given: run.loaded.into(), optimum: None }
    }
}

#[pyfunction]
pub(crate) fn assign(python: Python<'_>, market: &Market, options: &str) -> PyResult<Outcome> {
    let (loaded, options) = (market.loaded.clone(), run_options(options)?);
    // Only a lottery uses more than one thread.
    let threads = if market.market.has_ties() { threads_for(&market.market) } else { 1 };
    run(python, threads, move |stop| {
        options.run_on(loaded, Some(stop), &mut || {}).map(Outcome::from).map_err(bad_option)
    })
}

impl Outcome {
    fn with_ledger<T: Send + 'static>(
        &self,
        python: Python<'_>,
        work: impl FnOnce(&Ledger<'_>, &Market) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let Self { outcome, given, .. } = self.clone();
        run(python, threads_for(&given.market), move |_| work(&Ledger::new(&outcome), &given))
    }
}

/// Each with its header.
type TextColumns = Vec<(String, Vec<String>)>;

#[pymethods]
impl Outcome {
    fn seats(&self) -> Vec<Option<usize>> {
        seats(self.outcome.assignment())
    }

    fn ranks(&self) -> Vec<Option<u32>> {
        let seats = self.outcome.assignment().iter();
        seats.map(|(student, school)| self.given.market.rank(student, school?)).collect()
    }

    fn blocks(&self, python: Python<'_>) -> Vec<Option<String>> {
        let market = &self.given.market;
        let name = |student| Some(market.block_name(self.outcome.block_of(student)?).into());
        python.detach(|| market.students().map(name).collect())
    }

    fn placements(&self) -> Vec<Option<&'static str>> {
        self.given
            .market
            .students()
            .map(|student| self.outcome.placement(student).map(Placement::as_str))
            .collect()
    }

    /// The command's summary.
    fn text(&self, python: Python<'_>) -> String {
        python.detach(|| {
            let (outcome, figures) = (&self.outcome, self.outcome.summary());
            let market = fairseat_io::market_changes(&self.given.loaded)
                .map(|line| format!("\n  Market        {line}"));
            match &self.optimum {
                Some((lattice, by)) => summary::of_optimum(lattice, *by, outcome, &figures, false),
                None => {
                    summary::of_mechanism(outcome, &figures, false) + &market.unwrap_or_default()
                }
            }
        })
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
        if self.outcome.waives_lottery() {
            figures.set_item("lottery_waived", summary.lottery_waived)?;
        }
        figures.set_item("by_rank", summary.by_rank)?;
        let groups = summary.groups.iter().map(|line| {
            let name = line.group.map(|group| self.given.market.group_name(group));
            (name, line.students, line.assigned, line.reserved, line.reserved_filled)
        });
        figures.set_item("groups", Vec::from_iter(groups))?;
        let blocks = self
            .given
            .market
            .policy()
            .into_iter()
            .flat_map(|policy| &policy.blocks)
            .zip(&summary.blocks);
        figures.set_item(
            "blocks",
            Vec::from_iter(blocks.map(|(block, line)| (&block.name, line.seats, line.admitted))),
        )?;
        if !summary.rounds.is_empty()
            || self.given.market.policy().is_some_and(|policy| policy.has_process())
        {
            let ways = summary.placements.iter().map(|(way, count)| (way.as_str(), count));
            figures.set_item("placed_by", ways.into_py_dict(python)?)?;
            figures.set_item("off_list", summary.off_list)?;
            figures.set_item(
                "over_capacity",
                Vec::from_iter(
                    summary.over_capacity.iter().map(|(school, seats)| (school.index(), seats)),
                ),
            )?;
        }
        if let Some(families) = summary.families {
            figures.set_item(
                "families",
                [("together", families.together), ("split", families.split)]
                    .into_py_dict(python)?,
            )?;
        }
        Ok(figures)
    }

    /// Each column's header and cells. A number that is not whole and small is a float.
    fn table(&self, python: Python<'_>, name: String) -> PyResult<Vec<(String, Vec<Py<PyAny>>)>> {
        let columns = self.with_ledger(python, move |ledger, given| {
            Ok(fairseat_io::columns::ledger_columns(&name, (&given.loaded, ledger)))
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
                    fairseat_io::write_explanation(
                        ledger,
                        student,
                        &given.loaded.refused,
                        style,
                        sink,
                    )
                })
            };
            students(&given.market, &numbers)?.into_iter().map(explain).collect()
        })
    }

    fn report(&self, python: Python<'_>) -> PyResult<String> {
        self.with_ledger(python, |ledger, given| {
            text(|sink| fairseat_io::write_report(ledger, &given.loaded.refused, sink))
        })
    }

    /// Takes the options as JSON, without the files of wording. Gives the files that it wrote to any folder, or else the table; and
    /// the warnings.
    fn letters(
        &self,
        python: Python<'_>,
        options: &str,
        wording: Vec<PathBuf>,
        folder: Option<PathBuf>,
    ) -> PyResult<(Vec<PathBuf>, TextColumns, Vec<Fields>)> {
        let (Self { outcome, given, .. }, mut options) =
            (self.clone(), serde_json::from_str::<LetterOptions>(options).map_err(bad_option)?);
        options.wording = wording;
        run(python, ALL_CORES, move |_| {
            let letters = Letters::new(&given.loaded, &outcome, &options).map_err(unreadable)?;
            let warnings = letters.warnings().iter().map(fields).collect();
            match folder {
                Some(folder) => {
                    Ok((letters.write(folder).map_err(unwritten_anew)?, Vec::new(), warnings))
                }
                None => Ok((Vec::new(), letters.text_columns(), warnings)),
            }
        })
    }

    fn write_workbook(&self, python: Python<'_>, path: PathBuf, force: bool) -> PyResult<()> {
        let Self { outcome, given, .. } = self.clone();
        run(python, threads_for(&given.market), move |_| {
            fairseat_io::write_result_workbook(&given.loaded, &outcome, path, existing(force))
                .map_err(unwritten)
        })
    }

    /// Gives the digest of the record.
    fn write(
        &self,
        python: Python<'_>,
        folder: PathBuf,
        force: bool,
        keep_inputs: bool,
    ) -> PyResult<String> {
        let Self { outcome, given, .. } = self.clone();
        run(python, threads_for(&given.market), move |_| {
            let write = if keep_inputs {
                fairseat_io::write_result_with_inputs
            } else {
                fairseat_io::write_result
            };
            write(&given.loaded, &outcome, folder, existing(force)).map_err(unwritten)
        })
    }
}

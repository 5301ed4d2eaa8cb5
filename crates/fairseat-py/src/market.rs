//! A market, and its reading from files.

use std::{path::PathBuf, sync::Arc};

use fairseat::{Assignment, StudentId};
use fairseat_io::{Format, Layout, LoadedMarket, PolicyWords};
use pyo3::{exceptions::PyIndexError, prelude::*, types::PyBytes};

use crate::{
    errors::{Fields, bad_input, bad_option, fields, unreadable, unwritten},
    options::{self, Reading, pick, run_options},
    stored,
    work::{ALL_CORES, both_styles, run, text, threads_for},
};

#[pyclass(frozen, module = "fairseat._native")]
#[derive(Clone)]
pub(crate) struct Market {
    pub(crate) market: fairseat::Market,
    /// The same market, with how it was read.
    pub(crate) loaded: Arc<LoadedMarket>,
}

/// Students and schools, by their numbers.
pub(crate) type Pairs = Vec<(usize, usize)>;

/// A market and the warnings about it.
pub(crate) type Made = (Market, Vec<Fields>);

impl From<fairseat::Market> for Market {
    fn from(market: fairseat::Market) -> Self {
        LoadedMarket::from(market).into()
    }
}

impl From<LoadedMarket> for Market {
    fn from(loaded: LoadedMarket) -> Self {
        Arc::new(loaded).into()
    }
}

impl From<Arc<LoadedMarket>> for Market {
    fn from(loaded: Arc<LoadedMarket>) -> Self {
        Self { market: loaded.market.clone(), loaded }
    }
}

pub(crate) fn made(loaded: impl Into<Market>) -> Made {
    let market = loaded.into();
    let warnings = market.loaded.warnings.iter().map(fields).collect();
    (market, warnings)
}

/// The students with these numbers.
pub(crate) fn students(market: &fairseat::Market, numbers: &[usize]) -> PyResult<Vec<StudentId>> {
    let all = Vec::from_iter(market.students());
    let students = numbers.iter().map(|&number| all.get(number).copied());
    students.collect::<Option<_>>().ok_or_else(|| PyIndexError::new_err("no such student"))
}

/// Takes pairs of numbers.
pub(crate) fn assignment(
    market: &fairseat::Market,
    pairs: &[(usize, usize)],
) -> PyResult<Result<Assignment, fairseat::InfeasibleError>> {
    let (students, schools) = (Vec::from_iter(market.students()), Vec::from_iter(market.schools()));
    let pairs = pairs.iter().map(|&(a, b)| students.get(a).copied().zip(schools.get(b).copied()));
    let pairs: Vec<_> =
        pairs.collect::<Option<_>>().ok_or_else(|| PyIndexError::new_err("no such pair"))?;
    Ok(Assignment::from_pairs(market, pairs))
}

#[pyfunction]
pub(crate) fn read(python: Python<'_>, reading: Reading) -> PyResult<Made> {
    let options = reading.options()?;
    run(python, ALL_CORES, move |_| options.read().map(made).map_err(unreadable))
}

/// A table's name and layout, each role with its header, and the headers that were ignored.
type TableUse<'a> = (&'static str, &'static str, Vec<(&'static str, &'a str)>, &'a [String]);

/// Each list with its ties, as numbers.
type Lists = Vec<Vec<Vec<usize>>>;

fn ties(mut places: Vec<(u32, usize)>) -> Vec<Vec<usize>> {
    places.sort_unstable();
    places
        .chunk_by(|a, b| a.0 == b.0)
        .map(|tie| tie.iter().map(|entry| entry.1).collect())
        .collect()
}

#[pymethods]
impl Market {
    fn students(&self) -> Vec<&str> {
        self.market.students().map(|student| self.market.student_name(student)).collect()
    }

    fn schools(&self) -> Vec<&str> {
        self.market.schools().map(|school| self.market.school_name(school)).collect()
    }

    fn capacities(&self) -> Vec<u32> {
        self.market.schools().map(|school| self.market.capacity(school)).collect()
    }

    fn reserves(&self) -> Vec<Vec<(&str, u32)>> {
        let of = |school| {
            self.market
                .reserves(school)
                .map(|(group, seats)| (self.market.group_name(group), seats))
                .collect()
        };
        self.market.schools().map(of).collect()
    }

    /// Each student's consent and group.
    fn details(&self) -> Vec<(bool, Option<&str>)> {
        let students = self.market.students().map(|student| self.market.student(student));
        students.map(|student| (student.consent, student.group)).collect()
    }

    /// The numbers of students, schools and applications.
    fn sizes(&self) -> (usize, usize, usize) {
        (self.market.students().len(), self.market.schools().len(), self.market.application_count())
    }

    fn exceeds_lists(&self) -> bool {
        fairseat_io::exceeds_lists(&self.market)
    }

    /// The parts of its policy that surround one solve, in words.
    fn process(&self, counts_guarantee: bool) -> Option<String> {
        fairseat_io::words::process_of(&self.market, counts_guarantee)
    }

    /// The market as it was read or built, if this one is in a later round.
    fn as_read(&self) -> Option<Self> {
        self.loaded.as_read().cloned().map(Self::from)
    }

    fn has_lottery_at_schools(&self) -> bool {
        self.market.has_lottery_at_schools()
    }

    fn inputs_digest(&self, python: Python<'_>, options: &str) -> PyResult<String> {
        let (loaded, options) = (self.loaded.clone(), run_options(options)?);
        run(python, 1, move |_| options.inputs_digest(&loaded).map_err(bad_option))
    }

    fn has_ties(&self) -> bool {
        self.market.has_ties()
    }

    /// The students' lists, and the schools'.
    fn lists(&self) -> (Lists, Lists) {
        let market = &self.market;
        let own = |student| {
            ties(market.applications(student).map(|row| (row.rank, row.school.index())).collect())
        };
        let applicants =
            |school| ties(market.applicants(school).map(|(a, place)| (place, a.index())).collect());
        (market.students().map(own).collect(), market.schools().map(applicants).collect())
    }

    /// How each table was read.
    fn tables(&self) -> Vec<TableUse<'_>> {
        let each = self.loaded.tables.iter().filter_map(|read| {
            let layout = match read.layout {
                Layout::Wide | Layout::Matrix if read.is_transposed => "transposed",
                Layout::Wide => "wide",
                Layout::Matrix => "matrix",
                _ => "standard",
            };
            let roles = read.columns.iter().map(|(role, header)| (role.as_str(), header.as_str()));
            Some((read.table?.as_str(), layout, roles.collect(), &read.ignored[..]))
        });
        each.collect()
    }

    /// Its policy as the text of a file.
    fn policy(&self) -> PyResult<Option<String>> {
        self.market
            .policy()
            .map(|policy| text(|sink| fairseat_io::write_policy(policy, sink)))
            .transpose()
    }

    /// Its policy in sentences, and the warnings about it.
    fn policy_words(&self, python: Python<'_>) -> PyResult<Option<(String, Vec<String>)>> {
        let market = self.market.clone();
        run(python, threads_for(&market), move |_| {
            Ok(PolicyWords::of(&market).map(|words| (words.text(), words.warnings)))
        })
    }

    fn unused_columns(&self) -> Option<String> {
        self.loaded.unused_columns()
    }

    /// The pairs of an assignment's file, and the warnings about it.
    fn read_pairs(
        &self,
        python: Python<'_>,
        path: PathBuf,
        reading: Reading,
    ) -> PyResult<(Pairs, Vec<Fields>)> {
        let (market, options) = (self.market.clone(), reading.options()?);
        run(python, 1, move |_| {
            let read = options.read_pairs(&market, path).map_err(unreadable)?;
            Ok((
                read.pairs.iter().map(|(a, b)| (a.index(), b.index())).collect(),
                read.warnings.iter().map(fields).collect(),
            ))
        })
    }

    /// The findings in words and as JSON; without a seed, on the lists with their ties.
    fn check(&self, python: Python<'_>, pairs: Pairs, options: &str) -> PyResult<(String, String)> {
        let (market, options) = (self.market.clone(), run_options(options)?);
        run(python, threads_for(&market), move |_| {
            let found = match assignment(&market, &pairs)? {
                Err(fault) => Err(fault),
                Ok(given) => options.check(&market, &given).map_err(bad_option)?,
            };
            both_styles(|style, sink| {
                fairseat_io::write_check(&market, found.as_ref(), style, sink)
            })
        })
    }

    /// Gives, in words, what the format could not hold.
    fn write(
        &self,
        python: Python<'_>,
        path: PathBuf,
        format: Option<&str>,
        force: bool,
    ) -> PyResult<Vec<String>> {
        let format = match format {
            Some(name) => {
                pick("format", name, Format::all().map(|format| (format.as_str(), format)))?
            }
            None => Format::of_path(&path)
                .ok_or_else(|| bad_option("no format has that ending; give one"))?,
        };
        let this = self.clone();
        run(python, 1, move |_| {
            format.check_inputs(&path, &this.loaded.tables).map_err(unwritten)?;
            let losses =
                fairseat_io::write_market_as(&this.market, &path, format, options::existing(force));
            Ok(losses.map_err(unwritten)?.iter().map(ToString::to_string).collect())
        })
    }

    fn to_bytes<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(
            python,
            &python.detach(|| stored::to_bytes(&self.loaded)).map_err(bad_input)?,
        ))
    }

    #[staticmethod]
    fn from_bytes(python: Python<'_>, bytes: Vec<u8>) -> PyResult<Self> {
        run(python, 1, move |_| {
            stored::from_bytes(&bytes)
                .map(Self::from)
                .map_err(|error| bad_input(format!("cannot load the market: {error}")))
        })
    }
}

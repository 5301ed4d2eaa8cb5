//! A market, and the ways to one that do not start from Python's own data.

use std::{path::PathBuf, sync::Arc};

use fairseat::{Assignment, Generator, LatinSquare, SchoolId, StudentId};
use fairseat_io::{Format, LoadedMarket, Role, Style};
use pyo3::{exceptions::PyIndexError, prelude::*, types::PyBytes};

use crate::{
    errors::{Fields, bad_input, bad_option, fields, unreadable, unwritten},
    options::{self, Consenting, Reading, pick},
    outcome::{StrictMarket, both_styles},
    stored,
    work::{ALL_CORES, run, threads_for},
};

#[pyclass(frozen, module = "fairseat._native")]
#[derive(Clone)]
pub(crate) struct Market {
    pub(crate) market: fairseat::Market,
    /// The applications that a school's own list refused.
    pub(crate) refused: Arc<[(StudentId, SchoolId)]>,
    /// How it was read, if it was.
    pub(crate) loaded: Option<Arc<LoadedMarket>>,
}

/// Students and schools, by their numbers.
pub(crate) type Pairs = Vec<(usize, usize)>;

/// A market and the warnings about it.
pub(crate) type Made = (Market, Vec<Fields>);

impl From<fairseat::Market> for Market {
    fn from(market: fairseat::Market) -> Self {
        Self { market, refused: Arc::default(), loaded: None }
    }
}

pub(crate) fn made(loaded: LoadedMarket) -> Made {
    let warnings = loaded.warnings.iter().map(fields).collect();
    let (market, refused) = (loaded.market.clone(), loaded.refused.as_slice().into());
    (Market { market, refused, loaded: Some(Arc::new(loaded)) }, warnings)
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

/// A dictionary with these keys, each of which may be `None`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Shape {
    students: Option<usize>,
    schools: Option<usize>,
    list_length: Option<usize>,
    consent_rate: Option<f64>,
    seats_per_student: Option<f64>,
    popularity: Option<f64>,
    priority_classes: Option<u32>,
    groups: Option<usize>,
    group_rate: Option<f64>,
    reserved_share: Option<f64>,
}

#[pyfunction]
pub(crate) fn generate(
    python: Python<'_>,
    kind: &str,
    seed: String,
    shape: Shape,
) -> PyResult<Market> {
    let mut generator =
        pick("kind", kind, [("complete", Generator::complete()), ("city", Generator::city())])?;
    generator = shape.students.into_iter().fold(generator, Generator::with_students);
    generator = shape.schools.into_iter().fold(generator, Generator::with_schools);
    generator = shape.list_length.into_iter().fold(generator, Generator::with_list_length);
    generator = shape.consent_rate.into_iter().fold(generator, Generator::with_consent_rate);
    generator =
        shape.seats_per_student.into_iter().fold(generator, Generator::with_seats_per_student);
    generator = shape.popularity.into_iter().fold(generator, Generator::with_popularity);
    generator =
        shape.priority_classes.into_iter().fold(generator, Generator::with_priority_classes);
    generator = shape.groups.into_iter().fold(generator, Generator::with_groups);
    generator = shape.group_rate.into_iter().fold(generator, Generator::with_group_rate);
    generator = shape.reserved_share.into_iter().fold(generator, Generator::with_reserved_share);
    run(python, 1, move |_| generator.generate(&seed).map(Market::from).map_err(bad_option))
}

#[pyfunction]
pub(crate) fn latin(python: Python<'_>, size: usize, masked: bool) -> PyResult<Market> {
    run(python, 1, move |_| {
        let square = LatinSquare::of_size(size).map_err(bad_option)?;
        Ok(if masked { square.masked_market() } else { square.market() }.market().clone().into())
    })
}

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

    /// For each table that was read: its name, and the headers of its students and of its schools.
    fn key_columns(&self) -> Vec<(&'static str, &'static str, &str)> {
        let reads = self.loaded.iter().flat_map(|loaded| &loaded.tables);
        let columns = reads.flat_map(|read| {
            read.columns.iter().filter_map(|(role, header)| Some((read.table?, *role, header)))
        });
        let keys = columns.filter(|(_, role, _)| matches!(role, Role::Student | Role::School));
        keys.map(|(table, role, header)| (table.as_str(), role.as_str(), header.as_str())).collect()
    }

    fn break_ties(
        &self,
        python: Python<'_>,
        seed: String,
        tie_break: &str,
    ) -> PyResult<StrictMarket> {
        let (this, lottery) = (self.clone(), options::lottery(seed, tie_break)?);
        run(python, threads_for(&self.market), move |_| {
            Ok(StrictMarket { strict: this.market.break_ties(&lottery), given: this })
        })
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

    /// The findings in words and as JSON; without `drawn`, on the lists with their ties.
    fn check(
        &self,
        python: Python<'_>,
        pairs: Pairs,
        consent: Consenting,
        drawn: Option<&StrictMarket>,
    ) -> PyResult<(String, String)> {
        let (market, consent, strict) = (
            self.market.clone(),
            consent.of(&self.market)?,
            drawn.map(|drawn| drawn.strict.clone()),
        );
        run(python, 1, move |_| {
            let found = match (assignment(&market, &pairs)?, strict) {
                (Err(fault), _) => Err(fault),
                (Ok(given), Some(strict)) => {
                    Ok(strict.check(&given, &consent).map_err(bad_option)?)
                }
                (Ok(given), None) => Ok(market.check(&given, &consent).map_err(bad_option)?),
            };
            both_styles(|style: Style, sink| {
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
            let inputs = this.loaded.as_ref().map_or(&[][..], |loaded| &loaded.tables);
            format.check_inputs(&path, inputs).map_err(unwritten)?;
            let losses =
                fairseat_io::write_market_as(&this.market, &path, format, options::existing(force));
            Ok(losses.map_err(unwritten)?.iter().map(ToString::to_string).collect())
        })
    }

    fn to_bytes<'py>(&self, python: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(python, &python.detach(|| stored::to_bytes(self)))
    }

    #[staticmethod]
    fn from_bytes(python: Python<'_>, bytes: Vec<u8>) -> PyResult<Self> {
        run(python, 1, move |_| {
            stored::from_bytes(&bytes)
                .map_err(|error| bad_input(format!("cannot load the market: {error}")))
        })
    }
}

//! The paper's families of markets.

use fairseat::{Generator, LatinSquare};
use pyo3::prelude::*;

use crate::{errors::bad_option, market::Market, options::pick, work::run};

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

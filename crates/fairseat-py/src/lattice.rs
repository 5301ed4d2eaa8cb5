//! The legal or the stable assignments.

use std::sync::Arc;

use fairseat::{AssignmentSet, CountOptions, Objective};
use fairseat_io::Picture;
use pyo3::prelude::*;

use crate::{
    errors::{bad_option, over_budget},
    market::{Market, Pairs, assignment},
    options::pick,
    outcome::{Outcome, seats},
    work::{run, text},
};

const OBJECTIVES: [(&str, Objective); 3] = [
    ("egalitarian", Objective::Egalitarian),
    ("min-regret", Objective::MinRegret),
    ("weight", Objective::Weight),
];

#[pyclass(frozen, module = "fairseat._native")]
pub(crate) struct Lattice {
    lattice: fairseat::Lattice,
    given: Market,
}

impl Lattice {
    pub(crate) fn new(
        python: Python<'_>,
        strict: fairseat::StrictMarket,
        given: Market,
        set: &str,
    ) -> PyResult<Self> {
        let set =
            pick("set", set, [("legal", AssignmentSet::Legal), ("stable", AssignmentSet::Stable)])?;
        run(python, 1, move |_| Ok(Self { lattice: fairseat::Lattice::new(&strict, set), given }))
    }
}

#[pymethods]
impl Lattice {
    /// The number's bytes, lowest first.
    fn count(&self, python: Python<'_>, budget: Option<u64>) -> PyResult<Vec<u8>> {
        let (lattice, options) = (
            self.lattice.clone(),
            budget.into_iter().fold(CountOptions::default(), CountOptions::with_budget),
        );
        run(python, 1, move |stop| {
            Ok(lattice.count(&options.with_stop(stop)).map_err(over_budget)?.to_le_bytes())
        })
    }

    fn rotation_count(&self) -> usize {
        self.lattice.rotations().len()
    }

    fn pairs(&self) -> Pairs {
        self.lattice.pairs().map(|(student, school)| (student.index(), school.index())).collect()
    }

    /// The member that is best for students, and the one that is worst.
    fn ends(&self) -> [Vec<Option<usize>>; 2] {
        [seats(&self.lattice.student_optimal()), seats(&self.lattice.school_optimal())]
    }

    fn assignments(&self) -> Assignments {
        Assignments(self.lattice.assignments())
    }

    /// The join of two assignments and their meet, if both are members.
    fn bounds(
        &self,
        python: Python<'_>,
        first: Pairs,
        second: Pairs,
    ) -> PyResult<Option<[Vec<Option<usize>>; 2]>> {
        let (lattice, market) = (&self.lattice, &self.given.market);
        let (Ok(first), Ok(second)) = (assignment(market, &first)?, assignment(market, &second)?)
        else {
            return Ok(None);
        };
        Ok(python.detach(|| {
            Some([seats(&lattice.join(&first, &second)?), seats(&lattice.meet(&first, &second)?)])
        }))
    }

    /// The best member, and the objective's value as exact text.
    fn optimize(&self, python: Python<'_>, objective: &str) -> PyResult<(Outcome, String)> {
        let (lattice, given, objective) =
            (self.lattice.clone(), self.given.clone(), pick("objective", objective, OBJECTIVES)?);
        run(python, 1, move |_| {
            let outcome = lattice.optimize(objective).map_err(bad_option)?;
            let value = objective.value(lattice.market(), outcome.assignment()).to_string();
            Ok((
                Outcome { outcome: Arc::new(outcome), given, optimum: Some((lattice, objective)) },
                value,
            ))
        })
    }

    /// As JSON.
    fn rotations(&self, python: Python<'_>) -> PyResult<String> {
        let lattice = self.lattice.clone();
        run(python, 1, move |_| text(|sink| fairseat_io::write_rotations(&lattice, sink)))
    }

    fn draw(
        &self,
        python: Python<'_>,
        picture: &str,
        format: &str,
        limit: Option<usize>,
    ) -> PyResult<String> {
        let (lattice, is_poset) = (
            self.lattice.clone(),
            pick("picture", picture, [("poset", true), ("lattice", false)])?,
        );
        let is_svg = pick("format", format, [("svg", true), ("dot", false)])?;
        run(python, 1, move |_| {
            let picture = match is_poset {
                true => Picture::of_rotations(
                    &lattice,
                    limit.unwrap_or(if is_svg { Picture::ROTATION_LIMIT } else { usize::MAX }),
                ),
                false => {
                    Picture::of_assignments(&lattice, limit.unwrap_or(Picture::ASSIGNMENT_LIMIT))
                }
            };
            let picture = picture.map_err(bad_option)?;
            text(|sink| if is_svg { picture.write_svg(sink) } else { picture.write_dot(sink) })
        })
    }
}

#[pyclass(module = "fairseat._native")]
pub(crate) struct Assignments(fairseat::Assignments);

#[pymethods]
impl Assignments {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self) -> Option<Vec<Option<usize>>> {
        self.0.next().as_ref().map(seats)
    }
}

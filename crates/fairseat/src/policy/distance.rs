//! The straight line between a home and a school, in whole metres.
//!
//! Latitudes and longitudes are taken on a sphere of the Earth's mean radius. Only the operations that
//! IEEE 754 fixes to the bit are used, and `libm`'s functions, which are made of those. So every platform
//! gives the same metres.

use super::{
    error::PolicyFault,
    needs::{Kinds, Need},
};
use crate::model::{
    facts::{FactOwner, FactValue, Facts},
    ids::{self, SchoolId, StudentId},
    market::Market,
    ruling::Places,
};
use rayon::prelude::*;

/// In metres, as the International Union of Geodesy and Geophysics gives it.
const RADIUS: f64 = 6_371_008.8;

/// For each of [`Need::COORDINATES`], how far from 0 it may be.
const LIMITS: [[(f64, &str); 2]; 2] = [
    [
        (90.0, "a latitude in degrees, from -90 to 90"),
        (180.0, "a longitude in degrees, from -180 to 180"),
    ],
    [(1e9, "a number of metres, of at most nine digits"); 2],
];

impl Places {
    pub(super) fn new(market: &Market, facts: &Facts) -> Result<Self, PolicyFault> {
        let has =
            |owner, names: [&str; 2]| names.iter().all(|name| facts.find(owner, name).is_some());
        for (system, names) in Need::COORDINATES.into_iter().enumerate() {
            let owner = [FactOwner::Application, FactOwner::Student]
                .into_iter()
                .find(|&own| has(own, names));
            if let Some(owner) = owner.filter(|_| has(FactOwner::School, names)) {
                let (homes, schools) =
                    (points(facts, owner, system)?, points(facts, FactOwner::School, system)?);
                let first_row = |student| {
                    ids::indices(market.lists().edges(student))
                        .next()
                        .map_or(usize::MAX, |edge| facts.row(edge))
                };
                let first_rows = market
                    .students()
                    .filter(|_| owner == FactOwner::Application)
                    .map(first_row)
                    .collect();
                return Ok(Self { are_on_sphere: system == 0, owner, homes, first_rows, schools });
            }
        }
        Err(PolicyFault::NoCoordinates)
    }

    /// `row` is that of her application among the facts, if there is one.
    #[inline]
    pub(crate) fn home(&self, student: StudentId, row: usize) -> [f64; 3] {
        let home = match self.owner {
            FactOwner::Application => {
                self.homes.get(row).or_else(|| self.homes.get(self.first_rows[student.index()]))
            }
            _ => self.homes.get(student.index()),
        };
        home.copied().unwrap_or([f64::NAN; 3])
    }

    #[inline]
    pub(crate) fn school(&self, school: SchoolId) -> [f64; 3] {
        self.schools.get(school.index()).copied().unwrap_or([f64::NAN; 3])
    }

    /// `None` if either place is not known.
    #[inline]
    pub(crate) fn metres(&self, home: [f64; 3], school: [f64; 3]) -> Option<u32> {
        let [x, y, z] = [0, 1, 2].map(|axis| home[axis] - school[axis]);
        let line = (x * x + y * y + z * z).sqrt();
        let metres = if self.are_on_sphere {
            2.0 * RADIUS * libm::asin((line / 2.0).min(1.0))
        } else {
            line
        };
        (!line.is_nan()).then_some((metres + 0.5) as u32)
    }
}

fn points(facts: &Facts, owner: FactOwner, system: usize) -> Result<Vec<[f64; 3]>, PolicyFault> {
    let axis = |axis: usize| {
        let (name, (limit, needed)) = (Need::COORDINATES[system][axis], LIMITS[system][axis]);
        let column = &facts.columns[facts.find(owner, name).expect("it was found")].2;
        let is_mixed = !Kinds::of(&column.cells).allow(Kinds::NUMBER);
        let value = |row| match column.get(row) {
            FactValue::Blank if !is_mixed => Ok(f64::NAN),
            FactValue::Number(number) if number.to_f64().abs() <= limit => Ok(number.to_f64()),
            _ => Err(PolicyFault::BadValue { name: name.into(), owner, row, needed }),
        };
        (0..column.len).map(value).collect::<Result<Vec<_>, _>>()
    };
    let (first, second) = rayon::join(|| axis(0), || axis(1));
    let point = |(first, second): (f64, f64)| match system {
        0 => {
            let [(up, across), (east, ahead)] =
                [first, second].map(|degrees| libm::sincos(degrees.to_radians()));
            [across * ahead, across * east, up]
        }
        _ => [first, second, 0.0],
    };
    Ok(first?.into_par_iter().zip(second?).with_min_len(1 << 14).map(point).collect())
}

//! Ties to strict orders, by SHA-256 digests that anyone can recompute.
//!
//! A digest depends only on the seed and on names, so neither row order nor other applicants
//! change a draw. The strings below are a promise: the same seed gives the same lottery for ever.
//! A draw costs one digest for each student or tied application, and a sort of each tie.

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use crate::{
    Market, StudentId,
    market::{Applicant, Id, IdVec, Lists, Ties},
};

/// How schools draw among tied applicants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TieBreak {
    /// One draw for each student, used at every school.
    #[default]
    Single,
    /// A separate draw at each school.
    Multiple,
}

/// A seeded lottery. In a tie, the lower SHA-256 digest of this UTF-8 string wins:
///
/// | tie | string |
/// |---|---|
/// | at a school, [`TieBreak::Single`] | `SEED:STUDENT` |
/// | at a school, [`TieBreak::Multiple`] | `SEED:STUDENT:SCHOOL` |
/// | in a student's own list | `SEED:STUDENT:SCHOOL:choice` |
///
/// ```
/// use fairseat::{Lottery, TieBreak};
///
/// let lottery = Lottery::new("2026").with_tie_break(TieBreak::Multiple);
/// assert_eq!(lottery.seed(), "2026");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lottery {
    seed: String,
    tie_break: TieBreak,
}

/// A digest as two numbers, which order as its bytes do.
type Ticket = (u128, u128);

impl Lottery {
    /// The lottery with this seed, which is any text, and [`TieBreak::Single`].
    pub fn new(seed: impl Into<String>) -> Self {
        Self { seed: seed.into(), tie_break: TieBreak::default() }
    }

    /// Sets how schools draw.
    pub fn with_tie_break(self, tie_break: TieBreak) -> Self {
        Self { tie_break, ..self }
    }

    /// The seed.
    pub fn seed(&self) -> &str {
        &self.seed
    }

    /// How schools draw.
    pub fn tie_break(&self) -> TieBreak {
        self.tie_break
    }

    /// Reorders each of the `ties` in `lists`, a copy of the market's own.
    pub(crate) fn break_ties(&self, market: &Market, ties: &Ties, lists: &mut Lists) {
        for (student, edges) in &ties.of_students {
            let student = market.student_name(*student);
            lists.choices.slice_mut(edges.clone()).sort_by_cached_key(|choice| {
                self.ticket(&[student, market.school_name(choice.school), "choice"])
            });
            lists.relink_applicants(edges.clone());
        }
        if ties.of_schools.is_empty() {
            return;
        }

        let runs = lists.applicants.slices_mut(ties.of_schools.iter().map(|tie| tie.1.clone()));
        match self.tie_break {
            TieBreak::Single => {
                let position = self.positions(market);
                runs.into_par_iter().for_each(|run| {
                    run.sort_by_cached_key(|applicant| position[applicant.student]);
                });
            }
            TieBreak::Multiple => {
                runs.into_par_iter().zip(&ties.of_schools).for_each(|(run, &(school, _))| {
                    run.sort_by_cached_key(|&Applicant { student, .. }| {
                        self.ticket(&[market.student_name(student), market.school_name(school)])
                    });
                });
            }
        }
        lists.relink_choices();
    }

    /// Each student's position in the single lottery.
    fn positions(&self, market: &Market) -> IdVec<StudentId, u32> {
        let students = (0..market.students().len()).into_par_iter().map(StudentId::new);
        let mut drawn: Vec<_> = students
            .map(|student| (self.ticket(&[market.student_name(student)]), student))
            .collect();
        drawn.par_sort_unstable();
        let mut positions = IdVec::filled(0, drawn.len());
        (0..).zip(drawn).for_each(|(position, (_, student))| positions[student] = position);
        positions
    }

    fn ticket(&self, parts: &[&str]) -> Ticket {
        let digest = digest(&self.seed, parts);
        let (halves, _) = digest.as_chunks();
        (u128::from_be_bytes(halves[0]), u128::from_be_bytes(halves[1]))
    }
}

/// The SHA-256 digest of the seed and the parts, joined by colons.
pub(crate) fn digest(seed: &str, parts: &[&str]) -> [u8; 32] {
    let mut hasher = Sha256::new_with_prefix(seed);
    for part in parts {
        hasher.update(":");
        hasher.update(part);
    }
    hasher.finalize().into()
}

//! Ties to strict orders, by SHA-256 digests that anyone can recompute.
//!
//! A digest depends only on the seed and on names, so neither row order nor other applicants
//! change a draw. The strings below are a promise: the same seed gives the same lottery for ever.

mod dealer;
mod tickets;

pub(crate) use dealer::Dealer;
use rayon::prelude::*;
use sha2::{Digest, Sha256};
pub(crate) use tickets::Draws;
pub use tickets::{Ticket, Tie};

use crate::{Consent, Market, SchoolId, StudentId, market::Id};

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

impl TieBreak {
    /// Every rule.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Single, Self::Multiple].into_iter()
    }

    /// Its name in the command and in files: `single` or `multiple`.
    pub fn as_str(self) -> &'static str {
        ["single", "multiple"][self as usize]
    }
}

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

    /// The lottery of a simulation's draw with this number. Its seed is `SEED/NUMBER`.
    pub fn nth(&self, draw: u32) -> Self {
        Self { seed: format!("{}/{draw}", self.seed), ..*self }
    }

    /// Consent drawn at random, for a study of what a given `rate` would bring.
    ///
    /// A student consents if the first four bytes of the digest of `SEED:STUDENT::consent`, as a
    /// big-endian number, are below `rate` × 2³². So a higher rate only adds to those who do.
    pub fn consent(&self, market: &Market, rate: f64) -> Consent {
        let consents = |&student: &StudentId| {
            let digest = digest(&self.seed, &[market.student_name(student), "", "consent"]);
            f64::from(start(digest)) < rate * 4_294_967_296.0
        };
        Consent::Only(market.students().filter(consents).collect())
    }

    /// The students in the order of the single lottery.
    fn order(&self, market: &Market) -> impl Iterator<Item = StudentId> + use<> {
        // The digest's start above the student's number. The few that start alike are sorted again.
        let entry =
            |at| u64::from(start(self.everywhere(market, StudentId::new(at)))) << 32 | at as u64;
        let student = |entry: u64| StudentId::new(entry as u32 as usize);
        let mut entries: Vec<_> = (0..market.students().len()).into_par_iter().map(entry).collect();
        entries.par_sort_unstable();
        for alike in entries.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            alike.sort_by_cached_key(|&entry| self.everywhere(market, student(entry)));
        }
        entries.into_iter().map(student)
    }

    fn everywhere(&self, market: &Market, student: StudentId) -> [u8; 32] {
        digest(&self.seed, &[market.student_name(student)])
    }

    fn at_school(&self, market: &Market, student: StudentId, school: SchoolId) -> [u8; 32] {
        digest(&self.seed, &[market.student_name(student), market.school_name(school)])
    }

    fn in_own_list(&self, market: &Market, student: StudentId, school: SchoolId) -> [u8; 32] {
        digest(&self.seed, &[market.student_name(student), market.school_name(school), "choice"])
    }
}

fn start([a, b, c, d, ..]: [u8; 32]) -> u32 {
    u32::from_be_bytes([a, b, c, d])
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

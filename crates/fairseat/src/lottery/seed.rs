//! A lottery: SHA-256 digests of a seed and some names, which anyone can recompute.
//!
//! A digest depends only on the seed and on names, so neither row order nor other applicants
//! change a draw. The strings below are a promise: the same seed gives the same lottery for ever.

use rayon::prelude::*;

use super::digests::{digest, digest_starts, starts_of};
use crate::model::{
    ids::{Id, SchoolId, StudentId},
    market::Market,
    sorting::{order_of, put_in_order, sort_by_bits},
};

/// A smaller tie is not worth a batch of digests.
const FEWEST_FOR_STARTS: usize = 8;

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
/// A policy's [`LotteryRule`](crate::LotteryRule) changes the first two. With a lottery by family, the
/// [family's id](Market::family) stands for `STUDENT`. With several tickets, the lowest digest of `STUDENT`,
/// `STUDENT#2`, `STUDENT#3` and so on counts. Among those with equal digests, the string above decides.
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

    /// The students in the order of the single lottery.
    pub(super) fn order(&self, market: &Market) -> Vec<StudentId> {
        // The digest's start above the student's number. The few that start alike are sorted again.
        let start =
            |student| u32::from_be_bytes(self.best(market, student, None).0.as_chunks().0[0]);
        let starts = match has_rule(market) {
            true => Vec::from_iter(market.students()).into_par_iter().map(start).collect(),
            false => digest_starts(&self.seed, market, ""),
        };
        let starts = (0..).zip(starts);
        let mut entries: Vec<_> = starts.map(|(at, start)| u64::from(start) << 32 | at).collect();
        let student = |entry: u64| StudentId::new(entry as u32 as usize);
        // Digests are uniform, so their first 22 bits leave only a few alike.
        sort_by_bits(&mut entries, 42..64);
        entries.chunk_by_mut(|a, b| a >> 42 == b >> 42).for_each(<[u64]>::sort_unstable);
        for alike in entries.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|run| run.len() > 1) {
            self.sort_by_digests(market, None, alike, |&entry| student(entry));
        }
        entries.into_iter().map(student).collect()
    }

    /// Puts the items in the order of their students' draws: at this school, or else in the single lottery.
    pub(crate) fn sort<T: Copy>(
        &self,
        market: &Market,
        school: Option<SchoolId>,
        items: &mut [T],
        student: impl Fn(&T) -> StudentId,
    ) {
        if items.len() < FEWEST_FOR_STARTS || has_rule(market) {
            return self.sort_by_digests(market, school, items, student);
        }
        let names = Vec::from_iter(items.iter().map(|item| market.student_name(student(item))));
        let ending = school.map(|school| format!(":{}", market.school_name(school)));
        let starts = starts_of(&self.seed, &names, &ending.unwrap_or_default());
        let starts = Vec::from_iter(starts.into_iter().map(u64::from));
        let mut order = order_of(&starts);
        for alike in order
            .chunk_by_mut(|&a, &b| starts[a as usize] == starts[b as usize])
            .filter(|run| run.len() > 1)
        {
            self.sort_by_digests(market, school, alike, |&at| student(&items[at as usize]));
        }
        put_in_order(items, &order);
    }

    /// The same by whole digests, which only those need whose digests start alike.
    fn sort_by_digests<T>(
        &self,
        market: &Market,
        school: Option<SchoolId>,
        items: &mut [T],
        student: impl Fn(&T) -> StudentId,
    ) {
        let own = |item: &T| key(self.of_name(market, market.student_name(student(item)), school));
        match has_rule(market) {
            true => items.sort_by_cached_key(|item| {
                (key(self.best(market, student(item), school).0), own(item))
            }),
            false => items.sort_by_cached_key(own),
        }
    }

    /// The digest that counts for the student, and the number of the ticket that has it.
    pub(super) fn best(
        &self,
        market: &Market,
        student: StudentId,
        school: Option<SchoolId>,
    ) -> ([u8; 32], u32) {
        let name = market.lottery_name(student);
        let more = (2..=market.ticket_count(student))
            .map(|number| (self.of_name(market, &format!("{name}#{number}"), school), number));
        more.fold((self.of_name(market, name, school), 1), Ord::min)
    }

    fn of_name(&self, market: &Market, name: &str, school: Option<SchoolId>) -> [u8; 32] {
        match school {
            Some(school) => digest(&self.seed, &[name, market.school_name(school)]),
            None => digest(&self.seed, &[name]),
        }
    }

    pub(crate) fn in_own_list(
        &self,
        market: &Market,
        student: StudentId,
        school: SchoolId,
    ) -> [u8; 32] {
        digest(&self.seed, &[market.student_name(student), market.school_name(school), "choice"])
    }
}

fn has_rule(market: &Market) -> bool {
    market
        .policy()
        .is_some_and(|policy| policy.lottery.per_family || policy.lottery.tickets.is_some())
}

/// A digest as two numbers, which order as its bytes do and compare faster.
pub(crate) fn key(digest: [u8; 32]) -> (u128, u128) {
    let (halves, _) = digest.as_chunks();
    (u128::from_be_bytes(halves[0]), u128::from_be_bytes(halves[1]))
}

//! Many students and applications at once, for the reader of large files. It is no stable interface.

use super::{
    builder::MarketBuilder,
    error::BuildError,
    ids::{Id, MAX_COUNT, SchoolId, StudentId},
    numbers,
};

/// Applications whose numbers are all small and whole.
#[derive(Debug)]
pub struct ApplicationColumns<'a> {
    /// Each student in turn, with her number of rows.
    pub runs: &'a [(StudentId, u32)],
    /// Each row's school.
    pub schools: &'a [SchoolId],
    /// Each row's rank.
    pub ranks: &'a [u32],
    /// Classes, scores, lottery numbers and weights: each empty, or with a value for every row. No row
    /// has both a class and a score.
    pub numbers: [&'a [u32]; 4],
}

impl ApplicationColumns<'_> {
    /// Stands for no number.
    pub const BLANK: u32 = numbers::BLANK;
}

#[doc(hidden)]
impl MarketBuilder {
    /// [`Self::find_student`], for a name that is likely to be the one after that of `last`.
    #[inline]
    pub fn find_student_after(&self, last: Option<StudentId>, name: &str) -> Option<StudentId> {
        let (students, next) = (&self.roster.students, last.map(Id::next));
        next.filter(|&next| students.is(next, name)).or_else(|| students.find(name))
    }

    /// Says that a student of this name will soon be looked for or added.
    #[inline]
    pub fn prefetch_student(&self, name: &str) {
        self.roster.students.prefetch(name);
    }

    /// [`Self::add_application`] for each row. The ids must be this builder's.
    pub fn add_applications(&mut self, columns: &ApplicationColumns<'_>) -> Result<(), BuildError> {
        let first = self.rows.len();
        if columns.ranks.len() > MAX_COUNT - first {
            return Err(BuildError::TooLarge);
        }
        let mut rest = columns.ranks;
        for &(student, count) in columns.runs {
            let ranks;
            (ranks, rest) = rest.split_at(count as usize);
            self.rows.push_keys(student, ranks);
        }
        self.rows.push_schools(columns.schools);
        for (column, values) in self.rows.numbers.columns().into_iter().zip(columns.numbers) {
            column.put_small(first, values);
        }
        Ok(())
    }
}

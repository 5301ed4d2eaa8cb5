//! Many students and pairs at once, for the reader of files. It is no stable interface.

use super::{
    builder::MarketBuilder,
    error::BuildError,
    ids::{Id, MAX_COUNT, SchoolId, StudentId},
    numbers::Numbers,
};

/// Applications, or entries of the schools' lists, a column at a time.
#[derive(Debug)]
pub struct PairColumns<'a> {
    /// Each student in turn, with her number of rows.
    pub runs: &'a [(StudentId, u32)],
    /// Each row's school.
    pub schools: &'a [SchoolId],
    /// No row has both a class and a score.
    pub numbers: &'a Numbers,
}

#[doc(hidden)]
impl MarketBuilder {
    /// [`Self::find_student`], for a name that is likely to be that of `last` or of the one after her.
    #[inline]
    pub fn find_student_after(&self, last: Option<StudentId>, name: &str) -> Option<StudentId> {
        let students = &self.roster.students;
        let last = last.or_else(|| self.rows.last_student()).unwrap_or(StudentId::FIRST);
        let mut likely = [last.next(), last].into_iter();
        likely.find(|&id| students.is(id, name)).or_else(|| students.find(name))
    }

    /// Says that a student of this name will soon be looked for or added.
    #[inline]
    pub fn prefetch_student(&self, name: &str) {
        self.roster.students.prefetch(name);
    }

    /// [`Self::add_application`] for each row. The ids must be this builder's.
    pub fn add_application_columns(
        &mut self,
        columns: &PairColumns<'_>,
        ranks: &[u32],
    ) -> Result<(), BuildError> {
        let first = self.rows.len();
        if ranks.len() > MAX_COUNT - first {
            return Err(BuildError::TooLarge);
        }
        let mut rest = ranks;
        for &(student, count) in columns.runs {
            let hers;
            (hers, rest) = rest.split_at(count as usize);
            self.rows.push_keys(student, hers);
        }
        self.rows.push_schools(columns.schools, ranks);
        self.rows.numbers.append(first, columns.numbers);
        Ok(())
    }

    /// [`Self::add_listing`] for each row. The ids must be this builder's.
    pub fn add_listing_columns(&mut self, columns: &PairColumns<'_>) -> Result<(), BuildError> {
        let listings = self.listings.get_or_insert_default();
        let first = listings.schools.len();
        if columns.schools.len() > MAX_COUNT - first {
            return Err(BuildError::TooLarge);
        }
        for &(student, count) in columns.runs {
            (0..count).for_each(|_| listings.students.push(student));
        }
        listings.schools.extend_from_slice(columns.schools);
        listings.numbers.append(first, columns.numbers);
        Ok(())
    }

    /// Asks for [`BuildNotes::rows`](crate::BuildNotes::rows).
    pub fn tell_rows(&mut self) {
        self.tells_rows = true;
    }

    /// Gives all applications new ranks, in the order in which they were added.
    pub fn set_ranks(&mut self, ranks: &[u32]) {
        self.rows.set_ranks(ranks);
    }

    /// Whether any student or application has a priority or a score.
    pub fn has_priorities(&self) -> bool {
        self.rows.numbers.has_priorities() || self.roster.numbers.has_priorities()
    }

    /// Each application's student and school, in the order in which they were added.
    pub fn pairs(&self) -> Vec<(StudentId, SchoolId)> {
        self.rows.pairs()
    }
}

//! The one way to make a [`Market`]. It collects schools, students and applications in any order.

use super::{
    Application, BuildError, Id, Market, Roster, SchoolId, Slot, Student, StudentId,
    ids::MAX_COUNT,
    index::{self, Rows},
    lists::Choice,
};

/// Collects and validates a [`Market`]. A call that fails changes nothing.
///
/// ```
/// use fairseat::{Application, MarketBuilder, Student};
///
/// let mut builder = MarketBuilder::new();
/// let hill = builder.add_school("Hill", 30)?;
/// let ana = builder.add_student(Student::new("Ana").with_consent(true))?;
/// builder.add_application(Application::new(ana, hill, 1))?;
/// assert_eq!(builder.build()?.rank(ana, hill), Some(1));
/// # Ok::<(), fairseat::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct MarketBuilder {
    roster: Roster,
    rows: Rows,
}

impl MarketBuilder {
    /// An empty market.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a school with `capacity` seats, which may be 0.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken, or the market is full.
    pub fn add_school(&mut self, name: &str, capacity: u32) -> Result<SchoolId, BuildError> {
        check_newcomer(name, self.roster.schools.len())?;
        let school = (self.roster.schools.add(name))
            .map_err(|first| BuildError::DuplicateSchool { name: name.into(), first })?;
        self.roster.capacity.push(capacity);
        Ok(school)
    }

    /// Adds a student. Without applications she stays unassigned.
    ///
    /// # Errors
    ///
    /// If the name is empty or taken, or the market is full.
    pub fn add_student(&mut self, student: Student<'_>) -> Result<StudentId, BuildError> {
        let Student { name, consent, priority, lottery } = student;
        check_newcomer(name, self.roster.students.len())?;
        let id = (self.roster.students.add(name))
            .map_err(|first| BuildError::DuplicateStudent { name: name.into(), first })?;
        self.roster.consent.push(consent);
        self.roster.numbers.put(id.index(), priority, lottery);
        Ok(id)
    }

    /// Puts a school on a student's list, and the student on the school's.
    ///
    /// # Errors
    ///
    /// If an id is out of range, or the market is full. An id from another market that happens to
    /// be in range cannot be told from this builder's own.
    #[inline(always)]
    pub fn add_application(&mut self, application: Application) -> Result<(), BuildError> {
        let Application { student, school, rank, priority, lottery, weight } = application;
        if student.index() >= self.roster.students.len()
            || school.index() >= self.roster.schools.len()
        {
            return Err(BuildError::UnknownId);
        }
        let row = self.rows.students.len();
        if row == MAX_COUNT {
            return Err(BuildError::TooLarge);
        }
        self.rows.students.push(student);
        self.rows.choices.push(Choice { school, slot: Slot::new(0) });
        self.rows.ranks.push(rank);
        self.rows.numbers.put(row, priority, lottery);
        if let Some(weight) = weight {
            self.rows.numbers.weight.put(row, weight);
        }
        Ok(())
    }

    /// The student added with exactly this name.
    #[inline]
    pub fn find_student(&self, name: &str) -> Option<StudentId> {
        // Applications mostly come grouped by student, in the students' order. Trying the last
        // student and her successor first saves a cache miss in the index.
        let students = &self.roster.students;
        let likely = self.rows.students.last().map_or([StudentId::new(0); 2], |&s| [s, s.next()]);
        likely.into_iter().find(|&id| students.is(id, name)).or_else(|| students.find(name))
    }

    /// The school added with exactly this name.
    #[inline]
    pub fn find_school(&self, name: &str) -> Option<SchoolId> {
        self.roster.schools.find(name)
    }

    /// The names of the schools added so far.
    pub fn school_names(&self) -> impl ExactSizeIterator<Item = &str> {
        let schools = &self.roster.schools;
        super::ids::all(schools.len()).map(|school| schools.get(school))
    }

    /// Sorts and links both sides' lists.
    ///
    /// # Errors
    ///
    /// If a student lists a school twice, or a school would have to compare a class with a score.
    pub fn build(self) -> Result<Market, BuildError> {
        index::build(self.roster, self.rows)
    }
}

fn check_newcomer(name: &str, count: usize) -> Result<(), BuildError> {
    match (name, count) {
        ("", _) => Err(BuildError::EmptyName),
        (_, MAX_COUNT) => Err(BuildError::TooLarge),
        _ => Ok(()),
    }
}

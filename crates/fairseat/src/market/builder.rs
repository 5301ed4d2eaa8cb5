//! The one way to make a [`Market`]. It collects schools, students and applications in any order.

use super::{
    Application, BuildError, BuildNotes, Id, Market, Priority, Roster, SchoolId, Slot, Student,
    StudentId, Unlisted,
    ids::MAX_COUNT,
    index::{self, Rows},
    lists::Choice,
    review::Listings,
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
    /// `None` while the schools accept every applicant.
    listings: Option<Listings>,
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
        self.check_ids(student, school)?;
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

    /// Says that the schools keep lists of their own, which [`Self::add_listing`] fills, and what
    /// becomes of an applicant whom a school's list leaves out.
    pub fn use_school_lists(&mut self, unlisted: Unlisted) {
        self.listings.get_or_insert_default().unlisted = unlisted;
    }

    /// Puts a student on a school's own list, with her priority there. It makes a pair only if she
    /// applies. The first call implies [`Self::use_school_lists`], with [`Unlisted::Refused`] unless
    /// that said otherwise.
    ///
    /// # Errors
    ///
    /// As [`Self::add_application`].
    pub fn add_listing(
        &mut self,
        school: SchoolId,
        student: StudentId,
        priority: impl Into<Option<Priority>>,
    ) -> Result<(), BuildError> {
        self.check_ids(student, school)?;
        let listings = self.listings.get_or_insert_default();
        if listings.pairs.len() == MAX_COUNT {
            return Err(BuildError::TooLarge);
        }
        listings.numbers.put(listings.pairs.len(), priority.into(), None);
        listings.pairs.push((student, school));
        Ok(())
    }

    #[inline(always)]
    fn check_ids(&self, student: StudentId, school: SchoolId) -> Result<(), BuildError> {
        let known = student.index() < self.roster.students.len()
            && school.index() < self.roster.schools.len();
        if known { Ok(()) } else { Err(BuildError::UnknownId) }
    }

    /// Changes whether a student consents.
    ///
    /// # Panics
    ///
    /// May panic if she is from another market, as may the other methods that take one id.
    pub fn set_consent(&mut self, student: StudentId, consent: bool) {
        self.roster.consent[student] = consent;
    }

    /// The students added so far.
    pub fn students(
        &self,
    ) -> impl ExactSizeIterator<Item = StudentId> + DoubleEndedIterator + use<> {
        super::ids::all(self.roster.students.len())
    }

    /// The schools added so far.
    pub fn schools(&self) -> impl ExactSizeIterator<Item = SchoolId> + DoubleEndedIterator + use<> {
        super::ids::all(self.roster.schools.len())
    }

    /// The student as she was added.
    pub fn student(&self, student: StudentId) -> Student<'_> {
        self.roster.student(student)
    }

    /// The school's name.
    pub fn school_name(&self, school: SchoolId) -> &str {
        self.roster.schools.get(school)
    }

    /// The school's number of seats.
    pub fn capacity(&self, school: SchoolId) -> u32 {
        self.roster.capacity[school]
    }

    /// The student added with exactly this name.
    #[inline(always)]
    pub fn find_student(&self, name: &str) -> Option<StudentId> {
        // Applications mostly come grouped by student, in the students' order. Trying the last
        // student and her successor first saves a cache miss in the index.
        let students = &self.roster.students;
        let likely = self.rows.students.last().map_or([StudentId::new(0); 2], |&s| [s, s.next()]);
        match likely {
            [last, _] if students.is(last, name) => Some(last),
            [_, next] if students.is(next, name) => Some(next),
            _ => students.find(name),
        }
    }

    /// The school added with exactly this name.
    #[inline(always)]
    pub fn find_school(&self, name: &str) -> Option<SchoolId> {
        self.roster.schools.find(name)
    }

    /// Sorts and links both sides' lists.
    ///
    /// # Errors
    ///
    /// If a student lists a school twice, a pair is given two priorities, or a school would have to
    /// compare a class with a score.
    pub fn build(self) -> Result<Market, BuildError> {
        let (market, notes) =
            self.build_with_notes().map_err(|mut errors| errors.swap_remove(0))?;
        notes.repeats.first().map_or(Ok(market.clone()), |repeat| {
            Err(BuildError::DuplicateApplication {
                student: market.student_name(repeat.student).into(),
                school: market.school_name(repeat.school).into(),
                applications: repeat.applications,
            })
        })
    }

    /// As [`Self::build`], but a school that a student merely repeats keeps its best rank. The notes
    /// tell of that, and of the pairs that only one side lists.
    ///
    /// # Errors
    ///
    /// With from 1 to 100 errors. A repeat is one if its priority, lottery number or weight differs.
    pub fn build_with_notes(self) -> Result<(Market, BuildNotes), Vec<BuildError>> {
        index::build(self.roster, self.rows, self.listings)
    }
}

fn check_newcomer(name: &str, count: usize) -> Result<(), BuildError> {
    match (name, count) {
        ("", _) => Err(BuildError::EmptyName),
        (_, MAX_COUNT) => Err(BuildError::TooLarge),
        _ => Ok(()),
    }
}

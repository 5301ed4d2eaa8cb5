//! The one way to make a [`Market`]. It collects schools, students and applications in any order.

use std::collections::BTreeMap;

use super::{
    blocks::Blocks,
    error::BuildError,
    ids::{GroupId, Id, IdVec, MAX_COUNT, SchoolId, StudentId},
    index,
    listings::{Listings, Unlisted},
    market::Market,
    records::{Application, Priority, Student},
    review::BuildNotes,
    roster::Roster,
    rows::Rows,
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
    pub(super) roster: Roster,
    reserves: BTreeMap<(SchoolId, GroupId), u32>,
    /// The sum of each school's reserves.
    reserved: IdVec<SchoolId, u32>,
    pub(super) rows: Rows,
    /// `None` while the schools accept every applicant.
    pub(super) listings: Option<Listings>,
    pub(super) tells_rows: bool,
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
        check_newcomer(name, self.block_count())?;
        let school = (self.roster.schools.add(name))
            .map_err(|first| BuildError::DuplicateSchool { name: name.into(), first })?;
        self.roster.capacity.push(capacity);
        self.reserved.push(0);
        Ok(school)
    }

    /// Reserves some of the school's seats for the students of a [group](Student::group). The school
    /// then chooses as [`ByReserves`](crate::ByReserves) says.
    ///
    /// # Errors
    ///
    /// If the name is empty, the school has a reserve for that group already or has too few seats
    /// left, its id is out of range, or the market is full.
    pub fn add_reserve(
        &mut self,
        school: SchoolId,
        group: &str,
        seats: u32,
    ) -> Result<(), BuildError> {
        check_newcomer(group, self.block_count())?;
        let &capacity = self.roster.capacity.get(school.index()).ok_or(BuildError::UnknownId)?;
        let known = self.roster.groups.names.find(group);
        if known.is_some_and(|group| self.reserves.contains_key(&(school, group))) {
            let (school, group) = (self.school_name(school).into(), group.into());
            return Err(BuildError::DuplicateReserve { school, group });
        }
        let reserved = u64::from(self.reserved[school]) + u64::from(seats);
        if reserved > capacity.into() {
            let school = self.school_name(school).into();
            return Err(BuildError::ReservesAboveCapacity { school, reserved, capacity });
        }
        self.reserved[school] += seats;
        self.reserves.insert((school, self.roster.groups.find_or_add(group)), seats);
        Ok(())
    }

    /// Gives the school a name for people to read, beside the one that tables and the lottery use.
    /// An empty label is none.
    pub fn set_school_label(&mut self, school: SchoolId, label: &str) {
        match label.is_empty() {
            true => self.roster.labels.remove(&school),
            false => self.roster.labels.insert(school, label.into()),
        };
    }

    fn block_count(&self) -> usize {
        self.roster.schools.len() + self.reserves.len()
    }

    /// Adds a student. Without applications she stays unassigned.
    ///
    /// # Errors
    ///
    /// If her name is empty or taken, her group's is empty, or the market is full.
    pub fn add_student(&mut self, student: Student<'_>) -> Result<StudentId, BuildError> {
        let Student { name, consent, group, priority, lottery } = student;
        check_newcomer(name, self.roster.students.len())?;
        self.check_group(group)?;
        let id = (self.roster.students.add(name))
            .map_err(|first| BuildError::DuplicateStudent { name: name.into(), first })?;
        self.roster.consent.push(consent);
        self.roster.groups.set(id, group);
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
        let row = self.rows.len();
        if row == MAX_COUNT {
            return Err(BuildError::TooLarge);
        }
        self.rows.push_keys(student, &[rank]);
        self.rows.push_schools(&[school], &[rank]);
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
        if listings.schools.len() == MAX_COUNT {
            return Err(BuildError::TooLarge);
        }
        listings.numbers.put(listings.schools.len(), priority.into(), None);
        listings.students.push(student);
        listings.schools.push(school);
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

    /// Changes a student's group.
    ///
    /// # Errors
    ///
    /// If its name is empty, her id is out of range, or the market is full.
    pub fn set_group(&mut self, student: StudentId, group: Option<&str>) -> Result<(), BuildError> {
        self.check_group(group)?;
        if student.index() >= self.roster.students.len() {
            return Err(BuildError::UnknownId);
        }
        self.roster.groups.set(student, group);
        Ok(())
    }

    fn check_group(&self, group: Option<&str>) -> Result<(), BuildError> {
        group.map_or(Ok(()), |name| check_newcomer(name, self.roster.groups.names.len()))
    }

    /// The students added so far.
    pub fn students(
        &self,
    ) -> impl ExactSizeIterator<Item = StudentId> + DoubleEndedIterator + Clone + use<> {
        super::ids::all(self.roster.students.len())
    }

    /// The schools added so far.
    pub fn schools(
        &self,
    ) -> impl ExactSizeIterator<Item = SchoolId> + DoubleEndedIterator + Clone + use<> {
        super::ids::all(self.roster.schools.len())
    }

    /// The student as she was added.
    pub fn student(&self, student: StudentId) -> Student<'_> {
        self.roster.student(student)
    }

    /// The student's name.
    pub fn student_name(&self, student: StudentId) -> &str {
        self.roster.students.get(student)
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
        let likely = self.rows.last_student().map_or([StudentId::new(0); 2], |s| [s, s.next()]);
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
    pub fn build_with_notes(mut self) -> Result<(Market, BuildNotes), Vec<BuildError>> {
        self.roster.blocks = Blocks::of_reserves(&self.roster.capacity, &self.reserves);
        // An application then makes up to two claims.
        if self.roster.blocks.are_split() && self.rows.len() > MAX_COUNT / 2 {
            return Err(vec![BuildError::TooLarge]);
        }
        index::build(self.roster, self.rows, self.listings, self.tells_rows)
    }
}

fn check_newcomer(name: &str, count: usize) -> Result<(), BuildError> {
    match (name, count) {
        ("", _) => Err(BuildError::EmptyName),
        (_, MAX_COUNT) => Err(BuildError::TooLarge),
        _ => Ok(()),
    }
}

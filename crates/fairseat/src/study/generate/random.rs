//! The two families of random markets in the paper's experiments (Section 7.4).
//!
//! Each student's list is the start of a random permutation of the schools. Each school's list is
//! an independent random permutation of its applicants. With μ = ⌈students / schools⌉, a capacity
//! is uniform on ⌈μ/2⌉ to ⌈3μ/2⌉, which for the complete family's μ = 100 is its 50 to 150.

use std::{fmt::Display, ops::RangeInclusive};

use crate::{
    lottery::sampling::{Stream, Urn},
    model::{
        builder::MarketBuilder,
        error::BuildError,
        market::Market,
        records::{Application, Priority, Student},
    },
};

const STUDENTS_PER_SCHOOL: usize = 100;
const MAX_STUDENTS_OR_SCHOOLS: usize = 50_000_000;
const MAX_APPLICATIONS: usize = 500_000_000;
const MAX_GROUPS: usize = 100;
const DEFAULT_GROUP_RATE: f64 = 0.5;

/// A family of random markets. Students are named `a1`, `a2`, …, schools `b1`, `b2`, … and groups
/// `g1`, `g2`, ….
///
/// The same settings and seed give the same market on every platform. Capacities, lists,
/// priorities, consent and groups are drawn apart, so a new consent rate changes nothing but consent.
///
/// ```
/// let generator = fairseat::Generator::city().with_students(900).with_schools(20);
/// let market = generator.with_consent_rate(0.8).generate("2026")?;
/// assert_eq!(market.application_count(), 900 * 12);
/// # Ok::<(), fairseat::GenerateError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    family: Family,
    students: usize,
    schools: Option<usize>,
    list_length: Option<usize>,
    consent_rate: f64,
    seats_per_student: f64,
    popularity: f64,
    priority_classes: Option<u32>,
    groups: usize,
    group_rate: Option<f64>,
    reserved_share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Complete,
    City,
}

/// Why a [`Generator`] refused its settings.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// A setting is outside its range, given the other settings.
    #[error("{explanation}")]
    #[non_exhaustive]
    OutOfRange {
        /// The setting, its value and its range, in words.
        explanation: String,
    },
    /// The market could not be built.
    #[error(transparent)]
    Build(#[from] BuildError),
}

impl Generator {
    /// Complete lists: by default 3,000 students, and a school for every 100 of them.
    pub fn complete() -> Self {
        Self::new(Family::Complete, 3_000)
    }

    /// The size of New York City: by default 90,000 students who each list 12 of 700 schools.
    /// With another number of students, the number of schools keeps that ratio.
    pub fn city() -> Self {
        Self::new(Family::City, 90_000)
    }

    fn new(family: Family, students: usize) -> Self {
        Self {
            family,
            students,
            schools: None,
            list_length: None,
            consent_rate: 1.0,
            seats_per_student: 1.0,
            popularity: 0.0,
            priority_classes: None,
            groups: 0,
            group_rate: None,
            reserved_share: 0.0,
        }
    }

    /// Sets the number of students.
    pub fn with_students(self, students: usize) -> Self {
        Self { students, ..self }
    }

    /// Sets the number of schools.
    pub fn with_schools(self, schools: usize) -> Self {
        Self { schools: Some(schools), ..self }
    }

    /// Sets how many schools each student lists.
    pub fn with_list_length(self, length: usize) -> Self {
        Self { list_length: Some(length), ..self }
    }

    /// Sets each student's chance of consenting. The default is 1.
    pub fn with_consent_rate(self, consent_rate: f64) -> Self {
        Self { consent_rate, ..self }
    }

    /// Scales the schools' mean capacity μ, to ⌈`seats` × students / schools⌉. The default is 1.
    pub fn with_seats_per_student(self, seats: f64) -> Self {
        Self { seats_per_student: seats, ..self }
    }

    /// Makes students pick school `k` in proportion to `k^-skew`. The default, 0, is uniform.
    pub fn with_popularity(self, skew: f64) -> Self {
        Self { popularity: skew, ..self }
    }

    /// Gives each application a uniform class from 1 to `classes`, in place of strict priorities.
    pub fn with_priority_classes(self, classes: u32) -> Self {
        Self { priority_classes: Some(classes), ..self }
    }

    /// Sets the number of groups, up to 100. A student who has a group has each with the same chance.
    /// The default is 0.
    pub fn with_groups(self, groups: usize) -> Self {
        Self { groups, ..self }
    }

    /// Sets each student's chance of having a group. The default is 0.5.
    pub fn with_group_rate(self, rate: f64) -> Self {
        Self { group_rate: Some(rate), ..self }
    }

    /// Makes each school reserve this share of its seats, to the nearest seat. They are split evenly
    /// among the groups, and the first groups get what is left over. The default is 0.
    pub fn with_reserved_share(self, reserved_share: f64) -> Self {
        Self { reserved_share, ..self }
    }

    /// Draws the market for `seed`, which is any text.
    ///
    /// # Errors
    ///
    /// If a setting is out of range. The limits on size are 50 million students, as many schools,
    /// and 500 million applications.
    pub fn generate(&self, seed: &str) -> Result<Market, GenerateError> {
        let (school_count, length) = self.checked_shape()?;
        let mut builder = MarketBuilder::new();

        let groups: Vec<_> = (1..=self.groups).map(|number| format!("g{number}")).collect();
        let mut stream = Stream::new(seed, "capacities");
        let mean = self.mean_capacity(school_count);
        let (low, high) = (mean.div_ceil(2), (3 * mean).div_ceil(2));
        let mut schools = Vec::with_capacity(school_count);
        for number in 1..=school_count {
            let capacity = u32::try_from(low + stream.below(high - low + 1)).unwrap_or(u32::MAX);
            let school = builder.add_school(&format!("b{number}"), capacity)?;
            for (group, seats) in groups.iter().zip(self.reserves(capacity)) {
                builder.add_reserve(school, group, seats)?;
            }
            schools.push(school);
        }

        let (mut urn, mut stream) =
            (Urn::new(school_count, self.popularity), Stream::new(seed, "lists"));
        let mut lists = Vec::with_capacity(self.students * length);
        (0..self.students).for_each(|_| urn.draw(length, &mut stream, &mut lists));

        let mut priority_at = self.priorities(seed, school_count, &lists);
        let mut stream = Stream::new(seed, "consent");
        let mut next_group = self.memberships(seed);
        for (number, list) in (1_usize..).zip(lists.chunks(length)) {
            let (name, consent) = (format!("a{number}"), stream.chance(self.consent_rate));
            let group = next_group().map(|at| groups[at].as_str());
            let student =
                builder.add_student(Student::new(&name).with_consent(consent).with_group(group))?;
            for (rank, &school) in (1..).zip(list) {
                let priority = Priority::Class(priority_at(school as usize).into());
                let application = Application::new(student, schools[school as usize], rank);
                builder.add_application(application.with_priority(priority))?;
            }
        }
        drop((lists, priority_at));
        Ok(builder.build()?)
    }

    /// The number of schools and the length of each list.
    fn checked_shape(&self) -> Result<(usize, usize), GenerateError> {
        let count = |setting, value: usize, most: usize| check(setting, value, 1..=most);
        count("the number of students", self.students, MAX_STUDENTS_OR_SCHOOLS)?;
        let schools = self.schools.unwrap_or(match self.family {
            Family::Complete => self.students.div_ceil(STUDENTS_PER_SCHOOL),
            Family::City => (self.students * 7).div_ceil(900),
        });
        count("the number of schools", schools, MAX_STUDENTS_OR_SCHOOLS)?;
        let length = self.list_length.unwrap_or(match self.family {
            Family::Complete => schools,
            Family::City => schools.min(12),
        });
        count("the list length, which cannot exceed the number of schools,", length, schools)?;
        count(
            "the number of applications",
            self.students.saturating_mul(length),
            MAX_APPLICATIONS,
        )?;
        check("the consent rate", self.consent_rate, 0.0..=1.0)?;
        check("the number of seats per student", self.seats_per_student, 0.0..=50.0)?;
        check("the popularity skew", self.popularity, 0.0..=4.0)?;
        if let Some(classes) = self.priority_classes {
            count("the number of priority classes", classes as usize, u32::MAX as usize)?;
        }
        check("the chance of having a group", self.group_rate.unwrap_or(0.0), 0.0..=1.0)?;
        check("the reserved share of seats", self.reserved_share, 0.0..=1.0)?;
        let needed = usize::from(self.group_rate.is_some() || self.reserved_share > 0.0);
        check("the number of groups", self.groups, needed..=MAX_GROUPS)?;
        Ok((schools, length))
    }

    fn mean_capacity(&self, schools: usize) -> u64 {
        let (students, schools) = match (self.family, self.schools) {
            (Family::Complete, None) => (STUDENTS_PER_SCHOOL, 1),
            _ => (self.students, schools),
        };
        // In millionths, since in floating point ⌈1.1 × 100⌉ is 111.
        let seats = (self.seats_per_student * 1e6).round() as u64 * students as u64;
        seats.div_ceil(1_000_000 * schools as u64)
    }

    /// The seats that a school reserves for each group in turn.
    fn reserves(&self, capacity: u32) -> impl Iterator<Item = u32> + use<> {
        let millionths = (self.reserved_share * 1e6).round() as u64 * u64::from(capacity);
        let (seats, groups) = (((millionths + 500_000) / 1_000_000) as u32, self.groups as u32);
        (0..groups).map(move |group| seats / groups + u32::from(group < seats % groups))
    }

    /// Gives the number, from 0, of each next student's group.
    fn memberships(&self, seed: &str) -> impl FnMut() -> Option<usize> + use<> {
        let (groups, rate) = (self.groups as u64, self.group_rate.unwrap_or(DEFAULT_GROUP_RATE));
        let mut stream = Stream::new(seed, "groups");
        move || {
            let group = (groups > 0).then(|| stream.below(groups) as usize)?;
            stream.chance(rate).then_some(group)
        }
    }

    /// Gives the priority of each next applicant at a school.
    fn priorities(
        &self,
        seed: &str,
        schools: usize,
        lists: &[u32],
    ) -> impl FnMut(usize) -> u32 + use<> {
        let mut stream = Stream::new(seed, "priorities");
        let classes = self.priority_classes;
        let mut unused = vec![Vec::new(); schools];
        if classes.is_none() {
            for &school in lists {
                let places = &mut unused[school as usize];
                places.push(places.len() as u32 + 1);
            }
        }
        move |school| match classes {
            Some(classes) => stream.below(classes.into()) as u32 + 1,
            None => stream.take(&mut unused[school]),
        }
    }
}

fn check<T: PartialOrd + Display>(
    setting: &str,
    value: T,
    allowed: RangeInclusive<T>,
) -> Result<(), GenerateError> {
    if allowed.contains(&value) {
        return Ok(());
    }
    let (low, high) = allowed.into_inner();
    let explanation = format!("{setting} is {value}, but must be from {low} to {high}");
    Err(GenerateError::OutOfRange { explanation })
}

//! The reduction from schools to seats (Section 2.2), and its map π.
//!
//! It takes time and memory in proportion to the sum, over the schools, of seats × applicants.

use crate::{
    model::{
        assignment::Assignment,
        builder::MarketBuilder,
        ids::{self, IdVec, SchoolId},
        records::{Application, Priority, Student},
    },
    rule::strict::StrictMarket,
};

const MAX_APPLICATIONS: u64 = 500_000_000;

/// A market in which each seat of another is a school of its own.
///
/// The seats of `Hill` are `Hill#1`, `Hill#2` and so on. Each has the school's list, and students
/// rank them in that order. A school gets no more seats than it has applicants, since π fills no
/// others. The students keep their ids, consent and groups, and the pairs their weights.
///
/// π maps the stable assignments one for one onto the stable matchings of the seats. **That fails
/// for the legal ones** (Example 3.2), so give a [`Lattice`](crate::Lattice) the market itself.
///
/// ```
/// use fairseat::{AssignOptions, Generator, Lottery, Mechanism, SeatReduction, assign};
///
/// let market = Generator::city().with_students(300).generate("1")?.break_ties(&Lottery::new("1"));
/// let seats = SeatReduction::new(&market)?;
/// let [of_schools, of_seats] = [&market, seats.market()]
///     .map(|market| assign(market, &AssignOptions::new(Mechanism::DeferredAcceptance)));
/// assert_eq!(&seats.to_seats(of_schools?.assignment()), of_seats?.assignment());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// A method that takes an id or an assignment may panic if that is of the wrong market.
#[derive(Clone, Debug)]
pub struct SeatReduction {
    original: StrictMarket,
    reduced: StrictMarket,
    /// For each school, its seats; and for each seat, its school.
    seats: ids::Spans<SchoolId, SchoolId>,
    schools: IdVec<SchoolId, SchoolId>,
}

/// Why a market was not reduced to its seats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SeatReductionError {
    /// The seats would have this many applications, which is above 500 million.
    #[error("the seats would have {0} applications, but at most {MAX_APPLICATIONS} are allowed")]
    TooLarge(u64),
    /// The market has reserves. Who may take a seat then depends on who holds the others, so no
    /// seat has a list of its own.
    #[error("a market with reserved seats or a policy's blocks cannot be reduced to its seats")]
    Reserves,
    /// The market's policy has a [process](crate::Policy::has_process).
    #[error(
        "a market with a guarantee, a fallback, stages or twins cannot be reduced to its seats"
    )]
    Process,
}

impl SeatReduction {
    /// Builds the market of seats.
    ///
    /// # Errors
    ///
    /// If it would be too large, or the market has reserves, blocks or a process.
    pub fn new(market: &StrictMarket) -> Result<Self, SeatReductionError> {
        if market.plan().is_some() {
            return Err(SeatReductionError::Process);
        } else if market.market().block_table().are_split() {
            return Err(SeatReductionError::Reserves);
        }
        let all = || market.market().schools();
        let applicants = |school| market.school_list(school).len();
        let seat_count = |school| applicants(school).min(market.capacity()[school] as usize);
        let size = all().map(|school| seat_count(school) as u64 * applicants(school) as u64).sum();
        if size > MAX_APPLICATIONS {
            return Err(SeatReductionError::TooLarge(size));
        }
        let schools: IdVec<_, _> =
            all().flat_map(|school| std::iter::repeat_n(school, seat_count(school))).collect();
        let seats = ids::Spans::count(all().len(), schools.iter().copied());
        let reduced = reduce(market, &seats);
        Ok(Self { original: market.clone(), reduced, seats, schools })
    }

    /// The one-to-one market, whose schools are the seats.
    pub fn market(&self) -> &StrictMarket {
        &self.reduced
    }

    /// The seats of a school of the original market, in the order in which students rank them.
    pub fn seats_of(&self, school: SchoolId) -> impl ExactSizeIterator<Item = SchoolId> + use<> {
        ids::each(self.seats.of(school))
    }

    /// The school of the original market that a seat belongs to.
    pub fn school_of(&self, seat: SchoolId) -> SchoolId {
        self.schools[seat]
    }

    /// The map π: each school's best student takes its first seat, the next its second, and so on.
    pub fn to_seats(&self, assignment: &Assignment) -> Assignment {
        let mut taken = IdVec::filled(SchoolId::NONE, assignment.iter().len());
        for school in self.original.market().schools() {
            let applicants = self.original.school_list(school);
            let admitted =
                applicants.filter(|&student| assignment.school_of(student) == Some(school));
            admitted.zip(self.seats_of(school)).for_each(|(student, seat)| taken[student] = seat);
        }
        Assignment::new(taken.iter().copied())
    }

    /// Gives each student the school of her seat. This undoes [`Self::to_seats`].
    pub fn to_schools(&self, matching: &Assignment) -> Assignment {
        let school =
            |seat: Option<SchoolId>| seat.map_or(SchoolId::NONE, |seat| self.schools[seat]);
        Assignment::new(matching.iter().map(|(_, seat)| school(seat)))
    }
}

fn reduce(strict: &StrictMarket, seats: &ids::Spans<SchoolId, SchoolId>) -> StrictMarket {
    let (market, lists) = (strict.market(), strict.lists());
    let build = || {
        let mut builder = MarketBuilder::new();
        for school in market.schools() {
            for number in 1..=ids::each(seats.of(school)).len() {
                builder.add_school(&format!("{}#{number}", market.school_name(school)), 1)?;
            }
        }
        for student in market.students() {
            let Student { name, consent, group, .. } = market.student(student);
            builder.add_student(Student::new(name).with_consent(consent).with_group(group))?;
            let mut ranks = 1..;
            for edge in ids::each(lists.edges(student)) {
                let school = lists.choices[edge].school;
                let priority = Priority::Class(lists.positions(student, edge)[1].into());
                let weight = market.weight_at(student, school, edge);
                for (seat, rank) in ids::each(seats.of(school)).zip(&mut ranks) {
                    let application = Application::new(student, seat, rank).with_weight(weight);
                    builder.add_application(application.with_priority(priority))?;
                }
            }
        }
        builder.build()
    };
    let reduced = build().expect("the names differ, and the size is within a market's limits");
    reduced.to_strict().expect("positions have no ties")
}

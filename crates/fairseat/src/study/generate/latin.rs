//! Latin instances (Section 8): one-to-one markets with very many stable matchings, and the mask
//! that leaves only one of those stable while all stay legal (Theorem 8.1).

use crate::{
    model::{
        assignment::Assignment,
        builder::MarketBuilder,
        ids::{Id, SchoolId, StudentId},
        records::{Application, Priority, Student},
    },
    rule::strict::StrictMarket,
};

/// With the mask, a market of this size has 100 million applications.
const MAX_SIZE: usize = 10_000;

/// A Latin ranking matrix, with a row for each student and a column for each school.
///
/// An entry is the rank that the student gives the school, from 1 to the size n. The school gives
/// her n + 1 minus that. Each row and each column has every rank once.
///
/// ```
/// use fairseat::{AssignmentSet, LatinSquare, Lattice};
///
/// let square = LatinSquare::new(&[[1, 2, 3], [3, 1, 2], [2, 3, 1]])?;
/// let stable = Lattice::new(&square.market(), AssignmentSet::Stable);
/// assert_eq!(stable.assignments().filter(|matching| square.is_stable(matching)).count(), 3);
/// # Ok::<(), fairseat::LatinError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LatinSquare {
    size: usize,
    /// Row by row.
    ranks: Vec<u32>,
}

/// Why there is no such [`LatinSquare`]. Rows and columns are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LatinError {
    /// The size is 0 or above 10,000.
    #[error("the size is {0}, but must be from 1 to {MAX_SIZE}")]
    SizeOutOfRange(usize),
    /// The family has no square of this odd size.
    #[error("the size is {0}, but must be even")]
    OddSize(usize),
    /// The family has no square of this size, which is not a power of two.
    #[error("the size is {0}, but must be a power of two")]
    NotAPowerOfTwo(usize),
    /// This row does not have each rank once.
    #[error("row {0}, counted from 0, does not have each rank from 1 to the size once")]
    BadRow(usize),
    /// This column does not have each rank once.
    #[error("column {0}, counted from 0, does not have each rank from 1 to the size once")]
    BadColumn(usize),
}

impl LatinSquare {
    /// The square with these rows.
    ///
    /// # Errors
    ///
    /// If they are not a Latin square of the numbers from 1 to their count.
    pub fn new(rows: &[impl AsRef<[u32]>]) -> Result<Self, LatinError> {
        let size = checked_size(rows.len())?;
        let has_each_once = |mut ranks: Vec<u32>| {
            ranks.sort_unstable();
            ranks.into_iter().eq(1..=size as u32)
        };
        if let Some(row) = rows.iter().position(|row| !has_each_once(row.as_ref().to_vec())) {
            return Err(LatinError::BadRow(row));
        }
        let column = |at: usize| rows.iter().map(|row| row.as_ref()[at]).collect();
        if let Some(column) = (0..size).find(|&at| !has_each_once(column(at))) {
            return Err(LatinError::BadColumn(column));
        }
        Ok(Self { size, ranks: rows.iter().flat_map(AsRef::as_ref).copied().collect() })
    }

    /// [`Self::irving_leather`] where the size is a power of two, and otherwise
    /// [`Self::benjamin_converse_krieger`].
    ///
    /// # Errors
    ///
    /// If the size is out of range, or odd and above 1.
    pub fn of_size(size: usize) -> Result<Self, LatinError> {
        match size.is_power_of_two() {
            true => Self::irving_leather(size),
            false => Self::benjamin_converse_krieger(size),
        }
    }

    /// Irving and Leather's family: counting all from 0, row i has i xor j in column j.
    ///
    /// # Errors
    ///
    /// If the size is out of range, or not a power of two.
    pub fn irving_leather(size: usize) -> Result<Self, LatinError> {
        if !checked_size(size)?.is_power_of_two() {
            return Err(LatinError::NotAPowerOfTwo(size));
        }
        Ok(Self::from_entries(size, |row, column| row ^ column))
    }

    /// Benjamin, Converse and Krieger's family: counting all from 0, column j has (i + j) mod n in
    /// an even row i, and (i − j) mod n in an odd one.
    ///
    /// # Errors
    ///
    /// If the size is out of range, or odd.
    pub fn benjamin_converse_krieger(size: usize) -> Result<Self, LatinError> {
        if !checked_size(size)?.is_multiple_of(2) {
            return Err(LatinError::OddSize(size));
        }
        let turned =
            |row: usize, column| if row.is_multiple_of(2) { column } else { size - column };
        Ok(Self::from_entries(size, |row, column| (row + turned(row, column)) % size))
    }

    fn from_entries(size: usize, entry: impl Fn(usize, usize) -> usize) -> Self {
        let ranks = (0..size * size).map(|at| entry(at / size, at % size) as u32 + 1);
        Self { size, ranks: ranks.collect() }
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The rows, in the order of the students.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.ranks.chunks(self.size)
    }

    fn rank(&self, row: usize, column: usize) -> u32 {
        self.ranks[row * self.size + column]
    }

    /// The Latin instance: students `a1`, `a2`, … who all consent, and schools `b1`, `b2`, … with
    /// one seat each. Its stable and its legal matchings are the same (Lemma 8.3).
    pub fn market(&self) -> StrictMarket {
        let last = self.size as u32;
        complete_market(self.size, |row, column| {
            [self.rank(row, column), last + 1 - self.rank(row, column)]
        })
    }

    /// The instance with the paper's extra student and school, numbered n + 1. It has one stable
    /// matching. Its legal ones are the stable ones of [`Self::market`], with that pair added.
    ///
    /// Every student ranks the extra school last, and every other school ranks the extra student
    /// second. Where the paper leaves the order free, this follows its Example 8.4: she ranks the
    /// other schools backwards, and her school ranks the other students forwards.
    pub fn masked_market(&self) -> StrictMarket {
        let (size, last) = (self.size, self.size as u32);
        complete_market(size + 1, |row, column| match (row == size, column == size) {
            (true, true) => [last + 1, 1],
            (true, false) => [last - column as u32, 2],
            (false, true) => [last + 1, row as u32 + 2],
            (false, false) => match self.rank(row, column) {
                rank if rank == last => [rank, 1],
                rank => [rank, last + 2 - rank],
            },
        })
    }

    /// Whether a matching of [`Self::market`] is stable, read off the matrix (Theorem 8.2): no entry
    /// may lie strictly between the chosen ones of its row and of its column. A matching that leaves
    /// anyone out is not stable.
    pub fn is_stable(&self, matching: &Assignment) -> bool {
        let chosen: Vec<_> = matching.pairs().map(|(a, b)| (a.index(), b.index())).collect();
        let is_perfect = chosen.len() == self.size
            && chosen.iter().all(|&(row, column)| row < self.size && column < self.size);
        is_perfect
            && chosen.iter().all(|&(row, her_column)| {
                chosen.iter().all(|&(its_row, column)| {
                    let ends = [self.rank(row, her_column), self.rank(its_row, column)];
                    let entry = self.rank(row, column);
                    entry <= ends[0].min(ends[1]) || ends[0].max(ends[1]) <= entry
                })
            })
    }
}

fn checked_size(size: usize) -> Result<usize, LatinError> {
    if (1..=MAX_SIZE).contains(&size) { Ok(size) } else { Err(LatinError::SizeOutOfRange(size)) }
}

/// `positions` gives the school's in the student's list, and hers in the school's.
fn complete_market(size: usize, positions: impl Fn(usize, usize) -> [u32; 2]) -> StrictMarket {
    let build = || {
        let mut builder = MarketBuilder::new();
        for number in 1..=size {
            builder.add_school(&format!("b{number}"), 1)?;
            builder.add_student(Student::new(&format!("a{number}")).with_consent(true))?;
        }
        for (row, column) in (0..size * size).map(|at| (at / size, at % size)) {
            let [rank, place] = positions(row, column);
            let application = Application::new(StudentId::new(row), SchoolId::new(column), rank);
            builder.add_application(application.with_priority(Priority::Class(place.into())))?;
        }
        builder.build()
    };
    let market = build().expect("the names differ, and the size is within a market's limits");
    market.to_strict().expect("a Latin square has no ties")
}

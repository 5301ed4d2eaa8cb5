//! Schools that choose by any substitutable rule that obeys the law of aggregate demand (Appendix B).
//!
//! Everything here asks the function itself, a number of times that is polynomial in |E|. A market's
//! own capacities and reserves have faster paths among the mechanisms.

mod chooser;
mod function;
mod properties;
mod solver;

pub(crate) use chooser::Chooser;
pub use function::{ByCapacity, ByReserves, ChoiceFunction};
pub use properties::{ChoiceProperty, Counterexample, PropertyOptions, PropertyVerdict};
use solver::General;

use crate::{
    Algorithm, AssignError, AssignOptions, Assignment, Market, SchoolId, StrictMarket, StudentId,
    assign,
    lattice::legal_edges,
    market::ids,
    mechanism::{Admissions, Answer, Seats},
};

/// A strict market whose schools choose by a [`ChoiceFunction`], in place of the market's own rule.
///
/// The function must be substitutable and obey the law of aggregate demand, or the results mean
/// nothing. A violation that comes up on the way is an error, but not every one comes up. So call
/// [`test_properties`](Self::test_properties) first.
///
/// ```
/// use fairseat::{
///     AssignOptions, ChoiceFunction, ChoiceMarket, Generator, Market, PropertyOptions, SchoolId,
///     StudentId, PropertyVerdict,
/// };
///
/// /// The best applicants, but no more than this many of one group.
/// #[derive(Clone)]
/// struct Ceiling(usize);
///
/// impl ChoiceFunction for Ceiling {
///     fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId> {
///         let mut seen = vec![0; market.groups().len()];
///         let within = pool.iter().copied().filter(|&student| {
///             market.group_of(student).is_none_or(|group| {
///                 seen[group.index()] += 1;
///                 seen[group.index()] <= self.0
///             })
///         });
///         within.take(market.capacity(school) as usize).collect()
///     }
/// }
///
/// let generator = Generator::complete().with_students(10).with_schools(3).with_groups(2);
/// let strict = generator.generate("1")?.to_strict().expect("its priorities are strict");
/// let market = ChoiceMarket::new(&strict, Ceiling(1));
/// assert_eq!(market.test_properties(&PropertyOptions::default())?, PropertyVerdict::Proved);
///
/// // No pair that blocks EADAM's result is in any legal assignment.
/// let eadam = market.assign(&AssignOptions::default())?;
/// let legal = market.legalize()?;
/// for (student, school) in market.blocking_pairs(&eadam)? {
///     assert_eq!(legal.market().market().rank(student, school), None);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ChoiceMarket<Function> {
    market: StrictMarket,
    /// What the function is handed. It stays the same in G_L.
    whole: Market,
    function: Function,
}

/// Why a [`ChoiceMarket`] gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChoiceError {
    /// The options do not fit together.
    #[error(transparent)]
    Options(#[from] AssignError),
    /// [`Algorithm::Simplified`] was chosen. It rests on a school that rejects anyone being full.
    #[error("the simplified EADAM cannot honour a choice function")]
    Simplified,
    /// The function broke its contract at a school, or the assignment that was given did.
    #[error("school {name:?} {fault}")]
    #[non_exhaustive]
    AtSchool {
        /// The school.
        school: SchoolId,
        /// Its name.
        name: String,
        /// What went wrong.
        fault: ChoiceFault,
    },
}

/// What went wrong in a [`ChoiceError::AtSchool`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChoiceFault {
    /// The function chose this student, who was not in the pool, or chose her twice.
    #[error("chose a student who was not in the pool, or chose one twice")]
    NotInPool(StudentId),
    /// The function chose more students than there are seats.
    #[error("chose more students than it has seats")]
    OverCapacity,
    /// The function's answers cannot all come from one with both properties.
    #[error("chooses in a way that is not substitutable, or breaks the law of aggregate demand")]
    Irregular,
    /// The assignment that was given has students there whom the school would not all choose.
    #[error("would not keep all of the students who are assigned to it")]
    NotChosen,
}

impl<Function: ChoiceFunction> ChoiceMarket<Function> {
    /// The market's lists, with `function` to choose for every school. A school's capacity is the most
    /// that it may choose. Its reserves hold only if the function honours them.
    pub fn new(market: &StrictMarket, function: Function) -> Self {
        Self { market: market.clone(), whole: market.market().clone(), function }
    }

    /// The lists, without the function. Whatever is run on them alone goes by the market's own rule.
    pub fn market(&self) -> &StrictMarket {
        &self.market
    }

    /// The schools' rule.
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// Runs a mechanism, as [`assign()`](crate::assign()) does. EADAM's default algorithm is the
    /// replacement walk, which like the other mechanisms calls the function O(|E|) times.
    ///
    /// # Errors
    ///
    /// If the options cannot be honoured, or the function is found to break its contract.
    pub fn assign(&self, options: &AssignOptions) -> Result<Assignment, ChoiceError> {
        let consenting = options.consenting(&self.whole)?;
        if options.algorithm == Algorithm::Simplified {
            return Err(ChoiceError::Simplified);
        }
        let chooser = self.chooser();
        let (seats, _) =
            assign::run(&self.market, &General(&chooser), Some(&chooser), options, &consenting)?;
        if let Err(school) = chooser.holding(&seats) {
            chooser.report(school, ChoiceFault::Irregular);
        }
        chooser.vouch_for(seats.assignment())
    }

    /// The pairs in which the student prefers the school to her own, and the school would choose her
    /// from its students and her. They come in the order of the students and then of their lists.
    ///
    /// # Errors
    ///
    /// If a school would not keep its students, or the function is found to break its contract.
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn blocking_pairs(
        &self,
        assignment: &Assignment,
    ) -> Result<Vec<(StudentId, SchoolId)>, ChoiceError> {
        let (lists, chooser) = (self.market.lists(), self.chooser());
        let seats = Seats::of(lists, assignment);
        let pairs = chooser
            .holding(&seats)
            .map_err(|school| chooser.error(school, ChoiceFault::NotChosen))
            .map(|schools| {
                let better = |student| {
                    let edges = ids::each(lists.edges(student).start..seats[student].edge);
                    edges.map(move |edge| (student, lists.choices[edge]))
                };
                (lists.students().flat_map(better))
                    .filter(|&(student, choice)| schools.answer(student, choice) != Answer::Refuses)
                    .map(|(student, choice)| (student, choice.school))
                    .collect()
            });
        chooser.vouch_for(pairs)?
    }

    /// The legal subinstance G_L with the same function, as [`legalize`](crate::legalize) gives it.
    /// Its stable assignments are this market's legal ones.
    ///
    /// The function is still handed the whole market, so it may go by any rank or priority there.
    ///
    /// # Errors
    ///
    /// If the function is found to break its contract.
    pub fn legalize(&self) -> Result<Self, ChoiceError>
    where
        Function: Clone,
    {
        let chooser = self.chooser();
        let edges = chooser.vouch_for(legal_edges(&self.market, &General(&chooser)))?;
        Ok(Self { market: self.market.restrict(&edges), ..self.clone() })
    }

    fn chooser(&self) -> Chooser<'_> {
        Chooser::new(&self.market, &self.whole, &self.function)
    }
}

//! A market whose schools choose by a user's function.

use super::error::ChoiceError;
use super::solver::legal_edges;
use crate::{
    mechanism::{
        error::AssignError, names::Algorithm, options::AssignOptions, outcome::Solution, solve::run,
    },
    model::{
        assignment::Assignment,
        ids::{self, QueuePosition, SchoolId, StudentId},
        market::Market,
        seats::Seats,
    },
    rule::{
        chooser::Chooser,
        function::{ChoiceFault, ChoiceFunction},
        held::Held,
        holders::Answer,
        strict::StrictMarket,
    },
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
        let chooser = self.chooser()?;
        let choose = |school, pool: &[QueuePosition]| chooser.choose(school, pool.iter().copied());
        let Solution { seats, .. } =
            run((&self.market, &|_, _| false), &chooser, Some(&choose), options, &consenting)?;
        if let Some(school) = Held::new(&chooser, &seats).first_to_reject() {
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
        let (chooser, lists) = (self.chooser()?, self.market.lists());
        let seats = Seats::of(lists, assignment);
        let schools = Held::new(&chooser, &seats);
        if let Some(school) = chooser.vouch_for(schools.first_to_reject())? {
            return Err(chooser.error(school, ChoiceFault::NotChosen));
        }
        let better = |student| {
            let edges = ids::each(lists.edges(student).start..seats[student].edge);
            edges.map(move |edge| (student, lists.choices[edge]))
        };
        let pairs = (lists.students().flat_map(better))
            .filter(|&(_, choice)| schools.answer(choice) != Answer::Refuses)
            .map(|(student, choice)| (student, choice.school));
        chooser.vouch_for(pairs.collect())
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
        let chooser = self.chooser()?;
        let edges = chooser.vouch_for(legal_edges(&chooser))?;
        Ok(Self { market: self.market.restrict(&edges), ..self.clone() })
    }

    pub(super) fn chooser(&self) -> Result<Chooser<'_>, ChoiceError> {
        match self.whole.plan() {
            Some(_) => Err(AssignError::CannotHonourProcess.into()),
            None => Ok(Chooser::new(&self.market, &self.whole, &self.function)),
        }
    }
}

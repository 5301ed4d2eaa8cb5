//! A user's own rule by which schools choose, and two to build on.
//!
//! The engine calls neither of the two. It reads capacities and reserves as blocks, and is tested
//! against these definitions.

use crate::model::{
    ids::{SchoolId, StudentId},
    market::Market,
};

/// How each school chooses from a pool of its applicants: the paper's C_b.
///
/// The theory needs two properties of it, for any pools X ⊆ Y of one school:
///
/// - *Substitutability*: whoever of X is chosen from Y is also chosen from X.
/// - The *law of aggregate demand*: at least as many are chosen from Y as from X.
///
/// A closure with the same arguments is one too, as is a `&dyn ChoiceFunction`.
/// [`ChoiceMarket`](crate::ChoiceMarket) tests and
/// runs a function, and has an example.
pub trait ChoiceFunction {
    /// The students of `pool` whom the school takes, in any order and at most as many as it has seats.
    /// The same pool must always get the same answer.
    ///
    /// The pool is in the order of the school's list after the lottery, best first.
    fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId>;
}

impl<F: Fn(&Market, SchoolId, &[StudentId]) -> Vec<StudentId>> ChoiceFunction for F {
    fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId> {
        self(market, school, pool)
    }
}

impl ChoiceFunction for &(dyn ChoiceFunction + '_) {
    fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId> {
        (**self).choose(market, school, pool)
    }
}

/// The best students, up to the school's capacity, whatever their groups. It is the rule of a market
/// without reserves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByCapacity;

impl ChoiceFunction for ByCapacity {
    fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId> {
        pool.iter().copied().take(market.capacity(school) as usize).collect()
    }
}

/// Each group's best students, up to the school's [reserve](Market::reserves) for it; and then the
/// best of the rest, up to its capacity. A reserved seat that its group does not fill is thus open.
///
/// It is the rule of every market, and is [`ByCapacity`] at a school without reserves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ByReserves;

impl ChoiceFunction for ByReserves {
    fn choose(&self, market: &Market, school: SchoolId, pool: &[StudentId]) -> Vec<StudentId> {
        let mut unfilled: Vec<_> = market.reserves(school).collect();
        let (mut chosen, rest): (Vec<_>, Vec<_>) = pool.iter().partition(|&&student| {
            let own = market.group_of(student);
            let reserve =
                unfilled.iter_mut().find(|(group, seats)| Some(*group) == own && *seats > 0);
            reserve.map(|(_, seats)| *seats -= 1).is_some()
        });
        let open_seats = market.capacity(school) as usize - chosen.len();
        chosen.extend(rest.into_iter().take(open_seats));
        chosen
    }
}

/// What went wrong in a [`ChoiceError::AtSchool`](crate::ChoiceError::AtSchool).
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

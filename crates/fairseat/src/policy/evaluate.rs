//! Works out a policy's terms for some applicants of one school, a column at a time.
//!
//! Numbers are whole multiples of one power of ten, so all comparisons and sums are exact. They are tried
//! in 128 bits, and again in integers of any size if those overflow.

use num_bigint::BigInt;
use num_traits::{CheckedAdd, CheckedMul, CheckedSub, One, ToPrimitive, checked_pow};

use crate::model::{
    date_time::DateTime,
    decimal::Decimal,
    facts::{FactCells, FactOwner, FactValue},
    ids::{Id, SchoolId, StudentId},
    lists::Applicant,
    number_column::NumberColumn,
    ruling::{Node, Ruling, Source, Status},
    term::Relation,
};

/// Integers whose arithmetic says when it overflows.
pub(super) trait Whole:
    Clone + Ord + From<i128> + One + CheckedAdd + CheckedSub + CheckedMul + ToPrimitive
{
}

impl Whole for i128 {}
impl Whole for BigInt {}

/// Each number times ten to the power of `places`; or `None` for a blank.
pub(super) struct Scaled<T> {
    pub(super) units: Vec<Option<T>>,
    places: usize,
}

/// Some rows to work terms out for.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) ruling: &'a Ruling,
    pub(crate) rows: Rows<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Rows<'a> {
    /// Applicants of one school, by their edges in the market's own lists.
    Of(SchoolId, &'a [Applicant]),
    /// The columns of applications are blank for these.
    Unlisted(&'a [Pair]),
}

/// A student, and a school that she did not list. That may be [`SchoolId::NONE`], whose columns are blank.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) student: StudentId,
    pub(crate) school: SchoolId,
    pub(crate) is_sibling_offered: bool,
}

impl<T: Whole> Scaled<T> {
    fn of(numbers: Vec<Option<Decimal>>) -> Option<Self> {
        let places = numbers.iter().flatten().map(|number| -number.parts().1).fold(0, i64::max);
        let unit = |number: Option<Decimal>| match number.map(Decimal::parts) {
            Some((digits, exponent)) => {
                T::from(digits).checked_mul(&power(places + exponent)?).map(Some)
            }
            None => Some(None),
        };
        Some(Self {
            units: numbers.into_iter().map(unit).collect::<Option<_>>()?,
            places: places as usize,
        })
    }

    fn whole(units: impl IntoIterator<Item = Option<u32>>, places: u32) -> Self {
        let units = units.into_iter().map(|units| Some(i128::from(units?).into()));
        Self { units: units.collect(), places: places as usize }
    }

    fn times(mut self, factor: &T) -> Option<Self> {
        for units in self.units.iter_mut().flatten().filter(|_| !factor.is_one()) {
            *units = units.checked_mul(factor)?;
        }
        Some(self)
    }

    /// The two with the same places.
    fn aligned(self, other: Self) -> Option<[Self; 2]> {
        let places = self.places.max(other.places);
        let widen = |own: Self| {
            let factor = power((places - own.places) as i64)?;
            Some(Self { places, ..own.times(&factor)? })
        };
        Some([widen(self)?, widen(other)?])
    }
}

fn power<T: Whole>(exponent: i64) -> Option<T> {
    checked_pow(T::from(10), exponent as usize)
}

impl<'a> Batch<'a> {
    pub(crate) fn of(ruling: &'a Ruling, school: SchoolId, applicants: &'a [Applicant]) -> Self {
        Self { ruling, rows: Rows::Of(school, applicants) }
    }

    pub(crate) fn unlisted(ruling: &'a Ruling, pairs: &'a [Pair]) -> Self {
        Self { ruling, rows: Rows::Unlisted(pairs) }
    }

    /// One row, for terms that name only the school's own columns.
    pub(super) fn of_school(ruling: &'a Ruling, school: SchoolId) -> Self {
        Self::of(ruling, school, &[Applicant::NOBODY])
    }

    pub(super) fn len(self) -> usize {
        match self.rows {
            Rows::Of(_, rows) => rows.len(),
            Rows::Unlisted(pairs) => pairs.len(),
        }
    }

    /// A value for each row, from its student, its school and its row among the applications' facts.
    #[inline]
    pub(super) fn each<T>(self, value: impl Fn(StudentId, SchoolId, usize) -> T) -> Vec<T> {
        match self.rows {
            Rows::Of(school, rows) => rows
                .iter()
                .map(|row| value(row.student, school, self.ruling.facts.row(row.edge.index())))
                .collect(),
            Rows::Unlisted(pairs) => {
                pairs.iter().map(|pair| value(pair.student, pair.school, usize::MAX)).collect()
            }
        }
    }

    /// For each row, the value that is about it. `value` must take a number past the end as a blank.
    #[inline]
    fn gather<T: Clone>(self, owner: FactOwner, value: impl Fn(usize) -> T) -> Vec<T> {
        match (owner, self.rows) {
            (FactOwner::School, Rows::Of(school, rows)) => vec![value(school.index()); rows.len()],
            (FactOwner::Student, Rows::Of(_, rows)) => {
                rows.iter().map(|row| value(row.student.index())).collect()
            }
            (FactOwner::School, _) => self.each(|_, school, _| value(school.index())),
            (FactOwner::Student, _) => self.each(|student, _, _| value(student.index())),
            (FactOwner::Application | FactOwner::Link, _) => self.each(|_, _, row| value(row)),
        }
    }

    fn has_status(self, bit: u8) -> Vec<bool> {
        match self.rows {
            Rows::Of(_, rows) => {
                rows.iter().map(|row| self.ruling.status(row.edge).is(bit)).collect()
            }
            Rows::Unlisted(pairs) => pairs
                .iter()
                .map(|pair| pair.is_sibling_offered && bit == Status::SIBLING_OFFERED)
                .collect(),
        }
    }

    fn source(self, node: &Node) -> Option<&'a Source> {
        if let Node::Source(at) = node { Some(&self.ruling.bound.sources[*at]) } else { None }
    }

    fn column(self, node: &Node) -> Option<(FactOwner, &'a FactCells, &'a [u32])> {
        let Source::Column(at, words) = self.source(node)? else { return None };
        let (owner, _, column) = &self.ruling.facts.columns[*at];
        Some((*owner, &column.cells, words))
    }

    pub(super) fn is_condition(self, node: &Node) -> bool {
        match node {
            Node::Answer(_)
            | Node::Guaranteed
            | Node::Compare(..)
            | Node::Not(_)
            | Node::All(_)
            | Node::Any(_) => true,
            Node::School | Node::Number(_) | Node::Text(_) | Node::Sum(_) => false,
            Node::Source(_) => {
                matches!(
                    self.source(node),
                    Some(Source::No | Source::Guaranteed | Source::SiblingOffered)
                ) || matches!(self.column(node), Some((_, FactCells::Answers(_), _)))
            }
        }
    }

    /// Of whom a condition holds.
    pub(crate) fn holds(self, node: &Node) -> Vec<bool> {
        let all = |nodes: &[Node], wanted: bool| {
            let mut holds = vec![wanted; self.len()];
            for own in nodes.iter().map(|node| self.holds(node)) {
                holds
                    .iter_mut()
                    .zip(own)
                    .for_each(|(all, own)| *all = if own == wanted { *all } else { own });
            }
            holds
        };
        match (node, self.column(node)) {
            (_, Some((owner, FactCells::Answers(answers), _))) => {
                self.gather(owner, |row| answers.get(row) == Some(&true))
            }
            _ if matches!(self.source(node), Some(Source::SiblingOffered)) => {
                self.has_status(Status::SIBLING_OFFERED)
            }
            _ if matches!(self.source(node), Some(Source::Guaranteed)) => {
                self.has_status(Status::GUARANTEED)
            }
            (Node::Guaranteed, _) => self.has_status(Status::GUARANTEED),
            (Node::Answer(answer), _) => vec![*answer; self.len()],
            (Node::Not(node), _) => self.holds(node).into_iter().map(|holds| !holds).collect(),
            (Node::All(nodes), _) => all(nodes, true),
            (Node::Any(nodes), _) => all(nodes, false),
            (Node::Compare(sides, relation), _) => self.compare(sides, *relation),
            (
                Node::Source(_) | Node::School | Node::Number(_) | Node::Text(_) | Node::Sum(_),
                _,
            ) => {
                vec![false; self.len()]
            }
        }
    }

    fn compare(self, [left, right]: &[Node; 2], relation: Relation) -> Vec<bool> {
        fn each<T: Ord>(left: &[Option<T>], relation: Relation, right: &[Option<T>]) -> Vec<bool> {
            let holds = |pair: (&Option<T>, &Option<T>)| matches!(pair, (Some(left), Some(right)) if relation.holds(left.cmp(right)));
            left.iter().zip(right).map(holds).collect()
        }
        fn exactly<T: Whole>(
            batch: Batch<'_>,
            [left, right]: [&Node; 2],
            relation: Relation,
        ) -> Option<Vec<bool>> {
            let [left, right] = batch.numbers::<T>(left)?.aligned(batch.numbers(right)?)?;
            Some(each(&left.units, relation, &right.units))
        }
        match (self.words(left), self.words(right)) {
            (Some(left), Some(right)) => each(&left, relation, &right),
            // The other side is a column of blanks.
            (Some(_), None) | (None, Some(_)) => vec![false; self.len()],
            (None, None) => exactly::<i128>(self, [left, right], relation)
                .or_else(|| exactly::<BigInt>(self, [left, right], relation))
                .expect("integers of any size do not overflow"),
        }
    }

    /// The number of each applicant's word, if the node is text.
    pub(crate) fn words(self, node: &Node) -> Option<Vec<Option<u32>>> {
        match (node, self.column(node)) {
            (Node::Text(word), _) => Some(vec![Some(*word); self.len()]),
            (Node::School, _) => {
                Some(self.gather(FactOwner::School, |row| {
                    self.ruling.bound.school_words.get(row).copied()
                }))
            }
            (_, Some((owner, FactCells::Texts(texts), words))) => {
                let codes = self.gather(owner, |row| texts.codes.get(row).copied());
                Some(codes.into_iter().map(|code| words.get(code? as usize).copied()).collect())
            }
            _ => None,
        }
    }

    /// Each applicant's number; or `None` if any overflows. A date is its number, yes is 1 and no is 0.
    pub(super) fn numbers<T: Whole>(self, node: &Node) -> Option<Scaled<T>> {
        let alike = |number: Option<Decimal>| {
            let Scaled { units, places } = Scaled::<T>::of(vec![number])?;
            Some(Scaled { units: vec![units[0].clone(); self.len()], places })
        };
        match (node, self.source(node), self.column(node)) {
            _ if self.is_condition(node) => {
                Some(Scaled::whole(self.holds(node).into_iter().map(|holds| Some(holds.into())), 0))
            }
            (Node::Number(number), ..) => alike(Some(*number)),
            (Node::Sum(parts), ..) => {
                parts.iter().try_fold(alike(Some(0.into()))?, |sum, part| self.add(sum, part))
            }
            (_, Some(Source::Capacity), _) => Some(Scaled::whole(
                self.gather(FactOwner::School, |row| self.ruling.bound.capacity.get(row).copied()),
                0,
            )),
            (_, Some(Source::Distance(places)), _) => {
                let ends = self.each(|student, school, row| (places.home(student, row), school));
                Some(Scaled::whole(
                    ends.into_iter()
                        .map(|(home, school)| places.metres(home, places.school(school))),
                    0,
                ))
            }
            (.., Some((owner, FactCells::Numbers(numbers) | FactCells::Dates(numbers), _))) => {
                self.of_column(owner, numbers)
            }
            _ => alike(None),
        }
    }

    fn of_column<T: Whole>(self, owner: FactOwner, numbers: &NumberColumn) -> Option<Scaled<T>> {
        match numbers.scaled() {
            Some((units, places)) => Some(Scaled::whole(self.gather(owner, units), places)),
            None => Scaled::of(self.gather(owner, |row| numbers.get(row))),
        }
    }

    fn add<T: Whole>(self, sum: Scaled<T>, (factor, node): &(Decimal, Node)) -> Option<Scaled<T>> {
        let factor = Scaled::<T>::of(vec![Some(*factor)])?;
        let mut part = self.numbers::<T>(node)?.times(factor.units[0].as_ref()?)?;
        part.places += factor.places;
        let [mut sum, part] = sum.aligned(part)?;
        for (sum, part) in sum.units.iter_mut().zip(part.units) {
            *sum = match (sum.take(), part) {
                (Some(sum), Some(part)) => Some(sum.checked_add(&part)?),
                _ => None,
            };
        }
        Some(sum)
    }

    /// What a condition, a number or a date comes to, for people to read. A sum is cut to the digits that
    /// a [`Decimal`] has, and is blank if even that cannot hold it.
    pub(crate) fn values(self, node: &Node) -> Vec<FactValue<'static>> {
        if self.is_condition(node) {
            return self.holds(node).into_iter().map(FactValue::from).collect();
        }
        let numbers = self.numbers::<i128>(node).map(Scaled::decimals);
        let numbers = numbers
            .or_else(|| self.numbers::<BigInt>(node).map(Scaled::decimals))
            .unwrap_or_default();
        match self.column(node) {
            Some((_, FactCells::Dates(_), _)) => {
                numbers.into_iter().map(|date| date.map(DateTime::from_number).into()).collect()
            }
            _ => numbers.into_iter().map(FactValue::from).collect(),
        }
    }
}

impl<T: Whole + ToString> Scaled<T> {
    fn decimals(self) -> Vec<Option<Decimal>> {
        let decimal = |units: T| match units.to_u64().filter(|_| self.places < 30) {
            Some(units) => Some(Decimal::from_units(units, self.places as u32)),
            None => {
                let digits = units.to_string();
                let kept = &digits[..digits.len().min(34 + usize::from(digits.starts_with('-')))];
                format!("{kept}e{}", (digits.len() - kept.len()) as i64 - self.places as i64)
                    .parse()
                    .ok()
            }
        };
        self.units.into_iter().map(|units| decimal(units?)).collect()
    }
}

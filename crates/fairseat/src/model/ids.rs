//! Typed 32-bit indices, and a vector that only one kind of index can address.

use std::{
    marker::PhantomData,
    mem,
    ops::{Deref, DerefMut, Index, IndexMut, Range},
};

/// The most students, schools or applications that a market holds. It leaves `u32::MAX` free to
/// mean "none", also for an index one past the end.
pub(crate) const MAX_COUNT: usize = u32::MAX as usize - 1;

pub(crate) trait Id: Copy + Ord {
    fn new(index: usize) -> Self;

    fn index(self) -> usize;

    fn next(self) -> Self {
        Self::new(self.index() + 1)
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl Id for $name {
            #[inline]
            fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A student of one market. It means nothing in another market.
    pub StudentId
}
id! {
    /// A school of one market. It means nothing in another market.
    pub SchoolId
}
id! {
    /// A group of students of one market. It means nothing in another market.
    pub GroupId
}
id! {
    /// A block of one school's seats, in one market. It means nothing in another market.
    pub BlockId
}
id! {
    /// A claim on a block, as a place in all students' claims laid end to end. Of two claims of one
    /// student, she tries the lower first.
    pub(crate) ClaimId
}
id! {
    /// An application, as a position in all students' lists laid end to end. Of two edges of one
    /// student, she prefers the lower.
    pub(crate) EdgeId
}
id! {
    /// A place in all schools' lists laid end to end, or in all blocks' queues. Of two positions in
    /// one list, the lower comes first.
    pub(crate) QueuePosition
}
id! {
    /// A rotation of one [`Lattice`](crate::Lattice). It means nothing in another lattice.
    pub RotationId
}
id! {
    /// A precedence between two rotations, as a position in all rotations' lists laid end to end.
    pub(crate) ArcId
}

id! {
    /// A sibling of one student, as a position in all students' siblings laid end to end.
    pub(crate) LinkId
}

impl RotationId {
    /// The rotation's number, from 0. A rotation that must be eliminated before another has the
    /// lower number.
    pub fn index(self) -> usize {
        Id::index(self)
    }
}

impl EdgeId {
    pub(crate) const FIRST: Self = Self(0);
}

impl StudentId {
    pub(crate) const FIRST: Self = Self(0);

    /// The student's number, from 0, in the order in which students were added.
    pub fn index(self) -> usize {
        Id::index(self)
    }
}

/// A student or a school that can be kept as its number. It serves the reader of files.
#[doc(hidden)]
pub trait Numbered: Copy + Send + Sync + 'static {
    /// The one whose `index` is this.
    fn of_number(number: u32) -> Self;
}

impl Numbered for StudentId {
    fn of_number(number: u32) -> Self {
        Self(number)
    }
}

impl Numbered for SchoolId {
    fn of_number(number: u32) -> Self {
        Self(number)
    }
}

impl SchoolId {
    /// Stands for "no school" where an `Option` would double the size of a large array.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The school's number, from 0, in the order in which schools were added.
    pub fn index(self) -> usize {
        Id::index(self)
    }

    pub(crate) fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

impl BlockId {
    /// Stands for "no block", as [`SchoolId::NONE`] does for no school.
    pub(crate) const NONE: Self = Self(u32::MAX);

    pub(crate) fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

impl GroupId {
    /// Stands for "no group", as [`SchoolId::NONE`] does for no school.
    pub(crate) const NONE: Self = Self(u32::MAX);

    /// The group's number, from 0, in the order in which groups were first mentioned.
    pub fn index(self) -> usize {
        Id::index(self)
    }

    pub(crate) fn get(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// The ids below `count`.
pub(crate) fn all<I: Id>(
    count: usize,
) -> impl ExactSizeIterator<Item = I> + DoubleEndedIterator + Clone {
    (0..count).map(I::new)
}

/// The ids in `range`.
pub(crate) fn each<I: Id>(range: Range<I>) -> impl ExactSizeIterator<Item = I> + Clone {
    indices(range).map(I::new)
}

pub(crate) fn indices<I: Id>(range: Range<I>) -> Range<usize> {
    range.start.index()..range.end.index()
}

/// The runs of two or more `equal` neighbours in a list whose first item has the id `start`.
pub(crate) fn runs<I: Id, T>(
    start: I,
    list: &[T],
    equal: impl FnMut(&T, &T) -> bool,
) -> impl Iterator<Item = Range<I>> {
    let mut end = start.index();
    list.chunk_by(equal).filter_map(move |run| {
        end += run.len();
        (run.len() > 1).then(|| I::new(end - run.len())..I::new(end))
    })
}

/// One `T` for each id of the kind `I`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IdVec<I, T>(Vec<T>, PhantomData<I>);

impl<I, T: Clone> IdVec<I, T> {
    pub(crate) fn filled(value: T, len: usize) -> Self {
        vec![value; len].into()
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self(items, PhantomData)
    }
}

impl<I, T> From<IdVec<I, T>> for Vec<T> {
    fn from(items: IdVec<I, T>) -> Self {
        items.0
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<It: IntoIterator<Item = T>>(items: It) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I, T> Deref for IdVec<I, T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<I, T> DerefMut for IdVec<I, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    fn index(&self, id: I) -> &T {
        &self.0[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<I: Id, T> IdVec<I, T> {
    pub(crate) fn slice(&self, range: Range<I>) -> &[T] {
        &self.0[indices(range)]
    }

    pub(crate) fn slice_mut(&mut self, range: Range<I>) -> &mut [T] {
        &mut self.0[indices(range)]
    }

    /// The slices at `ranges`, which ascend and do not overlap, for threads to work on apart.
    pub(crate) fn slices_mut(&mut self, ranges: impl Iterator<Item = Range<I>>) -> Vec<&mut [T]> {
        let (mut rest, mut passed) = (self.0.as_mut_slice(), 0);
        let slices = ranges.map(indices).map(|range| {
            let slice;
            (slice, rest) = mem::take(&mut rest)[range.start - passed..].split_at_mut(range.len());
            passed = range.end;
            slice
        });
        slices.collect()
    }
}

/// Where each owner's list lies, when the lists are laid end to end.
#[derive(Clone, Debug)]
pub(crate) struct Spans<Owner, Item> {
    /// One more than there are owners: the last is the end of the last list.
    starts: IdVec<Owner, Item>,
}

impl<Owner: Id, Item: Id> Spans<Owner, Item> {
    /// The spans for `owner_count` owners, given each item's owner in any order.
    pub(crate) fn count(owner_count: usize, owners: impl Iterator<Item = Owner>) -> Self {
        let mut lengths = vec![0_u32; owner_count + 1];
        owners.for_each(|owner| lengths[owner.index()] += 1);
        Self::of_lengths(owner_count, lengths)
    }

    /// Owners past the last length have no items.
    pub(crate) fn of_lengths(owner_count: usize, mut lengths: Vec<u32>) -> Self {
        lengths.resize(owner_count + 1, 0);
        let mut total = 0;
        let starts = lengths.into_iter().map(|length| {
            let start = Item::new(total);
            total += length as usize;
            start
        });
        Self { starts: starts.collect() }
    }

    /// The same spans, behind this many items that nobody owns.
    pub(crate) fn after(mut self, items: usize) -> Self {
        self.starts.iter_mut().for_each(|start| *start = Item::new(start.index() + items));
        self
    }

    pub(crate) fn owner_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The start of the owner's span. One past the last owner, it is the end of all.
    pub(crate) fn start(&self, owner: Owner) -> Item {
        self.starts[owner]
    }

    pub(crate) fn of(&self, owner: Owner) -> Range<Item> {
        self.starts[owner]..self.starts[owner.next()]
    }

    #[inline]
    pub(crate) fn prefetch(&self, owner: Owner) {
        prefetch_index::prefetch_index(self.starts.as_slice(), owner.index());
    }

    /// Hands out the positions of each owner's span in turn: the second half of a counting sort.
    pub(crate) fn dealer(&self) -> impl FnMut(Owner) -> Item + use<Owner, Item> {
        let mut next = self.starts.clone();
        move |owner| {
            let position = next[owner];
            next[owner] = position.next();
            position
        }
    }
}

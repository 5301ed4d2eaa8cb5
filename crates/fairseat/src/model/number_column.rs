//! A column of exact numbers, in as little room as they allow.
//!
//! It costs nothing while it is all blank. It costs 4 bytes a row while its numbers, with the point
//! moved by one count of places, are small and whole: those then sort as integers. Otherwise it costs
//! 32 bytes a row.

use rayon::prelude::*;

use super::{decimal::Decimal, shared};

/// A blank among the units. It sorts after every number.
pub(super) const BLANK: u32 = u32::MAX;

/// A column of exact numbers. Rows past its end are blank.
#[derive(Clone, Debug, Default)]
pub struct NumberColumn {
    /// The numbers times ten to the power of `places`.
    units: Vec<u32>,
    places: u32,
    /// Stands in place of the units, once a number does not fit them.
    exact: Option<Vec<Option<Decimal>>>,
}

/// The units with the point moved `by` more places, if they are still small.
#[inline(always)]
fn shifted(units: u32, by: u32) -> Option<u32> {
    const POWERS: [u32; 10] =
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000];
    units.checked_mul(*POWERS.get(by as usize)?).filter(|&units| units != BLANK)
}

impl NumberColumn {
    /// Whether no row has a number.
    pub fn is_blank(&self) -> bool {
        self.len() == 0
    }

    fn len(&self) -> usize {
        self.exact.as_ref().map_or(self.units.len(), Vec::len)
    }

    /// Makes it blank, and keeps its room.
    pub fn clear(&mut self) {
        self.units.clear();
        (self.places, self.exact) = (0, None);
    }

    /// The row's number.
    pub fn get(&self, row: usize) -> Option<Decimal> {
        match &self.exact {
            None => Some(Decimal::from_units(self.small(row)?.into(), self.places)),
            Some(values) => *values.get(row)?,
        }
    }

    /// Integers that order as the numbers do, if it has such.
    pub(super) fn units(&self) -> Option<&[u32]> {
        self.exact.is_none().then_some(&self.units)
    }

    /// Each row's number in units, and the places of those, if it has such.
    pub(crate) fn scaled(&self) -> Option<(impl Fn(usize) -> Option<u32>, u32)> {
        self.exact.is_none().then_some((|row| self.small(row), self.places))
    }

    /// The row's entry of [`Self::units`].
    #[inline]
    pub(super) fn small(&self, row: usize) -> Option<u32> {
        self.units.get(row).copied().filter(|&units| units != BLANK)
    }

    /// Gives a row its number. Rows must be given in ascending order.
    #[inline(always)]
    pub fn put(&mut self, row: usize, value: Decimal) {
        match value.to_units() {
            Some((units, places)) => self.put_units(row, units, places),
            None => self.put_exact(row, value),
        }
    }

    /// [`Self::put`] for the number that has these digits, of which the last `places` follow the point.
    #[inline(always)]
    pub fn put_units(&mut self, row: usize, units: u32, places: u32) {
        let is_ready = self.exact.is_none() && (places <= self.places || self.widen(places));
        match is_ready.then(|| shifted(units, self.places - places)).flatten() {
            Some(units) => {
                if self.units.len() < row {
                    self.units.resize(row, BLANK);
                }
                self.units.push(units);
            }
            None => self.put_exact(row, Decimal::from_units(units.into(), places)),
        }
    }

    fn put_exact(&mut self, row: usize, value: Decimal) {
        let values = self.make_exact();
        values.resize(row, None);
        values.push(Some(value));
    }

    /// Makes it the column of these whole numbers, which are all below `u32::MAX`, and counts them.
    #[inline]
    pub fn set_whole(&mut self, values: impl Iterator<Item = u32>) -> usize {
        self.clear();
        self.units.extend(values);
        self.units.len()
    }

    /// Replaces [`Self::units`], which it must have.
    pub(super) fn set_units(&mut self, units: impl IndexedParallelIterator<Item = u32>) {
        units.with_min_len(shared::CHUNK).collect_into_vec(&mut self.units);
    }

    /// Moves the point to `places`, which are no fewer, if all units then stay small.
    #[cold]
    fn widen(&mut self, places: u32) -> bool {
        let by = places - self.places;
        let highest = self.units.iter().filter(|&&units| units != BLANK).max();
        let fits = shifted(highest.copied().unwrap_or(0), by).is_some();
        if fits {
            let factor = 10_u32.pow(by);
            self.units
                .iter_mut()
                .filter(|units| **units != BLANK)
                .for_each(|units| *units *= factor);
            self.places = places;
        }
        fits
    }

    fn make_exact(&mut self) -> &mut Vec<Option<Decimal>> {
        if self.exact.is_none() {
            self.exact = Some((0..self.len()).map(|row| self.get(row)).collect());
            self.units = Vec::new();
        }
        self.exact.get_or_insert_default()
    }

    /// Makes the units of the two columns comparable, or else leaves one without units.
    pub(super) fn align(&mut self, other: &mut Self) {
        if self.is_blank() || other.is_blank() || self.exact.is_some() || other.exact.is_some() {
            return;
        }
        let places = self.places.max(other.places);
        for column in [self, other] {
            if column.places < places && !column.widen(places) {
                column.make_exact();
            }
        }
    }

    /// Puts the rows of `new` in, from row `first` on.
    pub fn append(&mut self, first: usize, new: &Self) {
        if new.is_blank() {
            return;
        }
        let are_small = self.exact.is_none() && new.exact.is_none();
        if are_small
            && (new.places == self.places || new.places > self.places && self.widen(new.places))
        {
            self.units.resize(first, BLANK);
            self.units.extend_from_slice(&new.units);
        } else {
            let values = (0..new.len()).filter_map(|row| Some((row, new.get(row)?)));
            values.for_each(|(row, value)| self.put(first + row, value));
        }
    }

    /// Makes row `i` what row `order[i]` was.
    pub(super) fn reorder(&mut self, order: &[u32]) {
        fn gather<T: Copy + Send + Sync>(values: &mut Vec<T>, order: &[u32], blank: T) {
            if !values.is_empty() {
                *values = shared::gather(values, order, blank);
            }
        }
        gather(&mut self.units, order, BLANK);
        self.exact.iter_mut().for_each(|values| gather(values, order, None));
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, seq::IndexedRandom};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn numbers_come_back_as_written_and_units_keep_their_order() {
        let texts = [
            "",
            "0",
            "7",
            "250",
            "0.5",
            "99.125",
            "0.000000001",
            "0.0000000001",
            "429496.7295",
            "4294967294",
            "4294967295",
            "-1",
            "1e40",
        ];
        let mut small = 0;
        for seed in 0..5_000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let pool: Vec<_> = texts.sample(&mut rng, 3).copied().collect();
            let (mut columns, mut written) = (<[NumberColumn; 2]>::default(), [vec![], vec![]]);
            for side in [0, 0, 0, 1, 1] {
                let (mut part, first) = (NumberColumn::default(), written[side].len());
                for row in 0..rng.random_range(0..4) {
                    let text = *pool.choose(&mut rng).unwrap();
                    text.parse().into_iter().for_each(|value| part.put(row, value));
                    written[side].push(text);
                }
                columns[side].append(first, &part);
            }
            let [first, second] = &mut columns;
            first.align(second);
            let mut pairs = Vec::new();
            for (column, written) in columns.iter().zip(&written) {
                for (row, text) in written.iter().enumerate() {
                    let shown = column.get(row).map(|value| value.to_string()).unwrap_or_default();
                    assert_eq!(shown, *text, "seed {seed}");
                    pairs.extend(column.small(row).zip(column.get(row)));
                }
            }
            if columns.iter().all(|column| column.units().is_some()) {
                small += 1;
                for (a, b) in pairs.iter().flat_map(|a| pairs.iter().map(move |b| (a, b))) {
                    assert_eq!(a.0.cmp(&b.0), a.1.cmp(&b.1), "seed {seed}");
                }
            }
        }
        assert!((500..4_500).contains(&small), "{small}");
    }
}

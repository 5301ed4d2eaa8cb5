//! Sums of decimal numbers, with every digit kept.

use std::{cmp::Ordering, collections::BTreeMap, fmt};

use num_bigint::{BigInt, Sign};
use num_traits::Zero;

use crate::model::decimal::Decimal;

/// The exact value of an [`Objective`](crate::Objective). It prints with all of its digits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Total {
    /// The value in units of 10^-`places`. It ends in a zero only if `places` is 0.
    units: BigInt,
    places: u32,
}

impl Total {
    pub(super) fn sum(numbers: impl Iterator<Item = Decimal>) -> Self {
        let mut by_exponent = BTreeMap::<i64, BigInt>::new();
        for (coefficient, exponent) in numbers.map(Decimal::parts) {
            *by_exponent.entry(exponent).or_default() += coefficient;
        }
        let unit = by_exponent.keys().next().map_or(0, |&lowest| lowest.min(0));
        let in_units = |(exponent, sum): (i64, BigInt)| sum * power_of_ten(exponent - unit);
        let (mut units, mut places): (BigInt, _) =
            (by_exponent.into_iter().map(in_units).sum(), -unit as u32);
        while places > 0 && (&units % 10_u32).is_zero() {
            (units, places) = (units / 10, places - 1);
        }
        Self { units, places }
    }

    /// Each total as a whole number of one unit.
    pub(super) fn in_common_units(totals: Vec<Self>) -> Vec<BigInt> {
        let places = totals.iter().map(|total| total.places).fold(0, u32::max);
        let scale = |total: Self| total.units * power_of_ten((places - total.places).into());
        totals.into_iter().map(scale).collect()
    }

    /// The value as a [`Decimal`], if that has room for it.
    pub fn to_decimal(&self) -> Option<Decimal> {
        self.to_string().parse().ok()
    }

    /// The nearest `f64`, which may be infinite.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().expect("a total prints as a plain number")
    }
}

/// Ten to a power that is not negative.
fn power_of_ten(exponent: i64) -> BigInt {
    BigInt::from(10).pow(exponent as u32)
}

impl From<Decimal> for Total {
    fn from(number: Decimal) -> Self {
        Self::sum([number].into_iter())
    }
}

impl Ord for Total {
    fn cmp(&self, other: &Self) -> Ordering {
        let scaled = |total: &Self, by: &Self| &total.units * power_of_ten(by.places.into());
        scaled(self, other).cmp(&scaled(other, self))
    }
}

impl PartialOrd for Total {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Total {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places as usize;
        let mut digits = format!("{:0width$}", self.units.magnitude(), width = places + 1);
        if places > 0 {
            digits.insert(digits.len() - places, '.');
        }
        formatter.pad_integral(self.units.sign() != Sign::Minus, "", &digits)
    }
}

impl fmt::Debug for Total {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

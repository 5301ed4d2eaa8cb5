//! Exact decimal numbers for priorities, scores, lottery numbers and weights.
//!
//! Floating point would make two 18-digit lottery numbers equal, and hand to the drawn lottery a
//! tie that the district had already broken. Here every number has a 128-bit sort key that keeps
//! its exact order, so sorting applicants compares plain integers.

use std::{cmp::Ordering, fmt, hash, str::FromStr};

const MAX_DIGITS: u32 = 34;
/// 10^34 < 2^113.
const DIGIT_BITS: u32 = 113;
const EXPONENT_BITS: u32 = 12;
/// The greatest power of ten, up or down, at which a number's first digit may stand.
const MAX_MAGNITUDE: i64 = 999;

/// An exact decimal number of up to 34 significant digits.
///
/// ```
/// use fairseat::Decimal;
///
/// let low: Decimal = "0.100000000000000001".parse()?;
/// assert!(low < "0.100000000000000002".parse()?);
/// assert_eq!(Decimal::from(250), "2.5e2".parse()?);
/// # Ok::<(), fairseat::ParseDecimalError>(())
/// ```
#[derive(Clone, Copy)]
pub struct Decimal {
    /// `coefficient * 10^exponent`, with the exponent in the low [`EXPONENT_BITS`] bits.
    packed: i128,
}

/// Why a text is not a [`Decimal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParseDecimalError {
    /// It has none of the forms `12`, `-3.5` and `1.2e-3`.
    #[error("is not a number")]
    NotANumber,
    /// It has more than 34 significant digits.
    #[error("has more than {MAX_DIGITS} significant digits")]
    TooManyDigits,
    /// Its power of ten is above 999 or below -999.
    #[error("has a power of ten beyond ±{MAX_MAGNITUDE}")]
    OutOfRange,
}

impl Decimal {
    #[inline]
    fn new(coefficient: i128, exponent: i64) -> Self {
        let low_bits = i128::from(exponent) & ((1 << EXPONENT_BITS) - 1);
        Self { packed: coefficient << EXPONENT_BITS | low_bits }
    }

    /// The coefficient, and the power of ten that it is multiplied by.
    #[inline]
    pub(crate) fn parts(self) -> (i128, i64) {
        let spare = 64 - EXPONENT_BITS;
        (self.packed >> EXPONENT_BITS, (self.packed as i64) << spare >> spare)
    }

    /// The number with the other sign.
    #[doc(hidden)]
    pub fn negated(self) -> Self {
        let (coefficient, exponent) = self.parts();
        Self::new(-coefficient, exponent)
    }

    /// The number as a `u32`, if it is whole and in range.
    #[inline]
    pub fn to_u32(self) -> Option<u32> {
        // Every whole number of up to 34 digits is held with the exponent 0.
        match self.parts() {
            (coefficient, 0) => coefficient.try_into().ok(),
            _ => None,
        }
    }

    /// The number that has these digits, of which the last `places` follow the point.
    #[doc(hidden)]
    #[inline]
    pub fn from_units(mut units: u64, mut places: u32) -> Self {
        while places > 0 && units.is_multiple_of(10) {
            (units, places) = (units / 10, places - 1);
        }
        Self::new(units.into(), -i64::from(places))
    }

    /// Undoes [`Self::from_units`], where the digits are few.
    #[inline]
    pub(crate) fn to_units(self) -> Option<(u32, u32)> {
        let (coefficient, exponent) = self.parts();
        Some((coefficient.try_into().ok()?, (-exponent).try_into().ok()?))
    }

    /// The nearest `f64`, which is the same on every platform.
    pub(crate) fn to_f64(self) -> f64 {
        match self.parts() {
            // Both are exact as floats, so the one division rounds as it should.
            (coefficient, exponent @ -18..=0) if coefficient.abs() < 1 << 53 => {
                coefficient as i64 as f64 / 10_u64.pow(-exponent as u32) as f64
            }
            _ => self.to_string().parse().expect("a decimal prints as a number"),
        }
    }

    /// An integer that orders as the number does. It is never an extreme of `i128`.
    pub(crate) fn sort_key(self) -> i128 {
        let (coefficient, exponent) = self.parts();
        let Some(log) = coefficient.unsigned_abs().checked_ilog10() else { return 0 };
        let magnitude = i128::from(exponent + i64::from(log) + MAX_MAGNITUDE);
        let digits = coefficient.abs() * 10_i128.pow(MAX_DIGITS - 1 - log);
        coefficient.signum() * (magnitude << DIGIT_BITS | digits)
    }
}

macro_rules! from_integer {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Decimal {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::new(value.into(), 0)
            }
        }
    )*};
}
from_integer!(i32, u32, i64, u64);

impl FromStr for Decimal {
    type Err = ParseDecimalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (number, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let power = power.parse::<i32>().map_err(|_| ParseDecimalError::NotANumber)?;
        let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|byte| byte.is_ascii_digit()) {
            return Err(ParseDecimalError::NotANumber);
        }

        let length = whole.len() + fraction.len();
        let Some(leading_zeros) = digits().position(|byte| byte != b'0') else {
            return Ok(Self::from(0));
        };
        let trailing_zeros = digits().rev().take_while(|&byte| byte == b'0').count();
        let significant = length - leading_zeros - trailing_zeros;
        if significant > MAX_DIGITS as usize {
            return Err(ParseDecimalError::TooManyDigits);
        }
        let exponent = i64::from(power) + trailing_zeros as i64 - fraction.len() as i64;
        let magnitude = exponent + significant as i64 - 1;
        if magnitude.abs() > MAX_MAGNITUDE {
            return Err(ParseDecimalError::OutOfRange);
        }

        let significant = digits().skip(leading_zeros).take(significant);
        let size = significant.fold(0, |sum, byte| sum * 10 + i128::from(byte - b'0'));
        let coefficient = if number.starts_with('-') { -size } else { size };
        Ok(if exponent > 0 && magnitude < MAX_DIGITS.into() {
            Self::new(coefficient * 10_i128.pow(exponent as u32), 0)
        } else {
            Self::new(coefficient, exponent)
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (coefficient, exponent) = self.parts();
        let size = coefficient.unsigned_abs();
        let unsigned = match usize::try_from(-exponent) {
            Ok(0) => size.to_string(),
            Ok(places) if places <= MAX_DIGITS as usize => {
                let mut digits = format!("{size:0width$}", width = places + 1);
                digits.insert(digits.len() - places, '.');
                digits
            }
            _ => format!("{size}e{exponent}"),
        };
        formatter.pad_integral(coefficient >= 0, "", &unsigned)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let ((own, exponent), (others, other_exponent)) = (self.parts(), other.parts());
        match exponent == other_exponent || own.signum() != others.signum() {
            true => own.cmp(&others),
            false => self.sort_key().cmp(&other.sort_key()),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl hash::Hash for Decimal {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.sort_key().hash(state);
    }
}

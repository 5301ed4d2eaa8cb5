//! Means over draws, and how sure they are.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A figure that each draw has. All but the last are counted as in a [`Summary`](crate::Summary).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Students with a seat.
    Assigned,
    /// Students who ranked no school above their own.
    FirstChoices,
    /// Students with a better school than under deferred acceptance on the same lottery.
    BetterOff,
    /// Students with a worse one.
    WorseOff,
    /// The ranks that those who are better off gain, together.
    RanksGained,
    /// Students who consent.
    Consenting,
}

impl Measure {
    /// In the order in which they are saved.
    pub(super) const ALL: [Self; 6] = [
        Self::Assigned,
        Self::FirstChoices,
        Self::BetterOff,
        Self::WorseOff,
        Self::RanksGained,
        Self::Consenting,
    ];

    /// Every measure.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter()
    }

    /// Its name in files, such as `better_off`.
    pub fn as_str(self) -> &'static str {
        ["assigned", "first_choices", "better_off", "worse_off", "ranks_gained", "consenting"]
            [self as usize]
    }
}

/// A [`Measure`] over the draws of a simulation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Its mean.
    pub mean: f64,
    /// The sample standard deviation: how much one lottery differs from another. It needs two draws.
    pub deviation: Option<f64>,
    /// The half-width of the 95% confidence interval for the mean over all possible lotteries, by
    /// Student's t. It needs two draws.
    pub margin: Option<f64>,
}

/// Values below 2³², over fewer than 2³² draws, so that nothing here overflows.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub(super) sum: u128,
    pub(super) squares: u128,
}

impl Moments {
    pub(crate) fn of(value: u64) -> Self {
        Self { sum: value.into(), squares: u128::from(value).pow(2) }
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.sum += other.sum;
        self.squares += other.squares;
    }

    /// The number of draws squared, times the variance; or `None` if no draws can have given these.
    pub(super) fn spread(self, draws: u32) -> Option<u128> {
        let most = u128::from(draws) * u128::from(u32::MAX).pow(2);
        let squares = Some(self.squares).filter(|&squares| squares <= most)?;
        (squares * u128::from(draws)).checked_sub(self.sum.checked_pow(2)?)
    }

    pub(crate) fn estimate(self, draws: u32) -> Estimate {
        let count = f64::from(draws);
        let spread = self.spread(draws).filter(|_| draws > 1);
        let deviation = spread.map(|spread| (spread as f64 / (count * (count - 1.0))).sqrt());
        // Past a million draws t no longer changes in the digits that matter.
        let t = StudentsT::new(0.0, 1.0, (count - 1.0).min(1e6)).ok().map(|t| t.inverse_cdf(0.975));
        let margin = deviation.zip(t).map(|(deviation, t)| t * deviation / count.sqrt());
        Estimate { mean: self.sum as f64 / count, deviation, margin }
    }
}

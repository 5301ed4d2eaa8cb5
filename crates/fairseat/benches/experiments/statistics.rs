//! The geometric mean of some runs' times, with its 95% confidence interval by Student's t.
//!
//! Times are skewed: a market with fewer seats than students takes many times as long as one with more.
//! An interval around their plain mean would often reach below zero.

use statrs::{
    distribution::{ContinuousCDF, StudentsT},
    statistics::Statistics,
};

#[derive(Default)]
pub(crate) struct Times {
    seconds: Vec<f64>,
    /// A capped run counts with the cap, so with any of them a mean is only a lower bound.
    pub(crate) capped: usize,
}

impl Times {
    pub(crate) fn add(&mut self, seconds: f64, is_capped: bool) {
        self.seconds.push(seconds);
        self.capped += usize::from(is_capped);
    }

    pub(crate) fn mean(&self) -> f64 {
        self.seconds.iter().mean()
    }

    /// The interval's low end, the geometric mean and its high end.
    pub(crate) fn interval(&self) -> [f64; 3] {
        let logs = || self.seconds.iter().map(|seconds| seconds.ln());
        let (count, mean) = (self.seconds.len() as f64, logs().mean());
        let t = StudentsT::new(0.0, 1.0, count - 1.0).expect("there are at least two instances");
        let margin = t.inverse_cdf(0.975) * logs().std_dev() / count.sqrt();
        [mean - margin, mean, mean + margin].map(f64::exp)
    }
}

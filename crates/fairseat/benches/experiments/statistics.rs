//! The mean of some runs' times, with its 95% confidence interval by Student's t.

use statrs::{
    distribution::{ContinuousCDF, StudentsT},
    statistics::Statistics,
};

#[derive(Default)]
pub(crate) struct Times {
    seconds: Vec<f64>,
    /// A capped run counts with the cap, so with any of them the mean is only a lower bound.
    pub(crate) capped: usize,
}

impl Times {
    pub(crate) fn add(&mut self, seconds: f64, is_capped: bool) {
        self.seconds.push(seconds);
        self.capped += usize::from(is_capped);
    }

    /// The interval's low end, the mean and its high end.
    pub(crate) fn interval(&self) -> [f64; 3] {
        let (count, mean) = (self.seconds.len() as f64, self.seconds.iter().mean());
        let t = StudentsT::new(0.0, 1.0, count - 1.0).expect("there are at least two instances");
        let margin = t.inverse_cdf(0.975) * self.seconds.iter().std_dev() / count.sqrt();
        [(mean - margin).max(0.0), mean, mean + margin]
    }
}

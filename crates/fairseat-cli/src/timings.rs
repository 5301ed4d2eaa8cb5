//! `--timings`: how long a command spent on reading, solving and writing.

use std::time::Instant;

use crate::console::say;

#[derive(clap::Args)]
pub(crate) struct TimingArgs {
    /// Also print the milliseconds spent on reading, solving and writing
    #[arg(long, display_order = 90)]
    timings: bool,
}

pub(crate) struct Clock {
    is_shown: bool,
    /// When each phase began.
    starts: Vec<Instant>,
}

impl TimingArgs {
    pub(crate) fn start(&self) -> Clock {
        Clock { is_shown: self.timings, starts: vec![Instant::now()] }
    }
}

impl Clock {
    /// Ends the reading, and the next time the solving.
    pub(crate) fn lap(&mut self) {
        self.starts.push(Instant::now());
    }

    /// Ends the writing.
    pub(crate) fn report(mut self) {
        self.lap();
        let phases = ["read", "solve", "write"].iter().zip(self.starts.windows(2));
        let phases = phases.map(|(phase, span)| {
            format!("{phase}_ms={:.3}", (span[1] - span[0]).as_secs_f64() * 1e3)
        });
        if self.is_shown {
            say(phases.collect::<Vec<_>>().join(" "));
        }
    }
}

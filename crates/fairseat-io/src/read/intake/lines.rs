//! The line of each accepted row, for problems that show only once all rows are in.

/// It stores only where a run starts: of rows on one line, or of rows on one line each.
#[derive(Default)]
pub(crate) struct Lines {
    /// A run's first row, that row's line, and the lines from one row to the next.
    runs: Vec<(usize, u64, u64)>,
    rows: usize,
}

impl Lines {
    #[inline(always)]
    pub(crate) fn push(&mut self, line: u64) {
        match self.runs.last_mut() {
            Some(&mut (first, start, step))
                if start + (self.rows - first) as u64 * step == line => {}
            Some((first, start, step)) if *first + 1 == self.rows && *start == line => *step = 0,
            _ => self.runs.push((self.rows, line, 1)),
        }
        self.rows += 1;
    }

    /// One or more rows on a line each, from a `line` below all earlier ones.
    pub(crate) fn push_each(&mut self, line: u64, rows: usize) {
        self.push(line);
        self.rows += rows - 1;
    }

    pub(crate) fn len(&self) -> usize {
        self.rows
    }

    pub(crate) fn of(&self, row: usize) -> u64 {
        let (first, line, step) = self.runs[self.runs.partition_point(|run| run.0 <= row) - 1];
        line + (row - first) as u64 * step
    }
}

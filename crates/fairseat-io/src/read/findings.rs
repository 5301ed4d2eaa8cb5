//! The problems and warnings of one reading.

use std::collections::BTreeMap;

use crate::diagnostic::{Checked, Diagnostic, MAX_PROBLEMS, ReadError, STRICT};

/// Warnings of one kind are shown up to this many.
const MAX_ALIKE: usize = 10;

#[derive(Default)]
pub(crate) struct Findings {
    problems: Vec<Diagnostic>,
    /// Where the problems of the batch in hand start. They are found a column at a time, and kept in
    /// the order of their lines.
    batch_start: Option<usize>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// What the first release misread, and now needs no warning.
    pub(crate) corrections: Vec<Diagnostic>,
    /// For each kind of warning that any row can cause: where its last is, how many are shown, and how
    /// many are not.
    tallies: BTreeMap<&'static str, [usize; 3]>,
}

impl AsMut<Self> for Findings {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl Findings {
    /// Records the problem, if there is one, so that reading can go on and find others.
    #[inline]
    pub(crate) fn keep<T>(&mut self, checked: Checked<T>) -> Option<T> {
        checked.map_err(|problem| self.add(*problem)).ok()
    }

    #[cold]
    pub(crate) fn add(&mut self, problem: Diagnostic) {
        self.problems.insert(self.place_of(problem.line), problem);
        self.problems.truncate(MAX_PROBLEMS);
    }

    fn place_of(&self, line: Option<u64>) -> usize {
        let start = self.batch_start.unwrap_or(self.problems.len());
        start + self.problems[start..].partition_point(|earlier| earlier.line <= line)
    }

    /// Whether a problem on this line would still be reported.
    pub(crate) fn has_room(&self, line: u64) -> bool {
        self.place_of(Some(line)) < MAX_PROBLEMS
    }

    pub(crate) fn begin_batch(&mut self) {
        self.batch_start = Some(self.problems.len());
    }

    pub(crate) fn end_batch(&mut self) {
        self.batch_start = None;
    }

    /// Records a warning. Past the first few of its `kind`, it is only counted.
    pub(crate) fn tally(&mut self, kind: &'static str, warning: impl FnOnce() -> Diagnostic) {
        self.tally_up_to(MAX_ALIKE, kind, warning);
    }

    /// Whether one more warning of this kind would be shown.
    pub(crate) fn has_room_for(&self, kind: &str) -> bool {
        self.tallies.get(kind).is_none_or(|&[_, shown, _]| shown < MAX_ALIKE)
    }

    /// As [`Self::tally`], for what mostly holds of a whole column, so that one warning says it all.
    pub(crate) fn once(&mut self, kind: &'static str, warning: impl FnOnce() -> Diagnostic) {
        self.tally_up_to(1, kind, warning);
    }

    #[cold]
    fn tally_up_to(
        &mut self,
        most: usize,
        kind: &'static str,
        warning: impl FnOnce() -> Diagnostic,
    ) {
        let [last, shown, others] = self.tallies.entry(kind).or_default();
        if *shown < most {
            (*last, *shown) = (self.warnings.len(), *shown + 1);
            self.warnings.push(warning());
        } else {
            *others += 1;
        }
    }

    /// The warnings, each tally's last with the count of the others.
    pub(crate) fn take_warnings(&mut self) -> Vec<Diagnostic> {
        for [last, _, others] in std::mem::take(&mut self.tallies).into_values() {
            self.warnings[last].message += &match others {
                0 => String::new(),
                1 => "; 1 more is like it".into(),
                _ => format!("; {others} more are like it"),
            };
        }
        self.corrections.extend(self.warnings.iter().filter(|w| w.is_correction).cloned());
        std::mem::take(&mut self.warnings)
    }

    /// The warnings of a reading that has no problems, unless it is strict and they become such.
    pub(crate) fn finish(&mut self, is_strict: bool) -> Result<Vec<Diagnostic>, ReadError> {
        if !self.has_problems() && is_strict {
            for mut warning in self.take_warnings() {
                warning.remedy += STRICT;
                self.add(warning);
            }
        }
        if self.has_problems() { Err(self.take_error()) } else { Ok(self.take_warnings()) }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.problems.len() == MAX_PROBLEMS
    }

    pub(crate) fn has_problems(&self) -> bool {
        !self.problems.is_empty()
    }

    pub(crate) fn take_error(&mut self) -> ReadError {
        self.take_warnings();
        let Self { problems, mut corrections, .. } = std::mem::take(self);
        corrections.extend(problems.iter().filter(|problem| problem.is_correction).cloned());
        ReadError { problems, corrections }
    }
}

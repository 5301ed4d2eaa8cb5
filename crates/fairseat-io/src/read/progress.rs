//! How much of the CSV file in hand has been read, for a caller who shows it.

use std::path::Path;

pub(super) type Watcher<'a> = &'a (dyn Fn(u64, u64) + Sync);

pub(super) struct Progress<'a> {
    watcher: Watcher<'a>,
    /// It is 0 for a pipe.
    size: u64,
}

impl<'a> Progress<'a> {
    pub(super) fn new(watcher: Watcher<'a>) -> Self {
        Self { watcher, size: 0 }
    }

    pub(super) fn begin(&mut self, file: &Path) {
        self.size = file.metadata().map_or(0, |file| file.len());
    }

    pub(super) fn reach(&self, bytes: u64) {
        (self.watcher)(bytes, self.size.max(bytes));
    }
}

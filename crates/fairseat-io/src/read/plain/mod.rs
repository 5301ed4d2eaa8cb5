//! A short cut through a large table of applications, for the blocks of it that are plain.
//!
//! In a plain block every line is one whole row, every school is spelt exactly, and every number is
//! small and whole. It is read a column at a time, and several blocks at once. Nothing here words a
//! problem: any other block goes back to the decoder, and is then read row by row. So the short cut
//! changes neither the market nor any message.

mod applications;
mod directory;
mod grid;

use std::{
    collections::BTreeMap,
    fs::File,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

pub(super) use applications::Plan;
use applications::Rows;

use super::{cells::Context, decode::Decoder, intake::Intake, records::Splitter};

/// More would only wait for the file.
const MAX_THREADS: usize = 4;
/// With this many blocks waiting, a thread waits for the one that is adding. If that does not help,
/// another has stalled, and reading ahead ends.
const MAX_WAITING: usize = 32;

#[derive(Default)]
struct Block {
    text: String,
    /// How far the file had been read with it.
    bytes_read: u64,
    rows: Rows,
    is_plain: bool,
}

/// Blocks are read and added in the file's order. A thread that finds another one adding leaves its
/// block to that one, since waking a thread can take longer than reading a block does.
struct Relay<'a, 'o> {
    plan: &'a Plan,
    context: &'a Context,
    shape: grid::Shape,
    /// Each end has the number of its next block.
    source: Mutex<(usize, &'a mut Decoder<File>)>,
    sink: Mutex<(usize, &'a mut Intake<'o>, &'a mut u64)>,
    waiting: Mutex<BTreeMap<usize, Block>>,
    spare: Mutex<Vec<Block>>,
    is_over: AtomicBool,
}

/// Adds blocks until one is not plain, and gives whether there were any.
pub(super) fn read(
    plan: &Plan,
    splitter: &mut Splitter<File>,
    context: &Context,
    intake: &mut Intake<'_>,
) -> bool {
    let Some((decoder, separator, line)) = splitter.between_records() else { return false };
    let first_line = *line;
    let relay = Relay {
        plan,
        context,
        shape: grid::Shape { separator, width: context.headers.len() },
        source: Mutex::new((0, decoder)),
        sink: Mutex::new((0, intake, line)),
        waiting: Mutex::default(),
        spare: Mutex::default(),
        is_over: AtomicBool::new(false),
    };
    rayon::in_place_scope(|scope| {
        for _ in 1..rayon::current_num_threads().min(MAX_THREADS) {
            scope.spawn(|_| relay.work());
        }
        relay.work();
    });
    relay.add(lock(&relay.sink));
    let mut source = lock(&relay.source);
    while let Some((_, block)) = lock(&relay.waiting).pop_last() {
        source.1.unread(block.text);
    }
    *lock(&relay.sink).2 > first_line
}

impl<'a, 'o> Relay<'a, 'o> {
    fn work(&self) {
        let mut room = Vec::new();
        while let Some((number, mut block)) = self.next_block() {
            let grid = grid::Grid::new(&block.text, self.shape, &mut room);
            block.is_plain = grid.and_then(|grid| block.rows.fill(&grid, self.plan)).is_some();
            self.is_over.fetch_or(!block.is_plain, Relaxed);
            lock(&self.waiting).insert(number, block);
            let is_backed_up = || lock(&self.waiting).len() >= MAX_WAITING;
            if let Some(sink) =
                self.sink.try_lock().ok().or_else(|| is_backed_up().then(|| lock(&self.sink)))
            {
                self.add(sink);
                self.is_over.fetch_or(is_backed_up(), Relaxed);
            }
        }
    }

    fn next_block(&self) -> Option<(usize, Block)> {
        let mut block = lock(&self.spare).pop().unwrap_or_default();
        block.text.clear();
        let (number, decoder) = &mut *lock(&self.source);
        if self.is_over.load(Relaxed) || !decoder.read_ahead(&mut block.text) {
            return None;
        }
        block.bytes_read = decoder.bytes_read;
        *number += 1;
        Some((*number - 1, block))
    }

    /// Adds the waiting blocks whose turn it is.
    fn add(&self, mut sink: MutexGuard<'_, (usize, &'a mut Intake<'o>, &'a mut u64)>) {
        let (number, intake, line) = &mut *sink;
        while !intake.findings.is_full() {
            let mut waiting = lock(&self.waiting);
            let next = waiting.first_entry().filter(|next| next.key() == number);
            let Some(mut block) = next.filter(|next| next.get().is_plain).map(|next| next.remove())
            else {
                return;
            };
            drop(waiting);
            block.rows.add(&block.text, **line, self.plan, self.context, intake);
            intake.progress.reach(block.bytes_read);
            *number += 1;
            **line += block.rows.len() as u64;
            lock(&self.spare).push(block);
        }
        self.is_over.store(true, Relaxed);
    }
}

/// A thread's panic reaches the caller through the scope, so the others need not repeat it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! The one pass through a table's rows. Each batch is split and turned into values a column at a time on
//! any thread, and the values are added in the file's order. So nothing depends on the threads.

use std::{
    mem,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use encoding_rs::Encoding;

use super::{
    open::{Rest, Table, TextFile},
    relay::{MAX_THREADS, relay},
    widths::{Widths, unnamed_value},
};
use crate::{
    diagnostic::{Checked, Diagnostic, MAX_PROBLEMS},
    read::{
        batch::Batch,
        csv::{
            decode::Guess,
            file::describe,
            split::{Split, split},
        },
        findings::Findings,
        values::{
            convert::Remarks,
            rows::{Row, Rows},
        },
    },
};

/// The most rows that a spreadsheet holds, and that older ones did. A sheet in such a format says so itself.
const SHEET_ROWS: u64 = 1 << 20;
const OLD_SHEET_ROWS: u64 = 1 << 16;

#[derive(Default)]
struct Piece<Values> {
    batch: Batch,
    /// For a block that comes straight from a text file.
    block: Option<Block>,
    values: Values,
    remarks: Remarks,
}

struct Block {
    encoding: &'static Encoding,
    guess: Option<Guess>,
    /// How far the file had been read with it.
    bytes_read: u64,
    split: Split,
}

/// What is checked of every row, whatever the table's shape.
struct Checks {
    widths: Widths,
    /// The unused columns without a header, and whether cells beyond the last are like them.
    unnamed: Vec<usize>,
    watches_beyond: bool,
    has_warned_of_unnamed: AtomicBool,
}

const UNNAMED: &str = "unnamed";

impl Table<'_> {
    /// Goes through all rows that fit the header, until there are as many problems as are reported.
    pub(crate) fn read<Values: Default + Send, S: AsMut<Findings> + Send>(
        self,
        sink: &mut S,
        prepare: impl Fn(Rows<'_>, &mut Values, &mut Remarks) + Sync,
        add: impl FnMut(Rows<'_>, &mut Values, &mut S) + Send,
    ) -> Checked<()> {
        let widths = self.widths();
        self.read_within(widths, sink, prepare, add)
    }

    /// The same, for rows of other widths.
    pub(crate) fn read_within<Values: Default + Send, S: AsMut<Findings> + Send>(
        self,
        widths: Widths,
        sink: &mut S,
        prepare: impl Fn(Rows<'_>, &mut Values, &mut Remarks) + Sync,
        mut add: impl FnMut(Rows<'_>, &mut Values, &mut S) + Send,
    ) -> Checked<()> {
        let Self { columns, opener, held, mut rest, is_all_held, is_text, notes, .. } = self;
        if let Some((_, problem)) = notes.if_used.into_iter().find(|own| columns.is_used(own.0)) {
            return Err(problem.into());
        }
        let about_ids = notes.about_ids.into_iter().filter(|(column, _)| columns.has_ids(*column));
        sink.as_mut().warnings.extend(about_ids.map(|(_, warning)| warning));
        let context = &columns.context;
        let (unnamed, watches_beyond) = match columns.is_read_again {
            true => (Vec::new(), false),
            false => (columns.unnamed(), !is_text),
        };
        let checks =
            Checks { widths, unnamed, watches_beyond, has_warned_of_unnamed: false.into() };
        let examine = |Piece { batch, values, remarks, .. }: &mut Piece<Values>| {
            *remarks = Remarks::default();
            if checks.apply(Rows { context, batch }, remarks) {
                batch.retain(|record| widths.fit(Row { context, record }));
            }
            prepare(Rows { context, batch }, values, remarks);
        };

        let is_small = is_all_held && held.len() < 2;
        let threads = if is_small { 1 } else { rayon::current_num_threads().min(MAX_THREADS) };
        let (mut decoder, mut stitcher, mut sheet, mut separator, mut size) =
            (None, None, None, 0, 0);
        match &mut rest {
            Rest::Text(file) => {
                (separator, size) = (file.separator, file.size);
                let TextFile { decoder: bytes, stitcher: lines, .. } = &mut **file;
                (decoder, stitcher) = ((!is_all_held).then_some(bytes), Some(lines));
            }
            Rest::Sheet(rows) => sheet = Some(rows),
            Rest::None => {}
        }
        let (mut held, mut unread, mut last_line) = (held.into_iter(), None, 0);
        let mut doubts = [None, None];
        let take = |piece: &mut Piece<Values>| {
            piece.block = None;
            if let Some(batch) = held.next() {
                piece.batch = batch;
                return true;
            }
            let Some(decoder) = &mut decoder else {
                return sheet.as_mut().is_some_and(|sheet| sheet.fill(&mut piece.batch));
            };
            let read = decoder.next_block(&mut piece.batch.bytes);
            let (encoding, guess, bytes_read) =
                (decoder.encoding(), decoder.guess.take(), decoder.bytes_read);
            piece.block = Some(Block { encoding, guess, bytes_read, split: Split::default() });
            read.map_err(|fault| unread = Some(fault)) == Ok(true)
        };
        let work = |piece: &mut Piece<Values>| {
            if let Some(block) = &mut piece.block {
                block.split = split(&mut piece.batch, separator, block.encoding);
            }
            examine(piece);
        };
        let finish = |piece: &mut Piece<Values>| {
            let mut goes_on = true;
            if let (Some(block), Some(stitcher)) = (piece.block.take(), &mut stitcher) {
                if stitcher.is_stopped() {
                    return false;
                }
                opener.encodings.report(block.guess, &context.origin, sink.as_mut());
                (opener.progress)(block.bytes_read, size.max(block.bytes_read));
                match stitcher.stitch(&mut piece.batch, block.split, block.encoding) {
                    true => examine(piece),
                    false => piece.remarks.move_down(piece.batch.first_line),
                }
                goes_on = !stitcher.is_stopped();
            }
            let rows = Rows { context, batch: &piece.batch };
            if let Some(last) = rows.len().checked_sub(1) {
                last_line = piece.batch.record(last).line();
            }
            sink.as_mut().begin_batch();
            add(rows, &mut piece.values, sink);
            checks.pass_on(mem::take(&mut piece.remarks), &mut doubts, sink.as_mut());
            sink.as_mut().end_batch();
            goes_on && !sink.as_mut().is_full()
        };
        relay(threads, take, work, finish);

        let findings = sink.as_mut();
        if let Some(stitcher) = stitcher.filter(|_| !findings.is_full()) {
            unread.into_iter().for_each(|fault| stitcher.stop(fault));
            stitcher.finish().map_err(|fault| describe(&context.origin, fault))?;
        }
        let doubts = doubts.into_iter().zip(context.numbers.settled_marks());
        doubts
            .filter_map(|(doubt, is_settled)| doubt.filter(|_| !is_settled))
            .for_each(|doubt| findings.add(doubt));
        if last_line == SHEET_ROWS || last_line == OLD_SHEET_ROWS && context.origin.sheet.is_none()
        {
            findings.warnings.push(context.origin.says(
                format!("ends on line {last_line}, where a spreadsheet cuts a longer table off"),
                "Check that its last row is the last of the export, which must not pass through a spreadsheet.",
            ));
        }
        Ok(())
    }
}

impl Checks {
    /// Gives whether any row does not fit.
    fn apply(&self, rows: Rows<'_>, remarks: &mut Remarks) -> bool {
        let watches = self.watches_beyond || !self.unnamed.is_empty();
        if watches && !self.has_warned_of_unnamed.load(Relaxed) {
            let warning =
                rows.iter().find_map(|row| unnamed_value(row, &self.unnamed, self.watches_beyond));
            remarks.warnings.extend(warning.map(|warning| (UNNAMED, warning)));
        }
        let misfits = rows.iter().filter(|&row| !self.widths.fit(row)).take(MAX_PROBLEMS);
        misfits.for_each(|row| remarks.add(self.widths.problem(row)));
        !remarks.problems.is_empty()
    }

    fn pass_on(
        &self,
        remarks: Remarks,
        doubts: &mut [Option<Diagnostic>; 2],
        findings: &mut Findings,
    ) {
        remarks.problems.into_iter().for_each(|problem| findings.add(problem));
        for (kind, warning) in remarks.warnings {
            match kind {
                UNNAMED if self.has_warned_of_unnamed.swap(true, Relaxed) => {}
                UNNAMED => findings.warnings.push(warning),
                _ => findings.tally(kind, || warning),
            }
        }
        for (first, doubt) in doubts.iter_mut().zip(remarks.doubts) {
            *first = first.take().or(doubt);
        }
    }
}

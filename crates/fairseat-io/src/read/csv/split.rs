//! A block of whole lines to CSV rows (RFC 4180), with any separator and line ends. Rows that are all
//! blank are dropped.
//!
//! The `csv` and `simd-csv` crates both take an unclosed quote as the start of one long cell, so
//! the rows after it vanish without a word. Here it is an error. The tests hold this splitter to
//! the `csv` crate on well-formed files, and the `split` benchmark compares their speed.

use encoding_rs::Encoding;

use super::{
    decode::{Fault, valid_lines},
    masks::{WINDOW, equal, odd_so_far, places},
};
use crate::read::batch::{Batch, wide};

/// How far a block was split.
#[derive(Default)]
pub(crate) struct Split {
    /// The block's length. The batch's text may go on after it.
    pub(super) length: usize,
    /// Where the first row starts that was not split, and how many lines come before it.
    pub(super) rest: usize,
    pub(super) lines: u64,
    /// What is wrong with that row.
    pub(super) fault: Option<Fault>,
    /// Whether it is only that a quote is still open, so that the next block may mend it.
    pub(super) is_open: bool,
}

/// Gives the batch the rows of its bytes, taking the first to stand outside any quotes, on line 0.
pub(crate) fn split(batch: &mut Batch, separator: u8, encoding: &'static Encoding) -> Split {
    batch.clear_rows();
    let length = batch.bytes.len();
    if batch.bytes.last().is_some_and(|last| !b"\r\n".contains(last)) {
        batch.bytes.push(b'\n');
    }
    let (text, bad_bytes) = valid_lines(&batch.bytes, encoding);
    let mut scan = Scan { text, separator, ..Scan::default() };
    let ends = scan.cells(&mut batch.starts);
    let rest = batch.starts[ends.last().copied().unwrap_or(0) as usize] as usize;
    let fault = scan.open.map(|open| {
        Fault::BadQuote(text[open..].split(['\r', '\n']).next().unwrap_or_default().into())
    });
    let (fault, is_open) = match bad_bytes {
        Some(bad_bytes) if !scan.is_broken => (Some(bad_bytes), false),
        _ => (fault, scan.open.is_some() && !scan.is_broken),
    };

    let is_bare =
        |all, &byte: &u8| all & ((byte as i8 > b'"' as i8) | (byte == b'\n') | (byte == separator));
    batch.is_dressed = !text.as_bytes().chunks(1024).all(|part| part.iter().fold(true, is_bare));
    let Scan { breaks, doubled, .. } = scan;
    unescape(batch, &doubled);
    let breaks = &breaks[..breaks.partition_point(|&at| at < rest)];
    set_rows(batch, &ends, breaks, separator);
    Split { length, rest, lines: (ends.len() + breaks.len()) as u64, fault, is_open }
}

/// `ends` has the number of cells up to each row's end, and `breaks` the line ends within cells.
fn set_rows(batch: &mut Batch, ends: &[u32], breaks: &[usize], separator: u8) {
    let (mut first, mut are_filled) = (0, true);
    let (bytes, starts) = (&batch.bytes, &batch.starts);
    let is_value = |byte: u8| (byte as i8 > b'"' as i8) & (byte != separator);
    batch.rows.extend(ends.iter().map(|&end| {
        let start = starts[first as usize] as usize;
        are_filled &= is_value(bytes[start]) || bytes[start] == b'"' && is_value(bytes[start + 1]);
        std::mem::replace(&mut first, end)..end
    }));
    if !breaks.is_empty() {
        let above = |first: u32| breaks.partition_point(|&at| at < starts[first as usize] as usize);
        let lines = batch.rows.iter().enumerate().map(|(at, row)| (at + above(row.start)) as u64);
        batch.lines.extend(lines);
    }
    if !are_filled {
        batch.retain(|row| (0..row.len()).any(|column| !row.span(column).is_empty()));
    }
}

/// Puts each cell that has doubled quotes after the block again, with single ones.
fn unescape(batch: &mut Batch, doubled: &[[usize; 2]]) {
    for &[open, close] in doubled {
        let inner = open as u32 + 1..close as u32;
        let text = String::from_utf8_lossy(&batch.bytes[wide(&inner)]).replace("\"\"", "\"");
        let start = batch.bytes.len() as u32;
        batch.bytes.extend_from_slice(text.as_bytes());
        batch.unescaped.push((open as u32, start..batch.bytes.len() as u32));
    }
}

/// One pass over a block.
#[derive(Default)]
struct Scan<'a> {
    text: &'a str,
    separator: u8,
    /// The opening quote of the cell in hand, and whether that has doubled quotes so far.
    open: Option<usize>,
    has_doubled: bool,
    /// The second of two quotes that stand for one.
    second: Option<usize>,
    /// Whether text follows the quote that closes that cell. The pass ends there.
    is_broken: bool,
    /// The line ends within quotes.
    breaks: Vec<usize>,
    /// The opening and closing quote of each cell with doubled ones.
    doubled: Vec<[usize; 2]>,
}

impl Scan<'_> {
    /// Finds where each cell starts, and gives the number of cells up to each row's end.
    #[inline(never)]
    fn cells(&mut self, starts: &mut Vec<u32>) -> Vec<u32> {
        let bytes = self.text.as_bytes();
        starts.resize(starts.len().max(WINDOW + 1), 0);
        let (mut cells, mut rows, mut ends) = (0, 0, vec![0; bytes.len() / 32 + WINDOW]);
        let [has_quotes, has_crs] = [b'"', b'\r'].map(|byte| memchr::memchr(byte, bytes).is_some());
        let (windows, tail) = bytes.as_chunks::<WINDOW>();
        let mut last = [0; WINDOW];
        last[..tail.len()].copy_from_slice(tail);
        for (at, window) in (0..).step_by(WINDOW).zip(windows.iter().chain([&last])) {
            let (mut separators, mut line_ends) =
                (equal(window, self.separator), equal(window, b'\n'));
            let crs = if has_crs { equal(window, b'\r') } else { 0 };
            let edges = separators | line_ends | crs;
            if crs != 0 {
                let is_next = u64::from(bytes.get(at + WINDOW) == Some(&b'\n'));
                line_ends |= crs & !(line_ends >> 1 | is_next << 63);
            }
            if has_quotes {
                let inside = self.inside(at, equal(window, b'"'), edges);
                self.breaks.extend(places(line_ends & inside).map(|place| at + place));
                (separators, line_ends) = (separators & !inside, line_ends & !inside);
            }

            if starts.len() <= cells + WINDOW {
                starts.resize(2 * starts.len(), 0);
            }
            if ends.len() < rows + WINDOW {
                ends.resize(2 * ends.len(), 0);
            }
            let (starts, ends) = (&mut starts[cells + 1..][..WINDOW], &mut ends[rows..][..WINDOW]);
            let (mut new_cells, mut new_rows) = (0, 0);
            for place in places(separators | line_ends) {
                starts[new_cells % WINDOW] = (at + place + 1) as u32;
                new_cells += 1;
                ends[new_rows % WINDOW] = (cells + new_cells) as u32;
                new_rows += (line_ends >> place & 1) as usize;
            }
            (cells, rows) = (cells + new_cells, rows + new_rows);
            if self.is_broken {
                break;
            }
        }
        ends.truncate(rows);
        ends
    }

    /// The places of the window at `at` that are within quotes. `edges` are those that can end a cell.
    #[inline(always)]
    fn inside(&mut self, at: usize, quotes: u64, edges: u64) -> u64 {
        let before = if self.open.is_some() { u64::MAX } else { 0 };
        if quotes == 0 {
            return before;
        }
        // Mostly each quote stands at a cell's edge, and they open and close in turn.
        let inside = odd_so_far(quotes) ^ before;
        let (opening, closing) = (quotes & inside, quotes & !inside);
        let after_edges = edges << 1 | u64::from(self.is_edge(at.wrapping_sub(1)));
        let before_edges = edges >> 1 | u64::from(self.is_edge(at + WINDOW)) << 63;
        if opening & !after_edges | closing & !before_edges != 0 || self.has_doubled {
            return odd_so_far(self.turns(at, quotes)) ^ before;
        }
        self.open = (inside >> 63 == 1).then(|| at + opening.ilog2() as usize);
        inside
    }

    /// The block's two ends count as edges too.
    #[inline(always)]
    fn is_edge(&self, at: usize) -> bool {
        let byte = self.text.as_bytes().get(at);
        byte.is_none_or(|&byte| byte == self.separator || byte == b'\n' || byte == b'\r')
    }

    /// Those of the window's quotes that open or close a cell. Within a cell that does not start with
    /// one, a quote is a plain character, as in spreadsheets.
    #[inline(never)]
    fn turns(&mut self, start: usize, quotes: u64) -> u64 {
        let (text, separator, mut turns) = (self.text, char::from(self.separator), 0);
        let is_padding = |c: char| c.is_whitespace() && c != separator && c != '\n' && c != '\r';
        for at in places(quotes).map(|place| start + place) {
            match self.open {
                _ if self.second == Some(at) => continue,
                None if self
                    .is_edge(text[..at].trim_end_matches(is_padding).len().wrapping_sub(1)) =>
                {
                    self.open = Some(at);
                }
                None => continue,
                Some(_) if text[at + 1..].starts_with('"') => {
                    (self.has_doubled, self.second) = (true, Some(at + 1));
                    continue;
                }
                Some(open)
                    if self.is_edge(
                        text.len() - text[at + 1..].trim_start_matches(is_padding).len(),
                    ) =>
                {
                    self.doubled.extend(self.has_doubled.then_some([open, at]));
                    (self.open, self.has_doubled) = (None, false);
                }
                Some(_) => {
                    self.is_broken = true;
                    break;
                }
            }
            turns |= 1 << (at - start);
        }
        turns
    }
}

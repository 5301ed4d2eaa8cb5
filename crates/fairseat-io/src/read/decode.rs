//! Bytes to text, in blocks of whole lines. The text must be UTF-8; a byte-order mark is dropped.

use std::io::{self, Read};

const BLOCK: usize = 1 << 17;
/// The most bytes in one row. It bounds the memory that a file without line ends can take.
pub(super) const MAX_ROW: usize = 1 << 20;

/// Why a file cannot be split into rows any further.
#[derive(Debug)]
pub(super) enum Fault {
    Io(io::Error),
    Utf16,
    /// Has the line, with a replacement character for each bad sequence.
    NotUtf8(String),
    RowTooLong,
    /// Has the text from the opening quote to the end of its line.
    BadQuote(String),
}

pub(super) struct Decoder<R> {
    source: R,
    /// Read, but not handed out yet.
    pending: Vec<u8>,
    started: bool,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(source: R) -> Self {
        Self { source, pending: Vec::with_capacity(2 * BLOCK), started: false }
    }

    /// Appends at least one line to `text`, or returns false at the end of the file.
    ///
    /// A fault is returned only once all lines before it have been handed out.
    pub(super) fn append_lines(&mut self, text: &mut String) -> Result<bool, Fault> {
        let end = self.fill()?;
        let lines = match str::from_utf8(&self.pending[..end]) {
            Ok(lines) => lines,
            Err(_) => lines_before_bad_bytes(&self.pending)?,
        };
        text.push_str(lines);
        let length = lines.len();
        self.pending.drain(..length);
        Ok(length > 0)
    }

    /// Reads until `pending` has a whole line, and returns where its last whole line ends.
    fn fill(&mut self) -> Result<usize, Fault> {
        loop {
            let mut block = self.source.by_ref().take(BLOCK as u64);
            let at_end = block.read_to_end(&mut self.pending).map_err(Fault::Io)? == 0;
            if !std::mem::replace(&mut self.started, true) {
                match self.pending[..] {
                    [0xef, 0xbb, 0xbf, ..] => drop(self.pending.drain(..3)),
                    [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, _, ..] | [_, 0, ..] => {
                        return Err(Fault::Utf16);
                    }
                    _ => {}
                }
            }
            if at_end {
                return Ok(self.pending.len());
            }
            // A final CR may be the first half of a CRLF.
            let certain = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
            match certain.iter().rposition(is_line_end) {
                Some(last) => return Ok(last + 1),
                None if self.pending.len() > MAX_ROW => return Err(Fault::RowTooLong),
                None => {}
            }
        }
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn lines_before_bad_bytes(bytes: &[u8]) -> Result<&str, Fault> {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    match valid.rfind(['\n', '\r']) {
        Some(last) => Ok(&valid[..=last]),
        None => {
            let line = bytes.split(is_line_end).next().unwrap_or_default();
            Err(Fault::NotUtf8(String::from_utf8_lossy(line).into()))
        }
    }
}

//! Bytes to text, in blocks of whole lines.
//!
//! A byte-order mark decides the encoding, and then the caller's choice. Without either, text is
//! UTF-8 until its first bytes beyond ASCII show that it is not. The code page is then a guess,
//! which the caller must pass on to the user.

use std::{
    io::{self, Read},
    mem,
};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

const BLOCK: usize = 1 << 17;
/// The most bytes in one row. It bounds the memory that a file without line ends can take.
pub(crate) const MAX_ROW: usize = 1 << 22;

/// Why a file cannot be split into rows any further.
#[derive(Debug)]
pub(crate) enum Fault {
    Io(io::Error),
    Binary,
    /// Has the line, with a replacement character for each bad sequence, and the encoding's name.
    BadBytes(String, &'static str),
    RowTooLong,
    /// Has the text from the opening quote to the end of its line.
    BadQuote(String),
}

/// A code page that was guessed, and the first words that depend on it.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) encoding: &'static Encoding,
    pub(crate) sample: String,
}

pub(crate) struct Decoder<R> {
    source: R,
    /// Lines that were handed back, and a fault that comes after them.
    unread: Vec<u8>,
    kept_fault: Option<Fault>,
    pub(crate) bytes_read: u64,
    /// Read, and turned into UTF-8 if need be, but not handed out yet.
    pending: Vec<u8>,
    started: bool,
    /// `None` while all that was handed out is ASCII, and nothing else has decided.
    encoding: Option<&'static Encoding>,
    /// For any encoding but UTF-8, until the end of the file.
    transcoder: Option<encoding_rs::Decoder>,
    /// The code page of the market's other files, which is a better guess than a new one.
    pub(crate) likely: Option<&'static Encoding>,
    pub(crate) guess: Option<Guess>,
    pub(crate) max_line: usize,
}

impl<R: Read> Decoder<R> {
    pub(crate) fn new(source: R, encoding: Option<&'static Encoding>) -> Self {
        Self {
            source,
            unread: Vec::new(),
            kept_fault: None,
            bytes_read: 0,
            pending: Vec::new(),
            started: false,
            encoding,
            transcoder: None,
            likely: None,
            guess: None,
            max_line: MAX_ROW,
        }
    }

    pub(crate) fn encoding(&self) -> &'static Encoding {
        self.encoding.unwrap_or(UTF_8)
    }

    /// The first good lines, until they are `enough`. They are still to be handed out.
    pub(crate) fn peek(&mut self, enough: impl Fn(&str) -> bool) -> &str {
        let (mut lines, mut block) = (Vec::new(), Vec::new());
        while let (text, None) = valid_lines(&lines, UTF_8)
            && !enough(text)
        {
            match self.next_block(&mut block) {
                Ok(true) => lines.extend_from_slice(&block),
                ended => {
                    self.kept_fault = ended.err();
                    break;
                }
            }
        }
        self.unread = lines;
        valid_lines(&self.unread, UTF_8).0
    }

    /// Replaces `block` by at least one line, or returns false at the end of the file. The lines may
    /// still have bad bytes, which [`valid_lines`] finds on any thread.
    ///
    /// A fault is returned only once all lines before it have been handed out.
    pub(crate) fn next_block(&mut self, block: &mut Vec<u8>) -> Result<bool, Fault> {
        if !self.unread.is_empty() {
            *block = mem::take(&mut self.unread);
            return Ok(true);
        } else if let Some(fault) = self.kept_fault.take() {
            return Err(fault);
        }
        let end = self.fill()?;
        let lines = &self.pending[..end];
        if self.encoding.is_none() && !lines.is_ascii() {
            if simdutf8::basic::from_utf8(lines).is_err() && is_legacy(lines) {
                self.guess_code_page(end);
                return self.next_block(block);
            }
            self.encoding = Some(UTF_8);
        }
        mem::swap(block, &mut self.pending);
        self.pending.clear();
        self.pending.extend_from_slice(&block[end..]);
        block.truncate(end);
        Ok(end > 0)
    }

    /// Reads until `pending` has a whole line, and returns where its last whole line ends.
    fn fill(&mut self) -> Result<usize, Fault> {
        let mut searched = 0;
        loop {
            let start = self.pending.len();
            self.pending.reserve(BLOCK);
            let mut block = self.source.by_ref().take(BLOCK as u64);
            let read = block.read_to_end(&mut self.pending).map_err(Fault::Io)?;
            let at_end = read == 0;
            self.bytes_read += read as u64;
            if !mem::replace(&mut self.started, true) {
                self.read_mark()?;
            }
            self.transcode_from(start, at_end);
            if at_end {
                return Ok(self.pending.len());
            }
            // A final CR may be the first half of a CRLF.
            let certain = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
            match certain[searched..].iter().rposition(is_line_end) {
                Some(last) => return Ok(searched + last + 1),
                None if self.pending.len() > self.max_line => return Err(Fault::RowTooLong),
                None => searched = certain.len(),
            }
        }
    }

    fn read_mark(&mut self) -> Result<(), Fault> {
        let start = &self.pending[..self.pending.len().min(200)];
        let zeros = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
        let (encoding, mark) = match (start, Encoding::for_bom(start)) {
            ([0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..], _) => {
                return Err(Fault::Binary);
            }
            (_, Some((encoding, mark))) => (Some(encoding), mark),
            _ if zeros(1) > start.len() / 4 => (Some(UTF_16LE), 0),
            _ if zeros(0) > start.len() / 4 => (Some(UTF_16BE), 0),
            _ => (self.encoding, 0),
        };
        self.pending.drain(..mark);
        self.set_encoding(encoding);
        Ok(())
    }

    fn set_encoding(&mut self, encoding: Option<&'static Encoding>) {
        self.encoding = encoding;
        let other = encoding.filter(|&encoding| encoding != UTF_8);
        self.transcoder = other.map(Encoding::new_decoder_without_bom_handling);
    }

    fn guess_code_page(&mut self, end: usize) {
        let lines = &self.pending[..end];
        let encoding = self.likely.unwrap_or_else(|| {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(lines, true);
            detector.guess(None, Utf8Detection::Deny)
        });
        let text = encoding.decode_without_bom_handling(lines).0;
        let sample = text.split(['\r', '\n', ',', ';', '\t', '"']).find(|cell| !cell.is_ascii());
        self.guess = Some(Guess { encoding, sample: sample.unwrap_or_default().into() });
        self.set_encoding(Some(encoding));
        self.transcode_from(0, false);
    }

    /// Turns `pending` into UTF-8 from `start` on. A bad sequence becomes a byte that is bad there too.
    fn transcode_from(&mut self, start: usize, at_end: bool) {
        let Some(transcoder) = &mut self.transcoder else { return };
        let raw = self.pending.split_off(start);
        let (mut rest, mut buffer) = (&raw[..], [0; 4096]);
        loop {
            let (result, read, written) =
                transcoder.decode_to_utf8_without_replacement(rest, &mut buffer, at_end);
            rest = &rest[read..];
            self.pending.extend_from_slice(&buffer[..written]);
            match result {
                DecoderResult::InputEmpty => break,
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => self.pending.push(0xff),
            }
        }
        if at_end {
            self.transcoder = None;
        }
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Whether bytes that are not UTF-8 are in a code page, and not UTF-8 with some damage. In a code
/// page, few sequences are good UTF-8 by chance.
fn is_legacy(bytes: &[u8]) -> bool {
    let good =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    let bad = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty());
    bad.count() > good.count()
}

/// The lines before the first that has bad bytes, and the fault of that one. The bytes were turned into
/// UTF-8 from `encoding`.
pub(crate) fn valid_lines<'a>(
    bytes: &'a [u8],
    encoding: &'static Encoding,
) -> (&'a str, Option<Fault>) {
    if let Ok(text) = simdutf8::basic::from_utf8(bytes) {
        return (text, None);
    }
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let end = valid.rfind(['\n', '\r']).map_or(0, |last| last + 1);
    let line = bytes[end..].split(is_line_end).next().unwrap_or_default();
    (&valid[..end], Some(Fault::BadBytes(String::from_utf8_lossy(line).into(), encoding.name())))
}

//! Opens the text files of one market, and words what goes wrong in decoding and splitting them.

use std::{fs::File, path::Path, sync::OnceLock};

use encoding_rs::{Encoding, REPLACEMENT};

use super::decode::{Decoder, Fault, Guess, MAX_ROW, valid_lines};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin, quoted, unreadable},
    read::findings::Findings,
};

/// The most bytes in a file that is read whole.
const MAX_WHOLE: usize = 1 << 30;

#[derive(Default)]
pub(crate) struct Encodings {
    told: Option<&'static Encoding>,
    /// One guess serves all files, so that equal bytes are equal names.
    guessed: OnceLock<&'static Encoding>,
}

impl Encodings {
    pub(crate) fn new(label: Option<&str>) -> Checked<Self> {
        let Some(label) = label else { return Ok(Self::default()) };
        let usual = match &*label.to_lowercase() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "macroman" | "mac-roman" => "macintosh",
            _ => label,
        };
        let told = Encoding::for_label(usual.as_bytes()).filter(|&found| found != REPLACEMENT);
        told.map(|_| Self { told, guessed: OnceLock::new() }).ok_or_else(|| {
            let remedy = "Give a name such as utf-8, windows-1252, macintosh or shift_jis.";
            Diagnostic::new(Path::new("--encoding"), "is no known encoding", remedy)
                .about(label)
                .into()
        })
    }

    pub(crate) fn open(&self, path: &Path) -> Checked<Decoder<File>> {
        let file = File::open(path).map_err(|error| unreadable(path, &error))?;
        let mut decoder = Decoder::new(file, self.told);
        decoder.likely = self.guessed.get().copied();
        Ok(decoder)
    }

    /// Warns of a decoder's guess, if it has made one.
    pub(crate) fn report(&self, guess: Option<Guess>, origin: &Origin, findings: &mut Findings) {
        if let Some(guess) = guess {
            self.guessed.get_or_init(|| guess.encoding);
            let (name, sample) = (guess.encoding.name(), quoted(&guess.sample));
            findings.warnings.push(origin.says(
                format!("is not UTF-8, and is read as {name}, which gives {sample}"),
                "If that is misspelt, name the code page with --encoding. The lottery is drawn from the names.",
            ));
        }
    }

    /// The whole file, with LF for every line end.
    pub(crate) fn read_whole(&self, origin: &Origin, findings: &mut Findings) -> Checked<String> {
        let too_large = || {
            origin.says(
                format!("is larger than {MAX_WHOLE} bytes"),
                "Use CSV tables, which may be far larger.",
            )
        };
        if origin.path.metadata().is_ok_and(|file| file.len() > MAX_WHOLE as u64) {
            return Err(too_large().into());
        }
        let (mut decoder, mut text) = (self.open(&origin.path)?, String::new());
        decoder.max_line = MAX_WHOLE;
        let mut block = Vec::new();
        loop {
            let fault = match decoder.next_block(&mut block) {
                Ok(false) => break,
                Ok(true) if text.len() + block.len() <= MAX_WHOLE => {
                    let (lines, fault) = valid_lines(&block, decoder.encoding());
                    text.push_str(lines);
                    fault
                }
                Ok(true) | Err(Fault::RowTooLong) => return Err(too_large().into()),
                Err(fault) => Some(fault),
            };
            if let Some(fault) = fault {
                return Err(describe(origin, (text.lines().count() as u64 + 1, fault)));
            }
        }
        self.report(decoder.guess, origin, findings);
        Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
    }
}

#[cold]
pub(crate) fn describe(origin: &Origin, (line, fault): (u64, Fault)) -> Box<Diagnostic> {
    let problem = match fault {
        Fault::Io(error) => return unreadable(&origin.path, &error).into(),
        Fault::Binary => {
            origin.says("the file is UTF-32 or is not text", "Save it as \"CSV UTF-8\".")
        }
        Fault::BadBytes(text, encoding) => {
            let remedy =
                "Type the damaged characters again, or name the file's code page with --encoding.";
            origin.says(format!("is not {encoding} text"), remedy).about(&text)
        }
        Fault::RowTooLong => {
            let message = format!("the row is longer than {MAX_ROW} bytes");
            origin.says(message, "Check that this is a CSV file, with one row a line.")
        }
        Fault::BadQuote(text) => {
            let remedy = "End the cell with a quote, and double each quote within it.";
            origin.says("opens a quote that does not close at the cell's end", remedy).about(&text)
        }
    };
    problem.on_line(line).into()
}

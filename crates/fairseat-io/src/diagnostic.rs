//! What is wrong with the input, as data: where, which value, and what to do about it.

use std::{
    error, fmt, io,
    ops::Range,
    path::{Path, PathBuf},
};

use unicode_width::UnicodeWidthStr;

use crate::text::printable;

/// Reading stops at this many problems.
pub(crate) const MAX_PROBLEMS: usize = 20;
/// What a remedy ends with where a warning counts as an error.
pub(crate) const STRICT: &str = " Under --strict, every warning is an error.";

/// A longer value is cut short when it is shown.
const MAX_SHOWN: usize = 60;

/// One error or warning about a market's files. Its `Display` form is safe for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The file or folder.
    pub path: PathBuf,
    /// The sheet, in a workbook.
    pub sheet: Option<String>,
    /// The line on which the row starts, or the sheet's row, from 1.
    pub line: Option<u64>,
    /// The column's header.
    pub column: Option<String>,
    /// The text at fault.
    pub value: Option<String>,
    /// What is wrong. Where there is a value, this continues a sentence that starts with it.
    pub message: String,
    /// What to do about it.
    pub remedy: String,
    /// Whether the first release read on here, and came to another market.
    pub(crate) is_correction: bool,
    /// The line of a policy, and below it a line that marks the place.
    pub(crate) excerpt: Option<Box<[String; 2]>>,
}

impl Diagnostic {
    pub(crate) fn new(path: &Path, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (message, remedy) = (message.into(), remedy.into());
        Self {
            path: path.into(),
            sheet: None,
            line: None,
            column: None,
            value: None,
            message,
            remedy,
            is_correction: false,
            excerpt: None,
        }
    }

    /// Marks what the first release misread, so that `verify` can name it as a cause.
    pub(crate) fn correcting(self) -> Self {
        Self { is_correction: true, ..self }
    }

    pub(crate) fn on_line(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Puts it at these bytes of a file's text, and shows their first line with them marked.
    pub(crate) fn marking(self, text: &str, bytes: Range<usize>) -> Self {
        let start =
            (0..=bytes.start.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (above, below) = text.split_at(start);
        let before = above.rsplit('\n').next().unwrap_or_default();
        let rest = below.lines().next().unwrap_or_default();
        let (marked, after) = rest.split_at_checked(bytes.len()).unwrap_or((rest, ""));
        let before = match before.char_indices().nth_back(MAX_SHOWN) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.into(),
        };
        let [before, marked, after] = [before, shortened(marked), shortened(after)]
            .map(|part| printable(&part.replace('\t', " ")));
        let mark = " ".repeat(before.width()) + &"^".repeat(marked.width().max(1));
        let line = above.matches('\n').count() as u64 + 1;
        Self { excerpt: Some([before + &marked + &after, mark].into()), ..self.on_line(line) }
    }

    pub(crate) fn in_column(self, column: &str) -> Self {
        Self { column: Some(column.into()), ..self }
    }

    /// The same finding at this place, in other words.
    pub(crate) fn saying(&self, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { message: message.into(), remedy: remedy.into(), ..self.clone() }
    }

    /// Its first line, with the file's name in place of its path, so that no machine shows in it.
    pub(crate) fn without_folder(&self) -> String {
        let path = self.path.file_name().map_or(self.path.clone(), Into::into);
        Self { path, ..self.clone() }.fault()
    }

    pub(crate) fn about(self, value: &str) -> Self {
        Self { value: Some(value.into()), ..self }
    }
}

pub(crate) fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let remedy = "Check that you may read it, and that no other program has locked it.";
    Diagnostic::new(path, format!("cannot be read: {error}"), remedy)
}

/// A file, or a sheet of one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    pub(crate) path: PathBuf,
    pub(crate) sheet: Option<String>,
}

impl Origin {
    pub(crate) fn file(path: &Path) -> Self {
        Self { path: path.into(), sheet: None }
    }

    pub(crate) fn says(&self, message: impl Into<String>, remedy: impl Into<String>) -> Diagnostic {
        Diagnostic { sheet: self.sheet.clone(), ..Diagnostic::new(&self.path, message, remedy) }
    }

    /// A short name, for a message about another table.
    pub(crate) fn name(&self) -> String {
        match (&self.sheet, self.path.file_name()) {
            (Some(sheet), _) => format!("sheet {}", quoted(sheet)),
            (None, name) => name.unwrap_or_default().to_string_lossy().into(),
        }
    }
}

/// A user's text in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(MAX_SHOWN).map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]))
}

/// The first few texts in quotes, and the number of the others.
pub(crate) fn quoted_list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut texts = texts.into_iter();
    let first: Vec<_> = texts.by_ref().take(8).map(|text| quoted(text.as_ref())).collect();
    first.join(", ") + &and_more(texts.count())
}

pub(crate) fn and_more(others: usize) -> String {
    if others == 0 { String::new() } else { format!(" (and {others} more)") }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", self.fault())?;
        if let Some(([text, mark], line)) = self.excerpt.as_deref().zip(self.line) {
            writeln!(formatter, "  {line} | {text}\n  {:1$} | {mark}", "", line.to_string().len())?;
        }
        write!(formatter, "  help: {}", printable(&self.remedy))
    }
}

impl Diagnostic {
    /// Its first line: where, and what is wrong.
    pub(crate) fn fault(&self) -> String {
        let places = [
            self.sheet.as_ref().map(|name| format!(", sheet {}", shortened(name))),
            self.line.map(|line| format!(", line {line}")),
            self.column.as_ref().map(|name| format!(", column {}", shortened(name))),
        ];
        let place: String = places.into_iter().flatten().collect();
        let value = match self.value.as_deref() {
            None => String::new(),
            Some("") => "the cell ".into(),
            Some(value) => quoted(value) + " ",
        };
        printable(&format!("{}{place}: {value}{}", self.path.display(), self.message))
    }
}

/// Why a market could not be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    pub(crate) problems: Vec<Diagnostic>,
    /// What the first release misread in these files.
    pub(crate) corrections: Vec<Diagnostic>,
}

impl ReadError {
    /// The problems in the order found: at least one, and at most 20.
    pub fn problems(&self) -> &[Diagnostic] {
        &self.problems
    }

    /// Whether reading stopped because it had found as many problems as it reports.
    pub fn is_truncated(&self) -> bool {
        self.problems.len() == MAX_PROBLEMS
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problems: Vec<_> = self.problems.iter().map(Diagnostic::to_string).collect();
        formatter.write_str(&problems.join("\n"))
    }
}

impl error::Error for ReadError {}

impl ReadError {
    /// Warnings as the errors that they are under `--strict`.
    pub(crate) fn strictly(mut problems: Vec<Diagnostic>) -> Self {
        problems.truncate(MAX_PROBLEMS);
        problems.iter_mut().for_each(|problem| problem.remedy += STRICT);
        Self { problems, corrections: Vec::new() }
    }

    pub(crate) fn of(problem: Diagnostic) -> Self {
        Self { problems: vec![problem], corrections: Vec::new() }
    }
}

/// The outcome of a step that can find one problem. The box keeps the usual case small.
pub(crate) type Checked<T> = Result<T, Box<Diagnostic>>;

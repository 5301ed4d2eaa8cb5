//! Names as CSV cells in which no spreadsheet finds a formula.
//!
//! A spreadsheet may split our lines at semicolons or tabs. Quotes do not stop that, since they count
//! only at the start of what it takes for a cell. So a cell can start within a name, after either of
//! these or after a line break, and only an apostrophe at that very place keeps it text.
//!
//! | name | cell |
//! |---|---|
//! | starts with `=`, `+`, `-` or `@` | an apostrophe, and the name |
//! | has a later part that does, or any that starts with a full-width form | [`MARK`], and an apostrophe before each part |
//!
//! Without the mark, `x;'=1` and `'＝1` are names as they stand, and stored results rely on that.

use std::{
    borrow::Cow,
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

/// No name starts with a tab, so no other cell that is written starts so.
const MARK: &str = "'\t";

const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Whether the text, after any apostrophes, starts as a spreadsheet formula does.
fn looks_like_formula(text: &str) -> bool {
    matches!(
        text.bytes().find(|&byte| byte != b'\''),
        Some(b'=' | b'+' | b'-' | b'@' | b'\t' | b'\r')
    )
}

/// The name, cut wherever a spreadsheet may start a cell. Each part keeps the separator that ends it.
fn parts(name: &str) -> impl Iterator<Item = &str> {
    let separators = name.match_indices([';', '\t', '\n', '\r']);
    let separators = separators.filter(|&(at, _)| !name[at..].starts_with("\r\n"));
    let ends = separators.map(|(at, _)| at + 1).chain([name.len()]);
    ends.scan(0, |start, end| Some(&name[std::mem::replace(start, end)..end]))
}

/// Whether an apostrophe at the start is not enough, or would be taken for the mark.
fn needs_mark(name: &str) -> bool {
    let starts_plainly = name.chars().next().is_none_or(char::is_alphanumeric);
    if name.bytes().fold(starts_plainly, |all, byte| all & (byte >= b' ') & (byte != b';')) {
        return false;
    }
    // A spreadsheet may drop spaces, and takes the doubled quotes of a part for an empty quotation.
    let is_formula = |part: &str| {
        part.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(SIGNS)
    };
    name.starts_with("\t'") || parts(name).skip(looks_like_formula(name).into()).any(is_formula)
}

fn with_apostrophe(name: &str) -> Cow<'_, str> {
    if looks_like_formula(name) { format!("'{name}").into() } else { name.into() }
}

/// The cell for a name: an apostrophe goes wherever a spreadsheet would start a formula.
pub(crate) fn name_to_cell(name: &str) -> Cow<'_, str> {
    match needs_mark(name) {
        true => parts(name).fold(MARK.to_owned(), |cell, part| cell + "'" + part).into(),
        false => with_apostrophe(name),
    }
}

/// Undoes [`name_to_cell`].
#[inline]
pub(crate) fn cell_to_name(cell: &str) -> &str {
    match cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)) {
        Some(rest) if cell.starts_with(MARK) => marked_name(cell).unwrap_or(rest),
        rest => rest.unwrap_or(cell),
    }
}

/// Such a name is no slice of its cell. These are rare, so each is kept once until the process ends,
/// and all other names are read without a copy.
#[cold]
fn marked_name(cell: &str) -> Option<&'static str> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let parts = parts(cell.strip_prefix(MARK)?).map(|part| part.strip_prefix('\''));
    let name = parts.collect::<Option<String>>().filter(|name| needs_mark(name))?;
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let name = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(name);
    Some(name)
}

/// The cell that the first release wrote for the same name.
pub(crate) fn as_first_released(cell: &str) -> Cow<'_, str> {
    if cell.starts_with(MARK) { with_apostrophe(cell_to_name(cell)) } else { cell.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every text of up to five of these characters.
    fn texts() -> Vec<String> {
        let mut texts = vec![String::new()];
        let alphabet = ['x', '=', '＋', ';', '\t', '\n', '\r', '\'', '"', ' '];
        for at in 0..11_111 {
            texts.extend(alphabet.map(|last| format!("{}{last}", texts[at])));
        }
        texts
    }

    #[test]
    fn every_name_reads_back_and_no_separator_uncovers_a_formula() {
        for name in texts() {
            let cell = name_to_cell(&name);
            assert_eq!(cell_to_name(&cell), name);
            let mut later = cell.split([';', '\t', '\n', '\r']).skip(1);
            let is_formula = |text: &str| text.trim_matches([' ', '"']).starts_with(['=', '＋']);
            assert!(!cell.trim().starts_with(['=', '＋']) && !later.any(is_formula), "{cell:?}");
        }
    }

    #[test]
    fn a_cell_of_the_first_release_reads_as_it_did() {
        for name in texts().iter().filter(|name| name.trim() == *name) {
            let is_guarded = name.trim_start_matches('\'').starts_with(['=', '\t', '\r']);
            let cell = format!("{}{name}", if is_guarded { "'" } else { "" });
            assert_eq!(cell_to_name(&cell), name);
            assert_eq!(as_first_released(&name_to_cell(name)), cell);
        }
    }
}

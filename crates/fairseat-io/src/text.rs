//! Keeps users' text from acting as commands in terminals and spreadsheets.

mod formulas;

use std::path::Path;

pub(crate) use formulas::{as_first_released, cell_to_name, name_to_cell};

/// The most bytes in a name.
pub(crate) const MAX_NAME: usize = 4_096;

/// Whether a terminal would act on the character, or reorder the text around it.
pub(crate) fn is_terminal_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with control characters spelt out, so that a terminal shows them and obeys none.
///
/// ```
/// assert_eq!(fairseat_io::printable("Zoë\u{1b}[2J"), r"Zoë\u{1b}[2J");
/// ```
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_terminal_control(character) {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The value as indented JSON. That allows some characters that a terminal would act on, so they
/// are escaped too.
pub(crate) fn json_text(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string_pretty(value).expect("all keys are strings");
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character != '\n' && is_terminal_control(character) {
            true => safe += &format!("\\u{:04x}", u32::from(character)),
            false => safe.push(character),
        }
    }
    safe
}

pub(crate) fn hex(bytes: &[u8]) -> String {
    let digit = |value: u8| b"0123456789abcdef"[usize::from(value)];
    let pairs = Vec::from_iter(bytes.iter().map(|byte| [byte >> 4, byte & 15].map(digit)));
    String::from_utf8(pairs.into_flattened()).expect("the digits are ASCII")
}

/// Whether a cell is blank, or says in a usual way that it has no value.
pub(crate) fn means_blank(cell: &str) -> bool {
    let words = ["", "na", "n/a", "n.a.", "<na>", "nan", "null", "none", "-", "–", "—", "\\n"];
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a name is safe to write back unchanged. Spreadsheet cells may hold tabs and line
/// breaks, which a terminal shows harmlessly.
pub(crate) fn is_plain_name(name: &str) -> bool {
    let is_printable_ascii = name.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~'));
    is_printable_ascii
        || name.char_indices().all(|(at, character)| match character {
            '\t' | '\n' => true,
            '\r' => name[at..].starts_with("\r\n"),
            _ => !character.is_control(),
        })
}

/// A count with commas between the thousands.
pub fn number(count: impl std::fmt::Display) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

/// A count with its noun, which takes an "s" in the plural.
pub fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = number(count);
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

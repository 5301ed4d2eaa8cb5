//! The hospitals/residents text format of the Python package `algmatch`, and Glasgow's variant.
//!
//! The header is the two counts on one line, or `0` and the two counts on three. A line for each
//! resident follows, `id choices…`, and one for each hospital, `id capacity residents…`. Ties stand
//! in parentheses. The counts are only compared with the lines that are there, so they cost nothing.

use super::lists::Owners;
use crate::{
    diagnostic::Checked,
    read::{
        cells::{Cell, Context},
        intake::Intake,
    },
};

const FORMAT: &str = "A hospitals/residents file starts with the numbers of residents and of \
    hospitals. For a table, give its folder, or use --schools and --applications.";

pub(super) fn read(text: &str, context: &Context, intake: &mut Intake<'_>) -> Checked<()> {
    let lines = (1..).zip(text.lines()).map(|(line, text)| context.cell(line, text.trim()));
    let mut lines = lines.filter(|line| !line.text.is_empty());
    let first = lines.next().ok_or_else(|| context.origin.says("is empty", FORMAT))?;
    let count = |line: Cell<'_>, text: &str| {
        text.parse::<u64>().map_err(|_| Box::new(line.says("is not a header of counts", FORMAT)))
    };
    let [residents, hospitals] = match (
        first.text.split_once(char::is_whitespace),
        lines.clone().nth(1),
    ) {
        (Some((residents, hospitals)), _) => {
            [count(first, residents)?, count(first, hospitals.trim())?]
        }
        (None, Some(third)) if first.text == "0" => {
            let second = lines.next().unwrap_or(third);
            lines.next();
            [count(second, second.text)?, count(third, third.text)?]
        }
        _ => {
            let remedy = "A header of three lines must start with 0. The variant with couples is not supported.";
            count(first, first.text)?;
            return Err(first.says("is not the header of a market without couples", remedy).into());
        }
    };
    let found = lines.clone().count();
    if residents.checked_add(hospitals) != Some(found as u64) {
        let message = format!(
            "announces {residents} residents and {hospitals} hospitals, but {found} lines follow"
        );
        return Err(first.says(message, "Give each resident and each hospital one line.").into());
    }

    let hospital_lines = lines.clone().skip(residents as usize);
    for line in hospital_lines.clone() {
        let mut words = words(line);
        let [name, capacity] = [(); 2].map(|()| words.next().unwrap_or(Cell { text: "", ..line }));
        intake.add_school(name, capacity, &[]);
    }
    let mut owners = Owners::default();
    for line in lines.take(residents as usize) {
        if let Some((name, list)) = intake.findings.keep(entry(line, 0)) {
            owners.add_named_list(name, &list, intake);
        }
    }
    let mut owners = Owners::default();
    for line in hospital_lines {
        if let Some((name, list)) = intake.findings.keep(entry(line, 1)) {
            owners.add_school_list(name, &list, intake);
        }
    }
    Ok(())
}

/// Each parenthesis is a word of its own. Some tools put a colon after an id or a capacity.
fn words(line: Cell<'_>) -> impl Iterator<Item = Cell<'_>> {
    let pieces = line
        .text
        .split(|c: char| c.is_whitespace() || c == ':')
        .flat_map(|word| word.split_inclusive(['(', ')']));
    let words = pieces.flat_map(|piece| {
        let (word, bracket) = piece.split_at(piece.trim_end_matches(['(', ')']).len());
        [word, bracket]
    });
    words.filter(|word| !word.is_empty()).map(move |text| Cell { text, ..line })
}

type Entry<'a> = (Cell<'a>, Vec<(u32, Cell<'a>)>);

/// The line's id, and the places and names after `skipped` more words.
fn entry(line: Cell<'_>, skipped: usize) -> Checked<Entry<'_>> {
    let bad = |message: &str| line.says(message, "Write a list such as 3 (1 4) 2, after the id.");
    let mut words = words(line);
    let name = words.next().filter(|word| !["(", ")"].contains(&word.text));
    let name = name.ok_or_else(|| bad("does not start with an id"))?;
    let (mut list, mut place, mut is_in_tie) = (Vec::new(), 1, false);
    for word in words.skip(skipped) {
        match (word.text, is_in_tie) {
            ("(", true) => return Err(bad("has a tie within a tie").into()),
            (")", false) => return Err(bad("closes a tie that it did not open").into()),
            ("(" | ")", _) => is_in_tie = !is_in_tie,
            _ => list.push((place, word)),
        }
        place += u32::from(!is_in_tie);
    }
    if is_in_tie { Err(bad("opens a tie that it does not close").into()) } else { Ok((name, list)) }
}

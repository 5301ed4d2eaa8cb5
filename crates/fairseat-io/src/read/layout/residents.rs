//! The hospitals/residents text format of the Python package `algmatch`, and Glasgow's variant.
//!
//! The header is the two counts on one line, or on three lines with a 0 for the couples first or between
//! them. A line for each resident follows, `id choices…`, and one for each hospital, `id capacity
//! residents…`. Ties stand in parentheses. The counts are only compared with the lines that are there, so
//! they cost nothing.
//!
//! A stable-marriage file is the same without the capacities, which then come from the options.

use foldhash::HashSet;

use super::owners::Owners;
use crate::{
    diagnostic::Checked,
    read::{
        intake::state::Intake,
        values::cells::{Cell, Context},
    },
};

const FORMAT: &str = "A hospitals/residents file starts with the numbers of residents and of \
    hospitals. For a table, give its folder, or use --schools and --applications.";
const EITHER: &str = "If it is a stable-marriage file, give --capacity 1. If those numbers are \
    capacities, put a colon after each.";

pub(super) fn read(text: &str, context: &Context, intake: &mut Intake<'_>) -> Checked<()> {
    let lines = (1..).zip(text.lines()).map(|(line, text)| context.cell(line, text.trim()));
    let lines: Vec<_> = lines.filter(|line| !line.text.is_empty()).collect();
    let first = *lines.first().ok_or_else(|| context.origin.says("is empty", FORMAT))?;
    let ([residents, hospitals], lines) = header(first, &lines)?;
    if residents.checked_add(hospitals) != Some(lines.len() as u64) {
        let message = format!(
            "announces {residents} residents and {hospitals} hospitals, but {} lines follow",
            lines.len()
        );
        return Err(first.says(message, "Give each resident and each hospital one line.").into());
    }

    let (residents, hospitals) = lines.split_at(residents as usize);
    let has_capacities = intake.options.capacity.is_none();
    check_capacities(residents, hospitals, intake)?;
    for &line in hospitals {
        let mut words = words(line);
        let [name, capacity] = [(); 2].map(|()| words.next().unwrap_or(Cell { text: "", ..line }));
        intake.add_school(name, has_capacities.then_some(capacity), &[]);
    }
    let mut owners = Owners::default();
    for &line in residents {
        if let Some((name, list)) = intake.findings.keep(entry(line, 0)) {
            owners.add_named_list(name, &list, intake);
        }
    }
    let mut owners = Owners::default();
    for &line in hospitals {
        if let Some((name, list)) = intake.findings.keep(entry(line, has_capacities.into())) {
            owners.add_school_list(name, &list, intake);
        }
    }
    Ok(())
}

/// The numbers of residents and of hospitals, and the lines after them.
fn header<'a, 'b>(first: Cell<'a>, lines: &'b [Cell<'a>]) -> Checked<([u64; 2], &'b [Cell<'a>])> {
    let counts = |line: &Cell<'_>| {
        let counts = line.text.split_whitespace().map(str::parse).collect::<Result<Vec<u64>, _>>();
        counts.map_err(|_| Box::new(line.says("is not a header of counts", FORMAT)))
    };
    let alone = |at: usize| lines.get(at)?.text.parse::<u64>().ok();
    let (message, remedy) = match (&counts(&first)?[..], alone(1).zip(alone(2))) {
        (&[residents, hospitals], _) => return Ok(([residents, hospitals], &lines[1..])),
        (&[0], Some((residents, hospitals))) | (&[residents], Some((0, hospitals))) => {
            return Ok(([residents, hospitals], &lines[3..]));
        }
        ([_], Some(_)) => (
            "is not the header of a market without couples",
            "A header of three lines must have 0 on its first or its second. Couples are not supported.",
        ),
        ([_, _, _], _) => (
            "has three counts, as in student-project allocation, where lecturers rank the students and \
             limit several projects at once",
            "Limits that projects share are not supported. If you can do without them, remove the third \
             count and the lecturers' lines, and write each project as: id, capacity, its lecturer's list.",
        ),
        _ => ("is not a header of two counts", FORMAT),
    };
    Err(first.says(message, remedy).into())
}

/// A hospital's first number is its capacity, or in a stable-marriage file its first choice. It may be
/// that if it names a resident who applies there and is not further down.
fn check_capacities(
    residents: &[Cell<'_>],
    hospitals: &[Cell<'_>],
    intake: &mut Intake<'_>,
) -> Checked<()> {
    let mut firsts = HashSet::default();
    for &line in hospitals {
        let words: Vec<_> = words(line).map(|word| word.text).filter(|word| *word != "(").collect();
        let is_marked = |capacity: &str| {
            let end = capacity.as_ptr().addr() - line.text.as_ptr().addr() + capacity.len();
            line.text[end..].starts_with(':')
        };
        match words[..] {
            [_, first, ref rest @ ..] if rest.contains(&first) || is_marked(first) => {
                return match intake.options.capacity {
                    None => Ok(()),
                    Some(_) => {
                        Err(line.says("has a capacity of its own", "Leave out --capacity.").into())
                    }
                };
            }
            [hospital, first, ..] => _ = firsts.insert((first, hospital)),
            _ => {}
        }
    }
    let pairs = residents.iter().flat_map(|&line| {
        let mut words = words(line).map(|word| word.text);
        let resident = words.next().unwrap_or_default();
        words.map(move |hospital| (resident, hospital))
    });
    let (count, mutual) = (firsts.len(), pairs.filter(|pair| firsts.remove(pair)).count());
    if let Some(line) =
        hospitals.first().filter(|_| intake.options.capacity.is_some() && 2 * mutual < count)
    {
        let message =
            "is read without a capacity, but most hospitals' first choices did not apply there";
        intake
            .findings
            .warnings
            .push(line.says(message, "If those numbers are capacities, leave out --capacity."));
    }
    let Some(line) = hospitals.first().filter(|_| intake.options.capacity.is_none() && mutual > 0)
    else {
        return Ok(());
    };
    let doubt = "has a first number that could be a hospital's capacity, or a first choice as in a \
        stable-marriage file";
    if mutual == count && count > 1 && (residents.len() == hospitals.len() || count > 2) {
        return Err(line.says(doubt, EITHER).correcting().into());
    } else if 2 * mutual >= count {
        intake
            .findings
            .warnings
            .push(line.says(format!("{doubt}; it is read as a capacity"), EITHER));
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

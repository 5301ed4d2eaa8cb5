//! What a header means. Case, accents, spaces and punctuation play no part.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::names::folded;
use crate::read::options::{Role, TableName};

/// A longer header is a form's question, of which the start is enough.
const MAX_READ: usize = 400;

pub(super) const STUDENTS: &str = "student applicant resident pupil candidate child doctor";
pub(super) const SCHOOLS: &str = "school program programme hospital project college";
const CHOICES: &str = "choice preference pref option";
pub(super) const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh \
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";

pub(super) fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The header's runs of letters and of digits, in lower case.
pub(crate) fn words(header: &str) -> Vec<String> {
    let plain = header.chars().take(MAX_READ).nfkd().filter(|&c| !is_combining_mark(c));
    let plain: Vec<_> = plain.flat_map(char::to_lowercase).collect();
    let kind = |character: &char| (character.is_alphanumeric(), character.is_ascii_digit());
    let runs = plain.chunk_by(|a, b| kind(a) == kind(b));
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

pub(crate) fn key(header: &str) -> String {
    words(header).concat()
}

/// How surely a header has a role. A less sure one counts only where there is no surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// `id` or `name` alone, or a question that mentions a choice.
    Possible,
    /// `student name`, which gives way to `student id`.
    Likely,
    Plain,
    /// The user said so.
    Told,
}

pub(crate) fn fit(role: Role, table: TableName, key: &str) -> Option<Fit> {
    let is = |stems: &str, endings: &str| {
        let mut rests = stems.split(' ').filter_map(|stem| key.strip_prefix(stem));
        rests.any(|rest| rest.is_empty() || is_one_of(rest, endings))
    };
    let agent = |stems, owns_rows: bool| match () {
        () if is(stems, "s id no nr num number code identifier") => Some(Fit::Plain),
        () if is(stems, "name sname fullname") => Some(Fit::Likely),
        () if owns_rows && key == "id" && table != TableName::Applications => Some(Fit::Likely),
        () => (owns_rows && is_one_of(key, "id name fullname")).then_some(Fit::Possible),
    };
    let in_school_lists = table == TableName::Priorities;
    let is_rank = || is("rank choice preference pref", "ing order number no rank");
    let fits = match role {
        Role::Student => {
            return agent(
                STUDENTS,
                matches!(
                    table,
                    TableName::Students | TableName::Applications | TableName::Siblings
                ),
            );
        }
        Role::School => return agent(SCHOOLS, table == TableName::Schools),
        Role::Sibling => return agent("sibling", false).filter(|_| table == TableName::Siblings),
        Role::Name if table != TableName::Schools => false,
        Role::Name if key == "name" => return Some(Fit::Likely),
        Role::Name => SCHOOLS.split(' ').any(|school| key.strip_prefix(school) == Some("name")),
        Role::Capacity => {
            let counted = ["numberof", "noof", "total", "max", "available"];
            let rest = counted.iter().find_map(|start| key.strip_prefix(start)).unwrap_or(key);
            let rest = rest.strip_suffix("available").unwrap_or(rest);
            is_one_of(
                rest,
                "capacity capacities seats quota vacancies places slots spots positions",
            )
        }
        // Only the user can say whether higher is better.
        Role::Rating => false,
        // No table of a market has it.
        Role::Response => false,
        Role::Rank => !in_school_lists && is_rank(),
        Role::Priority if in_school_lists && (is_rank() || key == "position") => true,
        Role::Priority => is("priority", "class group level order rank"),
        Role::Lottery => is("lottery", "number no nr num"),
        Role::Score | Role::Weight | Role::Consent => is(role.as_str(), "s"),
        Role::Group => is_one_of(key, "group studentgroup reservegroup"),
    };
    fits.then_some(Fit::Plain)
}

/// Whether no table would take a column with this header for a role, a choice or a reserve.
pub(crate) fn is_plain_header(header: &str) -> bool {
    let has_role = |table| Role::all().any(|role| fit(role, table, &key(header)).is_some());
    !TableName::OF_MARKET.into_iter().any(has_role)
        && choice_number(header).is_none()
        && !header.contains([':', '：'])
}

/// What follows the colon of a header such as `reserve:low income`.
pub(crate) fn reserved_group(header: &str) -> Option<&str> {
    let (start, group) = header.split_once([':', '：'])?;
    is_one_of(&key(start), "reserve reserves reserved reservedseats").then(|| group.trim())
}

/// The number in a header such as `Choice 2`, `2nd choice`, `2` or `What is your second choice?`.
pub(crate) fn choice_number(header: &str) -> Option<(u32, Fit)> {
    // A grid puts the choice in brackets, and a remark in parentheses may mention another.
    let before_remark = header.split_once('(').map(|(question, _)| question);
    let parts = [bracketed(header), before_remark].into_iter().flatten();
    let mut worded = parts.filter(|part| mentions_choice(part));
    worded
        .find_map(number_in)
        .map(|(number, _)| (number, Fit::Possible))
        .or_else(|| number_in(header))
}

/// What a form's grid puts in brackets after its question.
pub(crate) fn bracketed(header: &str) -> Option<&str> {
    Some(header.strip_suffix(']')?.rsplit_once('[')?.1.trim())
}

/// The school in a matrix's header, if that is bare or from a form's grid.
pub(crate) fn school_in(header: &str) -> &str {
    bracketed(header).unwrap_or(header)
}

pub(crate) fn mentions_choice(header: &str) -> bool {
    words(header).iter().any(|word| is_one_of(word, CHOICES))
}

fn number_in(header: &str) -> Option<(u32, Fit)> {
    let mut words = words(header);
    if header.trim_end_matches('0').ends_with('.') && words.len() == 2 {
        words.retain(|word| word.bytes().any(|byte| byte != b'0'));
    }
    let number = |word: &String| {
        let ordinal = || Some(ORDINALS.split(' ').position(|ordinal| ordinal == word)? as u32 + 1);
        word.parse().ok().or_else(ordinal)
    };
    let is_choice = |word: &String| is_one_of(word, CHOICES);
    let is_filler = |word: &String| {
        let lists = ["st nd rd th no nr rank priority position id name", STUDENTS, SCHOOLS];
        is_choice(word) || lists.iter().any(|list| is_one_of(word, list))
    };
    let mut others = words.iter().filter(|word| !is_filler(word));
    if let (Some(only), None) = (others.next(), others.next()) {
        // "Choice 1 priority" is about a choice, and "First name" is not one.
        let is_about =
            words.len() > 2 && words.iter().any(|word| is_one_of(word, "priority rank position"));
        let is_name = words.len() == 2 && is_one_of(&words[1], "name id");
        let is_name = is_name
            || (only == "first" && !words.iter().any(is_choice) && words.contains(&"name".into()));
        let fit = if is_about { Fit::Possible } else { Fit::Plain };
        return Some((number(only).filter(|_| !is_name)?, fit));
    }
    words.retain(|word| !is_one_of(word, "st nd rd th"));
    let mut beside = words.windows(2).filter_map(|pair| match pair {
        [a, b] if is_choice(b) => number(a),
        [a, b] if is_choice(a) => number(b),
        _ => None,
    });
    beside.next().map(|number| (number, Fit::Possible))
}

/// The whole numbers in a header of any language, such as 2 and 7 in `Q2_7`, and its other words.
pub(crate) fn numbers_and_stem(header: &str) -> (Vec<u32>, String) {
    let (numbers, others): (Vec<_>, Vec<_>) =
        words(header).into_iter().partition(|word| word.parse::<u32>().is_ok());
    (numbers.iter().filter_map(|number| number.parse().ok()).collect(), others.concat())
}

/// A header's words without its numbers and their short endings, so that `1er choix` is as `2e choix`.
pub(crate) fn wording(header: &str) -> String {
    let (words, is_number) = (words(header), |word: &String| word.parse::<u32>().is_ok());
    let is_ending =
        |at: usize| at > 0 && is_number(&words[at - 1]) && words[at].chars().count() < 4;
    let kept = (0..words.len()).filter(|&at| !is_number(&words[at]) && !is_ending(at));
    kept.map(|at| words[at].as_str()).collect()
}

/// Each way to read a header as a question and then a name, the longest name first: `Order these - Elm`,
/// `rank_Elm` or `Your rank (Elm)`.
pub(crate) fn questions_and_names(header: &str) -> impl Iterator<Item = (&str, &str)> {
    let cuts =
        header.match_indices(['-', '–', '—', ':', '_', '.', '?', '|', '/', '(', ' ']).take(100);
    cuts.map(|(at, mark)| {
        let (question, name) = header.split_at(at + mark.len());
        (question.trim_end(), name.strip_suffix(')').filter(|_| mark == "(").unwrap_or(name).trim())
    })
}

/// What is left of a group's name where it is matched as a header is. Signs stay, as do the marks
/// between digits, so that `A+` is not `A-`, nor `1.2` `12`.
pub(crate) fn group_key(name: &str) -> String {
    let letters: Vec<_> = name.nfkd().filter(|&c| !is_combining_mark(c) || c > '\u{36f}').collect();
    let stays = |at: usize| {
        let beside = [at.wrapping_sub(1), at + 1].map(|at| letters.get(at).copied());
        match letters[at] {
            letter if letter.is_alphanumeric() => true,
            _ if beside.iter().all(|other| other.is_some_and(char::is_numeric)) => true,
            '-' | '–' => beside.contains(&None),
            mark => !mark.is_whitespace() && !"_.,'’/()".contains(mark),
        }
    };
    let kept = (0..letters.len()).filter(|&at| stays(at)).map(|at| letters[at]);
    folded(&kept.map(|c| if c.is_whitespace() || c == '–' { '-' } else { c }).collect::<String>())
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_are_numbered_as_forms_number_them() {
        let plain =
            ["Choice 2", "2nd choice", "2", "2.0", "choice_02", "Second Choice School", "Pref2"];
        assert_eq!(plain.map(choice_number), [Some((2, Fit::Plain)); 7]);
        let loose =
            ["Q7. What is your 2nd choice?", "Rank 5 schools [Choice 2]", "Choice 2 priority"];
        assert_eq!(loose.map(choice_number), [Some((2, Fit::Possible)); 3]);
        assert_eq!(
            choice_number("Second choice (not your first choice)"),
            Some((2, Fit::Possible))
        );
        let none =
            ["First name", "Student first name", "Address 2", "choice", "2.5", "Second language"];
        assert_eq!(none.map(choice_number), [None; 6]);
    }
}

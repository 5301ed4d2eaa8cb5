//! What a header means. Case, accents, spaces and punctuation play no part.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::{Role, TableName};

/// A longer header is a form's question, of which the start is enough.
const MAX_READ: usize = 400;

const STUDENTS: &str = "student applicant resident pupil candidate child doctor";
const SCHOOLS: &str = "school program programme hospital project college";
const CHOICES: &str = "choice preference pref option";
const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh \
    twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth";

fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// The header's runs of letters and of digits, in lower case.
fn words(header: &str) -> Vec<String> {
    let plain = header.chars().take(MAX_READ).nfkd().filter(|&c| !is_combining_mark(c));
    let plain: Vec<_> = plain.flat_map(char::to_lowercase).collect();
    let kind = |character: &char| (character.is_alphanumeric(), character.is_ascii_digit());
    let runs = plain.chunk_by(|a, b| kind(a) == kind(b));
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

pub(super) fn key(header: &str) -> String {
    words(header).concat()
}

/// How surely a header has a role. A less sure one counts only where there is no surer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    /// `id` or `name` alone, or a question that mentions a choice.
    Possible,
    /// `student name`, which gives way to `student id`.
    Likely,
    Plain,
    /// The user said so.
    Told,
}

pub(super) fn fit(role: Role, table: TableName, key: &str) -> Option<Fit> {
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
            return agent(STUDENTS, matches!(table, TableName::Students | TableName::Applications));
        }
        Role::School => return agent(SCHOOLS, table == TableName::Schools),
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
        Role::Rank => !in_school_lists && is_rank(),
        Role::Priority if in_school_lists && (is_rank() || key == "position") => true,
        Role::Priority => is("priority", "class group level order rank"),
        Role::Lottery => is("lottery", "number no nr num"),
        Role::Score | Role::Weight | Role::Consent => is(role.as_str(), "s"),
        Role::Group => is_one_of(key, "group studentgroup reservegroup"),
    };
    fits.then_some(Fit::Plain)
}

/// What follows the colon of a header such as `reserve:low income`.
pub(super) fn reserved_group(header: &str) -> Option<&str> {
    let (start, group) = header.split_once([':', '：'])?;
    is_one_of(&key(start), "reserve reserves reserved reservedseats").then(|| group.trim())
}

/// Whether an unused header, or the name of a file or sheet, may have been meant to reserve seats.
pub(super) fn hints_at_reserve(header: &str) -> bool {
    let is_slip = |word: &String| strsim::damerau_levenshtein(word, "reserve") <= 1;
    ["reserv", "quota", "setaside"].iter().any(|word| key(header).contains(word))
        || words(header).iter().any(is_slip)
}

/// Whether a header is one such as `group 2`, `group.1` or `Second group`.
pub(super) fn hints_at_group(header: &str) -> bool {
    let words = words(header);
    let is_count = |word: &String| word.parse::<u8>().is_ok() || is_one_of(word, "second other nd");
    words.iter().any(|word| word == "group") && words.iter().any(is_count)
}

/// Whether the words of `part` stand together in `whole`.
pub(super) fn mentions(whole: &str, part: &str) -> bool {
    let (whole, part) = (words(whole), words(part));
    !part.is_empty() && whole.windows(part.len()).any(|run| run == part)
}

/// The number in a header such as `Choice 2`, `2nd choice`, `2` or `What is your second choice?`.
pub(super) fn choice_number(header: &str) -> Option<(u32, Fit)> {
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
pub(super) fn bracketed(header: &str) -> Option<&str> {
    Some(header.strip_suffix(']')?.rsplit_once('[')?.1.trim())
}

pub(super) fn mentions_choice(header: &str) -> bool {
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

/// Whether a header that is no choice has a number, or a word close to "choice", all the same.
pub(super) fn hints_at_choice(header: &str) -> bool {
    words(header).iter().any(|word| {
        word.parse::<u8>().is_ok()
            || is_one_of(word, ORDINALS)
            || ["choice", "preference"]
                .iter()
                .any(|like| strsim::damerau_levenshtein(word, like) <= 2)
    })
}

/// The role that an unused header may have been meant to have.
pub(super) fn lookalike(header: &str) -> Option<Role> {
    let words = words(header);
    let kin = [
        (Role::Consent, "waiver waive"),
        (Role::Priority, "tier rank ranking"),
        (Role::Score, "points"),
        (Role::Lottery, "tie tiebreak tiebreaker random draw"),
        (Role::Weight, "utility"),
    ];
    let found = kin.into_iter().find(|(role, kin)| {
        let (name, stem) = (role.as_str(), &role.as_str()[..role.as_str().len().min(6)]);
        let most = if name.len() > 6 { 2 } else { 1 };
        let is_slip =
            |word: &String| word != "height" && strsim::damerau_levenshtein(word, name) <= most;
        words.iter().any(|word| word.starts_with(stem) || is_slip(word) || is_one_of(word, kin))
    });
    found.map(|(role, _)| role)
}

const TIMES: &str = "timestamp time date start completion last modified submitted at";

/// Whether a column is one that forms and exports add, and surely holds no school or number.
pub(super) fn is_harmless(header: &str) -> bool {
    let known = "e email mail name names surname id group comment comments remarks note notes phone \
        number address unnamed 0 first full your s parent guardian of birth";
    words(header)
        .iter()
        .all(|word| [known, TIMES, STUDENTS].iter().any(|list| is_one_of(word, list)))
}

/// Whether a column may hold the students, and so makes a bare `id` or `name` beside it doubtful.
/// Beside a start time, those are a form's count of responses and its signed-in user.
pub(super) fn rivals_bare_id(header: &str) -> bool {
    let words = words(header);
    let has = |list| words.iter().any(|word| is_one_of(word, list));
    key(header) == "starttime" || has("name") || (has(STUDENTS) && has("id number no code"))
}

/// Whether the corner of a matrix says that its first column holds something other than students.
pub(super) fn heads_no_students(header: &str) -> bool {
    let key = key(header);
    SCHOOLS.split(' ').any(|school| key.starts_with(school))
        || words(header).iter().any(|word| is_one_of(word, "timestamp time date"))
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

//! What a header that has no role may have been meant as.

use super::headers::{ORDINALS, SCHOOLS, STUDENTS, fit, is_one_of, key, numbers_and_stem, words};
use crate::read::options::{Role, TableName};

/// Whether an unused header, or the name of a file or sheet, may have been meant to reserve seats.
pub(crate) fn hints_at_reserve(header: &str) -> bool {
    let is_slip = |word: &String| strsim::damerau_levenshtein(word, "reserve") <= 1;
    ["reserv", "quota", "setaside"].iter().any(|word| key(header).contains(word))
        || words(header).iter().any(is_slip)
}

/// Whether a header is one such as `group 2`, `group.1` or `Second group`.
pub(crate) fn hints_at_group(header: &str) -> bool {
    let words = words(header);
    let is_count = |word: &String| word.parse::<u8>().is_ok() || is_one_of(word, "second other nd");
    words.iter().any(|word| word == "group") && words.iter().any(is_count)
}

/// Whether the words of `part` stand together in `whole`.
pub(crate) fn mentions(whole: &str, part: &str) -> bool {
    let (whole, part) = (words(whole), words(part));
    !part.is_empty() && whole.windows(part.len()).any(|run| run == part)
}

/// Whether a header that is no choice has a number, or a word close to "choice", all the same.
pub(crate) fn hints_at_choice(header: &str) -> bool {
    words(header).iter().any(|word| {
        word.parse::<u8>().is_ok()
            || is_one_of(word, ORDINALS)
            || ["choice", "preference"]
                .iter()
                .any(|like| strsim::damerau_levenshtein(word, like) <= 2)
    })
}

/// The role that an unused header may have been meant to have.
pub(crate) fn lookalike(header: &str) -> Option<Role> {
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
pub(crate) fn is_harmless(header: &str) -> bool {
    let known = "e email mail name names surname id group comment comments remarks note notes phone \
        number address unnamed 0 first full your s parent guardian of birth";
    words(header)
        .iter()
        .all(|word| [known, TIMES, STUDENTS].iter().any(|list| is_one_of(word, list)))
}

/// Whether a column may hold the students, and so makes a bare `id` or `name` beside it doubtful.
/// Beside a start time, those are a form's count of responses and its signed-in user.
pub(crate) fn rivals_bare_id(header: &str) -> bool {
    let words = words(header);
    let has = |list| words.iter().any(|word| is_one_of(word, list));
    key(header) == "starttime" || has("name") || (has(STUDENTS) && has("id number no code"))
}

/// Whether the corner of a matrix says that its first column holds something other than students.
pub(crate) fn heads_no_students(header: &str) -> bool {
    let key = key(header);
    SCHOOLS.split(' ').any(|school| key.starts_with(school)) || is_time(header)
}

/// Whether a header speaks of an order of choices, or of a place in one.
pub(crate) fn hints_at_order(header: &str) -> bool {
    let starts = ["choice", "pref", "rank", "list", "priorit", "order"];
    words(header).iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
}

/// Whether a header speaks of an order, or of students and nothing else, as `residents` does.
pub(crate) fn hints_at_list(header: &str) -> bool {
    let stem = numbers_and_stem(header).1;
    hints_at_order(header) || is_one_of(stem.strip_suffix('s').unwrap_or(&stem), STUDENTS)
}

/// Whether a header speaks of a time or a date.
pub(crate) fn is_time(header: &str) -> bool {
    words(header).iter().any(|word| is_one_of(word, "timestamp time date"))
}

/// Whether a header speaks of a least or a greatest number of students or of seats.
pub(crate) fn hints_at_limit(header: &str) -> bool {
    let limits = "min minimum minimal max maximum limit limits capacity capacities cap quota lq uq \
        workload load ceiling";
    let (words, key) = (words(header), key(header));
    let other = "age grade score gpa mark marks year distance points date income fee";
    let is_limit = words.iter().any(|word| is_one_of(word, limits))
        || [
            "capacit",
            "lowerbound",
            "upperbound",
            "minsize",
            "maxsize",
            "minstudent",
            "maxstudent",
        ]
        .iter()
        .any(|part| key.contains(part));
    (is_limit || fit(Role::Capacity, TableName::Schools, &key).is_some())
        && !words.iter().any(|word| is_one_of(word, other))
}

/// Whether a header, or the name of a file or sheet, speaks of those who lead several projects.
pub(crate) fn hints_at_supervisors(name: &str) -> bool {
    ["supervisor", "lecturer", "advisor", "adviser"].iter().any(|word| key(name).contains(word))
}

/// Whether a header speaks of a number of which more is better.
pub(crate) fn hints_at_rating(header: &str) -> bool {
    let kin = "rating ratings rate score scores stars points utility interest bid votes";
    words(header).iter().any(|word| is_one_of(word, kin))
}

//! What a name that matches nothing may have meant.

use fairseat::Decimal;

use crate::diagnostic::quoted;

/// Longer names are not compared, which takes quadratic time.
const MAX_COMPARED: usize = 200;
const MIN_SIMILARITY: f64 = 0.7;

/// The candidate that `name` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(
    name: &str,
    mut candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    // 1004 is no slip for 1003, but 7 and 7.0 are what a spreadsheet makes of 007.
    if let Ok(number) = name.parse::<Decimal>() {
        return candidates.find(|other| other.parse() == Ok(number));
    }
    if name.len() > MAX_COMPARED {
        return None;
    }
    let digits = |name: &str| name.replace(|character: char| !character.is_ascii_digit(), "");
    let name = name.to_lowercase();
    let rated = candidates
        .filter(|other| other.len() <= MAX_COMPARED && digits(other) == digits(&name))
        .map(|other| (strsim::normalized_damerau_levenshtein(&name, &other.to_lowercase()), other));
    let best = rated.max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|&(similarity, _)| similarity >= MIN_SIMILARITY).map(|(_, other)| other)
}

/// What to do if `name` was meant as `near`, with the likely cause where there is one.
pub(crate) fn respell(name: &str, near: &str) -> String {
    let cause = match name.parse::<Decimal>() {
        Err(_) => "",
        Ok(_) if name.contains(['e', 'E']) || near.contains(['e', 'E']) => {
            " A spreadsheet has likely turned an id into a number: store the ids as text."
        }
        Ok(_) if name.contains('.') != near.contains('.') => {
            " A program has likely added a trailing .0 to one of them: store the ids as text."
        }
        Ok(_) => " One of them has likely lost its leading zeros: store the ids as text.",
    };
    format!("If it is {}, spell it so.{cause}", quoted(near))
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn numbers_are_near_only_to_other_spellings_of_themselves() {
        let near = |name| nearest(name, ["007", "1003", "Lakeside"].into_iter());
        assert_eq!(["7", "1003.0", "LAKESDIE"].map(near), ["007", "1003", "Lakeside"].map(Some));
        assert_eq!(["1004", "Quarry"].map(near), [None; 2]);
    }
}

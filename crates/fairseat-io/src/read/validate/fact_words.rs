//! Settles what only a whole column shows: that 0 and 1 are answers, and which spellings of text are one.
//!
//! Text is compared exactly. But a word that nothing on the other side of its comparison has, and that
//! differs from just one word there only in case, spacing or the writing of a number, is taken for that
//! word, with a warning.

use fairseat::{Decimal, FactCells, FactOwner, FactValue, Kinds, Market, Need, Texts};
use foldhash::{HashMap, HashSet};

use crate::{
    diagnostic::{quoted, quoted_list},
    read::{
        intake::state::Intake,
        kept::{Kept, NUMBER_PREFIX, Purpose},
        policy::file::PolicyFile,
        values::cells::Context,
        words::{names::folded, suggest::nearest},
    },
    text::means_blank,
};

/// The most words of a column among which a near one is sought.
const MAX_COMPARED: usize = 2_000;

pub(super) fn need_of<'a>(kept: &Kept, file: &'a PolicyFile) -> Option<&'a Need> {
    if let Purpose::Need(at) = kept.wanted.purpose { file.needs.get(at) } else { None }
}

pub(super) fn settle(
    kept: &mut [Kept],
    market: &Market,
    file: &PolicyFile,
    intake: &mut Intake<'_>,
) {
    let mut groups = std::collections::BTreeMap::<_, Vec<_>>::new();
    for own in kept {
        match (need_of(own, file), &own.column.cells) {
            (Some(need), FactCells::Numbers(_)) => settle_bits(own, need, intake),
            (Some(need), FactCells::Texts(_)) => {
                groups.entry(need.group).or_default().push((own, need))
            }
            _ => {}
        }
    }
    for mut group in groups.into_values() {
        group.sort_by_key(|(own, _)| own.owner != FactOwner::School);
        settle_texts(&mut group, market, file, intake);
    }
}

/// Where the policy allows either, a column of nothing but 0, 1 and blanks holds answers.
fn settle_bits(kept: &mut Kept, need: &Need, intake: &mut Intake<'_>) {
    if !need.kinds.allow(Kinds::ANSWER) || kept.header.starts_with(NUMBER_PREFIX) {
        return;
    }
    let bit = |row| match kept.column.get(row) {
        FactValue::Number(number) => number.to_u32().filter(|&bit| bit < 2).map(Some),
        _ => Some(None),
    };
    let Some(bits) = (0..kept.column.len).map(bit).collect::<Option<Vec<_>>>() else { return };
    if need.is_bare_criterion && bits.contains(&Some(0)) && bits.iter().any(|&bit| bit != Some(0)) {
        let name = need.full_name();
        let remedy = format!(
            "If that is meant, write \"{name} = yes\" in the policy's order. To put the lower number first, write \"{name} asc\"."
        );
        let warning = intake.about_kept(
            kept,
            None,
            "has only 0 and 1, which are read as no and yes, so 1 comes first",
            remedy,
        );
        intake.findings.warnings.push(warning);
    }
    kept.column.cells = FactCells::Answers(bits.into_iter().map(|bit| bit == Some(1)).collect());
}

fn texts(kept: &Kept) -> &Texts {
    match &kept.column.cells {
        FactCells::Texts(texts) => texts,
        _ => unreachable!("a group is of columns of text"),
    }
}

/// What is left of a word without its case and spacing, or the way in which its number is written.
fn plain(word: &str) -> String {
    word.parse::<Decimal>().map_or_else(|_| folded(word).into(), |number| number.to_string())
}

/// Takes columns that are compared with each other, those of the schools first.
fn settle_texts(
    group: &mut [(&mut Kept, &Need)],
    market: &Market,
    file: &PolicyFile,
    intake: &mut Intake<'_>,
) {
    let meets_school = group.iter().any(|own| own.1.meets_school);
    let written = group.iter().flat_map(|own| own.1.texts.iter().cloned());
    let schools = market
        .schools()
        .filter(|_| meets_school)
        .map(|school| market.school_name(school).to_owned());
    let mut known: HashSet<String> = written.chain(schools).collect();
    if known.is_empty() && group[0].1.kinds.allow(Kinds::ANSWER) && settle_answers(group) {
        return;
    }
    for (kept, need) in group {
        let mut alike = HashMap::<String, Vec<&String>>::default();
        known.iter().for_each(|word| alike.entry(plain(word)).or_default().push(word));
        let mut words = texts(kept).words.clone();
        for (code, word) in words.iter_mut().enumerate().filter(|(_, word)| !known.contains(*word))
        {
            match alike.get(&plain(word)).map(Vec::as_slice) {
                Some(&[only]) => {
                    let warning = || {
                        let row = texts(kept).codes.iter().position(|&own| own as usize == code);
                        intake
                            .about_kept(
                                kept,
                                row,
                                format!("is taken for {}", quoted(only)),
                                "Spell the two alike.",
                            )
                            .about(word)
                    };
                    let warning = intake.findings.has_room_for("fact").then(warning);
                    intake.findings.tally("fact", || warning.expect("it had room"));
                    word.clone_from(only);
                }
                _ if means_blank(word) => word.clear(),
                _ => {}
            }
        }
        warn_if_never_equal((kept, need), &words, &known, file, intake);
        known.extend(words.iter().filter(|word| !word.is_empty()).cloned());
        if let FactCells::Texts(texts) = &mut kept.column.cells {
            let is_blank =
                |code: &&mut u32| words.get(**code as usize).is_some_and(String::is_empty);
            texts.codes.iter_mut().filter(is_blank).for_each(|code| *code = u32::MAX);
            texts.words = words;
        }
    }
}

/// Columns that are compared only with each other hold answers, if all their words are such and not all
/// are numbers.
fn settle_answers(group: &mut [(&mut Kept, &Need)]) -> bool {
    let context = Context::default();
    let words =
        || group.iter().flat_map(|own| &texts(own.0).words).map(|word| context.cell(0, word));
    if !words().all(|word| word.consent().is_ok())
        || words().all(|word| word.is_number() || word.is_missing())
    {
        return false;
    }
    for (kept, _) in group {
        let Texts { words, codes } = texts(kept);
        let answers: Vec<_> = words
            .iter()
            .map(|word| matches!(context.cell(0, word).consent(), Ok(Some(true))))
            .collect();
        kept.column.cells = FactCells::Answers(
            codes.iter().map(|&code| answers.get(code as usize) == Some(&true)).collect(),
        );
    }
    true
}

/// `known` has the words on the other side of its comparisons.
fn warn_if_never_equal(
    (kept, need): (&Kept, &Need),
    words: &[String],
    known: &HashSet<String>,
    file: &PolicyFile,
    intake: &mut Intake<'_>,
) {
    let (name, own) =
        (need.full_name(), || words.iter().map(String::as_str).filter(|word| !word.is_empty()));
    if !known.is_empty() && own().next().is_some() && !own().any(|word| known.contains(word)) {
        let message = format!("{} never equals what it is compared with", quoted(&name));
        let remedy = format!("Check the spelling. The column has {}.", quoted_list(own()));
        return intake.findings.warnings.push(file.says(
            (&need.place, Some(&name)),
            message,
            remedy,
        ));
    }
    let others = || own().filter(|word| !known.contains(*word)).take(MAX_COMPARED);
    let mut seen = HashSet::default();
    for text in
        need.texts.iter().filter(|text| seen.insert(*text) && !words.contains(text)).take(100)
    {
        if let Some(near) = nearest(text, others()) {
            let message =
                format!("never has the policy's text {}, but has {}", quoted(text), quoted(near));
            let warning = intake.about_kept(
                kept,
                None,
                message,
                "If the two mean the same, spell them alike.",
            );
            intake.findings.warnings.push(warning);
        }
    }
}

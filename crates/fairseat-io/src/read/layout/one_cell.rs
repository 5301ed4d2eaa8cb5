//! A whole list in one cell, such as `Elm;Oak;Fir;`, `['Oak', 'Elm']` or `1. Oak, 2. Elm`.
//!
//! A name may have the separator in it. The cell is cut so that as few pieces as possible are unknown,
//! and it must be possible in only one way.

use std::cmp::Ordering;

/// The more usual that a mark is within a name, the later it is tried.
const SEPARATORS: [&str; 10] = ["\n", ";", "|", "->", ">", "\t", ",", "、", "/", " "];
/// How programs enclose a list.
const BRACKETS: [(&str, char); 4] = [("[", ']'), ("(", ')'), ("c(", ')'), ("{", '}')];
/// A name has at most this many pieces.
const MAX_PIECES: usize = 6;

/// Two ways to cut a cell give only known names.
pub(super) struct Ambiguous;

struct Cut<'a> {
    names: Vec<&'a str>,
    unknown: usize,
    is_only_way: bool,
}

/// The best cut of a cell's first pieces.
#[derive(Clone, Copy)]
struct Start<'a> {
    unknown: usize,
    /// How many cuts leave so few names unknown.
    ways: u8,
    names: usize,
    /// The piece at which its last name starts.
    last_from: usize,
    last: &'a str,
}

/// Whether the cell is a list of which at least half is known.
pub(super) fn is_list(cell: &str, is_known: impl FnMut(&str) -> bool) -> bool {
    let cut = best_cut(cell, is_known);
    !cut.names.is_empty() && 2 * cut.unknown <= cut.names.len()
}

/// The names, best first.
pub(super) fn names(
    cell: &str,
    is_known: impl FnMut(&str) -> bool,
) -> Result<Vec<&str>, Ambiguous> {
    let cut = best_cut(cell, is_known);
    (cut.is_only_way || cut.unknown > 0).then_some(cut.names).ok_or(Ambiguous)
}

fn best_cut(cell: &str, mut is_known: impl FnMut(&str) -> bool) -> Cut<'_> {
    let within = |(open, close): (&str, char)| cell.strip_prefix(open)?.strip_suffix(close);
    let is_one = is_known(cell);
    let list = BRACKETS.into_iter().find_map(within).filter(|_| !is_one).unwrap_or(cell);
    let known = |cut: &Cut<'_>| cut.names.len() - cut.unknown;
    let mut best: Option<Cut<'_>> = None;
    for separator in SEPARATORS.into_iter().filter(|&mark| list.contains(mark)) {
        let cut = cut_at(list, separator, &mut is_known);
        // Words of a sentence or of a name are no list, unless all of them are known.
        if ["/", " "].contains(&separator) && (is_one || cut.unknown > 0) {
            continue;
        } else if cut.unknown == 0 {
            return cut;
        } else if best.as_ref().is_none_or(|best| known(&cut) > known(best)) {
            best = Some(cut);
        }
    }
    best.unwrap_or_else(|| cut_at(list, "\0", &mut is_known))
}

fn cut_at<'a>(list: &'a str, separator: &str, is_known: &mut impl FnMut(&str) -> bool) -> Cut<'a> {
    let pieces: Vec<_> =
        list.split(separator).map(str::trim).filter(|piece| !piece.is_empty()).collect();
    let offset = |piece: &str| piece.as_ptr().addr() - list.as_ptr().addr();
    let mut best = vec![Start { unknown: 0, ways: 1, names: 0, last_from: 0, last: "" }];
    for (last, piece) in pieces.iter().enumerate() {
        let mut found = Start { unknown: usize::MAX, ..best[0] };
        for first in (last.saturating_sub(MAX_PIECES - 1)..=last).rev() {
            let whole = &list[offset(pieces[first])..offset(piece) + piece.len()];
            let (before, bare) = (best[first], unnumbered(unquoted(whole), best[first].names + 1));
            let name = [whole, unquoted(whole), bare].into_iter().find(|name| is_known(name));
            let unknown = before.unknown + usize::from(name.is_none());
            match unknown.cmp(&found.unknown) {
                _ if name.is_none() && first < last => {}
                Ordering::Less => {
                    let (names, last) = (before.names + 1, name.unwrap_or(bare));
                    found = Start { unknown, ways: before.ways, names, last_from: first, last };
                }
                Ordering::Equal => found.ways = found.ways.saturating_add(before.ways),
                Ordering::Greater => {}
            }
        }
        best.push(found);
    }
    let (mut names, mut end) = (Vec::new(), pieces.len());
    while end > 0 {
        names.push(best[end].last);
        end = best[end].last_from;
    }
    names.reverse();
    Cut { names, unknown: best[pieces.len()].unknown, is_only_way: best[pieces.len()].ways == 1 }
}

/// The name without a `2. ` or `2) ` before it, if that is its place.
fn unnumbered(name: &str, place: usize) -> &str {
    let parts = name.split_once(['.', ')']).filter(|(_, rest)| rest.starts_with(' '));
    parts.filter(|(number, _)| number.parse() == Ok(place)).map_or(name, |(_, rest)| rest.trim())
}

fn unquoted(name: &str) -> &str {
    let within = |quote| name.strip_prefix(quote)?.strip_suffix(quote);
    within('\'').or_else(|| within('"')).unwrap_or(name).trim()
}

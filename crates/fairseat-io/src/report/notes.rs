//! What the reader had to say of the inputs, for a page that may be published and so names no student.

use std::collections::HashSet;

use crate::{
    diagnostic::{Diagnostic, quoted},
    read::{LoadedMarket, Role, TableName},
    text::printable,
};

/// The line of unused columns and the warnings, with `"…"` for any text that may be a student's.
pub(crate) struct Notes {
    pub(super) unused_columns: Option<String>,
    pub(super) warnings: Vec<String>,
}

impl Notes {
    pub(crate) fn of(loaded: &LoadedMarket) -> Self {
        let (market, unused) = (&loaded.market, loaded.unused_columns());
        if unused.is_none() && loaded.warnings.is_empty() {
            return Self { unused_columns: None, warnings: Vec::new() };
        }
        let tables = loaded.tables.iter().filter(|read| !read.is_transposed);
        let headers = tables.flat_map(|read| {
            let used = read.columns.iter().map(|(_, header)| header);
            used.chain(&read.reserves)
                .chain(&read.facts)
                .chain(&read.ignored)
                .chain(&read.sheet)
                .map(String::as_str)
        });
        let schools =
            market.schools().flat_map(|id| [market.school_name(id), market.school_label(id)]);
        let groups = market.groups().map(|id| market.group_name(id));
        let words = Role::all().map(Role::as_str).chain(TableName::all().map(TableName::as_str));
        let facts =
            market.facts().into_iter().flat_map(|facts| facts.columns().map(|column| column.1));
        let defined = market
            .policy()
            .into_iter()
            .flat_map(|policy| policy.facts.iter().map(|fact| fact.name.as_str()));
        let public = headers
            .chain(facts)
            .chain(defined)
            .chain(schools)
            .chain(groups)
            .chain(words.map(|word| -> &str { word }))
            .chain(["not listed"]);
        let public: HashSet<_> = public
            .filter(|text| market.find_student(text).is_none())
            .map(|text| printable(&quoted(text)))
            .collect();
        let warning = |warning: &Diagnostic| withheld(&warning.without_folder(), &public);
        Self {
            unused_columns: unused.map(|line| withheld(&line, &public)),
            warnings: loaded.warnings.iter().map(warning).collect(),
        }
    }
}

/// The text without any quotation that is not `public`.
fn withheld(text: &str, public: &HashSet<String>) -> String {
    let (mut shown, mut rest) = (String::new(), text);
    while let Some(open) = rest.find('"') {
        shown += &rest[..open];
        rest = &rest[open..];
        let ends = || rest.match_indices('"').skip(1).map(|(at, _)| at + 1);
        let whole = ends().take(20).find(|&end| public.contains(&rest[..end]));
        // A name may have quotes of its own. Those that open stand after a space, and before a word.
        let mut depth = 1;
        let mut closing = ends().filter(|&end| {
            let opens = rest[..end - 1].ends_with([' ', '"'])
                && rest[end..].starts_with(char::is_alphanumeric);
            let is_within = !opens && rest[end..].starts_with(char::is_alphanumeric);
            depth += i32::from(opens) - i32::from(!opens && !is_within);
            depth == 0
        });
        let end = whole.or_else(|| closing.next()).unwrap_or(rest.len());
        shown += if whole.is_some() { &rest[..end] } else { "\"…\"" };
        rest = &rest[end..];
    }
    shown + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_public_quotations_stay() {
        let public = ["\"Hill\"", "\"The \"Lab\"\""].map(String::from).into();
        for name in ["Ana", "Ana \"Nan\" Roth", "\"Nan\" Roth", "O\"Neil", "Roth \"Nan\""] {
            let text = format!("\"{name}\" is at \"Hill\", and \"{name}\" at \"The \"Lab\"\".");
            assert_eq!(
                withheld(&text, &public),
                "\"…\" is at \"Hill\", and \"…\" at \"The \"Lab\"\"."
            );
        }
    }
}

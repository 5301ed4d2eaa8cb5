//! The parts of a text: the labelled rows of a summary, and the paragraphs of a policy.

use std::iter;

use super::words::number;

const MAX_GROUP_ROWS: usize = 20;

/// A label, and the text beside it.
pub type Row = (&'static str, String);

/// A sentence, with the numbered steps that follow it.
#[derive(Clone, Debug)]
pub struct Paragraph {
    /// The sentences.
    pub text: String,
    /// The steps of an order.
    pub steps: Vec<String>,
}

/// A line for each group under one label, up to a screenful.
pub fn group_rows(label: &'static str, lines: impl ExactSizeIterator<Item = String>) -> Vec<Row> {
    let shown = if lines.len() > MAX_GROUP_ROWS { MAX_GROUP_ROWS - 1 } else { lines.len() };
    let rest = (shown < lines.len()).then(|| format!("and {} more", number(lines.len() - shown)));
    iter::once(label).chain(iter::repeat("")).zip(lines.take(shown).chain(rest)).collect()
}

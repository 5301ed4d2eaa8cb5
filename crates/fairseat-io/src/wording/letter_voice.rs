//! What every part of one student's letter speaks from.

use fairseat::{Explanation, Ledger, Market, SchoolId, Standing};

use super::{
    language::{Language, say},
    terms::Terms,
    words::grounds_in,
};
use crate::text::printable;

#[derive(Clone, Copy)]
pub(super) struct Voice<'a> {
    pub(super) language: &'a Language,
    pub(super) ledger: &'a Ledger<'a>,
    pub(super) about: &'a Explanation,
    /// What to call the student.
    pub(super) name: &'a str,
}

/// A sentence about the student, with any further values.
macro_rules! tell {
    ($voice:expr, $id:expr $(, $name:ident = $value:expr)* $(,)?) => {
        $voice.language.say($id, [("name", $voice.name.into()), $((stringify!($name), $value.into())),*])
    };
}
pub(super) use tell;

/// A paragraph of those sentences that are not empty.
pub(super) fn paragraph(sentences: impl IntoIterator<Item = String>) -> String {
    let sentences = sentences.into_iter().filter(|sentence| !sentence.is_empty());
    sentences.reduce(|text, sentence| text + " " + &sentence).unwrap_or_default()
}

impl<'a> Voice<'a> {
    /// With the lists and priorities that held.
    pub(super) fn market(self) -> &'a Market {
        self.ledger.market()
    }

    /// With the lists as they were given.
    pub(super) fn given(self) -> &'a Market {
        self.ledger.outcome().base_market()
    }

    /// The words of the policy, if the market has such rules.
    pub(super) fn terms(self) -> Option<Terms<'a>> {
        Some(Terms::of(self.market())?.in_language(self.language))
    }

    /// The sentence if it applies, and otherwise nothing.
    pub(super) fn when(self, applies: bool, id: &str) -> String {
        if applies { tell!(self, id) } else { String::new() }
    }

    pub(super) fn school(self, school: SchoolId) -> String {
        let market = self.market();
        let (label, name) = (market.school_label(school), market.school_name(school));
        let mut listed = self.given().applications(self.about.student).map(|choice| choice.school);
        match label != name
            && listed.any(|other| other != school && market.school_label(other) == label)
        {
            true => printable(&format!("{label} [{name}]")),
            false => printable(label),
        }
    }

    /// The school, with her rank for it.
    pub(super) fn choice(self, school: SchoolId) -> String {
        match self.given().rank(self.about.student, school) {
            Some(rank) => {
                say!(self.language, "choice", school = self.school(school), rank = rank.to_string())
            }
            None => say!(self.language, "choice-unlisted", school = self.school(school)),
        }
    }

    pub(super) fn seats(self, count: u32) -> String {
        say!(self.language, "seats", count = count)
    }

    pub(super) fn students(self, count: u32) -> String {
        say!(self.language, "students", count = count)
    }

    /// The numbers that put an applicant where she stands, if she has any.
    pub(super) fn grounds(self, standing: &Standing) -> Option<String> {
        Some(self.language.listed(&grounds_in(self.language, standing)))
            .filter(|own| !own.is_empty())
    }
}

//! Letters as rows of a table, and as pages of HTML. Every text is escaped, and the page's policy lets no script run.

use std::{
    borrow::Cow,
    fmt::Write as _,
    io::{self, Write},
};

use fairseat::{Outcome, StudentId};
use minijinja::HtmlEscape;

use super::options::Settings;
use crate::{
    text::printable,
    write::grid::{Grid, Sheet},
};

pub(super) const START: &str = include_str!("start.html");
pub(super) const END: &str = "</main>\n</body>\n</html>\n";

pub(super) struct Letter<'a> {
    pub(super) student: StudentId,
    pub(super) language: &'a str,
    pub(super) title: String,
    pub(super) greeting: String,
    pub(super) paragraphs: Vec<String>,
    pub(super) closing: String,
}

/// Those of the columns after the student, the school and the rank.
pub(super) fn text_headers(settings: &Settings) -> impl Iterator<Item = &str> {
    let own = ["school_name", "language", "title", "greeting", "letter", "closing"];
    own.into_iter().chain(settings.addresses.iter().map(|column| &*column.0))
}

/// One letter's cells in those columns.
pub(super) fn texts<'a>(
    outcome: &'a Outcome,
    settings: &'a Settings,
    letter: &'a Letter<'_>,
) -> impl Iterator<Item = Cow<'a, str>> {
    let Letter { student, language, title, greeting, paragraphs, closing } = letter;
    let school = outcome.assignment().school_of(*student);
    let school = school.map_or("", |school| outcome.base_market().school_label(school));
    let own = [
        school.into(),
        Cow::from(*language),
        title.into(),
        greeting.into(),
        paragraphs.join("\n\n").into(),
        closing.into(),
    ];
    own.into_iter().chain(address(settings, *student).map(Cow::from))
}

fn address(settings: &Settings, student: StudentId) -> impl Iterator<Item = &str> {
    settings.addresses.iter().map(move |column| &*column.1[student.index()])
}

pub(super) fn write_header(settings: &Settings, sink: impl Write) -> io::Result<()> {
    let mut sheet = Sheet::new(sink);
    sheet.header(["student", "school", "rank"].into_iter().chain(text_headers(settings)))?;
    sheet.finish()
}

/// Their rows, and their pages if those are wanted.
pub(super) fn render(
    outcome: &Outcome,
    settings: &Settings,
    letters: &[Letter<'_>],
    has_pages: bool,
) -> io::Result<(Vec<u8>, String)> {
    let (market, mut rows, mut html) = (outcome.base_market(), Vec::new(), String::new());
    let (mut sheet, heading) = (
        Sheet::new(&mut rows),
        market.policy().and_then(|policy| policy.title.as_deref()).map(printable),
    );
    for letter @ Letter { student, language, title, greeting, paragraphs, closing } in letters {
        let school = outcome.assignment().school_of(*student);
        sheet.name(market.student_name(*student))?;
        sheet.name(school.map_or("", |school| market.school_name(school)))?;
        sheet.optional(school.and_then(|school| market.rank(*student, school)).map(Into::into))?;
        texts(outcome, settings, letter).try_for_each(|text| sheet.name(&text))?;
        sheet.end_row()?;
        if has_pages {
            // A string takes every write.
            let _ = write!(html, "<article lang=\"{}\" dir=\"auto\">", HtmlEscape(language));
            let mut add = |start: &str, text: &str, end: &str| {
                _ = write!(html, "{start}{}{end}", HtmlEscape(text))
            };
            heading.iter().for_each(|text| add("<header>", text, "</header>"));
            address(settings, *student)
                .filter(|line| !line.is_empty())
                .for_each(|line| add("<div>", &printable(line), "</div>"));
            add("<h2>", title, "</h2>");
            [greeting]
                .into_iter()
                .chain(paragraphs)
                .chain([closing])
                .for_each(|text| add("<p>", text, "</p>"));
            html += "</article>\n";
        }
    }
    sheet.finish().map(|()| (rows, html))
}

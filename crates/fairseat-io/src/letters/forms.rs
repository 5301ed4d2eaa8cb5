//! Letters as rows of a table, and as pages of HTML. Every text is escaped, and the page's policy lets no script run.

use std::{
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

pub(super) fn write_header(settings: &Settings, sink: impl Write) -> io::Result<()> {
    let (mut sheet, own) = (
        Sheet::new(sink),
        [
            "student",
            "school",
            "school_name",
            "rank",
            "language",
            "title",
            "greeting",
            "letter",
            "closing",
        ],
    );
    sheet.header(own.into_iter().chain(settings.addresses.iter().map(|column| &*column.0)))?;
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
    for Letter { student, language, title, greeting, paragraphs, closing } in letters {
        let (school, address) = (
            outcome.assignment().school_of(*student),
            settings.addresses.iter().map(|column| &*column.1[student.index()]),
        );
        let names = school
            .map_or([""; 2], |school| [market.school_name(school), market.school_label(school)]);
        [market.student_name(*student)]
            .into_iter()
            .chain(names)
            .try_for_each(|name| sheet.name(name))?;
        sheet.optional(school.and_then(|school| market.rank(*student, school)).map(Into::into))?;
        let body = paragraphs.join("\n\n");
        [*language, title, greeting, &body, closing]
            .into_iter()
            .chain(address.clone())
            .try_for_each(|text| sheet.name(text))?;
        sheet.end_row()?;
        if has_pages {
            // A string takes every write.
            let _ = write!(html, "<article lang=\"{}\" dir=\"auto\">", HtmlEscape(language));
            let mut add = |start: &str, text: &str, end: &str| {
                _ = write!(html, "{start}{}{end}", HtmlEscape(text))
            };
            heading.iter().for_each(|text| add("<header>", text, "</header>"));
            address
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

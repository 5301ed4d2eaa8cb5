//! The app's own pages and scripts, and the example, which are a part of the program.

use fairseat_io::{TableName, letter_wording};

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// The tables of the example district, and its policy.
pub(crate) const EXAMPLE: [(Option<TableName>, &str); 4] = [
    (Some(TableName::Schools), include_str!("../example/schools.csv")),
    (Some(TableName::Students), include_str!("../example/students.csv")),
    (Some(TableName::Applications), include_str!("../example/applications.csv")),
    (None, include_str!("../example/policy.toml")),
];

/// Its media type and its text.
pub(crate) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    Some(match name {
        "" => ("text/html; charset=utf-8", include_str!("../web/index.html")),
        "app.css" => ("text/css; charset=utf-8", include_str!("../web/app.css")),
        "icon.svg" => ("image/svg+xml", include_str!("../web/icon.svg")),
        "app.js" => (SCRIPT, include_str!("../web/app.js")),
        "api.js" => (SCRIPT, include_str!("../web/api.js")),
        "dom.js" => (SCRIPT, include_str!("../web/dom.js")),
        "feedback.js" => (SCRIPT, include_str!("../web/feedback.js")),
        "files.js" => (SCRIPT, include_str!("../web/files.js")),
        "columns.js" => (SCRIPT, include_str!("../web/columns.js")),
        "rules.js" => (SCRIPT, include_str!("../web/rules.js")),
        "rules-form.js" => (SCRIPT, include_str!("../web/rules-form.js")),
        "draw.js" => (SCRIPT, include_str!("../web/draw.js")),
        "results.js" => (SCRIPT, include_str!("../web/results.js")),
        "lookup.js" => (SCRIPT, include_str!("../web/lookup.js")),
        "letters.js" => (SCRIPT, include_str!("../web/letters.js")),
        "studies.js" => (SCRIPT, include_str!("../web/studies.js")),
        "round.js" => (SCRIPT, include_str!("../web/round.js")),
        _ => ("text/plain; charset=utf-8", letter_wording(name.strip_suffix(".ftl")?)?),
    })
}

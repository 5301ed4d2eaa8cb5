//! Fills a page's template. Every value is escaped, and a missing one is an error.

use std::io::{self, Write};

use minijinja::{Environment, UndefinedBehavior, Value, context, syntax::SyntaxConfig};

use crate::wording::policy::PolicyWords;

pub(super) fn style() -> Value {
    Value::from_safe_string(include_str!("report.css").into())
}

/// What the macro `said` of `parts.html` takes.
pub(super) fn rules(words: PolicyWords) -> Value {
    let paragraphs =
        words.paragraphs.into_iter().map(|own| context! { text => own.text, steps => own.steps });
    context! { title => words.title, paragraphs => Value::from_iter(paragraphs), warnings => words.warnings }
}

/// The page may use the macros of `parts.html`.
pub(super) fn fill(page: &str, values: Value, sink: &mut dyn Write) -> io::Result<()> {
    let mut templates = Environment::new();
    templates.set_undefined_behavior(UndefinedBehavior::Strict);
    let syntax = SyntaxConfig::builder().trim_blocks(true).lstrip_blocks(true).build();
    templates.set_syntax(syntax.map_err(io::Error::other)?);
    let source = [include_str!("parts.html"), page].concat();
    writeln!(
        sink,
        "{}",
        templates.render_named_str("page.html", &source, values).map_err(io::Error::other)?
    )?;
    sink.flush()
}

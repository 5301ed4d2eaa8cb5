//! The policy and a proposed one, as text and as the values of a form.

use std::fs;

use fairseat_io::{PolicyWords, parse_policy};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    inputs,
    problems::{Refusal, described},
    settings::{POLICY, PROPOSAL, Settings, existing},
    work,
};

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Which {
    Policy,
    Proposal,
}

/// The text counts, unless there is a form.
#[derive(Deserialize)]
pub(crate) struct Draft {
    which: Which,
    #[serde(default)]
    text: String,
    form: Option<toml::Table>,
}

impl Which {
    fn file(self) -> &'static str {
        match self {
            Self::Policy => POLICY,
            Self::Proposal => PROPOSAL,
        }
    }
}

impl Draft {
    fn text(&self) -> Result<String, Refusal> {
        self.form
            .as_ref()
            .map_or(Ok(self.text.clone()), toml::to_string)
            .map_err(|error| Refusal::new(error, "Check what you entered."))
    }
}

fn read(name: &str) -> Result<Option<String>, Refusal> {
    Ok(existing(name)?.map(fs::read_to_string).transpose()?)
}

/// A proposal starts as the policy.
pub(crate) fn load(which: Which) -> Result<Value, Refusal> {
    let text = read(which.file())?.or(read(POLICY)?).unwrap_or_default();
    Ok(json!({"form": text.parse::<toml::Table>().ok(), "text": text}))
}

/// What the draft says in plain sentences; or what is wrong with it. Either way it gives the draft in both forms.
pub(crate) fn try_out(draft: &Draft) -> Result<Value, Refusal> {
    let (text, options) = (draft.text()?, Settings::load()?.run.read);
    let checked = parse_policy(&text).map_err(|error| Refusal::of_reading(&error, &options));
    let mut found = match checked
        .and_then(|_| inputs::load(&options.clone().with_policy_text(&text)))
    {
        Err(refusal) => refusal.json(),
        Ok(loaded) => {
            let words = PolicyWords::of(&loaded.market).unwrap_or_default();
            let paragraphs =
                words.paragraphs.iter().map(|own| json!({"text": own.text, "steps": own.steps}));
            let doubts = words.warnings.iter().map(|own| json!({"message": own}));
            json!({"paragraphs": Value::from_iter(paragraphs), "warnings": Value::from_iter(described(&loaded.warnings, &options).into_iter().chain(doubts))})
        }
    };
    (found["form"], found["text"]) = (json!(text.parse::<toml::Table>().ok()), text.into());
    Ok(found)
}

/// The form keeps no comments, so a file that has any is first copied.
pub(crate) fn save(draft: &Draft) -> Result<(), Refusal> {
    let (name, text) = (draft.which.file(), draft.text()?);
    if let Some(earlier) = read(name)?
        .filter(|earlier| draft.form.is_some() && earlier.contains('#') && *earlier != text)
    {
        work::write(
            &work::unused(work::EXPORTS, &name.replace(".toml", "-with-comments"), ".toml")?,
            earlier.as_bytes(),
        )?;
    }
    work::write(&work::path(&[name])?, text.as_bytes())
}

//! The sentences of a letter in one language, as Fluent messages. English and Spanish ship, and a district's file may replace any
//! sentence or add a language.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
    path::Path,
    sync::LazyLock,
};

use fairseat::Policy;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue, concurrent::FluentBundle};

use crate::{
    diagnostic::{Checked, Diagnostic, and_more, quoted, quoted_list},
    text::number,
};

const ENGLISH: &str = include_str!("languages/en.ftl");
const SHIPPED: [(&str, &str); 2] = [("en", ENGLISH), ("es", include_str!("languages/es.ftl"))];

/// The starts of the names of sentences that translate a policy's own labels.
pub(super) const LABEL: &str = "label-";
pub(super) const BLOCK: &str = "block-";

pub(crate) struct Language {
    /// In small letters, such as `es` or `pt-br`.
    pub(crate) code: String,
    bundle: FluentBundle<FluentResource>,
}

/// A sentence of the language, with these values.
macro_rules! say {
    ($language:expr, $id:expr $(, $name:ident = $value:expr)* $(,)?) => {
        $language.say($id, [$((stringify!($name), $value.into())),*])
    };
}
pub(super) use say;

/// The wording that ships for the language `en` or `es`, to copy and change for [`LetterOptions::wording`](crate::LetterOptions::wording).
pub fn letter_wording(language: &str) -> Option<&'static str> {
    SHIPPED.iter().find(|own| own.0 == language).map(|own| own.1)
}

impl Language {
    pub(crate) fn english() -> &'static Self {
        static ONE: LazyLock<Language> =
            LazyLock::new(|| Language::new("en", None).expect("the code is well formed"));
        &ONE
    }

    pub(crate) fn shipped() -> impl Iterator<Item = Self> {
        SHIPPED.iter().filter_map(|own| Self::new(own.0, None))
    }

    /// A sentence is that of `own`, or else the one that ships for this language, or else the English one.
    fn new(code: &str, own: Option<FluentResource>) -> Option<Self> {
        let mut bundle = FluentBundle::new_concurrent(vec![code.parse().ok()?]);
        bundle.set_use_isolating(false);
        let shipped = [Some(ENGLISH), letter_wording(base(code)).filter(|_| base(code) != "en")]
            .into_iter()
            .flatten();
        shipped
            .filter_map(|text| FluentResource::try_new(text.into()).ok())
            .chain(own)
            .for_each(|own| bundle.add_resource_overriding(own));
        let mut language = Self { code: code.into(), bundle };
        language.bundle.set_formatter(Some(match &*say!(language, "thousands") {
            "point" => |value, _| whole(value, "."),
            "space" => |value, _| whole(value, "\u{a0}"),
            "none" => |value, _| whole(value, ""),
            _ => |value, _| whole(value, ","),
        }));
        Some(language)
    }

    /// A district's file, which is named for its language. Also gives a warning if some sentences will be English.
    pub(crate) fn of_file(path: &Path, text: &str) -> Checked<(Self, Option<Diagnostic>)> {
        let code =
            path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase().replace('_', "-");
        let fault = |at: usize, message: String, remedy: &str| {
            Box::new(Diagnostic::new(path, message, remedy).marking(text, at..at))
        };
        if let Some(at) = text.find(|own: char| own.is_control() && !"\n\r\t".contains(own)) {
            return Err(fault(at, "has a control character".into(), "Remove it."));
        }
        let resource = FluentResource::try_new(text.into()).map_err(|(_, errors)| {
            let remedy = "Write each sentence as NAME = TEXT, with any further lines indented and each value as { $value }.";
            fault(errors[0].pos.start, format!("cannot be understood: {}", errors[0].kind), remedy)
        })?;
        let (known, mut given) = (
            BTreeMap::from_iter(sentences(ENGLISH).map(|own| (own.id, own.values))),
            BTreeSet::new(),
        );
        let of_block = BTreeSet::from(["count"]);
        for Sentence { at, id, values, has_reference } in sentences(text) {
            let own = [(BLOCK, &of_block), (LABEL, &BTreeSet::new())];
            let allowed =
                known.get(id).or(own.iter().find(|own| id.starts_with(own.0)).map(|own| own.1));
            let remedy = "fairseat letters --show-wording en has each sentence, with its values.";
            match allowed.map(|allowed| (allowed, values.difference(allowed).next())) {
                None => {
                    return Err(fault(
                        at,
                        format!("has a sentence {}, which no letter uses", quoted(id)),
                        remedy,
                    ));
                }
                Some((allowed, Some(value))) => {
                    let others =
                        if allowed.is_empty() { "none".into() } else { quoted_list(allowed) };
                    return Err(fault(
                        at,
                        format!(
                            "has the value {} in {}, which takes {others}",
                            quoted(value),
                            quoted(id)
                        ),
                        remedy,
                    ));
                }
                _ if has_reference => {
                    return Err(fault(
                        at,
                        format!("has a value without a dollar sign in {}", quoted(id)),
                        "Write it as { $value }.",
                    ));
                }
                _ if !given.insert(id) => {
                    return Err(fault(
                        at,
                        format!("has the sentence {} twice", quoted(id)),
                        "Keep one of the two.",
                    ));
                }
                _ => {}
            }
        }
        let is_code = |code: &&String| (2..=3).contains(&base(code).len());
        let language = Some(&code).filter(is_code).and_then(|code| Self::new(code, Some(resource)));
        let language = language.ok_or_else(|| {
            Diagnostic::new(
                path,
                "is not named for a language",
                "Name it by the language's code, such as fr.ftl or pt-BR.ftl.",
            )
        })?;
        let mut missing =
            known.keys().filter(|id| letter_wording(base(&code)).is_none() && !given.contains(*id));
        let warning = missing.next().map(|first| {
            let message = format!(
                "lacks the sentence {}{}, so its letters are partly in English",
                quoted(first),
                and_more(missing.count())
            );
            Diagnostic::new(path, message, "Add them from fairseat letters --show-wording en.")
        });
        Ok((language, warning))
    }

    pub(crate) fn is_english(&self) -> bool {
        base(&self.code) == "en"
    }

    /// The names that its wording gives it. One that only fell back on English has none.
    pub(crate) fn names(&self) -> Vec<String> {
        let names = say!(self, "language-names");
        let is_own = self.is_english() || names != say!(Self::english(), "language-names");
        names.split(',').filter(|_| is_own).map(|name| name.trim().to_owned()).collect()
    }

    pub(super) fn say<'v>(
        &self,
        id: &str,
        values: impl IntoIterator<Item = (&'static str, FluentValue<'v>)>,
    ) -> String {
        let sentence = self.find(id, values);
        debug_assert!(sentence.is_some(), "no sentence is named {id}");
        sentence.unwrap_or_default()
    }

    /// The translation of the label of a policy's fact or block with this name, if the wording has one.
    pub(super) fn label(&self, kind: &str, name: &str, count: u32) -> Option<String> {
        self.find(&label_id(kind, name), [("count", count.into())])
    }

    /// Refuses a sentence that would translate two of the policy's labels.
    pub(crate) fn check_labels(&self, policy: &Policy) -> Checked<()> {
        let mut names = BTreeMap::new();
        for (id, name) in labels(policy).filter(|own| self.bundle.has_message(&own.0)) {
            if let Some(other) = names.insert(id.clone(), name) {
                let message = format!(
                    "the sentence {id} would stand for both {} and {}",
                    quoted(other),
                    quoted(name)
                );
                return Err(Diagnostic::new(
                    "the wording".as_ref(),
                    message,
                    "Rename one of the two in the policy.",
                )
                .into());
            }
        }
        Ok(())
    }

    /// A warning if the policy has labels that the wording does not translate.
    pub(crate) fn untranslated(&self, policy: &Policy) -> Option<Diagnostic> {
        let missing = Vec::from_iter(
            labels(policy).map(|own| own.0).filter(|id| !self.bundle.has_message(id)),
        );
        let message =
            format!("letters in {} keep the policy's labels untranslated", quoted(&self.code));
        let remedy = format!(
            "Unless the labels are in that language, add a wording named {}.ftl with the sentences {}.",
            self.code,
            missing.join(", ")
        );
        (!missing.is_empty()).then(|| Diagnostic::new("the wording".as_ref(), message, remedy))
    }

    fn find<'v>(
        &self,
        id: &str,
        values: impl IntoIterator<Item = (&'static str, FluentValue<'v>)>,
    ) -> Option<String> {
        let (pattern, mut errors) = (self.bundle.get_message(id)?.value()?, Vec::new());
        let mut arguments = FluentArgs::new();
        values.into_iter().for_each(|(name, value)| arguments.set(name, value));
        let sentence = self.bundle.format_pattern(pattern, Some(&arguments), &mut errors);
        Some(Cow::into_owned(sentence))
    }

    /// `a`, `a and b`, `a, b and c`.
    pub(super) fn listed(&self, items: &[String]) -> String {
        match items {
            [earlier @ .., last] if !earlier.is_empty() => {
                say!(self, "and", first = earlier.join(", "), second = last)
            }
            _ => items.concat(),
        }
    }
}

/// The sentence and the name of each fact and block that has a label.
fn labels(policy: &Policy) -> impl Iterator<Item = (String, &str)> {
    let facts = policy.facts.iter().map(|own| (LABEL, &own.name, &own.label));
    let blocks = policy.blocks.iter().map(|own| (BLOCK, &own.name, &own.label));
    facts
        .chain(blocks)
        .filter(|own| own.2.is_some())
        .map(|(kind, name, _)| (label_id(kind, name), &**name))
}

/// A sentence's name is ASCII, so any other character stands as its code point: `ñ` as `u00f1`.
fn label_id(kind: &str, name: &str) -> String {
    name.chars().fold(kind.into(), |id, own| match own {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => format!("{id}{own}"),
        _ if own.is_ascii() => id + "-",
        _ => format!("{id}u{:04x}", u32::from(own)),
    })
}

/// The language without its region.
fn base(code: &str) -> &str {
    code.split('-').next().unwrap_or_default()
}

fn whole(value: &FluentValue<'_>, thousands: &str) -> Option<String> {
    let FluentValue::Number(count) = value else { return None };
    let digits = number(count.value as u64);
    Some(if digits.len() > 3 { digits.replace(',', thousands) } else { digits })
}

struct Sentence<'a> {
    at: usize,
    id: &'a str,
    values: BTreeSet<&'a str>,
    /// Whether it names another sentence, as `{ name }` does. That is nearly always a slip.
    has_reference: bool,
}

/// Those of a text that the parser has accepted.
fn sentences(text: &str) -> impl Iterator<Item = Sentence<'_>> {
    let word = |text| {
        str::split(text, |own: char| !own.is_ascii_alphanumeric() && !"-_".contains(own))
            .next()
            .unwrap_or_default()
    };
    let (mut all, mut at) = (Vec::<Sentence<'_>>::new(), 0);
    for line in text.split_inclusive('\n') {
        if line.starts_with(|own: char| own.is_ascii_alphabetic() || own == '-') {
            all.push(Sentence {
                at,
                id: word(line),
                values: BTreeSet::new(),
                has_reference: false,
            });
        }
        if let Some(own) = all.last_mut().filter(|_| !line.starts_with('#')) {
            for inside in line.split('{').skip(1).map(str::trim_start) {
                own.values.extend(inside.strip_prefix('$').map(word));
                own.has_reference |=
                    inside.starts_with(|own: char| own.is_ascii_alphabetic() || own == '-');
            }
        }
        at += line.len();
    }
    all.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_translates_one_label_only() {
        let text = "label-au00f1o = año\nlabel-a-b = otro\n";
        let language = Language::of_file("es.ftl".as_ref(), text).unwrap().0;
        assert_eq!(
            ["año", "aлo"].map(|name| language.label(LABEL, name, 0)),
            [Some("año".into()), None]
        );
        let policy = |names: [&str; 2]| {
            let mut policy = Policy::new();
            let fact =
                |name| fairseat::Definition::new(name, fairseat::Term::fact("x")).with_label("is");
            policy.facts.extend(names.map(fact));
            policy
        };
        assert!(language.check_labels(&policy(["a b", "año"])).is_ok());
        assert!(
            language.check_labels(&policy(["a b", "a.b"])).unwrap_err().message.contains("both")
        );
    }

    #[test]
    fn each_language_that_ships_has_every_sentence_and_only_known_values() {
        for (_, text) in SHIPPED {
            assert_eq!(Language::of_file("xx.ftl".as_ref(), text).map(|own| own.1), Ok(None));
        }
    }
}

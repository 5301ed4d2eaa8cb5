//! How letters are to be written, and the languages and columns that this comes to.

use std::{
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use crate::{
    diagnostic::{Checked, Diagnostic, ReadError, quoted, quoted_list, unreadable},
    read::{LoadedMarket, group_key},
    wording::language::Language,
};

/// No wording comes near it.
const MAX_BYTES: u64 = 1 << 20;

/// The settings of [`Letters`](crate::Letters). By default all are in English, and call each student by her id.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LetterOptions {
    /// The language of each letter that no column gives one: en, es, or that of a wording file
    #[cfg_attr(feature = "clap", arg(long, value_name = "CODE"))]
    pub language: Option<String>,

    /// A column of the students with each one's language, by its code or its name
    #[cfg_attr(feature = "clap", arg(long, value_name = "HEADER"))]
    pub language_column: Option<String>,

    /// A column of the students with the name to use in place of the id
    #[cfg_attr(feature = "clap", arg(long, value_name = "HEADER"))]
    pub name_column: Option<String>,

    /// Columns of the students to put on each letter and into the table, such as the address
    #[cfg_attr(feature = "clap", arg(long = "address-column", value_name = "HEADER"))]
    pub address_columns: Vec<String>,

    /// Files that change sentences or add a language, each named for its language, such as fr.ftl
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub wording: Vec<PathBuf>,
}

/// What the options come to for one market. A column has a value for each student.
pub(super) struct Settings {
    pub(super) languages: Vec<Language>,
    /// Each student's, by its place among those.
    pub(super) spoken: Vec<u16>,
    pub(super) names: Option<Vec<String>>,
    pub(super) addresses: Vec<(String, Vec<String>)>,
    pub(super) warnings: Vec<Diagnostic>,
}

impl LetterOptions {
    pub(super) fn settings(&self, loaded: &LoadedMarket) -> Result<Settings, ReadError> {
        let (mut languages, mut warnings, mut codes) =
            (Vec::from_iter(Language::shipped()), Vec::new(), Vec::new());
        for path in &self.wording {
            let (own, warning) = read(path)
                .and_then(|text| Language::of_file(path, &text))
                .map_err(|fault| ReadError::of(*fault))?;
            if codes.contains(&own.code) {
                return Err(ReadError::of(Diagnostic::new(
                    path,
                    "is a second wording for its language",
                    "Give one of the two.",
                )));
            }
            codes.push(own.code.clone());
            languages.retain(|other| other.code != own.code);
            languages.push(own);
            warnings.extend(warning);
        }
        // A later file's names go before earlier ones, and a code before any name.
        let mut places = HashMap::default();
        for (at, own) in (0_u16..).zip(&languages) {
            places.extend(own.names().iter().map(|name| (group_key(name), at)));
        }
        places.extend((0..).zip(&languages).map(|(at, own)| (group_key(&own.code), at)));
        let place = |flag: &str, name: &str| {
            places.get(&group_key(name)).copied().ok_or_else(|| {
                let codes = quoted_list(languages.iter().map(|own| &own.code));
                let remedy = format!("The languages are {codes}. Add one with --wording, or this name to the sentence language-names of one.");
                ReadError::of(Diagnostic::new(flag.as_ref(), format!("has the language {}, which has no wording", quoted(name)), remedy))
            })
        };
        let usual = place("--language", self.language.as_deref().unwrap_or("en"))?;
        let spoken: Vec<u16> = match &self.language_column {
            Some(header) => {
                let own = |name: &String| {
                    if name.is_empty() { Ok(usual) } else { place("--language-column", name) }
                };
                column(loaded, "--language-column", header)?
                    .iter()
                    .map(own)
                    .collect::<Result<_, _>>()?
            }
            None => vec![usual; loaded.market.students().len()],
        };
        if let Some(policy) = loaded.market.policy() {
            languages
                .iter()
                .try_for_each(|own| own.check_labels(policy))
                .map_err(|problem| ReadError::of(*problem))?;
        }
        // Where English is the usual language, the policy's own labels are taken to be English too.
        let others = (0..)
            .zip(&languages)
            .filter(|(at, own)| spoken.contains(at) && !(*at == usual && own.is_english()));
        warnings.extend(others.filter_map(|(_, own)| own.untranslated(loaded.market.policy()?)));
        let names = self
            .name_column
            .as_ref()
            .map(|header| column(loaded, "--name-column", header))
            .transpose()?;
        let addresses = self
            .address_columns
            .iter()
            .map(|header| Ok((header.clone(), column(loaded, "--address-column", header)?)));
        Ok(Settings {
            spoken,
            names,
            addresses: addresses.collect::<Result<_, ReadError>>()?,
            warnings,
            languages,
        })
    }
}

fn read(path: &Path) -> Checked<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path, &error))?;
    let (text, _, has_errors) = encoding_rs::UTF_8.decode(&bytes);
    match has_errors || bytes.len() as u64 > MAX_BYTES {
        true => Err(Diagnostic::new(
            path,
            "is no text in UTF-8 of up to 1 MB",
            "Save it as plain text, with the encoding UTF-8.",
        )
        .into()),
        false => Ok(text.into()),
    }
}

/// The market's files are read again for it.
fn column(loaded: &LoadedMarket, flag: &str, header: &str) -> Result<Vec<String>, ReadError> {
    let refuse = |message: &str| {
        ReadError::of(Diagnostic::new(
            flag.as_ref(),
            message,
            "Write the letters from a result folder.",
        ))
    };
    let again = loaded
        .read_by(header)
        .ok_or_else(|| refuse("needs a market that was read from files"))?
        .map_err(|mut error| {
            error
                .problems
                .iter_mut()
                .filter(|own| own.path == Path::new("--by"))
                .for_each(|own| own.path = flag.into());
            error
        })?;
    let (now, before) = (&again.market, &loaded.market);
    let is_same = now
        .students()
        .map(|own| now.student_name(own))
        .eq(before.students().map(|own| before.student_name(own)));
    again
        .by
        .filter(|_| is_same)
        .ok_or_else(|| refuse("needs the market's files, which have changed since they were read"))
}

//! The letters of one result. They are worded a part at a time, on all threads, so memory does not grow with their number.

use std::{
    cell::RefCell,
    fs,
    io::{self, Seek, Write},
    ops::Range,
    path::{Path, PathBuf},
};

use fairseat::{Ledger, Outcome, SchoolId, StudentId};
use rayon::prelude::*;

use super::{
    forms::{self, Letter},
    options::{LetterOptions, Settings},
};
use crate::{
    diagnostic::{Diagnostic, ReadError},
    privacy::Readers,
    read::LoadedMarket,
    wording::letter::{frame, letter},
    write::{
        ledger::refuse_stated_blocks,
        staging::{Existing, WriteError, write_files},
    },
};

/// The letters in one file to print. A browser cannot print very many more at once.
const PAGES: usize = 2_000;
/// The letters that one thread words at a time.
const BATCH: usize = 125;

/// A letter for each student's family, in her language. None names another student.
///
/// ```
/// use fairseat::{AssignOptions, Generator, Lottery};
/// use fairseat_io::{LetterOptions, Letters, LoadedMarket};
///
/// let loaded = LoadedMarket::from(Generator::city().with_students(300).generate("1")?);
/// let outcome = fairseat::assign(&loaded.market.break_ties(&Lottery::new("2026")), &AssignOptions::default())?;
/// let mut options = LetterOptions::default();
/// options.language = Some("es".into());
/// let letters = Letters::new(&loaded, &outcome, &options)?;
/// let (student, _) = outcome.assignment().pairs().next().expect("someone has a seat");
/// assert!(letters.text(student).contains("tiene un cupo"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Letters<'a> {
    ledger: Ledger<'a>,
    settings: Settings,
    students: Vec<StudentId>,
    /// In ascending order.
    refused: Vec<(StudentId, SchoolId)>,
}

impl<'a> Letters<'a> {
    /// The letters on an outcome of the loaded market.
    ///
    /// # Errors
    ///
    /// If a wording cannot be read, a column is not there, or a student's language has no wording.
    pub fn new(
        loaded: &LoadedMarket,
        outcome: &'a Outcome,
        options: &LetterOptions,
    ) -> Result<Self, ReadError> {
        let (settings, mut refused) = (options.settings(loaded)?, loaded.refused.clone());
        refused.sort_by_key(|pair| pair.0);
        Ok(Self {
            ledger: Ledger::new(outcome),
            settings,
            students: outcome.base_market().students().collect(),
            refused,
        })
    }

    /// What the user should hear of the wording.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.settings.warnings
    }

    /// One student's letter, from its greeting to its closing.
    ///
    /// # Panics
    ///
    /// May panic if she is from another market.
    pub fn text(&self, student: StudentId) -> String {
        let Letter { greeting, paragraphs, closing, .. } = self.letter(student);
        [vec![greeting], paragraphs, vec![closing]].concat().join("\n\n")
    }

    /// The table's columns after the student, the school and the rank, each with its header, and with no guard against formulas.
    #[doc(hidden)]
    pub fn text_columns(&self) -> Vec<(String, Vec<String>)> {
        let row = |&student| {
            let letter = self.letter(student);
            Vec::from_iter(
                forms::texts(self.ledger.outcome(), &self.settings, &letter).map(String::from),
            )
        };
        let mut columns =
            Vec::from_iter(forms::text_headers(&self.settings).map(|own| (own.into(), Vec::new())));
        for row in self.students.par_iter().map(row).collect::<Vec<_>>() {
            columns.iter_mut().zip(row).for_each(|(column, text)| column.1.push(text));
        }
        columns
    }

    /// Writes the table for mail merge, with a row for each student.
    ///
    /// # Errors
    ///
    /// If `sink` fails.
    pub fn write_table(&self, mut sink: impl Write) -> io::Result<()> {
        refuse_stated_blocks(&self.ledger)?;
        forms::write_header(&self.settings, &mut sink)?;
        self.parts().try_for_each(|part| self.write_part(part, &mut sink, None))?;
        sink.flush()
    }

    /// Writes that table as `letters.csv`, and a page for each letter as `letters.html`. Over 2,000 letters go to `letters-01.html`
    /// and so on. It gives the files, the table last. They are as private as those of [`write_market`](crate::write_market).
    ///
    /// # Errors
    ///
    /// If the folder is neither new nor empty, so that earlier letters could be taken for these; or if writing fails.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, WriteError> {
        let (folder, market, parts) =
            (folder.as_ref(), self.ledger.outcome().base_market(), Vec::from_iter(self.parts()));
        if let Some(other) = fs::read_dir(folder).into_iter().flatten().flatten().next() {
            return Err(WriteError::Exists { path: other.path() });
        }
        let digits = parts.len().to_string().len().max(2);
        let name = |number| {
            if parts.len() == 1 {
                "letters.html".into()
            } else {
                format!("letters-{number:0digits$}.html")
            }
        };
        let files = Vec::from_iter(
            (1..=parts.len()).map(name).chain(["letters.csv".into()]).map(|name| folder.join(name)),
        );
        // Each letter is worded once, so the table's rows wait in a file without a name.
        let rows = RefCell::new(None);
        write_files(&files, Existing::Refuse, &Readers::of(market), |at, file| {
            refuse_stated_blocks(&self.ledger)?;
            let mut own = rows.take().map_or_else(|| tempfile::tempfile_in(folder), Ok)?;
            let Some(part) = parts.get(at) else {
                forms::write_header(&self.settings, &mut *file)?;
                return own.rewind().and_then(|()| io::copy(&mut own, file)).map(drop);
            };
            file.write_all(forms::START.as_bytes())?;
            self.write_part(part.clone(), &mut own, Some(file))?;
            rows.replace(Some(own));
            file.write_all(forms::END.as_bytes())
        })?;
        Ok(files)
    }

    fn parts(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let count = self.students.len();
        (0..count.max(1)).step_by(PAGES).map(move |start| start..count.min(start + PAGES))
    }

    fn write_part(
        &self,
        part: Range<usize>,
        table: &mut dyn Write,
        mut pages: Option<&mut dyn Write>,
    ) -> io::Result<()> {
        let has_pages = pages.is_some();
        let batches = self.students[part].par_chunks(BATCH).map(|students| {
            let letters = Vec::from_iter(students.iter().map(|&student| self.letter(student)));
            forms::render(self.ledger.outcome(), &self.settings, &letters, has_pages)
        });
        for batch in batches.collect::<Vec<_>>() {
            let (rows, html) = batch?;
            table.write_all(&rows)?;
            pages.iter_mut().try_for_each(|sink| sink.write_all(html.as_bytes()))?;
        }
        Ok(())
    }

    fn letter(&self, student: StudentId) -> Letter<'_> {
        let language = &self.settings.languages[usize::from(self.settings.spoken[student.index()])];
        let name = self
            .settings
            .names
            .as_ref()
            .map(|names| &*names[student.index()])
            .filter(|name| !name.is_empty());
        let name = name.unwrap_or(self.ledger.market().student_name(student));
        let refused = self.refused[self.refused.partition_point(|own| own.0 < student)..].iter();
        let refused = Vec::from_iter(refused.take_while(|own| own.0 == student).map(|own| own.1));
        let [title, greeting, closing] = frame(language, name);
        let paragraphs =
            letter(language, &self.ledger, (&self.ledger.explain(student), name), &refused);
        Letter { student, language: &language.code, title, greeting, paragraphs, closing }
    }
}

impl std::fmt::Debug for Letters<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Letters").field(&self.ledger).finish()
    }
}

//! Finds a market's tables in a folder. Names match in any case, as they do on Windows and macOS.

use std::{
    ffi::OsStr,
    fs, io,
    path::{Path, PathBuf},
};

use crate::diagnostic::{Checked, Diagnostic};

pub(crate) const SCHOOLS: &str = "schools";
pub(crate) const STUDENTS: &str = "students";
pub(crate) const APPLICATIONS: &str = "applications";
pub(crate) const PRIORITIES: &str = "priorities";

/// Extensions under which a table is surely meant as data, and must not be passed over in silence.
const FORMATS: [&str; 7] = ["csv", "tsv", "txt", "xlsx", "xls", "ods", "json"];

pub(crate) struct Folder {
    path: PathBuf,
    files: Vec<PathBuf>,
}

impl Folder {
    pub(crate) fn list(path: &Path) -> io::Result<Self> {
        let files = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut files = files.collect::<io::Result<Vec<_>>>()?;
        files.sort();
        Ok(Self { path: path.into(), files })
    }

    pub(crate) fn files_named(&self, table: &str, extension: &str) -> Vec<&Path> {
        let name = format!("{table}.{extension}");
        let matches = |found: &OsStr| found.eq_ignore_ascii_case(&name);
        let files = self.files.iter().filter(|file| file.file_name().is_some_and(matches));
        files.map(PathBuf::as_path).collect()
    }

    pub(crate) fn optional(&self, table: &str) -> Checked<Option<&Path>> {
        match self.files_named(table, "csv")[..] {
            [file] => Ok(Some(file)),
            [first, second, ..] => {
                let message = format!("is a second {table} table, beside {}", first.display());
                Err(Diagnostic::new(second, message, "Move one of them out of the folder.").into())
            }
            [] => self.any_format(table).map_or(Ok(None), |file| {
                let remedy = format!("Save it as {table}.csv, or move it out of the folder.");
                Err(Diagnostic::new(file, "is not a CSV file, so it cannot be read", remedy).into())
            }),
        }
    }

    /// A file that is meant as this table, whether or not it can be read.
    pub(crate) fn any_format(&self, table: &str) -> Option<&Path> {
        FORMATS.iter().flat_map(|extension| self.files_named(table, extension)).next()
    }

    /// Warnings about files that are not read, but whose names suggest an optional table that the
    /// folder otherwise lacks, such as `student.csv` or `students.csv.csv`.
    pub(crate) fn near_misses(&self) -> impl Iterator<Item = Diagnostic> {
        let lacks_students = self.any_format(STUDENTS).is_none();
        self.files.iter().filter_map(move |file| {
            let name = file.file_name()?.to_string_lossy().to_lowercase();
            let remedy = if name.starts_with("student") && lacks_students {
                "If it is the students table, save it as students.csv."
            } else if name.starts_with("priorit") {
                "Priorities count only in a column of applications.csv or students.csv."
            } else {
                return None;
            };
            Some(Diagnostic::new(file, "is not read", remedy))
        })
    }

    pub(crate) fn required(&self, table: &str) -> Checked<&Path> {
        self.optional(table)?.ok_or_else(|| {
            let remedy = "A market is a folder with schools.csv, applications.csv and, if you \
                          wish, students.csv.";
            Diagnostic::new(&self.path, format!("has no {table}.csv"), remedy).into()
        })
    }
}

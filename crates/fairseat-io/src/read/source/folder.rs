//! Finds a market's tables in a folder. Names match in any case, as they do on Windows and macOS.

use std::{
    ffi::OsStr,
    fs, io,
    path::{Path, PathBuf},
};

use crate::{
    diagnostic::{Checked, Diagnostic},
    read::options::TableName,
};

/// Extensions under which a table is surely meant as data, and must not be passed over in silence.
const FORMATS: [&str; 8] = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "json"];

pub(crate) struct Folder {
    files: Vec<PathBuf>,
}

impl Folder {
    pub(crate) fn list(path: &Path) -> io::Result<Self> {
        let files = fs::read_dir(path)?.map(|entry| Ok(entry?.path()));
        let mut files = files.collect::<io::Result<Vec<_>>>()?;
        files.sort();
        Ok(Self { files })
    }

    pub(crate) fn files_named(&self, table: TableName, extension: &str) -> Vec<&Path> {
        self.named(&format!("{}.{extension}", table.as_str()))
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    pub(crate) fn named(&self, name: &str) -> Vec<&Path> {
        let matches = |found: &OsStr| found.eq_ignore_ascii_case(name);
        let files = self.files.iter().filter(|file| file.file_name().is_some_and(matches));
        files.map(PathBuf::as_path).collect()
    }

    /// The files that are meant as this table, CSV first.
    pub(crate) fn any_format(&self, table: TableName) -> impl Iterator<Item = &Path> {
        FORMATS.iter().flat_map(move |extension| self.files_named(table, extension))
    }

    /// The files that may hold a table.
    pub(crate) fn data_files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path).filter(|file| {
            let extension = file.extension().unwrap_or_default();
            FORMATS.iter().any(|format| extension.eq_ignore_ascii_case(format))
        })
    }

    /// The table's file. A CSV file is taken before the workbook that it was likely saved from.
    pub(crate) fn find(
        &self,
        table: TableName,
        warnings: &mut Vec<Diagnostic>,
    ) -> Checked<Option<&Path>> {
        let (name, mut files) = (table.as_str(), self.any_format(table));
        let Some(first) = files.next() else {
            let others = self.files.iter().filter(|file| {
                file.file_name().is_some_and(|found| resembles(&found.to_string_lossy(), table))
            });
            let remedy = format!("If it is the {name} table, give it with --{name}.");
            warnings.extend(others.map(|file| Diagnostic::new(file, "is not read", &remedy)));
            return Ok(None);
        };
        if let Some(second) = files.next() {
            let message = format!(
                "is a second {name} table, beside {}",
                first.file_name().unwrap_or_default().display()
            );
            let remedy = format!("Move one of them out of the folder, or choose with --{name}.");
            if self.files_named(table, "csv").len() != 1 {
                return Err(Diagnostic::new(second, message, remedy).into());
            }
            warnings.push(Diagnostic::new(second, message + ", and is not read", remedy));
        }
        Ok(Some(first))
    }
}

/// Whether a file or sheet has a name such as `student.csv` or `Priority`, which suggests an
/// optional table that would otherwise be missed without a word.
pub(crate) fn resembles(name: &str, table: TableName) -> bool {
    match table {
        TableName::Students => name.to_lowercase().starts_with("student"),
        TableName::Priorities => name.to_lowercase().starts_with("priorit"),
        _ => false,
    }
}

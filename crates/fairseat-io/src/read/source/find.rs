//! Finds where each table is: in a file named for it, in a folder, or on a workbook's sheet.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use super::{
    folder::{Folder, resembles},
    memory::MemoryTable,
};
use crate::{
    diagnostic::{Checked, Diagnostic, Origin, quoted, quoted_list, unreadable},
    read::{
        loaded::Layout,
        options::{ReadOptions, Role, TableName},
        sheet::{Sheet, Workbook},
        words::{
            headers::{choice_number, fit, key},
            hints::{hints_at_reserve, hints_at_supervisors},
        },
    },
};

/// The header may be any of this many rows.
pub(crate) const TOP_ROWS: usize = 30;

pub(crate) enum Source {
    Text(PathBuf),
    Sheet(Origin, Sheet),
    Memory(MemoryTable),
}

#[derive(Default)]
pub(crate) struct Sources {
    pub(crate) tables: BTreeMap<TableName, Source>,
    /// A file that holds all but the students table.
    pub(crate) whole: Option<(PathBuf, Layout)>,
}

const WHAT_A_MARKET_IS: &str = "A market is a folder with schools.csv and applications.csv, a \
    workbook with such sheets, a JSON file or a hospitals/residents text file.";

/// What to do about a file or sheet whose name suggests a table that no market has.
fn remedy_for_unread(name: &str) -> Option<&'static str> {
    if hints_at_reserve(name) {
        Some(
            "If it has reserved seats, give the schools table a column reserve:GROUP for each group.",
        )
    } else {
        let remedy =
            "A limit that several projects share is not honoured. Check the result against it.";
        hints_at_supervisors(name).then_some(remedy)
    }
}

pub(crate) fn find(options: &ReadOptions, warnings: &mut Vec<Diagnostic>) -> Checked<Sources> {
    let mut sources = Sources::default();
    for (table, path) in &options.files {
        sources.tables.insert(*table, single(path, (*table, table.as_str()), warnings)?);
    }
    let given = |table: &TableName| options.files.iter().any(|file| file.0 == *table);
    let wanted = TableName::OF_MARKET.into_iter().filter(|table| !given(table));
    let (market, lists) = (options.market.as_deref(), TableName::Applications);
    match market {
        None => {}
        Some(path) if fs::metadata(path).map_err(|error| missing(path, &error))?.is_dir() => {
            let (folder, mut unread) = (Folder::list(path), Vec::new());
            let folder = folder.map_err(|error| unreadable(path, &error))?;
            for table in wanted {
                if let Some(file) = folder.find(table, &mut unread)? {
                    sources.tables.insert(table, single(file, (table, table.as_str()), warnings)?);
                }
            }
            unread.extend(folder.data_files().filter_map(|file| {
                let remedy = remedy_for_unread(&file.file_stem()?.to_string_lossy())?;
                Some(Diagnostic::new(file, "is not read", remedy))
            }));
            let is_given =
                |file: &Path| options.files.iter().any(|given| same_file(&given.1, file));
            warnings.extend(unread.into_iter().filter(|warning| !is_given(&warning.path)));
        }
        Some(path) if is_workbook(path) => {
            sources.add_sheets(path, wanted, options, warnings)?;
            if options.capacity.is_some() && !sources.tables.contains_key(&lists) {
                sources.tables.insert(lists, single(path, (lists, lists.as_str()), warnings)?);
            }
        }
        Some(path) if options.capacity.is_some() && is_one_table(path) && !given(&lists) => {
            sources.tables.insert(lists, Source::Text(path.into()));
        }
        Some(path) => return sources.with_whole(path),
    }

    if let Some(table) = needed(options).find(|table| !sources.tables.contains_key(table)) {
        let (name, path) = (table.as_str(), market.unwrap_or(Path::new("the market")));
        let mut remedy = format!(
            "Name its file or sheet \"{name}\", or give it with --{name} FILE or --{name} FILE#SHEET."
        );
        if table == TableName::Schools {
            remedy += " If every school has N seats, --capacity N is enough.";
        }
        return Err(Diagnostic::new(path, format!("has no {name} table"), remedy).into());
    }
    Ok(sources)
}

/// The tables that a market cannot do without.
pub(crate) fn needed(options: &ReadOptions) -> impl Iterator<Item = TableName> {
    let schools = options.capacity.is_none().then_some(TableName::Schools);
    schools.into_iter().chain([TableName::Applications])
}

impl Sources {
    fn add_sheets(
        &mut self,
        path: &Path,
        wanted: impl Iterator<Item = TableName>,
        options: &ReadOptions,
        warnings: &mut Vec<Diagnostic>,
    ) -> Checked<()> {
        let mut workbook = Workbook::open(path)?;
        let is_given = |sheet: &String| {
            let mut paths = options.files.iter().map(|file| file.1.to_string_lossy());
            paths.any(|path| path.ends_with(&format!("#{sheet}")))
        };
        for sheet in workbook.names().into_iter().filter(|sheet| !is_given(sheet)) {
            if let Some(remedy) = remedy_for_unread(&sheet) {
                let origin = Origin { path: path.into(), sheet: Some(sheet) };
                warnings.push(origin.says("is not read", remedy));
            }
        }
        for table in wanted {
            let name = table.as_str();
            if let Some(sheet) = sheet_named(&workbook, path, name)? {
                let (origin, sheet) = load(&mut workbook, path, sheet)?;
                self.tables.insert(table, Source::Sheet(origin, sheet));
                continue;
            }
            for sheet in
                workbook.names().into_iter().filter(|s| resembles(s, table) && !is_given(s))
            {
                let origin = Origin { path: path.into(), sheet: Some(sheet) };
                let remedy = format!("If it is the {name} table, name it \"{name}\".");
                warnings.push(origin.says("is not read", remedy));
            }
        }
        Ok(())
    }

    fn with_whole(mut self, path: &Path) -> Checked<Self> {
        let layout = match &*extension(path) {
            _ if is_one_table(path) => {
                let remedy = "Give its folder, or name each table's file with --schools and \
                    --applications. If it has the students' lists and every school has N seats, \
                    --capacity N is enough.";
                return Err(
                    Diagnostic::new(path, "is one table, and not a whole market", remedy).into()
                );
            }
            "json" => Layout::Json,
            _ => Layout::HospitalsResidents,
        };
        if let Some(table) = self
            .tables
            .keys()
            .find(|table| !matches!(table, TableName::Students | TableName::Siblings))
        {
            let message = format!("holds its own {} table", table.as_str());
            let remedy = "Only --students and --siblings can be added to it. To change more, convert it first.";
            return Err(Diagnostic::new(path, message, remedy).into());
        }
        self.whole = Some((path.into(), layout));
        Ok(self)
    }
}

/// The file of one table. In a workbook that is the sheet after `#`, or else the one with the
/// table's name, or else the only one that has anything on it, or a header for this table.
pub(crate) fn single(
    path: &Path,
    (table, own_name): (TableName, &str),
    warnings: &mut Vec<Diagnostic>,
) -> Checked<Source> {
    let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut cuts = text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    let (path, chosen) =
        cuts.find(|cut| is_workbook(cut.0)).map_or((path, None), |cut| (cut.0, Some(cut.1)));
    fs::metadata(path).map_err(|error| missing(path, &error))?;
    if extension(path) == "json" {
        let remedy = "A JSON file holds a whole market: give it as MARKET.";
        return Err(
            Diagnostic::new(path, "is JSON, which cannot be read as one table", remedy).into()
        );
    }
    if !is_workbook(path) {
        return Ok(Source::Text(path.into()));
    }

    let mut workbook = Workbook::open(path)?;
    let name = chosen.unwrap_or(own_name);
    if let Some(sheet) = sheet_named(&workbook, path, name)? {
        let (origin, sheet) = load(&mut workbook, path, sheet)?;
        return Ok(Source::Sheet(origin, sheet));
    }
    let (mut filled, mut headed) = (0, Vec::new());
    let mut last = None;
    for name in workbook.names().into_iter().filter(|_| chosen.is_none()) {
        let (origin, mut sheet) = load(&mut workbook, path, name)?;
        filled += usize::from(!sheet.is_empty());
        if has_header(&mut sheet, table) {
            headed.push((origin, sheet));
        } else if !sheet.is_empty() {
            last = Some((origin, sheet));
        }
        if headed.len() > 1 {
            break;
        }
    }
    let only = headed.pop().filter(|_| headed.is_empty()).or(last.filter(|_| filled == 1));
    if let Some((origin, _)) = only.as_ref().filter(|_| filled > 1) {
        let message =
            format!("is read as the {name} table, since no other sheet has such a header");
        warnings.push(origin.says(message, "To choose, give it as FILE#SHEET."));
    }
    only.map(|(origin, sheet)| Source::Sheet(origin, sheet)).ok_or_else(|| {
        let (sheets, flag) = (quoted_list(workbook.names()), table.as_str());
        let flag = if flag == own_name { format!("--{flag} ") } else { String::new() };
        let remedy = format!("Choose one of {sheets} with {flag}FILE#SHEET.");
        Diagnostic::new(path, format!("has no sheet {}", quoted(name)), remedy).into()
    })
}

/// The workbook's sheet of this name, if it has one.
pub(crate) fn sheet(path: &Path, name: &str) -> Checked<Option<Source>> {
    let mut workbook = Workbook::open(path)?;
    let found = sheet_named(&workbook, path, name)?.map(|sheet| load(&mut workbook, path, sheet));
    Ok(found.transpose()?.map(|(origin, sheet)| Source::Sheet(origin, sheet)))
}

fn load(workbook: &mut Workbook, path: &Path, sheet: String) -> Checked<(Origin, Sheet)> {
    let origin = Origin { path: path.into(), sheet: Some(sheet) };
    let cells = workbook.sheet(&origin)?;
    Ok((origin, cells))
}

/// Whether one of the sheet's top rows has two of the table's headers.
fn has_header(sheet: &mut Sheet, table: TableName) -> bool {
    let is_header = |cell: &&str| {
        Role::all().any(|role| fit(role, table, &key(cell)).is_some())
            || choice_number(cell).is_some() && cell.contains(char::is_alphabetic)
    };
    sheet.top().records().take(TOP_ROWS).any(|row| row.cells().filter(is_header).count() > 1)
}

fn sheet_named(workbook: &Workbook, path: &Path, name: &str) -> Checked<Option<String>> {
    let mut sheets = workbook.names();
    sheets.retain(|sheet| key(sheet) == key(name));
    if sheets.len() > 1 {
        let message =
            format!("has several sheets named like {}: {}", quoted(name), quoted_list(sheets));
        return Err(Diagnostic::new(path, message, "Rename all but one.").into());
    }
    Ok(sheets.pop())
}

fn is_one_table(path: &Path) -> bool {
    matches!(&*extension(path), "csv" | "tsv")
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// By its first bytes, since exports often carry the wrong extension. A pipe is left unread.
pub(crate) fn is_workbook(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && matches!(&start, b"PK\x03\x04" | b"\xd0\xcf\x11\xe0")
}

fn same_file(first: &Path, second: &Path) -> bool {
    first
        .canonicalize()
        .is_ok_and(|first| second.canonicalize().is_ok_and(|second| first == second))
}

fn missing(path: &Path, error: &io::Error) -> Diagnostic {
    match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::new(path, "does not exist", WHAT_A_MARKET_IS),
        _ => unreadable(path, error),
    }
}

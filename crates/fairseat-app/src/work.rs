//! The work folder, which is the process's current one. Every path that a request names is made here, and lies inside it.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use fairseat_io::{Existing, Readers, write_file};

use crate::problems::Refusal;

pub(crate) const FILES: &str = "files";
pub(crate) const RESPONSES: &str = "responses";
pub(crate) const WORDING: &str = "wording";
pub(crate) const RESULTS: &str = "results";
pub(crate) const EXPORTS: &str = "exports";

/// A new one is for its owner alone, and so is all that is made from its files.
pub(crate) fn enter(folder: &Path) -> io::Result<PathBuf> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    env::set_current_dir(folder)?;
    env::current_dir()
}

pub(crate) fn root() -> io::Result<PathBuf> {
    Path::new(".").canonicalize()
}

/// Whether every system takes it for the name of one plain file. A `#` would pick a sheet.
pub(crate) fn is_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_device = matches!(
        stem.trim_end_matches(|own: char| own.is_ascii_digit()),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt"
    );
    let is_odd = |own: char| own.is_control() || "/\\:*?\"<>|#".contains(own);
    (1..=200).contains(&name.len())
        && !name.starts_with('.')
        && !name.ends_with(['.', ' '])
        && !name.contains("..")
        && !name.contains(is_odd)
        && !is_device
}

/// The path of these names, unless one is no plain name or a link leads out of the folder.
pub(crate) fn path(names: &[&str]) -> Result<PathBuf, Refusal> {
    let (root, mut path) = (root()?, PathBuf::new());
    for name in names {
        if !is_name(name) {
            return Err(Refusal::new(
                format!("{name:?} cannot be the name of a file here."),
                "Rename it, with only letters, digits, spaces and single dots.",
            ));
        }
        path.push(name);
        if path.symlink_metadata().is_ok()
            && !path.canonicalize().is_ok_and(|own| own.starts_with(&root))
        {
            return Err(Refusal::new(
                format!("{} leads out of the work folder.", path.display()),
                "Put a copy there in place of the link.",
            )
            .with_status(403));
        }
    }
    Ok(path)
}

/// The same for a file of that folder as the options name it, perhaps with `#SHEET`.
pub(crate) fn table_in(folder: &str, given: &Path) -> Result<(), Refusal> {
    let name = given
        .to_str()
        .and_then(|own| own.strip_prefix(folder)?.strip_prefix('/'))
        .filter(|own| !own.contains(['/', '\\']));
    let name = name.ok_or_else(|| {
        Refusal::new(
            format!("{} is not in the folder {folder}.", given.display()),
            "Add the file in the app.",
        )
    })?;
    path(&[folder, name.split('#').next().unwrap_or_default()]).map(drop)
}

/// Those in a folder, in order.
pub(crate) fn names(folder: &str) -> Vec<String> {
    let entries =
        path(&[folder]).ok().and_then(|own| fs::read_dir(own).ok()).into_iter().flatten().flatten();
    // Excel marks an open workbook with a file that starts so.
    let names = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| !name.starts_with("~$"));
    let mut names = Vec::from_iter(names.filter(|name| path(&[folder, name]).is_ok()));
    names.sort();
    names
}

/// A path in the folder that nothing has yet, so that no earlier work is replaced.
pub(crate) fn unused(folder: &str, stem: &str, ending: &str) -> Result<PathBuf, Refusal> {
    let name =
        |copy| if copy == 1 { format!("{stem}{ending}") } else { format!("{stem}-{copy}{ending}") };
    let taken = names(folder);
    path(&[folder, &(1..).map(name).find(|own| !taken.contains(own)).unwrap_or_default()])
}

/// The file appears whole or not at all.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<(), Refusal> {
    Ok(write_file(path, bytes, Existing::Replace, &Readers::default())?)
}

/// The same, for its owner alone.
pub(crate) fn write_secret(path: &Path, bytes: &[u8]) -> io::Result<()> {
    _ = fs::remove_file(path);
    write_file(path, bytes, Existing::Refuse, &Readers(Some([].into()))).map_err(io::Error::other)
}

/// A file that the app has made, with its media type.
pub(crate) fn download(names: &[&str]) -> Result<(&'static str, Vec<u8>), Refusal> {
    let path = path(names).ok().filter(|own| {
        own.is_file() && [RESULTS, EXPORTS].iter().any(|folder| own.starts_with(folder))
    });
    let path = path.ok_or_else(Refusal::missing)?;
    let kind = if path.extension().is_some_and(|own| own == "html") {
        "text/html; charset=utf-8"
    } else {
        "application/octet-stream"
    };
    Ok((kind, fs::read(path)?))
}

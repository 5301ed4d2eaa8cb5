//! Systems without Unix's permissions. An output gets what its folder hands down.

use std::{
    fs::{self, File},
    io,
    path::Path,
};

use super::Readers;

pub(super) fn readers_of(_: &Path) -> Readers {
    Readers::default()
}

pub(super) fn restrict_stdout(_: &Readers) -> io::Result<()> {
    Ok(())
}

pub(super) fn create_file(_: &Readers, path: &Path, _: Option<&Path>) -> io::Result<File> {
    File::create_new(path)
}

pub(super) fn create_folder(_: &Readers, path: &Path, _: Option<&Path>) -> io::Result<()> {
    fs::create_dir(path)
}

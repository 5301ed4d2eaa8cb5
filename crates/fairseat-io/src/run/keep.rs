//! Copies of a run's inputs within its result, so that it still verifies when the originals are edited.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{self, BufReader},
    path::Path,
};

use super::{digest::Digesting, folder::Destination, inputs::Source, outputs::INPUTS};
use crate::write::staging::WriteError;

/// Copies each source into the `staged` result, and points it there. A market's folder becomes `inputs/market`. Single files lie side by side,
/// as a policy and its links do, unless two have one name.
pub(super) fn keep(
    sources: &mut [Source],
    destination: &Destination,
    staged: &Path,
) -> Result<(), WriteError> {
    // In small letters, since a disk may not tell them from capitals.
    let mut digests = BTreeMap::from([(format!("{INPUTS}/market"), String::new())]);
    for source in sources {
        let original = Path::new(&source.given).to_owned();
        let name = source.files.first().map_or("", |file| &file.file);
        let is_taken = |path: &String| {
            digests
                .get(&path.to_lowercase())
                .is_some_and(|own| source.files.iter().any(|file| file.sha256 != *own))
        };
        source.path = match format!("{INPUTS}/{name}") {
            _ if source.is_folder => format!("{INPUTS}/market"),
            path if is_taken(&path) => format!("{INPUTS}/{}/{name}", source.option()),
            path => path,
        };
        source.is_kept = true;
        for file in &source.files {
            let (from, to) = (
                source.file(&original, file),
                source.file(source.path.as_ref(), file).to_string_lossy().into_owned(),
            );
            if digests.insert(to.to_lowercase(), file.sha256.clone()).is_some()
                && staged.join(&to).exists()
            {
                continue;
            }
            let mut input = File::open(&from)
                .map_err(|source| WriteError::Input { path: from.clone(), source })?;
            let copy = destination.create(staged, &to).and_then(|copy| {
                let mut sink = Digesting::new(&copy);
                io::copy(&mut BufReader::with_capacity(1 << 16, &mut input), &mut sink)?;
                copy.sync_all().map(|()| sink.finish(&file.file))
            });
            if copy.map_err(|error| destination.failed(error))? != *file {
                return Err(WriteError::Input {
                    path: from,
                    source: io::Error::other("it changed during the run"),
                });
            }
        }
    }
    Ok(())
}

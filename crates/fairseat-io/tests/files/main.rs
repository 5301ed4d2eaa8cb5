//! Reading and writing folders of CSV tables, and writing lattices.

mod accepted;
mod lattices;
mod refused;
mod written;

use std::fs;

use fairseat_io::{LoadedMarket, ReadError};

const SCHOOLS: &str = "school,capacity\nHill,1\nLake,1\n";
const APPLICATIONS: &str = "student,school,rank\nAna,Hill,1\nBen,Hill,1\n";

/// Reads a folder with the two tables above, unless `files` has others under their names.
fn read<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Result<LoadedMarket, ReadError> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("schools.csv"), SCHOOLS).unwrap();
    fs::write(folder.path().join("applications.csv"), APPLICATIONS).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    fairseat_io::read_market(folder.path())
}

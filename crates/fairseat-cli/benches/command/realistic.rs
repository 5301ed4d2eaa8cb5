//! A copy of a market as a district would export it: long ids, quotes, rows in no order, and four
//! priority classes that leave the rest to a lottery.

use std::{fs, path::Path};

use fairseat::{SchoolId, StudentId};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::Fallible;

pub(crate) fn copy(from: &Path, to: &Path) -> Fallible<()> {
    let (market, mut rng) = (fairseat_io::read_market(from)?.market, ChaCha8Rng::seed_from_u64(1));
    let student = |id: StudentId| {
        format!(
            "\"2026-{:08X}-{:08}\"",
            (id.index() as u32).wrapping_mul(2_654_435_761),
            id.index()
        )
    };
    let school = |id: SchoolId| format!("\"Escuela Pública {}, Sede Norte\"", id.index());
    let schools = market.schools().map(|id| format!("{},{}\n", school(id), market.capacity(id)));
    let students = market.students().map(|id| format!("{},\"yes\"\n", student(id)));
    let mut rows = Vec::new();
    for row in market.students().flat_map(|id| market.applications(id)) {
        let class = rng.random_range(1..=4);
        rows.push(format!(
            "{},{},{},{class}\n",
            student(row.student),
            school(row.school),
            row.rank
        ));
    }
    rows.shuffle(&mut rng);

    fs::create_dir_all(to)?;
    for (name, header, rows) in [
        ("schools.csv", "school,capacity", schools.collect()),
        ("students.csv", "student,consent", students.collect()),
        ("applications.csv", "student,school,rank,priority", rows.concat()),
    ] {
        fs::write(to.join(name), format!("{header}\n{rows}"))?;
    }
    Ok(())
}

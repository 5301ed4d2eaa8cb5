//! A market with stages, siblings, guarantees and a fallback, against the same policy without them.

use std::{
    fmt::Write,
    fs,
    path::{Path, PathBuf},
};

use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{
    bench::{Bench, CITY, Fallible, TENFOLD, medians, name_of, print_header},
    forms::{POLICY, flag, place},
};

const STAGES: usize = 13;

const PROCESS: &str = r#"guarantee = { school = "current_school" }
fallback = { order = ["distance"] }
families = { column = "family", site = "school.site", stages = "school.grade desc", together = "together" }
"#;

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    print_header(
        "market | without, ms | with, ms | ratio | memory ratio | with twins too, ms | ratio",
    );
    for market in &bench.markets(&[CITY, TENFOLD])? {
        let (folders, mut rounds) = (write(market, &bench.file("families"))?, Vec::new());
        for _ in 0..bench.options.rounds {
            let [plain, ruled, twins] =
                folders.each_ref().map(|folder| bench.assign(folder, "eadam"));
            let (plain, ruled, twins) = (plain?, ruled?, twins?.process_ms);
            rounds.push(vec![
                plain.process_ms,
                ruled.process_ms,
                ruled.process_ms / plain.process_ms,
                ruled.peak_bytes / plain.peak_bytes,
                twins,
                twins / plain.process_ms,
            ]);
        }
        println!("| {} | {} |", name_of(market), medians(&rounds));
    }
    Ok(())
}

/// Every 13 schools are the grades of one site. A student lists her own grade at the sites of her choices.
/// Three in ten students have a sibling, and one in five has a guarantee. All three folders have the same tables.
fn write(from: &Path, folder: &Path) -> Fallible<[PathBuf; 3]> {
    let (market, mut rng) = (fairseat_io::read_market(from)?.market, ChaCha8Rng::seed_from_u64(1));
    let (count, sites) = (market.students().len(), market.schools().len() / STAGES);
    let (mut schools, places) = (
        "school,capacity,site,grade,zone,latitude,longitude\n".to_owned(),
        Vec::from_iter((0..sites).map(|_| place(&mut rng))),
    );
    for (at, school) in market.schools().take(sites * STAGES).enumerate() {
        let site = at / STAGES;
        writeln!(
            schools,
            "{at},{},{site},{},{},{}",
            market.capacity(school),
            at % STAGES,
            site % 32,
            places[site]
        )?;
    }
    let (mut order, mut families) = (Vec::from_iter(0..count), vec![String::new(); count]);
    order.shuffle(&mut rng);
    order
        .iter()
        .take(count * 3 / 10)
        .enumerate()
        .for_each(|(at, &student)| families[student] = format!("F{}", at / 2));

    let mut students = "student,consent,zone,low_income,disability,latitude,longitude,family,together,current_school\n".to_owned();
    let mut applications = "student,school,rank,has_sibling\n".to_owned();
    for (at, student) in market.students().enumerate() {
        let (zone, [low_income, disability, together]) =
            (rng.random_range(0..32), [0.4, 0.1, 0.5].map(|share| flag(&mut rng, share)));
        let current = rng
            .random_bool(0.2)
            .then(|| (rng.random_range(0..sites) * STAGES + at % STAGES).to_string());
        writeln!(
            students,
            "{at},1,{zone},{low_income},{disability},{},{},{together},{}",
            place(&mut rng),
            families[at],
            current.unwrap_or_default()
        )?;
        let mut list = Vec::new();
        for row in market.applications(student) {
            let mut sites = (0..sites).map(|step| (row.school.index() / STAGES + step) % sites);
            list.extend(sites.find(|site| !list.contains(site)));
        }
        for (rank, site) in (1..).zip(list) {
            writeln!(
                applications,
                "{at},{},{rank},{}",
                site * STAGES + at % STAGES,
                flag(&mut rng, 0.05)
            )?;
        }
    }
    let ruled =
        POLICY.replacen("\"has_sibling\", ", "\"has_sibling\", \"sibling_offered\", ", 1) + PROCESS;
    let twins = ruled.replace("\"together\" }", "\"together\", twins = true }");
    let folders = ["without", "with", "twins"].map(|name| folder.join(name));
    for (folder, policy) in folders.iter().zip([POLICY, &ruled, &twins]) {
        fs::create_dir_all(folder)?;
        for (name, text) in [
            ("policy.toml", policy),
            ("schools.csv", &schools),
            ("students.csv", &students),
            ("applications.csv", &applications),
        ] {
            fs::write(folder.join(name), text)?;
        }
    }
    Ok(folders)
}

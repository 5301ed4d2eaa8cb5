//! One market in the forms that districts export, each against its plain form.

use std::{
    fmt::Write,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use fairseat::{Application, Market, Priority};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{Bench, Fallible, medians};

const FORMS: [&str; 6] =
    ["plain", "decimal-scores", "consent-column", "priorities-table", "exported", "policy"];

/// Three blocks, and three criteria with distance.
pub(crate) const POLICY: &str = r#"order = ["has_sibling", "zone = school.zone", "distance"]
block = [
    { name = "disability", seats = "10%", for = "disability", unfilled = "open" },
    { name = "low-income", seats = "30%", for = "low_income", unfilled = "open" },
    { name = "open" },
]
"#;

/// Prints the milliseconds that polars takes to load a folder's tables, without its own start.
const POLARS: &str = "import pathlib, sys, time, polars
started = time.perf_counter()
tables = [polars.read_csv(file) for file in pathlib.Path(sys.argv[1]).glob('*.csv')]
print((time.perf_counter() - started) * 1e3)";

/// `market` may also be a folder that has the forms already, each under its name.
pub(crate) fn compare(bench: &Bench, market: &Path) -> Fallible<()> {
    let folder = if market.join(FORMS[0]).is_dir() {
        market.into()
    } else {
        write(market, bench.file("forms"))?
    };
    let python = bench.options.polars.as_ref();
    let mut rounds = FORMS.map(|_| Vec::new());
    for _ in 0..bench.options.rounds {
        let mut plain_ms = None;
        for (form, rounds) in FORMS.iter().zip(&mut rounds) {
            let ours = bench.assign(&folder.join(form), "eadam")?;
            let ratio = ours.process_ms / *plain_ms.get_or_insert(ours.process_ms);
            let mut row = vec![ours.process_ms, ours.peak_bytes / 1e6, ratio];
            if let Some(python) = python {
                let told =
                    Command::new(python).args(["-c", POLARS]).arg(folder.join(form)).output()?;
                let failure = |_| String::from_utf8_lossy(&told.stderr).into_owned();
                let theirs: f64 =
                    String::from_utf8_lossy(&told.stdout).trim().parse().map_err(failure)?;
                row.extend([theirs, ours.process_ms / theirs]);
            }
            rounds.push(row);
        }
    }
    let others = python.map_or("", |_| " polars, ms | times polars |");
    println!("| form | process, ms | peak, MB | times plain |{others}");
    println!("|---|{}", "--:|".repeat(rounds[0][0].len()));
    FORMS
        .iter()
        .zip(rounds)
        .for_each(|(form, rounds)| println!("| {form} | {} |", medians(&rounds)));
    Ok(())
}

fn write(from: &Path, folder: PathBuf) -> Fallible<PathBuf> {
    let (market, mut rng) = (fairseat_io::read_market(from)?.market, ChaCha8Rng::seed_from_u64(1));
    let rows: Vec<_> = market.students().flat_map(|id| market.applications(id)).collect();
    for form in FORMS {
        let is_exported = form == "exported";
        let (students, schools) = names(&market, is_exported);
        let pair = |row: &Application| {
            format!("{},{}", students[row.student.index()], schools[row.school.index()])
        };
        let table = |name: &str, header: &str, rows: &mut dyn Iterator<Item = String>| {
            let text = rows.fold(format!("{header}\n"), |mut text, row| {
                let _ = writeln!(text, "{row}");
                text
            });
            fs::write(folder.join(form).join(name), text)
        };
        fs::create_dir_all(folder.join(form))?;
        let has_policy = form == "policy";
        let (mut header, mut seats) = ("school,capacity".to_owned(), Vec::new());
        for id in market.schools() {
            let facts = if has_policy {
                format!(",{},{}", id.index() % 32, place(&mut rng))
            } else {
                String::new()
            };
            seats.push(format!("{},{}{facts}", schools[id.index()], market.capacity(id)));
        }
        header += if has_policy { ",zone,latitude,longitude" } else { "" };
        table("schools.csv", &header, &mut seats.into_iter())?;
        let (header, mut rest): (_, Box<dyn FnMut() -> String>) = match form {
            "consent-column" => ("student", Box::new(String::new)),
            "policy" => {
                fs::write(folder.join(form).join("policy.toml"), POLICY)?;
                let facts = || {
                    let (zone, [low_income, disability]) =
                        (rng.random_range(0..32), [0.4, 0.1].map(|share| flag(&mut rng, share)));
                    format!(",1,{zone},{low_income},{disability},{}", place(&mut rng))
                };
                ("student,consent,zone,low_income,disability,latitude,longitude", Box::new(facts))
            }
            _ => ("student,consent", Box::new(|| ",1".into())),
        };
        table(
            "students.csv",
            header,
            &mut students.iter().map(|name| format!("{name}{}", rest())),
        )?;
        drop(rest);

        let mut rows: Vec<_> = rows.iter().collect();
        if is_exported {
            rows.shuffle(&mut rng);
        }
        let (header, mut rest): (_, Box<dyn FnMut(u32) -> String>) = match form {
            "decimal-scores" => {
                (",score", Box::new(|class| format!(",{}", f64::from(100_000 - class) / 1e3)))
            }
            "consent-column" => (",priority,consent", Box::new(|class| format!(",{class},yes"))),
            "priorities-table" => ("", Box::new(|_| String::new())),
            "exported" => (",priority", Box::new(|_| format!(",{}", rng.random_range(1..=4)))),
            "policy" => (",has_sibling", Box::new(|_| format!(",{}", flag(&mut rng, 0.05)))),
            _ => (",priority", Box::new(|class| format!(",{class}"))),
        };
        let mut lines =
            rows.iter().map(|row| format!("{},{}{}", pair(row), row.rank, rest(class(row))));
        table("applications.csv", &format!("student,school,rank{header}"), &mut lines)?;
        if form == "priorities-table" {
            rows.sort_by_key(|row| (row.school, class(row)));
            let mut lines = rows.iter().map(|row| format!("{},{}", pair(row), class(row)));
            table("priorities.csv", "student,school,priority", &mut lines)?;
        }
    }
    Ok(folder)
}

pub(crate) fn flag(rng: &mut ChaCha8Rng, share: f64) -> &'static str {
    if rng.random_bool(share) { "yes" } else { "no" }
}

/// A latitude and a longitude within one city.
pub(crate) fn place(rng: &mut ChaCha8Rng) -> String {
    format!("{:.6},{:.6}", rng.random_range(40.5..40.9), rng.random_range(-74.2..-73.7))
}

/// The students' cells and the schools'.
fn names(market: &Market, are_long: bool) -> (Vec<String>, Vec<String>) {
    let student = |at| if are_long { format!("2026-{at:08X}-{at:08}") } else { format!("{at}") };
    let school = |at| {
        if are_long { format!("\"Escuela Pública {at}, Sede Norte\"") } else { format!("{at}") }
    };
    (
        (0..market.students().len()).map(student).collect(),
        (0..market.schools().len()).map(school).collect(),
    )
}

fn class(row: &Application) -> u32 {
    match row.priority {
        Some(Priority::Class(class)) => class.to_u32().unwrap_or(1).min(99_999),
        _ => 1,
    }
}

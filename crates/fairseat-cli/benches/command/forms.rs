//! One market in the forms that districts export, each against its plain form.

use std::{
    env,
    fs::{self, File},
    io::{BufWriter, Write},
    path::{Path, PathBuf},
    process::Command,
};

use fairseat::{Application, Market, Priority, SchoolId, StudentId};
use rand::{RngExt, SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::bench::{Bench, CITY, Fallible, TENFOLD, medians, name_of, print_header};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Plain,
    Scores,
    Consent,
    Priorities,
    Exported,
    Policy,
}

const FORMS: [Form; 6] =
    [Form::Plain, Form::Scores, Form::Consent, Form::Priorities, Form::Exported, Form::Policy];

const WRITE: &str = "--write-form";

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

pub(crate) fn compare(bench: &Bench) -> Fallible<()> {
    let python = bench.options.python.as_ref();
    let others = python.map_or("", |_| " | polars, ms | times polars");
    print_header(&format!("market | process, ms | peak, MB | times plain{others}"));
    for market in bench.markets(&[CITY, TENFOLD])? {
        let folders = FORMS.iter().map(|&form| written(bench, &market, form));
        let (folders, mut rounds) =
            (folders.collect::<Fallible<Vec<_>>>()?, FORMS.map(|_| Vec::new()));
        for _ in 0..bench.options.rounds {
            let mut plain_ms = None;
            for (folder, rounds) in folders.iter().zip(&mut rounds) {
                let ours = bench.assign(folder, "eadam")?;
                let ratio = ours.process_ms / *plain_ms.get_or_insert(ours.process_ms);
                let mut row = vec![ours.process_ms, ours.peak_bytes / 1e6, ratio];
                if let Some(python) = python {
                    let told = Command::new(python).args(["-c", POLARS]).arg(folder).output()?;
                    let failure = |_| String::from_utf8_lossy(&told.stderr).into_owned();
                    let theirs: f64 =
                        String::from_utf8_lossy(&told.stdout).trim().parse().map_err(failure)?;
                    row.extend([theirs, ours.process_ms / theirs]);
                }
                rounds.push(row);
            }
        }
        for (folder, rounds) in folders.iter().zip(rounds) {
            println!("| {} | {} |", name_of(folder), medians(&rounds));
        }
    }
    Ok(())
}

/// The folder of the market in this form, which is written once.
pub(crate) fn written(bench: &Bench, market: &Path, form: Form) -> Fallible<PathBuf> {
    let folder = bench.file(&format!("{}, {form:?}", name_of(market)).to_lowercase());
    if !folder.is_dir() {
        let mut writer = Command::new(env::current_exe()?);
        writer.arg(WRITE).arg(format!("{form:?}")).args([market, &folder]);
        if !writer.status()?.success() {
            return Err(format!("cannot write {}", folder.display()).into());
        }
    }
    Ok(folder)
}

/// Writes a form, if that is what this process was started for. Memory that the benchmark's own process held would count
/// as that of each command that it starts.
pub(crate) fn write_if_asked() -> Option<Fallible<()>> {
    let arguments = Vec::from_iter(env::args_os());
    let [_, flag, name, market, folder] = &arguments[..] else { return None };
    let form = FORMS.into_iter().find(|form| flag == WRITE && *name == *format!("{form:?}"))?;
    let written = || {
        fs::create_dir(folder)?;
        write(&fairseat_io::read_market(market)?.market, form, folder.as_ref())
    };
    Some(written())
}

fn write(market: &Market, form: Form, folder: &Path) -> Fallible<()> {
    let ((students, schools), mut rng) =
        (names(market, form == Form::Exported), ChaCha8Rng::seed_from_u64(1));
    let table = |name: &str, header: &str, rows: &mut dyn Iterator<Item = String>| {
        let mut file = BufWriter::new(File::create(folder.join(name))?);
        [header.to_owned()].into_iter().chain(rows).try_for_each(|row| writeln!(file, "{row}"))?;
        // Writing it back later would slow the runs that are timed.
        file.into_inner()?.sync_all()
    };
    let has_policy = form == Form::Policy;
    let mut seats = market.schools().map(|id| {
        let facts = has_policy.then(|| format!(",{},{}", id.index() % 32, place(&mut rng)));
        format!("{},{}{}", schools[id.index()], market.capacity(id), facts.unwrap_or_default())
    });
    let header =
        if has_policy { "school,capacity,zone,latitude,longitude" } else { "school,capacity" };
    table("schools.csv", header, &mut seats)?;
    let (header, mut rest): (_, Box<dyn FnMut() -> String>) = match form {
        Form::Consent => ("student", Box::new(String::new)),
        Form::Policy => {
            fs::write(folder.join("policy.toml"), POLICY)?;
            let facts = || {
                let (zone, [low_income, disability]) =
                    (rng.random_range(0..32), [0.4, 0.1].map(|share| flag(&mut rng, share)));
                format!(",1,{zone},{low_income},{disability},{}", place(&mut rng))
            };
            ("student,consent,zone,low_income,disability,latitude,longitude", Box::new(facts))
        }
        _ => ("student,consent", Box::new(|| ",1".into())),
    };
    table("students.csv", header, &mut students.iter().map(|name| format!("{name}{}", rest())))?;
    drop(rest);

    let rows = market.students().flat_map(|id| market.applications(id));
    let mut rows = Vec::from_iter(rows.map(|row| (row.student, row.school, row.rank, class(&row))));
    if form == Form::Exported {
        rows.shuffle(&mut rng);
    }
    let (header, mut rest): (_, Box<dyn FnMut(u32) -> String>) = match form {
        Form::Plain => (",priority", Box::new(|class| format!(",{class}"))),
        Form::Scores => {
            (",score", Box::new(|class| format!(",{}", f64::from(100_000 - class) / 1e3)))
        }
        Form::Consent => (",priority,consent", Box::new(|class| format!(",{class},yes"))),
        Form::Priorities => ("", Box::new(|_| String::new())),
        Form::Exported => (",priority", Box::new(|_| format!(",{}", rng.random_range(1..=4)))),
        Form::Policy => (",has_sibling", Box::new(|_| format!(",{}", flag(&mut rng, 0.05)))),
    };
    let pair = |student: StudentId, school: SchoolId| {
        format!("{},{}", students[student.index()], schools[school.index()])
    };
    let mut lines = rows.iter().map(|&(student, school, rank, class)| {
        format!("{},{rank}{}", pair(student, school), rest(class))
    });
    table("applications.csv", &format!("student,school,rank{header}"), &mut lines)?;
    if form == Form::Priorities {
        rows.sort_by_key(|&(_, school, _, class)| (school, class));
        let mut lines = rows
            .iter()
            .map(|&(student, school, _, class)| format!("{},{class}", pair(student, school)));
        table("priorities.csv", "student,school,priority", &mut lines)?;
    }
    Ok(())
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

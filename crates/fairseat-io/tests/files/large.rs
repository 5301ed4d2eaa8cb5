//! Tables of many blocks, which take the short cut. A blank consent column closes that, and changes
//! nothing else, so each table must read the same with one and without.

use std::{fmt::Write, sync::Mutex};

use fairseat::Market;
use fairseat_io::ReadOptions;
use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::{assert_says, lists, read};

const STUDENTS: usize = 6_000;
const SCHOOLS: [&str; 7] =
    ["7", "007", "Hill", "Hill, North", "'=Arts", "+Lab", "Escuela Pública N.º 12 del Río"];
const HEADERS: [&str; 8] =
    ["note", "student", "rank", "school", "priority", "score", "lottery", "weight"];

/// A column, and what to make of one of its cells.
type Oddity = (usize, fn(&str) -> String);

const ODDITIES: [Oddity; 19] = [
    (0, |_| "two\nlines".into()),
    (0, |_| "a \"quote\"".into()),
    (0, |_| "1,Ana,1,Hill,1,,1,1\n".repeat(20_000)),
    (1, |name| format!(" {name}")),
    (1, |name| format!("{name}\u{a0}")),
    (1, str::to_uppercase),
    (1, |_| "newcomer".into()),
    (1, |_| "'=guarded".into()),
    (1, |_| "bell\u{7}".into()),
    (1, |_| String::new()),
    (2, |_| "2nd".into()),
    (2, |_| "0".into()),
    (2, |_| String::new()),
    (3, |_| "Hill".into()),
    (3, |_| "hill".into()),
    (3, |_| "Nowhere".into()),
    (4, |_| "4294967295".into()),
    (5, |_| "3".into()),
    (6, |_| "0.5".into()),
];

fn student(style: u64, number: usize) -> String {
    match style % 3 {
        0 => format!("s{number}"),
        1 => format!("{number:05}-of-the-district"),
        _ => format!("Zoë {number} {}é", "x".repeat(number % 30)),
    }
}

fn rows(seed: u64, rng: &mut ChaCha8Rng) -> Vec<[String; 8]> {
    let mut rows = Vec::new();
    for number in 0..STUDENTS {
        let length = rng.random_range(0..=SCHOOLS.len());
        for (rank, school) in (1_u32..).zip(SCHOOLS.sample(rng, length).collect::<Vec<_>>()) {
            let mut value = |most: u32| {
                Some(rng.random_range(0..most))
                    .filter(|value| value % 7 > 0)
                    .map_or(String::new(), |value| value.to_string())
            };
            let (name, rank, school) =
                (student(seed, number), rank.to_string(), school.to_string());
            rows.push([
                "a note to make it long".into(),
                name,
                rank,
                school,
                value(5),
                String::new(),
                value(999_999_999),
                value(1_000),
            ]);
        }
    }
    if rng.random() {
        rows.shuffle(rng);
    }
    rows
}

/// Everything that a reader could tell from the result.
fn everything(read: Result<fairseat_io::LoadedMarket, fairseat_io::ReadError>) -> Vec<String> {
    let numbers = |market: &Market| {
        let all = market.students().flat_map(|student| market.applications(student));
        all.fold(String::new(), |mut text, row| write!(text, "{row:?}").map(|()| text).unwrap())
    };
    let (mut found, diagnostics) = match &read {
        Ok(loaded) => (vec![lists(&loaded.market), numbers(&loaded.market)], &loaded.warnings[..]),
        Err(error) => (Vec::new(), error.problems()),
    };
    found.extend(
        diagnostics.iter().map(|each| each.to_string().split_once(".csv").unwrap().1.to_owned()),
    );
    found
}

#[test]
fn the_short_cut_changes_neither_the_market_nor_a_message() {
    let mut refused = 0;
    for seed in 0..2 * ODDITIES.len() as u64 + 4 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut rows = rows(seed, &mut rng);
        if let Some((column, change)) = ODDITIES.get(seed as usize / 2) {
            for _ in 0..2 {
                let at = rng.random_range(rows.len() / 3..rows.len() - 3);
                rows[at..at + 3].iter_mut().for_each(|row| row[*column] = change(&row[*column]));
            }
        }
        let mut format = csv::WriterBuilder::new();
        format.terminator(
            *[csv::Terminator::CRLF, csv::Terminator::Any(b'\n')].choose(&mut rng).unwrap(),
        );
        format.quote_style(
            *[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always].choose(&mut rng).unwrap(),
        );
        let table = |extra: &[&str]| {
            let mut writer = format.from_writer(Vec::new());
            writer.write_record(HEADERS.iter().chain(extra)).unwrap();
            for row in &rows {
                writer
                    .write_record(row.iter().map(String::as_str).chain(extra.iter().map(|_| "")))
                    .unwrap();
            }
            String::from_utf8(writer.into_inner().unwrap()).unwrap()
        };
        let schools = SCHOOLS.map(|name| format!("\"{name}\",9\n")).concat();
        let mut files = vec![("schools.csv", format!("school,capacity\n{schools}"))];
        if seed % 2 == 0 {
            let names: String = (0..STUDENTS).map(|number| student(seed, number) + "\n").collect();
            files.push(("students.csv", format!("student\n{names}")));
        }
        let [short, long] = [&[][..], &["consent"]].map(|extra| {
            everything(read(&[&files[..], &[("applications.csv", table(extra))]].concat()))
        });
        refused += usize::from(long.iter().all(|text| text.len() < 1_000));
        assert!(short == long, "seed {seed}: {:.900?}", (short.last(), long.last()));
    }
    assert!((8..30).contains(&refused), "{refused}");
}

#[test]
fn a_fault_past_many_plain_blocks_has_its_line() {
    let rows: String = (0..100_000).map(|number| format!("é{number},Hill,1\n")).collect();
    for (ending, words) in [
        (&b"Jos\xe9,Hill,1\n"[..], "is not UTF-8 text"),
        (b"\"Ana,Hill,1\n", "opens a quote"),
        (b"Ana,Hill\nBen,Hill,1,1\n", "has 2 cells"),
    ] {
        let table = [b"student,school,rank\n", rows.as_bytes(), ending, b"Cy,Hill,1\n"].concat();
        let problem = read(&[("applications.csv", table)]).unwrap_err().problems()[0].to_string();
        assert!(problem.contains("100002") && problem.contains(words), "{problem}");
    }
}

#[test]
fn a_late_guess_at_the_code_page_is_told_in_its_place() {
    let rows =
        |from: usize| (from..from + 30_000).map(|at| format!("{at},Hill,1\n")).collect::<String>();
    let (before, after) = (rows(0) + "Ana,HILL,1\n" + &rows(30_000), rows(60_000) + "Ben,LAKE,1\n");
    let parts =
        [b"student,school,rank\n", before.as_bytes(), b"Jos\xe9,Hill,1\n", after.as_bytes()];
    let loaded = read(&[("applications.csv", parts.concat())]).unwrap();
    assert_says(&loaded.warnings, &["\"HILL\"", "is not UTF-8", "\"LAKE\""]);
}

#[test]
fn progress_rises_to_the_size_of_each_table() {
    let (folder, told) = (tempfile::tempdir().unwrap(), Mutex::new(Vec::new()));
    let rows: String = (0..100_000).map(|number| format!("{number},Hill,1\n")).collect();
    let tables = [
        ("schools.csv", crate::SCHOOLS.into()),
        ("applications.csv", format!("student,school,rank\n{rows}")),
    ];
    tables.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let options = ReadOptions::default().with_market(folder.path());
    options.read_with_progress(|done, size| told.lock().unwrap().push((size, done))).unwrap();
    let mut told = told.into_inner().unwrap();
    told.dedup();
    assert!(told.is_sorted() && told.len() > 5, "{told:?}");
    told.retain(|(size, done)| done >= size);
    assert_eq!(told, tables.map(|(_, text)| (text.len() as u64, text.len() as u64)));
}

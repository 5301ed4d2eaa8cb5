//! Tables of many batches, which threads read apart. The builder is given the same rows by hand.

use std::{fmt::Write, sync::Mutex};

use fairseat::{Application, Decimal, Market, MarketBuilder, Priority, Student};
use fairseat_io::ReadOptions;
use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::{assert_says, lists, read};

const STUDENTS: usize = 5_000;
const SCHOOLS: [&str; 7] =
    ["7", "007", "Hill", "Hill, North", "=Arts", "+Lab", "Escuela Pública N.º 12 del Río"];
const NOTES: [&str; 4] = ["a note to make it long", "", "two\nlines", "a \"quote\""];

#[derive(Clone)]
struct Row {
    student: String,
    school: &'static str,
    rank: u32,
    /// Score, lottery number and weight.
    numbers: [String; 3],
    consents: bool,
    note: String,
}

fn student(style: u64, number: usize) -> String {
    match style % 3 {
        0 => format!("s{number}"),
        1 => format!("{number:05}-of-the-district"),
        _ => format!("Zoë {number} {}é", "x".repeat(number % 30)),
    }
}

/// Whole numbers, then ever more places, and at last numbers that are not small at all.
fn number(style: u64, share: f64, rng: &mut ChaCha8Rng) -> String {
    let (whole, fraction) = (rng.random_range(0..300), rng.random_range(0..1_000));
    match (share * (style % 5 + 1) as f64) as u32 {
        _ if whole % 11 == 0 => String::new(),
        0 => whole.to_string(),
        1 => format!("{whole}.{}", fraction % 10),
        2 => format!("{whole}.{fraction:03}"),
        3 => format!("{whole}.{fraction:06}"),
        _ => format!("-{whole}.{fraction:018}"),
    }
}

fn rows(seed: u64, rng: &mut ChaCha8Rng) -> Vec<Row> {
    let mut rows = Vec::new();
    for at in 0..STUDENTS {
        let (length, consents) = (rng.random_range(1..=SCHOOLS.len()), rng.random());
        for (rank, &school) in (1..).zip(SCHOOLS.sample(rng, length).collect::<Vec<_>>()) {
            let numbers =
                [0, 1, 2].map(|kind| number(seed + kind, at as f64 / STUDENTS as f64, rng));
            let note = NOTES
                [if seed.is_multiple_of(4) { rng.random_range(0..NOTES.len()) } else { 0 }]
            .into();
            rows.push(Row { student: student(seed, at), school, rank, numbers, consents, note });
        }
    }
    if seed % 4 == 1 {
        // It spans several blocks, and looks like rows.
        rows[4_000].note = "1,Ana,1,Hill,1,1,1,no\n".repeat(20_000);
    }
    if rng.random() {
        rows.shuffle(rng);
    }
    rows
}

fn by_hand(rows: &[Row], listed: &[String]) -> Market {
    let mut builder = MarketBuilder::new();
    SCHOOLS.iter().for_each(|school| _ = builder.add_school(school, 9).unwrap());
    for name in listed.iter().chain(rows.iter().map(|row| &row.student)) {
        _ = builder.add_student(Student::new(name));
    }
    for row in rows {
        let (student, school) =
            (builder.find_student(&row.student), builder.find_school(row.school));
        let [score, lottery, weight] =
            row.numbers.each_ref().map(|text| text.parse::<Decimal>().ok());
        let application = Application::new(student.unwrap(), school.unwrap(), row.rank);
        let application =
            application.with_priority(score.map(Priority::Score)).with_lottery(lottery);
        builder.add_application(application.with_weight(weight)).unwrap();
        builder.set_consent(student.unwrap(), row.consents);
    }
    builder.build().unwrap()
}

fn everything(market: &Market) -> String {
    let all = market.students().flat_map(|student| market.applications(student));
    all.fold(lists(market), |mut text, row| write!(text, "{row:?}").map(|()| text).unwrap())
}

fn table(
    headers: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
    rng: &mut ChaCha8Rng,
) -> String {
    let mut writer = csv::WriterBuilder::new()
        .terminator(*[csv::Terminator::CRLF, csv::Terminator::Any(b'\n')].choose(rng).unwrap())
        .quote_style(*[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always].choose(rng).unwrap())
        .from_writer(Vec::new());
    writer.write_record(headers).unwrap();
    rows.for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

const HEADERS: [&str; 8] =
    ["note", "student", "rank", "school", "score", "lottery", "weight", "consent"];

/// Some are padded, guarded or worded.
fn cells(row: &Row, at: usize) -> Vec<String> {
    let student = if at.is_multiple_of(997) {
        format!(" {}\u{a0}", row.student)
    } else {
        row.student.clone()
    };
    let rank =
        if at.is_multiple_of(991) { format!("Choice {}", row.rank) } else { row.rank.to_string() };
    let guard = if at.is_multiple_of(2) && row.school.starts_with(['=', '+']) { "'" } else { "" };
    let consent =
        [["no", "FALSE", "0"], ["yes", "Y", "verdadero"]][usize::from(row.consents)][at % 3];
    let start = [row.note.clone(), student, rank, format!("{guard}{}", row.school)];
    start.into_iter().chain(row.numbers.clone()).chain([consent.into()]).collect()
}

fn schools() -> (&'static str, String) {
    (
        "schools.csv",
        format!("school,capacity\n{}", SCHOOLS.map(|name| format!("\"{name}\",9\n")).concat()),
    )
}

#[test]
fn a_large_table_gives_the_market_of_its_rows_on_any_number_of_threads() {
    for seed in 0..20 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (mut rows, mut files) = (rows(seed, &mut rng), vec![schools()]);
        let listed: Vec<_> =
            (0..STUDENTS * (seed as usize / 4 % 3) / 2).map(|at| student(seed, at)).collect();
        if !listed.is_empty() {
            files.push(("students.csv", format!("student\n{}", listed.join("\n"))));
        }
        let expected = everything(&by_hand(&rows, &listed));
        if seed % 3 == 1 {
            let mut listings = rows.clone();
            listings.shuffle(&mut rng);
            let cells = |row: Row| vec![row.school.into(), row.student, row.numbers[0].clone()];
            let headers = ["school", "student", "score"];
            files.push((
                "priorities.csv",
                table(&headers, listings.into_iter().map(cells), &mut rng),
            ));
            rows.iter_mut().for_each(|row| row.numbers[0].clear());
        }
        let all = rows.iter().enumerate().map(|(at, row)| cells(row, at));
        files.push(("applications.csv", table(&HEADERS, all, &mut rng)));
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads([1, 2, 4][seed as usize % 7 % 3]).build();
        let loaded = pool.unwrap().install(|| read(&files)).unwrap();
        assert!(everything(&loaded.market) == expected, "seed {seed}");
    }
}

#[test]
fn problems_come_in_the_order_of_their_lines_from_any_column_and_batch() {
    let faults =
        [(1, "bell\u{7}"), (2, "x"), (3, "Nowhere"), (4, "1..2"), (6, "NaN"), (7, "maybe")];
    for seed in 0..6 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let rows = rows(seed, &mut rng);
        let mut all: Vec<_> = rows.iter().enumerate().map(|(at, row)| cells(row, at)).collect();
        let start = rng.random_range(0..all.len() - 3_000);
        let mut places: Vec<_> =
            (start..start + 3_000).collect::<Vec<_>>().sample(&mut rng, 30).copied().collect();
        places.sort_unstable();
        let mut expected = Vec::new();
        for at in places {
            let (column, text) = *faults.choose(&mut rng).unwrap();
            all[at][column] = format!(
                "{text}{}",
                if column == 1 || column == 3 { at.to_string() } else { String::new() }
            );
            let breaks: usize = rows[..at].iter().map(|row| row.note.matches('\n').count()).sum();
            expected.push((Some((at + breaks + 2) as u64), Some(HEADERS[column].to_owned())));
        }
        let files = [schools(), ("applications.csv", table(&HEADERS, all.into_iter(), &mut rng))];
        let error = read(&files).map(drop).unwrap_err();
        let found: Vec<_> =
            error.problems().iter().map(|own| (own.line, own.column.clone())).collect();
        assert_eq!(found, expected[..20], "seed {seed}");
    }
}

#[test]
fn a_table_that_ends_where_a_spreadsheet_cuts_is_warned_of() {
    for (lines, warnings) in
        [(1 << 20, &["ends on line 1048576"][..]), ((1 << 20) + 1, &[]), (1 << 16, &["65536"])]
    {
        let rows: String = (1..lines).map(|number| format!("{number},Hill,1\n")).collect();
        let loaded = read(&[("applications.csv", format!("student,school,rank\n{rows}"))]).unwrap();
        assert_says(&loaded.warnings, warnings);
    }
}

#[test]
fn a_choice_that_starts_far_down_is_part_of_the_list() {
    let rows: String = (0..30_000).map(|number| format!("{number},Hill,Lake,\n")).collect();
    for header in ["student,vœu 1,vœu 2,vœu 3", "student,premier,deuxième,troisième"] {
        let schools = ("schools.csv", "school,capacity\nHill,1\nLake,1\nMill,1\n".into());
        let loaded =
            read(&[schools, ("applications.csv", format!("{header}\n{rows}Zoe,Lake,Hill,Mill\n"))]);
        assert!(lists(&loaded.unwrap().market).contains("Zoe: Lake Hill Mill;"), "{header}");
    }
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

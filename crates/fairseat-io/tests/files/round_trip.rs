//! Seeded random markets, through every format and layout and back.

use fairseat::{Application, Decimal, Lottery, Market, MarketBuilder, Priority, Student};
use fairseat_io::{
    Cells, Existing, Format, Loss, ReadOptions, WriteError, read_market, write_market_as,
};
use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::{lists, read_with, written::contents};

const NAMES: [&str; 27] = [
    "Ana",
    "ana",
    "007",
    "7",
    "1.0",
    "1e5",
    "=1+1",
    "'=1+1",
    "-",
    "+56 9",
    "@x",
    "NA",
    "null",
    "TRUE",
    "a,b;c",
    "say \"x\"",
    "two\nlines",
    "cr\r\nlf",
    "a\tb",
    "Zoë 王",
    "_x0041_",
    "(a) <b>&amp;",
    "x;=1;",
    "＝1\n-2",
    "x;'=1;",
    "student",
    "rank",
];
const NUMBERS: [&str; 10] = [
    "1",
    "2",
    "2",
    "0",
    "-3",
    "1.234",
    "0.1",
    "0.30000000000000004",
    "123456789012345678",
    "1e-40",
];

fn random_market(seed: u64, names: &[&str]) -> Market {
    let (rng, mut builder) = (&mut ChaCha8Rng::seed_from_u64(seed), MarketBuilder::new());
    let number = |rng: &mut ChaCha8Rng| {
        rng.random_bool(0.6).then(|| NUMBERS.choose(rng).unwrap().parse::<Decimal>().unwrap())
    };
    let kind = *[Priority::Class, Priority::Score].choose(rng).unwrap();
    let some_names = |rng: &mut ChaCha8Rng| {
        let mut names = names.to_vec();
        names.shuffle(rng);
        names[..rng.random_range(1..7)].to_vec()
    };
    let schools = some_names(rng).into_iter().map(|name| {
        builder.add_school(name, *[0, 1, 2, 1_000, u32::MAX].choose(rng).unwrap()).unwrap()
    });
    let schools: Vec<_> = schools.collect();
    for name in some_names(rng) {
        let student =
            Student::new(name).with_consent(rng.random()).with_priority(number(rng).map(kind));
        let student = builder.add_student(student.with_lottery(number(rng))).unwrap();
        for &school in &schools {
            if rng.random_bool(0.7) {
                let row = Application::new(student, school, rng.random_range(1..6))
                    .with_priority(number(rng).map(kind));
                builder
                    .add_application(row.with_lottery(number(rng)).with_weight(number(rng)))
                    .unwrap();
            }
        }
    }
    builder.build().unwrap()
}

/// The lists after a lottery, which also shows that [`lists`] has the ties right.
fn drawn(market: &Market) -> String {
    lists(&market.break_ties(&Lottery::new("1")).to_market())
}

fn through(market: &Market, format: Format) -> (Market, Vec<Loss>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("market");
    let losses = write_market_as(market, &path, format, Existing::Refuse).unwrap();
    (read_market(path).unwrap_or_else(|error| panic!("{format:?}: {error}")).market, losses)
}

#[test]
fn tables_and_workbooks_keep_everything_and_json_every_list() {
    for seed in 0..150 {
        let market = random_market(seed, &NAMES);
        for format in [Format::Tables, Format::Workbook] {
            let (back, losses) = through(&market, format);
            assert_eq!(
                (contents(&back), losses),
                (contents(&market), vec![]),
                "{format:?}, seed {seed}"
            );
        }
        let (back, losses) = through(&market, Format::Json);
        assert_eq!([lists(&back), drawn(&back)], [lists(&market), drawn(&market)], "seed {seed}");
        assert_eq!(losses.contains(&Loss::Weights), market.has_weights());
    }
}

#[test]
fn a_format_of_lists_reports_exactly_the_fields_that_it_loses() {
    let schools = "school,capacity\n1,1\n2,1\n";
    let rows = |header: &str, first: &str, second: &str| {
        format!("student,school,rank{header}\n1,1,{first}\n2,1,{second}\n")
    };
    for (file, text, expected) in [
        ("applications.csv", rows(",priority", "1,2", "1,1"), None),
        ("applications.csv", rows(",priority", "1,3", "1,1"), Some(Loss::Numbers)),
        ("applications.csv", rows(",score", "1,2", "1,1"), Some(Loss::Numbers)),
        ("applications.csv", rows(",lottery", "1,2", "1,1"), Some(Loss::Numbers)),
        ("applications.csv", rows(",weight", "1,2", "1,1"), Some(Loss::Weights)),
        ("applications.csv", rows("", "1", "2"), Some(Loss::Ranks)),
        ("applications.csv", rows("", "0", "1"), Some(Loss::Ranks)),
        ("students.csv", "student,priority\n1,5\n2,6\n".into(), Some(Loss::Numbers)),
        ("students.csv", "student,lottery\n1,5\n2,6\n".into(), Some(Loss::Numbers)),
        ("students.csv", "student,group\n1,\n2,low\n".into(), Some(Loss::Groups)),
        ("schools.csv", "school,capacity,name\n1,1,Hill\n".into(), Some(Loss::Labels)),
    ] {
        let plain = rows("", "1", "1");
        let files = [("schools.csv", schools), ("applications.csv", &plain), (file, &text)];
        let market = crate::read(&files).unwrap().market;
        for format in [Format::Json, Format::HospitalsResidents] {
            assert_eq!(through(&market, format).1, Vec::from_iter(expected.clone()), "{text}");
        }
        for format in [Format::Tables, Format::Workbook] {
            let (back, losses) = through(&market, format);
            assert_eq!((contents(&back), losses), (contents(&market), vec![]), "{text}");
        }
    }
}

#[test]
fn tables_and_workbooks_keep_groups_and_reserves_and_other_formats_refuse_them() {
    let mut with_reserves = 0;
    for seed in 0..150 {
        let (rng, mut builder) = (&mut ChaCha8Rng::seed_from_u64(seed), MarketBuilder::new());
        // Neighbours in the list of names are the ones that are spelt nearly alike.
        let groups = NAMES.windows(4).nth(seed as usize % 24).unwrap();
        for name in ["Hill", "Lake"] {
            let school = builder.add_school(name, 8).unwrap();
            for group in groups {
                let seats = if rng.random_bool(0.2) { rng.random_range(1..=2) } else { 0 };
                builder.add_reserve(school, group, seats).unwrap();
            }
        }
        for (name, group) in NAMES.into_iter().zip(groups.iter().copied().map(Some).chain([None])) {
            builder.add_student(Student::new(name).with_group(group)).unwrap();
        }
        let market = builder.build().unwrap();
        for format in [Format::Tables, Format::Workbook] {
            let (back, losses) = through(&market, format);
            assert_eq!((lists(&back), losses), (lists(&market), vec![]), "{format:?}, seed {seed}");
        }
        for format in [Format::Json, Format::HospitalsResidents] {
            let folder = tempfile::tempdir().unwrap();
            match write_market_as(&market, folder.path().join("m"), format, Existing::Refuse) {
                Err(WriteError::Reserves) if market.has_reserves() => {
                    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
                    with_reserves += 1;
                }
                Ok(losses) if !market.has_reserves() => assert!(losses.contains(&Loss::Groups)),
                other => panic!("{format:?}, seed {seed}: {other:?}"),
            }
        }
    }
    assert!((100..280).contains(&with_reserves));
}

#[test]
fn hospitals_and_residents_text_keeps_every_list() {
    for seed in 0..150 {
        let numbered = random_market(seed, &["1", "2", "007", "7", "40", "0", "12"]);
        let (back, losses) = through(&numbered, Format::HospitalsResidents);
        let unasked = numbered.with_consent(|_| false);
        assert_eq!([lists(&back), drawn(&back)], [lists(&unasked), drawn(&unasked)], "seed {seed}");
        assert_eq!(losses.contains(&Loss::Consent), lists(&unasked) != lists(&numbered));

        let named = random_market(seed, &NAMES[6..]);
        let (back, losses) = through(&named, Format::HospitalsResidents);
        let places = |market: &Market| -> Vec<_> {
            let sorted = |school| std::collections::BTreeSet::from_iter(market.applicants(school));
            market.schools().map(|school| (market.capacity(school), sorted(school))).collect()
        };
        assert!(
            matches!(losses[0], Loss::Names(_)) && places(&back) == places(&named),
            "seed {seed}"
        );
    }
}

fn csv(rows: impl Iterator<Item = Vec<String>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    rows.for_each(|row| writer.write_record(row).unwrap());
    writer.into_inner().unwrap()
}

#[test]
fn wide_lists_and_matrices_give_the_market_of_the_standard_tables() {
    for seed in 0..150 {
        let names = ["1", "2", "3", "007", "NA", "a,b;c", "Zoë 王", "School 2"];
        let strict =
            random_market(seed, &names).with_consent(|_| false).break_ties(&Lottery::new("1"));
        let market = &strict.to_market();
        let (student, school) =
            (|a| market.student_name(a).to_owned(), |b| market.school_name(b).to_owned());
        let row = |first: String, rest: Vec<String>| [vec![first], rest].concat();
        let header = |first: &str| row(first.into(), (1..=6).map(|at| at.to_string()).collect());
        let capacities = market.schools().map(|b| vec![school(b), market.capacity(b).to_string()]);
        let schools = csv([vec!["school".into(), "seats".into()]].into_iter().chain(capacities));

        let wide = [
            csv([header("student")].into_iter().chain(
                market
                    .students()
                    .map(|a| row(student(a), strict.student_list(a).map(school).collect())),
            )),
            csv([header("school")].into_iter().chain(
                market
                    .schools()
                    .map(|b| row(school(b), strict.school_list(b).map(student).collect())),
            )),
        ];
        let matrices = |cell: fn(usize) -> String| {
            [false, true].map(|of_schools| {
                let position = |a, b| match of_schools {
                    true => strict.school_list(b).position(|other| other == a),
                    false => strict.student_list(a).position(|other| other == b),
                };
                let cells = |a| {
                    market.schools().map(|b| position(a, b).map(cell).unwrap_or_default()).collect()
                };
                let header = row(String::new(), market.schools().map(school).collect());
                csv([header]
                    .into_iter()
                    .chain(market.students().map(|a| row(student(a), cells(a)))))
            })
        };
        for (kind, [applications, priorities]) in [
            (Cells::School, wide),
            (Cells::Rank, matrices(|at| (at + 1).to_string())),
            (Cells::Score, matrices(|at| format!("0.{}", 9 - at))),
        ] {
            let files = [
                ("schools.csv", schools.clone()),
                ("applications.csv", applications),
                ("priorities.csv", priorities),
            ];
            let loaded = read_with(&files, ReadOptions::default().with_cells(kind));
            let loaded = loaded.unwrap_or_else(|error| panic!("{kind:?}, seed {seed}: {error}"));
            assert_eq!(lists(&loaded.market), lists(market), "{kind:?}, seed {seed}");
        }
    }
}

//! `fairseat generate`.

use std::{fs, path::Path};

use fairseat::Generator;
use fairseat_io::Existing;

use crate::{folder_with, refusal, succeed};

fn tables(folder: impl AsRef<Path>) -> [String; 3] {
    ["schools.csv", "students.csv", "applications.csv"]
        .map(|name| fs::read_to_string(folder.as_ref().join(name)).unwrap())
}

#[test]
fn each_option_reaches_the_generator() {
    let city = Generator::city().with_students(300).with_schools(9).with_list_length(4);
    let city = city
        .with_consent_rate(0.5)
        .with_seats_per_student(0.8)
        .with_popularity(1.5)
        .with_priority_classes(3);
    let options = "city --students 300 --schools 9 --list-length 4 --consent-rate 0.5 \
                   --seats-per-student 0.8 --popularity 1.5 --priority-classes 3";
    for (options, generator) in
        [(options, city), ("complete --size 500", Generator::complete().with_students(500))]
    {
        let (found, expected) = (folder_with(&[]), folder_with(&[]));
        assert_eq!(succeed(&found, &format!("generate {options} --seed 7 --out .")).out, "");
        fairseat_io::write_market(&generator.generate("7").unwrap(), &expected, Existing::Refuse)
            .unwrap();
        assert!(tables(&found) == tables(&expected), "{options}");
    }
}

#[test]
fn a_drawn_seed_is_printed_and_repeats_the_market() {
    let (first, second) = (folder_with(&[]), folder_with(&[]));
    let run = succeed(&first, "generate complete --students 500 --out .");
    let seed = run.err.split(['(', ')']).nth(1).unwrap();
    succeed(&second, &format!("generate complete --students 500 --out . {seed}"));
    assert!(tables(&first) == tables(&second));
}

#[test]
fn a_market_is_replaced_only_with_force() {
    let folder = folder_with(&[("schools.csv", "mine")]);
    assert!(refusal(&folder, "generate complete --out .").contains("--force"));
    assert_eq!(fs::read(folder.path().join("schools.csv")).unwrap(), b"mine");
    succeed(&folder, "generate complete --out . --force");
    assert!(succeed(&folder, "assign .").err.contains("3,000 students, 30 schools"));
}

#[test]
fn bad_settings_write_nothing() {
    let folder = folder_with(&[]);
    for (options, words) in [
        ("--consent-rate 80", "the consent rate is 80, but must be from 0 to 1"),
        ("--popularity -1", "the popularity skew is -1"),
        ("--schools 5 --list-length 6", "must be from 1 to 5"),
    ] {
        assert!(
            refusal(&folder, &format!("generate city --out new {options}")).contains(words),
            "{options}"
        );
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

/// The shell's limit on file size stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_earlier_market_whole() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate complete --students 200 --seed 1 --out .");
    let before = tables(&folder);
    let script =
        "trap '' XFSZ; ulimit -f 200; exec \"$0\" generate complete --seed 2 --out . --force";
    let mut shell = std::process::Command::new("sh");
    let run = crate::finish(
        shell.args(["-c", script, env!("CARGO_BIN_EXE_fairseat")]).current_dir(&folder),
    );
    assert!(run.code == 2 && run.err.starts_with("error: cannot write"), "{}", run.err);
    assert!(tables(&folder) == before);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn masked_latin_markets_have_one_stable_matching_and_the_known_legal_counts() {
    let folder = folder_with(&[]);
    for (size, count) in [(6, "48\n"), (8, "268\n"), (32, "104310534400\n")] {
        succeed(&folder, &format!("generate latin --size {size} --out plain --force"));
        succeed(&folder, &format!("generate latin --size {size} --masked --out masked --force"));
        let counts = ["plain --set stable", "masked", "masked --set stable"]
            .map(|market| succeed(&folder, &format!("lattice count {market}")).out);
        assert_eq!(counts, [count, count, "1\n"]);
    }
}

#[test]
fn options_of_another_family_are_not_ignored() {
    let folder = folder_with(&[]);
    for (options, words) in [
        ("latin", "needs a size"),
        ("latin --size 7", "must be even"),
        ("latin --size 0", "from 1 to"),
        ("latin --size 4 --consent-rate 1", "only --size and --masked"),
        ("city --size 4 --masked", "only for latin"),
    ] {
        assert!(
            refusal(&folder, &format!("generate {options} --out m")).contains(words),
            "{options}"
        );
    }
    assert!(!folder.path().join("m").exists());
    let run = succeed(&folder, "generate latin --size 4 --seed 1 --out m");
    assert!(run.err.starts_with("warning: --seed has no effect"), "{}", run.err);
}

#[test]
fn an_ending_that_promises_another_format_gets_a_warning() {
    let folder = crate::folder_with(&[]);
    let run = |out| {
        crate::succeed(&folder, &format!("generate city --students 200 --seed 1 --out {out}")).err
    };
    assert!(
        run("a.xlsx").contains("will be a folder of CSV tables") && !run("a").contains("warning")
    );
}

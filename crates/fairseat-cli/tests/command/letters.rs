//! `fairseat letters`.

use std::fs;

use tempfile::TempDir;

use crate::{ROOT, assert_has, contents, folder_with, refusal, succeed, text};

/// Hill's one seat goes to 007, who lives in its zone. 008 gets Lake, and 009 nothing.
fn town() -> TempDir {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity\nHill,1\nLake,1\n"),
        (
            "applications.csv",
            "student,school,rank\n007,Hill,1\n008,Hill,1\n008,Lake,2\n009,Lake,1\n",
        ),
        (
            "students.csv",
            "student,near,priority,Called,Speaks,Street\n007,yes,3,Ann,,1 Elm\n008,no,1,Bea,Español,2 Oak\n009,no,2,=1+<b>{ $name },EN,3 Ash\n",
        ),
        ("policy.toml", "order = ['near']\nfacts.near.label = 'lives in the zone'\n"),
    ]);
    succeed(&folder, "assign . --out result");
    folder
}

const COLUMNS: &str = "letters result --name-column Called --language-column Speaks";

#[test]
fn each_family_gets_a_page_and_a_row_in_its_language_that_name_no_other_child() {
    let folder = town();
    let arguments = format!("{COLUMNS} --address-column Street");
    succeed(&folder, &format!("{arguments} --out letters"));
    let (pages, table) =
        (text(&folder, "letters/letters.html"), text(&folder, "letters/letters.csv"));
    assert_eq!(table.trim_start_matches('\u{feff}'), succeed(&folder, &arguments).out);
    let pages = Vec::from_iter(pages.split("<article").skip(1));
    let own = [["Ann", "1 Elm"], ["Bea", "2 Oak"], ["=1+&lt;b&gt;{ $name }", "3 Ash"]];
    for (at, page) in pages.iter().enumerate() {
        let has = own.map(|own| own.map(|part| page.contains(part)));
        assert_eq!(has, [0, 1, 2].map(|other| [other == at; 2]), "{page}");
    }
    assert_has(pages[0], &["lang=\"en\"", "Ann has a seat at Hill (choice 1)."]);
    assert_has(pages[1], &["lang=\"es\"", "Bea tiene un cupo en Lake (opción 2)."]);
    assert_has(pages[2], &["has not been given a seat"]);
    assert!(
        !pages[2].contains("<b>") && !table.contains(",=1") && !table.contains(",\"=1"),
        "{table}"
    );
}

#[test]
fn a_wording_changes_a_sentence_translates_a_label_or_adds_a_language() {
    let folder = town();
    let write = |name, text: &str| fs::write(folder.path().join(name), text).unwrap();
    assert_has(&succeed(&folder, COLUMNS).err, &["untranslated", "es.ftl", "label-near"]);
    assert_has(&succeed(&folder, "letters result --language es").err, &["label-near"]);
    write("en.ftl", "closing = Ring us.\n");
    write("es.ftl", "label-near = vive en la zona\n");
    let run = succeed(&folder, &format!("{COLUMNS} --wording en.ftl --wording es.ftl"));
    assert_eq!(run.out.matches("Ring us.").count(), 2);
    assert!(run.out.contains("vive en la zona") && !run.err.contains("warning"), "{}", run.err);

    let french = "letters result --language fr --wording fr.ftl";
    write("fr.ftl", "has-seat = { $name } a une place à { $school }.\n");
    let run = succeed(&folder, french);
    assert_has(&(run.out + &run.err), &["007 a une place à Hill", "partly in English"]);
    write("fr.ftl", &succeed(&folder, "letters --show-wording es").out);
    assert!(!succeed(&folder, french).err.contains("partly in English"));
}

#[test]
fn a_bad_wording_column_or_folder_is_refused() {
    let folder = town();
    for (wording, message) in [
        ("closing = Bye\ngreting = Hello\n", "\"greting\", which no letter uses"),
        ("closing = Bye\ngreeting = Hello { $nmae }\n", "\"nmae\""),
        ("closing = Bye\ngreeting = Hello { name }\n", "without a dollar sign"),
        ("closing = Bye\nclosing = Bye\n", "twice"),
        ("closing = Bye\ngreeting = { Hello you }\n", "cannot be understood"),
        ("closing = Bye\ngreeting = \u{1b}[2J\n", "control character"),
    ] {
        fs::write(folder.path().join("en.ftl"), wording).unwrap();
        assert_has(&refusal(&folder, "letters result --wording en.ftl"), &["line 2", message]);
    }
    assert_has(
        &refusal(&folder, "letters result --language-column Street"),
        &["1 Elm", "no wording"],
    );
    assert_has(&refusal(&folder, "letters result --name-column Nowhere"), &["Nowhere"]);
    let before = contents(&folder.path().join("result"));
    assert_has(&refusal(&folder, "letters result --out result"), &["new or empty"]);
    assert_eq!(contents(&folder.path().join("result")), before);
    fs::write(folder.path().join("schools.csv"), "school,capacity\nHill,2\nLake,1\n").unwrap();
    assert_has(&refusal(&folder, "letters result"), &["schools.csv"]);
}

#[test]
fn many_letters_continue_in_further_files_and_are_the_same_on_any_threads() {
    let folder = folder_with(&[]);
    succeed(&folder, "generate city --students 2001 --list-length 3 --seed 1 --out city");
    succeed(&folder, "assign city --out result");
    let [one, two] = [1, 2].map(|threads| {
        succeed(&folder, &format!("letters result --threads {threads} --out {threads}"));
        contents(&folder.path().join(threads.to_string()))
    });
    assert!(one == two);
    let pages = |name| text(&folder, name).matches("<article").count();
    assert_eq!(["1/letters-01.html", "1/letters-02.html"].map(pages), [2000, 1]);
}

#[test]
fn an_english_letter_says_what_explain_says() {
    let folder = folder_with(&[]);
    succeed(&folder, &format!("assign {ROOT}/examples/eastfield --seed 2026 --out result"));
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ").replace('"', "");
    let table = words(&succeed(&folder, "letters result").out);
    for student in ["Elif Kaya", "Tara Singh", "Ben Carter"] {
        let told = crate::finish(crate::command(&folder, "explain result").arg(student)).out;
        assert!(told.len() > 200 && table.contains(&words(&told)), "{told}");
    }
}

#[test]
fn a_letter_says_that_an_unfilled_seat_is_counted_in_the_next_block() {
    let folder = town();
    let blocks = "[[block]]\nname = 'held'\nseats = 1\nfor = 'priority = 9'\nunfilled = 'open'\n[[block]]\nname = 'open'\n";
    fs::write(folder.path().join("policy.toml"), blocks).unwrap();
    let letter = succeed(&folder, "explain . 007").out.replace('\n', " ");
    assert_has(
        &letter,
        &["One such seat was not filled, and counts among the school's 1 open seat."],
    );
}

/// It is the English wording as districts first copied it, so its sentences and values must stay known.
#[test]
fn a_stored_wording_with_every_sentence_still_opens() {
    let stored = format!("{ROOT}/crates/fairseat-cli/tests/stored/wording/en.ftl");
    let folder = town();
    let run = succeed(&folder, &format!("letters result --wording {stored}"));
    assert_has(&run.out, &["007 has a seat at Hill (choice 1)."]);
}

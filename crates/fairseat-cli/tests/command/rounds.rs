//! `fairseat assign --after`. The expected seats are worked out by hand.

use std::{fs, path::Path};

use tempfile::TempDir;

use crate::{
    assert_has, command, contents, copy, finish, folder_with, json, refusal,
    result::names,
    succeed, text,
    verify::{STORED, edit},
    with_district,
};

/// All prefer Hill to Lake to Park, and the schools go by the alphabet. Dev gets no seat.
fn town() -> TempDir {
    let folder = folder_with(&[]);
    fs::create_dir(folder.path().join("town")).unwrap();
    let lists = ["Ben", "Cho", "Dev", "Bea"].map(applications).concat();
    write(&folder, "town/schools.csv", "school,capacity\nHill,1\nLake,1\nPark,1\n");
    write(&folder, "town/applications.csv", &format!("student,school,rank,priority\n{lists}"));
    succeed(&folder, "assign town --keep-inputs --out 1");
    folder
}

fn applications(name: &str) -> String {
    let priority =
        ["Ana", "Bea", "Ben", "Cho", "Dev"].iter().position(|own| *own == name).unwrap() + 1;
    (1..)
        .zip(["Hill", "Lake", "Park"])
        .map(|(rank, school)| format!("{name},{school},{rank},{priority}\n"))
        .collect()
}

fn write(folder: &TempDir, file: &str, text: &str) {
    fs::write(folder.path().join(file), text).unwrap();
}

fn change(folder: &TempDir, file: &str, from: &str, to: &str) {
    edit(&folder.path().join(file), |text| text.replace(from, to));
}

/// Runs round `number`, and gives the seats in short with the summary.
#[track_caller]
fn round(folder: &TempDir, number: u32, responses: &str, options: &str) -> (String, String) {
    write(folder, "responses.csv", &format!("student,response\n{responses}"));
    let after = format!("--after {} --responses responses.csv", number - 1);
    let said = succeed(
        folder,
        &format!("assign town {after} {options} --keep-inputs --force --out {number}"),
    )
    .err;
    let assignment = text(folder, &format!("{number}/assignment.csv"));
    let seats =
        assignment.lines().skip(1).map(|row| Vec::from_iter(row.split(',').take(2)).join(":"));
    (seats.collect::<Vec<_>>().join(" "), said)
}

#[test]
fn a_freed_seat_starts_a_chain_that_tables_and_letters_tell() {
    let folder = town();
    let (seats, said) = round(&folder, 2, "Bea,Withdrawn\nCho,waitlist\n", "");
    assert_eq!(seats, "Ben:Hill Cho:Lake Dev:Park Bea:");
    assert_has(
        &said,
        &["0 accepted, 0 declined, 1 withdrew", "2 moved up from a kept offer; 1 who had none"],
    );
    assert_eq!(
        text(&folder, "2/changes.csv"),
        "student,from,to,from_rank,to_rank,response,chain,step,cause,freed_school,freed_by\n\
         Ben,Lake,Hill,2,1,wait,1,1,withdrawal,Hill,Bea\nCho,Park,Lake,3,2,wait,1,2,withdrawal,Hill,Bea\n\
         Dev,,Park,,3,wait,1,3,withdrawal,Hill,Bea\nBea,Hill,,1,,withdraw,,,,,\n"
    );
    let letter = succeed(&folder, "explain 2 Cho").out.replace('\n', " ");
    assert!(
        letter.contains("Cho has moved up from Park (choice 3)") && !letter.contains("Be"),
        "{letter}"
    );
    assert_eq!(
        json(&succeed(&folder, "explain 2 Cho --json").out)["round"]["earlier_offer"],
        "Park"
    );
    let report = text(&folder, "2/report.html");
    assert!(report.contains("The rounds so far") && !report.contains("Bea"));
}

#[test]
fn a_response_finds_its_student_whatever_the_case() {
    let folder = town();
    write(&folder, "responses.csv", "student,response\nBEA,withdraw\n");
    let run = succeed(&folder, "assign town --after 1 --responses responses.csv");
    assert_has(&run.out, &["Ben,Hill", "Cho,Lake", "Dev,Park"]);
    assert_has(&run.err, &["\"BEA\" is read as \"Bea\""]);
}

#[test]
fn what_a_round_settled_carries_on() {
    let folder = town();
    assert_eq!(
        round(&folder, 2, "Ben,decline\nCho,accept\n", "").0,
        "Ben: Cho:Park Dev:Lake Bea:Hill"
    );
    // Lake is free again, but Ben declined it and Cho has accepted another.
    let (seats, said) = round(&folder, 3, "Dev,withdraw\nCho,wait\n", "");
    assert_eq!(seats, "Ben: Cho:Park Dev: Bea:Hill");
    assert_has(&said, &["accepted in an earlier round"]);
    assert_eq!(round(&folder, 4, "Bea,withdraw\nDev,wait\n", "").0, "Ben:Hill Cho:Park Dev: Bea:");
    assert_eq!(round(&folder, 5, "", "--no-response withdraw").0, "Ben: Cho:Park Dev: Bea:");
    assert_eq!(text(&folder, "5/declines.csv"), "student,school,round\nBen,Lake,2\n");
    assert_has(&succeed(&folder, "verify 5").out, &["Round 1\n", "Round 5\n"]);
}

#[test]
fn a_late_student_takes_no_offer_away_and_check_knows_it() {
    let folder = town();
    edit(&folder.path().join("town/applications.csv"), |text| text + &applications("Ana"));
    assert_has(&refusal(&folder, "assign town --after 1"), &["\"Ana\" is new", "--late last"]);
    assert_eq!(
        round(&folder, 2, "Cho,withdraw\n", "--late last").0,
        "Ben:Lake Cho: Dev:Park Bea:Hill Ana:"
    );
    let (seats, said) = round(&folder, 2, "Cho,withdraw\n", "--late equal");
    assert_eq!(seats, "Ben:Lake Cho: Dev: Bea:Hill Ana:Park");
    assert_has(&said, &["1 new student"]);

    write(&folder, "copy.csv", &text(&folder, "2/assignment.csv"));
    let after = "--after 1 --responses responses.csv --late equal";
    for arguments in ["2", "town 2/assignment.csv", &format!("town copy.csv {after}")] {
        assert_eq!(
            json(&succeed(&folder, &format!("check {arguments} --json")).out)["stable"],
            true
        );
    }
    assert_eq!(finish(&mut command(&folder, "check town copy.csv")).code, 1);
    // A plain rerun gives Bea's seat to Ana.
    write(&folder, "copy.csv", "student,school\nAna,Hill\nBea,Lake\nBen,Park\nCho,\nDev,\n");
    let run = finish(&mut command(&folder, &format!("check town copy.csv {after}")));
    assert!(run.code == 1 && run.out.contains("offer"), "{}", run.out);

    write(&folder, "town/policy.toml", "order = [\"not late\"]\n");
    assert_eq!(round(&folder, 2, "Cho,withdraw\n", "").0, "Ben:Lake Cho: Dev:Park Bea:Hill Ana:");
}

#[test]
fn changes_to_the_market_are_reported_and_take_no_offer_back() {
    let folder = town();
    change(&folder, "town/schools.csv", "Hill,1", "Hill,2");
    succeed(&folder, "assign town --after 1 --keep-inputs --out 2");
    assert_has(&text(&folder, "2/changes.csv"), &["Ben,Lake,Hill,2,1,wait,1,1,new_seat,Hill,\n"]);

    change(&folder, "town/schools.csv", "Hill,2", "Hill,1\nWood,1");
    change(&folder, "town/applications.csv", "Dev,Lake,2,5", "Dev,Wood,2,5");
    change(&folder, "town/applications.csv", "Cho,Hill,1,4", "Cho,Hill,1,1");
    let (seats, said) = round(&folder, 3, "", "");
    assert_eq!(seats, "Ben:Hill Cho:Lake Dev:Wood Bea:Hill");
    assert_has(&said, &["Over capacity 1 seat at 1 school"]);
    assert_eq!(
        text(&folder, "3/market_changes.csv"),
        "change,student,school,before,after\nnew_school,,Wood,,1\ncapacity,,Hill,2,1\n\
         list,Dev,Lake,2,\nlist,Dev,Wood,,2\npriority,Cho,Hill,priority: 4,priority: 1\n"
    );
    // The seat that Bea leaves was over the capacity, so it goes to nobody.
    assert_eq!(round(&folder, 4, "Bea,withdraw\n", "").0, "Ben:Hill Cho:Lake Dev:Wood Bea:");

    change(&folder, "town/schools.csv", "Wood,1\n", "");
    change(&folder, "town/applications.csv", "Dev,Wood,2,5\n", "");
    assert_has(
        &refusal(&folder, "assign town --after 4"),
        &["\"Dev\" keeps an offer at \"Wood\"", "decline or withdraw"],
    );
    change(&folder, "town/applications.csv", &applications("Ben"), "");
    let (seats, said) = round(&folder, 5, "Dev,decline\n", "");
    assert_eq!(seats, "Cho:Hill Dev:Park Bea:");
    assert_has(&said, &["no longer has the student \"Ben\"", "1 missing student; 1 closed school"]);
}

#[test]
fn bad_responses_are_refused_with_their_lines() {
    let folder = town();
    write(
        &folder,
        "r.csv",
        "student,response\nBen,wait\nZed,wait\nDev,accept\nBen,decline\nCho,maybe\n",
    );
    let said = refusal(&folder, "assign town --after 1 --responses r.csv --out 2");
    let faults = [
        "line 3",
        "\"Zed\"",
        "line 4",
        "has no offer",
        "line 5",
        "another response on line 2",
        "line 6",
        "is no response",
    ];
    assert_has(&said, &faults);
    write(&folder, "r.csv", "student,school,response\nBen,Park,decline\n");
    assert_has(
        &refusal(&folder, "assign town --after 1 --responses r.csv"),
        &["is not the offer of \"Ben\""],
    );
    write(&folder, "r.csv", "Alumno;Dijo\nBea;Renuncia\n");
    let arguments = "assign town --after 1 --responses r.csv --response-column student=Alumno";
    assert_has(&refusal(&folder, arguments), &["--response-column response="]);
    let arguments = format!("{arguments} --response-column response=Dijo");
    assert_has(
        &refusal(&folder, &format!("{arguments} --response-column school=Sede")),
        &["\"Sede\" heads no"],
    );
    succeed(&folder, &format!("{arguments} --out named"));
    assert_has(&text(&folder, "named/assignment.csv"), &["Ben,Hill"]);
    succeed(&folder, "verify named");
    for options in [
        "--responses r.csv",
        "--late last",
        "--after town",
        "--after 1 --mechanism ttc",
        "--after 1 --force --out 1",
    ] {
        refusal(&folder, &format!("assign town {options}"));
    }
    assert_eq!(names(folder.path()), ["1", "named", "r.csv", "town"]);
}

#[test]
fn the_lottery_and_the_settings_are_handed_on() {
    let folder = with_district();
    succeed(&folder, "assign district --seed 2026 --tie-break multiple --mechanism da --out 1");
    let late = (0..9).map(|number| format!("Late {number},Lakeside,1,3\n"));
    edit(&folder.path().join("district/applications.csv"), |text| text + &late.collect::<String>());
    let said = succeed(&folder, "assign district --after 1 --late equal --out 2").err;
    assert_has(&said, &["Deferred acceptance", "--seed 2026 --tie-break multiple"]);
    let later = text(&folder, "2/lottery.csv");
    let (new, old): (Vec<_>, Vec<_>) = later.lines().partition(|row| row.starts_with("Late"));
    assert!(
        new.len() == 9
            && old.len() > 30
            && old.iter().all(|row| text(&folder, "1/lottery.csv").contains(row))
    );
    assert_has(
        &succeed(&folder, "assign district --after 1 --late equal --seed 1").err,
        &["had another lottery"],
    );

    // The first round's inputs were not kept, and have been edited since.
    let run = finish(&mut command(&folder, "verify 2"));
    assert!(run.code == 1 && run.out.contains("inputs of round 1"), "{}", run.out);
}

#[test]
fn a_changed_byte_anywhere_in_the_chain_is_found_in_its_round() {
    let folder = town();
    round(&folder, 2, "Ben,decline\n", "");
    round(&folder, 3, "Bea,withdraw\n", "");
    fs::remove_dir_all(folder.path().join("town")).unwrap();
    let digest = crate::result::sha256(text(&folder, "3/run.json").as_bytes());
    let arguments = format!("verify 3 --json --expect {digest}");
    succeed(&folder, &arguments);
    let mut count = 0;
    for (number, part) in
        (1..=3).flat_map(|number| ["", "/inputs", "/inputs/market"].map(|part| (number, part)))
    {
        let place = folder.path().join(format!("{number}{part}"));
        for (name, bytes) in contents(&place) {
            let mut changed = bytes.clone();
            // A record stays readable with a space for its last line break.
            *changed.last_mut().unwrap() = b' ';
            fs::write(place.join(&name), changed).unwrap();
            let run = finish(&mut command(&folder, &arguments));
            let broken = if (number, &*name) == (3, "run.json") { None } else { Some(number) };
            assert_eq!(
                (run.code, json(&run.out)["first_broken_round"].as_u64()),
                (1, broken),
                "{number}{part}/{name}"
            );
            if (number, part) == (3, "") && name != "run.json" {
                assert_has(&refusal(&folder, "assign 3/inputs/market --after 3"), &[&name]);
            }
            fs::write(place.join(&name), bytes).unwrap();
            count += 1;
        }
    }
    assert_eq!(count, 8 + 14 + 14);
}

#[test]
fn a_result_of_the_first_release_takes_a_later_round_and_a_stored_season_verifies() {
    let folder = folder_with(&[]);
    for part in ["district", "result"] {
        copy(&Path::new(STORED).join("1").join(part), &folder.path().join(part));
    }
    let before = contents(&folder.path().join("result"));
    succeed(&folder, "assign district --after result --out next");
    let seats = text(&folder, "next/assignment.csv");
    assert!(
        seats
            .lines()
            .zip(text(&folder, "result/assignment.csv").lines())
            .all(|(now, then)| now.starts_with(then))
    );
    assert_eq!(text(&folder, "next/market_changes.csv").lines().count(), 1);
    succeed(&folder, "verify next");
    assert!(contents(&folder.path().join("result")) == before);

    succeed(STORED, "verify season/round2");
    let said = succeed(STORED, "assign season/round2/inputs/market --after season/round2").err;
    assert_has(&said, &["Round         3", "0 moved up from a kept offer; 0 who"]);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::{fs::PermissionsExt, process::ExitStatusExt};

    use super::*;
    use crate::result::unix::shell;

    /// The limits on the size of files stop it while it copies the inputs, or writes the tables.
    #[test]
    fn a_kill_or_a_failed_write_leaves_the_earlier_rounds_whole_and_no_folder() {
        let folder = folder_with(&[]);
        succeed(
            &folder,
            "generate city --students 2000 --list-length 2 --priority-classes 2 --seed 1 --out m",
        );
        succeed(&folder, "assign m --seed 1 --out 1");
        succeed(&folder, "assign m --after 1 --out 2");
        for kilobytes in [1, 30, 100] {
            let run = format!(
                "ulimit -c 0 -f {kilobytes}; exec \"$0\" assign m --after 2 --keep-inputs --out 3"
            );
            assert!(shell(folder.path(), &run).status.signal().is_some());
            assert!(!folder.path().join("3").exists());
            assert_eq!(
                shell(folder.path(), &format!("trap '' XFSZ; {run}")).status.code(),
                Some(2)
            );
            assert_eq!(names(folder.path()), ["1", "2", "m"]);
        }
        succeed(&folder, "verify 2");
    }

    #[test]
    fn private_responses_make_a_private_round() {
        let folder = town();
        write(&folder, "responses.csv", "");
        fs::set_permissions(folder.path().join("responses.csv"), fs::Permissions::from_mode(0o600))
            .unwrap();
        round(&folder, 2, "Bea,withdraw\n", "");
        succeed(&folder, "assign town --after 2 --out 3");
        for path in ["2", "2/changes.csv", "2/inputs/responses.csv", "3/offers.csv"] {
            assert_eq!(
                folder.path().join(path).metadata().unwrap().permissions().mode() & 0o077,
                0,
                "{path}"
            );
        }
    }
}

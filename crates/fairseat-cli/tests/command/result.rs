//! `fairseat assign --out`: what the folder holds, and what it never replaces.

use std::{fs, path::Path};

use crate::{contents, folder_with, json, refusal, succeed, with_district};

const FILES: [&str; 6] =
    ["assignment.csv", "cutoffs.csv", "lottery.csv", "report.html", "run.json", "waitlists.csv"];

pub(crate) fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    std::collections::BTreeSet::from_iter(entries).into_iter().collect()
}

/// By `sha256sum`, "2026:Ben" is below "2026:Ana".
#[test]
fn the_tables_of_a_small_market() {
    let folder = folder_with(&[
        ("schools.csv", "school,capacity,reserve:low\n=Hill,2,1\nLake,0,\n"),
        ("students.csv", "student,group,score\nAna,,7.5\nBen,,7.5\nCho,low,3\nDev,low,2\n"),
        (
            "applications.csv",
            "student,school,rank\nAna,=Hill,1\nBen,=Hill,1\nCho,Lake,1\nCho,=Hill,3\nDev,=Hill,1\n",
        ),
    ]);
    let run = succeed(&folder, "assign . --seed 2026 --out out");
    assert!(run.out.is_empty() && run.err.contains("report.html"), "{}", run.err);
    let read = |name| fs::read_to_string(folder.path().join("out").join(name)).unwrap();
    assert_eq!(names(&folder.path().join("out")), FILES);
    assert_eq!(
        read("assignment.csv"),
        "student,school,rank\nAna,,\nBen,'=Hill,1\nCho,'=Hill,3\nDev,,\n"
    );

    let digest = |name: &str| sha256(format!("2026:{name}").as_bytes());
    let draw = |name| {
        ["Ana", "Ben", "Cho", "Dev"].iter().filter(|other| digest(other) <= digest(name)).count()
    };
    let rows = ["Ana", "Ben", "Cho", "Dev"]
        .map(|name| format!("{name},,priority,{},{}\n", draw(name), digest(name)));
    assert_eq!(read("lottery.csv"), format!("student,school,tie,draw,sha256\n{}", rows.concat()));
    let [ana, ben, cho, dev] = ["Ana", "Ben", "Cho", "Dev"].map(draw);
    assert_eq!(
        read("waitlists.csv"),
        format!(
            "school,place,student,rank,group,place_in_group,is_passed_over,position,priority,score,lottery,draw\n\
             '=Hill,1,Ana,1,,,no,2,,7.5,,{ana}\n'=Hill,2,Dev,1,low,1,no,4,,2,,{dev}\nLake,1,Cho,1,low,,no,1,,3,,{cho}\n"
        )
    );
    let ends = ["last_admitted", "first_turned_away"].map(|end| {
        ["position", "priority", "score", "lottery", "draw"]
            .map(|what| format!("{end}_{what}"))
            .join(",")
    });
    assert_eq!(
        read("cutoffs.csv"),
        format!(
            "school,group,seats,admitted,turned_away,passed_over,is_cutoff,{}\n\
             '=Hill,,1,1,2,0,yes,1,,7.5,,{ben},2,,7.5,,{ana}\n'=Hill,low,1,1,1,0,yes,3,,3,,{cho},4,,2,,{dev}\n\
             Lake,,0,0,1,0,no,,,,,,1,,3,,{cho}\n",
            ends.join(",")
        )
    );

    let record = json(&read("run.json"));
    assert_eq!([&record["seed"], &record["product_version"]], ["2026", env!("CARGO_PKG_VERSION")]);
    assert_eq!(
        (&record["format_version"], &record["settings"]["mechanism"]),
        (&1.into(), &"eadam".into())
    );
    for (files, place, count) in
        [(&record["inputs"][0]["files"], ".", 3), (&record["outputs"], "out", 5)]
    {
        assert_eq!(files.as_array().unwrap().len(), count);
        for file in files.as_array().unwrap() {
            let bytes =
                fs::read(folder.path().join(place).join(file["file"].as_str().unwrap())).unwrap();
            assert_eq!(file["sha256"], sha256(&bytes));
        }
    }
    assert!(run.err.contains(&sha256(read("run.json").as_bytes())), "{}", run.err);
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    use sha2::Digest;
    sha2::Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn under_eadam_nothing_is_called_a_cutoff() {
    let folder = with_district();
    for (mechanism, is_stable) in [("da", true), ("eadam", false), ("boston", false)] {
        succeed(
            &folder,
            &format!("assign district --seed 2026 --mechanism {mechanism} --out {mechanism}"),
        );
        let read = |name| fs::read_to_string(folder.path().join(mechanism).join(name)).unwrap();
        assert_eq!(read("cutoffs.csv").contains(",yes,"), is_stable);
        assert_eq!(read("report.html").contains("That is a true cutoff"), is_stable);
        assert_eq!(read("report.html").contains("That is not a cutoff"), !is_stable);
    }
}

#[test]
fn equal_inputs_give_equal_bytes_on_any_thread_count_and_a_drawn_seed_is_recorded() {
    let folder = folder_with(&[]);
    succeed(
        &folder,
        "generate city --students 4000 --priority-classes 3 --groups 2 --reserved-share 0.3 --out m",
    );
    for rule in ["single", "multiple"] {
        succeed(&folder, &format!("assign m --tie-break {rule} --out first --force"));
        let first = contents(&folder.path().join("first"));
        let record = json(str::from_utf8(&first["run.json"]).unwrap());
        let seed = record["seed"].as_str().unwrap();
        succeed(
            &folder,
            &format!("assign m --tie-break {rule} --seed {seed} --threads 1 --out second --force"),
        );
        assert!(contents(&folder.path().join("second")) == first);
    }
}

#[test]
fn only_an_earlier_result_is_replaced_and_only_with_force() {
    let folder = with_district();
    let (out, district) = (folder.path().join("deep/out"), folder.path().join("district"));
    succeed(&folder, "assign district --seed 1 --out deep/out");
    let (earlier, inputs) = (contents(&out), contents(&district));
    assert!(refusal(&folder, "assign district --seed 2 --out deep/out").contains("--force"));
    assert!(refusal(&folder, "assign district --force").contains("--out"));
    for (arguments, words) in [
        ("--out district", "is in the way"),
        ("--out district/schools.csv", "is in the way"),
        ("--out deep", "is in the way"),
        ("--out deep/out --students deep/out/lottery.csv", "is being read"),
    ] {
        let said = refusal(&folder, &format!("assign district --seed 2 --force {arguments}"));
        assert!(said.contains(words), "{said}");
    }
    assert!(
        refusal(&out, "assign ../../district --seed 2 --force --out .").contains("current folder")
    );
    fs::write(out.join("notes.txt"), "mine").unwrap();
    assert!(
        refusal(&folder, "assign district --seed 2 --force --out deep/out").contains("notes.txt")
    );
    fs::rename(out.join("notes.txt"), folder.path().join("deep/assignment.csv")).unwrap();
    assert!(contents(&out) == earlier && contents(&district) == inputs);

    fs::write(out.join(".DS_Store"), "").unwrap();
    succeed(&folder, "assign district --seed 2 --force --out deep/out");
    assert!(names(&out) == FILES && contents(&out)["lottery.csv"] != earlier["lottery.csv"]);
    assert_eq!(names(&folder.path().join("deep")), ["assignment.csv", "out"]);
    // A file of that name is no result unless a record says so.
    fs::remove_dir_all(&out).unwrap();
    assert!(
        refusal(&folder, "assign district --seed 2 --force --out deep").contains("assignment.csv")
    );
    fs::create_dir(&out).unwrap();
    succeed(&folder, "assign district --seed 2 --out deep/out");
}

#[cfg(unix)]
pub(crate) mod unix {
    use std::{
        os::unix::{fs::PermissionsExt, process::ExitStatusExt},
        process::{Command, Output},
    };

    use super::*;
    use crate::ROOT;

    pub(crate) fn shell(folder: &Path, script: &str) -> Output {
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_fairseat")];
        Command::new("bash").args(arguments).current_dir(folder).output().unwrap()
    }

    /// Past a limit on the size of files, a write kills the process, or fails if that signal is ignored.
    /// The limits stop it in assignment.csv, in waitlists.csv and in lottery.csv.
    #[test]
    fn a_kill_or_a_failed_write_leaves_the_earlier_result_whole_or_no_folder() {
        let folder = folder_with(&[]);
        succeed(
            &folder,
            "generate city --students 3000 --list-length 2 --priority-classes 2 --seats-per-student 0.7 --seed 1 --out m",
        );
        succeed(&folder, "assign m --seed 1 --out out");
        let earlier = contents(&folder.path().join("out"));
        let [assignment, waitlists, lottery] = ["assignment.csv", "waitlists.csv", "lottery.csv"]
            .map(|name| earlier[name].len() / 1024);
        assert!(assignment + 4 < waitlists && waitlists + 4 < lottery);
        for kilobytes in [1, assignment + 2, waitlists + 2] {
            for out in ["out", "new"] {
                let run = format!(
                    "ulimit -c 0 -f {kilobytes}; exec \"$0\" assign m --seed 2 --force --out {out}"
                );
                assert!(shell(folder.path(), &run).status.signal().is_some());
                assert!(contents(&folder.path().join("out")) == earlier);
                let left = names(folder.path());
                assert!(left[0].starts_with(".fairseat-") && left[1..] == ["m", "out"], "{left:?}");

                let failed = shell(folder.path(), &format!("trap '' XFSZ; {run}"));
                let said = String::from_utf8(failed.stderr).unwrap();
                assert!(
                    failed.status.code() == Some(2) && said.contains("cannot write to"),
                    "{said}"
                );
                assert!(contents(&folder.path().join("out")) == earlier);
                assert_eq!(names(folder.path()), ["m", "out"]);
            }
        }
        succeed(&folder, "verify out");
    }

    #[test]
    fn a_link_is_followed_and_a_private_folder_stays_private() {
        let folder = with_district();
        let real = folder.path().join("real");
        fs::create_dir(&real).unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o700)).unwrap();
        std::os::unix::fs::symlink("real", folder.path().join("link")).unwrap();
        succeed(&folder, "assign district --seed 1 --out link");
        assert!(names(&real) == FILES && folder.path().join("link").is_symlink());
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o700);
        succeed(&folder, "verify link");
    }

    #[test]
    fn an_input_that_cannot_be_read_again_is_refused() {
        let folder = folder_with(&[]);
        let tables = format!("{ROOT}/examples/village");
        let script =
            format!("\"$0\" assign '{tables}' --schools <(cat '{tables}/schools.csv') --out out");
        let said = String::from_utf8(shell(folder.path(), &script).stderr).unwrap();
        assert!(
            said.contains("cannot record the input") && names(folder.path()).is_empty(),
            "{said}"
        );
    }
}

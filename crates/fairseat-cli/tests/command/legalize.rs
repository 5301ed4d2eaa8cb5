//! `fairseat legalize`.

use std::fs;

use crate::{ROOT, VILLAGE, folder_with, refusal, succeed};

fn village_copy() -> tempfile::TempDir {
    let read = |table| fs::read_to_string(format!("{ROOT}/{VILLAGE}/{table}")).unwrap();
    let tables = ["schools.csv", "students.csv", "applications.csv"].map(|name| (name, read(name)));
    folder_with(&tables.each_ref().map(|(name, text)| (*name, text.as_str())))
}

#[test]
fn only_the_illegal_application_is_left_out() {
    let folder = village_copy();
    let run = succeed(&folder, "legalize . --out legal");
    assert!(run.out.is_empty() && run.err.contains("1 application that no legal"), "{}", run.err);
    for table in ["schools.csv", "students.csv", "applications.csv"] {
        let [given, written] = [".", "legal"]
            .map(|at| fs::read_to_string(folder.path().join(at).join(table)).unwrap());
        assert_eq!(written, given.replace("Cho,Mill,1,2,-1.4\n", ""));
    }
}

#[test]
fn the_stable_set_of_the_output_is_the_legal_set_of_the_input_on_its_lottery() {
    let folder = folder_with(&[]);
    let sorted_list = |market: &str| {
        let list = succeed(&folder, &format!("lattice list {market}")).out;
        let mut lines: Vec<_> = list.lines().map(String::from).collect();
        lines.sort();
        lines
    };
    let shape =
        "--students 120 --schools 12 --list-length 4 --priority-classes 3 --seats-per-student 0.8";
    succeed(&folder, &format!("generate city {shape} --seed 1 --out plain"));
    let reserves = "--groups 2 --reserved-share 0.5";
    succeed(&folder, &format!("generate city {shape} {reserves} --seed 1 --out reserves"));
    for (seed, name) in (1..=10).zip(["plain", "reserves"].into_iter().cycle()) {
        let market = format!("{name} --seed {seed} --tie-break multiple");
        succeed(&folder, &format!("legalize {market} --out legal --force"));
        let legal = sorted_list(&market);
        assert_eq!(sorted_list("legal --set stable"), legal);
        assert!(legal.len() > sorted_list(&format!("{market} --set stable")).len());
    }
}

#[test]
fn an_earlier_output_needs_force_and_the_input_is_never_replaced() {
    let folder = village_copy();
    succeed(&folder, "legalize . --out legal");
    assert!(refusal(&folder, "legalize . --out legal").contains("--force"));
    let mut same = vec![". --out .", ". --out legal/..", ". --out new/.."];
    #[cfg(unix)]
    {
        fs::create_dir(folder.path().join("links")).unwrap();
        for table in ["schools.csv", "applications.csv"] {
            let link = folder.path().join("links").join(table);
            std::os::unix::fs::symlink(format!("../{table}"), link).unwrap();
        }
        same.push("links --out .");
    }
    for arguments in same {
        assert!(
            refusal(&folder, &format!("legalize {arguments} --force")).contains("never replaced")
        );
    }
    let applications = fs::read_to_string(folder.path().join("applications.csv")).unwrap();
    assert!(applications.contains("Cho,Mill"));
}

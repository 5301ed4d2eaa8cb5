//! `fairseat digest`, and how `verify` holds a result to it.

use std::{collections::BTreeSet, fs};

use sha2::{Digest, Sha256};

use crate::{ROOT, assert_has, command, finish, folder_with, json, succeed, text, with_district};

fn sha256(text: &str) -> String {
    Sha256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn it_is_the_digest_that_the_docs_describe() {
    let [schools, applications] =
        ["school,capacity\nHill,1\n", "student,school,rank\nAna,Hill,1\n"];
    let folder = folder_with(&[("schools.csv", schools), ("applications.csv", applications)]);
    let lines = format!(
        "fairseat inputs 1\n[\"market\",\"applications.csv\",null,\"{}\"]\n[\"market\",\"schools.csv\",null,\"{}\"]\n[\"mechanism\",\"da\"]\n",
        sha256(applications),
        sha256(schools)
    );
    assert_eq!(succeed(&folder, "digest . --mechanism da").out.trim(), sha256(&lines));
}

#[test]
fn every_input_and_option_counts_but_not_the_seed_or_the_place() {
    let folder = with_district();
    let digest = |arguments: &str| succeed(&folder, &format!("digest {arguments}")).out;
    let first = digest("district");
    assert_eq!(digest(&format!("{ROOT}/examples/riverbend --seed 5")), first);
    let options = ["--consent all", "--tie-break multiple", "--waive-lottery", "--mechanism da"];
    let mut all = BTreeSet::from(options.map(|option| digest(&format!("district {option}"))));
    for (name, added) in
        [("policy.toml", ""), ("policy.toml", "title = 'A'"), ("schools.csv", "\n")]
    {
        let path = folder.path().join("district").join(name);
        fs::write(&path, fs::read_to_string(&path).unwrap_or_default() + added).unwrap();
        all.insert(digest("district"));
    }
    assert_eq!((all.len(), all.contains(&first)), (7, false));
}

#[test]
fn the_record_holds_it_and_verify_checks_it() {
    let folder = with_district();
    let published = succeed(&folder, "digest district").out.trim().to_owned();
    let verify = |result| {
        finish(&mut command(&folder, &format!("verify {result} --expect-inputs {published}")))
    };
    succeed(&folder, "assign district --seed 1 --keep-inputs --out kept");
    succeed(&folder, "assign district --seed 1 --consent all --out steered");
    assert_eq!(json(&text(&folder, "kept/run.json"))["inputs_sha256"], *published);
    assert_eq!((verify("kept").code, verify("steered").code), (0, 1));
    let found = json(&verify("steered --json").out);
    assert_eq!(
        [&found["intact"], &found["inputs_are_expected"], &found["verified"]],
        [true, false, false]
    );

    // To write the published digest into the record does not help.
    let mut record = json(&text(&folder, "steered/run.json"));
    record["inputs_sha256"] = published.clone().into();
    fs::write(folder.path().join("steered/run.json"), record.to_string()).unwrap();
    assert_has(&verify("steered").out, &["NOT", "Not verified"]);
    assert_eq!(finish(&mut command(&folder, "verify steered")).code, 1);

    let next = succeed(&folder, "digest district --after kept").out;
    succeed(&folder, "assign district --after kept --out next");
    succeed(&folder, &format!("verify next --expect-inputs {next}"));
    assert_ne!(next.trim(), published);
}

#[test]
fn the_order_of_flags_does_not_count() {
    let folder = folder_with(&[
        ("schools.csv", "id,seats,a,b\nHill,1,,\n"),
        ("applications.csv", "student,school,rank\nAna,Hill,1\n"),
    ]);
    let digest = |flags: [&str; 4]| succeed(&folder, &format!("digest . {}", flags.join(" "))).out;
    let mut flags = ["--ignore a", "--ignore b", "--column school=id", "--column capacity=seats"];
    let first = digest(flags);
    flags.reverse();
    assert_eq!(digest(flags), first);
}

//! What the docs show is what the command gives, and what they point to exists.

use std::{fs, path::Path};

use crate::{ROOT, VILLAGE, initials, succeed};

fn page(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/docs/{name}")).unwrap()
}

#[test]
fn the_picture_of_the_village_is_current() {
    let arguments = format!("lattice draw {VILLAGE} --picture lattice");
    assert!(
        succeed(ROOT, &arguments).out == page("village.svg"),
        "redraw it: fairseat {arguments}"
    );
}

#[test]
fn the_worked_market_gives_what_its_page_says() {
    let numbered = ["HPHLM", "HMHLP", "LMHHP", "LPHHM"];
    let page = page("legal-assignments.md");
    let claims = page.lines().filter_map(|line| line.strip_prefix("fairseat ")?.split_once("# #"));
    let claims: Vec<_> = claims.collect();
    assert_eq!(claims.len(), 5);
    for (arguments, claim) in claims {
        let number: usize = claim[..1].parse().unwrap();
        assert_eq!(initials(&succeed(ROOT, arguments).out), numbered[number - 1], "{arguments}");
    }
}

fn sources(folder: &Path) -> String {
    let read = |path: &Path| match path.is_dir() {
        true => sources(path),
        false => fs::read_to_string(path).unwrap_or_default(),
    };
    fs::read_dir(folder).unwrap().map(|entry| read(&entry.unwrap().path())).collect()
}

#[test]
fn every_test_that_the_papers_table_names_exists() {
    let (page, code) = (page("paper.md"), sources(&Path::new(ROOT).join("crates/fairseat")));
    let cells = page.lines().filter_map(|row| row.split('|').nth(4));
    let tests: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(tests.len() > 25);
    for test in tests {
        assert!(code.contains(&format!("#[test]\nfn {test}()")), "{test}");
    }
}

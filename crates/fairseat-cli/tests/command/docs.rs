//! What the docs show is what the command gives, and what they point to exists.

use std::{fs, path::Path};

use crate::{ROOT, VILLAGE, folder_with, initials, succeed};

fn page(name: &str) -> String {
    fs::read_to_string(format!("{ROOT}/docs/{name}")).unwrap()
}

#[test]
fn the_readme_shows_the_summary_of_its_example() {
    let (readme, example) = (page("../README.md"), "assign examples/eastfield --seed 2026");
    let summary = succeed(ROOT, example).err;
    assert!(readme.contains(example) && readme.contains(&summary), "{summary}");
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

/// The page's fenced blocks whose first line is this.
fn fenced<'a>(page: &'a str, kind: &str) -> Vec<&'a str> {
    page.split("```").skip(1).step_by(2).filter_map(|part| part.strip_prefix(kind)).collect()
}

#[cfg(unix)]
#[test]
fn the_seasons_page_gives_what_it_shows() {
    let page = page("rounds.md");
    let folder = folder_with(&[("responses.csv", fenced(&page, "csv\n")[0])]);
    crate::copy(&Path::new(ROOT).join("examples/eastfield"), &folder.path().join("district"));
    let steps = fenced(&page, "sh\n").concat().replace("fairseat ", "\"$0\" ");
    let run = crate::result::unix::shell(
        folder.path(),
        &format!("set -e\n{steps}cat round2/changes.csv"),
    );
    let [told, said] = [run.stdout, run.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(run.status.success() && !said.contains("warning"), "{said}");
    assert_eq!(
        Vec::from_iter(fenced(&page, "text\n").iter().map(|shown| told.contains(shown.trim_end()))),
        [true; 2],
        "{told}"
    );
}

#[test]
fn the_by_laws_page_gives_what_it_shows() {
    let page = page("by-law.md");
    let parts = |kind| fenced(&page, kind);
    let ([students, schools, applications], policy) =
        (parts("csv\n").try_into().unwrap(), parts("toml\n").concat());
    let folder = folder_with(&[
        ("students.csv", students),
        ("schools.csv", schools),
        ("applications.csv", applications),
        ("policy.toml", &policy),
    ]);
    // Hill's held seat goes to Ben and its open one to Dev. Lake has one for Cho's audition, and one held for Eva.
    let seats = "student,school,rank\nAna,,\nBen,Hill,1\nCho,Lake,2\nDev,Hill,1\nEva,Lake,1\n";
    assert_eq!(succeed(&folder, "assign . --strict").out, seats);
    let told = succeed(&folder, "validate .").out + &succeed(&folder, "explain . Cho").out;
    assert_eq!(
        parts("text\n").iter().map(|shown| told.contains(shown.trim_end())).collect::<Vec<_>>(),
        [true; 3],
        "{told}"
    );
}

#[test]
fn the_wordings_of_the_letters_page_work() {
    let page = page("letters.md");
    let [english, spanish] = fenced(&page, "ftl\n").try_into().unwrap();
    let folder = folder_with(&[("en.ftl", english), ("es.ftl", spanish)]);
    succeed(&folder, &format!("assign {ROOT}/examples/eastfield --seed 2026 --out result"));
    let letters = |more| {
        succeed(&folder, &format!("letters result --wording en.ftl --wording es.ftl {more}")).out
    };
    assert_eq!(letters("").matches("You can appeal").count(), 24);
    let spanish = letters("--language es");
    assert!(
        spanish.contains("1 cupo reservado para ingresos bajos") && !spanish.contains("income")
    );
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

//! Who can read what the library writes, where access control lists have a say.

use std::{
    fs,
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::Path,
};

use fairseat::{Lottery, SimulateOptions};
use fairseat_io::{
    Existing, Format, ReadOptions, RunOptions, read_market, save_draws, write_market,
    write_market_as, write_result,
};
use rustix::fs::{XattrFlags, getxattr, setxattr};
use tempfile::TempDir;

use crate::{APPLICATIONS, SCHOOLS};

const ACCESS: &str = "system.posix_acl_access";
const DEFAULT: &str = "system.posix_acl_default";

/// A list in Linux's encoding: the owner's rights, named users', the group's, the mask and others'.
fn acl(owner: u16, users: &[(u32, u16)], [group, mask, others]: [u16; 3]) -> Vec<u8> {
    let named = users.iter().map(|&(id, rights)| (2u16, rights, id));
    let rest = [(4, group, !0), (0x10, mask, !0), (0x20, others, !0)];
    let mut bytes = vec![2, 0, 0, 0];
    for (tag, rights, id) in [(1, owner, !0)].into_iter().chain(named).chain(rest) {
        bytes.extend([tag.to_le_bytes(), rights.to_le_bytes()].concat());
        bytes.extend(id.to_le_bytes());
    }
    bytes
}

fn set(path: &Path, name: &str, list: &[u8]) {
    setxattr(path, name, list, XattrFlags::empty()).expect("/tmp must take ACLs");
}

fn get(path: &Path, name: &str) -> Option<Vec<u8>> {
    let mut bytes = [0; 256];
    getxattr(path, name, &mut bytes).ok().map(|length| bytes[..length].into())
}

fn chmod(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o777
}

/// A market that anyone can read, and in it an empty folder `out`.
fn public_market() -> TempDir {
    let folder = tempfile::tempdir_in("/tmp").unwrap();
    chmod(folder.path(), 0o755);
    for (name, text) in [("schools.csv", SCHOOLS), ("applications.csv", APPLICATIONS)] {
        fs::write(folder.path().join(name), text).unwrap();
        chmod(&folder.path().join(name), 0o644);
    }
    fs::create_dir(folder.path().join("out")).unwrap();
    folder
}

fn store(market: &Path, folder: &Path) {
    let mut options = RunOptions::new(ReadOptions::default().with_market(market));
    options.seed = Some("1".into());
    let run = options.run().unwrap();
    write_result(&run.loaded, &run.outcome, folder, Existing::Replace).unwrap();
}

#[test]
fn all_that_is_made_from_a_private_market_is_private_though_its_files_are_gone() {
    let (given, out) = (public_market(), public_market());
    chmod(&given.path().join("schools.csv"), 0o600);
    let market = read_market(&given).unwrap().market.with_consent(|_| true);
    drop(given);

    let (out, lottery) = (out.path().join("out"), Lottery::new("1"));
    let legal = fairseat::legalize(&market.break_ties(&lottery));
    write_market(legal.market(), out.join("legal"), Existing::Refuse).unwrap();
    let simulation = fairseat::simulate(&market, &SimulateOptions::new(lottery, 2)).unwrap();
    save_draws(&simulation, out.join("draws")).unwrap();
    let modes = ["legal", "legal/students.csv", "draws"].map(|path| mode(&out.join(path)));
    assert_eq!(modes, [0o700, 0o600, 0o600]);
}

#[test]
fn an_inputs_list_counts_and_not_the_mode_that_it_shows() {
    let mask_only = acl(6, &[(7001, 4)], [0, 4, 0]);
    let all_but_one = acl(6, &[(7001, 0)], [4, 4, 4]);
    for list in [mask_only, all_but_one] {
        let market = public_market();
        set(&market.path().join("schools.csv"), ACCESS, &list);
        store(market.path(), &market.path().join("out"));
        assert_eq!(mode(&market.path().join("out/assignment.csv")), 0o600);
    }
}

#[test]
fn a_default_list_lets_in_only_those_who_read_the_inputs() {
    let market = public_market();
    let at = |path| market.path().join(path);
    set(&at("schools.csv"), ACCESS, &acl(6, &[(7001, 4)], [0, 4, 0]));
    set(&at("out"), DEFAULT, &acl(7, &[(7001, 5), (7002, 5)], [5, 5, 5]));
    store(market.path(), &at("out/result"));
    let expected = acl(6, &[(7001, 5), (7002, 0)], [0, 4, 0]);
    assert_eq!(get(&at("out/result/assignment.csv"), ACCESS), Some(expected));
}

#[test]
fn what_is_replaced_keeps_its_lists_and_gains_none() {
    let market = public_market();
    let at = |path: &str| market.path().join(path);
    let loaded = read_market(&market).unwrap();
    let write = || {
        ["out/listed", "out/plain"].iter().for_each(|folder| store(market.path(), &at(folder)));
        write_market_as(&loaded.market, at("out/m.json"), Format::Json, Existing::Replace).unwrap();
    };
    write();
    set(&at("out/listed"), ACCESS, &acl(7, &[(7001, 5)], [0, 5, 0]));
    set(&at("out/listed"), DEFAULT, &acl(7, &[(7002, 4)], [0, 4, 0]));
    set(&at("out/m.json"), ACCESS, &acl(6, &[(7003, 6)], [0, 6, 0]));
    set(&at("out"), DEFAULT, &acl(7, &[(7004, 7)], [7, 7, 7]));
    let paths = ["out/listed", "out/plain", "out/plain/lottery.csv", "out/m.json"].map(at);
    let access =
        || paths.each_ref().map(|path| (mode(path), get(path, ACCESS), get(path, DEFAULT)));
    let before = access();
    write();
    assert_eq!(access(), before);
}

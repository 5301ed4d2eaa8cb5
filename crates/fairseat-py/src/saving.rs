//! Reports and pictures to files, for those who could read their market.

use std::path::PathBuf;

use fairseat::Account;
use fairseat_io::Readers;
use pyo3::prelude::*;

use crate::{errors::unwritten, market::Market, options::existing};

/// Whether each is a group, and its number; `None` is anyone. Plain values go into a pickle.
type Accounts = Option<Vec<(bool, u32)>>;

#[pyfunction]
pub(crate) fn readers(market: &Market) -> Accounts {
    let plain = |account: &Account| match *account {
        Account::User(id) => (false, id),
        Account::Group(id) => (true, id),
    };
    market.market.readers().map(|accounts| accounts.iter().map(plain).collect())
}

#[pyfunction]
pub(crate) fn save(
    python: Python<'_>,
    text: &str,
    path: PathBuf,
    force: bool,
    readers: Accounts,
) -> PyResult<()> {
    let account = |(is_group, id)| if is_group { Account::Group(id) } else { Account::User(id) };
    let readers = Readers(readers.map(|accounts| accounts.into_iter().map(account).collect()));
    let write = || fairseat_io::write_file(&path, text.as_bytes(), existing(force), &readers);
    python.detach(write).map_err(unwritten)
}

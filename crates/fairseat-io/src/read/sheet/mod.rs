//! Workbooks: each is measured, and then its sheets are read as rows of text.

mod archive;
mod cells;
mod dates;
mod formats;
mod formulas;
mod merges;
mod ods;
mod survey;
#[cfg(test)]
mod tests;
mod trouble;
mod values;
mod workbook;
mod xls;
mod xlsx;

pub(super) use cells::{Notes, Sheet};
pub(super) use workbook::Workbook;

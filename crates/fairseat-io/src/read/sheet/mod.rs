//! Workbooks: each is measured, and then its sheets are read as rows of text.

mod archive;
mod workbook;

pub(super) use workbook::{Sheet, Workbook};

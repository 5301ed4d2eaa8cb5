//! Files for [`fairseat`]: reads a market from CSV tables, a workbook, JSON or hospitals/residents
//! text, and writes markets, assignments, lattices and pictures of lattices. It also writes and
//! [verifies](verify) [result folders](write_result), and puts checks and explanations into words.
//!
//! ```
//! use fairseat::{AssignOptions, Generator, Lottery};
//!
//! let folder = tempfile::tempdir()?;
//! let market = Generator::complete().with_students(500).generate("1")?;
//! fairseat_io::write_market(&market, folder.path(), fairseat_io::Existing::Refuse)?;
//!
//! let market = fairseat_io::read_market(folder.path())?.market;
//! let outcome = fairseat::assign(&market.break_ties(&Lottery::new("2026")), &AssignOptions::default())?;
//! let mut csv = Vec::new();
//! fairseat_io::write_assignment(&market, outcome.assignment(), &mut csv)?;
//! assert!(csv.starts_with(b"student,school,rank\na1,"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod diagnostic;
mod draw;
mod read;
mod report;
mod result;
mod seed;
mod tell;
mod text;
#[doc(hidden)]
pub mod words;
mod write;

pub use diagnostic::{Diagnostic, ReadError};
pub use draw::{DrawError, Picture};
pub use read::{
    Cells, DecimalMark, Layout, LoadedMarket, LoadedPairs, MemoryTable, ReadOptions, Role,
    TableName, TableRead, read_market,
};
pub use report::write_report;
pub use result::{FileState, Verification, VerifiedFile, VerifyError, verify, write_result};
#[doc(hidden)]
pub use seed::random_seed;
pub use tell::{Style, write_check, write_comparison, write_explanation};
pub use text::printable;
#[doc(hidden)]
pub use write::columns;
pub use write::{
    Existing, Format, Loss, WriteError, save_draws, write_assignment, write_assignment_lines,
    write_cutoffs, write_lottery, write_market, write_market_as, write_odds, write_pairs,
    write_rotations, write_waitlists,
};

//! Files for [`fairseat`]: reads a market from CSV tables, a workbook, JSON or hospitals/residents
//! text, with any `policy.toml`, and writes markets, assignments, lattices and pictures of lattices. It carries out a
//! [run](RunOptions), writes and [verifies](verify) [result folders](write_result), and puts checks and
//! explanations into words.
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
mod letters;
#[doc(hidden)]
pub mod named;
mod privacy;
mod read;
mod report;
mod run;
mod text;
mod wording;
mod write;

pub use diagnostic::{Diagnostic, ReadError};
pub use draw::picture::{DrawError, Picture};
pub use letters::{all::Letters, options::LetterOptions};
#[doc(hidden)]
pub use privacy::Readers;
pub use read::{
    Cells, DateOrder, DecimalMark, Layout, LoadedMarket, LoadedPairs, MemoryTable, POLICY_SCHEMA,
    ReadOptions, Role, TableName, TableRead, parse_policy, read_market,
};
#[doc(hidden)]
pub use read::{Preview, Responses, sheet_names};
#[doc(hidden)]
pub use report::page::report_script_digest;
pub use report::{curve::write_curve_report, page::write_report, policies::write_policy_report};
pub use run::{
    execute::Run,
    findings::{EarlierRound, FileState, Verification, VerifiedFile, VerifyError},
    options::{Consenting, RunError, RunOptions},
    store::{write_result, write_result_with_inputs},
    verdict::write_verification,
    verify::{read_result, verify},
};
#[doc(hidden)]
pub use run::{
    recorded::{Recorded, is_result},
    round::Before,
    seed::random_seed,
};
pub use text::printable;
pub use wording::{
    check::write_check, compare::write_comparison, explain::write_explanation,
    language::letter_wording, policy_comparison::write_policy_comparison, style::Style,
};
#[doc(hidden)]
pub use wording::{
    policy::{Paragraph, PolicyWords},
    round::market_changes,
    summary, words,
};
pub use write::{
    assignment::{write_assignment, write_outcome},
    lattice::{write_assignment_lines, write_pairs, write_rotations},
    ledger::{write_cutoffs, write_lottery, write_waitlists},
    market::{Format, Loss, write_market, write_market_as},
    policy::write_policy,
    policy_effects::write_policy_changes,
    round::write_changes,
    simulation::{save_draws, write_consent_curve, write_odds},
    staging::{Existing, WriteError},
    workbook::write_result_workbook,
};
#[doc(hidden)]
pub use write::{columns, market::exceeds_lists, staging::write_file};

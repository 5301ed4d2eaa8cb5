//! Times the whole command, CSV in to CSV out, and prints Markdown tables.
//!
//! The runs that a ratio compares follow each other directly, and each figure is the median over
//! the rounds, so that a machine whose speed drifts still gives steady ratios.

mod bench;
mod country;
mod families;
mod forms;
mod jobs;
mod mechanisms;
mod peer;
mod python;
mod released;
mod season;
mod simulate;

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

use self::bench::{Bench, Fallible};

#[derive(Parser)]
struct Options {
    /// The tables to print [default: jobs, forms, simulate and country; and those that an option below makes possible]
    tables: Vec<Table>,

    /// A market folder in place of a table's own generated ones, as an absolute path; may be repeated
    #[arg(long = "market", value_name = "DIR")]
    markets: Vec<PathBuf>,

    /// An EADAM program to compare with. Run as `PROGRAM MARKET OUT`, it must write `student,school`
    /// rows to OUT, and print `eadam_ms` and its solve time
    #[arg(long, value_name = "PROGRAM", requires = "peer_markets")]
    peer: Option<PathBuf>,

    /// A market that the peer can read; may be repeated
    #[arg(long = "peer-market", value_name = "DIR", requires = "peer")]
    peer_markets: Vec<PathBuf>,

    /// A Python that has fairseat, pandas, polars and Dask
    #[arg(long, value_name = "PROGRAM")]
    python: Option<PathBuf>,

    /// A build of an earlier release to compare with
    #[arg(long, value_name = "PROGRAM")]
    released: Option<PathBuf>,

    /// The number of rounds; the country has at most 3
    #[arg(long, default_value_t = 11, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,

    /// Give fairseat at most this many threads, except in the table simulate
    #[arg(long)]
    threads: Option<u16>,

    /// Cargo passes this to every benchmark.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Table {
    /// The result folder, the check and a lottery at each school, against the plain run
    Jobs,
    /// The forms that districts export, against the plain one; with --python, also against polars
    Forms,
    /// Against --peer; it fails if an answer differs
    Peer,
    /// A draw against a solve, and one thread against two
    Simulate,
    /// From frames to a frame, and the caller's memory on Dask; it needs --python
    Python,
    /// Ten million students, against a market of 900,000
    Country,
    /// The mechanisms against deferred acceptance
    Mechanisms,
    /// Legalize and the lattice commands, against one EADAM solve
    Lattice,
    /// Three groups and 40% of seats reserved, against no reserves
    Reserves,
    /// 13 stages, siblings, guarantees and a fallback, against the same policy without them
    Families,
    /// Five later rounds, in each of which 5% decline, against the first
    Season,
    /// Letters and the workbook, against the result folder
    Letters,
    /// Against --released; it fails if an output differs
    Released,
}

fn main() -> Fallible<()> {
    if let Some(written) = forms::write_if_asked() {
        return written;
    }
    let bench = Bench { options: Options::parse(), scratch: tempfile::tempdir()? };
    let Options { tables, peer, python, released, .. } = &bench.options;
    let usual = [
        Some(Table::Jobs),
        Some(Table::Forms),
        peer.as_ref().and(Some(Table::Peer)),
        Some(Table::Simulate),
        python.as_ref().and(Some(Table::Python)),
        released.as_ref().and(Some(Table::Released)),
        Some(Table::Country),
    ];
    let usual = usual.into_iter().flatten().filter(|_| tables.is_empty());
    for table in tables.iter().copied().chain(usual) {
        println!("\n## {}\n", format!("{table:?}").to_lowercase());
        match table {
            Table::Jobs => jobs::compare(&bench),
            Table::Forms => forms::compare(&bench),
            Table::Peer => peer::compare(&bench, peer.as_ref().ok_or("give --peer")?),
            Table::Simulate => simulate::compare(&bench),
            Table::Python => python::compare(&bench, python.as_ref().ok_or("give --python")?),
            Table::Country => country::compare(&bench),
            Table::Mechanisms => mechanisms::compare(&bench),
            Table::Lattice => mechanisms::compare_lattice(&bench),
            Table::Reserves => mechanisms::compare_reserves(&bench),
            Table::Families => families::compare(&bench),
            Table::Season => season::compare(&bench),
            Table::Letters => jobs::compare_letters(&bench),
            Table::Released => {
                released::compare(&bench, released.as_ref().ok_or("give --released")?)
            }
        }?;
    }
    Ok(())
}

//! `fairseat convert`: a market in any layout, written again in a clean one.

use clap::ValueEnum;
use fairseat_io::{Consenting, Format, printable, summary::titled, words::counted};

use crate::{
    console::{Failure, say, warn},
    market::{MarketArgs, refuse_process},
    output::OutArgs,
};

/// Write a market as standard tables, a workbook, JSON or hospitals/residents text
#[derive(clap::Args)]
#[command(after_help = "Ties stay, unless --seed or --tie-break is given.\n\nExample:\n  \
    fairseat convert --schools seats.xlsx --applications form.csv --out district")]
pub(crate) struct Args {
    #[command(flatten)]
    out: OutArgs,

    /// The format [default: by the ending of --out: .xlsx, .json, .txt, or none for csv]
    #[arg(long, value_enum, value_name = "FORMAT")]
    to: Option<FormatName>,

    #[command(flatten)]
    market: MarketArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    /// A folder of standard tables
    Csv,
    /// A workbook with a sheet for each of those
    Xlsx,
    /// The dictionaries of the Python package matching
    Json,
    /// The hospitals/residents text of the Python package algmatch
    Hr,
}

impl Args {
    fn format(&self) -> Result<Format, Failure> {
        let named = self.to.map(|name| match name {
            FormatName::Csv => Format::Tables,
            FormatName::Xlsx => Format::Workbook,
            FormatName::Json => Format::Json,
            FormatName::Hr => Format::HospitalsResidents,
        });
        named.or(Format::of_path(self.out.path())).ok_or_else(|| {
            let ending = self.out.path().extension().unwrap_or_default().display();
            let remedy =
                "End it in .xlsx, .json or .txt, leave the ending out for a folder of CSV tables, or give --to.";
            Failure::new(format!("no format is written to a file that ends in .{ending}"), remedy)
        })
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let (format, loaded) = (args.format()?, args.market.read()?);
    let (mut market, mut rows) = (loaded.market, Vec::new());
    if args.market.names_a_lottery() {
        refuse_process(&market, "a market with its lottery written in", true)?;
        let (strict, lottery) = args.market.break_ties(&market)?;
        if market.has_ties() {
            market = strict.to_market();
            rows.push((
                "Positions",
                "replace ranks, priorities, scores and lottery numbers".into(),
            ));
        }
        rows.push(("Lottery", lottery));
    } else if market.has_ties() {
        rows.push(("Ties", "kept; for a tool that takes none, break them with --seed".into()));
    }
    let consent = args.market.options().consent;
    if consent != Consenting::Listed {
        market = market.with_consent(|_| consent == Consenting::All);
    }

    args.out.write(&market, format, &loaded.tables)?.iter().for_each(warn);
    let ignored: Vec<_> = loaded
        .tables
        .iter()
        .flat_map(|table| &table.ignored)
        .map(|header| printable(header))
        .collect();
    if !ignored.is_empty() {
        rows.push(("Not carried", format!("the columns {}", ignored.join(", "))));
    }
    if market.policy().is_some() && format == Format::Tables {
        rows.push((
            "Policy",
            "in policy.toml, without any comments; its columns are in the tables".into(),
        ));
    }
    if !loaded.refused.is_empty() {
        let refused = counted(loaded.refused.len(), "application");
        rows.push(("Left out", format!("{refused} that the schools' own lists do not have")));
    }
    say(titled(&format!("Wrote {}", args.out.shown()), &market, &rows));
    Ok(())
}

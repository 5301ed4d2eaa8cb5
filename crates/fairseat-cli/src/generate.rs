//! `fairseat generate`: a random market, written as a folder of standard tables.

use std::path::PathBuf;

use clap::ValueEnum;
use fairseat::Generator;
use fairseat_io::{Existing, WriteError, printable};

use crate::{
    console::{Failure, say, seed_option, seed_or_random},
    summary::market_size,
};

/// Write a random market from one of the families in Faenza and Zhang's experiments
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Example:\n  fairseat generate city --consent-rate 0.8 --seed 1 --out city")]
pub(crate) struct Args {
    /// The family
    #[arg(value_enum)]
    kind: Kind,

    /// The folder to write the tables to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Replace the tables of a market that is already in DIR
    #[arg(long)]
    force: bool,

    /// Any text; the same seed and options give the same market [default: a new seed, which is printed]
    #[arg(long, value_name = "TEXT")]
    seed: Option<String>,

    /// The number of students [default: 3000 for complete, 90000 for city]
    #[arg(long, visible_alias = "size", value_name = "N")]
    students: Option<usize>,

    /// The number of schools [default: 1 for 100 students for complete, 7 for 900 for city]
    #[arg(long, value_name = "N")]
    schools: Option<usize>,

    /// How many schools each student lists [default: all for complete, 12 for city]
    #[arg(long, value_name = "N")]
    list_length: Option<usize>,

    /// Each student's chance of consenting, from 0 to 1
    #[arg(long, value_name = "P", default_value_t = 1.0)]
    consent_rate: f64,

    /// Scales the mean capacity; below 1, seats are scarce
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    seats_per_student: f64,

    /// Students pick school k in proportion to k^-SKEW; from 0 (all alike) to 4
    #[arg(long, value_name = "SKEW", default_value_t = 0.0)]
    popularity: f64,

    /// Give each application one of N priority classes [default: strict priorities]
    #[arg(long, value_name = "N")]
    priority_classes: Option<u32>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Every student lists every school; a school has 50 to 150 seats
    Complete,
    /// The size of New York City: 90,000 students list 12 of 700 schools
    City,
}

impl Args {
    fn generator(&self) -> Generator {
        let mut generator = match self.kind {
            Kind::Complete => Generator::complete(),
            Kind::City => Generator::city(),
        };
        if let Some(students) = self.students {
            generator = generator.with_students(students);
        }
        if let Some(schools) = self.schools {
            generator = generator.with_schools(schools);
        }
        if let Some(length) = self.list_length {
            generator = generator.with_list_length(length);
        }
        if let Some(classes) = self.priority_classes {
            generator = generator.with_priority_classes(classes);
        }
        generator
            .with_consent_rate(self.consent_rate)
            .with_seats_per_student(self.seats_per_student)
            .with_popularity(self.popularity)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let seed = seed_or_random(args.seed.as_deref())?;
    let market = args.generator().generate(&seed);
    let market = market.map_err(|error| Failure::new(error, "See fairseat generate --help."))?;

    let existing = if args.force { Existing::Replace } else { Existing::Refuse };
    fairseat_io::write_market(&market, &args.out, existing).map_err(|error| {
        let remedy = match error {
            WriteError::Exists { .. } => {
                "Choose another folder, or replace its market with --force."
            }
            WriteError::InTheWay { .. } => "Move it, or choose another folder.",
            _ => "Choose a folder that you may write to, on a disk with room.",
        };
        Failure::new(error, remedy)
    })?;
    let folder = printable(&args.out.to_string_lossy());
    say(format_args!("Wrote {folder}: {} ({})", market_size(&market), seed_option(&seed)));
    Ok(())
}

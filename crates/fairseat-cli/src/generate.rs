//! `fairseat generate`: a random or a Latin market, written as a folder of standard tables.

use clap::ValueEnum;
use fairseat::{Generator, LatinSquare, Market};
use fairseat_io::{summary::market_size, words::option};

use crate::{
    console::{Failure, say, seed_or_random, warn},
    output::OutArgs,
    progress,
};

/// Write a market from one of the families in Faenza and Zhang's paper
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
#[command(
    after_help = "Examples:\n  fairseat generate city --consent-rate 0.8 --seed 1 --out city\n  \
    fairseat generate city --groups 3 --reserved-share 0.4 --seed 1 --out reserves\n  \
    fairseat generate latin --size 8 --masked --out latin"
)]
pub(crate) struct Args {
    /// The family
    #[arg(value_enum)]
    kind: Kind,

    #[command(flatten)]
    out: OutArgs,

    /// Any text; the same seed and options give the same market [default: a new seed, which is printed]
    #[arg(long, value_name = "TEXT")]
    seed: Option<String>,

    /// The number of students [default: 3000 for complete, 90000 for city; latin needs it]
    #[arg(long, visible_alias = "size", value_name = "N")]
    students: Option<usize>,

    /// For latin: add a student and a school, so that of the stable matchings only one stays stable but all stay legal
    #[arg(long)]
    masked: bool,

    #[command(flatten)]
    random: RandomArgs,
}

/// The options that only the random families take.
#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Options for complete and city")]
struct RandomArgs {
    /// The number of schools [default: 1 for 100 students for complete, 7 for 900 for city]
    #[arg(long, value_name = "N")]
    schools: Option<usize>,

    /// How many schools each student lists [default: all for complete, 12 for city]
    #[arg(long, value_name = "N")]
    list_length: Option<usize>,

    /// Each student's chance of consenting, from 0 to 1 [default: 1]
    #[arg(long, value_name = "P")]
    consent_rate: Option<f64>,

    /// Scales the mean capacity; below 1, seats are scarce [default: 1]
    #[arg(long, value_name = "X")]
    seats_per_student: Option<f64>,

    /// Students pick school k in proportion to k^-SKEW; from 0 (all alike) to 4 [default: 0]
    #[arg(long, value_name = "SKEW")]
    popularity: Option<f64>,

    /// Give each application one of N priority classes [default: strict priorities]
    #[arg(long, value_name = "N")]
    priority_classes: Option<u32>,

    /// Put students in N groups of about one size, up to 100 [default: 0]
    #[arg(long, value_name = "N")]
    groups: Option<usize>,

    /// Each student's chance of having a group, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "P", requires = "groups")]
    group_rate: Option<f64>,

    /// The share of each school's seats that is reserved, evenly, for the groups; from 0 to 1 [default: 0]
    #[arg(long, value_name = "SHARE", requires = "groups")]
    reserved_share: Option<f64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Every student lists every school; a school has 50 to 150 seats
    Complete,
    /// The size of New York City: 90,000 students list 12 of 700 schools
    City,
    /// One seat a school, and very many stable matchings; the size must be even
    Latin,
}

impl Args {
    /// The market, and the option that gives it again.
    fn random_market(&self, mut generator: Generator) -> Result<(Market, String), Failure> {
        if self.masked {
            return Err(Failure::new("--masked is only for latin", "Leave it out."));
        }
        let random = &self.random;
        generator = set(generator, self.students, Generator::with_students);
        generator = set(generator, random.schools, Generator::with_schools);
        generator = set(generator, random.list_length, Generator::with_list_length);
        generator = set(generator, random.consent_rate, Generator::with_consent_rate);
        generator = set(generator, random.seats_per_student, Generator::with_seats_per_student);
        generator = set(generator, random.popularity, Generator::with_popularity);
        generator = set(generator, random.priority_classes, Generator::with_priority_classes);
        generator = set(generator, random.groups, Generator::with_groups);
        generator = set(generator, random.group_rate, Generator::with_group_rate);
        generator = set(generator, random.reserved_share, Generator::with_reserved_share);
        let seed = seed_or_random(self.seed.as_deref())?;
        let market = progress::during("Generating", || generator.generate(&seed))
            .map_err(|error| Failure::new(error, SEE_HELP))?;
        Ok((market, format!(" ({})", option("seed", &seed))))
    }

    fn latin_market(&self) -> Result<Market, Failure> {
        if self.random != RandomArgs::default() {
            let remedy = "Leave out the options that are for complete and city.";
            return Err(Failure::new("only --size and --masked shape a latin market", remedy));
        }
        let missing = || Failure::new("latin needs a size", "Give one, such as --size 8.");
        let square = LatinSquare::of_size(self.students.ok_or_else(missing)?);
        let square = square.map_err(|error| Failure::new(error, SEE_HELP))?;
        if self.seed.is_some() {
            warn("--seed has no effect here: a latin market is not random");
        }
        Ok(if self.masked { square.masked_market() } else { square.market() }.market().clone())
    }
}

const SEE_HELP: &str = "See fairseat generate --help.";

fn set<T>(
    generator: Generator,
    given: Option<T>,
    with: fn(Generator, T) -> Generator,
) -> Generator {
    given.into_iter().fold(generator, with)
}

pub(crate) fn run(args: &Args) -> Result<(), Failure> {
    let (market, seed) = match args.kind {
        Kind::Complete => args.random_market(Generator::complete())?,
        Kind::City => args.random_market(Generator::city())?,
        Kind::Latin => (args.latin_market()?, String::new()),
    };
    args.out.write_tables(&market, &[])?;
    say(format_args!("Wrote {}: {}{seed}", args.out.shown(), market_size(&market)));
    Ok(())
}

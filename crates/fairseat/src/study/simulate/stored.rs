//! Draws as bytes, so that ranges can run on different machines. Format 1, in little-endian numbers:
//!
//! | bytes | what |
//! |---|---|
//! | 14, 4 | `fairseat draws`, and the format |
//! | 32 | the digest of the market and the options |
//! | 4, and 8 each | the number of ranges, and each one's first and last draw |
//! | 6 × 32 | each measure's sum, and its sum of squares |
//! | 4 each | the draws that granted each application |
//! | 32 | the SHA-256 digest of all before |

use sha2::{Digest, Sha256};

use super::{
    estimate::Measure,
    options::{SimulateError, SimulateOptions},
    simulation::{Simulation, joined},
    tally::Tally,
};
use crate::{
    mechanism::consent::Consent,
    model::{
        ids::{self, Id, StudentId},
        market::Market,
    },
};

const MAGIC: &[u8] = b"fairseat draws";
const FORMAT: u32 = 1;

/// A digest of all that decides a draw, apart from its number. It is a part of the format.
pub(super) fn study(market: &Market, options: &SimulateOptions) -> [u8; 32] {
    let mut hasher = Sha256::new();
    let mut add = |texts: &[&str], numbers: &mut dyn Iterator<Item = u32>| {
        let numbers: Vec<u8> = numbers.flat_map(u32::to_le_bytes).collect();
        for bytes in texts.iter().map(|text| text.as_bytes()).chain([&numbers[..]]) {
            hasher.update((bytes.len() as u64).to_le_bytes());
            hasher.update(bytes);
        }
    };
    let SimulateOptions { lottery, assign, consent_rate, .. } = options;
    let rate = consent_rate.map(|rate| rate.to_string()).unwrap_or_default();
    let settings = [lottery.seed(), lottery.tie_break().as_str(), assign.mechanism.as_str(), &rate];
    let consenting = assign.consent.students(market).or(Consent::None.students(market));
    let consents =
        |student: &StudentId| consenting.as_ref().is_ok_and(|set| set.contains(*student));
    add(&settings, &mut market.students().filter(consents).map(|student| student.index() as u32));
    for student in market.students() {
        let list = market.applications(student).map(|row| [row.school.index() as u32, row.rank]);
        let group = market.student(student).group.unwrap_or_default();
        add(&[market.student_name(student), group], &mut list.flatten());
    }
    let mut places = vec![0; market.application_count()];
    for school in market.schools() {
        let lists = market.lists();
        let entries =
            lists.applicants.slice(lists.queue(school)).iter().zip(market.applicants(school));
        entries.for_each(|(entry, (_, place))| places[entry.edge.index()] = place);
        add(&[market.school_name(school)], &mut [market.capacity(school)].into_iter());
        for (group, seats) in market.reserves(school) {
            add(&["", market.group_name(group)], &mut [seats].into_iter());
        }
    }
    add(&[], &mut places.into_iter());
    if let Some(stated) = market.block_table().stated() {
        for (block, name) in market.block_table().all().iter().zip(stated.names.iter()) {
            let numbers = [block.school.index(), block.heir.index(), block.own_seats as usize];
            add(&[name], &mut numbers.into_iter().map(|number| number as u32));
        }
        for edge in ids::all(market.application_count()) {
            let claims =
                market.block_table().stated_claims(market.lists().choices[edge].school, edge);
            add(&[], &mut claims.flat_map(|claim| [claim.block.index() as u32, claim.class]));
        }
    }
    hasher.finalize().into()
}

impl Simulation {
    /// The draws, for [`Self::from_bytes`]. They take 4 bytes for each application, and hold no names.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [MAGIC, &FORMAT.to_le_bytes(), &self.study].concat();
        let ends = self.draws.iter().flat_map(|range| [*range.start(), *range.end()]);
        bytes.extend([self.draws.len() as u32].into_iter().chain(ends).flat_map(u32::to_le_bytes));
        let moments = self.tally.moments.iter().flat_map(|moments| [moments.sum, moments.squares]);
        bytes.extend(moments.flat_map(u128::to_le_bytes));
        bytes.extend(self.tally.seats.iter().flat_map(|count| count.to_le_bytes()));
        bytes.extend(Sha256::digest(&bytes));
        bytes
    }

    /// Undoes [`Self::to_bytes`], also that of an earlier release. The options' own draws play no part.
    ///
    /// # Errors
    ///
    /// If the bytes are damaged, or were made from another market or with other options.
    pub fn from_bytes(
        market: &Market,
        options: &SimulateOptions,
        bytes: &[u8],
    ) -> Result<Self, SimulateError> {
        let (body, digest) = bytes.split_last_chunk::<32>().ok_or(SimulateError::Damaged)?;
        let mut reader = Reader(body.strip_prefix(MAGIC).ok_or(SimulateError::Damaged)?);
        let format = reader.count()?;
        if Sha256::digest(body)[..] != digest[..] {
            return Err(SimulateError::Damaged);
        } else if format != FORMAT {
            return Err(SimulateError::LaterFormat(format));
        }
        let study = study(market, options);
        if reader.take()? != study {
            return Err(SimulateError::OtherStudy);
        }

        let ranges = (0..reader.count()?).map(|_| Ok(reader.count()?..=reader.count()?));
        let ranges: Vec<_> = ranges.collect::<Result<_, SimulateError>>()?;
        if ranges.is_empty() || ranges.iter().any(|range| range.is_empty() || range.contains(&0)) {
            return Err(SimulateError::Damaged);
        }
        let mut tally = Tally::new(market);
        for measure in Measure::all() {
            let moments = &mut tally.moments[measure as usize];
            moments.sum = u128::from_le_bytes(reader.take()?);
            moments.squares = u128::from_le_bytes(reader.take()?);
        }
        for count in tally.seats.iter_mut() {
            *count = reader.count()?;
        }
        let simulation = Self { market: market.clone(), study, draws: joined(ranges)?, tally };
        let (tally, lotteries) = (&simulation.tally, simulation.lotteries());
        let fits = |student| {
            let counts = tally.seats.slice(market.lists().edges(student)).iter();
            counts.map(|&count| u64::from(count)).sum::<u64>() <= lotteries.into()
        };
        let is_possible = market.students().all(fits)
            && tally.moments.iter().all(|moments| moments.spread(lotteries).is_some());
        if reader.0.is_empty() && is_possible {
            Ok(simulation)
        } else {
            Err(SimulateError::Damaged)
        }
    }
}

struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], SimulateError> {
        let (first, rest) = self.0.split_first_chunk().ok_or(SimulateError::Damaged)?;
        self.0 = rest;
        Ok(*first)
    }

    fn count(&mut self) -> Result<u32, SimulateError> {
        self.take().map(u32::from_le_bytes)
    }
}

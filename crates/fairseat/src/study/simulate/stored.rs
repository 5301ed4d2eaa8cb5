//! Draws as bytes, so that ranges can run on different machines. Format 2 is for a policy with a
//! process, and format 1 for all else. Numbers are little-endian.
//!
//! | bytes | what |
//! |---|---|
//! | 14, 4 | `fairseat draws`, and the format |
//! | 32 | the digest of the market and the options |
//! | 4, and 8 each | the number of ranges, and each one's first and last draw |
//! | 6 × 32 | each measure's sum, and its sum of squares |
//! | 4 each | the draws that granted each application |
//! | 4, and 12 each | in format 2, the number of unlisted pairs that were granted, and each one's student, school and draws |
//! | 32 | the SHA-256 digest of all before |

use sha2::{Digest, Sha256};

use super::{
    estimate::Measure,
    options::{SimulateError, SimulateOptions},
    simulation::{Simulation, joined},
    study::study,
    tally::Tally,
};
use crate::model::{
    ids::{Id, StudentId},
    market::Market,
};

const MAGIC: &[u8] = b"fairseat draws";

/// The format that a market's draws have.
fn format_of(market: &Market) -> u32 {
    if market.plan().is_some() { 2 } else { 1 }
}

impl Simulation {
    /// The draws, for [`Self::from_bytes`]. They take 4 bytes for each application, and 12 for each
    /// other school that a student got. They hold no names.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = [MAGIC, &format_of(&self.market).to_le_bytes(), &self.study].concat();
        let ends = self.draws.iter().flat_map(|range| [*range.start(), *range.end()]);
        bytes.extend([self.draws.len() as u32].into_iter().chain(ends).flat_map(u32::to_le_bytes));
        let moments = self.tally.moments.iter().flat_map(|moments| [moments.sum, moments.squares]);
        bytes.extend(moments.flat_map(u128::to_le_bytes));
        bytes.extend(self.tally.seats.iter().flat_map(|count| count.to_le_bytes()));
        if format_of(&self.market) == 2 {
            let pairs =
                self.tally.unlisted.iter().flat_map(|(pair, &count)| {
                    [pair.0.index() as u32, pair.1.index() as u32, count]
                });
            bytes.extend(
                [self.tally.unlisted.len() as u32]
                    .into_iter()
                    .chain(pairs)
                    .flat_map(u32::to_le_bytes),
            );
        }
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
        } else if !(1..=2).contains(&format) {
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
        for _ in 0..if format == 2 { reader.count()? } else { 0 } {
            let (student, school) =
                (StudentId::new(reader.count()? as usize), Id::new(reader.count()? as usize));
            let is_possible =
                student.index() < market.students().len() && market.may_place(student, school);
            if !is_possible || tally.unlisted.insert((student, school), reader.count()?).is_some() {
                return Err(SimulateError::Damaged);
            }
        }
        let simulation = Self { market: market.clone(), study, draws: joined(ranges)?, tally };
        let (tally, lotteries) = (&simulation.tally, simulation.lotteries());
        let fits = |student| {
            let counts = tally.seats.slice(market.lists().edges(student)).iter().copied();
            counts.chain(tally.unlisted_of(student).map(|own| own.1)).map(u64::from).sum::<u64>()
                <= lotteries.into()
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

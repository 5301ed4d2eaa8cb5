//! The round before, from its result folder or from a run in memory. The folder is only read, and its inputs are not needed.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use fairseat::{Commitment, Ledger, Offer, Offers, Outcome, Placement, RoundCounts};
use rayon::prelude::*;

use super::{
    digest::{Digesting, FileDigest},
    findings::{FileState, VerifiedFile, VerifyError},
    outputs::{ASSIGNMENT, CUTOFFS, DECLINES, LOTTERY, OFFERS, ROUNDS, WAITLISTS},
    record::Record,
    stored_table::{each_row, filled, parsed},
};
use crate::write::{
    assignment::write_outcome,
    ledger::write_waitlists,
    round::{COUNT_COLUMNS, OFFER_COLUMNS, counts},
};

pub(super) struct Earlier {
    pub(super) offers: Offers,
    /// The two tables that tell of its lists and priorities.
    pub(super) assignment: Vec<u8>,
    pub(super) waitlists: Vec<u8>,
}

type Tables<'a> = BTreeMap<&'a str, Vec<u8>>;

impl Earlier {
    pub(super) fn of(outcome: &Outcome) -> Self {
        let (mut assignment, mut waitlists) = (Vec::new(), Vec::new());
        let written = write_outcome(outcome, &mut assignment)
            .and_then(|()| write_waitlists(&Ledger::new(outcome), &mut waitlists));
        written.expect("memory takes every byte");
        Self { offers: Offers::of(outcome), assignment, waitlists }
    }

    /// First holds each of the folder's outputs to its digest.
    pub(super) fn open(folder: &Path, record: &Record) -> Result<Self, VerifyError> {
        let files: Vec<_> = record
            .outputs
            .par_iter()
            .map(|file| Ok((&*file.file, unchanged(folder.join(&file.file), file)?)))
            .collect();
        let mut tables = files.into_iter().collect::<Result<Tables<'_>, VerifyError>>()?;
        let offers = offers(&tables).and_then(|offers| {
            if offers.rounds().len() == record.round() as usize {
                Ok(offers)
            } else {
                Err((ROUNDS, 1))
            }
        });
        let offers = offers.map_err(|(file, line)| {
            VerifyError::Changed(VerifiedFile {
                path: folder.join(file),
                state: FileState::DiffersOnLine(line),
            })
        })?;
        let [assignment, waitlists] =
            [ASSIGNMENT, WAITLISTS].map(|file| tables.remove(file).unwrap_or_default());
        Ok(Self { offers, assignment, waitlists })
    }
}

fn unchanged(path: PathBuf, recorded: &FileDigest) -> Result<Vec<u8>, VerifyError> {
    let size = path.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
    let mut digest = Digesting::new(io::sink());
    let state = match size.map(|size| (size == recorded.bytes).then(|| fs::read(&path))) {
        Some(Some(Ok(bytes)))
            if digest.write_all(&bytes).is_ok() && digest.finish(&recorded.file) == *recorded =>
        {
            return Ok(bytes);
        }
        None | Some(Some(Err(_))) => FileState::Missing,
        Some(_) => FileState::Differs,
    };
    Err(VerifyError::Changed(VerifiedFile { path, state }))
}

fn rows<const N: usize>(
    tables: &Tables<'_>,
    file: &'static str,
    headers: [&str; N],
    take: impl FnMut([&str; N]) -> Option<()>,
) -> Result<(), (&'static str, u64)> {
    tables
        .get(file)
        .map_or(Ok(()), |table| each_row(table, headers, take).map_err(|line| (file, line)))
}

/// Fails with a file and its line.
fn offers(tables: &Tables<'_>) -> Result<Offers, (&'static str, u64)> {
    let has_offers = tables.contains_key(OFFERS);
    let (mut offers, mut first) = (Offers::new(has_offers), RoundCounts::default());
    // The assignment has the first three of these columns, or two.
    rows(tables, if has_offers { OFFERS } else { ASSIGNMENT }, OFFER_COLUMNS, |cells| {
        let [
            student,
            school,
            placed_by,
            block,
            status,
            is_in_market,
            first_round,
            queues_last,
            stays,
            drawn_for,
        ] = cells;
        (first.students, first.assigned) =
            (first.students + 1, first.assigned + usize::from(!school.is_empty()));
        offers.add(Offer {
            student,
            school: filled(school),
            placement: Placement::all().find(|own| own.as_str() == placed_by),
            block: filled(block),
            commitment: Commitment::NAMED
                .iter()
                .find(|own| own.1 == filled(status).unwrap_or("waits"))?
                .0,
            is_absent: is_in_market == "no",
            stays_with_twin: stays == "yes",
            first_round: filled(first_round).map_or(Some(1), parsed)?,
            queues_last: queues_last == "yes",
            drawn_for: filled(drawn_for),
        })
    })?;
    rows(tables, DECLINES, ["student", "school", "round"], |[student, school, round]| {
        offers.add_decline(student, school, parsed(round)?)
    })?;
    rows(tables, ROUNDS, COUNT_COLUMNS, |cells| {
        let mut round = RoundCounts::default();
        for (count, cell) in counts(&mut round).into_iter().zip(cells) {
            *count = parsed(cell)?;
        }
        offers.add_round(round);
        Some(())
    })?;
    if offers.rounds().is_empty() {
        (first.new, first.placed) = (first.students, first.assigned);
        offers.add_round(first);
    }
    rows(
        tables,
        LOTTERY,
        ["student", "school", "tie", "draw", "sha256"],
        |[student, school, tie, draw, digest]| match tie {
            "priority" => offers.add_draw(
                student,
                filled(school),
                parsed(draw)?,
                u64::from_str_radix(digest.get(..16)?, 16).ok()?.to_be_bytes(),
            ),
            _ => Some(()),
        },
    )?;
    // Without a column for it, a capacity is the open seats and the reserved ones that their groups fill.
    let mut seats = 0_u32;
    rows(
        tables,
        CUTOFFS,
        ["school", "group", "seats", "admitted", "capacity"],
        |[school, group, open, admitted, capacity]| {
            seats = match (filled(capacity), filled(group)) {
                (Some(capacity), _) => parsed(capacity)?,
                (None, None) => parsed(open)?,
                (None, Some(_)) => seats.checked_add(parsed(admitted)?)?,
            };
            offers.set_capacity(school, seats);
            Some(())
        },
    )?;
    Ok(offers)
}

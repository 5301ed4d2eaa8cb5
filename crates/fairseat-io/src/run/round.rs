//! Puts a market that has been read into a later round: the round before, the responses, and what the user should hear of them.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use fairseat::{Late, Market, Outcome, Response, Round};
use sha2::{Digest, Sha256};

use super::{
    digest::digest_file,
    earlier::Earlier,
    market_changes,
    options::{RunError, RunOptions},
    record::Record,
    succession::policy_of,
};
use crate::{
    diagnostic::{Diagnostic, ReadError, and_more, quoted},
    privacy::Readers,
    read::{Layout, LoadedMarket, Responses, RoundOrigin, TableName},
    text::hex,
};

/// The round before.
#[allow(missing_docs, reason = "each is what it says")]
#[derive(Clone, Copy)]
pub enum Before<'a> {
    Folder(&'a Path),
    InMemory(&'a LoadedMarket, &'a Outcome),
}

/// The parts of a run, for the commands that do something else with them.
#[doc(hidden)]
impl RunOptions {
    /// The market in the round that the options describe. One that is in a round already stays as it is.
    pub fn open_round(&self, loaded: Arc<LoadedMarket>) -> Result<Arc<LoadedMarket>, RunError> {
        match &self.after {
            _ if loaded.origin.round.is_some() => Ok(loaded),
            Some(folder) => self
                .round_of(
                    &loaded,
                    Before::Folder(folder),
                    self.responses.clone().map(Responses::File),
                )
                .map(Arc::new),
            None if self.responses.is_some()
                || !self.response_columns.is_empty()
                || self.no_response.is_some()
                || self.late.is_some() =>
            {
                Err(RunError::NoEarlierRound)
            }
            None => Ok(loaded),
        }
    }

    /// The market in the round after `before`, with these responses in place of the options' own.
    pub fn round_of(
        &self,
        loaded: &Arc<LoadedMarket>,
        before: Before<'_>,
        responses: Option<Responses>,
    ) -> Result<LoadedMarket, RunError> {
        let given = loaded.as_read().unwrap_or(loaded);
        let (mut readers, mut warnings, mut folders) =
            (Readers::of(&given.market), Vec::new(), Vec::new());
        let (earlier, mut after, is_same_policy) = match before {
            Before::InMemory(earlier, outcome) => {
                readers = readers.and(Readers::of(outcome.base_market()));
                let policy = earlier.as_read().map_or(earlier, |given| given).market.policy();
                (Earlier::of(outcome), None, policy == given.market.policy())
            }
            Before::Folder(folder) => {
                let (record, digest) = Record::read(folder)?;
                readers =
                    readers.and_of_files(record.outputs.iter().map(|file| folder.join(&file.file)));
                (folders, warnings) = (chain(folder), self.departures(folder, &record, given));
                (
                    Earlier::open(folder, &record)?,
                    Some((folder.into(), digest)),
                    stored_policy(&record) == read_policy(given),
                )
            }
        };
        after.take_if(|_| matches!(responses, Some(Responses::Table(_))));

        if responses.is_none() && !self.response_columns.is_empty() {
            return Err(RunError::NoResponses);
        }
        let options = &given.origin.options;
        let (no_response, mut table) = (self.no_response.unwrap_or_default(), None);
        let mut round =
            Round::after(earlier.offers.clone()).with_no_response(no_response).with_late(self.late);
        let (market, changes) = rayon::join(
            || {
                if let Some(responses) = responses {
                    let is_file = matches!(responses, Responses::File(_));
                    let (found, said) = options.read_responses(
                        (responses, &self.response_columns),
                        &given.market,
                        &mut round,
                    )?;
                    table = found.filter(|_| is_file);
                    warnings.extend(said);
                }
                Ok::<_, RunError>(given.market.in_round(&round)?)
            },
            || market_changes::find(&earlier, &given.market, is_same_policy),
        );
        let market = match (market?, readers.and_of_files(table.iter().map(|read| &read.path)).0) {
            (market, Some(accounts)) => market.with_readers(accounts),
            (market, None) => market,
        };
        let place = given.tables.first().map_or("the market".as_ref(), |read| {
            given.origin.options.market.as_deref().unwrap_or(&read.path)
        });
        warnings.extend(self.doubts(&market, place, is_same_policy));
        if options.strict && !warnings.is_empty() {
            return Err(ReadError::strictly(warnings).into());
        }

        let mut loaded = LoadedMarket::clone(given);
        let lottery = (self.seed.clone(), self.tie_break);
        let origin = RoundOrigin {
            given: given.clone(),
            after,
            folders,
            responses: table,
            response_columns: self.response_columns.clone(),
            no_response,
            late: self.late,
            lottery,
            changes,
        };
        if loaded.market.is_same(&loaded.origin.market) {
            loaded.origin.market = market.clone();
        }
        (loaded.market, loaded.origin.round) = (market, Some(Arc::new(origin)));
        loaded.warnings.extend(warnings);
        Ok(loaded)
    }
}

impl RunOptions {
    /// Where this round is not run as the one before was, in a way that may be a slip.
    fn departures(&self, folder: &Path, record: &Record, given: &LoadedMarket) -> Vec<Diagnostic> {
        let (earlier, read) = (record.options(&[""; 0]), &given.origin.options);
        let has_market = record.inputs.iter().any(|source| source.option() == "market");
        let tables = record.inputs.iter().filter_map(|source| source.table);
        let left_out = tables.filter(|&table| match read.files.iter().any(|own| own.0 == table) {
            false if has_market && table != TableName::Siblings => read.market.is_some(),
            _ => {
                !given.tables.is_empty()
                    && given.tables.iter().all(|own| {
                        own.table.is_some_and(|own| own != table) || own.layout == Layout::Policy
                    })
            }
        });
        let mut warnings = Vec::from_iter(left_out.map(|table| {
            Diagnostic::new(
                folder,
                format!("was given --{}, and this round is not", table.as_str()),
                "Give it again, unless the market now has that table.",
            )
        }));
        if earlier.seed.is_some()
            && (&earlier.seed, earlier.tie_break) != (&self.seed, self.tie_break)
        {
            warnings.push(Diagnostic::new(
                folder,
                "had another lottery, so every student gets a new number",
                "To keep the numbers, leave out --seed and --tie-break.",
            ));
        }
        warnings
    }

    fn doubts(&self, market: &Market, place: &Path, is_same_policy: bool) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut lost = market.absent_students().filter(|own| {
            own.0.school.is_some() && matches!(own.1, Response::Wait | Response::Accept)
        });
        warnings.extend(lost.next().map(|(first, _)| {
            let message = format!(
                "no longer has the student {}{}, whose offer is therefore given up",
                quoted(first.student),
                and_more(lost.count())
            );
            Diagnostic::new(
                place,
                message,
                "If she has left, give her the response withdraw. Otherwise put her back.",
            )
        }));
        let entries = || market.students().filter_map(|student| market.round_entry(student));
        let has_closed =
            market.schools().any(|school| market.capacity_with_guarantees(school) == 0);
        let closed = has_closed.then(|| {
            entries().find_map(|own| {
                own.kept.filter(|&school| market.capacity_with_guarantees(school) == 0)
            })
        });
        warnings.extend(closed.flatten().map(|school| {
            let message = format!(
                "has no seats at {}, where offers are kept all the same",
                quoted(market.school_name(school))
            );
            Diagnostic::new(
                place,
                message,
                "If the school has closed, give those students the response decline or withdraw.",
            )
        }));
        if !is_same_policy {
            warnings.push(Diagnostic::new(
                place,
                "has another policy than the round before",
                "If that is not meant, give the earlier one with --policy.",
            ));
        }
        let why = match self.late {
            Some(_) if entries().all(|own| own.first_round < market.round()) => {
                Some("has no new student")
            }
            Some(Late::Equal) if market.policy().is_some_and(|policy| policy.orders_by_late()) => {
                Some("has a policy that orders by late")
            }
            _ => None,
        };
        warnings.extend(why.map(|why| {
            Diagnostic::new(place, format!("{why}, so --late has no effect"), "Leave it out.")
        }));
        warnings
    }
}

/// The folder, and those of the rounds before it as far as they are found.
fn chain(folder: &Path) -> Vec<PathBuf> {
    let before = |(folder, above): &(PathBuf, u32)| {
        let link = Record::read(folder).ok()?.0.after.filter(|link| link.round < *above)?;
        Some((link.locate(folder), link.round))
    };
    std::iter::successors(Some((folder.into(), u32::MAX)), before).map(|own| own.0).collect()
}

fn digest_of_text(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| hex(&Sha256::digest(text)))
}

/// The digest of a result's policy, if it had one.
fn stored_policy(record: &Record) -> Option<String> {
    policy_of(record)
        .map(|own| own.1.sha256.clone())
        .or_else(|| digest_of_text(&record.options(&[""; 0]).read.policy_text?))
}

fn read_policy(loaded: &LoadedMarket) -> Option<String> {
    match loaded.tables.iter().find(|read| read.layout == Layout::Policy) {
        Some(read) if loaded.origin.options.policy_text.is_none() => {
            Some(digest_file(&read.path, "").ok()?.sha256)
        }
        _ => digest_of_text(loaded.origin.options.policy_text.as_ref()?),
    }
}

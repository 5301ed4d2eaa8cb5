//! The description of a run. The command's flags, Python's arguments and a result's record all become
//! one, and nothing else decides a result.

use std::{collections::BTreeMap, path::PathBuf};

use fairseat::{
    Algorithm, AssignError, AssignOptions, Assignment, Check, Consent, InfeasibleError, Late,
    Lottery, Market, Mechanism, Outcome, Response, RoundError, StrictMarket, TieBreak,
};
use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, IgnoredAny},
};

use super::findings::VerifyError;
use crate::{
    diagnostic::{ReadError, quoted},
    named::pick,
    read::{ReadOptions, Role},
    text::printable,
};

/// All that decides a run: its inputs, how they are read, the lottery, the mechanism and who consents.
///
/// It can be serialised, as one object whose keys and values are those of the command's flags. A missing
/// key has its default, and an unknown one is an error.
///
/// ```
/// use fairseat::{Generator, Mechanism};
/// use fairseat_io::{Existing, ReadOptions, RunOptions, write_market};
///
/// let folder = tempfile::tempdir()?;
/// write_market(&Generator::city().with_students(300).generate("1")?, folder.path(), Existing::Refuse)?;
///
/// let options = RunOptions::new(ReadOptions::default().with_market(folder.path()));
/// let options = options.with_seed("2026").with_mechanism(Mechanism::Legal);
/// let copy: RunOptions = serde_json::from_str(&serde_json::to_string(&options)?)?;
/// assert_eq!(copy.run()?.outcome.assignment(), options.run()?.outcome.assignment());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Which assignment to compute.
    #[serde(with = "crate::named")]
    pub mechanism: Mechanism,
    /// How to compute EADAM. Other mechanisms take only the default.
    #[serde(with = "crate::named")]
    pub algorithm: Algorithm,
    /// Who consents under EADAM. Other mechanisms take only the default.
    pub consent: Consenting,
    /// Whether a lottery number [is no right](AssignOptions::waive_lottery) under EADAM.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub waive_lottery: bool,
    /// The lottery's seed, which a market with ties needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<String>,
    /// How schools draw among tied applicants.
    #[serde(with = "crate::named")]
    pub tie_break: TieBreak,
    /// For a later round: the result folder of the round before. [`Self::after`] also takes over its settings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<PathBuf>,
    /// The families' responses to that round's offers: a table with the columns `student` and `response`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub responses: Option<PathBuf>,
    /// The headers of that table's columns, where they are not the usual ones. Their roles are the student, the response, and the
    /// school whose offer is meant.
    #[serde(with = "crate::named", skip_serializing_if = "Vec::is_empty")]
    pub response_columns: Vec<(Role, String)>,
    /// The response of those who give none. By default they wait.
    #[serde(with = "crate::named", skip_serializing_if = "Option::is_none")]
    pub no_response: Option<Response>,
    /// Where the students stand who are new in that round.
    #[serde(with = "crate::named", skip_serializing_if = "Option::is_none")]
    pub late: Option<Late>,
    /// The inputs, and how to read them.
    #[serde(flatten)]
    pub read: ReadOptions,
    #[serde(flatten, skip_serializing)]
    others: NoOtherKey,
}

/// Who consents. It is [`Consent`] for a market that has not been read yet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consenting {
    /// Those whom the market lists as consenting.
    #[default]
    Listed,
    /// Everyone.
    All,
    /// Nobody.
    None,
    /// The students with exactly these names.
    Only(Vec<String>),
}

/// Why a run gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The market could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The market has ties, and no seed was given. None is ever drawn in silence.
    #[error("the market has ties, and the run has no seed")]
    NoSeed,
    /// [`Consenting::Only`] has this name, and the market does not.
    #[error("the consenting student {} is not in the market", quoted(.0))]
    UnknownStudent(String),
    /// The mechanism refused its options, or was stopped.
    #[error(transparent)]
    Assign(#[from] AssignError),
    /// The result of the round before cannot be opened, or is not as it was recorded.
    #[error(transparent)]
    Earlier(#[from] VerifyError),
    /// The market does not fit the offers of the round before.
    #[error("{}", printable(&.0.to_string()))]
    Round(#[from] RoundError),
    /// An option of a later round was given without the round before.
    #[error("responses, no_response and late are only for a later round")]
    NoEarlierRound,
    /// Headers of the responses were given without those.
    #[error("the headers of responses are given, and no responses")]
    NoResponses,
    /// The inputs cannot be recorded, and so have no [digest](RunOptions::inputs_digest).
    #[error(transparent)]
    Inputs(#[from] crate::write::staging::WriteError),
}

impl RunOptions {
    /// EADAM on these inputs, with the consent that they list and as yet no seed.
    pub fn new(read: ReadOptions) -> Self {
        Self { read, ..Self::default() }
    }

    /// Sets [`mechanism`](Self::mechanism).
    pub fn with_mechanism(self, mechanism: Mechanism) -> Self {
        Self { mechanism, ..self }
    }

    /// Sets [`algorithm`](Self::algorithm).
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets [`consent`](Self::consent).
    pub fn with_consent(self, consent: Consenting) -> Self {
        Self { consent, ..self }
    }

    /// Sets [`waive_lottery`](Self::waive_lottery).
    pub fn with_waive_lottery(self, waive_lottery: bool) -> Self {
        Self { waive_lottery, ..self }
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: impl Into<String>) -> Self {
        Self { seed: Some(seed.into()), ..self }
    }

    /// Sets [`tie_break`](Self::tie_break).
    pub fn with_tie_break(self, tie_break: TieBreak) -> Self {
        Self { tie_break, ..self }
    }

    /// Sets [`responses`](Self::responses).
    pub fn with_responses(self, path: impl Into<PathBuf>) -> Self {
        Self { responses: Some(path.into()), ..self }
    }

    /// Sets [`no_response`](Self::no_response).
    pub fn with_no_response(self, response: Response) -> Self {
        Self { no_response: Some(response), ..self }
    }

    /// Sets [`late`](Self::late).
    pub fn with_late(self, late: Late) -> Self {
        Self { late: Some(late), ..self }
    }

    pub(super) fn with_read(self, read: ReadOptions) -> Self {
        Self { read, ..self }
    }

    /// The description of a mechanism's outcome on a market that was read so.
    pub(super) fn of(read: &ReadOptions, outcome: &Outcome) -> Option<Self> {
        let (options, lottery) = (outcome.options()?, outcome.market().lottery());
        let market = outcome.base_market();
        let rule = Consenting::RULES.into_iter().find(|(.., rule)| *rule == options.consent);
        let consent = rule.map_or_else(
            || {
                let consenting = market.students().filter(|&student| outcome.consents(student));
                Consenting::Only(
                    consenting.map(|student| market.student_name(student).into()).collect(),
                )
            },
            |(_, consent, _)| consent,
        );
        Some(Self {
            mechanism: options.mechanism,
            algorithm: options.algorithm,
            consent,
            waive_lottery: options.waive_lottery,
            seed: lottery.map(|lottery| lottery.seed().into()),
            tie_break: lottery.map(Lottery::tie_break).unwrap_or_default(),
            read: read.clone(),
            ..Self::default()
        })
    }
}

/// The parts of a run, for the commands that do something else with them.
#[doc(hidden)]
impl RunOptions {
    pub fn lottery(&self) -> Result<Lottery, RunError> {
        Ok(Lottery::new(self.seed.as_ref().ok_or(RunError::NoSeed)?).with_tie_break(self.tie_break))
    }

    pub fn break_ties(&self, market: &Market) -> Result<StrictMarket, RunError> {
        market.to_strict().map_or_else(|| Ok(market.break_ties(&self.lottery()?)), Ok)
    }

    pub fn consent_in(&self, market: &Market) -> Result<Consent, RunError> {
        let student = |name: &String| {
            market.find_student(name).ok_or_else(|| RunError::UnknownStudent(name.clone()))
        };
        Ok(match &self.consent {
            Consenting::Listed => Consent::Listed,
            Consenting::All => Consent::All,
            Consenting::None => Consent::None,
            Consenting::Only(names) => {
                // A later round takes over the list, whoever has left since.
                let has_left = |name: &&String| {
                    market.find_student(name).is_none()
                        && market.earlier_offers().is_some_and(|own| own.position(name).is_some())
                };
                Consent::Only(
                    names
                        .iter()
                        .filter(|name| !has_left(name))
                        .map(student)
                        .collect::<Result<_, _>>()?,
                )
            }
        })
    }

    /// Checks an assignment by this run's consent, and against its lottery if it has a seed. A fault of the assignment is a finding.
    pub fn check(
        &self,
        market: &Market,
        assignment: &Assignment,
    ) -> Result<Result<Check, InfeasibleError>, RunError> {
        let consent = self.consent_in(market)?;
        let found = match (
            self.seed.as_ref().map(|_| self.break_ties(market)).transpose()?,
            self.waive_lottery,
        ) {
            (Some(strict), true) => strict.check_waiving_lottery(assignment, &consent),
            (Some(strict), false) => strict.check(assignment, &consent),
            (None, true) => market.check_waiving_lottery(assignment, &consent),
            (None, false) => market.check(assignment, &consent),
        };
        Ok(found
            .map_or_else(|error| error.as_infeasible(assignment).map(Err), |check| Ok(Ok(check)))?)
    }

    pub fn assign_options(&self, market: &Market) -> Result<AssignOptions, RunError> {
        let options = AssignOptions::new(self.mechanism).with_algorithm(self.algorithm);
        Ok(options.with_consent(self.consent_in(market)?).with_waive_lottery(self.waive_lottery))
    }
}

impl Consenting {
    const RULES: [(&'static str, Self, Consent); 3] = [
        ("listed", Self::Listed, Consent::Listed),
        ("all", Self::All, Consent::All),
        ("none", Self::None, Consent::None),
    ];

    /// The rule's name in the command and in files, such as `listed`; or `None` for a list of students.
    #[doc(hidden)]
    pub fn rule_name(&self) -> Option<&'static str> {
        Self::RULES.into_iter().find(|(_, rule, _)| rule == self).map(|(name, ..)| name)
    }
}

/// A rule's name, or a list of students.
#[derive(Deserialize)]
#[serde(untagged, expecting = "consent must be the name of a rule, or a list of students")]
enum ConsentText {
    Rule(String),
    Students(Vec<String>),
}

impl Serialize for Consenting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Only(names) => names.serialize(serializer),
            Self::Listed | Self::All | Self::None => self.rule_name().serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Consenting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match ConsentText::deserialize(deserializer)? {
            ConsentText::Students(names) => Ok(Self::Only(names)),
            ConsentText::Rule(name) => {
                let rules = Self::RULES.map(|(name, rule, _)| (name, rule));
                pick("consent", &name, rules).map_err(D::Error::custom)
            }
        }
    }
}

/// Refuses the keys that no field has taken.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct NoOtherKey;

impl<'de> Deserialize<'de> for NoOtherKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match BTreeMap::<String, IgnoredAny>::deserialize(deserializer)?.keys().next() {
            Some(key) => Err(D::Error::custom(format!("the option {} is unknown", quoted(key)))),
            None => Ok(Self),
        }
    }
}

//! Every mechanism on one market and one lottery.

use rayon::prelude::*;

use crate::{
    audit::summary::Summary,
    mechanism::{consent::Consent, error::AssignError, names::Mechanism, options::AssignOptions},
    process::assign::assign,
    rule::strict::StrictMarket,
};

/// The mechanisms side by side, from [`compare`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// Each mechanism that can honour the market, in the order of [`Mechanism::all`].
    pub summaries: Vec<(Mechanism, Summary)>,
    /// EADAM with the [lottery waived](AssignOptions::waive_lottery), if a lottery decides anything at schools.
    pub waiving_lottery: Option<Summary>,
    /// The others, with the reason.
    pub refused: Vec<(Mechanism, AssignError)>,
}

/// Runs every mechanism, EADAM with this consent, and sums each up against deferred acceptance.
///
/// ```
/// use fairseat::{Consent, Generator, Lottery, compare};
///
/// let market = Generator::city().with_students(900).generate("1")?.break_ties(&Lottery::new("1"));
/// for (mechanism, summary) in compare(&market, &Consent::All)?.summaries {
///     println!("{}: {} gain, {} lose", mechanism.title(), summary.gains.students, summary.losses.students);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If `consent` names a student of another market.
pub fn compare(market: &StrictMarket, consent: &Consent) -> Result<Comparison, AssignError> {
    consent.students(market.market())?;
    let run = |mechanism| {
        let options = match mechanism {
            Mechanism::Eadam => AssignOptions::default().with_consent(consent.clone()),
            _ => AssignOptions::new(mechanism),
        };
        (mechanism, assign(market, &options).map(|outcome| outcome.summary()))
    };
    let results: Vec<_> = Vec::from_iter(Mechanism::all()).into_par_iter().map(run).collect();
    let waiving = AssignOptions::default().with_consent(consent.clone()).with_waive_lottery(true);
    let waiving =
        market.market().has_lottery_at_schools().then(|| assign(market, &waiving)).transpose()?;
    let waiving_lottery = waiving.map(|outcome| outcome.summary());
    let mut comparison = Comparison { summaries: Vec::new(), waiving_lottery, refused: Vec::new() };
    for (mechanism, result) in results {
        match result {
            Ok(summary) => comparison.summaries.push((mechanism, summary)),
            Err(reason) => comparison.refused.push((mechanism, reason)),
        }
    }
    Ok(comparison)
}

//! One student's result, in paragraphs for a letter to her family. It chooses the sentences, and a [language](super::language) has
//! their words. It leaves the breaking of lines to the letter.

use fairseat::{Consent, Explanation, Ledger, Mechanism, Reason, Refusal, SchoolId, TieBreak};

use super::{
    language::{Language, say},
    letter_blocks::{self, is_one_block},
    letter_process,
    letter_round::{has_given_up, what_changed},
    letter_seats,
    letter_voice::{Voice, paragraph, tell},
};
use crate::text::printable;

/// `name` is what to call her, and `refused` has the schools whose own lists leave her out.
pub(crate) fn letter(
    language: &Language,
    ledger: &Ledger<'_>,
    (about, name): (&Explanation, &str),
    refused: &[SchoolId],
) -> Vec<String> {
    let voice = Voice { language, ledger, about, name: &printable(name) };
    let mut paragraphs =
        vec![opening(voice, refused), what_changed(voice), letter_process::reordering(voice)];
    paragraphs.extend(about.refusals.iter().map(|own| refusal(voice, own)));
    paragraphs.extend(
        refused.iter().map(|&school| tell!(voice, "not-on-list", school = voice.school(school))),
    );
    paragraphs.extend([against_deferred_acceptance(voice), notes(voice)]);
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

/// The title, the greeting and the closing.
pub(crate) fn frame(language: &Language, name: &str) -> [String; 3] {
    let name = printable(name);
    ["title", "greeting", "closing"].map(|id| say!(language, id, name = &name))
}

fn mechanism(voice: Voice<'_>) -> Option<Mechanism> {
    voice.ledger.outcome().options().map(|options| options.mechanism)
}

fn opening(voice: Voice<'_>, refused: &[SchoolId]) -> String {
    let (about, market, has_given_up) = (voice.about, voice.market(), has_given_up(voice));
    let has_better = !(about.refusals.is_empty() && refused.is_empty());
    let Some(school) = about.school else {
        let why = if has_better { "none-offered" } else { "none-listed" };
        return match has_given_up {
            true => tell!(voice, "has-no-seat"),
            false => paragraph([
                tell!(voice, "not-given-seat"),
                tell!(voice, why),
                letter_process::placement(voice),
            ]),
        };
    };
    let group = market.student(about.student).group.filter(|_| about.has_reserved_seat);
    let block = about.block.filter(|&block| {
        market.has_stated_blocks()
            && !is_one_block(market, school)
            && !market.is_guarantee_block(block)
            && !about.has_reserved_seat
    });
    let in_block = |block| {
        tell!(
            voice,
            "in-block",
            count = voice.ledger.cutoff(block).seats,
            seats = letter_blocks::seats(voice, block)
        )
    };
    let is_best = !has_better
        && !has_given_up
        && about.moved_behind.is_empty()
        && voice.given().applications(about.student).len() > 0;
    paragraph([
        tell!(voice, "has-seat", school = voice.choice(school)),
        group.map(|group| tell!(voice, "in-reserve", group = printable(group))).unwrap_or_default(),
        block.filter(|_| voice.terms().is_some()).map(in_block).unwrap_or_default(),
        letter_process::placement(voice),
        voice.when(is_best, "is-best"),
    ])
}

fn refusal(voice: Voice<'_>, refusal: &Refusal) -> String {
    let (market, mut school) = (voice.market(), voice.choice(refusal.school));
    if refusal.is_ranked_equal {
        school = tell!(voice, "ranked-equal", school = school);
    }
    let of_school = |id| tell!(voice, id, school = &school);
    let when_full = |id| {
        tell!(voice, id, school = &school, seats = voice.seats(market.capacity(refusal.school)))
    };
    let hers = || {
        voice.about.waiting.iter().map(|at| at.cutoff).filter(|own| own.school == refusal.school)
    };
    let claim = || match market.has_stated_blocks() {
        true if hers().any(|own| own.admitted < own.seats) => of_school("claim-on-seat"),
        true => of_school("claim-by-rules"),
        false if refusal.open.admitted < refusal.open.seats => of_school("claim-on-free-seat"),
        false => when_full("claim-when-full"),
    };
    let kept: u32 = voice.ledger.cutoffs_of(refusal.school).iter().map(|block| block.kept).sum();
    let is_one_step = letter_process::may_consent_matter(voice);
    let (verdict, why) = match refusal.reason {
        Reason::NoSeats => return of_school("no-seats"),
        Reason::OffersKept => (of_school("offers-kept"), None),
        Reason::Full => (when_full(if kept > 0 { "full-this-round" } else { "full" }), None),
        Reason::Reserved => {
            let (seats, students) = (
                voice.seats(market.capacity(refusal.school)),
                voice.students(refusal.admitted_below),
            );
            (
                tell!(
                    voice,
                    "full-by-reserves",
                    school = &school,
                    seats = seats,
                    students = students
                ),
                None,
            )
        }
        Reason::Waived if is_one_step => (claim(), Some("waived-in-step")),
        Reason::Waived => {
            (claim(), Some(if voice.given().round() > 1 { "waived-this-round" } else { "waived" }))
        }
        Reason::StaysWithTwin => (claim(), Some("stays-with-twin")),
        Reason::LotteryWaived => (
            of_school("lottery-passed"),
            Some(if is_one_step { "lottery-waived-in-step" } else { "lottery-waived" }),
        ),
        Reason::Overridden => match mechanism(voice) {
            Some(Mechanism::Boston) => (claim(), Some("overridden-by-boston")),
            Some(Mechanism::TopTradingCycles) => (claim(), Some("overridden-by-trade")),
            _ => (claim(), Some("overridden")),
        },
        Reason::NotEligible => (of_school("not-eligible"), None),
        _ => (of_school("blocks-full"), None),
    };
    let standing = match voice.terms() {
        Some(terms) => letter_blocks::at_school(voice, terms, refusal.school),
        None => letter_seats::at_school(voice, refusal, kept > 0),
    };
    let kept = (kept > 0).then(|| tell!(voice, "kept-seats", seats = voice.seats(kept)));
    paragraph(
        [verdict].into_iter().chain(why.map(|id| tell!(voice, id))).chain(kept).chain(standing),
    )
}

fn against_deferred_acceptance(voice: Voice<'_>) -> String {
    let usual = match voice.about.under_deferred_acceptance {
        _ if voice.about.refusals.is_empty() && has_given_up(voice) => return String::new(),
        _ if mechanism(voice) == Some(Mechanism::DeferredAcceptance) => {
            return tell!(voice, "by-deferred-acceptance");
        }
        same if same == voice.about.school => return tell!(voice, "usual-same"),
        Some(school) => tell!(voice, "usual-other", school = voice.choice(school)),
        None => tell!(voice, "usual-none"),
    };
    paragraph([usual, letter_process::loss(voice)])
}

fn notes(voice: Voice<'_>) -> String {
    let outcome = voice.ledger.outcome();
    let mut compared = voice
        .about
        .waiting
        .iter()
        .map(|at| at.cutoff)
        .filter(|own| own.group.is_none() && own.last_admitted.is_some());
    let mut notes = vec![
        voice.when(
            outcome.options().is_some_and(|options| options.consent == Consent::All),
            "all-consent",
        ),
        voice.when(
            compared.any(|own| !own.is_cutoff),
            if outcome.waives_lottery() { "no-cutoff-lottery" } else { "no-cutoff" },
        ),
    ];
    if let Some(lottery) = outcome.market().lottery() {
        let draws = if lottery.tie_break() == TieBreak::Single {
            "lottery-single"
        } else {
            "lottery-multiple"
        };
        notes.extend([
            tell!(voice, "lottery", seed = printable(lottery.seed())),
            voice.when(voice.given().draws_at_schools(), draws),
            letter_process::lottery(voice),
        ]);
    }
    paragraph(notes)
}

//! One student's result, in paragraphs for a letter to her family. It uses her name and no pronoun,
//! and leaves the breaking of lines to the letter.

use fairseat::{
    Consent, Cutoff, Explanation, Ledger, Market, Mechanism, Reason, Refusal, SchoolId, Standing,
    TieBreak, WaitingPlace,
};

use super::{
    letter_blocks::{BlockWords, is_one_block},
    letter_process::ProcessWords,
    letter_round::{has_given_up, what_changed},
    terms::Terms,
    words::{counted, grounds, listed, number},
};
use crate::text::printable;

struct Letter<'a> {
    ledger: &'a Ledger<'a>,
    /// With the lists and priorities that held.
    market: &'a Market,
    /// With the lists as they were given.
    given: &'a Market,
    mechanism: Option<Mechanism>,
    about: &'a Explanation,
    name: String,
}

pub(super) fn letter(ledger: &Ledger<'_>, about: &Explanation, refused: &[SchoolId]) -> String {
    let (market, given) = (ledger.market(), ledger.outcome().base_market());
    let mechanism = ledger.outcome().options().map(|options| options.mechanism);
    let letter = Letter {
        ledger,
        market,
        given,
        mechanism,
        about,
        name: printable(market.student_name(about.student)),
    };
    let mut paragraphs = vec![
        letter.opening(refused),
        what_changed(given, about, &letter.name, |school| letter.choice(school)),
        letter.process().reordering(|school| letter.choice(school)),
    ];
    paragraphs.extend(about.refusals.iter().map(|refusal| letter.refusal(refusal)));
    paragraphs.extend(refused.iter().map(|&school| {
        let (school, name) = (letter.school(school), &letter.name);
        format!("{school} is also on the application, but could not be considered: the school's own list of applicants does not include {name}.")
    }));
    paragraphs.extend([letter.against_deferred_acceptance(), letter.notes()]);
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n")
}

impl Letter<'_> {
    /// The words for a policy's blocks, if the market has such rules.
    fn blocks(&self) -> Option<BlockWords<'_>> {
        Some(BlockWords {
            ledger: self.ledger,
            terms: Terms::of(self.market)?,
            about: self.about,
            name: &self.name,
        })
    }

    fn process(&self) -> ProcessWords<'_> {
        ProcessWords { ledger: self.ledger, about: self.about, name: &self.name }
    }

    fn school(&self, school: SchoolId) -> String {
        let (label, name) = (self.market.school_label(school), self.market.school_name(school));
        let mut listed = self.given.applications(self.about.student).map(|choice| choice.school);
        match listed.any(|other| other != school && self.market.school_label(other) == label) {
            true => printable(&format!("{label} [{name}]")),
            false => printable(label),
        }
    }

    fn choice(&self, school: SchoolId) -> String {
        match self.given.rank(self.about.student, school) {
            Some(rank) => format!("{} (choice {rank})", self.school(school)),
            None => format!("{} (not on the application)", self.school(school)),
        }
    }

    fn opening(&self, refused: &[SchoolId]) -> String {
        let (name, has_better) =
            (&self.name, !(self.about.refusals.is_empty() && refused.is_empty()));
        let has_given_up = has_given_up(self.given, self.about);
        let Some(school) = self.about.school else {
            if has_given_up {
                return format!("{name} has no seat.");
            }
            let why = if has_better {
                "No school on the application offered one."
            } else {
                "The application lists no school."
            };
            return format!(
                "{name} has not been given a seat. {why}{}",
                self.process().placement()
            );
        };
        let mut text = format!("{name} has a seat at {}.", self.choice(school));
        if let (true, Some(group)) =
            (self.about.has_reserved_seat, self.market.student(self.about.student).group)
        {
            text +=
                &format!(" It is one that the school reserves for the group {}.", printable(group));
        }
        let own = self.about.block.filter(|&block| {
            self.market.has_stated_blocks()
                && !is_one_block(self.market, school)
                && !self.market.is_guarantee_block(block)
                && !self.about.has_reserved_seat
        });
        if let Some((block, words)) = own.zip(self.blocks()) {
            let among = if self.ledger.cutoff(block).seats == 1 { "" } else { "one of " };
            text += &format!(" It is {among}the school's {}.", words.seats(block));
        }
        text += &self.process().placement();
        if !has_better
            && !has_given_up
            && self.about.moved_behind.is_empty()
            && self.given.applications(self.about.student).len() > 0
        {
            text += " No school on the application is ranked higher.";
        }
        text
    }

    fn refusal(&self, refusal: &Refusal) -> String {
        let (name, capacity) = (&self.name, self.market.capacity(refusal.school));
        let mut text = self.choice(refusal.school);
        if refusal.is_ranked_equal {
            text += ", ranked equal on the application and put first by the lottery,";
        }
        let full = format!("is full, with {}", counted(capacity, "seat"));
        let mut hers = self
            .about
            .waiting
            .iter()
            .map(|at| at.cutoff)
            .filter(|own| own.school == refusal.school);
        let is_split = self.market.has_stated_blocks();
        let claim = if is_split && hers.any(|own| own.admitted < own.seats) {
            format!("has a seat to which {name} has a claim")
        } else if is_split {
            format!("admitted a student before whom {name} comes by its rules")
        } else if refusal.open.admitted < refusal.open.seats {
            format!("has a free seat, to which {name} has a claim")
        } else {
            format!("{full}, and by its rules {name} comes before a student who was admitted")
        };
        let kept: u32 = self.ledger.cutoffs_of(refusal.school).iter().map(|block| block.kept).sum();
        let mut verdict = match refusal.reason {
            Reason::NoSeats => return format!("{text} has no seats to offer."),
            Reason::OffersKept => format!("has no free seat that {name} may take."),
            Reason::Full if kept > 0 => format!(
                "{full}. It ranks every student whom it admitted in this round above {name}."
            ),
            Reason::Full => {
                format!("{full}. It ranks every student whom it admitted above {name}.")
            }
            Reason::Reserved => format!(
                "{full}. It admitted {} whom it ranks below {name}, to seats that it reserves for another group.",
                counted(refusal.admitted_below, "student"),
            ),
            Reason::Waived if self.process().may_consent_matter() => format!(
                "{claim}. That priority was waived by consent, in a step where it could only have kept other students out."
            ),
            Reason::StaysWithTwin => format!(
                "{claim}. But {name} was kept with a brother or sister of the same age group, and so did not compete for it."
            ),
            Reason::Waived => format!(
                "{claim}. That priority was waived by consent. It could only have kept other students out, and could \
                 not have won the seat: without the consent, {name} would have exactly the same result{}.",
                if self.given.round() > 1 { " in this round" } else { "" }
            ),
            Reason::LotteryWaived => format!(
                "gave a seat to a student who has the same priority as {name}, and a worse lottery number. Under these rules a lottery \
                 number breaks ties, but is no right to a seat. {}",
                match self.process().may_consent_matter() {
                    true => "It was set aside in a step where it could only have kept other students out.".into(),
                    false => format!("It could only have kept other students out, and could not have won {name} the seat."),
                }
            ),
            Reason::Overridden => format!("{claim}. {}", self.why_overridden()),
            Reason::NotEligible => format!("has no seat that {name} may take."),
            _ => format!("has filled every seat that {name} may take."),
        };
        if kept > 0 {
            verdict += &format!(
                " Offers of earlier rounds hold {}, and are never taken back.",
                counted(kept, "seat")
            );
        }
        if let Some(words) = self.blocks() {
            return [text, verdict]
                .into_iter()
                .chain(words.at_school(refusal.school))
                .collect::<Vec<_>>()
                .join(" ");
        }
        let applicants = counted(self.market.applicants(refusal.school).len(), "applicant");
        let mut own = format!("Of its {applicants}, {name} is {}.", place(&refusal.standing));
        let mut lasts =
            refusal.reserve.iter().chain([&refusal.open]).filter_map(|block| block.last_admitted);
        if refusal.standing.priority.is_none() && lasts.any(|last| last.priority.is_some()) {
            own += &format!(
                " {name} has no priority or score there, and so comes after all who have one."
            );
        }
        let blocks = [Some(&refusal.open), refusal.reserve.as_ref()].into_iter().flatten();
        let blocks = blocks.filter(|block| kept == 0 || block.last_admitted.is_some());
        let waitlist = self.waitlist(refusal);
        let sentences =
            [text, verdict, own].into_iter().chain(blocks.map(|block| self.seats(refusal, block)));
        sentences.chain([waitlist]).collect::<Vec<_>>().join(" ")
    }

    /// Where she waits. A school with reserves has a waiting list for each kind of seat.
    fn waitlist(&self, refusal: &Refusal) -> String {
        let (name, blocks) = (&self.name, self.ledger.cutoffs_of(refusal.school));
        if blocks.len() == 1 {
            return format!(
                "{name} is number {} on its waiting list.",
                number(refusal.waitlist_place)
            );
        }
        let sentence = |at: &WaitingPlace| {
            let place = match (at.place, at.holders_ahead) {
                (1, 0) => "next".into(),
                (place, _) => format!("number {} on the waiting list", number(place)),
            };
            let mut text = match (at.cutoff.group, at.cutoff.seats) {
                // She would have such a seat as one of the group.
                (None, 0) if refusal.reserve.is_some() && blocks.len() == 2 => return None,
                (None, 0) => format!(
                    "{name} is {place} for any reserved seat that its group leaves unfilled."
                ),
                _ => format!("{name} is {place} for {}.", self.kind_of_seats(&at.cutoff)),
            };
            if at.holders_ahead > 0 {
                text += &format!(
                    " If one of those falls free, it first goes to a student of the group who has an open seat \
                     there, and that seat is freed in its place. That holds for {}.",
                    counted(at.holders_ahead, "student")
                );
            }
            Some(text)
        };
        let own = self.about.waiting.iter().filter(|at| at.cutoff.school == refusal.school);
        own.filter_map(sentence).collect::<Vec<_>>().join(" ")
    }

    fn kind_of_seats(&self, block: &Cutoff) -> String {
        let seats = counted(block.seats, "seat");
        match block.group {
            Some(group) => format!(
                "the {seats} reserved for the group {}",
                printable(self.market.group_name(group))
            ),
            None => format!("the {seats} open to everyone"),
        }
    }

    fn why_overridden(&self) -> &'static str {
        match self.mechanism {
            Some(Mechanism::Boston) => {
                "This method fills seats for good from first choices, then from second choices, and so on. So listing a school earlier counts for more than priority."
            }
            Some(Mechanism::TopTradingCycles) => {
                "This method lets students trade their priorities, so a seat can go to a student whom the school ranks lower."
            }
            _ => {
                "This method may pass over a claim without asking, if every assignment that grants it could itself be challenged by another student."
            }
        }
    }

    /// How the last student admitted to these seats compares.
    fn seats(&self, refusal: &Refusal, block: &Cutoff) -> String {
        let seats = match self.ledger.cutoffs_of(block.school).len() {
            1 => String::new(),
            _ => format!("to {}", self.kind_of_seats(block)),
        };
        let Some(last) = &block.last_admitted else {
            return match block.group {
                Some(_) => format!(
                    "No student of the group was admitted {seats}; such seats are then opened to everyone."
                ),
                None if block.seats == 0 => {
                    "All of its seats are reserved and were filled as such.".into()
                }
                None => "It admitted nobody to an open seat.".into(),
            };
        };
        let own = &refusal.standing;
        let decided = match () {
            () if last.position > own.position
                || matches!(
                    refusal.reason,
                    Reason::Waived | Reason::Overridden | Reason::LotteryWaived
                ) =>
            {
                ""
            }
            () if last.priority != own.priority => ", so the school's priorities decided",
            () => ", so the lottery decided",
        };
        let space = if seats.is_empty() { "" } else { " " };
        let when = if self.given.round() > 1 { " in this round" } else { "" };
        format!("The last student admitted{when}{space}{seats} is {}{decided}.", place(last))
    }

    fn against_deferred_acceptance(&self) -> String {
        if self.about.refusals.is_empty() && has_given_up(self.given, self.about) {
            return String::new();
        }
        if self.mechanism == Some(Mechanism::DeferredAcceptance) {
            return "Seats were assigned by deferred acceptance, which never passes over a priority.".into();
        }
        let given = match self.about.under_deferred_acceptance {
            same if same == self.about.school => "the same result".into(),
            Some(school) => format!("a seat at {}", self.choice(school)),
            None => "no seat".into(),
        };
        format!(
            "Deferred acceptance, the usual method, never passes over a priority. It would have given {} {given}.{}",
            self.name,
            self.process().loss()
        )
    }

    fn notes(&self) -> String {
        let mut notes = Vec::new();
        if self.ledger.outcome().options().is_some_and(|options| options.consent == Consent::All) {
            notes.push(
                "This run assumes that every student consents, whatever they answered.".to_owned(),
            );
        }
        let compared =
            self.about.waiting.iter().map(|at| at.cutoff).filter(|own| own.group.is_none());
        if compared.filter(|own| own.last_admitted.is_some()).any(|own| !own.is_cutoff) {
            let what = if self.ledger.outcome().waives_lottery() {
                "lottery numbers or priorities"
            } else {
                "priorities"
            };
            notes.push(format!("In this assignment some {what} were passed over, so the place of a last student admitted is not a cutoff that assures a seat."));
        }
        if let Some(lottery) = self.ledger.outcome().market().lottery() {
            let draws = match lottery.tie_break() {
                _ if !self.given.draws_at_schools() => "",
                TieBreak::Single => {
                    " It gives each student one position for all schools, and a lower one comes first."
                }
                _ => " It has a separate draw at each school, and a lower position comes first.",
            };
            let seed = printable(lottery.seed());
            notes.push(format!(
                "Ties were broken by a lottery, from the seed \"{seed}\".{draws}{}",
                self.process().lottery()
            ));
        }
        notes.join(" ")
    }
}

fn place(standing: &Standing) -> String {
    match listed(&grounds(standing)) {
        grounds if grounds.is_empty() => format!("number {}", number(standing.position)),
        grounds => format!("number {}, with {grounds}", number(standing.position)),
    }
}

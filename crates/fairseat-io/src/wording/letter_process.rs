//! A letter's sentences on guarantees, twins, the fallback and siblings. Each is empty where it does not apply,
//! and none names another child.

use fairseat::{Explanation, Ledger, Market, Mechanism, Placement, Policy, SchoolId};

use super::{
    terms::Terms,
    words::{counted, listed},
};

pub(super) struct ProcessWords<'a> {
    pub(super) ledger: &'a Ledger<'a>,
    pub(super) about: &'a Explanation,
    /// The student's.
    pub(super) name: &'a str,
}

impl ProcessWords<'_> {
    fn market(&self) -> &Market {
        self.ledger.outcome().base_market()
    }

    fn has(&self, rule: impl Fn(&Policy) -> bool) -> bool {
        self.market().policy().is_some_and(rule)
    }

    /// How she came by her seat, or why the fallback gave none. It starts with a space.
    pub(super) fn placement(&self) -> String {
        let (market, name) = (self.market(), self.name);
        let is_extra = self.about.block.is_some_and(|block| market.is_guarantee_block(block));
        match self.about.placement {
            Some(Placement::Guarantee) if is_extra => format!(
                " {name} had a guarantee there, and keeps it although the school had no other seat for {name}."
            ),
            Some(Placement::Guarantee) => format!(" {name} had a guarantee there."),
            Some(Placement::Twin) => format!(
                " {name} joins a brother or sister of the same age group there, even if the school is full."
            ),
            Some(Placement::Fallback) => {
                let steps = Terms::of(market).into_iter().flat_map(|terms| {
                    terms
                        .policy()
                        .fallback
                        .iter()
                        .flat_map(|own| &own.order)
                        .map(move |own| terms.preference(own))
                });
                let steps: Vec<_> = steps.chain(["by lottery".into()]).collect();
                format!(
                    " {name} had no seat from the application, and so was given one of those that were left. Schools with such a seat were tried in this order: {}.",
                    steps.join("; then ")
                )
            }
            None if !self.has(|policy| policy.fallback.is_some()) => String::new(),
            None if market.stages().len() > 0 && market.stage_of(self.about.student).is_none() => {
                format!(" So it is not known which of the seats that were left would suit {name}.")
            }
            None => {
                format!(" Every other seat that {name} may take has gone to another student too.")
            }
            Some(_) => String::new(),
        }
    }

    /// A paragraph, if a sibling's seat changed the order in which her schools were tried.
    pub(super) fn reordering(&self, choice: impl Fn(SchoolId) -> String) -> String {
        let own =
            self.about.school.and_then(|school| self.market().rank(self.about.student, school));
        let tried = self.about.refusals.iter().map(|refusal| refusal.rank).chain(own);
        let behind = Vec::from_iter(self.about.moved_behind.iter().copied().map(choice));
        let text = "To keep the family together, the schools at a site where a brother or sister had been given a seat were tried first.";
        match behind.len() {
            0 if tried.is_sorted() => String::new(),
            0 => text.into(),
            1 => format!("{text} So {} was not reached.", behind[0]),
            _ => format!("{text} So {} were not reached.", listed(&behind)),
        }
    }

    /// Whether her consent can reach her own seat through others: by twins who move, or the seats that are left.
    pub(super) fn may_consent_matter(&self) -> bool {
        let is_left_over = matches!(self.about.placement, None | Some(Placement::Fallback));
        self.has(|policy| policy.has_twins() || policy.fallback.is_some() && is_left_over)
    }

    /// Why a method that harms nobody has her lower than deferred acceptance. It starts with a space.
    pub(super) fn loss(&self) -> &'static str {
        let place = |school: Option<SchoolId>| {
            school.map_or(u64::MAX, |school| {
                self.market().rank(self.about.student, school).unwrap_or(u32::MAX).into()
            })
        };
        let mechanism = self.ledger.outcome().options().map(|options| options.mechanism);
        match place(self.about.under_deferred_acceptance) < place(self.about.school)
            && matches!(mechanism, Some(Mechanism::Eadam | Mechanism::Legal))
        {
            true => {
                " The two differ since some other children have other seats. That changes who has a brother or sister at each school, and which seats are left."
            }
            false => "",
        }
    }

    /// Whose name her number is drawn from, and how often. It starts with a space.
    pub(super) fn lottery(&self) -> String {
        let (market, student, mut text) = (self.market(), self.about.student, String::new());
        if self.has(|policy| policy.lottery.per_family) && market.family_size(student) > 1 {
            text += " Brothers and sisters share one draw.";
        }
        if market.ticket_count(student) > 1 {
            text += &format!(
                " {} had {}, of which the best counted.",
                self.name,
                counted(market.ticket_count(student), "ticket")
            );
        }
        text
    }
}

//! The tables of a policy that surround one solve: `[guarantee]`, `[fallback]`, `[families]` and `[lottery]`.

use std::path::Path;

use fairseat::{Fallback, Families, Guarantee, Guaranteed, LotteryRule, Siblings, Term};

use super::{
    document::{Document, Value},
    grammar,
};
use crate::{diagnostic::Checked, read::options::TableName, text::is_plain_name};

impl<'a> Document<'a> {
    /// The value of each of the `keys` of the table `[name]`.
    fn section<'v, const N: usize>(
        &mut self,
        value: &'v Value<'a>,
        name: &str,
        keys: [&str; N],
    ) -> Checked<[Option<&'v Value<'a>>; N]> {
        let table = self.table(
            value,
            &format!("Write [{name}] on a line of its own, and its keys below it."),
        )?;
        self.entries(table, &format!("{name}."), keys)
    }

    fn switch(&self, value: Option<&Value<'_>>) -> Checked<bool> {
        let Some(value) = value else { return Ok(false) };
        value
            .get_ref()
            .as_bool()
            .map_or_else(|| self.wrong(value, "true or false", "Write it without quotes."), Ok)
    }

    /// A header that is more than a name may be given as it is, or between backticks.
    fn column(&self, value: &Value<'_>, is_of_school: bool) -> Checked<String> {
        let text = self.text(value)?.trim();
        match (self.parsed(value, grammar::term), is_of_school) {
            (Ok(Term::Fact(name)), _) | (Ok(Term::OfSchool(name)), true) => Ok(name),
            (Err(_), _) if !text.contains(['`', '.', '=']) => Ok(text.into()),
            (_, true) => self.wrong(
                value,
                "a column of the schools",
                "Write its header, as in \"school.site\".",
            ),
            (_, false) => self.wrong(value, "a column of the students", "Write just its header."),
        }
    }

    pub(super) fn guarantee(&mut self, value: &Value<'a>) -> Checked<Guarantee> {
        let [school, condition, adds_seat] =
            self.section(value, "guarantee", ["school", "for", "adds_seat"])?;
        let remedy = "Write school = \"COLUMN\" where a column of the students names the school, or else for = \"CONDITION\".";
        let at = match (school, condition) {
            (Some(school), None) => Guaranteed::School(self.column(school, false)?),
            (None, Some(condition)) => {
                Guaranteed::Applications(self.parsed(condition, grammar::term)?)
            }
            (Some(_), Some(second)) => {
                return Err(self.says(
                    second.span(),
                    "a guarantee has school or for, and not both",
                    remedy,
                ));
            }
            (None, None) => {
                return Err(self.says(
                    value.span(),
                    "this guarantee does not say who has it",
                    remedy,
                ));
            }
        };
        Ok(Guarantee::new(at).with_adds_seat(self.switch(adds_seat)?))
    }

    pub(super) fn fallback(&mut self, value: &Value<'a>) -> Checked<Fallback> {
        let [order] = self.section(value, "fallback", ["order"])?;
        let remedy = "Write order = [\"distance\"] for the nearest school, or order = [] to leave it to the lottery.";
        let order = self.order(order, "fallback.order")?;
        order.map(Fallback::new).ok_or_else(|| {
            self.says(value.span(), "this fallback does not say which school comes first", remedy)
        })
    }

    pub(super) fn families(&mut self, value: &Value<'a>) -> Checked<Families> {
        let keys = ["column", "links", "site", "stages", "together", "twins"];
        let [column, links, site, stages, together, twins] =
            self.section(value, "families", keys)?;
        let remedy = "Write column = \"HEADER\" where the students have a family's id, or else links = \"siblings.csv\".";
        let mut families = Families::new(match (column, links) {
            (Some(column), None) => Siblings::Column(self.column(column, false)?),
            (None, Some(links)) => Siblings::Links(self.file_name(links)?),
            (Some(_), Some(second)) => {
                return Err(self.says(
                    second.span(),
                    "families have column or links, and not both",
                    remedy,
                ));
            }
            (None, None) => {
                return Err(self.says(
                    value.span(),
                    "this does not say who the siblings are",
                    remedy,
                ));
            }
        });
        families.site = site.map(|site| self.column(site, true)).transpose()?;
        families.stages =
            stages.map(|stages| self.parsed(stages, grammar::criterion)).transpose()?;
        families.together = match together.and_then(|value| value.get_ref().as_bool()) {
            Some(is_for_all) => is_for_all.then_some(Term::Answer(true)),
            None => self.term(together)?,
        };
        Ok(families.with_twins(self.switch(twins)?))
    }

    /// A policy is passed from hand to hand, so it can name no file outside the folders that are read anyway.
    fn file_name(&self, value: &Value<'_>) -> Checked<String> {
        let name = self.text(value)?;
        let stem = Path::new(name).file_stem().unwrap_or_default();
        if name.contains(['/', '\\', ':']) || name.starts_with('.') || !is_plain_name(name) {
            self.wrong(
                value,
                "a file's name, without a folder",
                "Put the file in the market's folder, or give it with --siblings.",
            )
        } else if TableName::OF_MARKET.iter().any(|table| stem.eq_ignore_ascii_case(table.as_str()))
        {
            self.wrong(
                value,
                "a file of its own",
                "Where the students have a family's id, write column = \"HEADER\" instead.",
            )
        } else {
            Ok(name.into())
        }
    }

    pub(super) fn lottery(&mut self, value: &Value<'a>) -> Checked<LotteryRule> {
        let [per, tickets] = self.section(value, "lottery", ["per", "tickets"])?;
        let mut rule = LotteryRule::new();
        rule.per_family = match per.map(|per| (per, per.get_ref().as_str())) {
            None | Some((_, Some("student"))) => false,
            Some((_, Some("family"))) => true,
            Some((per, _)) => {
                return self.wrong(per, "\"student\" or \"family\"", "Write one of the two.");
            }
        };
        rule.tickets = tickets.map(|tickets| self.column(tickets, false)).transpose()?;
        Ok(rule)
    }
}

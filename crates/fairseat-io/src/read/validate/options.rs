//! No option is passed over in silence: one that names a missing column is an error, and one that has
//! no effect gets a warning.

use crate::{
    diagnostic::{Diagnostic, quoted_list},
    read::{
        intake::state::Intake,
        kept::Purpose,
        loaded::{Layout, TableRead},
        options::{Cells, TableName},
        table::columns::is_same,
    },
};

impl Intake<'_> {
    pub(super) fn check_options(&mut self) {
        let (options, tables) = (self.options, &self.tables);
        let unused = || tables.iter().flat_map(|table| &table.ignored);
        let mut refuse = |flag: &str, header: &str, message: String| {
            let remedy = match unused().next() {
                None => "Leave it out.".into(),
                Some(_) => format!("The unused columns are {}.", quoted_list(unused())),
            };
            self.findings.add(Diagnostic::new(flag.as_ref(), message, remedy).about(header));
        };
        for (role, header) in &options.columns {
            let mut used = tables.iter().flat_map(|table| &table.columns);
            if !used.any(|(own, found)| own == role && is_same(header, found)) {
                refuse(
                    "--column",
                    header,
                    format!("heads no column of a table that takes a {}", role.as_str()),
                );
            }
        }
        for header in
            options.ignored.iter().filter(|header| !unused().any(|own| is_same(header, own)))
        {
            refuse("--ignore", header, "heads no column that could be left out".into());
        }
        if let Some(header) = options
            .by
            .as_ref()
            .filter(|_| self.kept.iter().all(|own| own.wanted.purpose != Purpose::By))
        {
            refuse("--by", header, "heads no column of the students or the applications".into());
        }
        for (flag, reason) in self.idle_options() {
            let message = format!("has no effect, since {reason}");
            self.findings.warnings.push(Diagnostic::new(flag.as_ref(), message, "Leave it out."));
        }
    }

    /// Each with the reason.
    fn idle_options(&self) -> Vec<(String, String)> {
        let options = self.options;
        let any = |test: &dyn Fn(&TableRead) -> bool| self.tables.iter().any(test);
        let has_lists = !self.origin(TableName::Priorities).path.as_os_str().is_empty();
        let plain = [
            (
                "--unlisted",
                options.unlisted.is_some() && !has_lists,
                "there is no priorities table",
            ),
            (
                "--encoding",
                options.encoding.is_some() && !any(&|read| read.sheet.is_none()),
                "no file is text",
            ),
            (
                "--decimal",
                options.decimal_mark.is_some() && !any(&|read| read.table.is_some()),
                "no file is a table",
            ),
            (
                "--dates",
                options.date_order.is_some() && !self.has_dates,
                "no column that is used has dates",
            ),
            (
                "--capacity",
                options.capacity.is_some() && !self.has_used_capacity,
                "every school has its own",
            ),
        ];
        let plain =
            plain.into_iter().filter(|own| own.1).map(|(flag, _, why)| (flag.into(), why.into()));

        let of_tables = options.table_cells.iter().map(|(&table, &cells)| (Some(table), cells));
        let cells = options
            .cells
            .map(|cells| (None, cells))
            .into_iter()
            .chain(of_tables)
            .filter_map(|(table, cells)| {
                let (layout, shape) = match cells {
                    Cells::School => (Layout::Wide, "wide list"),
                    Cells::Rank | Cells::Score => (Layout::Matrix, "matrix"),
                };
                let is_meant = |own: TableName| {
                    table.map_or(!options.table_cells.contains_key(&own), |table| table == own)
                };
                let idle = match table.map(TableName::as_str) {
                    None if options.table_cells.is_empty() => {
                        ("--cells".into(), format!("no table is a {shape}"))
                    }
                    None => ("--cells".into(), format!("no other table is a {shape}")),
                    Some(name) => (format!("--cells {name}"), format!("that table is no {shape}")),
                };
                (!any(&|read| read.layout == layout && read.table.is_some_and(is_meant)))
                    .then_some(idle)
            });
        let absent =
            options.transposed.iter().filter(|&&table| !any(&|read| read.table == Some(table)));
        let absent = absent.map(|table| {
            (format!("--transpose {}", table.as_str()), "there is no such table".into())
        });
        cells.chain(plain).chain(absent).collect()
    }
}

//! The siblings table: a row for each pair. It is read last, when all students are known.

use foldhash::HashMap;

use super::facts;
use crate::{
    diagnostic::{Checked, quoted},
    read::{
        intake::{
            spellings::known,
            state::{Intake, Links},
        },
        options::{Role, TableName},
        table::open::Table,
        values::{
            convert::{self, Remarks},
            rows::{Rows, Strip},
        },
        words::names::NearNames,
    },
};

const UNKNOWN: &str = "Both must be among the students. A brother or sister who is at a school already belongs in a column of the students.";

#[derive(Default)]
struct Values {
    names: [Strip; 2],
    together: Strip,
    answers: Vec<Option<bool>>,
}

pub(super) fn read(mut table: Table<'_>, intake: &mut Intake<'_>) -> Checked<()> {
    let columns = &mut table.columns;
    let pair = [columns.required(Role::Student)?, columns.required(Role::Sibling)?];
    let wanted = intake.wanted.iter().find(|wanted| wanted.is_of_links);
    let together = wanted.map(|wanted| facts::find(columns, wanted)).transpose()?.flatten();
    let mut links = Links::default();
    if let Some((wanted, column)) = wanted.zip(together) {
        columns.take(column);
        columns.facts.push(columns.header(column).into());
        links.together = Some((wanted.name.clone(), Vec::new()));
    }
    intake.tables.push(columns.described());

    let prepare = |rows: Rows<'_>, values: &mut Values, remarks: &mut Remarks| {
        pair.into_iter()
            .zip(&mut values.names)
            .for_each(|(column, names)| rows.pick(column, names));
        if let Some(column) = together {
            rows.pick(column, &mut values.together);
            convert::answers(rows, &values.together, &mut values.answers, remarks);
        }
    };
    let (mut near, mut said) = (NearNames::default(), HashMap::default());
    table.read(intake, prepare, |rows, values, intake| {
        let Intake { builder, findings, entries, .. } = intake;
        for row in 0..rows.len() {
            let names = [0, 1].map(|side| rows.name(&values.names[side], row));
            // A blank joins nobody.
            if names[1].is_missing() && builder.find_student(names[1].text).is_none() {
                continue;
            }
            let found = names.map(|name| {
                let side = ("students", |id| builder.student_name(id), |name: &str| builder.find_student(name));
                known((name, UNKNOWN), builder.students(), side, &mut near, findings)
            });
            let [Some(student), Some(sibling)] = found else { continue };
            links.pairs.push([student, sibling]);
            entries[TableName::Siblings as usize].lines.push(names[0].line);
            let Some((_, answers)) = &mut links.together else { continue };
            let (answer, line) = (values.answers[row] == Some(true), names[0].line);
            answers.push(answer);
            let first = *said.entry((student.min(sibling), student.max(sibling))).or_insert((answer, line));
            if first.0 != answer {
                findings.tally("together", || {
                    let message = format!("is to be kept with {} by only one of this line and line {}, and so will be", quoted(names[0].text), first.1);
                    names[1].says(message, "If that is not meant, give both rows one answer.")
                });
            }
        }
    })?;
    intake.links = Some(links);
    Ok(())
}

//! A student's consent, which several rows may state and all must agree on.

use fairseat::StudentId;

use super::state::{Intake, Said};
use crate::{
    diagnostic::quoted,
    read::{options::TableName, values::cells::Cell},
};

impl Intake<'_> {
    #[inline]
    pub(crate) fn said_by(&mut self, student: StudentId) -> &mut Said {
        if self.said.len() <= student.index() {
            self.said.resize(self.builder.students().len(), Said::default());
        }
        &mut self.said[student.index()]
    }

    /// An answer about consent on this line, whose cell is needed only if it contradicts another.
    #[inline]
    pub(crate) fn answer<'c>(
        &mut self,
        student: StudentId,
        (consents, table, line): (bool, TableName, u64),
        cell: impl FnOnce() -> Cell<'c>,
    ) {
        let said = self.said_by(student);
        match said.answer {
            None => {
                (said.answer, said.line) = (Some((consents, table)), line);
                self.builder.set_consent(student, consents);
            }
            Some((earlier, ..)) if earlier == consents => {}
            Some((_, table)) => {
                let line = said.line;
                let (name, table) =
                    (quoted(self.builder.student_name(student)), self.origin(table).name());
                let message = format!("contradicts the answer of {name} on line {line} of {table}");
                self.findings.add(cell().says(message, "Give each student one answer."));
            }
        }
    }
}

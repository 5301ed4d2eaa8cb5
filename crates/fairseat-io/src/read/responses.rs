//! The families' responses to their offers: a table with a student and a word on each row.

use std::path::PathBuf;

use fairseat::{Commitment, Market, Offers, Response, Round, RoundError};
use foldhash::{HashMap, HashSet};

use super::{
    findings::Findings,
    intake::spellings::known,
    loaded::TableRead,
    options::{ReadOptions, Role, TableName},
    source::{
        find::{self, Source},
        memory::MemoryTable,
    },
    table::{
        columns::{Columns, is_same},
        open::Opener,
    },
    values::{
        cells::Cell,
        convert::Remarks,
        rows::{Column, Rows, Strip},
    },
    words::{headers::key, names::NearNames},
};
use crate::diagnostic::{Checked, Diagnostic, ReadError, quoted};

/// The headers of the responses, the surer ones first, and those of the school that a response is to.
const HEADERS: [&str; 2] =
    ["response responses answer reply decision respuesta reponse antwort", "status action"];
const OFFER_HEADERS: &str = "offer offeredschool offerschool";

/// The words for each, as [`key`] gives them.
const WORDS: [(Response, &str); 4] = [
    (
        Response::Wait,
        "wait waits waiting waitlist waitlisted waitinglist stayonwaitlist acceptandwait hold esperar espera listadeespera attendre attente \
         enattente warten warteliste",
    ),
    (
        Response::Accept,
        "accept accepts accepted confirm confirms confirmed enrol enroll enrolled aceptar acepta acepto aceptado aceptada accepter accepte \
         acceptee annehmen angenommen zusage",
    ),
    (
        Response::Decline,
        "decline declines declined reject rejects rejected refuse refuses refused rechazar rechaza rechazo rechazado rechazada refuser \
         refusee ablehnen abgelehnt absage",
    ),
    (
        Response::Withdraw,
        "withdraw withdraws withdrew withdrawn withdrawal retirar retira retiro retirado retirada renunciar renuncia desistement \
         zuruckziehen zuruckgezogen abmeldung",
    ),
];

/// Where the responses are.
#[allow(missing_docs, reason = "each is what it says")]
pub enum Responses {
    File(PathBuf),
    Table(MemoryTable),
}

impl ReadOptions {
    /// Adds the responses to `round`. They come with their own headers. Of the options, only the headers of students, the encoding
    /// and `strict` play a part.
    pub(crate) fn read_responses(
        &self,
        (from, headers): (Responses, &[(Role, String)]),
        market: &Market,
        round: &mut Round,
    ) -> Result<(Option<TableRead>, Vec<Diagnostic>), ReadError> {
        let of_students = self.columns.iter().filter(|own| own.0 == Role::Student);
        let columns = headers.iter().chain(of_students).cloned().collect();
        let options = ReadOptions { encoding: self.encoding.clone(), columns, ..Self::default() };
        let mut findings = Findings::default();
        let table = read(from, (&options, headers), (market, round), &mut findings).map_err(
            |mut problem| {
                problem.remedy = problem.remedy.replace("--column", "--response-column");
                problem
            },
        );
        let table = findings.keep(table);
        findings.finish(self.strict).map(|warnings| (table, warnings))
    }
}

/// The only free column with one of these headers.
fn headed(columns: &Columns, headers: &str, what: &str) -> Checked<Option<Column>> {
    let fitting = Vec::from_iter(
        columns.free().filter(|&at| headers.split(' ').any(|own| own == key(columns.header(at)))),
    );
    match fitting[..] {
        [first, second, ..] => {
            Err(columns.rivals(first.0, second.0, what, "Rename or remove one of them.".into()))
        }
        _ => Ok(fitting.first().copied()),
    }
}

fn read(
    from: Responses,
    (options, headers): (&ReadOptions, &[(Role, String)]),
    (market, round): (&Market, &mut Round),
    findings: &mut Findings,
) -> Checked<TableRead> {
    let opener = Opener::new(options, &|_, _| {})?;
    let source = match from {
        Responses::File(path) => {
            find::single(&path, (TableName::Students, "responses"), &mut findings.warnings)?
        }
        Responses::Table(table) => Source::Memory(table),
    };
    let is_in_memory = matches!(source, Source::Memory(_));
    let mut table = opener.open((TableName::Students, source), findings, |_, _| false)?;
    if is_in_memory {
        table.columns.context.origin.path = "responses".into();
    }
    table.join_columns(findings)?;
    let columns = &mut table.columns;
    let (student, mut response) =
        (columns.required(Role::Student)?, columns.optional(Role::Response)?);
    for usual in HEADERS {
        response = if response.is_some() { response } else { headed(columns, usual, "response")? };
    }
    let response = response.ok_or_else(|| columns.lacks(Role::Response))?;
    let is_named = headers.iter().any(|own| own.0 == Role::School);
    let school = if is_named { None } else { headed(columns, OFFER_HEADERS, "school")? };
    let school = school.map_or_else(|| columns.optional(Role::School), |own| Ok(Some(own)))?;
    let used =
        [(Role::Student, Some(student)), (Role::Response, Some(response)), (Role::School, school)];
    let is_used = |(role, header): &(Role, String)| {
        used.iter().any(|own| {
            own.0 == *role && own.1.is_some_and(|at| is_same(header, columns.header(at)))
        })
    };
    if let Some((_, header)) = headers.iter().find(|own| !is_used(own)) {
        let (message, remedy) =
            ("heads no student, response or school in the responses", "Leave it out.");
        return Err(Diagnostic::new("--response-column".as_ref(), message, remedy)
            .about(header)
            .into());
    }
    columns.free().collect::<Vec<_>>().into_iter().for_each(|column| columns.take(column));
    let described = columns.described();

    let offers = round.offers().clone();
    let declines = offers.declines().map(|(student, school, _)| (student, school)).collect();
    let decliners = offers
        .declines()
        .filter(|own| own.2 as usize == offers.rounds().len())
        .map(|own| own.0)
        .collect();
    let mut reader = Reader {
        market,
        round,
        offers: &offers,
        declines,
        decliners,
        near: Default::default(),
        words: Default::default(),
        lines: Default::default(),
    };
    let prepare = |rows: Rows<'_>, strips: &mut [Strip; 3], _: &mut Remarks| {
        [student, response]
            .into_iter()
            .chain(school)
            .zip(strips)
            .for_each(|(column, strip)| rows.pick(column, strip));
    };
    table.read(findings, prepare, |rows, [names, words, schools], findings| {
        for row in 0..rows.len() {
            let school = school.map(|_| rows.name(schools, row)).filter(|cell| !cell.is_missing());
            reader.add([rows.name(names, row), rows.cell(words, row)], school, findings);
        }
    })?;
    Ok(described)
}

struct Reader<'a> {
    market: &'a Market,
    round: &'a mut Round,
    offers: &'a Offers,
    /// All earlier declines, and the students who declined in the last round.
    declines: HashSet<(&'a str, &'a str)>,
    decliners: HashSet<&'a str>,
    near: NearNames<usize>,
    words: HashMap<String, Response>,
    /// The line of each student's first response.
    lines: HashMap<usize, u64>,
}

impl Reader<'_> {
    fn response(&mut self, cell: Cell<'_>, findings: &mut Findings) -> Option<Response> {
        if let Some(&known) = self.words.get(cell.text) {
            return Some(known);
        }
        let word = key(cell.text);
        let found =
            WORDS.iter().find(|own| own.1.split(' ').any(|own| own == word)).map(|own| own.0);
        let remedy = "Write accept, wait, decline or withdraw. A blank is no response.";
        let response = match (found, cell.consent()) {
            (Some(response), _) => response,
            (None, Ok(answer)) => {
                let response = if answer? { Response::Accept } else { Response::Decline };
                findings
                    .warnings
                    .push(cell.says(format!("is read as {}", response.as_str()), remedy));
                response
            }
            (None, Err(_)) => {
                return findings.keep(Err(cell.says("is no response", remedy).into()));
            }
        };
        self.words.insert(cell.text.into(), response);
        Some(response)
    }

    fn add(
        &mut self,
        [name, word]: [Cell<'_>; 2],
        school: Option<Cell<'_>>,
        findings: &mut Findings,
    ) {
        // The earlier students have their places, and those of the market follow.
        let (market, offers, count) = (self.market, self.offers, self.offers.student_count());
        let new = |at: usize| market.students().nth(at - count);
        let name_of = |at: usize| {
            if at < count {
                offers.at(at).student
            } else {
                new(at).map_or("", |own| market.student_name(own))
            }
        };
        let exactly = |name: &str| {
            offers.position(name).or_else(|| Some(count + market.find_student(name)?.index()))
        };
        let all = (0..count + market.students().len()).map(|at| exactly(name_of(at)).unwrap_or(at));
        let remedy = "Check that the responses are of this district and this year.";
        let found =
            known((name, remedy), all, ("students", name_of, exactly), &mut self.near, findings);
        let (Some(at), Some(response)) = (found, self.response(word, findings)) else { return };

        let (student, earlier) = (
            name_of(at),
            Some(at).filter(|&at| at < count).map(|at| offers.at(at)).unwrap_or_default(),
        );
        let is_offer = |cell: Cell<'_>| {
            earlier.school.is_some_and(|own| {
                own == cell.text
                    || market
                        .find_school(own)
                        .is_some_and(|own| market.school_label(own) == cell.text)
            })
        };
        let mut warn =
            |kind, message: &str, remedy: &str| findings.tally(kind, || name.says(message, remedy));
        match (response, earlier.commitment, school) {
            // The row is left over from the round in which she declined that school.
            (Response::Decline, _, Some(school))
                if self.declines.contains(&(student, school.text)) =>
            {
                return;
            }
            (Response::Accept | Response::Decline, _, Some(school))
                if !is_offer(school) && earlier.school.is_some() =>
            {
                let message = format!(
                    "is not the offer of {}, which is {}",
                    quoted(student),
                    quoted(earlier.school.unwrap_or_default())
                );
                return findings.add(school.says(
                    message,
                    "Check that the responses are to the offers of the result in --after.",
                ));
            }
            (Response::Wait | Response::Decline, Commitment::Withdrew, _) => {
                warn("withdrew", "withdrew in an earlier round, and stays so", "Remove the row.")
            }
            (Response::Wait, Commitment::Accepted, _) => warn(
                "accepted",
                "accepted in an earlier round, and does not wait again",
                "Remove the row.",
            ),
            (Response::Decline, ..) if earlier.school.is_none() => {
                warn("nothing", "has no offer to decline, and so waits", "Write wait or withdraw.")
            }
            (Response::Decline, _, None) if self.decliners.contains(student) => warn(
                "again",
                "declined in the last round too, and now gives up the offer that she has had since",
                "If the row is left over from that round, remove it. To confirm it, name the school in a column \"school\".",
            ),
            _ => {}
        }
        let line = *self.lines.entry(at).or_insert(name.line);
        match self.round.respond(student, response) {
            Ok(()) => {}
            Err(RoundError::NoOffer(_)) => findings.add(name.says(
                "accepts, and has no offer",
                "Write wait or withdraw, or check the result in --after.",
            )),
            Err(_) => {
                findings.add(name.says(
                    format!("has another response on line {line}"),
                    "Keep one of the two rows.",
                ))
            }
        }
    }
}

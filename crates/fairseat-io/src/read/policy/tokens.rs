//! A condition's text to names, values and signs.

use std::ops::Range;

use fairseat::{DateTime, Decimal, Relation};
use winnow::{
    LocatingSlice, ModalResult, Parser,
    ascii::{digit0, digit1},
    combinator::{alt, delimited, opt, repeat},
    token::{any, one_of, take_till, take_while},
};

use crate::read::values::{cells::Context, dates::DateStyle};

/// Words that are no names, unless they stand between backticks. They match in any case.
pub(crate) const KEYWORDS: [&str; 10] =
    ["and", "or", "not", "asc", "desc", "yes", "no", "true", "false", "school"];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Keyword(&'static str),
    Name(String),
    Number(Decimal),
    Date(DateTime),
    Text(String),
    Relation(Relation),
    /// One of `( ) + - * .`
    Sign(char),
}

/// What is wrong at some bytes of a condition, and what to do about it.
pub(super) struct Mistake {
    pub(super) bytes: Range<usize>,
    pub(super) message: String,
    pub(super) remedy: &'static str,
}

impl Mistake {
    pub(super) fn new(
        bytes: Range<usize>,
        message: impl Into<String>,
        remedy: &'static str,
    ) -> Self {
        Self { bytes, message: message.into(), remedy }
    }
}

/// A token as it is written.
#[derive(Clone)]
enum Written<'a> {
    Date(&'a str),
    Number(&'a str),
    Word(&'a str),
    Quoted(char, String),
    Other(&'a str),
}

type Input<'a> = LocatingSlice<&'a str>;

pub(crate) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || unicode_normalization::char::is_combining_mark(character)
}

/// The shape of an ISO date, perhaps with a time and an offset.
fn date<'a>(input: &mut Input<'a>) -> ModalResult<&'a str> {
    let digits = |count: usize| take_while(count, '0'..='9');
    let seconds = (':', digits(2), opt(('.', digit1)));
    let offset = alt(('Z'.void(), (one_of(['+', '-']), digits(2), ':', digits(2)).void()));
    let time = (one_of(['T', ' ']), digits(2), ':', digits(2), opt(seconds), opt(offset));
    (digits(4), '-', digits(2), '-', digits(2), opt(time)).take().parse_next(input)
}

/// Within the marks, two of them stand for one.
fn quoted<'a>(mark: char) -> impl FnMut(&mut Input<'a>) -> ModalResult<Written<'a>> {
    move |input| {
        let pieces: Vec<&str> =
            repeat(1.., delimited(mark, take_till(0.., mark), mark)).parse_next(input)?;
        Ok(Written::Quoted(mark, pieces.join(&mark.to_string())))
    }
}

fn written<'a>(input: &mut Input<'a>) -> ModalResult<Written<'a>> {
    let digits = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    let power = opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1));
    // Letters straight after a number make it none.
    let number = (digits, power, take_while(0.., is_name_character)).take();
    alt((
        date.map(Written::Date),
        number.map(Written::Number),
        take_while(1.., is_name_character).map(Written::Word),
        alt((quoted('\''), quoted('"'), quoted('`'))),
        alt((alt(["<=", ">=", "!=", "==", "<>", "=>", "=<", "&&", "||"]), any.take()))
            .map(Written::Other),
    ))
    .parse_next(input)
}

/// Whether text in quotes would be taken for a date.
pub(crate) fn is_iso_date(text: &str) -> bool {
    date.parse(LocatingSlice::new(text)).is_ok()
}

pub(super) fn tokens(text: &str) -> Result<Vec<(Token, Range<usize>)>, Mistake> {
    let mut next =
        (take_while(0.., char::is_whitespace), written.with_span()).map(|(_, found)| found);
    let (mut input, mut tokens) = (LocatingSlice::new(text), Vec::new());
    while let Ok((written, bytes)) = next.parse_next(&mut input) {
        let token = token(written)
            .map_err(|(message, remedy)| Mistake::new(bytes.clone(), message, remedy))?;
        tokens.push((token, bytes));
    }
    Ok(tokens)
}

fn token(written: Written<'_>) -> Result<Token, (String, &'static str)> {
    let date = |text: &str| {
        let context = Context::default();
        let cell = context.cell(0, text);
        let number = DateStyle::of([cell].into_iter(), None).and_then(|style| style.read(cell));
        let fault = || {
            (
                "this day or time does not exist".into(),
                "Write a date such as '2027-03-19' or '2027-03-19 14:05'.",
            )
        };
        number
            .ok()
            .flatten()
            .map(|number| Token::Date(DateTime::from_number(number)))
            .ok_or_else(fault)
    };
    match written {
        Written::Date(text) => date(text),
        Written::Quoted('`', name) => Ok(Token::Name(name)),
        Written::Quoted(_, text) if is_iso_date(&text) => date(&text),
        Written::Quoted(_, text) if text.trim().is_empty() => Err((
            "nothing compares with a blank".into(),
            "A comparison with a blank is false. So NAME = NAME holds exactly where the column has a value.",
        )),
        Written::Quoted(_, text) => Ok(Token::Text(text)),
        Written::Number(text) => text.parse().map(Token::Number).map_err(|error| {
            (format!("this {error}"), "Write a number such as 60 or 0.5, with no unit. A name that starts with a digit needs `backticks`.")
        }),
        Written::Word(word) => {
            let keyword = KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word));
            Ok(keyword.map_or_else(|| Token::Name(word.into()), Token::Keyword))
        }
        Written::Other(sign) => other(sign).map_err(|remedy| (format!("a condition cannot have {sign} here"), remedy)),
    }
}

fn other(sign: &str) -> Result<Token, &'static str> {
    use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
    if let Some(relation) = [Equal, Unequal, Less, AtMost, Greater, AtLeast]
        .into_iter()
        .find(|own| own.as_str() == sign)
    {
        return Ok(Token::Relation(relation));
    }
    Err(match sign {
        "(" | ")" | "+" | "-" | "*" | "." => return Ok(Token::Sign(sign.as_bytes()[0].into())),
        "==" | "<>" | "=>" | "=<" | "≤" | "≥" | "≠" => "Compare with one of = != < <= > >=.",
        "&&" | "||" | "&" | "|" | "!" => "Join conditions with the words and, or and not.",
        "'" | "\"" | "`" => "This quotation mark is never closed. Within text, write it twice.",
        "‘" | "’" | "“" | "”" => "Put text between plain marks, as in 'arts'.",
        "/" => "Multiply in its place, as in 0.5 * maths. Every sum is then exact.",
        "," => {
            "Write a decimal point, as in 0.5. Each criterion of an order has quotes of its own."
        }
        _ => {
            "A condition has names, numbers, 'text', = != < <= > >=, + - *, not, and, or and brackets."
        }
    })
}

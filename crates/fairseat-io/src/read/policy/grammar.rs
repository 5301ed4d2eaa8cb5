//! Tokens to a term, by recursive descent. From the loosest bond to the tightest:
//!
//! ```text
//! criterion  = any ["asc" | "desc"]
//! any        = all {"or" all}
//! all        = negation {"and" negation}
//! negation   = "not" negation | comparison
//! comparison = sum [relation sum]
//! sum        = ["-"] product {("+" | "-") product}
//! product    = atom {"*" atom}                  all but one are numbers
//! atom       = name | "school" ["." name] | ["-"] number | text | date | "yes" | "no" | "(" any ")"
//! ```

use std::ops::Range;

use fairseat::{Criterion, Decimal, Direction, Term};

use super::tokens::{Mistake, Token, tokens};

/// The most characters of a condition.
const MAX_LENGTH: usize = 4_096;
/// The most brackets, `not`s and factors within each other.
const MAX_NESTING: usize = 32;

type Parsed<T> = Result<T, Mistake>;

/// It gives the spelling that counts of a name, which may be of the school.
pub(super) type Respell<'a> = &'a dyn Fn(String, bool) -> String;

struct Reader<'a> {
    text: &'a str,
    /// The last comes next.
    tokens: Vec<(Token, Range<usize>)>,
    respell: Respell<'a>,
    nesting: usize,
}

pub(super) fn term(text: &str, respell: Respell<'_>) -> Parsed<Term> {
    let mut reader = Reader::new(text, respell)?;
    let term = reader.any()?;
    reader.end().map(|()| term)
}

pub(super) fn criterion(text: &str, respell: Respell<'_>) -> Parsed<Criterion> {
    let mut reader = Reader::new(text, respell)?;
    let term = reader.any()?;
    let directions = [("asc", Direction::Ascending), ("desc", Direction::Descending)];
    let direction = directions.into_iter().find(|own| reader.takes(&Token::Keyword(own.0)));
    reader.end().map(|()| Criterion::new(term, direction.map(|own| own.1).unwrap_or_default()))
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, respell: Respell<'a>) -> Parsed<Self> {
        if let Some((cut, _)) = text.char_indices().nth(MAX_LENGTH) {
            let message = format!("a condition has at most {MAX_LENGTH} characters");
            return Err(Mistake::new(
                cut..text.len(),
                message,
                "Give some of it a name under [facts], or a column.",
            ));
        }
        let mut tokens = tokens(text)?;
        tokens.reverse();
        Ok(Self { text, tokens, respell, nesting: 0 })
    }

    /// Those of the next token, or else the end.
    fn bytes(&self) -> Range<usize> {
        self.tokens.last().map_or(self.text.len()..self.text.len(), |next| next.1.clone())
    }

    fn takes(&mut self, token: &Token) -> bool {
        self.tokens.pop_if(|next| next.0 == *token).is_some()
    }

    fn end(&self) -> Parsed<()> {
        let remedy = match self.tokens.last().map(|next| &next.0) {
            None => return Ok(()),
            Some(Token::Relation(_)) => {
                "Join two comparisons with and, as in 6 <= age and age < 11."
            }
            Some(Token::Keyword("asc" | "desc")) => {
                "asc and desc stand once, at the end of a criterion in an order."
            }
            Some(Token::Sign(')')) => "This bracket was never opened.",
            Some(Token::Sign('.')) => {
                "Only a school's columns have a prefix: school.NAME. Name a student's alone."
            }
            Some(_) => {
                "Join conditions with and or with or. For a space in a column's name write _, as in has_sibling."
            }
        };
        Err(Mistake::new(self.bytes(), "the condition should end before this", remedy))
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("a condition has at most {MAX_NESTING} levels");
            return Err(Mistake::new(self.bytes(), message, "Write it with fewer brackets."));
        }
        Ok(())
    }

    fn nested(&mut self, read: fn(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        self.deepen()?;
        read(self).inspect(|_| self.nesting -= 1)
    }

    fn joined(
        &mut self,
        word: &'static str,
        read: fn(&mut Self) -> Parsed<Term>,
        join: fn(Vec<Term>) -> Term,
    ) -> Parsed<Term> {
        let mut terms = vec![read(self)?];
        while self.takes(&Token::Keyword(word)) {
            terms.push(read(self)?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { join(terms) })
    }

    fn any(&mut self) -> Parsed<Term> {
        self.joined("or", |reader| reader.joined("and", Self::negation, Term::All), Term::Any)
    }

    fn negation(&mut self) -> Parsed<Term> {
        if self.takes(&Token::Keyword("not")) {
            return Ok(!self.nested(Self::negation)?);
        }
        let left = self.sum()?;
        match self.tokens.pop_if(|next| matches!(next.0, Token::Relation(_))) {
            Some((Token::Relation(relation), _)) => Ok(left.compared(relation, self.sum()?)),
            _ => Ok(left),
        }
    }

    fn sum(&mut self) -> Parsed<Term> {
        let (mut parts, mut is_taken_away) = (Vec::new(), self.takes(&Token::Sign('-')));
        loop {
            let (factor, term) = self.product()?;
            let next = ['+', '-'].into_iter().find(|&sign| self.takes(&Token::Sign(sign)));
            match (parts.is_empty() && next.is_none() && factor.is_none(), is_taken_away, term) {
                (true, false, term) => return Ok(term),
                (true, true, Term::Number(number)) => {
                    return Ok(Term::Number(number.negated()));
                }
                (_, true, term) => parts.push((factor.unwrap_or(Decimal::from(1)).negated(), term)),
                (_, false, term) => parts.push((factor.unwrap_or(1.into()), term)),
            }
            let Some(sign) = next else { return Ok(Term::Sum(parts)) };
            is_taken_away = sign == '-';
        }
    }

    fn product(&mut self) -> Parsed<(Option<Decimal>, Term)> {
        let (nesting, mut factor, mut term) = (self.nesting, None, self.atom()?);
        while let Some((_, bytes)) = self.tokens.pop_if(|next| next.0 == Token::Sign('*')) {
            let (number, other) = match (term, self.atom()?) {
                (Term::Number(number), other) | (other, Term::Number(number)) => (number, other),
                _ => {
                    return Err(Mistake::new(
                        bytes,
                        "one of two factors must be a number",
                        "Write a sum such as 2 * maths + reading.",
                    ));
                }
            };
            term = match factor.replace(number) {
                Some(earlier) => self.deepen().map(|()| Term::Sum(vec![(earlier, other)]))?,
                None => other,
            };
        }
        self.nesting = nesting;
        Ok((factor, term))
    }

    fn atom(&mut self) -> Parsed<Term> {
        let bytes = self.bytes();
        let missing = |bytes| {
            let remedy = "Write a name, a number, 'text' or a bracket. A column that has the name of a word such as and or desc needs `backticks`.";
            Err(Mistake::new(bytes, "a value is missing here", remedy))
        };
        Ok(match self.tokens.pop().map(|next| next.0) {
            Some(Token::Name(name)) => Term::Fact((self.respell)(name, false)),
            Some(Token::Number(number)) => Term::Number(number),
            Some(Token::Date(date)) => Term::Date(date),
            Some(Token::Text(text)) => Term::Text(text),
            Some(Token::Keyword(word @ ("yes" | "true" | "no" | "false"))) => {
                Term::Answer(matches!(word, "yes" | "true"))
            }
            Some(Token::Keyword("school")) if self.takes(&Token::Sign('.')) => {
                match self.tokens.pop() {
                    Some((Token::Name(name), _)) => Term::OfSchool((self.respell)(name, true)),
                    Some((Token::Keyword(word), _)) => Term::of_school(word),
                    other => return missing(other.map_or(self.bytes(), |own| own.1)),
                }
            }
            Some(Token::Keyword("school")) => Term::School,
            Some(Token::Sign('-')) => match self.tokens.pop() {
                Some((Token::Number(number), _)) => Term::Number(number.negated()),
                _ => return missing(bytes),
            },
            Some(Token::Sign('(')) => {
                let term = self.nested(Self::any)?;
                if !self.takes(&Token::Sign(')')) {
                    self.end()?;
                    return Err(Mistake::new(
                        bytes,
                        "this bracket is never closed",
                        "Close it with ).",
                    ));
                }
                term
            }
            Some(Token::Keyword(_) | Token::Relation(_) | Token::Sign(_)) | None => {
                return missing(bytes);
            }
        })
    }
}

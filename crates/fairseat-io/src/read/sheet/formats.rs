//! Finds numbers that a sheet shows with other digits or letters than are read, such as 3 as `S0003`.

use std::collections::BTreeMap;

use super::{trouble::Place, values};
use crate::diagnostic::{Diagnostic, Origin, quoted};

/// A spreadsheet takes no longer format code.
const MAX_CODE: usize = 255;

/// For each column, the first such number: its row, how it is read and how it is shown.
#[derive(Clone, Default)]
pub(super) struct Looks(BTreeMap<u32, (u32, String, String)>);

impl Looks {
    /// `shown` is asked only while the column has no such number.
    pub(super) fn see(
        &mut self,
        (row, column): Place,
        stored: f64,
        width: usize,
        shown: impl FnOnce(f64) -> Option<String>,
    ) {
        if self.0.contains_key(&column) {
            return;
        }
        let value = values::significant(stored);
        let Some(shown) = shown(value) else { return };
        let read = values::number(value, width);
        let [read_signs, shown_signs] =
            [&read, &shown].map(|text| text.chars().filter(|sign| sign.is_alphanumeric()));
        if !shown.trim().is_empty() && !read_signs.eq(shown_signs) {
            self.0.insert(column, (row, read, shown));
        }
    }

    pub(super) fn warnings(self, origin: &Origin) -> Vec<(usize, Diagnostic)> {
        let warning = |(column, (row, read, shown)): (u32, (u32, String, String))| {
            let shown = quoted(shown.trim());
            let message = format!("is the id that is read, though its format shows it as {shown}");
            let remedy = "To have the ids as they are shown, save the sheet as CSV.";
            let warning = origin.says(message, remedy).on_line(u64::from(row) + 1).about(&read);
            (column as usize, warning)
        };
        self.0.into_iter().map(warning).collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// `0`, which always shows a digit, or `#` or `?`.
    Digit {
        pads: bool,
    },
    Point,
    Comma,
    Percent,
    General,
    Literal(char),
}

/// One of the parts that semicolons divide a code into.
#[derive(Default)]
struct Section {
    /// Such as `<=9999999`.
    condition: Option<String>,
    tokens: Vec<Token>,
    /// Whether it shows an exponent, a fraction or a date, none of which is spelt out here.
    is_opaque: bool,
}

/// An Excel format code, such as `000\-0000`.
pub(super) struct NumberFormat(Vec<Section>);

impl NumberFormat {
    /// Nothing for a code that shows a number as it is.
    pub(super) fn new(code: &str) -> Option<Self> {
        if ["", "general", "@"].iter().any(|plain| code.eq_ignore_ascii_case(plain)) {
            return None;
        }
        let (mut sections, mut section) = (Vec::new(), Section::default());
        let mut signs = code.chars().take(MAX_CODE).peekable();
        while let Some(sign) = signs.next() {
            let mut until =
                |end| signs.by_ref().take_while(|&sign| sign != end).collect::<String>();
            let tokens = &mut section.tokens;
            match sign {
                ';' => sections.push(std::mem::take(&mut section)),
                '"' => tokens.extend(until('"').chars().map(Token::Literal)),
                '[' => match until(']') {
                    test if test.starts_with(['<', '=', '>']) => section.condition = Some(test),
                    // A currency comes before its locale, as in `[$EUR-407]`. The rest is colour.
                    other => {
                        let currency = other.strip_prefix('$').unwrap_or_default().chars();
                        tokens.extend(currency.take_while(|&sign| sign != '-').map(Token::Literal));
                    }
                },
                '\\' | '!' => tokens.extend(signs.next().map(Token::Literal)),
                '_' | '*' => _ = signs.next(),
                '0' | '#' | '?' => tokens.push(Token::Digit { pads: sign == '0' }),
                '.' if !tokens.contains(&Token::Point) => tokens.push(Token::Point),
                ',' => tokens.push(Token::Comma),
                '%' => tokens.push(Token::Percent),
                '@' => tokens.push(Token::General),
                'G' | 'g' if signs.clone().take(6).eq("eneral".chars()) => {
                    signs.nth(5);
                    tokens.push(Token::General);
                }
                '/' if tokens.contains(&Token::Digit { pads: false }) => section.is_opaque = true,
                'E' | 'e' if matches!(signs.peek(), Some('+' | '-')) => section.is_opaque = true,
                _ if "dmyhs".contains(sign) => section.is_opaque = true,
                _ => tokens.push(Token::Literal(sign)),
            }
        }
        sections.push(section);
        // A last section with `@` is for text.
        let is_for_text = |last: &Section| last.tokens.contains(&Token::General);
        if sections.len() > 1 && code.ends_with('@') && sections.last().is_some_and(is_for_text) {
            sections.pop();
        }
        Some(Self(sections))
    }

    /// The digits and literal text that it shows, without a sign or grouped thousands.
    pub(super) fn show(&self, value: f64) -> Option<String> {
        let by_sign = if value < 0.0 { 1 } else { 2 * usize::from(value == 0.0) };
        let section = match self.0.iter().any(|section| section.condition.is_some()) {
            true => self.0.iter().find(|section| section.admits(value))?,
            false => self.0.get(by_sign).or(self.0.first())?,
        };
        (!section.is_opaque && value.abs() < 1e15).then(|| section.show(value.abs()))
    }
}

impl Section {
    fn admits(&self, value: f64) -> bool {
        let Some(condition) = &self.condition else { return true };
        let bound = condition.trim_start_matches(['<', '=', '>']).trim().parse::<f64>();
        bound
            .ok()
            .and_then(|bound| value.partial_cmp(&bound))
            .is_some_and(|order| condition.contains(['<', '=', '>'][(order as i8 + 1) as usize]))
    }

    fn show(&self, value: f64) -> String {
        let is_digit = |token: &Token| matches!(token, Token::Digit { .. });
        let point = self.tokens.iter().position(|&token| token == Token::Point);
        let (before, after) = self.tokens.split_at(point.unwrap_or(self.tokens.len()));
        let places = after.iter().filter(|token| is_digit(token)).count();
        // Each comma after the last digit divides by 1000.
        let ending = self.tokens.rsplit(is_digit).next().unwrap_or_default();
        let thousands = ending.iter().take_while(|&&token| token == Token::Comma).count();
        let percents = self.tokens.iter().filter(|&&token| token == Token::Percent).count();
        let scaled =
            value * 10_f64.powi(places as i32 + 2 * percents as i32 - 3 * thousands as i32);
        let digits = format!("{:0places$}", values::significant(scaled).round());
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (mut whole, mut fraction) =
            (whole.trim_start_matches('0').chars(), fraction.trim_end_matches('0').chars());

        let spelt = |token: &Token, digit: &mut dyn FnMut() -> Option<char>| match *token {
            Token::Digit { pads } => digit().or(pads.then_some('0')).into_iter().collect(),
            Token::Point => ".".into(),
            Token::Comma => String::new(),
            Token::Percent => "%".into(),
            Token::General => values::number(value, 0),
            Token::Literal(sign) => String::from(sign),
        };
        // The whole part fills its places from the right, and the first takes what is left over.
        let mut pieces: Vec<String> =
            before.iter().rev().map(|token| spelt(token, &mut || whole.next_back())).collect();
        pieces.reverse();
        if let Some(first) = before.iter().position(is_digit).or(point.filter(|_| places > 0)) {
            pieces.insert(first, whole.collect());
        }
        pieces.extend(after.iter().map(|token| spelt(token, &mut || fraction.next())));
        pieces.concat()
    }
}

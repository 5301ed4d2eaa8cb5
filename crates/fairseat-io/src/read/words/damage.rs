//! Names that a spreadsheet or a stray quote has made, and that may each stand for several.

/// Whether a name is a long id that a spreadsheet has rounded, one of its error values, a row of
/// totals, or rows that stray quotes have joined.
pub(crate) fn looks_damaged(name: &str) -> bool {
    let has_sign = name
        .bytes()
        .fold(false, |any, byte| any | matches!(byte, b',' | b'#' | b':' | b'\n' | b'+'));
    is_total(name)
        || has_sign
            && (name.starts_with(',')
                || is_error_value(name)
                || name.contains('\n')
                || is_rounded(name))
}

/// Whether it is like `1.23457E+11`, with either decimal mark.
fn is_rounded(name: &str) -> bool {
    name.bytes().skip(1).any(|byte| byte == b'+')
        && name.replacen(',', ".", 1).parse::<f64>().is_ok()
}

/// Whether it is like `#N/A`, `#¡REF!`, `#ЗНАЧ!`, `#DIV/0!`, `####` or `Err:502`. Each language has
/// its own, so this goes by their form.
pub(crate) fn is_error_value(cell: &str) -> bool {
    let is_code = |code: &str| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_digit());
    match cell.strip_prefix('#').map(|rest| rest.replace("/0", "")) {
        Some(rest) => {
            let is_word = !rest.contains(char::is_lowercase) && rest.chars().nth(1).is_some();
            (is_word || rest.ends_with(['!', '?'])) && !rest.contains(char::is_numeric)
        }
        None => cell.strip_prefix("Err:").is_some_and(is_code),
    }
}

pub(crate) fn is_total(name: &str) -> bool {
    ["total", "totals", "grand total"].iter().any(|word| name.eq_ignore_ascii_case(word))
}

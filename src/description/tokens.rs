//! Cuts the text of one process into names and signs.

use super::order_text::{read_order, starts_order};
use super::{Orders, Polarisation};
use crate::error::{Error, Result, Status, quoted};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Name(&'a str),
    /// What stands in braces.
    States(Polarisation),
    Order(Orders),
    /// What stands in square brackets.
    Corrections(&'a str),
    /// `@1`, which numbers a process in MadGraph.
    Number,
    /// One of `> , ( ) | / $ $$`.
    Sign(&'static str),
}

/// A failure at the byte `at` of a text, which the message shows.
pub(super) fn fault(text: &str, at: usize, status: Status, cause: &str) -> Error {
    let (whole, column) = (quoted(text), text[..at].chars().count() + 1);
    let (cause, advice) = cause.split_at(cause.find(';').unwrap_or(cause.len()));
    let place = match text[at..].trim() {
        "" => "its end".to_owned(),
        rest => format!("{} (column {column})", quoted(rest)),
    };
    Error::new(status, format!("in {whole}: {cause} at {place}{advice}"))
}

/// The first token of a text that starts with no blank, and what follows it.
fn first_token(text: &str, has_arrow: bool) -> std::result::Result<(Token<'_>, &str), String> {
    let mut signs = ["$$", ">", ",", "(", ")", "|", "/", "$"].into_iter();
    let enclosed = |close: char| match text[1..].split_once(close) {
        Some(parts) => Ok(parts),
        None => Err(format!("{close:?} is missing for the bracket")),
    };
    if let Some(sign) = signs.find(|sign| text.starts_with(sign)) {
        Ok((Token::Sign(sign), &text[sign.len()..]))
    } else if let Some(rest) = text.strip_prefix('→') {
        Ok((Token::Sign(">"), rest))
    } else if text.starts_with('{') {
        let (states, rest) = enclosed('}')?;
        Ok((Token::States(Polarisation::read(states)?), rest))
    } else if text.starts_with('[') {
        enclosed(']').map(|(inside, rest)| (Token::Corrections(inside), rest))
    } else if let Some(number) = text.strip_prefix('@').map(str::trim_start) {
        let rest = number.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < number.len())
            .then_some((Token::Number, rest))
            .ok_or("'@' lacks its number".into())
    } else if text.starts_with(['}', ']']) {
        Err("this bracket closes nothing".into())
    } else if has_arrow && starts_order(text) {
        read_order(text).map(|(orders, rest)| (Token::Order(orders), rest))
    } else {
        let ends = |c: char| c.is_whitespace() || ">→,()|/${}[]@".contains(c);
        let (name, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        Ok((Token::Name(name), rest))
    }
}

/// The tokens of a text, each with the byte at which it starts.
pub(super) fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>> {
    let (mut all, mut rest, mut has_arrow) = (Vec::new(), text.trim_start(), false);
    while !rest.is_empty() {
        let at = text.len() - rest.len();
        let malformed = |cause: String| fault(text, at, Status::MalformedProcess, &cause);
        let (token, after) = first_token(rest, has_arrow).map_err(malformed)?;
        has_arrow |= token == Token::Sign(">");
        all.push((at, token));
        rest = after.trim_start();
    }
    Ok(all)
}

//! Coupling orders as MadGraph writes them: "QED=2", "QCD==0", "QED^2==2".

use super::orders::{Bounds, FREE, Orders};
use crate::error::{Result, fail, quoted};
use std::fmt;

const USAGE: &str = "write QCD or QED, or QCD^2 or QED^2 for the square, then = or <= for at most, \
    == for exactly or > for more than, then a whole number";

/// The longest process text, in bytes.
const LONGEST: usize = 4096;

fn check_text_length(text: &str) -> Result<()> {
    if text.len() > LONGEST {
        let length = text.len();
        fail!(
            MalformedProcess,
            "the process text has {length} bytes; the limit is {LONGEST}"
        );
    }
    Ok(())
}

/// Whether an order starts here: a coupling's name, or any name before a comparison.
fn starts_order(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let name = &text[..text.len() - rest.len()];
    let rest = rest.trim_start();
    let compares = rest.starts_with(['^', '<'])
        || (rest.starts_with('=') && !rest.trim_start_matches('=').starts_with('>'));
    ["qcd", "qed"]
        .iter()
        .any(|known| name.to_ascii_lowercase().starts_with(known))
        || compares
}

/// Takes the orders out of a process text. `None` if it names none.
pub(super) fn split_orders(text: &str) -> Result<(String, Option<Orders>)> {
    check_text_length(text)?;
    let end = text.find(['#', '@', '[', '/', '$']).unwrap_or(text.len());
    let after_blank = |(at, c): (usize, char)| c.is_whitespace().then_some(at + c.len_utf8());
    let mut words = text[..end].char_indices().filter_map(after_blank);
    let is_word = |at: usize| !text[at..].starts_with(char::is_whitespace);
    let Some(start) = words.find(|&at| is_word(at) && starts_order(&text[at..end])) else {
        return Ok((text.to_owned(), None));
    };
    let (mut orders, mut rest) = (Orders::ALL, text[start..end].trim());
    while !rest.is_empty() {
        match read_order(rest, &mut orders) {
            Ok(after) => rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == ','),
            Err(fault) => fail!(
                MalformedProcess,
                "in {}: {fault} at {}; {USAGE}",
                quoted(text),
                quoted(rest)
            ),
        }
    }
    Ok(([&text[..start], &text[end..]].concat(), Some(orders)))
}

/// Narrows `orders` by the order at the start of `text`, and returns what follows it.
fn read_order<'a>(
    text: &'a str,
    orders: &mut Orders,
) -> std::result::Result<&'a str, &'static str> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    let (name, squared) = (&text[..text.len() - rest.len()], rest.strip_prefix("^2"));
    let bounds = match (name.to_ascii_uppercase().as_str(), squared.is_some()) {
        ("QCD", false) => &mut orders.qcd,
        ("QED", false) => &mut orders.qed,
        ("QCD", true) => &mut orders.qcd_squared,
        ("QED", true) => &mut orders.qed_squared,
        _ => return Err("unknown coupling order"),
    };
    let rest = squared.unwrap_or(rest).trim_start();
    let number = rest.trim_start_matches(['=', '<', '>']);
    let (comparison, number) = (&rest[..rest.len() - number.len()], number.trim_start());
    let end = number
        .find(|c: char| c.is_whitespace() || c == ',')
        .unwrap_or(number.len());
    let [least, most] = match (comparison, number[..end].parse::<u16>().map(u32::from)) {
        ("=" | "<=", Ok(power)) => [0, power],
        ("==", Ok(power)) => [power; 2],
        (">", Ok(power)) => [power + 1, FREE[1]],
        _ => return Err("malformed coupling order"),
    };
    *bounds = [bounds[0].max(least), bounds[1].min(most)];
    Ok(&number[end..])
}

/// Each order after a blank, as [`split_orders`] reads them.
impl fmt::Display for Orders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all: [(&str, Bounds); 4] = [
            ("QCD", self.qcd),
            ("QED", self.qed),
            ("QCD^2", self.qcd_squared),
            ("QED^2", self.qed_squared),
        ];
        for (name, [least, most]) in all {
            if least == most && most > 0 {
                write!(f, " {name}=={most}")?;
                continue;
            }
            if least > 0 {
                write!(f, " {name}>{}", least - 1)?;
            }
            if most < FREE[1] {
                write!(f, " {name}={most}")?;
            }
        }
        Ok(())
    }
}

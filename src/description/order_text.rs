//! Coupling orders as MadGraph writes them: "QED=2", "QCD==0", "QED^2==2".

use super::orders::{Bounds, FREE, Orders};
use std::fmt;

pub(super) const USAGE: &str = "write QCD, QED or WEIGHTED, with ^2 for the square, or aS or aEW, then = or <= \
    for at most, == for exactly or > for more than, then a whole number";

/// Whether an order starts here: a coupling's name, or any name before a comparison.
pub(super) fn starts_order(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let (name, rest) = (
        text[..text.len() - rest.len()].to_ascii_lowercase(),
        rest.trim_start(),
    );
    let compares = rest.starts_with(['^', '<'])
        || (rest.starts_with('=') && !rest.trim_start_matches('=').starts_with('>'));
    compares
        || ["qcd", "qed"].iter().any(|known| name.starts_with(known))
        || ["weighted", "as", "aew"].contains(&name.as_str())
}

/// Reads the order at the start of `text`, and gives what follows it too.
pub(super) fn read_order(text: &str) -> Result<(Orders, &str), String> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    let (name, squared) = (&text[..text.len() - rest.len()], rest.strip_prefix("^2"));
    let mut orders = Orders::ALL;
    // A power of α_s or α is two of g_s or e.
    let (bounds, unit) = match (name.to_ascii_uppercase().as_str(), squared.is_some()) {
        ("QCD", false) => (&mut orders.qcd, 1),
        ("QED", false) => (&mut orders.qed, 1),
        ("WEIGHTED", false) => (&mut orders.weighted, 1),
        ("QCD", true) => (&mut orders.qcd_squared, 1),
        ("QED", true) => (&mut orders.qed_squared, 1),
        ("WEIGHTED", true) => (&mut orders.weighted_squared, 1),
        ("AS", false) => (&mut orders.qcd_squared, 2),
        ("AEW", false) => (&mut orders.qed_squared, 2),
        _ => return Err(format!("unknown coupling order; {USAGE}")),
    };
    let rest = squared.unwrap_or(rest).trim_start();
    let number = rest.trim_start_matches(['=', '<', '>']);
    let (comparison, number) = (&rest[..rest.len() - number.len()], number.trim_start());
    let end = number.find(|c: char| c.is_whitespace() || ",)@[/$".contains(c));
    let (number, rest) = number.split_at(end.unwrap_or(number.len()));
    *bounds = match (
        comparison,
        number.parse::<u16>().map(|power| unit * u32::from(power)),
    ) {
        ("=" | "<=", Ok(power)) => [0, power],
        ("==", Ok(power)) => [power; 2],
        (">", Ok(power)) => [power + 1, FREE[1]],
        _ => return Err(format!("malformed coupling order; {USAGE}")),
    };
    Ok((orders, rest))
}

/// Each order after a blank, as [`read_order`] reads them.
impl fmt::Display for Orders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all: [(&str, Bounds); 6] = [
            ("QCD", self.qcd),
            ("QED", self.qed),
            ("WEIGHTED", self.weighted),
            ("QCD^2", self.qcd_squared),
            ("QED^2", self.qed_squared),
            ("WEIGHTED^2", self.weighted_squared),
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

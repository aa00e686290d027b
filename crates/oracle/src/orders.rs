//! Coupling orders, in MadGraph's sense.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::Add;

/// The powers of e and g_s in an amplitude, or in a product of two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Powers {
    /// The power of e.
    pub qed: u32,
    /// The power of g_s.
    pub qcd: u32,
}

impl Add for Powers {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            qed: self.qed + other.qed,
            qcd: self.qcd + other.qcd,
        }
    }
}

/// One condition, such as `QED=2` or `QCD^2==4`.
#[derive(Clone, Debug, PartialEq)]
struct Condition {
    text: String,
    on_qcd: bool,
    on_square: bool,
    least: u32,
    most: u32,
}

impl Condition {
    fn from_text(text: &str) -> Self {
        let (name, rest) = text.split_at(text.find(['=', '<', '>']).expect("a relation"));
        let (relation, number) = rest.split_at(rest.find(char::is_numeric).expect("a number"));
        let number: u32 = number.parse().expect("a number");
        let (least, most) = match relation {
            "=" | "<=" => (0, number),
            "==" => (number, number),
            ">" => (number + 1, u32::MAX),
            _ => panic!("{text} has an unknown relation"),
        };
        Self {
            text: text.into(),
            on_qcd: name.starts_with("QCD"),
            on_square: name.ends_with("^2"),
            least,
            most,
        }
    }

    /// Whether the product of two amplitudes meets the condition.
    fn admits(&self, bra: Powers, ket: Powers) -> bool {
        let holds = |powers: Powers| {
            let power = if self.on_qcd { powers.qcd } else { powers.qed };
            (self.least..=self.most).contains(&power)
        };
        if self.on_square {
            holds(bra + ket)
        } else {
            holds(bra) && holds(ket)
        }
    }
}

/// The conditions that follow the legs of a process.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Orders(Vec<Condition>);

/// Each condition after a space.
impl fmt::Display for Orders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|c| write!(f, " {}", c.text))
    }
}

/// The products ⟨bra|ket⟩ of amplitudes that make up |M|², each named by its two orders.
pub type Products = Vec<(Powers, Powers)>;

impl Orders {
    /// Reads conditions such as `QED=2 QCD^2==4`.
    pub fn from_text(text: &str) -> Self {
        Self(text.split_whitespace().map(Condition::from_text).collect())
    }

    /// A condition that all graphs meet.
    pub fn free() -> Self {
        Self::from_text("QED<=99")
    }

    /// Whether no order is named.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The products that the conditions select from amplitudes of these orders. With no
    /// condition, they are those of the lowest electroweak order.
    pub fn select(&self, amplitudes: &BTreeSet<Powers>) -> Products {
        let lowest = amplitudes.iter().map(|powers| powers.qed).min();
        products(amplitudes, |bra, ket| {
            if self.is_empty() {
                Some(bra.qed) == lowest && Some(ket.qed) == lowest
            } else {
                self.0.iter().all(|condition| condition.admits(bra, ket))
            }
        })
    }
}

/// The products of amplitudes of these orders that are `wanted`.
pub fn products(
    amplitudes: &BTreeSet<Powers>,
    wanted: impl Fn(Powers, Powers) -> bool,
) -> Products {
    let all = amplitudes
        .iter()
        .flat_map(|&bra| amplitudes.iter().map(move |&ket| (bra, ket)));
    all.filter(|&(bra, ket)| wanted(bra, ket)).collect()
}

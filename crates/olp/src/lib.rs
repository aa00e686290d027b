//! bornite as a provider of trees in the Binoth Les Houches Accord (BLHA). Event generators call
//! the C functions of `include/bornite_olp.h`; `docs/blha.md` is the manual.

mod channel;
mod contract;
mod evaluate;
mod ffi;
mod order;
mod parameters;
mod polarisation;
mod report;
mod session;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;

use order::{Order, Source};
use parameters::Parameters;
use std::path::{Path, PathBuf};

/// Why an order was not signed. The message names the file, and each line at fault with its text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SignError {
    /// The order could not be read or the contract could not be written.
    #[error("{0}")]
    File(String),
    /// The order was refused. The contract was written and says why.
    #[error("{0}")]
    Refused(String),
}

/// Answers an order, writes the contract and returns the number of subprocesses, whose labels
/// count from 1 in the order of the file. Nothing is printed.
pub fn sign(order: &Path, contract: &Path) -> Result<usize, SignError> {
    sign_with(Parameters::default(), order, contract).map(|order| order.subprocesses.len())
}

/// Where an order's contract belongs: in its `AnswerFile`, or else beside it, ending in `.olc`.
pub fn contract_path(order: &Path) -> PathBuf {
    let named = Source::read(order).ok().and_then(|s| s.answer_file());
    named.unwrap_or_else(|| order.with_extension("olc"))
}

fn sign_with(parameters: Parameters, order: &Path, contract: &Path) -> Result<Order, SignError> {
    let source = Source::read(order).map_err(SignError::File)?;
    let order = Order::answer(&source, parameters, order::Labels::From(1));
    contract::save(contract, &contract::write(&source, &order)).map_err(SignError::File)?;
    match order.refusal(&source) {
        Some(reasons) => Err(SignError::Refused(reasons)),
        None => Ok(order),
    }
}

/// The failure of a step inside the plugin is a message.
type Outcome<T> = Result<T, String>;

/// Quotes a user's text in a message, cut to a readable length.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

//! bornite as a provider of trees in the Binoth Les Houches Accord (BLHA). Event generators call
//! the C functions of `include/bornite_olp.h`; `docs/blha.md` is the manual.

mod channel;
mod colour_basis;
mod error;
mod evaluate;
mod ffi;
mod lock;
mod loops;
mod order;
mod parameters;
mod polarisation;
mod provider;
mod report;
mod session;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;

use order::{Labels, Order, OrderFile, Purpose};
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
/// count from 1 in the order of the file. Only a provider of loops may print.
pub fn sign(order: &Path, contract: &Path) -> Result<usize, SignError> {
    sign_with(Parameters::default(), order, contract).map(|order| order.subprocesses.len())
}

/// Gives the path of an order's contract: its `AnswerFile`, or else the order's with `.olc`.
pub fn contract_path(order: &Path) -> PathBuf {
    let named = OrderFile::read(order).ok().and_then(|s| s.answer_file());
    named.unwrap_or_else(|| order.with_extension("olc"))
}

fn sign_with(parameters: Parameters, order: &Path, contract: &Path) -> Result<Order, SignError> {
    let file = |error: error::Error| SignError::File(error.to_string());
    let source = OrderFile::read(order).map_err(file)?;
    let order = Order::answer(&source, parameters, Labels::From(1), Purpose::Sign);
    order::save(contract, &order.contract(&source)).map_err(file)?;
    match order.verdict(&source) {
        Ok(()) => Ok(order),
        Err(reasons) => Err(SignError::Refused(reasons.to_string())),
    }
}

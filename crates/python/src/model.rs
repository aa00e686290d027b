//! The class `Model`.

use crate::batch::Object;
use crate::errors::{exception, raise};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyMapping};
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

/// Parameters and options, such as `Model({"mass(6)": 172.5})`. A model never changes.
///
/// `card` is the path of an SLHA card or of an event file, or its content as bytes. `parameters`
/// are set in their order, and override the card. `model[name]` reads a parameter or a derived
/// value.
#[pyclass(frozen, mapping, module = "bornite")]
#[derive(Clone)]
pub struct Model {
    pub inner: bornite::Model,
    /// A pickle needs the parameters and the card that the model was made from. Of a file, the card
    /// is the part that was read.
    parameters: Vec<(String, f64)>,
    card: Option<Vec<u8>>,
}

/// A reader that keeps what passes through it.
struct Recording<'a>(File, &'a mut Vec<u8>);

impl Read for Recording<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

/// Widths stand in for a card's `Auto`, and two options say how it is read.
fn bears_on_card(name: &str) -> bool {
    let name = name.trim().to_ascii_lowercase();
    name.starts_with("width") || ["card_lepton_masses", "g_fermi_modulus"].contains(&&*name)
}

fn read_card(model: &mut bornite::Model, card: &Object) -> PyResult<Vec<u8>> {
    if let Ok(content) = card.cast::<PyBytes>() {
        model.read_slha_from(content.as_bytes()).map_err(raise)?;
        return Ok(content.as_bytes().to_vec());
    }
    let path: PathBuf = card.extract()?;
    let named = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
    let file = File::open(&path).map_err(|error| io::Error::new(error.kind(), named(&error)))?;
    let mut content = Vec::new();
    (model.read_slha_from(Recording(file, &mut content)))
        .map_err(|error| exception(error.status(), named(&error)))?;
    Ok(content)
}

impl Model {
    /// Gives a copy with one more parameter set.
    pub fn with(&self, name: &str, value: f64) -> PyResult<Self> {
        let mut model = self.clone();
        model.inner.set(name, value).map_err(raise)?;
        model.parameters.push((name.to_owned(), value));
        Ok(model)
    }

    pub fn or_default(py: Python<'_>, model: Option<Py<Self>>) -> PyResult<Py<Self>> {
        model.map_or_else(|| Py::new(py, Self::new(None, None)?), Ok)
    }
}

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (parameters=None, card=None))]
    fn new(parameters: Option<&Bound<PyMapping>>, card: Option<&Object>) -> PyResult<Self> {
        let parameters: Vec<(String, f64)> = match parameters {
            Some(parameters) => parameters.items()?.extract()?,
            None => Vec::new(),
        };
        let set = |model: &mut bornite::Model, is_due: fn(&str) -> bool| {
            let mut due = parameters.iter().filter(|(name, _)| is_due(name));
            due.try_for_each(|(name, value)| model.set(name, *value).map_err(raise))
        };
        let mut inner = bornite::Model::new();
        let card = card.map(|card| {
            set(&mut inner, bears_on_card)?;
            read_card(&mut inner, card)
        });
        let card = card.transpose()?;
        set(&mut inner, |_| true)?;
        Ok(Self {
            inner,
            parameters,
            card,
        })
    }

    /// The parameters that it was given, as a new dictionary.
    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.parameters.clone().into_py_dict(py)
    }

    fn __getitem__(&self, name: &str) -> PyResult<f64> {
        self.inner.get(name).map_err(raise)
    }

    fn __getnewargs__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyDict>, Option<&[u8]>)> {
        Ok((self.parameters(py)?, self.card.as_deref()))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let card = self.card.as_ref().map_or("", |_| ", card=...");
        Ok(format!("Model({}{card})", self.parameters(py)?))
    }
}

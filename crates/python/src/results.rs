//! Makes the named tuples of `_results.py`.

use crate::batch::Object;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyTuple, PyType};

pub struct ResultClass(&'static str, PyOnceLock<Py<PyType>>);

pub static CORRELATORS: ResultClass = ResultClass("Correlators", PyOnceLock::new());
pub static COUPLING_POWERS: ResultClass = ResultClass("CouplingPowers", PyOnceLock::new());
pub static ESTIMATE: ResultClass = ResultClass("Estimate", PyOnceLock::new());
pub static INSERTION_KP: ResultClass = ResultClass("InsertionKP", PyOnceLock::new());
pub static SUBTRACTION: ResultClass = ResultClass("Subtraction", PyOnceLock::new());
static RESONANCE: ResultClass = ResultClass("Resonance", PyOnceLock::new());
static DIPOLE: ResultClass = ResultClass("Dipole", PyOnceLock::new());

impl ResultClass {
    pub fn of<'py, T: IntoPyObject<'py>, const N: usize>(
        &self,
        py: Python<'py>,
        fields: [T; N],
    ) -> PyResult<Object<'py>> {
        let class = self.1.import(py, "bornite._results", self.0)?;
        class.call1(PyTuple::new(py, fields)?)
    }
}

pub fn resonances<'py>(
    py: Python<'py>,
    list: &[bornite::Resonance],
) -> PyResult<Bound<'py, PyTuple>> {
    let records = list.iter().map(|own| {
        let pdg = pyo3::types::PyInt::new(py, own.pdg).into_any();
        RESONANCE.of(py, [pdg, PyTuple::new(py, own.legs.clone())?.into_any()])
    });
    PyTuple::new(py, records.collect::<PyResult<Vec<_>>>()?)
}

pub fn dipoles<'py>(py: Python<'py>, list: &[bornite::Dipole]) -> PyResult<Bound<'py, PyTuple>> {
    let records = list.iter().map(|dipole| {
        let [emitter, emitted, spectator] = [dipole.emitter, dipole.emitted, dipole.spectator]
            .map(|leg| pyo3::types::PyInt::new(py, leg).into_any());
        let born_pdg = PyTuple::new(py, &dipole.born_pdg)?.into_any();
        DIPOLE.of(py, [emitter, emitted, spectator, born_pdg])
    });
    PyTuple::new(py, records.collect::<PyResult<Vec<_>>>()?)
}

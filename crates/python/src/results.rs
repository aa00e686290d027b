//! Makes the named tuples of `_results.py`.

use crate::batch::Object;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyTuple, PyType};

pub struct Record(&'static str, PyOnceLock<Py<PyType>>);

pub static CORRELATORS: Record = Record("Correlators", PyOnceLock::new());
pub static COUPLING_POWERS: Record = Record("CouplingPowers", PyOnceLock::new());
pub static ESTIMATE: Record = Record("Estimate", PyOnceLock::new());
pub static INSERTION_KP: Record = Record("InsertionKP", PyOnceLock::new());
pub static SUBTRACTION: Record = Record("Subtraction", PyOnceLock::new());
static DIPOLE: Record = Record("Dipole", PyOnceLock::new());

impl Record {
    pub fn of<'py, T: IntoPyObject<'py>, const N: usize>(
        &self,
        py: Python<'py>,
        fields: [T; N],
    ) -> PyResult<Object<'py>> {
        let class = self.1.import(py, "bornite._results", self.0)?;
        class.call1(PyTuple::new(py, fields)?)
    }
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

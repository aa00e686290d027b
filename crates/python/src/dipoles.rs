//! The class `Dipoles`.

use crate::batch::{Batch, Object};
use crate::errors::raise;
use crate::process::Process;
use crate::results::{self, SUBTRACTION};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The dipoles of the real-emission process `real`, with the options of its model. They carry its
/// factors, and the sign that makes real − Σ dipoles finite. Arguments are as for `Process`.
#[pyclass(frozen, module = "bornite")]
pub struct Dipoles {
    inner: bornite::Dipoles,
    real: Py<Process>,
}

#[pymethods]
impl Dipoles {
    #[new]
    fn new(py: Python<'_>, real: Py<Process>) -> PyResult<Self> {
        let inner = py.detach(|| bornite::Dipoles::new(&real.get().inner));
        let inner = inner.map_err(raise)?;
        Ok(Self { inner, real })
    }

    fn __getnewargs__(&self) -> (&Py<Process>,) {
        (&self.real,)
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.inner)
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    /// The real emission that it was made from.
    #[getter]
    fn real(&self) -> &Py<Process> {
        &self.real
    }

    /// The notes of the real process, then those on the limits that no dipole subtracts.
    #[getter]
    fn notes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.notes())
    }

    /// The legs of each, in the order of the values.
    #[getter]
    fn legs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        results::dipoles(py, self.inner.list())
    }

    /// Gives the Born momenta (..., dipoles, n − 1, 4), for cuts and observables. They cost no
    /// amplitude.
    #[pyo3(signature = (momenta, *, threads=1, on_bad="raise"))]
    fn mapped<'py>(
        &self,
        momenta: &Object<'py>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.inner.real().n_legs(), momenta, None, threads, on_bad)?;
        let tail = [self.inner.len(), self.inner.real().n_legs() - 1, 4];
        batch.output(&tail, |part, out: &mut [f64]| {
            let mapped = Some(out.as_chunks_mut().0);
            self.inner.evaluate(part.momenta, None, None, None, mapped)
        })
    }

    /// Gives the real value (...) and the dipoles (..., dipoles). A dipole is 0 if it lies outside
    /// its α region, or if the booleans `selected` (..., dipoles) leave it out.
    #[pyo3(signature = (momenta, alpha_s=None, *, selected=None, threads=1, on_bad="raise"))]
    fn evaluate<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        selected: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(
            self.inner.real().n_legs(),
            momenta,
            alpha_s,
            threads,
            on_bad,
        )?;
        let selected = batch.optional_input("selected", selected, &[self.inner.len()])?;
        let selected = selected.as_ref().map(|s| batch.column(s)).transpose()?;
        let fields = batch.some_outputs(
            [Some(&[]), Some(&[self.inner.len()])],
            |part, [real, values]| {
                let (momenta, alpha_s) = (part.momenta, part.alpha_s);
                match selected.as_ref().map(|s| s.of(part)) {
                    Some(flags) => self
                        .inner
                        .evaluate_selected(momenta, alpha_s, flags, real, values),
                    None => self.inner.evaluate(momenta, alpha_s, real, values, None),
                }
            },
        )?;
        SUBTRACTION.of(momenta.py(), fields)
    }

    /// Computes real − Σ dipoles (...), over the `selected` ones or all, subtracted in the working
    /// precision and then rounded.
    #[pyo3(signature = (momenta, alpha_s=None, *, selected=None, threads=1, on_bad="raise"))]
    fn subtracted<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        selected: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(
            self.inner.real().n_legs(),
            momenta,
            alpha_s,
            threads,
            on_bad,
        )?;
        let selected = batch.optional_input("selected", selected, &[self.inner.len()])?;
        let selected = selected.as_ref().map(|s| batch.column(s)).transpose()?;
        batch.output(&[], |part, out| {
            let selected = selected.as_ref().map(|s| s.of(part));
            self.inner
                .subtracted(part.momenta, part.alpha_s, selected, out, None)
        })
    }
}

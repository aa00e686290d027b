//! The class `Counterterms`.

use crate::batch::{Batch, Object, PARTONS};
use crate::channels::Channels;
use crate::errors::raise;
use crate::results::{self, SUBTRACTION};
use bornite::{Points, SubtractionTerms};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The counterterms of the real-emission channels `real`. Each gathers the dipoles of all channels
/// that share a mapping, with the sign that makes real − Σ counterterms finite. Arguments are as
/// for `Process`, and tables as for `Channels`.
#[pyclass(frozen, module = "bornite")]
pub struct Counterterms {
    inner: bornite::Counterterms,
    real: Py<Channels>,
}

#[pymethods]
impl Counterterms {
    #[new]
    fn new(py: Python<'_>, real: Py<Channels>) -> PyResult<Self> {
        let inner = py.detach(|| bornite::Counterterms::new(&real.get().inner));
        let inner = inner.map_err(raise)?;
        Ok(Self { inner, real })
    }

    fn __getnewargs__(&self) -> (&Py<Channels>,) {
        (&self.real,)
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.inner)
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    /// The real emission that the counterterms were made from.
    #[getter]
    fn real(&self) -> &Py<Channels> {
        &self.real
    }

    /// The notes of the real channels, then those on the limits that no counterterm subtracts.
    #[getter]
    fn notes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.notes())
    }

    /// The legs of each counterterm, in the order of the values.
    #[getter]
    fn legs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        results::dipoles(py, self.inner.list())
    }

    /// Gives the Born momenta (..., counterterms, n − 1, 4), for cuts and observables. They cost no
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
            self.inner
                .evaluate(part.momenta, None, None, None, None, mapped)
        })
    }

    /// Gives the real table (..., 13, 13) and the counterterms' tables (..., counterterms, 13, 13).
    /// One is 0 if it lies outside its α region, or if the booleans `selected` (..., counterterms)
    /// leave it out.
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
        let tables = [self.inner.len(), PARTONS, PARTONS];
        let fields = batch.some_outputs(
            [Some(&[PARTONS; 2]), Some(&tables)],
            |part, [real, tables]| {
                let selected = selected.as_ref().map(|s| s.of(part));
                self.inner
                    .evaluate(part.momenta, part.alpha_s, selected, real, tables, None)
            },
        )?;
        SUBTRACTION.of(momenta.py(), fields)
    }

    /// Gives the table real − Σ counterterms (..., 13, 13), over the `selected` ones or all,
    /// subtracted in the working precision and then rounded.
    #[pyo3(signature = (momenta, alpha_s=None, *, selected=None, threads=1, on_bad="raise"))]
    fn subtracted<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        selected: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let n_legs = self.inner.real().n_legs();
        let batch = Batch::new(n_legs, momenta, alpha_s, threads, on_bad)?;
        let selected = batch.optional_input("selected", selected, &[self.inner.len()])?;
        let selected = selected.as_ref().map(|s| batch.column(s)).transpose()?;
        batch.output(&[PARTONS; 2], |part, out| {
            let mut terms = SubtractionTerms::new().difference(out);
            if let Some(selected) = &selected {
                terms = terms.selected(selected.of(part));
            }
            (self.inner).compute(Points::new(part.momenta).alpha_s(part.alpha_s), terms)
        })
    }
}

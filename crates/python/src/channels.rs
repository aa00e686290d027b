//! The class `Channels`.

use crate::batch::{Batch, Object, PARTONS, filled_by};
use crate::errors::raise;
use crate::model::Model;
use crate::points;
use crate::process::Process;
use crate::results::{self, CORRELATORS, ESTIMATE, INSERTION_KP};
use bornite::{Points, Values};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// The flavour channels of a process with labels, such as `Channels("p p > t t~ j")`.
///
/// A table has the incoming partons a and b at [..., 6 + a, 6 + b], for PDG codes a and b, with 0
/// for the gluon and for what is no parton. Arguments are as for `Process`.
#[pyclass(frozen, module = "bornite")]
pub struct Channels {
    pub inner: bornite::Channels,
    model: Py<Model>,
    /// A pickle needs the text that a set is one of several in, and its place among those.
    origin: Option<(String, usize)>,
}

/// What the commands of a process card can change.
const SET_BY_CARDS: [&str; 3] = ["mass(5)", "higgs_gluon", "complex_mass"];

#[pymethods]
impl Channels {
    #[new]
    #[pyo3(signature = (text, model=None))]
    fn new(py: Python<'_>, text: &str, model: Option<Py<Model>>) -> PyResult<Self> {
        let model = Model::or_default(py, model)?;
        let inner = py.detach(|| bornite::Channels::new(&model.get().inner, text));
        let inner = inner.map_err(raise)?;
        Ok(Self {
            inner,
            model,
            origin: None,
        })
    }

    /// Compiles every process of a text with `generate` and `add process`, or of a whole MadGraph process
    /// card. The card's `import model` can change the b mass, so each set has its own `model`.
    #[staticmethod]
    #[pyo3(signature = (text, model=None))]
    fn several(py: Python<'_>, text: &str, model: Option<Py<Model>>) -> PyResult<Vec<Self>> {
        let given = Model::or_default(py, model)?;
        let sets = py.detach(|| bornite::Channels::several(&given.get().inner, text));
        let own = |(index, inner): (usize, bornite::Channels)| {
            let mut model = given.get().clone();
            for name in SET_BY_CARDS {
                let value = inner.model().get(name).map_err(raise)?;
                if value != model.inner.get(name).map_err(raise)? {
                    model = model.with(name, value)?;
                }
            }
            let (model, origin) = (Py::new(py, model)?, Some((text.to_owned(), index)));
            Ok(Self {
                inner,
                model,
                origin,
            })
        };
        sets.map_err(raise)?
            .into_iter()
            .enumerate()
            .map(own)
            .collect()
    }

    /// Makes a pickled set again.
    #[staticmethod]
    fn _restore(
        py: Python<'_>,
        text: &str,
        model: Py<Model>,
        index: Option<usize>,
    ) -> PyResult<Self> {
        match index {
            Some(index) => Ok(Self::several(py, text, Some(model))?.swap_remove(index)),
            None => Self::new(py, text, Some(model)),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, Bound<'py, PyTuple>)> {
        let (text, index) = self.origin.clone().unzip();
        let arguments = (text.unwrap_or_else(|| self.__str__()), &self.model, index);
        Ok((
            py.get_type::<Self>().getattr("_restore")?,
            arguments.into_pyobject(py)?,
        ))
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.inner)
    }

    /// The model that the set was made from.
    #[getter]
    fn model(&self) -> &Py<Model> {
        &self.model
    }

    /// The notes of all channels together; see `Process.notes`.
    #[getter]
    fn notes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.notes())
    }

    /// Reads a parameter as the set really has it; see `Process.get`. All channels have one scheme.
    fn get(&self, name: &str) -> PyResult<f64> {
        self.inner.get(name).map_err(raise)
    }

    /// The number of legs, n.
    #[getter]
    fn n_legs(&self) -> usize {
        self.inner.n_legs()
    }

    /// The number of incoming legs, which come first.
    #[getter]
    fn n_incoming(&self) -> usize {
        self.inner.n_incoming()
    }

    /// The resonances that a decay chain declares, each before those in its decay. The codes are those
    /// of the first channel.
    #[getter]
    fn resonances<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        results::resonances(py, self.inner.resonances())
    }

    /// The mass of each leg in GeV.
    #[getter]
    fn masses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.masses())
    }

    fn __len__(&self) -> usize {
        self.inner.len()
    }

    /// The PDG code of each leg of each channel, (channels, n).
    #[getter]
    fn pdg<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        filled_by(py, &[self.inner.len(), self.n_legs()], |codes| {
            for (channel, codes) in codes.chunks_exact_mut(self.n_legs()).enumerate() {
                codes.copy_from_slice(self.inner.pdg(channel).map_err(raise)?);
            }
            Ok(())
        })
    }

    /// Gives one channel as a process, for its helicities, colour flows and all else.
    fn process(&self, py: Python<'_>, channel: usize) -> PyResult<Process> {
        let inner = py.detach(|| self.inner.process(channel).cloned());
        // A pickled channel is made again from its model, which must then hold the set's scheme.
        let (model, name) = (self.model.get(), "complex_mass");
        let has_chosen = self.get(name)? == 1.0 && model.inner.get(name).map_err(raise)? != 1.0;
        Ok(Process {
            inner: inner.map_err(raise)?,
            model: match has_chosen {
                true => Py::new(py, model.with(name, 1.0)?)?,
                false => self.model.clone_ref(py),
            },
        })
    }

    /// Gives a random point (n, 4) in the rest frame, the same for the same seed. `energy` is √s in
    /// GeV; it is not used where the mass of a lone leg fixes it.
    #[pyo3(signature = (energy, seed=1))]
    fn random_point<'py>(&self, py: Python<'py>, energy: f64, seed: u64) -> PyResult<Object<'py>> {
        points::random(py, self.n_legs(), None, seed, 1, |seed| {
            self.inner.random_point(energy, seed)
        })
    }

    /// Gives the random points (count, n, 4) of the seeds from `seed` on. They have no weights, so
    /// they serve for tests and timings, not for integration.
    #[pyo3(signature = (energy, count, seed=1, *, threads=1))]
    fn random_points<'py>(
        &self,
        py: Python<'py>,
        energy: f64,
        count: usize,
        seed: u64,
        threads: isize,
    ) -> PyResult<Object<'py>> {
        points::random(py, self.n_legs(), Some(count), seed, threads, |seed| {
            self.inner.random_point(energy, seed)
        })
    }

    /// Gives a copy (..., n, 4) of rounded momenta that is on shell and balanced, with the same
    /// total incoming momentum.
    #[pyo3(signature = (momenta, *, threads=1, on_bad="raise"))]
    fn put_on_shell<'py>(
        &self,
        momenta: &Object<'py>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, None, threads, on_bad)?;
        points::repaired(&batch, self.n_legs(), |momenta| {
            self.inner.put_on_shell(momenta)
        })
    }

    /// Computes |M|² of each channel, (..., channels).
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        batch.output(&[self.inner.len()], |part, values| {
            self.inner
                .evaluate(part.momenta, part.alpha_s, Some(values), None)
        })
    }

    /// Computes |M|² of each channel (..., channels), and a cautious bound (...) on their error,
    /// relative to the largest.
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate_with_accuracy<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let fields = batch.outputs([&[self.inner.len()], &[]], |part, [born, accuracy]| {
            let points = Points::new(part.momenta).alpha_s(part.alpha_s);
            (self.inner).compute(points, Values::new().born(born).accuracy(accuracy))
        })?;
        ESTIMATE.of(momenta.py(), fields)
    }

    /// Gives the sums of the channels by incoming partons, (..., 13, 13). The cross section is Σ
    /// f_a f_b table[..., 6 + a, 6 + b].
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn table<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        batch.output(&[PARTONS; 2], |part, table| {
            self.inner
                .evaluate(part.momenta, part.alpha_s, None, Some(table))
        })
    }

    /// Gives the results of `Process.correlators`, with an axis for the channels after the leading
    /// ones.
    #[pyo3(signature = (momenta, alpha_s=None, *, colour=true, spin=false, threads=1, on_bad="raise"))]
    fn correlators<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        colour: bool,
        spin: bool,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let (channels, n) = (self.inner.len(), self.n_legs());
        let (pairs, tensors) = ([channels, n, n], [channels, n, 4, 4]);
        let tails = [
            Some(&[channels][..]),
            colour.then_some(&pairs),
            spin.then_some(&tensors),
        ];
        let fields = batch.some_outputs(tails, |part, [born, colour, spin]| {
            self.inner
                .correlators(part.momenta, part.alpha_s, born, colour, spin)
        })?;
        CORRELATORS.of(momenta.py(), fields)
    }

    /// Sums `Process.insertion_i` of the channels into tables (..., 3, 13, 13).
    #[pyo3(signature = (momenta, mu_r, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn insertion_i<'py>(
        &self,
        momenta: &Object<'py>,
        mu_r: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let mu_r = batch.numbers("mu_r", mu_r)?;
        let mu_r = batch.column(&mu_r)?;
        batch.output(&[3, PARTONS, PARTONS], |part, out| {
            self.inner
                .insertion_i(part.momenta, part.alpha_s, mu_r.of(part), out)
        })
    }

    /// Sums `Process.insertion_kp` of the channels into two tables (..., 13, 13). The index of
    /// `beam` is the parton that is taken from the hadron: at η/x in `shifted`, and at η in
    /// `unshifted`.
    #[pyo3(signature = (momenta, mu_f, beam, eta, x, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn insertion_kp<'py>(
        &self,
        momenta: &Object<'py>,
        mu_f: &Object<'py>,
        beam: usize,
        eta: &Object<'py>,
        x: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let mu_f = batch.numbers("mu_f", mu_f)?;
        let eta = batch.numbers("eta", eta)?;
        let x = batch.numbers("x", x)?;
        let mu_f = batch.column(&mu_f)?;
        let eta = batch.column(&eta)?;
        let x = batch.column(&x)?;
        let fields = batch.outputs([&[PARTONS; 2]; 2], |part, [shifted, unshifted]| {
            let [mu_f, eta, x] = [&mu_f, &eta, &x].map(|column| column.of(part));
            self.inner.insertion_kp(
                part.momenta,
                part.alpha_s,
                mu_f,
                beam,
                eta,
                x,
                shifted,
                unshifted,
            )
        })?;
        INSERTION_KP.of(momenta.py(), fields)
    }

    /// Gives a channel (...), picked by |f_a f_b |M|²| with `densities` (..., 2, 13) and `random`
    /// numbers (...) in [0, 1]. A point that has no weight, or is bad and allowed, gets -1.
    #[pyo3(signature = (momenta, densities, random, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn pick_channel<'py>(
        &self,
        momenta: &Object<'py>,
        densities: &Object<'py>,
        random: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let densities = batch.input("densities", densities, &[2, PARTONS])?;
        let densities = batch.column(&densities)?;
        let random = batch.numbers("random", random)?;
        let random = batch.column(&random)?;
        batch.output(&[], |part, out: &mut [i64]| {
            let (densities, random) = (densities.of(part), random.of(part));
            let mut picks = vec![None; out.len()];
            let outcome =
                self.inner
                    .pick_channel(part.momenta, part.alpha_s, densities, random, &mut picks);
            for (out, pick) in out.iter_mut().zip(picks) {
                *out = pick.map_or(-1, |channel| channel as i64);
            }
            outcome
        })
    }
}

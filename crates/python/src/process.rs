//! The class `Process`.

use crate::batch::{Batch, Object, PARTONS, filled_by};
use crate::errors::raise;
use crate::model::Model;
use crate::points;
use crate::results::{self, CORRELATORS, COUPLING_POWERS, ESTIMATE, INSERTION_KP};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A compiled process, such as `Process("g g > t t~ g")` or `Process("u u > u u QED^2==2", model)`.
/// It never changes, and any number of threads may use it at once.
///
/// `momenta` are (E, px, py, pz) in GeV, of shape (..., n, 4), and results keep the leading axes.
/// `alpha_s` and other inputs broadcast to them. `threads` splits a batch, -1 over all cores. A bad
/// point raises `BadPointError`, or gets NaN with `on_bad="nan"`.
#[pyclass(frozen, module = "bornite")]
pub struct Process {
    pub inner: bornite::Process,
    pub model: Py<Model>,
}

#[pymethods]
impl Process {
    #[new]
    #[pyo3(signature = (text, model=None))]
    fn new(py: Python<'_>, text: &str, model: Option<Py<Model>>) -> PyResult<Self> {
        let model = Model::or_default(py, model)?;
        let inner = py.detach(|| bornite::Process::new(&model.get().inner, text));
        let inner = inner.map_err(raise)?;
        Ok(Self { inner, model })
    }

    fn __getnewargs__(&self) -> (String, &Py<Model>) {
        (self.__str__(), &self.model)
    }

    fn __str__(&self) -> String {
        self.inner.to_string()
    }

    fn __repr__(&self) -> String {
        format!("{:?}", self.inner)
    }

    /// The model that the process was made from.
    #[getter]
    fn model(&self) -> &Py<Model> {
        &self.model
    }

    /// Remarks on what is valid but cannot be made safe, such as a pole without a width.
    #[getter]
    fn notes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.notes())
    }

    /// Gives a parameter as the process really has it: "complex_mass" is its scheme, 0 or 1, and
    /// "width(6)" is 0 if the top is a stable leg.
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

    /// The resonances that a decay chain declares, each before those in its decay.
    #[getter]
    fn resonances<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        results::resonances(py, self.inner.resonances())
    }

    /// The mass of each leg in GeV.
    #[getter]
    fn masses<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.masses())
    }

    /// The PDG code of each leg.
    #[getter]
    fn pdg<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.pdg())
    }

    /// The powers of α_s and α in each term of |M|², by rising power of α.
    #[getter]
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let terms = self.inner.terms().iter();
        let terms = terms.map(|term| COUPLING_POWERS.of(py, [term.alpha_s, term.alpha]));
        PyTuple::new(py, terms.collect::<PyResult<Vec<_>>>()?)
    }

    /// The number of initial spin and colour states, by which values are divided.
    #[getter]
    fn average_divisor(&self) -> f64 {
        self.inner.average_divisor()
    }

    /// The factorials of identical final particles, by which values are divided.
    #[getter]
    fn symmetry_divisor(&self) -> f64 {
        self.inner.symmetry_divisor()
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

    /// Computes |M|² (...), with all couplings and the model's averaging and symmetry factors.
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        batch.output(&[], |part, born| {
            self.inner.evaluate(part.momenta, part.alpha_s, born)
        })
    }

    /// Gives the value of each of the `terms`, (..., terms). Their sum is |M|².
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate_terms<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        batch.output(&[self.inner.terms().len()], |part, values| {
            self.inner
                .evaluate_terms(part.momenta, part.alpha_s, values)
        })
    }

    /// Computes |M|² (...) and a cautious bound on its relative error.
    #[pyo3(signature = (momenta, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate_with_accuracy<'py>(
        &self,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let fields = batch.outputs([&[], &[]], |part, [born, accuracy]| {
            self.inner
                .evaluate_with_accuracy(part.momenta, part.alpha_s, born, accuracy)
        })?;
        ESTIMATE.of(momenta.py(), fields)
    }

    /// Computes |M|² (...), ⟨Tᵢ·Tₖ⟩ (..., n, n) if `colour`, and the spin tensors (..., n, 4, 4) if
    /// `spin`.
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
        let n = self.n_legs();
        let (pairs, tensors) = ([n, n], [n, 4, 4]);
        let tails = [
            Some(&[][..]),
            colour.then_some(&pairs),
            spin.then_some(&tensors),
        ];
        let fields = batch.some_outputs(tails, |part, [born, colour, spin]| {
            self.inner
                .correlators(part.momenta, part.alpha_s, born, colour, spin)
        })?;
        CORRELATORS.of(momenta.py(), fields)
    }

    /// Computes ⟨v·M|Tᵢ·Tₖ|v·M⟩ (..., n) for the gluon i = `emitter` and the four-vectors `v` (...,
    /// 4).
    #[pyo3(signature = (momenta, emitter, v, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn spin_colour_correlators<'py>(
        &self,
        momenta: &Object<'py>,
        emitter: usize,
        v: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let v = batch.input("v", v, &[4])?;
        let v = batch.column(&v)?;
        batch.output(&[self.n_legs()], |part, out| {
            let v = v.of(part).as_chunks().0;
            self.inner
                .spin_colour_correlators(part.momenta, part.alpha_s, emitter, v, out)
        })
    }

    /// Computes ⟨M|I|M⟩ (..., 3) at the scale `mu_r` in GeV: the coefficients of 1/ε², 1/ε and 1,
    /// with α_s/2π included and (4π)^ε/Γ(1 − ε) taken out.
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
        batch.output(&[3], |part, out| {
            self.inner
                .insertion_i(part.momenta, part.alpha_s, mu_r.of(part), out)
        })
    }

    /// Computes K + P for the parton a on `beam`, 0 or 1, which carries the fraction `eta` of its
    /// hadron, at the scale `mu_f` in GeV. It adds Σ_b shifted[..., 6 + b] f_b(η/x) + unshifted
    /// fₐ(η), integrated over η < x < 1, to fₐ(η) |M|².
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
        let fields = batch.outputs([&[PARTONS], &[]], |part, [shifted, unshifted]| {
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

    /// Computes |M|² (...) for `helicities` (..., n), each −1, +1, or 0 for a Higgs boson and a
    /// longitudinal W or Z. The sum over all configurations is the value of `evaluate`.
    #[pyo3(signature = (momenta, helicities, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn evaluate_helicity<'py>(
        &self,
        momenta: &Object<'py>,
        helicities: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let helicities = batch.input("helicities", helicities, &[self.n_legs()])?;
        let helicities = batch.column(&helicities)?;
        batch.output(&[], |part, out| {
            self.inner
                .evaluate_helicity(part.momenta, part.alpha_s, helicities.of(part), out)
        })
    }

    /// Helicities (..., n), picked by their |M|² with `random` numbers (...) in [0, 1]. A point
    /// that has no weight, or is bad and allowed, gets zeros.
    #[pyo3(signature = (momenta, random, *, threads=1, on_bad="raise"))]
    fn pick_helicities<'py>(
        &self,
        momenta: &Object<'py>,
        random: &Object<'py>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, None, threads, on_bad)?;
        let random = batch.numbers("random", random)?;
        let random = batch.column(&random)?;
        batch.output(&[self.n_legs()], |part, out| {
            self.inner
                .pick_helicities(part.momenta, random.of(part), out)
        })
    }

    /// Gives a colour flow as Les Houches tags (..., n, 2), picked by its weight at leading colour,
    /// for `helicities` or summed over them. A point that has no weight, or is bad and allowed,
    /// gets zeros.
    #[pyo3(signature = (momenta, random, helicities=None, *, threads=1, on_bad="raise"))]
    fn pick_colour_flow<'py>(
        &self,
        momenta: &Object<'py>,
        random: &Object<'py>,
        helicities: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, None, threads, on_bad)?;
        let random = batch.numbers("random", random)?;
        let random = batch.column(&random)?;
        let helicities = batch.optional_input("helicities", helicities, &[self.n_legs()])?;
        let helicities = helicities.as_ref().map(|h| batch.column(h)).transpose()?;
        batch.output(&[self.n_legs(), 2], |part, tags: &mut [i32]| {
            let helicities = helicities.as_ref().map(|h| h.of(part));
            let tags = tags.as_chunks_mut().0;
            self.inner
                .pick_colour_flow(part.momenta, helicities, random.of(part), tags)
        })
    }

    /// Gives the colour-ordered amplitudes A (..., flows) for `helicities` (..., n). With the
    /// colour matrix C, Σ A* C A over the two divisors is the value of `evaluate_helicity`.
    #[pyo3(signature = (momenta, helicities, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn amplitudes<'py>(
        &self,
        momenta: &Object<'py>,
        helicities: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        let helicities = batch.input("helicities", helicities, &[self.n_legs()])?;
        let helicities = batch.column(&helicities)?;
        batch.output(&[self.inner.n_colour_flows()], |part, out| {
            self.inner
                .amplitudes(part.momenta, part.alpha_s, helicities.of(part), out)
        })
    }

    /// Gives the spin density ρ (..., 3, 3, 3, 3) of the legs or resonances `first` and `second`, where n + r
    /// stands for resonance r. ρ[..., a, b, c, d] is Σ M(a, b) M*(c, d), with each helicity plus 1 as its
    /// index. A leg's states are the standard ones of a spin along z in the axes (θ̂, φ̂, p̂) of its momentum.
    #[pyo3(signature = (momenta, first, second, alpha_s=None, *, threads=1, on_bad="raise"))]
    fn spin_density<'py>(
        &self,
        momenta: &Object<'py>,
        first: usize,
        second: usize,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Object<'py>> {
        let batch = Batch::new(self.n_legs(), momenta, alpha_s, threads, on_bad)?;
        batch.output(&[3; 4], |part, out| {
            let points = bornite::Points::new(part.momenta).alpha_s(part.alpha_s);
            self.inner.spin_density(points, [first, second], out)
        })
    }

    /// Gives the colour basis of `amplitudes`, as Les Houches tags (flows, n, 2).
    fn colour_flows<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let shape = [self.inner.n_colour_flows(), self.n_legs(), 2];
        filled_by(py, &shape, |tags: &mut [i32]| {
            self.inner
                .colour_flows(tags.as_chunks_mut().0)
                .map_err(raise)
        })
    }

    /// Gives the colour matrix (flows, flows) of the basis of `amplitudes`, for generators with tr
    /// TᵃTᵇ = δᵃᵇ.
    fn colour_matrix<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        filled_by(py, &[self.inner.n_colour_flows(); 2], |matrix| {
            py.detach(|| self.inner.colour_matrix(matrix))
                .map_err(raise)
        })
    }
}

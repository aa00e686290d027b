//! The arrays of one call: momenta of shape (..., n, 4), and inputs and outputs that share their
//! leading axes. Arrays that are ready are read in place; `_arrays.py` converts all else.

use crate::errors::InputError;
use crate::schedule::{Rows, Schedule};
use bornite::Momentum;
use numpy::prelude::*;
use numpy::{Element, PyArrayDyn, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyFloat, PyTuple, PyType};
use std::borrow::Cow;
use std::ops::Range;

pub type Object<'py> = Bound<'py, PyAny>;

/// The shape of one point's share of an output, or `None` if that output is not wanted.
pub type Tail<'a> = Option<&'a [usize]>;

/// The partons of one beam in a table.
pub const PARTONS: usize = 13;

/// An input with the same number of entries for each point.
pub enum Input<'py, T: Element> {
    Array(PyReadonlyArrayDyn<'py, T>),
    /// One number stands for all points.
    Repeated(T),
}

/// An [`Input`] that threads can read.
pub struct Column<'a, T: Clone> {
    values: Cow<'a, [T]>,
    width: usize,
}

impl<T: Clone> Column<'_, T> {
    pub fn of(&self, part: &Part) -> &[T] {
        &self.values[part.points.start * self.width..part.points.end * self.width]
    }
}

/// A part is a range of the points of a batch.
pub struct Part<'a> {
    pub points: Range<usize>,
    pub momenta: &'a [Momentum],
    pub alpha_s: Option<&'a [f64]>,
}

enum Output<'py, T: Element> {
    Unwanted,
    /// A result without axes, which needs no array.
    Number(T),
    Array(PyReadwriteArrayDyn<'py, T>),
}

pub struct Batch<'py> {
    momenta: PyReadonlyArrayDyn<'py, f64>,
    alpha_s: Option<Input<'py, f64>>,
    legs: usize,
    schedule: Schedule,
}

/// Gives the array itself if it can be read as a slice. A subclass cannot: it may hide a mask.
fn ready<'py, T: Element>(object: &Object<'py>) -> Option<PyReadonlyArrayDyn<'py, T>> {
    static NDARRAY: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let ndarray = NDARRAY.import(object.py(), "numpy", "ndarray").ok()?;
    let array = object.cast::<PyArrayDyn<T>>().ok()?;
    let is_ready = object.is_exact_instance(ndarray) && array.is_c_contiguous();
    (is_ready && array.is_aligned()).then(|| array.try_readonly().ok())?
}

fn converter<'py>(py: Python<'py>, name: &str) -> PyResult<Object<'py>> {
    py.import("bornite._arrays")?.getattr(name)
}

fn filled<T: Clone>(value: T, length: usize) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    (values.try_reserve_exact(length))
        .map_err(|_| PyMemoryError::new_err(format!("no room for {length} numbers")))?;
    values.resize(length, value);
    Ok(values)
}

/// NumPy's own function raises `MemoryError` where rust-numpy's would panic.
fn zeros<'py, T: Element>(
    py: Python<'py>,
    shape: &[usize],
) -> PyResult<PyReadwriteArrayDyn<'py, T>> {
    static ZEROS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let arguments = (PyTuple::new(py, shape)?, numpy::dtype::<T>(py));
    ZEROS
        .import(py, "numpy", "zeros")?
        .call1(arguments)?
        .extract()
}

/// Gives an array of the given shape, which `fill` writes.
pub fn filled_by<'py, T: Element>(
    py: Python<'py>,
    shape: &[usize],
    fill: impl FnOnce(&mut [T]) -> PyResult<()>,
) -> PyResult<Object<'py>> {
    let mut array = zeros(py, shape)?;
    fill(array.as_slice_mut()?)?;
    Ok(array.as_any().clone())
}

pub fn schedule(points: usize, threads: isize, on_bad: &str) -> PyResult<Schedule> {
    let threads = match threads {
        1.. => threads.unsigned_abs(),
        -1 => std::thread::available_parallelism().map_or(1, usize::from),
        _ => {
            let message = format!("threads = {threads}: it must be positive, or -1 for all cores");
            return Err(InputError::new_err(message));
        }
    };
    let allow_bad = match on_bad {
        "raise" => false,
        "nan" => true,
        _ => {
            let message = format!("on_bad = {on_bad:?}: it must be \"raise\" or \"nan\"");
            return Err(InputError::new_err(message));
        }
    };
    Ok(Schedule {
        points,
        threads,
        allow_bad,
    })
}

impl<'py> Batch<'py> {
    pub fn new(
        legs: usize,
        momenta: &Object<'py>,
        alpha_s: Option<&Object<'py>>,
        threads: isize,
        on_bad: &str,
    ) -> PyResult<Self> {
        let momenta = match ready(momenta).filter(|array| array.shape().ends_with(&[legs, 4])) {
            Some(array) => array,
            None => (converter(momenta.py(), "momenta")?.call1((momenta, legs))?).extract()?,
        };
        let mut batch = Self {
            schedule: schedule(momenta.len() / (4 * legs), threads, on_bad)?,
            momenta,
            alpha_s: None,
            legs,
        };
        batch.alpha_s = alpha_s.map(|a| batch.numbers("alpha_s", a)).transpose()?;
        Ok(batch)
    }

    fn leading(&self) -> &[usize] {
        let shape = self.momenta.shape();
        &shape[..shape.len() - 2]
    }

    /// Gives an input that broadcasts to the leading axes followed by `tail`.
    pub fn input<T: Element>(
        &self,
        name: &str,
        object: &Object<'py>,
        tail: &[usize],
    ) -> PyResult<Input<'py, T>> {
        let py = object.py();
        let shape = || self.leading().iter().chain(tail).copied();
        let fits = |array: &PyReadonlyArrayDyn<T>| shape().eq(array.shape().iter().copied());
        if let Some(array) = ready(object).filter(fits) {
            return Ok(Input::Array(array));
        }
        let (leading, tail) = (PyTuple::new(py, self.leading())?, PyTuple::new(py, tail)?);
        let arguments = (name, object, numpy::dtype::<T>(py), leading, tail);
        let array = converter(py, "broadcast")?.call1(arguments)?;
        Ok(Input::Array(array.extract()?))
    }

    /// Gives an input of one number for each point.
    pub fn numbers(&self, name: &str, object: &Object<'py>) -> PyResult<Input<'py, f64>> {
        match object.cast::<PyFloat>() {
            Ok(number) => Ok(Input::Repeated(number.value())),
            Err(_) => self.input(name, object, &[]),
        }
    }

    pub fn optional_input<T: Element>(
        &self,
        name: &str,
        object: Option<&Object<'py>>,
        tail: &[usize],
    ) -> PyResult<Option<Input<'py, T>>> {
        object.map(|o| self.input(name, o, tail)).transpose()
    }

    pub fn column<'a, T: Element + Clone>(
        &self,
        input: &'a Input<'py, T>,
    ) -> PyResult<Column<'a, T>> {
        let points = self.schedule.points;
        let values = match input {
            Input::Array(array) => Cow::Borrowed(array.as_slice()?),
            Input::Repeated(value) => Cow::Owned(filled(value.clone(), points)?),
        };
        let width = values.len() / points.max(1);
        Ok(Column { values, width })
    }

    /// Has `work` fill the wanted outputs. One that is not wanted is `None`, and one without axes
    /// a Python number.
    pub fn some_outputs<T, const N: usize>(
        &self,
        tails: [Tail; N],
        work: impl Fn(&Part, Rows<'_, T, N>) -> bornite::Result<()> + Sync,
    ) -> PyResult<[Object<'py>; N]>
    where
        T: Element + Copy + Default + IntoPyObject<'py>,
    {
        let (py, legs) = (self.momenta.py(), self.legs);
        let mut outputs = [const { Output::Unwanted }; N];
        for (output, tail) in outputs.iter_mut().zip(tails) {
            *output = match (self.leading(), tail) {
                (_, None) => Output::Unwanted,
                ([], Some([])) => Output::Number(T::default()),
                (leading, Some(tail)) => Output::Array(zeros(py, &[leading, tail].concat())?),
            };
        }
        let mut rows = [const { None }; N];
        for (rows, output) in rows.iter_mut().zip(&mut outputs) {
            *rows = match output {
                Output::Unwanted => None,
                Output::Number(number) => Some(std::slice::from_mut(number)),
                Output::Array(array) => Some(array.as_slice_mut()?),
            };
        }
        let momenta = self.momenta.as_slice()?.as_chunks().0;
        let alpha_s = self.alpha_s.as_ref().map(|a| self.column(a)).transpose()?;
        self.schedule.run(py, rows, |points, rows| {
            let part = Part {
                momenta: &momenta[points.start * legs..points.end * legs],
                alpha_s: alpha_s.as_ref().map(|a| &a.values[points.clone()]),
                points,
            };
            work(&part, rows)
        })?;
        let mut objects = std::array::from_fn(|_| py.None().into_bound(py));
        for (object, output) in objects.iter_mut().zip(outputs) {
            match output {
                Output::Unwanted => {}
                Output::Number(number) => *object = number.into_bound_py_any(py)?,
                Output::Array(array) => *object = array.as_any().clone(),
            }
        }
        Ok(objects)
    }

    /// Does the work of [`Self::some_outputs`] when all outputs are wanted.
    pub fn outputs<T, const N: usize>(
        &self,
        tails: [&[usize]; N],
        work: impl Fn(&Part, [&mut [T]; N]) -> bornite::Result<()> + Sync,
    ) -> PyResult<[Object<'py>; N]>
    where
        T: Element + Copy + Default + IntoPyObject<'py>,
    {
        self.some_outputs(tails.map(Some), |part, rows| {
            work(part, rows.map(Option::unwrap_or_default))
        })
    }

    /// Does the work of [`Self::outputs`] for a single output.
    pub fn output<T>(
        &self,
        tail: &[usize],
        work: impl Fn(&Part, &mut [T]) -> bornite::Result<()> + Sync,
    ) -> PyResult<Object<'py>>
    where
        T: Element + Copy + Default + IntoPyObject<'py>,
    {
        let [object] = self.outputs([tail], |part, [rows]| work(part, rows))?;
        Ok(object)
    }
}

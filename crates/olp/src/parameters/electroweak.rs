//! M_Z, M_W and α from whichever of the five electroweak inputs a host has given.
//!
//! At tree level sin²θ = 1 − M_W²/M_Z² and M_W² sin²θ = πα / (√2 G_F), both with real masses
//! unless `g_fermi_modulus` asks for the modulus of the second with complex ones.

use crate::error::{Error, Result};
use bornite::{Complex64, Model};
use std::f64::consts::{PI, SQRT_2};

/// The electroweak inputs stand in their order of precedence, which decides where more are given
/// than are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    ZMass,
    WMass,
    Alpha,
    Fermi,
    Sin2Theta,
}

impl Input {
    pub const ALL: [Self; 5] = [
        Self::ZMass,
        Self::WMass,
        Self::Alpha,
        Self::Fermi,
        Self::Sin2Theta,
    ];

    /// Gives the input's name in a [`Model`].
    pub fn name(self) -> &'static str {
        ["mass(23)", "mass(24)", "alpha", "g_fermi", "sin2_theta_w"][self as usize]
    }
}

/// A value for each [`Input`].
pub(super) type InputValues = [f64; 5];

/// The defaults of OpenLoops 2.1 for G_F, and for α(0) and α(M_Z).
const OPENLOOPS_FERMI: f64 = 1.16637e-5;
const OPENLOOPS_ALPHAS: [f64; 2] = [1.0 / 137.035999074, 1.0 / 128.0];

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Inputs {
    given: [Option<f64>; 5],
    /// Whether the order asks for the G_μ scheme, in which G_F comes before α.
    pub fermi_scheme: bool,
    /// The schemes are present if inputs count as in OpenLoops, where a scheme says which do.
    pub openloops: Option<Schemes>,
    /// The widths of Z and W are here if they enter the relation of α and G_F, and 0 otherwise.
    pub widths: [f64; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Schemes {
    /// The index of the one in use among `alphas`, unless that is G_μ.
    pub chosen: usize,
    /// The two values are α(0) and α(M_Z).
    pub alphas: [f64; 2],
}

impl Inputs {
    pub fn of_openloops() -> Self {
        Self {
            given: [None; 5],
            fermi_scheme: true,
            widths: [0.0; 2],
            openloops: Some(Schemes {
                chosen: 0,
                alphas: OPENLOOPS_ALPHAS,
            }),
        }
    }

    /// Gives α / G_F for these masses of Z and W.
    fn ratio(&self, z: f64, w: f64) -> f64 {
        let squared = |mass: f64, width: f64| Complex64::new(mass * mass, -mass * width);
        let (z2, w2) = (squared(z, self.widths[0]), squared(w, self.widths[1]));
        SQRT_2 * (w2 * (1.0 - w2 / z2)).norm() / PI
    }

    fn completed(&self, z: f64, w: f64, alpha: f64) -> InputValues {
        [z, w, alpha, alpha / self.ratio(z, w), 1.0 - (w / z).powi(2)]
    }

    pub fn values_of(&self, model: &Model) -> Result<InputValues> {
        let get = |input: Input| model.get(input.name());
        Ok(self.completed(get(Input::ZMass)?, get(Input::WMass)?, get(Input::Alpha)?))
    }

    /// Resolves the inputs as OpenLoops does, where the masses always count.
    fn resolve_as_openloops(&self, schemes: &Schemes) -> InputValues {
        let [z, w, alpha, fermi, _] = self.given;
        // The masses are missing only while the defaults are being given.
        let (z, w) = (z.unwrap_or(f64::NAN), w.unwrap_or(f64::NAN));
        let alpha = match self.fermi_scheme {
            true => fermi.unwrap_or(OPENLOOPS_FERMI) * self.ratio(z, w),
            false => alpha.unwrap_or(schemes.alphas[schemes.chosen]),
        };
        self.completed(z, w, alpha)
    }

    pub fn give(&mut self, input: Input, value: f64) -> Result<()> {
        let (limit, range) = match input {
            Input::Sin2Theta => (1.0, "between 0 and 1"),
            _ => (f64::INFINITY, "positive and finite"),
        };
        if !(value > 0.0 && value < limit) {
            return Err(Error::out_of_range(input.name(), value, range));
        }
        self.given[input as usize] = Some(value);
        Ok(())
    }

    /// Defaults stand in for missing inputs. The values may have M_W ≥ M_Z, as they can between
    /// a host's calls.
    pub fn resolve(&self) -> Result<InputValues> {
        if let Some(schemes) = &self.openloops {
            return Ok(self.resolve_as_openloops(schemes));
        }
        let [z, w, mut alpha, mut fermi, sin2] = self.given;
        let [default_z, default_w, default_alpha, default_fermi, _] =
            Self::default().values_of(&Model::new())?;
        if self.fermi_scheme && (fermi.is_some() || alpha.is_none()) {
            (alpha, fermi) = (None, fermi.or(Some(default_fermi)));
        }
        // The product is M_W² sin²θ.
        let product = alpha.zip(fermi).map(|(a, g)| PI * a / (SQRT_2 * g));
        let from_w = |w: f64, sin2: f64| (w / (1.0 - sin2).sqrt(), w);
        let given_z = z.unwrap_or(default_z);
        let (z, w) = match (z, w, product, sin2) {
            (Some(z), Some(w), ..) => (z, w),
            (None, Some(w), Some(product), _) => from_w(w, product / (w * w)),
            (None, None, Some(product), Some(sin2)) => from_w((product / sin2).sqrt(), sin2),
            (_, None, Some(product), _) => {
                let half = given_z * given_z / 2.0;
                let w2 = half + (half * half - 2.0 * half * product).sqrt();
                (given_z, w2.sqrt())
            }
            (None, Some(w), None, Some(sin2)) => from_w(w, sin2),
            (_, None, None, Some(sin2)) => (given_z, given_z * (1.0 - sin2).sqrt()),
            (_, w, None, None) => (given_z, w.unwrap_or(default_w)),
        };
        if !(z.is_finite() && w.is_finite()) {
            return Err(Error::NoRealMasses);
        }
        let from_fermi = |g: f64| g * self.ratio(z, w);
        let alpha = alpha.or(fermi.map(from_fermi)).unwrap_or(default_alpha);
        Ok(self.completed(z, w, alpha))
    }

    /// Gives the message for the user if other inputs overrule `input` by more than the relative
    /// `tolerance`.
    pub fn overruled(&self, input: Input, tolerance: f64) -> Option<Error> {
        let given = self.given[input as usize]?;
        let used = self.resolve().ok()?[input as usize];
        let name = input.name();
        ((given - used).abs() > tolerance * given).then_some(Error::Overruled { name, used, given })
    }
}

//! The settings of MadGraph's run card that bear on matrix elements.

/// A run card's lines read `value = name ! comment`. A value that is no number is NaN here.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunCard {
    /// The degree of each beam, from −1 to 1.
    pub polarisation: [f64; 2],
    /// `bwcutoff`, the widths around a pole within which `$` drops a propagator.
    pub window: Option<f64>,
    /// `me_frame`, the legs in whose rest frame helicities are defined, from 1. It is empty for the
    /// default, which is the incoming legs.
    pub frame: Vec<usize>,
}

impl RunCard {
    pub(super) fn of(statements: &[String]) -> Self {
        let value = |wanted: &str| {
            statements.iter().find_map(|statement| {
                let (value, name) = statement.split('!').next()?.split_once('=')?;
                name.trim()
                    .eq_ignore_ascii_case(wanted)
                    .then_some(value.trim())
            })
        };
        let number = |name| Some(bornite::parse_number(value(name)?).unwrap_or(f64::NAN));
        let places = value("me_frame")
            .unwrap_or_default()
            .split(|c: char| !c.is_ascii_digit());
        let mut frame: Vec<usize> = places.filter_map(|place| place.parse().ok()).collect();
        frame.sort_unstable();
        if frame == [1, 2] {
            frame.clear();
        }
        Self {
            polarisation: ["polbeam1", "polbeam2"].map(|name| number(name).unwrap_or(0.0) / 100.0),
            window: number("bwcutoff"),
            frame,
        }
    }
}

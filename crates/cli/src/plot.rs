//! Line plots as SVG, with the legend beside the axes.

use plotters::coord::Shift;
use plotters::prelude::*;
use std::ops::Range;

const WIDTH: u32 = 900;
const LEGEND_WIDTH: u32 = 270;
const LEGEND_STEP: u32 = 18;

/// The palette of Okabe and Ito, less its yellow, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// An axis, with its ticks at whole numbers or at powers of ten.
pub struct Axis<'a> {
    /// The quantity and its unit.
    pub label: &'a str,
    /// Whether the scale is logarithmic.
    pub logarithmic: bool,
}

/// A curve is one line of a plot. Points that the axes cannot show, such as NaN, are left out.
pub struct Curve {
    /// The entry in the legend.
    pub name: String,
    /// The points (x, y), in the order of drawing.
    pub points: Vec<(f64, f64)>,
}

/// A plot has curves on one pair of axes.
pub struct Plot<'a> {
    /// The line above the axes.
    pub title: &'a str,
    /// The horizontal axis.
    pub x: Axis<'a>,
    /// The vertical axis.
    pub y: Axis<'a>,
    /// The curves, in the order of the legend.
    pub curves: Vec<Curve>,
}

impl Axis<'_> {
    fn place(&self, value: f64) -> f64 {
        if self.logarithmic {
            value.log10()
        } else {
            value
        }
    }

    fn tick(&self, place: f64) -> String {
        let whole = place.round() as i64;
        if self.logarithmic {
            format!("1e{whole}")
        } else {
            whole.to_string()
        }
    }
}

/// Gives the whole numbers around `places`, and as many ticks as keeps each on a whole number.
fn span(places: impl Iterator<Item = f64> + Clone) -> (Range<f64>, usize) {
    let low = places.clone().reduce(f64::min).unwrap_or(0.0).floor();
    let high = places.reduce(f64::max).unwrap_or(0.0).ceil().max(low + 1.0);
    (low..high, ((high - low) as usize + 1).min(12))
}

impl Plot<'_> {
    /// Writes the text of the plot's SVG file.
    pub fn svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        let height = (LEGEND_STEP * self.curves.len() as u32 + 70).max(460);
        self.draw(&SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area())?;
        Ok(svg)
    }

    fn draw(&self, page: &DrawingArea<SVGBackend, Shift>) -> anyhow::Result<()> {
        let visible = |curve: &Curve| {
            let places = curve
                .points
                .iter()
                .map(|&(x, y)| (self.x.place(x), self.y.place(y)));
            places
                .filter(|(x, y)| x.is_finite() && y.is_finite())
                .collect()
        };
        let lines: Vec<Vec<(f64, f64)>> = self.curves.iter().map(visible).collect();
        let (x_range, x_ticks) = span(lines.iter().flatten().map(|point| point.0));
        let (y_range, y_ticks) = span(lines.iter().flatten().map(|point| point.1));
        page.fill(&WHITE)?;
        let (axes, legend) = page.split_horizontally(WIDTH - LEGEND_WIDTH);
        let mut chart = ChartBuilder::on(&axes)
            .caption(self.title, ("sans-serif", 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(x_range, y_range)?;
        (chart.configure_mesh().max_light_lines(0))
            .label_style(("sans-serif", 15))
            .x_desc(self.x.label)
            .x_labels(x_ticks)
            .x_label_formatter(&|&place| self.x.tick(place))
            .y_desc(self.y.label)
            .y_labels(y_ticks)
            .y_label_formatter(&|&place| self.y.tick(place))
            .draw()?;
        for (index, (curve, line)) in self.curves.iter().zip(lines).enumerate() {
            // Each round through the palette takes another marker.
            let (colour, round) = (COLOURS[index % COLOURS.len()], index / COLOURS.len());
            let radius = 3 + 2 * (round / 2) as u32;
            let marker = if round % 2 == 0 {
                colour.filled()
            } else {
                colour.into()
            };
            chart.draw_series(line.iter().map(|&point| Circle::new(point, radius, marker)))?;
            chart.draw_series(LineSeries::new(line, colour))?;
            let y = 52 + (LEGEND_STEP as usize * index) as i32;
            legend.draw(&PathElement::new([(0, y), (24, y)], colour))?;
            legend.draw(&Circle::new((12, y), radius, marker))?;
            legend.draw(&Text::new(
                curve.name.as_str(),
                (30, y - 6),
                ("sans-serif", 15),
            ))?;
        }
        Ok(page.present()?)
    }
}

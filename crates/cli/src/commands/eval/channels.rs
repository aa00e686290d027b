//! `bornite eval` for a set: each channel's value, and their sums by beams.

use super::{correlators_json, write_correlators};
use crate::output::{self, full};
use crate::points::Report;
use crate::subject::{Subject, TABLE, table_json};
use anyhow::Result;
use bornite::{Channels, Momentum, Points, Values};
use serde_json::{Value, json};
use std::io::Write;

pub struct ChannelValues<'a> {
    pub subject: &'a Subject,
    pub set: &'a Channels,
    pub correlators: bool,
    pub accuracy: bool,
}

/// A set has these results at a batch of points. What was not asked for is empty.
pub struct SetBatch {
    values: Vec<f64>,
    tables: Vec<f64>,
    colour: Vec<f64>,
    spin: Vec<f64>,
    accuracy: Vec<f64>,
}

impl ChannelValues<'_> {
    /// Gives the colour correlators and spin tensors of each channel.
    fn correlators<'a>(
        &self,
        batch: &'a SetBatch,
        point: usize,
    ) -> impl Iterator<Item = (&'a [f64], &'a [f64])> {
        let (legs, count) = (self.set.n_legs(), self.set.len());
        let all = (batch.colour.chunks(legs * legs)).zip(batch.spin.chunks(legs * 16));
        all.skip(point * count).take(count)
    }
}

impl Report for ChannelValues<'_> {
    type Batch = SetBatch;

    fn compute(&self, momenta: &[Momentum]) -> (SetBatch, bornite::Result<()>) {
        let (set, legs) = (self.set, self.set.n_legs());
        let count = momenta.len() / legs;
        let correlated = usize::from(self.correlators) * count * set.len();
        let mut batch = SetBatch {
            values: vec![0.0; count * set.len()],
            tables: vec![0.0; count * TABLE],
            colour: vec![0.0; correlated * legs * legs],
            spin: vec![0.0; correlated * legs * 16],
            accuracy: vec![0.0; usize::from(self.accuracy) * count],
        };
        let mut outputs = Values::new()
            .born(&mut batch.values)
            .table(&mut batch.tables);
        if self.correlators {
            outputs = outputs.colour(&mut batch.colour).spin(&mut batch.spin);
        }
        if self.accuracy {
            outputs = outputs.accuracy(&mut batch.accuracy);
        }
        let verdict = set.compute(Points::new(momenta), outputs);
        (batch, verdict)
    }

    fn is_bad(batch: &SetBatch, point: usize) -> bool {
        batch.tables[point * TABLE].is_nan()
    }

    fn json(&self, batch: &SetBatch, point: usize, momenta: &[Momentum]) -> Value {
        let mut document = json!({
            "momenta": momenta,
            "values": batch.values.chunks(self.set.len()).nth(point),
            "table": table_json(&batch.tables[point * TABLE..][..TABLE]),
        });
        if let Some(&accuracy) = batch.accuracy.get(point) {
            document["accuracy"] = accuracy.into();
        }
        if self.correlators {
            let each = |(colour, spin)| correlators_json(momenta.len(), colour, spin);
            let (colour, spin): (Vec<_>, Vec<_>) = self.correlators(batch, point).map(each).unzip();
            (document["colour"], document["spin"]) = (Value::Array(colour), Value::Array(spin));
        }
        document
    }

    fn write(
        &self,
        out: &mut impl Write,
        batch: &SetBatch,
        point: usize,
        momenta: &[Momentum],
    ) -> Result<()> {
        let (channels, n_in) = (self.subject.channels(), self.set.n_incoming());
        output::write_momenta(out, &self.subject.names()?, momenta)?;
        writeln!(out, "\n{:<10} {:>22}", "channel", "|M|^2")?;
        let values = &batch.values[point * channels.len()..];
        for (index, (pdg, &value)) in channels.iter().zip(values).enumerate() {
            let (value, text) = (full(value), output::process_text(n_in, pdg)?);
            writeln!(out, "{index:<10} {value}  {text}")?;
        }
        let table = &batch.tables[point * TABLE..][..TABLE];
        self.subject.write_tables(out, &[("|M|^2", table)])?;
        if let Some(&accuracy) = batch.accuracy.get(point) {
            output::write_accuracy(out, accuracy)?;
        }
        for (pdg, (colour, spin)) in channels.iter().zip(self.correlators(batch, point)) {
            writeln!(out, "\n# {}", output::process_text(n_in, pdg)?)?;
            write_correlators(out, pdg, colour, spin)?;
        }
        Ok(())
    }
}

//! `bornite dipoles` for a set: the real table, the counterterms and their difference.

use super::{Row, write_born_points, write_rows};
use crate::output;
use crate::points::Report;
use crate::subject::{Subject, TABLE, table_json};
use anyhow::Result;
use bornite::{Counterterms, Momentum, Points, SubtractionTerms};
use serde_json::{Value, json};
use std::io::Write;

pub struct SetSubtraction<'a> {
    pub subject: &'a Subject,
    pub counterterms: Counterterms,
    pub mapped: bool,
}

/// A set and its counterterms have these results at a batch of points.
pub struct CountertermBatch {
    real: Vec<f64>,
    tables: Vec<f64>,
    difference: Vec<f64>,
    accuracy: Vec<f64>,
    mapped: Option<Vec<Momentum>>,
}

/// A set and its counterterms have these results at one point.
struct CountertermPoint<'a> {
    real: &'a [f64],
    tables: &'a [f64],
    sum: Vec<f64>,
    difference: &'a [f64],
    accuracy: f64,
    /// Each counterterm's value is the sum of its table.
    rows: Vec<Row<'a>>,
}

impl SetSubtraction<'_> {
    fn point<'a>(&'a self, batch: &'a CountertermBatch, point: usize) -> CountertermPoint<'a> {
        let (list, legs) = (self.counterterms.list(), self.subject.process.n_legs());
        let real = &batch.real[point * TABLE..][..TABLE];
        let tables = &batch.tables[point * list.len() * TABLE..][..list.len() * TABLE];
        let column = |entry: usize| tables.iter().skip(entry).step_by(TABLE).sum();
        let sum: Vec<f64> = (0..TABLE).map(column).collect();
        let born_point = |entry: usize| batch.mapped.as_ref()?.chunks(legs - 1).nth(entry);
        CountertermPoint {
            real,
            tables,
            difference: &batch.difference[point * TABLE..][..TABLE],
            accuracy: batch.accuracy[point],
            sum,
            rows: (list
                .iter()
                .zip(tables.chunks(TABLE))
                .zip(point * list.len()..))
            .map(|((legs, table), entry)| (legs, table.iter().sum(), born_point(entry)))
            .collect(),
        }
    }
}

impl Report for SetSubtraction<'_> {
    type Batch = CountertermBatch;

    fn compute(&self, momenta: &[Momentum]) -> (CountertermBatch, bornite::Result<()>) {
        let legs = self.subject.process.n_legs();
        let count = momenta.len() / legs;
        let each = count * self.counterterms.len();
        let mut batch = CountertermBatch {
            real: vec![0.0; count * TABLE],
            tables: vec![0.0; each * TABLE],
            difference: vec![0.0; count * TABLE],
            accuracy: vec![0.0; count],
            mapped: self.mapped.then(|| vec![[0.0; 4]; each * (legs - 1)]),
        };
        let mut terms = SubtractionTerms::new()
            .real(&mut batch.real)
            .values(&mut batch.tables)
            .difference(&mut batch.difference)
            .accuracy(&mut batch.accuracy);
        if let Some(mapped) = &mut batch.mapped {
            terms = terms.mapped(mapped);
        }
        let verdict = self.counterterms.compute(Points::new(momenta), terms);
        (batch, verdict)
    }

    fn remark(&self) -> Option<String> {
        Some(format!("counterterms: {}", self.counterterms.len()))
    }

    fn is_bad(batch: &CountertermBatch, point: usize) -> bool {
        batch.real[point * TABLE].is_nan()
    }

    fn json(&self, batch: &CountertermBatch, point: usize, momenta: &[Momentum]) -> Value {
        let point = self.point(batch, point);
        let entry = |(row, table)| {
            let mut entry = super::row_json(row);
            entry["table"] = table_json(table);
            entry
        };
        let counterterms = point.rows.iter().zip(point.tables.chunks(TABLE)).map(entry);
        json!({
            "momenta": momenta,
            "real": table_json(point.real),
            "counterterms": counterterms.collect::<Value>(),
            "difference": table_json(point.difference),
            "accuracy": point.accuracy,
        })
    }

    fn write(
        &self,
        out: &mut impl Write,
        batch: &CountertermBatch,
        point: usize,
        momenta: &[Momentum],
    ) -> Result<()> {
        let point = self.point(batch, point);
        output::write_momenta(out, &self.subject.names()?, momenta)?;
        write_rows(out, self.subject.process.n_incoming(), &point.rows)?;
        let tables = [
            ("real", point.real),
            ("counterterms", &point.sum),
            ("difference", point.difference),
        ];
        self.subject.write_tables(out, &tables)?;
        output::write_accuracy(out, point.accuracy)?;
        write_born_points(out, &point.rows)
    }
}

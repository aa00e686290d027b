//! `bornite dipoles` for a set: the real table, the counterterms and their difference.

use super::{Row, write_born_points, write_rows};
use crate::output;
use crate::points::Report;
use crate::subject::{Subject, TABLE, table_json};
use anyhow::Result;
use bornite::{Counterterms, Momentum};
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
    mapped: Option<Vec<Momentum>>,
}

/// A set and its counterterms have these results at one point.
struct CountertermPoint<'a> {
    real: &'a [f64],
    tables: &'a [f64],
    sum: Vec<f64>,
    difference: Vec<f64>,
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
            difference: real.iter().zip(&sum).map(|(r, s)| r - s).collect(),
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
            mapped: self.mapped.then(|| vec![[0.0; 4]; each * (legs - 1)]),
        };
        let verdict = self.counterterms.evaluate(
            momenta,
            None,
            None,
            Some(&mut batch.real),
            Some(&mut batch.tables),
            batch.mapped.as_deref_mut(),
        );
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
            "difference": table_json(&point.difference),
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
            ("difference", &point.difference),
        ];
        self.subject.write_tables(out, &tables)?;
        write_born_points(out, &point.rows)
    }
}

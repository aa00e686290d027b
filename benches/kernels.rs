//! The kernels on each back end, through processes that spend their time in one kind of them.
//!
//! Run with `cargo bench -p bornite`.

use bornite::{Backend, Model, Momentum, Process};
use criterion::{BenchmarkId, Criterion, Throughput};

const POINTS: usize = 32;

fn prepare(text: &str, backend: Backend) -> bornite::Result<(Process, Vec<Momentum>)> {
    let mut model = Model::new();
    model.set_backend(backend)?;
    model.set("precision", 0.0)?;
    let process = Process::new(&model, text)?;
    let points = (0..POINTS as u64).map(|seed| process.random_point(1000.0, seed));
    let momenta = points.collect::<bornite::Result<Vec<_>>>()?.concat();
    Ok((process, momenta))
}

fn recursion(criterion: &mut Criterion) -> bornite::Result<()> {
    for (kernels, text) in [
        ("external currents", "u u~ > d d~"),
        ("gluon vertices", "g g > g g g g"),
        ("massless lines", "d d~ > u u~ g g"),
        ("massive lines", "g g > t t~ g g"),
        ("widths", "g g > b b~ w+ w-"),
        ("assembly", "u u > u u e+ e- g"),
    ] {
        let mut group = criterion.benchmark_group(kernels);
        for backend in Backend::available() {
            let (process, momenta) = prepare(text, backend)?;
            for points in [1, POINTS] {
                let (momenta, mut born) =
                    (&momenta[..points * process.n_legs()], vec![0.0; points]);
                group.throughput(Throughput::Elements(points as u64));
                group.bench_function(BenchmarkId::new(backend.to_string(), points), |bencher| {
                    bencher.iter(|| {
                        process
                            .evaluate(momenta, None, &mut born)
                            .expect("valid points")
                    });
                });
            }
        }
        group.finish();
    }
    Ok(())
}

fn correlators(criterion: &mut Criterion) -> bornite::Result<()> {
    let mut group = criterion.benchmark_group("correlators");
    group.throughput(Throughput::Elements(POINTS as u64));
    for backend in Backend::available() {
        let (process, momenta) = prepare("d d~ > g g g g g", backend)?;
        let legs = process.n_legs();
        let (mut colour, mut spin) = (
            vec![0.0; POINTS * legs * legs],
            vec![0.0; POINTS * legs * 16],
        );
        group.bench_function(BenchmarkId::new("colour", backend), |bencher| {
            bencher.iter(|| {
                process
                    .correlators(&momenta, None, None, Some(&mut colour), None)
                    .expect("valid points")
            });
        });
        group.bench_function(BenchmarkId::new("spin", backend), |bencher| {
            bencher.iter(|| {
                process
                    .correlators(&momenta, None, None, None, Some(&mut spin))
                    .expect("valid points")
            });
        });
    }
    group.finish();
    Ok(())
}

fn main() -> bornite::Result<()> {
    let mut criterion = Criterion::default().configure_from_args();
    recursion(&mut criterion)?;
    correlators(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}

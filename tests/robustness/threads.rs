//! Threads that share a handle, small stacks, and `fork`.

use crate::common::{
    Random, assert_all_close, born, borns, correlators, model, on_each_backend, point, points,
    process,
};
use crate::every_call::EveryCall;
use crate::own_process::alone;
use bornite::{Dipoles, Model};
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

/// Runs `work` for each index on a thread of its own with a stack of 128 KiB.
fn on_small_stacks<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let work = &work;
        let spawn = |index| {
            let builder = thread::Builder::new().stack_size(128 << 10);
            builder.spawn_scoped(scope, move || work(index)).unwrap()
        };
        let running: Vec<_> = (0..threads).map(spawn).collect();
        running.into_iter().map(|t| t.join().unwrap()).collect()
    })
}

#[test]
fn threads_with_small_stacks_give_the_same_values_helicities_and_flows() {
    // Unoptimised kernels would take a minute for the thousand points.
    const EACH: usize = if cfg!(debug_assertions) { 5 } else { 125 };
    let process = process(&Model::new(), "g g > g g g g g");
    let (momenta, mut random) = (points(&process, 8 * EACH), Random::new(1));
    let random: Vec<f64> = (0..8 * EACH).map(|_| random.uniform()).collect();
    let event = |index: usize| {
        let (p, random) = (&momenta[7 * index..][..7], &random[index..=index]);
        let (mut helicities, mut tags) = ([0; 7], [[0; 2]; 7]);
        process.pick_helicities(p, random, &mut helicities).unwrap();
        (process.pick_colour_flow(p, Some(&helicities), random, &mut tags)).unwrap();
        (born(&process, p), helicities, tags)
    };
    let shared = on_small_stacks(8, |t| Vec::from_iter((EACH * t..EACH * (t + 1)).map(event)));
    assert!(shared.concat() == Vec::from_iter((0..8 * EACH).map(event)));
}

#[test]
fn making_and_calling_anything_fits_a_small_stack() {
    alone(
        "threads::making_and_calling_anything_fits_a_small_stack",
        || {
            let wider = [1.0, 2.0].map(|precision| model(&[("precision", precision)]));
            for model in on_each_backend(&[]).into_iter().chain(wider) {
                for text in ["g g > g g g", "u u~ > t t~ g", "u g > e+ ve d g"] {
                    on_small_stacks(1, |_| {
                        let mut calls = EveryCall::new(&process(&model, text), 5);
                        calls.call_all(1);
                        calls.call_all(5);
                    });
                }
            }
            on_small_stacks(1, |_| {
                let process = process(&Model::new(), "u u~ > t t~ d d~ g g");
                EveryCall::new(&process, 1).call_all(1);
            });
        },
    );
}

/// The process is new, so that no table exists before the race.
#[test]
fn threads_race_to_the_first_correlator_call() {
    alone("threads::threads_race_to_the_first_correlator_call", || {
        for text in [
            "g g > g g g g g",
            "u u > u u g g",
            "g g > t t~ g g",
            "u g > z u g g",
        ] {
            let (shared, gate) = (process(&Model::new(), text), Barrier::new(8));
            let p = point(&shared, 1);
            let results = on_small_stacks(8, |index| {
                gate.wait();
                match index % 4 {
                    0 => correlators(&process(&Model::new(), text), &p),
                    _ => correlators(&shared, &p),
                }
            });
            let calm = correlators(&shared, &p);
            assert!(results.iter().all(|result| *result == calm), "{text}");
        }
    });
}

#[test]
fn a_value_does_not_depend_on_what_the_thread_did_before() {
    let target = process(&Model::new(), "u g > u g g");
    let momenta = points(&target, 5);
    let fresh = on_small_stacks(1, |_| {
        (borns(&target, &momenta), correlators(&target, &momenta))
    });
    for text in [
        "g g > t t~ g g",
        "g g > g g",
        "u d~ > w+ g g",
        "d g > d g g",
    ] {
        EveryCall::new(&process(&Model::new(), text), 9).call_all(9);
        assert!(
            fresh[0] == (borns(&target, &momenta), correlators(&target, &momenta)),
            "{text}"
        );
    }
}

/// Another thread keeps making, using and freeing handles, so that a fork may find it anywhere.
#[test]
fn handles_made_before_a_fork_work_in_the_child() {
    alone(
        "threads::handles_made_before_a_fork_work_in_the_child",
        || {
            let real = process(&Model::new(), "u g > u g g");
            let (dipoles, p) = (Dipoles::new(&real).unwrap(), point(&real, 1));
            let expected = born(&real, &p);
            let child = || {
                let mut from_dipoles = [0.0];
                let values = &mut vec![0.0; dipoles.len()];
                (dipoles.evaluate(&p, None, Some(&mut from_dipoles), Some(values), None)).unwrap();
                let own = process(&Model::new(), "d g > d g g");
                let found = [
                    born(&real, &p),
                    correlators(&real, &p).born[0],
                    from_dipoles[0],
                    born(&own, &p),
                ];
                assert_all_close(&found, &[expected; 4], expected, 1e-12, "in the child");
            };
            let done = AtomicBool::new(false);
            let statuses = thread::scope(|scope| {
                scope.spawn(|| {
                    while !done.load(Ordering::Relaxed) {
                        correlators(&process(&Model::new(), "g g > g g g"), &p);
                        born(&real, &p);
                    }
                });
                let statuses = [(); 20].map(|_| in_fork(child));
                done.store(true, Ordering::Relaxed);
                statuses
            });
            assert_eq!(statuses, [0; 20]);
        },
    );
}

/// The wait status of a child that runs `work`. An alarm ends one that hangs.
fn in_fork(work: impl FnOnce()) -> i32 {
    let mut status = -1;
    // SAFETY: glibc's allocator is usable after a fork, and the child leaves without unwinding.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(20);
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
            libc::_exit(i32::from(outcome.is_err()));
        }
        if child > 0 {
            libc::waitpid(child, &mut status, 0);
        }
    }
    status
}

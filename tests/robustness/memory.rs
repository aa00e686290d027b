//! When the library allocates, when it gives memory back, and what it does when there is none.

use crate::allocator::{allocations_in, live_bytes, peak_bytes_in};
use crate::common::{
    assert_close, born, borns, correlators, model, on_each_backend, point, points, process,
};
use crate::every_call::{CALLS, EveryCall};
use crate::own_process::{alone, alone_for_each};
use bornite::{Channels, Counterterms, Dipoles, Model, Process, Result, Status};
use std::thread;

/// What may stay behind: the list of the threads' buffers, and their empty places in it.
const BOOKKEEPING: usize = 16 << 10;

#[test]
fn warm_calls_do_not_allocate() {
    let wider =
        [1.0, 2.0].map(|precision| model(&[("precision", precision), ("accuracy_target", 1e-15)]));
    for model in on_each_backend(&[]).into_iter().chain(wider) {
        let texts = [
            "g g > g g g",
            "g g > t t~ g",
            "u u > e+ e- u u g",
            "u u~ > g g g g",
        ];
        let mut handles = texts.map(|text| EveryCall::new(&process(&model, text), 11));
        // The first round picks the helicities that the later ones evaluate.
        for warm in [false, false, true] {
            for (calls, text) in handles.iter_mut().zip(texts) {
                for (name, count) in CALLS.iter().flat_map(|name| [(name, 1), (name, 11)]) {
                    let made = allocations_in(|| calls.call(name, count).unwrap());
                    assert!(
                        !warm || made == 0,
                        "{name} of {text}, {count} points: {made}"
                    );
                }
            }
        }
    }
}

#[test]
fn warm_calls_of_a_set_do_not_allocate() {
    for precision in [0.0, 2.0] {
        let model = model(&[("precision", precision), ("accuracy_target", 1e-15)]);
        let set = Channels::new(&model, "p p > z j j").unwrap();
        let counterterms = Counterterms::new(&set).unwrap();
        let momenta = set.random_point(500.0, 1).unwrap().repeat(3);
        let [mut a, mut b] = [3, 3 * counterterms.len()].map(|tables| vec![0.0; 169 * tables]);
        let mut calls = || {
            (counterterms.evaluate(&momenta, None, None, Some(&mut a), Some(&mut b), None))
                .unwrap();
            set.insertion_i(&momenta, None, &[91.0; 3], &mut b[..9 * 169])
                .unwrap();
            (set.pick_channel(&momenta, None, &[1.0; 78], &[0.5; 3], &mut [None; 3])).unwrap();
        };
        calls();
        assert_eq!(allocations_in(calls), 0);
    }
}

#[test]
fn a_batch_ten_times_as_long_needs_no_more_scratch() {
    for (text, precision) in [
        ("u u~ > t t~ g", 0.0),
        ("u u~ > z g", 1.0),
        ("u g > u g", 2.0),
    ] {
        let model = model(&[("precision", precision), ("accuracy_target", 1e-15)]);
        let process = process(&model, text);
        let mut calls = EveryCall::at(&process, points(&process, 10).repeat(67));
        for name in CALLS {
            calls.call(name, 67).unwrap();
            assert_eq!(
                allocations_in(|| calls.call(name, 670).unwrap()),
                0,
                "{name} of {text}"
            );
        }
    }
}

#[test]
fn the_first_batch_of_a_large_process_changes_no_single_value() {
    let process = process(&Model::new(), "g g > t t~ g g");
    let p = point(&process, 1);
    let before = born(&process, &p);
    assert_close(borns(&process, &p.repeat(16))[9], before, 1e-12, "batch");
    assert_eq!(born(&process, &p), before);
}

#[test]
fn scratch_is_returned_when_a_thread_ends() {
    alone("memory::scratch_is_returned_when_a_thread_ends", || {
        let mut calls = EveryCall::new(&process(&Model::new(), "g g > t t~ g g"), 9);
        let mut on_a_thread = || thread::scope(|s| s.spawn(|| calls.call_all(9)).join().unwrap());
        // The first calls build the tables that the handle keeps.
        on_a_thread();
        let before = live_bytes();
        let scratch = peak_bytes_in(|| (0..10).for_each(|_| on_a_thread()));
        assert!(scratch > 4 * BOOKKEEPING, "{scratch}");
        assert!(
            live_bytes() <= before + BOOKKEEPING,
            "{before} to {}",
            live_bytes()
        );
    });
}

#[test]
fn freeing_returns_everything_even_from_a_thread_that_lives_on() {
    alone(
        "memory::freeing_returns_everything_even_from_a_thread_that_lives_on",
        || {
            let (send, receive) = std::sync::mpsc::channel::<EveryCall>();
            let (reply, replies) = std::sync::mpsc::channel();
            let worker = thread::spawn(move || {
                for mut calls in receive {
                    calls.call_all(9);
                    reply.send(calls).unwrap();
                }
            });
            let round = |text| {
                send.send(EveryCall::new(&process(&Model::new(), text), 9))
                    .unwrap();
                replies.recv().unwrap().call_all(1);
            };
            round("g g > g g");
            let before = live_bytes();
            for text in ["g g > g g g g", "g g > t t~ g g", "u g > e+ e- u g g"] {
                round(text);
                assert!(
                    live_bytes() <= before + BOOKKEEPING,
                    "{text}: {before} to {}",
                    live_bytes()
                );
            }
            drop(send);
            worker.join().unwrap();
        },
    );
}

/// Six legs may take 10 MB and eight 200 MB, scratch included.
#[test]
fn a_process_takes_about_the_memory_that_it_reports() {
    let cases = [
        ("g g > t t~ g g", 10),
        ("g g > g g g g", 10),
        ("g g > g g g g g g", 200),
        ("d d~ > u u~ g g g g", 200),
    ];
    alone_for_each(
        "memory::a_process_takes_about_the_memory_that_it_reports",
        cases.len(),
        |case| {
            let ((text, megabytes), before) = (cases[case], live_bytes());
            let process = process(&Model::new(), text);
            borns(&process, &points(&process, 4));
            let (used, reported) = (live_bytes() - before, process.memory());
            assert!(
                used <= 2 * reported + (256 << 10),
                "{text}: {used}, reported {reported}"
            );
            correlators(&process, &point(&process, 1));
            let used = live_bytes() - before;
            assert!(used <= megabytes * 1_000_000, "{text}: {used}");
        },
    );
}

/// Runs `work` with only `spare` bytes of address space beyond what the process has.
fn with_spare_memory<T>(spare: u64, work: impl FnOnce() -> T) -> T {
    let kib = status_in_kib("VmSize:");
    let mut usual = libc::rlimit {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the pointers are to live locals.
    unsafe {
        assert_eq!(libc::getrlimit(libc::RLIMIT_AS, &mut usual), 0);
        let tight = libc::rlimit {
            rlim_cur: 1024 * kib + spare,
            ..usual
        };
        assert_eq!(libc::setrlimit(libc::RLIMIT_AS, &tight), 0);
        let outcome = work();
        assert_eq!(libc::setrlimit(libc::RLIMIT_AS, &usual), 0);
        outcome
    }
}

/// An entry of the kernel's account of this process.
pub fn status_in_kib(name: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let size = status.lines().find_map(|line| line.strip_prefix(name));
    size.unwrap().trim_end_matches("kB").trim().parse().unwrap()
}

/// Gives `step` more and more memory until it succeeds, and counts its refusals.
fn starved<T>(refusals: &mut usize, mut step: impl FnMut() -> Result<T>) -> T {
    let mut spare = 64 << 10;
    loop {
        match with_spare_memory(spare, &mut step) {
            Ok(value) => return value,
            Err(error) => assert_eq!(error.status(), Status::OutOfMemory, "{error}"),
        }
        *refusals += 1;
        spare += spare / 2;
    }
}

#[test]
fn finding_no_memory_is_a_status_and_spoils_nothing() {
    let texts = ["g g > g g g g g", "g g > t t~ g g g", "u d > u d s s~ g g"];
    alone_for_each(
        "memory::finding_no_memory_is_a_status_and_spoils_nothing",
        texts.len(),
        |case| {
            let mut refusals = 0;
            let process = starved(&mut refusals, || Process::new(&Model::new(), texts[case]));
            let (p, mut value) = (point(&process, 1), [0.0]);
            starved(&mut refusals, || process.evaluate(&p, None, &mut value));
            let _dipoles = starved(&mut refusals, || Dipoles::new(&process));
            let mut calls = EveryCall::new(&process, 1);
            for name in CALLS {
                starved(&mut refusals, || calls.call(name, 1));
            }
            assert!(refusals > 0);
            assert_eq!(value[0], born(&process, &p));
        },
    );
}

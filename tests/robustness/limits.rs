//! Past a limit, the refusal comes before anything is built.

use crate::allocator::{live_bytes, peak_bytes_in};
use crate::c_host::{Host, bornite_evaluate, last_error};
use crate::common::{born, borns, model, point, points, process};
use crate::memory::status_in_kib;
use crate::own_process::{alone, alone_for_each};
use crate::reported_faults::POINT_A;
use bornite::{Backend, Channels, Error, Model, Process, Status};

/// The first size in a message, in bytes.
fn stated_size(message: &str) -> f64 {
    let words: Vec<&str> = message.split([' ', ',', ';']).collect();
    let size = |pair: &[&str]| {
        let power = ["KiB", "MiB", "GiB", "TiB"]
            .iter()
            .position(|unit| *unit == pair[1])?;
        Some(pair[0].parse::<f64>().ok()? * 1024f64.powi(power as i32 + 1))
    };
    words.windows(2).find_map(size).expect(message)
}

/// A megabyte of tables takes milliseconds, so this bounds the time too.
fn cheap_refusal(model: &Model, text: &str) -> Error {
    let mut refusal = None;
    let peak = peak_bytes_in(|| refusal = Process::new(model, text).err());
    assert!(peak < 4 << 20, "{text}: {peak} bytes");
    refusal.expect(text)
}

#[test]
fn too_many_legs_are_refused_with_the_size_needed() {
    alone(
        "limits::too_many_legs_are_refused_with_the_size_needed",
        || {
            for (start, repeated) in [
                ("g g >", " g g"),
                ("g g > t t~", " g g"),
                ("u u~ > e+ e-", " g g"),
                ("u u~ >", " u u~"),
                ("u d > w+ d d", " s s~"),
            ] {
                let mut smaller = 4096.0 * 1024.0 * 1024.0;
                for pairs in [7, 8, 15, 16, 31, 32, 47] {
                    let error =
                        cheap_refusal(&Model::new(), &format!("{start}{}", repeated.repeat(pairs)));
                    assert_eq!(error.status(), Status::MemoryLimit, "{error}");
                    let size = stated_size(&error.to_string());
                    assert!(size > smaller && size.is_finite(), "{error}");
                    smaller = size;
                }
            }
        },
    );
}

/// Their legs alone do not tell. The search for graphs stops at the limit, or shows that the currents would
/// pass it, long before an eighth of it is taken.
#[test]
fn too_many_graphs_are_refused_before_their_currents_are_built() {
    alone(
        "limits::too_many_graphs_are_refused_before_their_currents_are_built",
        || {
            // The currents of the second take memory in proportion to the lanes of a vector.
            let (usual, by_lanes) = (4096.0, 512.0 * Backend::available()[0].lanes() as f64);
            for (start, repeated, count, orders, limit) in [
                ("z z >", " z", 14, "", usual),
                ("z z > h", " z", 10, "", by_lanes),
                ("h h >", " h", 13, "", usual),
                ("e+ e- >", " e+ e-", 5, "", usual),
                ("u u~ >", " u u~", 4, " QED<=8", usual),
            ] {
                let text = format!("{start}{}{orders}", repeated.repeat(count));
                let error = Process::new(&model(&[("memory_limit", limit)]), &text).unwrap_err();
                assert_eq!(error.status(), Status::MemoryLimit, "{error}");
                let peak = status_in_kib("VmHWM:");
                assert!(peak < 512 << 10, "{text}: {peak} KiB");
            }
            let error = Channels::new(&Model::new(), "p p > w+ w- z z j j j j j j").unwrap_err();
            assert_eq!(error.status(), Status::MemoryLimit, "{error}");
            let peak = status_in_kib("VmHWM:");
            assert!(peak < 512 << 10, "the set: {peak} KiB");
        },
    );
}

#[test]
fn the_size_in_a_refusal_is_enough_and_is_true() {
    let texts = [
        "g g > g g g g g g",
        "g g > t t~ g g g",
        "u d > u d s s~ g g",
        "u g > e+ e- u g g g",
    ];
    alone_for_each(
        "limits::the_size_in_a_refusal_is_enough_and_is_true",
        texts.len(),
        |case| {
            let error = cheap_refusal(&model(&[("memory_limit", 0.01)]), texts[case]);
            assert_eq!(error.status(), Status::MemoryLimit, "{error}");
            assert!(error.to_string().contains("memory_limit"), "{error}");
            // The message rounds.
            let size = 1.1 * stated_size(&error.to_string());
            // The peak would count the block, never touched, with which the library asks for memory.
            let before = live_bytes();
            let process = process(&model(&[("memory_limit", size / 1048576.0)]), texts[case]);
            borns(&process, &points(&process, 4));
            let used = live_bytes() - before;
            assert!(used as f64 <= size, "{used} bytes are in use; {error}");
        },
    );
}

#[test]
fn a_table_that_exists_already_does_not_lift_the_limit() {
    let held = process(&Model::new(), "g g > t t~ g g g");
    let error = Process::new(&model(&[("memory_limit", 0.01)]), "g g > t t~ g g g").unwrap_err();
    assert_eq!(error.status(), Status::MemoryLimit);
    assert!(born(&held, &point(&held, 1)) > 0.0);
}

#[test]
fn overlong_texts_and_lists_are_refused_in_a_short_message() {
    let padded = format!("{:<4096}", "g g > g g");
    assert!(Process::new(&Model::new(), &padded).is_ok());
    for (outcome, limit) in [
        (Process::new(&Model::new(), &format!("{padded} ")), "4096"),
        (
            Process::new(&Model::new(), &format!("g g >{}", " g".repeat(1 << 20))),
            "4096",
        ),
        (Process::from_pdg(&Model::new(), 2, &[21; 101]), "100"),
        (
            Process::from_pdg(&Model::new(), 2, &vec![21; 1 << 20]),
            "100",
        ),
    ] {
        let error = outcome.unwrap_err();
        let message = error.to_string();
        assert!(error.status() != Status::NoTreeAmplitude);
        assert!(message.contains(limit) && message.len() < 200, "{message}");
    }
}

/// A negative `int` from the host arrives as such a length.
#[test]
fn a_batch_longer_than_the_address_space_is_refused() {
    let host = Host::new(c"g g > g g", Backend::Scalar);
    for count in [usize::MAX, usize::MAX / 128 + 1] {
        let mut out = 7.0;
        // SAFETY: no array can have this length, so the library must not read or write one.
        let status = unsafe {
            bornite_evaluate(
                host.process,
                count,
                POINT_A.as_ptr(),
                std::ptr::null(),
                &mut out,
            )
        };
        assert_eq!(
            (status, out),
            (Status::InvalidArgument as i32, 7.0),
            "{}",
            last_error()
        );
    }
}

//! The machine code of small processes: where it lives, and how the library does without it.

use crate::common::{assert_close, correlators, points, process};
use crate::own_process::alone;
use bornite::{Backend, Dipoles, Model, Process, Status};

/// The bytes of executable memory that no file is behind. None of it may be writable.
fn executable_bytes() -> usize {
    let maps = std::fs::read_to_string("/proc/self/maps").unwrap();
    let size = |line: &str| match line.split_whitespace().collect::<Vec<_>>()[..] {
        [range, permissions, _, _, _] if permissions.contains('x') => {
            assert!(!permissions.contains('w'), "{line}");
            let (start, end) = range.split_once('-').unwrap();
            let [start, end] = [start, end].map(|at| usize::from_str_radix(at, 16).unwrap());
            end - start
        }
        _ => 0,
    };
    maps.lines().map(size).sum()
}

fn values(real: &Process) -> Vec<f64> {
    let (momenta, dipoles) = (points(real, 9), Dipoles::new(real).unwrap());
    let mut values = vec![0.0; 9 * dipoles.len()];
    (dipoles.evaluate(&momenta, None, None, Some(&mut values), None)).unwrap();
    values.extend(correlators(real, &momenta).colour);
    values
}

/// A process whose values have been checked against the scalar back end, which has no routines.
fn checked(text: &str) -> Process {
    let mut scalar = Model::new();
    scalar.set_backend(Backend::Scalar).unwrap();
    let (real, expected) = (
        process(&Model::new(), text),
        values(&process(&scalar, text)),
    );
    for (found, expected) in values(&real).into_iter().zip(expected) {
        assert_close(found, expected, 1e-9, text);
    }
    real
}

fn set_switch(value: &str) {
    // SAFETY: the test is alone in its process.
    unsafe { std::env::set_var("BORNITE_ROUTINES", value) };
}

#[test]
fn code_is_shared_and_goes_with_its_last_process() {
    alone(
        "routines::code_is_shared_and_goes_with_its_last_process",
        || {
            let first = checked("u g > u g g");
            let bytes = executable_bytes();
            assert_eq!(bytes > 0, first.backend().lanes() >= 4);
            let second = checked("g d > g g d");
            assert_eq!(executable_bytes(), bytes);
            drop((first, second));
            assert_eq!(executable_bytes(), 0);
        },
    );
}

#[test]
fn the_environment_turns_routines_off() {
    alone("routines::the_environment_turns_routines_off", || {
        set_switch("0");
        let _real = checked("u g > u g g");
        assert_eq!(executable_bytes(), 0);
        set_switch("off");
        let error = Process::new(&Model::new(), "u g > u g").unwrap_err();
        assert_eq!(error.status(), Status::InvalidValue);
        assert!(
            error.to_string().contains("BORNITE_ROUTINES is \"off\""),
            "{error}"
        );
    });
}

/// Makes this thread's `mprotect` refuse executable memory, as hardened systems do.
fn forbid_executable_memory() {
    use libc::{BPF_ABS, BPF_JEQ, BPF_JMP, BPF_JSET, BPF_LD, BPF_RET, BPF_W};
    let step = |code: u32, k: u32, skip: u8| libc::sock_filter {
        code: code as u16,
        jt: 0,
        jf: skip,
        k,
    };
    let (number, protection) = (0, 32);
    let mut filter = [
        step(BPF_LD | BPF_W | BPF_ABS, number, 0),
        step(BPF_JMP | BPF_JEQ, libc::SYS_mprotect as u32, 3),
        step(BPF_LD | BPF_W | BPF_ABS, protection, 0),
        step(BPF_JMP | BPF_JSET, libc::PROT_EXEC as u32, 1),
        step(BPF_RET, libc::SECCOMP_RET_ERRNO | libc::EPERM as u32, 0),
        step(BPF_RET, libc::SECCOMP_RET_ALLOW, 0),
    ];
    let program = libc::sock_fprog {
        len: filter.len() as u16,
        filter: filter.as_mut_ptr(),
    };
    // SAFETY: the kernel copies the filter, which outlives the call.
    unsafe {
        assert_eq!(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0), 0);
        let mode = libc::SECCOMP_MODE_FILTER;
        assert_eq!(
            libc::prctl(libc::PR_SET_SECCOMP, mode, &raw const program),
            0
        );
    }
}

#[test]
fn without_executable_memory_the_kernels_do_the_work() {
    alone(
        "routines::without_executable_memory_the_kernels_do_the_work",
        || {
            forbid_executable_memory();
            let _real = checked("u g > u g g");
            assert_eq!(executable_bytes(), 0);
        },
    );
}

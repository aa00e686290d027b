//! Proves that every kernel, and both ways of every choice, run in cases that agree with the oracle.
//!
//! The library keeps its journal only with debug assertions.

#![cfg(debug_assertions)]

use bornite::modes::{Journal, Mode, journal};
use bornite::{Backend, Model, Process};
use bornite_oracle as oracle;
use bornite_properties::{Case, Report};

/// A case takes the modes of one of these lists, and refuses all others. So the kernels run, and
/// not routines, but for the last two.
#[rustfmt::skip]
mod taken {
    use bornite::modes::Mode::{self, *};

    pub const NONE: &[Mode] = &[];
    pub const PAIRED: &[Mode] = &[
        Tiles, LargestTiles, LightCone, PackedNumbers, PointsInLanes, BatchProgram,
        TabulatedQuotients,
    ];
    pub const SMALL_TILES: &[Mode] = &[
        Tiles, ResolvedLines, CouplingsInLines, SecondCentre, FourierSum,
        SquaresForDipoles, PackedNumbers,
    ];
    pub const RESOLVED: &[Mode] = &[
        Tiles, LargestTiles, ResolvedLines, PointsInLanes, BatchProgram,
    ];
    pub const SOME_ROUTINES: &[Mode] = &[Routines, MappingRoutine, LightCone];
    pub const ALL: &[Mode] = Mode::ALL;
}
use taken::*;

const KERNELS: &[&[Mode]] = &[NONE, PAIRED, SMALL_TILES, RESOLVED];

/// Together these have every kind of vertex, line and colour basis.
const CASES: &[(&str, &[&[Mode]])] = &[
    ("g g > g g g", KERNELS),
    ("g g > g g g g", &[PAIRED, RESOLVED]),
    ("u u~ > g g g", KERNELS),
    ("u u~ > g g g", &[SOME_ROUTINES, ALL]),
    ("u g > u g g g", KERNELS),
    ("u d > u d g", KERNELS),
    ("g g > t t~ g", KERNELS),
    ("u u~ > t t~ g g", KERNELS),
    ("u u~ > a g g g", &[NONE]),
    ("u u~ > a g g g g", &[NONE, PAIRED]),
    ("u u~ > e+ e- g g", KERNELS),
    ("e+ e- > t t~ z", KERNELS),
    ("u u~ > t t~ h", KERNELS),
    ("u u~ > w+ w- z", KERNELS),
    ("u u~ > w+ w- z h", &[PAIRED, RESOLVED]),
    ("e+ e- > w+ w- a a", &[PAIRED]),
    ("w+ w- > z z h", KERNELS),
    ("g b > w+ w- b", KERNELS),
    ("g b > b h g", KERNELS),
    ("g g > h g g", KERNELS),
    ("u g > h u g", KERNELS),
];

/// These runs cannot be made: a massless line has no axial vertex, a real vector on a line is a plain
/// `Weyl`, and an amputated current has a tensor only where its partner has one.
const IMPOSSIBLE: [&str; 4] = [
    "Lines(PackedPair { dirac: false, axial: true }, ..)",
    "Lines(PackedSlash { dirac: false, axial: true }, ..)",
    "Lines(WeylComplex { sign: 0 }, ..)",
    "Contractions(Complex { a: true, b: false }, ..)",
];

fn cases() -> impl Iterator<Item = Case> {
    CASES.iter().flat_map(|&(text, lists)| {
        lists.iter().map(move |taken| {
            let settings = [
                ("higgs_gluon", 1.0),
                ("yukawa(5)", 50.0),
                ("width(6)", 10.0),
            ];
            let mut case = Case::of(1, text, &settings);
            case.modes = Mode::ALL.iter().map(|m| (*m, taken.contains(m))).collect();
            case
        })
    })
}

/// The variants of one of the library's enums, without their comments, each on one line. They are read
/// from its source, so that a new kernel cannot be forgotten.
fn variants(name: &str) -> Vec<String> {
    let source = concat!(
        include_str!("../../../src/amplitude/program/ops.rs"),
        include_str!("../../../src/amplitude/program/kernel.rs"),
    );
    let (_, rest) = source.split_once(&format!("enum {name} {{\n")).unwrap();
    let lines = rest.lines().take_while(|&line| line != "}").map(str::trim);
    let mut variants: Vec<String> = Vec::new();
    for line in lines.filter(|line| !line.starts_with("//")) {
        match line.starts_with(char::is_uppercase) {
            true => variants.push(line.into()),
            false => *variants.last_mut().unwrap() += &format!(" {line}"),
        }
    }
    variants
}

/// Every value of a variant with named fields, as `Debug` writes it.
fn values(variant: &str) -> Vec<String> {
    let types: [(&str, &[&str]); 3] = [
        (": bool", &["false", "true"]),
        (": i8", &["-1", "0", "1"]),
        (": u8", &["1", "4", "6", "8"]),
    ];
    match types.iter().find(|(name, _)| variant.contains(name)) {
        None => vec![variant.trim_end_matches(',').replace(", }", " }")],
        Some((name, all)) => (all.iter())
            .flat_map(|value| values(&variant.replacen(name, &format!(": {value}"), 1)))
            .collect(),
    }
}

/// Every kind of run with each of its kernels, as `Debug` writes it.
fn kernels() -> Vec<String> {
    let of_run = |run: &String| match run.split_once('(') {
        None => values(run),
        Some((name, fields)) if fields.starts_with("Ops<") => vec![format!("{name}(..)")],
        Some((name, fields)) => (variants(fields.split(',').next().unwrap()).iter())
            .flat_map(|kernel| values(kernel))
            .map(|kernel| format!("{name}({kernel}, ..)"))
            .collect(),
    };
    variants("Run").iter().flat_map(of_run).collect()
}

/// Only eight partons have the 720 flows that the matchings are for. The oracle takes seconds for
/// them, so this checks Tᵢ·Tₖ alone, at one point.
fn check_matchings() {
    let text = "u u~ > g g g g g g";
    let expected = oracle::Process::from_text(&oracle::Model::default(), text).unwrap();
    let point = Process::new(&Model::new(), text)
        .unwrap()
        .random_point(500.0, 1)
        .unwrap();
    let square = expected.square(
        &Vec::from_iter(point.iter().map(|&p| oracle::Momentum(p))),
        0.118,
    );
    let correlated = |i: usize| square.correlated(oracle::square::Charges::Pair(i / 8, i % 8));
    let expected: Vec<f64> = (0..64).map(correlated).collect();
    for taken in [false, true] {
        let (mut model, mut colour) = (Model::new(), [f64::NAN; 64]);
        model.set("precision", 0.0).unwrap();
        model.force(Mode::Matchings, taken);
        let process = Process::new(&model, text).unwrap();
        process
            .correlators(&point, None, None, Some(&mut colour), None)
            .unwrap();
        for (found, wanted) in colour.iter().zip(&expected) {
            assert!(
                (found - wanted).abs() < 1e-9 * expected[0],
                "{found}, not {wanted}"
            );
        }
    }
}

/// Whether this processor can give this answer. Packed numbers and routines need four lanes.
fn is_possible(question: &str) -> bool {
    let needs_four_lanes = ["Pack", "Reduce", "Unpack", "Routine"];
    Backend::available()[0].lanes() >= 4
        || !needs_four_lanes.iter().any(|word| question.contains(word))
}

#[test]
fn every_kernel_and_every_mode_runs_against_the_oracle() {
    let ran: Journal = journal(|| {
        Report::of(cases()).without_faults();
        check_matchings();
    });
    let mut wanted: Journal = kernels().into_iter().map(|kernel| (kernel, true)).collect();
    for kernel in IMPOSSIBLE.map(|kernel| (kernel.to_string(), true)) {
        assert!(
            wanted.remove(&kernel) && !ran.contains(&kernel),
            "{kernel:?}"
        );
    }
    for mode in Mode::ALL {
        wanted.extend([false, true].map(|taken| (format!("{mode:?}"), taken)));
    }
    // A kernel asks, for each shape that it has a loop of its own for, whether this is the one.
    wanted.extend(ran.iter().map(|(question, _)| (question.clone(), true)));
    wanted.retain(|entry| is_possible(&entry.0) && !ran.contains(entry));
    assert!(wanted.is_empty(), "these never ran: {wanted:?}");
}

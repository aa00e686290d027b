//! Bad input gets a status and a message that names the cause, and spoils nothing else.

use crate::common::momenta::transverse;
use crate::common::{assert_all_close, born, model, on_each_backend, point, points, process};
use bornite::{Complex64, Dipoles, Model, Momentum, Process, Result, Status};
use std::fmt::Debug;

#[track_caller]
fn assert_fails<T: Debug>(outcome: Result<T>, status: Status, cause: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.status(), status, "{error}");
    assert!(
        error.to_string().contains(cause),
        "{error:?} does not name {cause:?}"
    );
}

#[test]
fn other_spellings_of_a_process() {
    for (text, plain) in [
        ("generate g g > t t~", "g g > t t~"),
        ("add process g g -> t t~ @1 # tops", "g g > t t~"),
        ("g,g->t,tbar", "g g > t t~"),
        ("gluon gluon → t anti-t", "g g > t t~"),
        ("u ubar --> t t_bar", "u u~ > t t~"),
        ("U U~ > T T~", "u u~ > t t~"),
        ("U D > U D", "u d > u d"),
        ("g g > T T~", "g g > t t~"),
        ("e+ e-> u u~ gamma", "e+ e- > u u~ a"),
        ("e+ e--> u u~", "e+ e- > u u~"),
        ("d ubar => tau- nu_taubar", "d u~ > ta- vt~"),
        ("2 -2 -> 6 -6", "u u~ > t t~"),
    ] {
        let expected = bornite::parse_process(plain).unwrap();
        assert_eq!(bornite::parse_process(text), Ok(expected), "{text}");
    }
}

#[test]
fn process_texts() {
    for (text, status, cause) in [
        ("g g > t stop", Status::UnknownParticle, "stop"),
        ("u U > u U", Status::MalformedProcess, "write u~ or u"),
        ("u D > W+", Status::MalformedProcess, "D is ambiguous"),
        ("u U > t t~", Status::MalformedProcess, "U is ambiguous"),
        ("p p > t t~", Status::UnknownParticle, "\"p\""),
        ("g g > g~ g", Status::UnknownParticle, "g~"),
        ("g g t t~", Status::MalformedProcess, ">"),
        ("", Status::MalformedProcess, ">"),
        ("> g g g g", Status::MalformedProcess, "incoming"),
        ("g g g > g g", Status::MalformedProcess, "incoming"),
        ("g g >", Status::MalformedProcess, "legs"),
    ] {
        assert_fails(Process::new(&Model::new(), text), status, cause);
    }
    for code in [0, 7, -21, i32::MIN] {
        let made = Process::from_pdg(&Model::new(), 2, &[21, 21, 21, code]);
        assert_fails(made, Status::UnknownParticle, &code.to_string());
    }
    for n_in in [0, 3, 4, usize::MAX] {
        let made = Process::from_pdg(&Model::new(), n_in, &[21; 4]);
        assert_fails(made, Status::MalformedProcess, "incoming");
    }
}

#[test]
fn a_bad_chain_filter_or_polarisation_is_named_with_its_place() {
    use Status::{InvalidArgument, MalformedProcess, NoTreeAmplitude, Unsupported};
    let nested = format!("z > z z{}", ", (z > z z".repeat(300));
    for (text, status, cause) in [
        (
            "g g > t t~, w+ > e+ ve",
            MalformedProcess,
            "no leg takes the decay at \"w+ > e+ ve\" (column 13)",
        ),
        ("u d~ > w+ g, w- > e- ve~", MalformedProcess, "antiparticle"),
        (
            "g g > t t~, t > b w+, w+ > e+ ve",
            MalformedProcess,
            "goes in brackets",
        ),
        (
            "g g > t t~, (t > b w+, w+ > e+ ve",
            MalformedProcess,
            "')' is missing for the bracket at \"(t >",
        ),
        (
            "g g > t t~, t > b w+)",
            MalformedProcess,
            "closes nothing at \")\" (column 21)",
        ),
        ("u u~ > z{0 g", MalformedProcess, "'}' is missing"),
        (
            "u u~ > z g{0}",
            MalformedProcess,
            "g has no state {0} at \"g{0}\" (column 10)",
        ),
        ("e+ e- > z h{T}", MalformedProcess, "h has no state {T}"),
        ("u u~ > z{A} g", MalformedProcess, "only as a resonance"),
        ("u u~ > z{x} g", MalformedProcess, "'x' is no spin state"),
        ("u u~ > z{T} z{+}", MalformedProcess, "overlap"),
        ("u u~ > z{T} z", MalformedProcess, "overlap"),
        (
            "u u~ > z g, z{0} > e+ e-",
            MalformedProcess,
            "polarised parent",
        ),
        (
            "u u~ > z g, g > d d~",
            InvalidArgument,
            "the resonance g has no width at \"g > d d~\"",
        ),
        (
            "e+ e- > ta+ ta-, ta- > vt e- ve~",
            InvalidArgument,
            "ta- has no width",
        ),
        ("u u~ > z g, z > e+", MalformedProcess, "at least two"),
        (
            "u u~ > z g, z > e+ mu-",
            NoTreeAmplitude,
            "in its part \"z > e+ mu-\"",
        ),
        (
            "u u~ > e+ e- / z a",
            NoTreeAmplitude,
            "its filter \"/ a z\" leaves no graph",
        ),
        (
            "u u~ > h > e+ e-",
            NoTreeAmplitude,
            "its filter \"> h >\" leaves no graph",
        ),
        (
            "u u~ > e+ e- /",
            MalformedProcess,
            "lacks its particles at its end",
        ),
        (
            "u u~ > z z > e+ e- mu+ mu-",
            MalformedProcess,
            "required twice",
        ),
        ("u u~ > z > a > e+ e-", MalformedProcess, "too many"),
        ("g g > g g $$ g", Unsupported, "contact"),
        ("g g > t t~ [virt=QCD]", Unsupported, "no loops"),
        (
            "u u~ > z g QED^2==2, z > e+ e-",
            Unsupported,
            "order of the square",
        ),
        (
            "u u~ > z g, z > e+ e-, z > mu+ mu-",
            InvalidArgument,
            "has 2 channels",
        ),
        (
            "generate g g > t t~; add process u u~ > t t~",
            InvalidArgument,
            "Channels::several",
        ),
        (&nested, Unsupported, "more than 16 brackets"),
    ] {
        assert_fails(Process::new(&Model::new(), text), status, cause);
    }
    let mut model = Model::new();
    model.set("higgs_gluon", 1.0).unwrap();
    assert_fails(
        Process::new(&model, "g g > h, h > g g"),
        Unsupported,
        "only once",
    );
    model.set("beam_polarisation(1)", 0.5).unwrap();
    assert_fails(
        Process::new(&model, "z > e+ e-"),
        InvalidArgument,
        "no two helicities",
    );
    assert_fails(
        Process::new(&model, "e-{L} e+ > z h"),
        InvalidArgument,
        "choose one",
    );
}

#[test]
fn parameters() {
    let mut model = Model::new();
    for name in ["alphas", "mass(99)", "mass()", "ckm(1,2)"] {
        assert_fails(model.set(name, 1.0), Status::UnknownParameter, name);
        assert_fails(model.get(name), Status::UnknownParameter, name);
    }
    for (name, value) in [
        ("mass(6)", -173.0),
        ("mass(6)", f64::NAN),
        ("mass(12)", 0.000511),
        ("mass(23)", 0.0),
        ("width(23)", -1.0),
        ("alpha_s", f64::INFINITY),
        ("n_colours", 2.5),
        ("n_colours", 1.0),
        ("complex_mass", 2.0),
        ("sin2_theta_w", 0.23),
    ] {
        assert_fails(model.set(name, value), Status::InvalidValue, name);
    }
    assert_eq!(model, Model::new());
    model.set("mass(24)", 100.0).unwrap();
    assert_fails(
        Process::new(&model, "u u~ > z g"),
        Status::InvalidValue,
        "mass(24)",
    );
}

#[test]
fn a_refused_call_leaves_its_outputs_and_the_handle_as_they_were() {
    let process = process(&Model::new(), "u g > u g");
    let p = point(&process, 1);
    let (before, v) = (born(&process, &p), [transverse(p[1], 0.0)]);
    let (mut out, mut tags) = ([7.0; 4], [[7; 2]; 4]);
    let invalid =
        |outcome: Result<()>, cause| assert_fails(outcome, Status::InvalidArgument, cause);
    invalid(process.evaluate(&p[..3], None, &mut out[..1]), "momenta");
    invalid(process.evaluate(&p, None, &mut out[..2]), "born");
    invalid(
        process.evaluate(&p, Some(&[0.1, 0.1]), &mut out[..1]),
        "alpha_s",
    );
    let (first, rest) = out.split_at_mut(1);
    invalid(
        process.correlators(&p, None, Some(first), Some(rest), None),
        "colour",
    );
    invalid(
        process.spin_colour_correlators(&p, None, 4, &v, &mut out),
        "4",
    );
    invalid(
        process.spin_colour_correlators(&p, None, 0, &v, &mut out),
        "gluon",
    );
    invalid(
        process.evaluate_helicity(&p, None, &[1; 3], &mut out[..1]),
        "helicities",
    );
    invalid(
        process.pick_colour_flow(&p, None, &[0.5; 2], &mut tags),
        "random",
    );
    assert_eq!((out, tags), ([7.0; 4], [[7; 2]; 4]));
    assert_eq!(born(&process, &p), before);
}

#[test]
fn helicities_random_numbers_and_spin_vectors_out_of_range_give_no_number() {
    let process = process(&Model::new(), "u g > u g");
    let p = point(&process, 1);
    let names = |outcome: Result<()>, cause: &str| {
        let error = outcome.unwrap_err();
        assert!(
            matches!(error.status(), Status::InvalidArgument | Status::BadPoint),
            "{error}"
        );
        assert!(error.to_string().contains(cause), "{error}");
    };
    for helicities in [[1, 0, 1, 1], [2, 1, 1, 1], [1, 1, 1, i32::MIN]] {
        let mut out = [f64::NAN];
        names(
            process.evaluate_helicity(&p, None, &helicities, &mut out),
            "helicit",
        );
        assert!(out[0].is_nan());
    }
    let higgs = Process::new(&Model::new(), "u u~ > z h").unwrap();
    names(
        higgs.evaluate_helicity(&point(&higgs, 1), None, &[1, -1, 1, 1], &mut [0.0]),
        "leg 3 has the helicity 1",
    );
    for random in [-0.1, 1.5, f64::NAN] {
        let (mut helicities, mut tags) = ([0; 4], [[0; 2]; 4]);
        names(
            process.pick_helicities(&p, &[random], &mut helicities),
            "random",
        );
        names(
            process.pick_colour_flow(&p, None, &[random], &mut tags),
            "random",
        );
        assert_eq!((helicities, tags), ([0; 4], [[0; 2]; 4]));
    }
    // The second vector is not orthogonal to the gluon's momentum.
    for v in [[0.0, f64::NAN, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0]] {
        let mut out = [f64::NAN; 4];
        names(
            process.spin_colour_correlators(&p, None, 1, &[v], &mut out),
            "v",
        );
        assert!(out.iter().all(|x| x.is_nan()));
    }
}

/// Points of `g g > g g g` that are not valid, each with a word of its message.
fn bad_points(good: &[Momentum]) -> Vec<(Vec<Momentum>, &'static str)> {
    let with = |leg: usize, p: Momentum| {
        let mut point = good.to_vec();
        point[leg] = p;
        point
    };
    let [e, x, y, z] = good[3];
    let beams = [[500.0, 0.0, 0.0, 500.0], [500.0, 0.0, 0.0, -500.0]];
    let collinear = [
        [250.0, 200.0, 0.0, 150.0],
        [250.0, 200.0, 0.0, 150.0],
        [500.0, -400.0, 0.0, -300.0],
    ];
    let along_beam = [
        [200.0, 0.0, 0.0, 200.0],
        [400.0, 0.0, 150000f64.sqrt(), -100.0],
        [400.0, 0.0, -(150000f64.sqrt()), -100.0],
    ];
    vec![
        (with(3, [e, f64::NAN, y, z]), "NaN"),
        (
            with(0, [f64::INFINITY, 0.0, 0.0, f64::INFINITY]),
            "infinite",
        ),
        (with(3, [1.01 * e, x, y, z]), "leg 3"),
        (with(3, [e, -x, y, z]), "not conserved"),
        (with(3, [-e, -x, -y, -z]), "energy"),
        (vec![[0.0; 4]; 5], "energy"),
        (
            good.iter().map(|p| p.map(|x| x * 1e200)).collect(),
            "energy",
        ),
        ([&beams[..], &collinear].concat(), "singular"),
        ([&beams[..], &along_beam].concat(), "singular"),
    ]
}

type Call<'a> = &'a dyn Fn(&[Momentum], &mut [f64]) -> Result<()>;

#[test]
fn a_bad_point_gets_nan_in_every_call_and_its_neighbours_their_values() {
    const POINTS: usize = 11;
    let wider = [1.0, 2.0].map(|precision| model(&[("precision", precision)]));
    for model in on_each_backend(&[]).into_iter().chain(wider) {
        let process = process(&model, "g g > g g g");
        let dipoles = Dipoles::new(&process).unwrap();
        let good = points(&process, POINTS);
        let (v, helicities) = ([[0.0, 1.0, 0.0, 0.0]; POINTS], [1; 5 * POINTS]);
        let amplitudes = |p: &[Momentum], out: &mut [f64]| {
            let mut complex = vec![Complex64::ZERO; out.len()];
            let outcome = process.amplitudes(p, None, &helicities, &mut complex);
            (out.iter_mut().zip(complex)).for_each(|(x, amplitude)| *x = amplitude.re);
            outcome
        };
        let calls: [(&str, usize, Call); 8] = [
            ("born", 1, &|p, out| process.evaluate(p, None, out)),
            ("accuracy", 1, &|p, out| {
                process.evaluate_with_accuracy(p, None, out, &mut [0.0; POINTS])
            }),
            ("colour", 25, &|p, out| {
                process.correlators(p, None, None, Some(out), None)
            }),
            ("spin", 80, &|p, out| {
                process.correlators(p, None, None, None, Some(out))
            }),
            ("spin-colour", 5, &|p, out| {
                process.spin_colour_correlators(p, None, 0, &v, out)
            }),
            ("helicity", 1, &|p, out| {
                process.evaluate_helicity(p, None, &helicities, out)
            }),
            ("amplitudes", process.n_colour_flows(), &amplitudes),
            ("dipoles", dipoles.len(), &|p, out| {
                dipoles.evaluate(p, None, None, Some(out), None)
            }),
        ];
        for (name, width, call) in calls {
            let mut clean = vec![0.0; POINTS * width];
            call(&good, &mut clean).unwrap();
            for (index, (bad, cause)) in bad_points(&good[..5]).into_iter().enumerate() {
                let (mut momenta, mut out) = (good.clone(), vec![0.0; POINTS * width]);
                momenta[5 * index..][..5].copy_from_slice(&bad);
                let what = format!("{name} on {}, bad point {index}", process.backend());
                let outcome = call(&momenta, &mut out);
                assert!(
                    outcome.is_err(),
                    "{what}: {:?}",
                    &out[index * width..][..width]
                );
                assert_fails(outcome.clone(), Status::BadPoint, cause);
                assert_fails(outcome, Status::BadPoint, &format!("point {index} "));
                for (i, (found, expected)) in out.chunks(width).zip(clean.chunks(width)).enumerate()
                {
                    if i == index {
                        assert!(found.iter().all(|x| x.is_nan()), "{what}: {found:?}");
                    } else {
                        let scale = expected.iter().map(|x| x.abs()).sum();
                        assert_all_close(found, expected, scale, 1e-12, &what);
                    }
                }
            }
        }
    }
}

#[test]
fn a_bad_point_gets_no_pick_and_a_bad_coupling_no_value() {
    let process = process(&Model::new(), "g g > g g g");
    let good = point(&process, 1);
    for (bad, cause) in bad_points(&good) {
        let batch = [&bad[..], &good].concat();
        let (mut helicities, mut tags) = ([9; 10], [[9; 2]; 10]);
        assert_fails(
            process.pick_helicities(&batch, &[0.5; 2], &mut helicities),
            Status::BadPoint,
            cause,
        );
        assert_fails(
            process.pick_colour_flow(&batch, None, &[0.5; 2], &mut tags),
            Status::BadPoint,
            cause,
        );
        assert_eq!(helicities.map(i32::abs), [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
        assert!(tags[..5] == [[0; 2]; 5] && tags[5..].as_flattened().iter().all(|&tag| tag > 500));
    }
    for alpha_s in [-0.1, f64::NAN, f64::INFINITY] {
        let mut out = [0.0; 2];
        let outcome = process.evaluate(&good.repeat(2), Some(&[alpha_s, 0.118]), &mut out);
        assert_fails(outcome, Status::BadPoint, "alpha_s");
        assert!(out[0].is_nan());
        assert_all_close(&out[1..], &[born(&process, &good)], out[1], 1e-12, alpha_s);
    }
}

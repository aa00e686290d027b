//! Identities over seeded random processes of the whole Standard Model, at one order and at all.

use crate::common::identities::{
    colour_violation, frame_dependence, path_dependence, spin_violation,
};
use crate::common::{
    Random, Settings, all_helicities, anti, assert_all_close, assert_close, born, by_helicity,
    changed, correlators, model, process, sweep, terms, with_mixing,
};
use crate::properties::{for_all, frames, leg_orders};
use bornite::{Complex64, Model, Momentum, Process, Status, particle_name};
use std::sync::LazyLock;

const TOLERANCE: f64 = 1e-9;
const ALL_ORDERS: &str = "QED<=20";
const MASSES: Settings = &[("mass(5)", 4.7), ("mass(13)", 5.0), ("mass(15)", 20.0)];
const PHASES: Settings = &[("ckm_phase(2,5)", -1.2), ("ckm_phase(6,1)", 0.4)];
const EFFECTIVE: Settings = &[("higgs_gluon", 1.0), ("mass(5)", 4.7), ("yukawa(1)", 9.0)];

/// What a random draw seldom finds: closed gluon traces beside a quark line, tops that decay, and
/// several bosons on massive lines.
const CHOSEN: [(&str, &str, usize); 12] = [
    ("g g > b b~", "QED=2", 3),
    ("g g > b b~ g", "QED=2", 3),
    ("g g > b b~ g", "QED^2==2", 3),
    ("g g > t t~ h", "QED=1", 3),
    ("g g > h h g", ALL_ORDERS, 3),
    ("u u > u u g", "QED^2==2", 0),
    ("u u > u u h", "QED=3", 3),
    ("g g > b b~ w+ w-", "", 1),
    ("g a > b b~ w+ e- ve~", "", 1),
    ("u b > d b ta+ vt a", "", 2),
    ("g g > t t~ z z h", "", 0),
    ("a a > w+ w- ta+ ta-", "", 2),
];

fn models() -> [Model; 4] {
    let mixed = changed(with_mixing(model(MASSES)), PHASES);
    [
        Model::new(),
        mixed.clone(),
        changed(mixed, &[("complex_mass", 1.0), ("n_colours", 4.0)]),
        model(EFFECTIVE),
    ]
}

struct Case {
    process: Process,
    orders: &'static str,
    point: Vec<Momentum>,
    seed: u64,
}

fn with_legs(model: &Model, n_in: usize, pdg: &[i32], orders: &str) -> bornite::Result<Process> {
    let mut words: Vec<String> = pdg.iter().map(|&c| particle_name(c).unwrap()).collect();
    words.insert(n_in, ">".into());
    Process::new(model, &format!("{} {orders}", words.join(" ")))
}

impl Case {
    /// The model gets the scheme that the process chooses, so that its parts and relatives have the same,
    /// and no width for a leg, whose resonance would break the identities. `None` without a graph or a phase space.
    fn new(
        model: &Model,
        n_in: usize,
        pdg: &[i32],
        orders: &'static str,
        seed: u64,
    ) -> Option<Self> {
        let mut model = changed(model.clone(), &[("width(6)", 10.0)]);
        let chosen = match with_legs(&model, n_in, pdg, orders) {
            Err(error) if error.status() == Status::NoTreeAmplitude => return None,
            made => made.unwrap(),
        };
        let scheme = chosen.get("complex_mass").unwrap();
        model.set("complex_mass", scheme).unwrap();
        for code in pdg.iter().map(|code| code.abs()) {
            model.set(&format!("width({code})"), 0.0).unwrap();
        }
        let process = with_legs(&model, n_in, pdg, orders).unwrap();
        let point = process.random_point(1200.0, seed).ok()?;
        Some(Self {
            process,
            orders,
            point,
            seed,
        })
    }

    fn like(&self, model: &Model, pdg: &[i32]) -> Process {
        with_legs(model, self.process.n_incoming(), pdg, self.orders).unwrap()
    }

    fn with(&self, settings: Settings) -> Process {
        self.like(
            &changed(self.process.model().clone(), settings),
            self.process.pdg(),
        )
    }

    fn born(&self) -> f64 {
        born(&self.process, &self.point)
    }

    fn name(&self) -> String {
        format!("{} (case {})", self.process, self.seed)
    }
}

static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let (models, mut cases) = (models(), Vec::new());
    for (text, orders, model) in CHOSEN {
        let (n_in, pdg) = bornite::parse_process(text).unwrap();
        cases.push(Case::new(&models[model], n_in, &pdg, orders, cases.len() as u64).unwrap());
    }
    // The second pool gives several quark lines, and so several orders.
    let pools = [
        [sweep::particles(), vec![21, 21, 22, 25]].concat(),
        vec![1, -1, 2, -2, 5, -5, 6, -6, 21, 21, 22, 23, 24, -24, 25],
    ];
    let mut random = Random::new(10);
    while cases.len() < 250 {
        let seed = cases.len();
        let particles = &pools[seed / 4 % 2];
        let draw = |_| particles[random.below(particles.len())];
        let legs: Vec<i32> = (0..4 + seed % 3).map(draw).collect();
        if sweep::conserves_charge(&legs) {
            let n_in = if seed % 7 == 0 { 1 } else { 2 };
            let orders = ["", ALL_ORDERS][usize::from(seed % 5 > 1)];
            let mut pdg = legs;
            pdg[..n_in].iter_mut().for_each(|code| *code = anti(*code));
            cases.extend(Case::new(
                &models[seed % 4],
                n_in,
                &pdg,
                orders,
                seed as u64,
            ));
        }
    }
    cases
});

#[test]
fn frames_ward_identities_correlators_and_helicity_sums() {
    for case in CASES.iter() {
        let (process, point) = (&case.process, &case.point[..]);
        for_all(1, case.seed, frames(), |frame| {
            let off = frame_dependence(process, point, &frame);
            assert!(off < TOLERANCE, "{}: frame is off by {off:e}", case.name());
        });
        for (what, off) in [
            ("colour", colour_violation(process, point)),
            ("spin", spin_violation(process, point)),
            ("helicities", path_dependence(process, point)),
        ] {
            assert!(off < TOLERANCE, "{}: {what} is off by {off:e}", case.name());
        }
    }
}

#[test]
fn the_order_of_the_legs_does_not_matter() {
    for case in CASES.iter() {
        let (n, n_in) = (case.process.n_legs(), case.process.n_incoming());
        for_all(1, case.seed, leg_orders(n_in, n), |order| {
            let pdg: Vec<i32> = order.iter().map(|&leg| case.process.pdg()[leg]).collect();
            let point: Vec<Momentum> = order.iter().map(|&leg| case.point[leg]).collect();
            let before = correlators(&case.process, &case.point);
            let after = correlators(&case.like(case.process.model(), &pdg), &point);
            let colour = (0..n * n).map(|i| before.colour[order[i / n] * n + order[i % n]]);
            assert_close(after.born[0], case.born(), TOLERANCE, case.name());
            assert_all_close(
                &after.colour,
                &Vec::from_iter(colour),
                case.born(),
                TOLERANCE,
                case.name(),
            );
        });
    }
}

/// `phase` maps the PDG codes of an element of the CKM matrix and its phase to the new one.
fn rephased(model: &Model, phase: impl Fn(f64, f64, f64) -> f64) -> Model {
    let mut model = model.clone();
    for (up, down) in [2, 4, 6]
        .into_iter()
        .flat_map(|up| [1, 3, 5].map(|down| (up, down)))
    {
        let name = format!("ckm_phase({up},{down})");
        let old = model.get(&name).unwrap();
        model
            .set(&name, phase(up.into(), down.into(), old))
            .unwrap();
    }
    model
}

#[test]
fn quarks_may_be_rephased_and_cp_conjugates_the_ckm_matrix() {
    for case in CASES.iter() {
        let (model, pdg) = (case.process.model(), case.process.pdg());
        let turned = rephased(model, |up, down, phase| phase + up.sqrt() - down * down);
        let found = born(&case.like(&turned, pdg), &case.point);
        assert_close(found, case.born(), TOLERANCE, case.name());

        let pdg: Vec<i32> = pdg.iter().map(|&code| anti(code)).collect();
        let conjugate = case.like(&rephased(model, |_, _, phase| -phase), &pdg);
        let mirrored = Vec::from_iter(case.point.iter().map(|p| [p[0], -p[1], -p[2], -p[3]]));
        assert_close(
            born(&conjugate, &mirrored),
            case.born(),
            TOLERANCE,
            case.name(),
        );
    }
}

#[test]
fn double_double_agrees() {
    for case in CASES.iter().step_by(2) {
        let found = born(&case.with(&[("precision", 1.0)]), &case.point);
        assert_close(found, case.born(), TOLERANCE, case.name());
    }
}

/// Each term is also made as a process of its own, and scaled to the point's α_s by hand.
#[test]
fn terms_add_up_and_follow_each_points_alpha_s() {
    let alpha_s = [0.118, 0.3, 0.0, 0.05, 0.2];
    let several = Vec::from_iter(CASES.iter().filter(|case| case.process.terms().len() > 1));
    assert!(several.len() > 15, "{}", several.len());
    for case in several {
        let (process, batch) = (&case.process, case.point.repeat(alpha_s.len()));
        let (n, count) = (process.n_legs(), process.terms().len());
        let parts = Vec::from_iter(process.terms().iter().map(|term| {
            let orders = format!("QCD^2=={} QED^2=={}", 2 * term.alpha_s, 2 * term.alpha);
            let orders = format!("{} {orders}", case.orders);
            let alone = with_legs(
                process.model(),
                process.n_incoming(),
                process.pdg(),
                &orders,
            );
            let found = correlators(&alone.unwrap(), &case.point);
            (term.alpha_s as i32, [found.born, found.colour, found.spin])
        }));
        let each = terms(process, &batch, Some(&alpha_s));
        let mut found = [1, n * n, 16 * n].map(|size| vec![0.0; size * alpha_s.len()]);
        let [borns, colour, spin] = found.each_mut().map(|out| Some(&mut out[..]));
        (process.correlators(&batch, Some(&alpha_s), borns, colour, spin)).unwrap();
        let mut plain = alpha_s.map(|_| 0.0);
        process
            .evaluate(&batch, Some(&alpha_s), &mut plain)
            .unwrap();
        let scale: f64 = each[count..2 * count].iter().map(|term| term.abs()).sum();
        assert_all_close(&plain, &found[0], scale, TOLERANCE, case.name());
        for (point, alpha_s) in alpha_s.into_iter().enumerate() {
            let scaled = |kind: usize, at: usize| {
                let parts = parts.iter();
                parts.map(move |(power, part)| (alpha_s / 0.118).powi(*power) * part[kind][at])
            };
            let expected = Vec::from_iter(scaled(0, 0));
            assert_all_close(
                &each[point * count..][..count],
                &expected,
                scale,
                TOLERANCE,
                case.name(),
            );
            for (kind, size) in [1, n * n, 16 * n].into_iter().enumerate() {
                let expected = Vec::from_iter((0..size).map(|at| scaled(kind, at).sum::<f64>()));
                assert_all_close(
                    &found[kind][point * size..][..size],
                    &expected,
                    scale,
                    TOLERANCE,
                    case.name(),
                );
            }
        }
    }
}

/// Evenly spread random numbers give each configuration its share of |weight|, to within one.
#[test]
fn helicities_are_picked_by_the_size_of_their_weight() {
    const DRAWS: usize = 40;
    let random = Vec::from_iter((0..DRAWS).map(|i| (i as f64 + 0.5) / DRAWS as f64));
    for case in CASES.iter().filter(|case| case.process.n_legs() < 7) {
        let (process, n) = (&case.process, case.process.n_legs());
        let all = all_helicities(process);
        let weights = by_helicity(process, &case.point, &all.concat());
        let sum: f64 = weights.iter().map(|weight| weight.abs()).sum();
        let mut picked = vec![0; DRAWS * n];
        (process.pick_helicities(&case.point.repeat(DRAWS), &random, &mut picked)).unwrap();
        for (helicities, weight) in all.iter().zip(weights) {
            let count = picked.chunks(n).filter(|pick| pick == helicities).count() as f64;
            let expected = DRAWS as f64 * weight.abs() / sum;
            assert!(
                (count - expected).abs() < 1.001,
                "{}: {helicities:?} {count} times, not {expected}",
                case.name()
            );
        }
    }
}

#[test]
fn amplitudes_square_to_the_value_and_a_pick_is_one_of_their_flows() {
    for case in CASES.iter() {
        let (process, n, flows) = (
            &case.process,
            case.process.n_legs(),
            case.process.n_colour_flows(),
        );
        let (mut helicities, mut tags) = (vec![0; n], vec![[0; 2]; n]);
        (process.pick_helicities(&case.point, &[0.4], &mut helicities)).unwrap();
        (process.pick_colour_flow(&case.point, None, &[0.6], &mut tags)).unwrap();
        let mut basis = vec![[0; 2]; flows * n];
        process.colour_flows(&mut basis).unwrap();
        assert!(
            basis.chunks(n).any(|flow| flow == tags),
            "{}: {tags:?}",
            case.name()
        );

        let (mut amplitudes, mut matrix) = (vec![Complex64::ZERO; flows], vec![0.0; flows * flows]);
        let made = process.amplitudes(&case.point, Some(&[0.2]), &helicities, &mut amplitudes);
        if case.orders.contains('^') {
            assert_eq!(made.unwrap_err().status(), Status::Unsupported);
            continue;
        }
        made.unwrap();
        process.colour_matrix(&mut matrix).unwrap();
        let entry =
            |i: usize| matrix[i] * (amplitudes[i / flows].conj() * amplitudes[i % flows]).re;
        let square: f64 = (0..flows * flows).map(entry).sum();
        let expected = by_helicity(&case.with(&[("alpha_s", 0.2)]), &case.point, &helicities)[0];
        let found = square / (process.average_divisor() * process.symmetry_divisor());
        assert_close(found, expected, TOLERANCE, case.name());
    }
}

/// In g g → h → b b̄ the gluons are a colour singlet. With m the b's mass and y = m, the summed
/// |M|² is that of h → g g times that of h → b b̄, at the mass √s, over the propagator's square.
#[test]
fn a_closed_gluon_trace_stands_beside_a_quark_line() {
    let settings = [("average", 0.0), ("symmetry_factor", 0.0)];
    let model = changed(model(EFFECTIVE), &settings);
    let whole = process(&model, "g g > b b~ QED=2");
    let powers = Vec::from_iter(whole.terms().iter().map(|term| (term.alpha_s, term.alpha)));
    assert_eq!(powers, [(2, 0), (2, 1), (2, 2)]);
    let point = whole.random_point(130.0, 1).unwrap();
    let decay = |text| {
        let decay = process(&changed(model.clone(), &[("mass(25)", 130.0)]), text);
        born(&decay, &decay.random_point(130.0, 1).unwrap())
    };
    let propagator = Complex64::new(130.0 * 130.0 - 125.0 * 125.0, 125.0 * 0.006382339);
    let found = terms(&whole, &point, None);
    assert_close(
        found[0],
        born(&process(&model, "g g > b b~"), &point),
        1e-12,
        "QCD",
    );
    let resonance = decay("h > g g") * decay("h > b b~") / propagator.norm_sqr();
    assert_close(found[2], resonance, 1e-10, "the Higgs boson");
}

//! Decay chains and filters: their points, their limits and their notes.

use crate::common::{assert_close, born, model, point, process};
use bornite::{Model, Momentum, Process};

const TOPS: &str = "g g > t t~ g, (t > b w+, w+ > e+ ve), (t~ > b~ w-, w- > d u~)";

fn mass(momenta: &[Momentum]) -> f64 {
    let [e, x, y, z] = [0, 1, 2, 3].map(|mu| momenta.iter().map(|p| p[mu]).sum::<f64>());
    (e * e - x * x - y * y - z * z).sqrt()
}

#[test]
fn resonances_are_listed_and_random_points_have_them_on_their_poles() {
    let chain = process(&Model::new(), TOPS);
    let listed = Vec::from_iter(
        chain
            .resonances()
            .iter()
            .map(|own| (own.pdg, own.legs.clone())),
    );
    assert_eq!(listed, [(6, 2..5), (24, 3..5), (-6, 5..8), (-24, 6..8)]);
    assert_eq!(chain.pdg(), [21, 21, 5, -11, 12, -5, 1, -2, 21]);
    let point = point(&chain, 3);
    for (pdg, legs) in listed {
        let pole = chain.get(&format!("mass({pdg})")).unwrap();
        assert_close(mass(&point[legs]), pole, 1e-12, pdg);
    }
    assert!(born(&chain, &point) > 0.0);
}

#[test]
fn a_resonance_without_room_for_its_pole_is_off_it() {
    let chain = process(
        &Model::new(),
        "e+ e- > z h, (h > w+ w-, w+ > e+ ve, w- > mu- vm~)",
    );
    let point = point(&chain, 1);
    assert_close(mass(&point[3..]), 125.0, 1e-12, "h");
    assert_close(
        mass(&point[3..5]),
        chain.get("mass(24)").unwrap(),
        1e-12,
        "w+",
    );
    assert!(mass(&point[5..]) < 45.0 && born(&chain, &point) > 0.0);
}

#[test]
fn put_on_shell_keeps_the_masses_of_the_resonances() {
    let (light, heavy) = (
        process(&Model::new(), TOPS),
        process(&model(&[("mass(5)", 4.7)]), TOPS),
    );
    let given = point(&light, 2);
    let mut moved = given.clone();
    heavy.put_on_shell(&mut moved).unwrap();
    assert_close(mass(&moved[2..3]), 4.7, 1e-9, "b");
    for resonance in heavy.resonances() {
        let [before, after] = [&given, &moved].map(|point| mass(&point[resonance.legs.clone()]));
        assert_close(after, before, 1e-12, resonance.pdg);
    }
    assert!(born(&heavy, &moved) > 0.0);
}

#[test]
fn quarks_from_a_colourless_resonance_are_leptons_with_colours() {
    let decayed = |first: &str, second: &str| {
        let text = format!("u u~ > t t~ g, (t > b w+, w+ > {first}), (t~ > b~ w-, w- > {second})");
        process(&Model::new(), &text)
    };
    let (quarks, leptons) = (decayed("u d~", "d u~"), decayed("ve e+", "e- ve~"));
    let point = point(&quarks, 1);
    let value = born(&quarks, &point);
    assert_close(value, 9.0 * born(&leptons, &point), 1e-12, "two pairs");
    assert_eq!(quarks.n_colour_flows(), leptons.n_colour_flows());
    let mut colour = [0.0; 81];
    quarks
        .correlators(&point, None, None, Some(&mut colour), None)
        .unwrap();
    assert_close(colour[9 * 3 + 4], -4.0 / 3.0 * value, 1e-12, "a singlet");
    for row in colour.chunks(9) {
        assert!(row.iter().sum::<f64>().abs() < 1e-12 * value);
    }
    let mut tags = [[0; 2]; 9];
    quarks
        .pick_colour_flow(&point, None, &[0.5], &mut tags)
        .unwrap();
    assert!(tags[3][0] == tags[4][1] && tags[6][0] == tags[7][1] && tags[3][0] != tags[6][0]);
    assert_eq!(
        tags.as_flattened()
            .iter()
            .filter(|&&tag| tag == tags[3][0])
            .count(),
        2
    );
}

/// POWHEG's soft check of `ttb_dec` has this point. It misses its balance by 10⁻⁶ GeV, and the gluon is where the
/// eikonal factor vanishes, so a repair that moves the top off its pole triples the value.
#[test]
fn a_doubtful_point_keeps_the_masses_of_its_resonances() {
    let point = [
        [111.75214810484681, 0.0, 0.0, 111.75214810484681],
        [1469.7169090641999, 0.0, 0.0, -1469.7169090641999],
        [
            541.6437252874221,
            43.58877336848413,
            -181.6206354719043,
            -508.4209759148897,
        ],
        [
            63.800251483351374,
            28.77591044848964,
            -19.274117171015185,
            -53.581036519251455,
        ],
        [
            319.363710427878,
            -53.073053189296935,
            -156.71330775548935,
            -273.1204994791875,
        ],
        [
            0.0007930961346364468,
            0.00012281919227051147,
            -0.0002475740364800912,
            -0.0007433868584029762,
        ],
        [
            244.43316697206626,
            -58.745930251888566,
            81.4920537605881,
            -222.83521707467085,
        ],
        [
            73.97211973567977,
            -2.3885683037755996,
            59.95409724645032,
            -43.26286471110208,
        ],
        [
            338.25529096709266,
            41.8427450980596,
            216.16215664090825,
            -256.7434246212409,
        ],
    ];
    let text = "c~ c > t t~, (t > w+ b g, w+ > e+ ve), (t~ > w- b~, w- > e- ve~)";
    let [as_given, repaired] = [0.0, 1.0].map(|precision| {
        let model = model(&[
            ("mass(6)", 172.0),
            ("mass(5)", 4.75),
            ("precision", precision),
        ]);
        born(&process(&model, text), &point)
    });
    assert_close(repaired, as_given, 1e-5, text);
}

#[test]
fn a_scalar_resonance_factorises() {
    let model = model(&[("mass(5)", 4.7)]);
    let chain = process(&model, "u u~ > t t~ h, h > b b~");
    let point = point(&chain, 1);
    let higgs: Momentum = std::array::from_fn(|mu| point[4][mu] + point[5][mu]);
    let production = born(
        &process(&model, "u u~ > t t~ h"),
        &[&point[..4], &[higgs]].concat(),
    );
    let decay = born(&process(&model, "h > b b~"), &[higgs, point[4], point[5]]);
    let pole = 125.0 * model.get("width(25)").unwrap();
    assert_close(
        born(&chain, &point),
        production * decay / (pole * pole),
        1e-9,
        &chain,
    );
    assert_eq!(chain.get("width(25)"), model.get("width(25)"));
}

#[test]
fn identical_decays_and_products_have_their_factors() {
    for (text, divisor) in [
        ("u u~ > z g g, z > d d~ g g", 4.0),
        ("u u~ > z z, z > e+ e-", 2.0),
        ("u u~ > z z, z > e+ e-, z > mu+ mu-", 1.0),
        ("u u~ > z z, z > e+ e-, z > e- e+", 2.0),
        ("u u~ > z{0} z{T}, z > e+ e-", 1.0),
        ("u u~ > z e+ e-, z > e+ e-", 1.0),
        ("g g > g{+} g{+} g{-}", 2.0),
    ] {
        assert_eq!(
            process(&Model::new(), text).symmetry_divisor(),
            divisor,
            "{text}"
        );
    }
}

#[test]
fn the_window_of_a_filter_follows_its_parameter() {
    let at = |window: f64, text: &str, energy: f64| {
        let process = process(&model(&[("resonance_window", window)]), text);
        born(&process, &process.random_point(energy, 1).unwrap())
    };
    // 100 GeV is 3.6 widths above the pole.
    let (text, whole, photon) = ("u u~ > e+ e- $ z", "u u~ > e+ e-", "u u~ > e+ e- / z");
    assert_close(
        at(3.7, text, 100.0),
        at(3.7, photon, 100.0),
        1e-13,
        "inside",
    );
    assert_close(
        at(3.5, text, 100.0),
        at(3.5, whole, 100.0),
        1e-13,
        "outside",
    );
}

#[test]
fn notes_name_what_a_selection_leaves_unsafe() {
    let notes = |text: &str| Process::new(&Model::new(), text).unwrap().notes().join(" ");
    for (text, note) in [
        ("g g > t w- b~ $$ t~", "gauge invariance may need"),
        ("u u~ > w+ w- / z a", "gauge invariance may need"),
        (TOPS, "Keep it on its pole"),
        (
            "u u~ > z e+ e-, z > mu+ mu-",
            "is a resonance elsewhere too",
        ),
    ] {
        assert!(notes(text).contains(note), "{text}: {}", notes(text));
    }
    for text in [
        "u d~ > w+ g $$ t t~ h, w+ > e+ ve",
        "u g > z > e+ e- u",
        "u d > u d h $$ w+ w- z",
        "g g > t t~, t > b w+, t~ > b~ w-",
    ] {
        assert_eq!(notes(text), "", "{text}");
    }
}

#[test]
fn other_names_of_orders_select_the_same_terms() {
    let terms = |text: &str| process(&Model::new(), text).terms().to_vec();
    for (text, plain) in [
        ("u u~ > t t~ aS=2 aEW=0", "u u~ > t t~ QCD^2<=4 QED^2<=0"),
        ("u u > u u aEW==1", "u u > u u QED^2==2"),
        ("u u > u u WEIGHTED=2", "u u > u u QED=0"),
        ("u u > u u WEIGHTED=4", "u u > u u QED=2"),
        ("u u > u u @2 QED=2", "u u > u u QED=2"),
        ("u u > u u [QCD] @1", "u u > u u"),
    ] {
        assert_eq!(terms(text), terms(plain), "{text}");
    }
    assert_ne!(terms("u u > u u QED=2"), terms("u u > u u"));
}

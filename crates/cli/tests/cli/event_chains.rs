//! Which leg of an event belongs to which decay, and the frame of its helicities. An event's value
//! is that of `eval` for the same text and point.

use crate::event_origins::{ALPHA, Events, Z, card_inputs, own, selected_muon_pair};
use crate::support::{assert_close, file, input, json};

type Momentum = [f64; 4];

/// Options that give `eval` the model of `partial_card.lhe`.
fn evaluated(text: &str, options: &[&str]) -> serde_json::Value {
    let card = input("partial_card.lhe");
    let model = ["eval", text, "--card", &card, "--set", "complex_mass=0"];
    json(&[&model, options].concat())["points"][0].clone()
}

/// A random point of a process in its rest frame, and the value there.
fn point(text: &str) -> (Vec<Momentum>, f64) {
    let found = evaluated(text, &[]);
    (
        serde_json::from_value(found["momenta"].clone()).unwrap(),
        found["born"].as_f64().unwrap(),
    )
}

fn value(text: &str, point: &[Momentum]) -> f64 {
    let momenta = file(&own("point.json"), serde_json::to_string(point).unwrap());
    evaluated(text, &["--momenta", &momenta])["born"]
        .as_f64()
        .unwrap()
}

/// Boosts along the beams by a rapidity.
fn boosted(point: &[Momentum], by: f64) -> Vec<Momentum> {
    let (cosh, sinh) = (by.cosh(), by.sinh());
    point
        .iter()
        .map(|&[e, x, y, z]| [cosh * e + sinh * z, x, y, cosh * z + sinh * e])
        .collect()
}

/// A file of one event. Each row has a PDG code, a status, a mother, a leg of the point and a helicity.
fn events(command: &str, point: &[Momentum], rows: &[(i32, i32, usize, usize, i32)]) -> Events {
    let mut text = format!("<event>\n{} 1 1 91 0.0075 0.118\n", rows.len());
    for &(pdg, status, mother, leg, spin) in rows {
        let [e, x, y, z] = point[leg];
        text +=
            &format!("{pdg} {status} {mother} {mother} 0 0 {x:e} {y:e} {z:e} {e:e} 0 0 {spin}\n");
    }
    (Events::of("partial_card.lhe").without("<event>", "</event>"))
        .with("</Les", &(text + "</event>\n</Les"))
        .with("e- e+ > mu- mu+", command)
}

#[test]
fn mothers_give_identical_particles_to_their_decays() {
    let chain = "u u~ > z z, z > e+ e-, z > e+ e-";
    let (p, expected) = point(chain);
    let listed = |command, [first, second]: [usize; 2]| {
        let beams = [
            (2, -1, 0, 0, 9),
            (-2, -1, 0, 1, 9),
            (23, 2, 1, 0, 9),
            (23, 2, 1, 0, 9),
        ];
        let leptons = [
            (11, 1, second, 5, 9),
            (-11, 1, 3, 2, 9),
            (-11, 1, 4, 4, 9),
            (11, 1, first, 3, 9),
        ];
        events(command, &p, &[beams, leptons].concat())
    };
    let crossed = value(chain, &[0, 1, 2, 5, 4, 3].map(|leg| p[leg]));
    assert!(crossed < 0.1 * expected);
    for command in [
        chain,
        "p p > z z, z > l+ l-",
        "p p > z z\n]]>\n</MG5ProcCard>\n<madspin>\ndefine x = e+ e-\ndecay z > x x\n</madspin>\n<MG5ProcCard>\n<![CDATA[",
    ] {
        assert_close(listed(command, [3, 4]).born(&[]), expected, 1e-8);
        assert_close(listed(command, [4, 3]).born(&[]), crossed, 1e-8);
    }
    listed(chain, [1, 1]).has_no_value("do not tell which leg is which");
}

#[test]
fn the_kth_decay_belongs_to_the_kth_polarised_resonance() {
    let (p, expected) = point("u u~ > z{0} z{T}, z > mu+ mu-, z > e+ e-");
    let rows = [
        (2, -1, 0, 0, 9),
        (-2, -1, 0, 1, 9),
        (-11, 1, 1, 4, 9),
        (11, 1, 1, 5, 9),
        (-13, 1, 1, 2, 9),
        (13, 1, 1, 3, 9),
    ];
    let command = "p p > z{0} z{T}, z > mu+ mu-, z > e+ e-";
    assert_close(
        events(command, &boosted(&p, 1.0), &rows).born(&[]),
        expected,
        1e-8,
    );
    events("p p > z{0} z{T}, z > l+ l-", &p, &rows).has_no_value("which leg is which");
}

#[test]
fn braces_and_helicities_refer_to_the_frame_of_the_generator() {
    let text = "u u~ > z{0} z{T}";
    let (p, expected) = point(text);
    let lab = boosted(&p, 1.0);
    let rows = [
        (2, -1, 0, 0, -1),
        (-2, -1, 0, 1, 1),
        (23, 1, 1, 3, 1),
        (23, 1, 1, 2, 0),
    ];
    let braced = events("p p > z{0} z{T}", &lab, &rows);
    assert_close(braced.born(&[]), expected, 1e-8);
    let signed = events("p p > z{+0} z{T}", &lab, &rows);
    assert_close(signed.born(&[]), expected, 1e-8);
    let frame = |legs: &str| {
        braced.with(
            "<slha>",
            &format!("<MGRunCard>\n{legs} = me_frame\n</MGRunCard>\n<slha>"),
        )
    };
    assert_close(frame("[3, 4]").born(&[]), expected, 1e-8);
    frame("3").has_no_value("at rest");
    frame("1").has_no_value("no rest frame");
    frame("3, 5").has_no_value("a leg that it lacks");

    // The braces leave out the beams' average of 4, and the symmetry factor of 2.
    let (one, plain) = ("u{L} u~{R} > z{0} z{R}", events("p p > z z", &lab, &rows));
    assert_close(plain.born(&["--helicities"]), value(one, &p) / 8.0, 1e-8);
    let other_generator = plain.without("<MG5ProcCard>", "</MG5ProcCard>");
    let options = ["--helicities", "--set", "complex_mass=0"];
    assert_close(other_generator.born(&options), value(one, &lab) / 8.0, 1e-8);
}

#[test]
fn me_frame_counts_legs_as_the_file_lists_them() {
    let text = "u u~ > z{0} g a";
    let (p, _) = point(text);
    let rest: Momentum = std::array::from_fn(|mu| p[2][mu] + p[4][mu]);
    let mass = (rest[0].powi(2) - rest[1..].iter().map(|x| x * x).sum::<f64>()).sqrt();
    let moved = |q: &Momentum| -> Momentum {
        let along: f64 = (1..4).map(|i| q[i] * rest[i]).sum();
        let shift = along / (mass * (rest[0] + mass)) - q[0] / mass;
        std::array::from_fn(|mu| {
            if mu == 0 {
                (rest[0] * q[0] - along) / mass
            } else {
                q[mu] + shift * rest[mu]
            }
        })
    };
    let rows = [
        (2, -1, 0, 0, 9),
        (-2, -1, 0, 1, 9),
        (23, 1, 1, 2, 9),
        (21, 1, 1, 3, 9),
        (22, 1, 1, 4, 9),
    ];
    let card = "<MGRunCard>\n3, 5 = me_frame\n</MGRunCard>\n<slha>";
    let found = events(text, &boosted(&p, -0.5), &rows)
        .with("<slha>", card)
        .born(&[]);
    assert_close(
        found,
        value(text, &Vec::from_iter(p.iter().map(moved))),
        1e-8,
    );
}

#[test]
fn a_real_emission_keeps_the_selection_of_its_born() {
    let (p, expected) = point("u g > e+ e- u / a");
    let rows = [
        (2, -1, 0, 0, 9),
        (21, -1, 0, 1, 9),
        (-11, 1, 1, 2, 9),
        (11, 1, 1, 3, 9),
        (2, 1, 1, 4, 9),
    ];
    assert_close(
        events("u u~ > e+ e- QCD=0 / a [QCD]", &p, &rows).born(&[]),
        expected,
        1e-8,
    );
    events("u u~ > e+ e- / a", &p, &rows).has_no_value("fit none");
}

#[test]
fn weights_go_by_the_listed_helicities_on_request() {
    let events = Events::of("polarised_beams.lhe");
    let of = |inputs| selected_muon_pair(250.0, inputs, [1.0, -1.0], [1.0; 2], 1.0);
    let expected = of([ALPHA, 80.0, Z]) / of(card_inputs());
    assert_close(expected, 1.023566, 1e-6);
    let options = [
        "--set",
        "mass(24)=80",
        "--set",
        "alpha=1/132.507",
        "--helicities",
    ];
    assert_close(events.ratio(&options), expected, 1e-10);
    assert_close(events.born(&["--helicities"]), of(card_inputs()), 1e-10);
    assert_close(events.ratio(&options[..4]), 1.023604, 1e-6);
    assert_close(
        events
            .with("0 0 -1\n</event>", "0 0 9\n</event>")
            .ratio(&options),
        1.023604,
        1e-6,
    );
}

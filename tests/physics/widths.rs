//! Which scheme and which widths a process takes when the user sets nothing.

use crate::common::momenta::{dot, total};
use crate::common::{assert_close, born, model, on_each_backend, point, process};
use bornite::{Channels, Model};

#[test]
fn a_process_has_complex_masses_if_a_vertex_has_electroweak_bosons_alone() {
    for (text, expected) in [
        ("g g > t t~ h", 0.0),
        ("u u~ > e+ e- mu+ mu-", 0.0),
        ("u u~ > z z", 0.0),
        ("u u~ > d d~ u u~ QED=2", 0.0),
        ("u u~ > d d~ u u~ QED=4", 1.0),
        ("u u~ > w+ w-", 1.0),
        ("u d~ > e+ ve a", 1.0),
        ("u u~ > z h", 1.0),
        ("g g > t t~ h h", 1.0),
    ] {
        let scheme = |settings| process(&model(settings), text).get("complex_mass").unwrap();
        assert_eq!(scheme(&[]), expected, "{text}");
        assert_eq!(scheme(&[("complex_mass", 0.0)]), 0.0, "{text}");
        assert_eq!(scheme(&[("complex_mass", 1.0)]), 1.0, "{text}");
        let unset = [("complex_mass", 1.0 - expected), ("complex_mass", -1.0)];
        assert_eq!(scheme(&unset), expected, "{text}");
    }
}

#[test]
fn a_leg_is_stable_unless_its_species_can_reach_a_pole() {
    let defaults = Model::new();
    for (text, name, is_kept) in [
        ("g g > t t~ g", "width(6)", false),
        ("b g > w+ w- b", "width(6)", true),
        ("b g > w+ w- b", "width(24)", false),
        ("g g > t w- b~", "width(6)", true),
        ("u u~ > w+ e- ve~", "width(24)", true),
        ("u d > d d w+ QCD=0", "width(24)", false),
        ("e+ e- > z h", "width(23)", false),
        ("h > z e+ e-", "width(23)", false),
        ("t > b w+ g", "width(6)", false),
    ] {
        let process = process(&defaults, text);
        let expected = defaults.get(name).unwrap() * f64::from(is_kept);
        assert_eq!(process.get(name).unwrap(), expected, "{name} of {text}");
        assert_eq!(process.model(), &defaults);
    }
    let heavy = process(&model(&[("mass(25)", 200.0)]), "h > z e+ e-");
    assert_eq!(heavy.get("width(23)").unwrap(), 2.441404);
}

/// The decay has one graph, so the width's only effect is its Breit-Wigner factor.
#[test]
fn a_resonance_of_a_legs_species_has_its_width_in_the_denominator() {
    let (mass, width) = (91.188_f64, 2.441404_f64);
    let settings = [("mass(25)", 300.0), ("complex_mass", 0.0)];
    let stable = model(&[&settings[..], &[("width(23)", 0.0)]].concat());
    let stable = process(&stable, "h > z ve ve~");
    for model in on_each_backend(&settings) {
        let process = process(&model, "h > z ve ve~");
        let p = point(&process, 1);
        let pair = total(&p[2..]);
        let off_shell = (dot(pair, pair) - mass * mass).powi(2);
        let expected = born(&stable, &p) * off_shell / (off_shell + (mass * width).powi(2));
        assert_close(born(&process, &p), expected, 1e-12, process.backend());
    }
}

/// The crossings of one family share a program, and only some of them reach the W's pole.
#[test]
fn each_channel_of_a_set_has_a_width_only_where_it_reaches_the_pole() {
    let model = model(&[("width(24)", 20.0)]);
    let set = Channels::new(&model, "define q = u u~ d d~; q q > w+ q q QCD=0").unwrap();
    let (p, mut values) = (set.random_point(300.0, 1).unwrap(), vec![0.0; set.len()]);
    set.evaluate(&p, None, Some(&mut values), None).unwrap();
    let mut resonant = 0;
    for (channel, &value) in values.iter().enumerate() {
        let alone = process(&model, &set.process(channel).unwrap().to_string());
        resonant += usize::from(alone.get("width(24)").unwrap() > 0.0);
        assert_close(value, born(&alone, &p), 1e-11, &alone);
    }
    assert!(0 < resonant && resonant < set.len());
}

#[test]
fn a_set_chooses_once_for_all_its_channels() {
    let set = Channels::new(&Model::new(), "define q = u u~ g; q q > q q z QED<=3").unwrap();
    assert_eq!(set.get("complex_mass").unwrap(), 0.0);
    let set = Channels::new(&Model::new(), "define q = u u~ d d~ g; q q > q q z QED<=3").unwrap();
    assert_eq!(set.get("complex_mass").unwrap(), 1.0);
    let (p, mut values) = (set.random_point(500.0, 1).unwrap(), vec![0.0; set.len()]);
    set.evaluate(&p, None, Some(&mut values), None).unwrap();
    for (channel, &value) in values.iter().enumerate() {
        let channel = set.process(channel).unwrap();
        assert_eq!(channel.get("complex_mass").unwrap(), 1.0);
        assert_close(value, born(channel, &p), 1e-11, channel);
    }
}

//! Sets with chains, filters and polarisations, and texts that need several sets.

use crate::common::{assert_all_close, born, model};
use bornite::{Channels, Model, Status};

fn set(model: &Model, text: &str) -> Channels {
    Channels::new(model, text).unwrap()
}

#[test]
fn each_channel_has_the_value_of_its_own_process() {
    for text in [
        "p p > w+ j, w+ > l+ vl",
        "p p > z z, z > l+ l-, z > j j",
        "p p > t t~, (t > b w+, w+ > l+ vl), (t~ > b~ w-, w- > j j)",
        "p p > t w- j $$ t~",
        "p p > z > l+ l- j",
        "p p > j j j $$ u c~",
        "p p > w+{0} w-{T} j $ t t~, w+ > l+ vl, w- > l- vl~",
        "p p > w+{+} j",
        "e-{L} e+{R} > j j",
        "p{R} p > t{L} t~",
    ] {
        let set = set(&Model::new(), text);
        let (point, mut values) = (set.random_point(900.0, 1).unwrap(), vec![0.0; set.len()]);
        set.evaluate(&point, None, Some(&mut values), None).unwrap();
        let alone = Vec::from_iter(
            (0..set.len()).map(|channel| born(set.process(channel).unwrap(), &point)),
        );
        assert_all_close(
            &values,
            &alone,
            alone.iter().copied().fold(0.0, f64::max),
            1e-10,
            text,
        );
    }
}

#[test]
fn a_polarisation_that_nothing_has_gives_zero() {
    let set = set(&Model::new(), "e-{L} e+{L} > j j");
    let mut values = vec![1.0; set.len()];
    set.evaluate(
        &set.random_point(200.0, 1).unwrap(),
        None,
        Some(&mut values),
        None,
    )
    .unwrap();
    assert_eq!(values, [0.0; 5]);
}

#[test]
fn like_legs_take_each_unordered_combination_of_decays() {
    for (text, count) in [
        ("u u~ > z z, z > l+ l-", 3),
        ("u u~ > z{0} z{T}, z > l+ l-", 4),
        ("u u~ > z z, z > e+ e-, z > l+ l-", 2),
        ("u u~ > z z, z > e+ e-, z > mu+ mu-, z > u u~", 6),
        ("u u~ > z z z, z > e+ e-, z > mu+ mu-", 4),
    ] {
        assert_eq!(set(&Model::new(), text).len(), count, "{text}");
    }
}

/// The masses of the legs of each set of a text, and its number of channels.
fn shapes(model: &Model, text: &str) -> Vec<(Vec<f64>, usize)> {
    let sets = Channels::several(model, text).unwrap();
    Vec::from_iter(sets.iter().map(|set| (set.masses().to_vec(), set.len())))
}

#[test]
fn several_processes_and_labels_of_several_masses_are_split() {
    let (plain, z, w) = (Model::new(), 91.188, Model::new().get("mass(24)").unwrap());
    let both = [(vec![0.0, 0.0, z, 0.0], 30), (vec![0.0; 4], 30)];
    assert_eq!(
        shapes(&plain, "generate p p > z j; add process p p > a j"),
        both
    );
    assert_eq!(
        shapes(
            &plain,
            "generate p p > h h z\ngenerate p p > z j\nadd process p p > a j"
        ),
        both
    );
    let bosons = [
        (vec![0.0, 0.0, w, 125.0], 8),
        (vec![0.0, 0.0, z, 125.0], 10),
    ];
    assert_eq!(shapes(&plain, "define v = w+ w- z; p p > v h"), bosons);
    // The lowest order is that of all sets together, so the photon's is left out.
    assert_eq!(shapes(&plain, "define p = g a; p p > t t~").len(), 1);
    let massive = model(&[("mass(5)", 4.7)]);
    let jets = shapes(&massive, "define j = j b b~; g g > j j");
    assert_eq!(jets, [(vec![0.0; 4], 5), (vec![0.0, 0.0, 4.7, 4.7], 1)]);
    let error = Channels::new(&plain, "u u~ > z g, z > e+ e-, z > u u~ g").unwrap_err();
    assert!(error.to_string().contains("Channels::several"), "{error}");
    assert_eq!(shapes(&plain, "u u~ > z g, z > e+ e-, z > u u~ g").len(), 2);
}

#[test]
fn a_process_card_is_read_whole() {
    let card = "\u{feff}#*** a banner ***\r\nset group_subprocesses Auto\r\nimport model sm\r\n\
        define l+ = e+ mu+ ta+\r\ngenerate p p > t t~, (t > b w+, w+ > l+ \\\r\nvl), t~ > b~ w- @0\r\n\
        add process p p > t t~ j # one more\r\noutput tops -nojpeg\r\nlaunch\r\nshower=OFF\r\ndone\r\n";
    let sets = Channels::several(&Model::new(), card).unwrap();
    assert_eq!(Vec::from_iter(sets.iter().map(Channels::len)), [18, 25]);
    assert_eq!(sets[0].model().get("mass(5)"), Ok(4.7));
    let light = Channels::several(
        &model(&[("mass(5)", 4.7)]),
        &card.replace("sm", "sm-no_b_mass"),
    );
    assert_eq!(light.unwrap()[1].len(), 31);
    for (name, status) in [
        ("SMEFTsim_top", Status::Unsupported),
        ("sm-ckm", Status::InvalidArgument),
    ] {
        let error = Channels::several(&Model::new(), &card.replace("sm", name)).unwrap_err();
        assert!(
            error.status() == status && error.to_string().contains(name),
            "{error}"
        );
    }
}

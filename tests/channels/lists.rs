//! Which channels a set has.

use crate::common::graphs::Vertices;
use crate::common::sweep::for_each_content;
use crate::common::{model, outgoing_codes, with_mixing};
use crate::support::set;
use bornite::{Channels, Model};

/// Every channel with its final state sorted, in order.
fn listed(set: &Channels) -> Vec<Vec<i32>> {
    let sorted = |channel| {
        let mut pdg = set.pdg(channel).unwrap().to_vec();
        pdg[set.n_incoming()..].sort_unstable();
        pdg
    };
    let mut channels: Vec<_> = (0..set.len()).map(sorted).collect();
    channels.sort();
    channels
}

#[test]
fn a_set_has_each_channel_of_the_lowest_order_once() {
    let partons = [21, 1, -1, 2, -2, 3, -3, 4, -4];
    let heavy = model(&[("mass(5)", 4.7)]);
    for model in [heavy.clone(), with_mixing(heavy)] {
        let vertices = Vertices::new(&model);
        for (text, named, jets) in [
            ("p p > j j j", &[][..], 3),
            ("p p > e+ ve j j", &[-11, 12], 2),
            ("p p > h j j", &[25], 2),
            ("p p > t j", &[6], 1),
        ] {
            let mut found = Vec::new();
            for (a, b) in partons.iter().flat_map(|&a| partons.map(|b| (a, b))) {
                for_each_content(&partons, jets, &mut |jets| {
                    let mut pdg = [&[a, b], named, jets].concat();
                    pdg[2..].sort_unstable();
                    if crate::common::sweep::conserves_charge(&outgoing_codes(2, &pdg)) {
                        found.extend(
                            vertices
                                .lowest_order(&outgoing_codes(2, &pdg))
                                .map(|order| (order, pdg)),
                        );
                    }
                });
            }
            found.sort();
            let lowest = found.iter().filter(|(order, _)| *order == found[0].0);
            let expected: Vec<_> = lowest.map(|(_, pdg)| pdg.clone()).collect();
            let channels = Channels::new(&model, text).map_or(Vec::new(), |set| listed(&set));
            assert_eq!(channels, expected, "{text}");
        }
    }
}

#[test]
fn named_legs_keep_their_places() {
    let set = set(&Model::new(), "p g > j e+ j e-");
    for channel in 0..set.len() {
        let pdg = set.pdg(channel).unwrap();
        assert_eq!([pdg[1], pdg[3], pdg[5]], [21, -11, 11]);
    }
    assert_eq!(set.len(), 15);
}

#[test]
fn labels_can_be_defined_and_may_share_members() {
    let of = |text| listed(&set(&Model::new(), text));
    assert_eq!(
        of("define bj = b b~; g p > z bj"),
        [[21, -5, -5, 23], [21, 5, 5, 23]]
    );
    let four = "define p = g u d s c u~ d~ s~ c~ # four flavours\ndefine j = p\np p > j j";
    assert_eq!(
        of(four),
        listed(&set(&model(&[("mass(5)", 4.7)]), "p p > j j"))
    );
    assert_eq!(of("define q = u u~; g g > q j"), [[21, 21, -2, 2]]);
    assert_eq!(of("u u~ > l+ l-"), [[2, -2, -13, 13], [2, -2, -11, 11]]);
}

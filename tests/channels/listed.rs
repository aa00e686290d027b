//! Sets that are made from a list of channels, against the processes of those channels.

use crate::common::{Settings, assert_all_close, correlators, model, process};
use crate::support::{TABLE, entry, largest, points};
use bornite::{Channels, Model, Points, Status, Values};

#[test]
fn listed_channels_keep_their_order_and_have_the_values_of_their_processes() {
    let jets = [
        [21, 2, 21, 21, 2],
        [2, 21, 2, 21, 21],
        [21, 21, 21, 21, 21],
        [2, 21, 21, 2, 21],
        [-1, 2, 21, 2, -1],
        [2, 2, 2, 21, 2],
        [2, 21, 2, 21, 21],
        [-2, 2, 1, -1, 21],
    ];
    let leptons = [
        [2, -2, 11, -11, 21],
        [-1, 1, 21, -13, 13],
        [21, -1, 12, -12, -1],
        [2, -1, 12, -11, 21],
    ];
    let tops = [[21, 21, 6, -6, 21], [21, 2, -6, 6, 2], [1, -1, -6, 6, 21]];
    let lists: [(&[[i32; 5]], &str, Settings); 4] = [
        (&jets, "", &[]),
        (&jets[4..6], "QED^2==2", &[]),
        (&leptons, "", &[]),
        (&tops, "QED==0", &[("n_colours", 4.0)]),
    ];
    for (list, orders, settings) in lists {
        let model = model(settings);
        let set = Channels::from_pdg(&model, 2, 5, list.as_flattened(), orders).unwrap();
        let p = points(&set, 1);
        let [mut born, mut colour, mut spin] = [1, 25, 80].map(|n| vec![0.0; n * list.len()]);
        let (mut table, mut sums) = ([0.0; TABLE], [0.0; TABLE]);
        let values = Values::new().born(&mut born).table(&mut table);
        let values = values.colour(&mut colour).spin(&mut spin);
        set.compute(Points::new(&p), values).unwrap();
        for (channel, pdg @ [a, b, c, d, e]) in list.iter().enumerate() {
            assert_eq!(set.pdg(channel).unwrap(), pdg);
            let text = format!("{a} {b} > {c} {d} {e} {orders}");
            let own = correlators(&process(&model, &text), &p);
            for (all, expected) in [
                (&born, &own.born),
                (&colour, &own.colour),
                (&spin, &own.spin),
            ] {
                let found = &all[channel * expected.len()..][..expected.len()];
                assert_all_close(found, expected, largest(expected), 1e-11, &text);
            }
            sums[entry(&set, channel)] += own.born[0];
        }
        assert_all_close(&table, &sums, largest(&sums), 1e-11, &set);
    }
}

#[test]
fn a_list_that_makes_no_set_is_refused_with_the_cause() {
    use Status::*;
    let gluons = [21; 4];
    let lists = [
        (2, 4, &[][..], "", InvalidArgument, "0 codes"),
        (2, 0, &gluons, "", InvalidArgument, "4 codes"),
        (2, 3, &gluons, "", InvalidArgument, "4 codes"),
        (5, 4, &gluons, "", MalformedProcess, "incoming"),
        (2, 4, &[21, 21, 21, 77], "", UnknownParticle, "77"),
        (2, 4, &gluons, "z", MalformedProcess, "no coupling order"),
        (2, 4, &gluons, "QED==2", NoTreeAmplitude, "orders"),
        (
            2,
            4,
            &[21, 21, 2, -2, 21, 21, 2, -1],
            "",
            InvalidArgument,
            "g g > u d~",
        ),
        (
            2,
            4,
            &[21, 21, 2, -2, 21, 21, 6, -6],
            "",
            InvalidArgument,
            "mass",
        ),
    ];
    for (n_in, n_legs, pdg, orders, status, words) in lists {
        let error = Channels::from_pdg(&Model::new(), n_in, n_legs, pdg, orders).unwrap_err();
        assert_eq!(error.status(), status, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

use crate::host::{G4, Host, MASSIVE, MASSLESS, TOP_PAIR, TWO_QUARKS, assert_close};

/// The textbook's averaged |M|² of g g → g g at `MASSLESS`, without the symmetry factor.
const GLUONS: f64 = G4 * 104.18625;

#[test]
fn each_keyword_selects_its_factors() {
    let host = Host::new();
    for (keywords, factor) in [
        ("", 0.5),
        ("MatrixElementSquareType CHaveraged", 0.5),
        ("MatrixElementSquareType CHsummed", 256.0),
        ("MatrixElementSquareType CHsummedSymm", 128.0),
        ("MatrixElementSquareType Csummed Haveraged", 64.0),
        ("MatrixElementSquareType Hsummed Caveraged", 4.0),
        ("Extra HelAvgInitial no", 2.0),
        ("Extra ColAvgInitial no", 32.0),
        ("Extra MCSymmetrizeFinal no", 1.0),
        ("NJetSymmetrizeFinal No", 1.0),
        ("OperationMode CouplingsStrippedOff", 0.5 / G4),
    ] {
        host.restart(&format!("{keywords}\nAmplitudeType Tree\n21 21 -> 21 21"));
        assert_close(host.tree(1, &MASSLESS), factor * GLUONS);
    }
}

#[test]
fn a_tree_is_one_double_unless_gosam_is_expected() {
    let host = Host::new();
    let herwig = "InterfaceVersion BLHA2\nMatrixElementSquareType CHsummed\nIRregularisation CDR";
    for (keywords, length) in [
        ("", 1),
        ("MatrixElementSquareType CHsummed", 1),
        ("Extra Conventions GoSam", 4),
        (herwig, 1),
        (
            &format!("# created by Herwig/Matchbox for GoSam\n{herwig}"),
            4,
        ),
        ("MassiveParticleScheme OnShell\nDebugUnstable True", 1),
        ("# BLHA interface mode: GoSam", 4),
        (&format!("{herwig}\nExtra Conventions OpenLoops"), 1),
    ] {
        host.restart(&format!("{keywords}\nAmplitudeType Tree\n2 1 -> 2 1"));
        let results = host.results(1, &MASSLESS);
        assert_eq!(results.len(), length, "{keywords}");
        assert!(results[0] > 0.0 && results[0] == results[length - 1]);
        let unknown = host.results(2, &MASSLESS);
        assert!(unknown.len() == length && unknown.iter().all(|x| x.is_nan()));
        host.restart(&host.read("started.lh"));
        assert_eq!(
            host.results(1, &MASSLESS),
            results,
            "the contract of {keywords}"
        );
    }
}

#[test]
fn every_order_of_flavours_has_its_own_value() {
    let host = Host::new();
    host.restart("AmplitudeType Tree\n2 1 -> 2 1\n2 1 -> 1 2\n1 2 -> 1 2\n2 2 -> 2 2");
    let expected = [TWO_QUARKS, G4 * 13.0 / 18.0, TWO_QUARKS, G4 * 923.0 / 108.0];
    for (label, expected) in (1..).zip(expected) {
        assert_close(host.tree(label, &MASSLESS), expected);
    }
}

#[test]
fn a_bad_point_spoils_no_later_one() {
    let host = Host::new();
    host.restart("AmplitudeType Tree\n21 21 -> 21 21");
    let first = host.tree(1, &MASSLESS);
    for bad in [
        [f64::NAN; 5],
        [0.0; 5],
        [500.02304, -400.0, 0.0, -300.0, 4.8],
    ] {
        let mut point = MASSLESS;
        point[3] = bad;
        assert!(host.tree(1, &point).is_nan());
        assert_eq!(host.tree(1, &MASSLESS), first);
    }
}

#[test]
fn a_card_beside_the_order_sets_the_top_mass() {
    let host = Host::new();
    let order = "ModelFile top.dat\nAmplitudeType Tree\n2 -2 -> 6 -6";
    for entry in ["6 1.8e+02 # MT\n", " 6 180\r\n", "\t6\t1.8D+02"] {
        host.save("top.dat", format!("BLOCK mass\n{entry}"));
        host.restart(order);
        assert_close(host.tree(1, &MASSIVE), TOP_PAIR);
    }
    host.save("top.dat", "Block SMINPUTS\n 3 0.236\nBlock MASS\n 6 180");
    host.restart(order);
    assert_close(host.tree(1, &MASSIVE), 4.0 * TOP_PAIR);
    host.save("top.dat", "DECAY 6 Auto");
    let message = host.sign(order).0.unwrap_err().to_string();
    assert!(
        message.contains("top.dat: line 1: \"DECAY 6 Auto\""),
        "{message}"
    );
}

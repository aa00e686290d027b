use crate::host::{Host, MASSIVE, MASSLESS, TOP_PAIR, TWO_QUARKS, assert_close};

const FORMAT_1: &str = include_str!("format_1.olc");
const QUARKS: &str = "AmplitudeType Tree\n2 1 -> 2 1\n";
const TOPS: &str = "top_mass 180\nAmplitudeType Tree\n2 -2 -> 6 -6\n";

#[test]
fn a_contract_of_format_1_opens() {
    let host = Host::new();
    assert_eq!(host.start(FORMAT_1), 1);
    assert_eq!(host.read("started.lh"), FORMAT_1);
    assert_close(host.results(1, &MASSLESS)[3], 36.0 * TWO_QUARKS);
    assert_close(host.results(2, &MASSIVE)[3], 36.0 * TOP_PAIR);
    // A gluon is exchanged between legs 0 and 2, so (T₀ + T₂)² = C_A and T₀·T₂ = 3/2 − C_F.
    assert_close(host.results(3, &MASSLESS)[1], 36.0 * TWO_QUARKS / 6.0);
    assert_eq!(host.results(4, &MASSLESS), [0.0; 32]);
}

#[test]
fn a_damaged_or_newer_contract_does_not_start() {
    let host = Host::new();
    for (old, new) in [
        ("format 1", "format 2"),
        ("| 1 2", "| 1 1"),
        ("| 1 2", "| 2 2 7"),
        ("| 1 2", "| 1 -2"),
        (" | 1 2", ""),
        ("180 | OK", "180 | Error: no"),
        ("AmplitudeType ccTree", "AmplitudeType Loop"),
    ] {
        assert_eq!(host.start(FORMAT_1.replace(old, new)), 0, "{new}");
        assert!(host.tree(1, &MASSLESS).is_nan());
    }
}

#[test]
fn another_providers_contract_keeps_its_labels() {
    let host = Host::new();
    assert_eq!(
        host.start("AmplitudeType Tree|OK # fine\n2 1 -> 2 1|1 0 # first\n"),
        1
    );
    assert_close(host.tree(0, &MASSLESS), TWO_QUARKS);
}

#[test]
fn orders_started_in_turn_keep_their_labels_and_parameters() {
    let host = Host::new();
    let lighter = TOPS.replace("180", "84");
    for _ in 0..2 {
        for (label, order) in (1..).zip([QUARKS, TOPS, &lighter]) {
            assert_eq!(host.start(order), 1);
            assert!(
                host.read("started.lh")
                    .ends_with(&format!(" | 1 {label}\n"))
            );
        }
        assert_eq!(host.start("21 21 -> 21 21"), 0);
        assert_close(host.tree(1, &MASSLESS), TWO_QUARKS);
        assert_close(host.tree(2, &MASSIVE), TOP_PAIR);
        assert!(host.tree(3, &MASSIVE).is_nan());
    }
}

#[test]
fn a_later_contract_takes_over_its_labels() {
    let host = Host::new();
    for order in [QUARKS, TOPS] {
        assert_eq!(host.start(host.sign(order).1), 1);
    }
    assert_close(host.tree(1, &MASSIVE), TOP_PAIR);
}

#[test]
fn a_file_that_is_no_order_is_not_written_over() {
    let host = Host::new();
    assert_eq!(host.start("Block MASS\n 6 173\n"), 0);
    assert_eq!(host.read("started.lh"), "Block MASS\n 6 173\n");
}

//! Events are evaluated as they were made, or refused. The values are closed forms.

use crate::reweight::weights;
use crate::support::{assert_close, assert_fails, file, input, json, path, printed, run, text};
use std::f64::consts::{PI, SQRT_2};
use std::fs::read_to_string;

/// An event file, saved under the name of the running test.
pub struct Events(pub String);

impl Events {
    pub fn of(name: &str) -> Self {
        Self(read_to_string(input(name)).unwrap())
    }

    #[track_caller]
    pub fn with(&self, old: &str, new: &str) -> Self {
        assert!(self.0.contains(old), "{old}");
        Self(self.0.replace(old, new))
    }

    /// The same without the text from `start` to `end`.
    pub fn without(&self, start: &str, end: &str) -> Self {
        let (before, rest) = self.0.split_once(start).unwrap();
        Self(before.to_owned() + rest.split_once(end).unwrap().1)
    }

    pub fn saved(&self) -> String {
        file(&own("in.lhe"), &self.0)
    }

    #[track_caller]
    pub fn born(&self, options: &[&str]) -> f64 {
        let document = json(&[&["events", &self.saved()], options].concat());
        document["events"][0]["born"].as_f64().unwrap()
    }

    #[track_caller]
    pub fn ratio(&self, options: &[&str]) -> f64 {
        let (from, to) = (self.saved(), path(&own("out.lhe")));
        printed(&[&["reweight", &from, "-o", &to, "--name", "x"], options].concat());
        weights(&read_to_string(to).unwrap(), "x")[0]
    }

    #[track_caller]
    pub fn has_no_value(&self, words: &str) {
        assert_fails(&["events", &self.saved()], words);
    }

    #[track_caller]
    pub fn has_no_ratio(&self, options: &[&str], words: &str) {
        let (from, to) = (self.saved(), path(&own("out.lhe")));
        assert_fails(&[&["reweight", &from, "-o", &to], options].concat(), words);
    }
}

pub fn own(name: &str) -> String {
    let test = std::thread::current().name().unwrap().replace(':', "");
    format!("{test}-{name}")
}

/// The ratio of Breit-Wigner factors for resonances of these invariant masses.
pub fn breit_wigners(mass: f64, [old, new]: [f64; 2], invariants: &[f64]) -> f64 {
    let factor = |q: &f64| {
        let distance = (q * q - mass * mass).powi(2);
        (distance + (mass * old).powi(2)) / (distance + (mass * new).powi(2))
    };
    invariants.iter().map(factor).product()
}

pub const ALPHA: f64 = 1.0 / 132.507;
pub const FERMI: f64 = 1.16639e-5;
pub const Z: f64 = 91.188;

pub fn w_mass(alpha: f64, fermi: f64, z: f64) -> f64 {
    let product = PI * alpha / (SQRT_2 * fermi);
    (z * z / 2.0 + (z.powi(4) / 4.0 - product * z * z).sqrt()).sqrt()
}

/// |M|² of e⁻ e⁺ → μ⁻ μ⁺ at cos θ = 0.6, with these degrees of polarisation.
pub fn muon_pair(energy: f64, inputs: [f64; 3], degrees: [f64; 2]) -> f64 {
    selected_muon_pair(energy, inputs, degrees, [1.0; 2], 0.0)
}

/// The same with factors on the graphs of the photon and the Z, and with the muon's helicity unless it is 0.
pub fn selected_muon_pair(
    energy: f64,
    [alpha, w, z]: [f64; 3],
    [electron, positron]: [f64; 2],
    [photon, boson]: [f64; 2],
    muon: f64,
) -> f64 {
    let (s, sin2) = (energy * energy, 1.0 - (w / z).powi(2));
    let pole = bornite::Complex64::new(s - z * z, z * 2.441404) * sin2 * (1.0 - sin2);
    let term = |(first, second): (f64, f64)| {
        let coupling = |helicity: f64| sin2 + (helicity - 1.0) / 4.0;
        let amplitude = photon + boson * s * coupling(first) * coupling(second) / pole;
        let beams =
            (1.0 + electron * first) * (1.0 - positron * first) * f64::from(second != -muon);
        beams * amplitude.norm_sqr() * (1.0 + 0.6 * first * second).powi(2) / 4.0
    };
    let helicities = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
    (4.0 * PI * alpha).powi(2) * helicities.map(term).iter().sum::<f64>()
}

pub fn card_inputs() -> [f64; 3] {
    [ALPHA, w_mass(ALPHA, FERMI, Z), Z]
}

#[test]
fn a_chain_has_exact_ratios_for_its_widths() {
    let chain = Events::of("top_pair_lepton_jets.lhe");
    let wider = breit_wigners(173.0, [1.5, 3.0], &[173.2, 172.6]);
    assert_close(chain.ratio(&["--set", "width(6)=3"]), wider, 1e-7);
    assert_close(chain.ratio(&["--set", "alpha_s=0.236"]), 4.0, 1e-12);
    let spun = chain.with(", t > b e+ ve, t~ > b~ j j", "").with(
        "<slha>",
        "<madspin>\ndecay t > w+ b, w+ > all all\ndecay t~ > w- b~, w- > all all\n</madspin>\n<slha>",
    );
    let of_w = breit_wigners(card_inputs()[1], [2.0476, 2.5], &[80.9, 79.8]);
    assert_close(spun.ratio(&["--set", "width(24)=2.5"]), of_w, 1e-7);

    // Each top has this one graph, so the two ways to write the chain are the same.
    assert_close(chain.ratio(&["--set", "width(24)=2.5"]), of_w, 1e-7);
    assert_close(spun.born(&[]), chain.born(&[]), 1e-12);
    assert_close(chain.born(&[]), 6.9e-5, 0.02);
    assert_close(chain.born(&["--orders", "QED==4"]), 6.9e-5, 0.02);

    let mode = |name: &str| spun.with("<madspin>", &format!("<madspin>\nset spinmode {name}"));
    mode("none").has_no_value("no spin correlations");
    assert_close(mode("none").born(&["--approximate"]), 6.9e-5, 0.02);
    mode("onshell").has_no_ratio(&["--set", "width(6)=3"], "on its pole");
    assert_close(
        mode("onshell").ratio(&["--set", "alpha_s=0.236"]),
        4.0,
        1e-12,
    );
}

#[test]
fn the_order_has_the_listed_resonances() {
    let tops = Events::of("top_pair_lepton_jets.lhe").without("<MG5ProcCard>", "</MG5ProcCard>");
    assert_close(tops.born(&[]), 6.9e-5, 0.02);
    assert_close(tops.ratio(&["--set", "width(6)=3"]), 0.07885, 0.02);
    (tops.with("DECAY 6 1.5", "DECAY 6 0")).has_no_value("width(6) is 0");
    (tops.with("   6  2 1 2", "   8  2 1 2")).has_no_value("the resonance 8");
}

#[test]
fn leptons_have_the_masses_and_yukawa_couplings_of_the_card() {
    let taus = Events::of("higgs_to_taus.lhe");
    let wider = breit_wigners(125.0, [0.006382339, 0.012], &[125.001]);
    assert_close(taus.born(&[]), 2.7e-3, 0.02);
    assert_close(taus.ratio(&["--set", "width(25)=0.012"]), wider, 0.02);
    assert_close(taus.ratio(&["--set", "yukawa(15)=3.554"]), 4.0, 0.02);
    (taus.with("  15 1.777\n", "")).has_no_value("no graph has its resonances");

    // A card's mass is not forced on a lepton that the event has massless.
    let massless = Events::of("partial_card.lhe").with("13  1 1 2", "15  1 1 2");
    let value = muon_pair(1000.0, card_inputs(), [0.0; 2]);
    assert_close(massless.born(&[]), value, 1e-10);
}

#[test]
fn beams_keep_their_polarisation() {
    let full = Events::of("polarised_beams.lhe");
    let partial = full.with(" 100.0 = polbeam1", "-80=polbeam1! a remark");
    let unpolarised = full.without(" 100.0 = polbeam1", "polbeam2");
    for (events, degrees) in [
        (&full, [1.0, -1.0]),
        (&full.without("<MGRunCard>", "</MGRunCard>"), [1.0, -1.0]),
        (&partial.with("-100.0 =", "30 ="), [-0.8, 0.3]),
        (&unpolarised, [0.0; 2]),
    ] {
        let [old, new] = [card_inputs(), [ALPHA, 80.0, Z]].map(|of| muon_pair(250.0, of, degrees));
        assert_close(events.born(&[]), old, 1e-10);
        let changes = ["--set", "mass(24)=80", "--set", "alpha=1/132.507"];
        assert_close(events.ratio(&changes), new / old, 1e-10);
    }
}

#[test]
fn another_model_is_refused() {
    let (events, card) = (
        Events::of("eft_top_pair.lhe"),
        input("eft_top_pair_new.dat"),
    );
    events.has_no_ratio(&["--card", &card], "my_dim6_UFO");
    (events.with("import model my", "import model sm\nimport model ./my")).has_no_value("my_dim6");
    (events.without("<MG5ProcCard>", "</MG5ProcCard>")).has_no_value("BLOCK DIM6");
    let standard = (events.with("my_dim6_UFO", "--modelname /models/loop_sm-no_b_mass"))
        .without("BLOCK DIM6", "ctG");
    standard.has_no_ratio(&["--card", &card], "BLOCK DIM6");
    // 4/9 g⁴ (τ₁² + τ₂² + 2m²/s), where τ is (1 ∓ β cos θ)/2.
    let ratio = (173.0_f64 / 600.0).powi(2);
    let taus = (1.0 + 0.36 * (1.0 - 4.0 * ratio)) / 2.0;
    let value = 4.0 / 9.0 * (4.0 * PI * 0.118).powi(2) * (taus + 2.0 * ratio);
    assert_close(standard.born(&[]), value, 1e-9);
}

#[test]
fn heft_has_the_higgs_gluon_vertex() {
    let fusion = "<event>\n3 1 1 125 0.0075 0.118\n21 -1 0 0 501 502 0 0 62.5 62.5 0 0 9\n\
                  21 -1 0 0 502 501 0 0 -62.5 62.5 0 0 9\n25 1 1 2 0 0 0 0 0 125 125 0 9\n</event>\n</Les";
    let events = (Events::of("partial_card.lhe").without("<event>", "</event>"))
        .with("</Les", fusion)
        .with("e- e+ > mu- mu+", "g g > h");
    events.has_no_value("no tree amplitude");
    // α_s² m⁴ / (576 π² v²)
    let value = (0.118 * 125.0 * 125.0 / (24.0 * PI)).powi(2) * SQRT_2 * FERMI;
    assert_close(events.with("model sm", "model heft").born(&[]), value, 1e-9);
}

#[test]
fn a_change_needs_the_old_value() {
    let tops = Events::of("tops_without_card.lhe");
    for change in [
        "width(6)=2",
        "width(6)=1.4915",
        "width(24)=2",
        "mass(23)=92",
    ] {
        let name = change.split('=').next().unwrap();
        let words = format!("{name} changes, but the file does not give its old value");
        tops.has_no_ratio(&["--set", change, "--unevaluated", "keep"], &words);
    }
    let ratio = tops.ratio(&["--set", "width(6)=2", "--base-set", "width(6)=1.5"]);
    assert_close(ratio, 0.31946, 0.02);

    // An event gives its own couplings, unless it has none or others.
    assert_close(tops.ratio(&["--set", "alpha=2/132.507"]), 16.0, 1e-9);
    let bare = tops.with("0.00754677 0.118", "0.0078125 -1");
    bare.has_no_ratio(&["--set", "alpha=0.01"], "alpha changes");
    bare.has_no_ratio(&["--set", "alpha_s=0.1"], "alpha_s changes");
    let card = file(&own("card.dat"), "BLOCK SMINPUTS\n 3 0.13\n");
    tops.has_no_ratio(&["--card", &card], "moves alpha_s from 0.118 to 0.13");
}

#[test]
fn a_change_of_one_input_keeps_the_others() {
    let events = Events::of("partial_card.lhe");
    let ratio = |old, new| muon_pair(1000.0, new, [0.0; 2]) / muon_pair(1000.0, old, [0.0; 2]);
    let derived = |alpha, fermi, z| ratio(card_inputs(), [alpha, w_mass(alpha, fermi, z), z]);
    let stronger = derived(1.0 / 128.0, FERMI, Z);
    assert_close(stronger, 1.046143, 1e-6);
    for (option, change, expected) in [
        ("--card", &*input("partial_card_new.dat"), stronger),
        ("--set", "alpha=1/128", stronger),
        ("--set", "g_fermi=1.2e-5", derived(ALPHA, 1.2e-5, Z)),
        ("--set", "mass(23)=92", derived(ALPHA, FERMI, 92.0)),
    ] {
        assert_close(events.ratio(&[option, change]), expected, 1e-10);
    }

    // In the G_μ scheme it is α that follows.
    let events = events.with("1 1.325070e+02 # aEWM1", "1 80.4 # MW");
    let inputs = |fermi: f64, w: f64| [SQRT_2 * fermi * w * w * (1.0 - (w / Z).powi(2)) / PI, w, Z];
    let card = file(&own("card.dat"), "BLOCK SMINPUTS\n 2 1.2e-5\n");
    for (option, change, new) in [
        ("--set", "mass(24)=80", inputs(FERMI, 80.0)),
        ("--card", &card, inputs(1.2e-5, 80.4)),
    ] {
        let expected = ratio(inputs(FERMI, 80.4), new);
        assert_close(events.ratio(&[option, change]), expected, 1e-10);
    }
}

#[test]
fn a_new_mass_leaves_the_cards_yukawa_coupling() {
    let internal_top = "<event>\n5 1 1 125 0.0075 0.118\n5 -1 0 0 0 0 0 0 370 370 4.7 0 9\n\
        -5 -1 0 0 0 0 0 0 -370 370 4.7 0 9\n24 1 1 2 0 0 200 0 100 238 80.4 0 9\n\
        -24 1 1 2 0 0 -200 150 -100 281 80.4 0 9\n25 1 1 2 0 0 0 -150 0 195 125 0 9\n</event>\n</Les";
    let events = (Events::of("partial_card.lhe").without("<event>", "</event>"))
        .with("</Les", internal_top)
        .with("e- e+ > mu- mu+", "b b~ > w+ w- h");
    let edited = events.with("6 173.0\n  15 1.777\n  23", "6 200\n  15 1.777\n  23");
    let expected = edited.born(&["--put-on-shell"]) / events.born(&["--put-on-shell"]);
    let ratio = events.ratio(&["--put-on-shell", "--set", "mass(6)=200"]);
    assert_close(ratio, expected, 1e-12);
}

#[test]
fn a_command_is_honoured_or_refused() {
    let muons = Events::of("partial_card.lhe");
    let made = |command: &str| muons.with("e- e+ > mu- mu+", command);
    let value = muon_pair(1000.0, card_inputs(), [0.0; 2]);
    for command in [
        "e- e+ > mu- mu+ QED = 2 QCD=99 @1",
        "e- e+ > mu- mu+ QED>1 /h",
        "e- e+ > mu- mu+ $$ t t~ w+ h [QCD]",
        "e- e+ > mu- mu+ @1\nadd process e- e+ > mu- mu+ / z @2",
        "e- e+ > mu- mu+ a / z; add process e- e+ > mu- mu+",
    ] {
        assert_close(made(command).born(&[]), value, 1e-10);
    }
    let selected = |graphs, muon| selected_muon_pair(1000.0, card_inputs(), [0.0; 2], graphs, muon);
    let (photon, boson) = (selected([1.0, 0.0], 0.0), selected([0.0, 1.0], 0.0));
    for (command, expected) in [
        ("e- e+ > mu- mu+ / z", photon),
        ("e- e+ > mu- mu+ $$ z --no_warning=duplicate", photon),
        ("e- e+ > mu- mu+ \\\n/a", boson),
        ("e- e+ > mu- mu+ $ z", value),
        ("e- e+ &gt; z &gt; mu- mu+", boson),
        ("e- e+ > z, z > mu- mu+", boson),
        ("e- e+ > z, z > l+ l-, w+ > l+ vl", boson),
        ("e+ e- > ta+ ta- / a", boson),
        ("e- e+ > mu- mu+ / a\ngenerate e- e+ > mu- mu+ / z", photon),
        ("e- e+ > mu-{L} mu+", selected([1.0; 2], -1.0)),
        ("e- e+ > mu+ mu-{R} / a", selected([0.0, 1.0], 1.0)),
    ] {
        assert_close(made(command).born(&[]), expected, 1e-10);
    }
    let wide = "<MGRunCard>\n500 = bwcutoff ! widths\n</MGRunCard>\n<slha>";
    assert_close(
        made("e- e+ > mu- mu+ $ z").with("<slha>", wide).born(&[]),
        photon,
        1e-10,
    );
    // The numbers in <init> show that the commands were numbered by their places.
    let both = made("e- e+ > mu- mu+ / a\nadd process e- e+ > mu- mu+ / z")
        .with("</init>", "1.0 0.01 1.0 2\n</init>");
    assert_close(both.born(&[]), boson, 1e-10);
    assert_close(both.with("4 1 1.0", "4 2 1.0").born(&[]), photon, 1e-10);
    assert_close(
        made("e- e+ > u u~ / z").born(&["--approximate"]),
        value,
        1e-10,
    );
    for (command, words) in [
        ("e- e+ > u u~ / z", "fit none of the header's commands"),
        ("e- e+ > mu- mu+ --diagram_filter", "the code of its filter"),
        ("e- e+ > mu- mu+ [noborn=QED]", "loops"),
        ("e- e+ > mu- mu+ NP=1", "--orders"),
        ("e- e+ > mu- mu+ QED=1", "no tree amplitude"),
        (
            "e- e+ > mu- mu+\nadd process e- e+ > mu- mu+ / z",
            "does not tell",
        ),
    ] {
        made(command).has_no_value(words);
    }

    // Neutrinos of another generation come from the Z alone.
    let neutrinos = |command| made(command).with("13  1 1 2", "14  1 1 2");
    let listed = |command| {
        (neutrinos(command).with("4 1 1.0", "5 1 1.0"))
            .with("14  1 1 2", "14  1 5 5")
            .with("</event>", "23 2 1 2 0 0 0 0 0 1000 1000 0 9\n</event>")
    };
    let whole = neutrinos("e- e+ > vm vm~").born(&[]);
    assert_eq!(neutrinos("e- e+ > z > vm vm~").born(&[]), whole);
    assert_eq!(listed("e- e+ > z, z > vm vm~").born(&[]), whole);
}

#[test]
fn a_commands_orders_hold() {
    let tops =
        (Events::of("eft_top_pair.lhe").with("my_dim6_UFO", "sm")).with("t t~", "t t~ QCD=0");
    let weak = tops.born(&[]);
    assert_eq!(weak, tops.born(&["--orders", "QED==2"]));
    assert_close(tops.ratio(&["--set", "alpha_s=0.2"]), 1.0, 1e-12);

    // At NLO they are the Born's, and a real emission has one more.
    let real = (tops.with("QCD=0", "QCD=0 [QCD]").with("4 1 1.0", "5 1 1.0"))
        .with("</event>", "21 1 1 2 0 0 0 30 0 30 0 0 9\n</event>");
    let expected = real.born(&["--put-on-shell", "--orders", "QED==2"]);
    assert_eq!(real.born(&["--put-on-shell"]), expected);
}

#[test]
fn a_file_that_is_joined_on_must_be_made_alike() {
    let first = Events::of("polarised_beams.lhe");
    let joined = |old, new| Events(first.0.clone() + &first.with(old, new).0);
    let reseeded = joined(" 0 = lpp1", " 7 = iseed");
    assert_eq!(
        json(&["events", &reseeded.saved()])["summary"]["evaluated"],
        2
    );
    joined(" 100.0 =", " -100.0 =").has_no_value("other commands or beams");
    joined("mu- mu+", "mu- mu+ / z").has_no_value("other commands or beams");
}

#[test]
fn a_note_is_told_once() {
    let taus = Events::of("higgs_to_taus.lhe");
    let event = &taus.0[taus.0.find("<event>").unwrap()..taus.0.find("</Les").unwrap()];
    let other = event
        .replace("   2 -1", "   1 -1")
        .replace("  -2 -1", "  -1 -1");
    let (from, to) = (
        taus.with("</Les", &(other + "</Les")).saved(),
        path(&own("out.lhe")),
    );
    for command in [
        &["events", &from][..],
        &["reweight", &from, "-o", &to, "--set", "mass(25)=126"],
    ] {
        let output = run(command);
        assert!(output.status.success());
        assert_eq!(
            text(&output.stderr)
                .matches("both a leg and a resonance")
                .count(),
            1
        );
    }
}

#[test]
fn events_made_at_nlo_are_reweighted_on_request_only() {
    let muons = Events::of("partial_card.lhe");
    let bare = muons.without("<MG5ProcCard>", "</MG5ProcCard>");
    let change = ["--card", &input("partial_card_new.dat"), "--approximate"];
    for (events, sign) in [
        (muons.with("mu- mu+", "mu- mu+ [QED]"), 1.0),
        (
            bare.with("<header>", "<!-- POWHEG-BOX-V2 -->\n<header>"),
            1.0,
        ),
        (bare.with("4 1 1.0", "4 1 -1.0"), -1.0),
    ] {
        events.has_no_ratio(&change[..2], "at NLO");
        assert_close(events.ratio(&change), sign * 1.046143, 1e-6);
    }
}

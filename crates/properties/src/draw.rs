//! Draws a process or a set, and a model for it.
//!
//! Faults hide where legs are alike. So the legs of a case come from a small palette of species,
//! and most options are drawn only now and then, each on its own.

use crate::case::{Case, name};
use crate::common::Random;
use crate::selections;
use bornite::Backend;
use bornite::modes::Mode;
use bornite_oracle as oracle;
use oracle::chains::Chain;
use oracle::orders::{Powers, products};
use oracle::particles::{GLUON, HIGGS, Legs, PHOTON, Pdg, W, Z, anti, is_parton, three_charge};

/// Of 200 cases, so many have four, five, six, seven and eight legs.
const SHARES: [usize; 5] = [40, 66, 66, 27, 1];

impl Case {
    /// The seeds from this one on draw chains, filters and polarisations, and the lower ones none.
    pub const FIRST_SELECTION: u64 = 1_000_000_000;

    /// The case of a seed.
    pub fn new(seed: u64) -> Self {
        if seed >= Self::FIRST_SELECTION {
            return selections::case(seed);
        }
        let random = &mut Random::new(seed);
        let mut rank = random.below(SHARES.iter().sum());
        let mut n_legs = 4;
        while let Some(rest) = rank.checked_sub(SHARES[n_legs - 4]) {
            (rank, n_legs) = (rest, n_legs + 1);
        }
        loop {
            if let Some(case) = Self::attempt(seed, n_legs, random) {
                return case;
            }
        }
    }

    pub(crate) fn set(&mut self, name: impl ToString, value: f64) {
        self.settings.push((name.to_string(), value));
    }

    /// Most legs that have no graph are drawn again.
    fn attempt(seed: u64, n_legs: usize, random: &mut Random) -> Option<Self> {
        let mut case = Self::of(seed, "", &[]);
        let mut legs = draw_legs(n_legs, random)?;
        let is_set = random.chance(if n_legs > 7 { 0.4 } else { 0.15 });
        random.chance(share_kept(&legs, is_set)).then_some(())?;
        case.draw_physics(&legs, random);
        case.draw_options(random);
        if legs.n_in == 1 {
            case.open_decay(&mut legs, random)?;
        }
        let model = case.oracle_model();
        let orders = oracle::Process::orders_with_graphs(&model, &Chain::plain(&legs));
        let found = products(&orders, |_, _| true);
        if found.is_empty() && !random.chance(0.02) {
            return None;
        }
        let mut names: Vec<&str> = legs.pdg.iter().map(|&pdg| name(pdg)).collect();
        if is_set && !found.is_empty() {
            case.text = draw_labels(&model, &legs, &mut names, random);
        }
        names.insert(legs.n_in, ">");
        case.text += &names.join(" ");
        if !found.is_empty() && random.chance(0.4) {
            case.text += &draw_orders(random.choose(&found), random);
        }
        Some(case)
    }

    /// Masses and widths are far larger than nature's, so that no term of theirs is too small to see.
    pub(crate) fn draw_physics(&mut self, legs: &Legs, random: &mut Random) {
        let is_leg = |pdg: Pdg| legs.pdg.iter().any(|leg| leg.abs() == pdg);
        // Flavours of one mass may share their amplitudes.
        let common_mass = random.rounded(2.0, 60.0);
        for fermion in [1, 2, 3, 4, 5, 11, 13, 15] {
            if random.chance(if is_leg(fermion) { 0.15 } else { 0.1 }) {
                let masses = [common_mass, random.rounded(2.0, 60.0)];
                self.set(format!("mass({fermion})"), random.choose(&masses));
                if fermion <= 6 && random.chance(0.3) {
                    self.set(format!("width({fermion})"), random.rounded(0.1, 3.0));
                }
            }
            if is_leg(fermion) && random.chance(if is_leg(HIGGS) { 0.4 } else { 0.05 }) {
                self.set(format!("yukawa({fermion})"), random.rounded(5.0, 150.0));
            }
        }
        for (name, low, high) in [
            ("mass(6)", 30.0, 250.0),
            ("mass(23)", 90.0, 130.0),
            ("mass(24)", 40.0, 85.0),
            ("mass(25)", 30.0, 400.0),
            ("yukawa(6)", 50.0, 250.0),
            ("alpha", 0.005, 0.2),
            ("alpha_s", 0.05, 0.3),
        ] {
            if random.chance(0.15) {
                self.set(name, random.rounded(low, high));
            }
        }
        for unstable in [6, Z, W, HIGGS] {
            if random.chance(0.3) {
                let widths = [0.0, random.rounded(1.0, 20.0)];
                self.set(format!("width({unstable})"), random.choose(&widths));
            }
        }
        if random.chance(0.5) {
            self.set("complex_mass", random.choose(&[0.0, 1.0]));
        }
        if legs.pdg.contains(&GLUON) && random.chance(if is_leg(HIGGS) { 0.6 } else { 0.05 }) {
            self.set("higgs_gluon", 1.0);
        }
        let changes_flavour = |&quark: &Pdg| {
            (0..legs.pdg.len())
                .map(|leg| legs.flowing_in(leg))
                .filter(|pdg| pdg.abs() == quark)
                .sum::<Pdg>()
                != 0
        };
        let has_w = is_leg(W) || [1, 2, 3, 4, 5, 6].iter().any(changes_flavour);
        if random.chance(if has_w { 0.6 } else { 0.15 }) {
            self.draw_mixing(random);
        }
        if random.chance(0.25) {
            self.set("n_colours", random.choose(&[2.0, 2.0, 4.0, 5.0, 17.0]));
        }
    }

    /// Nothing asks the matrix to be unitary, and its zeros decide which graphs there are. With few
    /// entries changed, some generations stay alike and others do not.
    fn draw_mixing(&mut self, random: &mut Random) {
        let (has_phases, share) = (random.chance(0.6), random.choose(&[0.15, 0.8]));
        for (up, down) in [2, 4, 6].into_iter().flat_map(|u| [(u, 1), (u, 3), (u, 5)]) {
            if random.chance(share) {
                self.set(format!("ckm({up},{down})"), random.rounded(-1.0, 1.0));
            }
            if has_phases && random.chance(share) {
                self.set(format!("ckm_phase({up},{down})"), random.rounded(-3.0, 3.0));
            }
        }
    }

    pub(crate) fn draw_options(&mut self, random: &mut Random) {
        for (name, chance, values) in [
            ("average", 0.1, &[0.0][..]),
            ("symmetry_factor", 0.1, &[0.0]),
            ("dipole_alpha_ff", 0.15, &[0.03, 0.3, 0.6]),
            ("dipole_alpha_fi", 0.15, &[0.05, 0.4, 0.7]),
            ("dipole_alpha_if", 0.15, &[0.02, 0.35, 0.8]),
            ("dipole_alpha_ii", 0.15, &[0.01, 0.15, 0.45]),
            ("dipole_kappa", 0.3, &[0.0, 0.25, 1.0]),
            ("dimensional_reduction", 0.1, &[1.0]),
            ("precision", 0.4, &[0.0, 0.0, 0.0, 1.0, 2.0]),
            ("accuracy_target", 0.1, &[1e-13]),
        ] {
            if random.chance(chance) {
                self.set(name, random.choose(values));
            }
        }
        // The library refuses to count a quark as light and as massive at once.
        if random.chance(0.2) {
            self.set("dipole_massive_splitting", 1.0);
        } else if random.chance(0.15) {
            self.set("n_f", random.below(7) as f64);
        }
        if random.chance(0.3) {
            self.backend = random.choose(&Backend::available());
        }
        // A third of the cases run as a host's would.
        let share = random.choose(&[0.0, 0.3, 0.8]);
        for &mode in Mode::ALL {
            if random.chance(share) {
                self.modes.push((mode, random.chance(0.5)));
            }
        }
    }

    /// Makes the heaviest leg the one that decays, and heavy enough for that.
    pub(crate) fn open_decay(&mut self, legs: &mut Legs, random: &mut Random) -> Option<()> {
        let model = self.oracle_model();
        let mass = |leg: usize| model.mass(legs.pdg[leg]);
        let heaviest = (0..legs.pdg.len()).max_by(|&a, &b| mass(a).total_cmp(&mass(b)))?;
        let products = (0..legs.pdg.len()).map(mass).sum::<f64>() - mass(heaviest);
        let is_closed = mass(heaviest) < 1.3 * products + 1.0;
        if heaviest != 0 {
            (legs.pdg[0], legs.pdg[heaviest]) = (anti(legs.pdg[heaviest]), anti(legs.pdg[0]));
        }
        let parent = legs.pdg[0].abs();
        if is_closed {
            let is_alone = legs.pdg[1..].iter().all(|leg| leg.abs() != parent);
            (is_alone && [6, Z, HIGGS].contains(&parent)).then_some(())?;
            let mass = random.rounded(1.5, 3.0) * products + 100.0;
            self.set(format!("mass({parent})"), mass);
        }
        Some(())
    }
}

/// The time of a case grows with the factorial of its gluons, and a label may stand for a gluon.
/// So most of those that take seconds are drawn again.
fn share_kept(legs: &Legs, is_set: bool) -> f64 {
    let gluons = legs.pdg.iter().filter(|&&leg| leg == GLUON).count();
    match (legs.pdg.len(), is_set, legs.partons().count()) {
        (7.., true, 7..) => 0.01,
        (7.., true, 6) => 0.1,
        (6, true, 6) => 0.25,
        (7.., false, _) if gluons > 5 => 0.03,
        (7.., false, 7..) if gluons > 3 => 0.3,
        _ => 1.0,
    }
}

/// Fermion lines and bosons that conserve the charge, in any order and crossing.
pub fn draw_legs(n_legs: usize, random: &mut Random) -> Option<Legs> {
    let quarks = [1, 2, 3, 4, 5, 6, 6];
    let (fermions, bosons): (&[Pdg], &[Pdg]) = match random.below(10) {
        0..=2 => (&quarks, &[GLUON]),
        3..=6 => (&quarks, &[GLUON, GLUON, PHOTON, Z, W, HIGGS, HIGGS]),
        _ => (
            &[1, 2, 5, 6, 11, 11, 12, 13, 14, 15],
            &[GLUON, PHOTON, Z, W, W, HIGGS],
        ),
    };
    let palette = |species: &[Pdg], random: &mut Random| -> Vec<Pdg> {
        (0..=random.below(3))
            .map(|_| random.choose(species))
            .collect()
    };
    let (fermions, mut bosons) = (palette(fermions, random), palette(bosons, random));
    if random.chance(0.4) {
        bosons.push(GLUON);
    }
    let mut pdg = Vec::new();
    for _ in 0..random.below(n_legs / 2 + 1).max(random.below(2)) {
        let fermion = random.choose(&fermions);
        // The other end of a line may be the partner in its doublet, or any other quark.
        let other = match random.below(12) {
            0 | 1 => fermion + if fermion % 2 == 0 { -1 } else { 1 },
            2 if fermion <= 6 => random.choose(&quarks),
            _ => fermion,
        };
        let sign = random.choose(&[1, -1]);
        pdg.extend([sign * fermion, -sign * other]);
    }
    let excess = |pdg: &[Pdg]| pdg.iter().map(|&leg| three_charge(leg)).sum::<i32>();
    while pdg.len() < n_legs {
        pdg.push(match excess(&pdg) {
            0 => random.choose(&bosons),
            charge => -W * charge.signum(),
        });
    }
    if excess(&pdg) != 0 && !random.chance(0.02) {
        return None;
    }
    random.shuffle(&mut pdg);
    let n_in = if random.chance(0.12) { 1 } else { 2 };
    pdg[..n_in].iter_mut().for_each(|leg| *leg = anti(*leg));
    Some(Legs { n_in, pdg })
}

/// Puts labels for most massless partons and leptons, and returns their definitions. The more
/// legs there are, the fewer members a label has.
fn draw_labels(
    model: &oracle::Model,
    legs: &Legs,
    names: &mut [&str],
    random: &mut Random,
) -> String {
    let is_light = |pdg: Pdg| is_parton(pdg) && model.mass(pdg) == 0.0;
    let light = legs.pdg.iter().filter(|&&pdg| is_light(pdg)).count();
    let mut quarks: Vec<Pdg> = (1..=6).filter(|&quark| is_light(quark)).collect();
    random.shuffle(&mut quarks);
    quarks.sort_by_key(|quark| !legs.pdg.iter().any(|leg| leg.abs() == *quark));
    quarks.truncate(match legs.pdg.len() + light {
        ..=9 => 3,
        10..=11 => 2,
        _ => 1,
    });
    let has_all = legs.pdg.len() + light <= 8 && random.chance(0.5);
    let has_light_leptons = model.mass(11) + model.mass(13) == 0.0;
    for (leg, &pdg) in legs.pdg.iter().enumerate() {
        let label = match pdg {
            _ if is_light(pdg) && has_all => ["j", "p"][usize::from(legs.is_incoming(leg))],
            _ if is_light(pdg) => "x",
            11 | 13 if has_light_leptons => "l-",
            -11 | -13 if has_light_leptons => "l+",
            12 | 14 => "vl",
            -12 | -14 => "vl~",
            _ => continue,
        };
        if random.chance(0.8) {
            names[leg] = label;
        }
    }
    let members: String = (quarks.iter().flat_map(|&q| [q, -q]))
        .map(|pdg| format!(" {}", name(pdg)))
        .collect();
    format!("define x = g{members}; ")
}

/// One or two conditions, which nearly always admit this product of amplitudes.
pub fn draw_orders((bra, ket): (Powers, Powers), random: &mut Random) -> String {
    let mut couplings = [("QED", bra.qed, ket.qed), ("QCD", bra.qcd, ket.qcd)];
    random.shuffle(&mut couplings);
    let mut text = String::new();
    for (name, a, b) in &couplings[..if random.chance(0.2) { 2 } else { 1 }] {
        let miss = u32::from(random.chance(0.05));
        text += &match random.below(8) {
            0 | 1 => format!(" {name}={}", a.max(b) + miss),
            2 => format!(" {name}<=9"),
            3 => format!(" {name}=={}", a + miss),
            4 => format!(" {name}>{}", a.min(b).saturating_sub(1)),
            5 => format!(" {name}^2<={}", a + b + miss),
            6 if a + b > 0 => format!(" {name}^2>{}", a + b - 1),
            _ => format!(" {name}^2=={}", a + b + miss),
        };
    }
    text
}

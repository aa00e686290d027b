//! The names that hosts and other providers have for each parameter.

use super::electroweak::Input;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Name {
    AlphaS,
    Electroweak(Input),
    /// By PDG code.
    Mass(usize),
    Width(usize),
    Yukawa(usize),
    /// Generations from 0, the up-type quark first.
    Ckm(usize, usize),
    CkmImaginary(usize, usize),
    /// It steers loops, sampling or logs, and no tree depends on it.
    Irrelevant,
    /// It turns on something that bornite lacks, unless it is 0.
    MustBeZero,
    /// The order says this for each subprocess.
    Normalisation,
    /// A name for the model itself to judge.
    Model(String),
}

pub(super) fn parse(name: &str) -> Name {
    let mut name = name.to_ascii_lowercase();
    name.retain(|c| !c.is_whitespace());
    match name.as_str() {
        "alphas" | "alpha_s" | "as" | "alpha_qcd" => Name::AlphaS,
        "alpha" | "alpha_qed" | "alphaew" | "alpha_qed_0" | "alpha_qed_mz" => {
            Name::Electroweak(Input::Alpha)
        }
        "gf" | "gmu" | "g_fermi" => Name::Electroweak(Input::Fermi),
        "sw2" | "sin_th_2" | "sin2_theta_w" => Name::Electroweak(Input::Sin2Theta),
        "nc" => Name::Model("n_colours".into()),
        "use_cms" => Name::Model("complex_mass".into()),
        "average" | "symmetry_factor" => Name::Normalisation,
        "anomcoupl" => Name::MustBeZero,
        "nf" | "qcd(nf)" | "njetnf" | "mu" | "mur" | "muren" | "ranhelsum" | "helicityrn"
        | "verbose" | "wf_v_select" | "psp_tolerance" | "me_cache" | "preset" | "ckmorder"
        | "stability_mode" | "stability_log" | "stability_logdir" | "redlib1" | "redlib2"
        | "install_path" | "openloopspath" | "no_splash" | "use_collier_cache"
        | "samurai_scalar" | "samurai_test" | "samurai_verbosity" => Name::Irrelevant,
        other => match of_particle(other).or_else(|| of_mixing(other)) {
            Some(Name::Mass(23)) => Name::Electroweak(Input::ZMass),
            Some(Name::Mass(24)) => Name::Electroweak(Input::WMass),
            Some(parsed) => parsed,
            None => Name::Model(name),
        },
    }
}

/// `mass(6)`, Sherpa's `top_mass` and GoSam's `mT`, and likewise widths.
fn of_particle(name: &str) -> Option<Name> {
    let code = |word: &str| {
        Some(match word {
            "c" | "charm" => 4,
            "b" | "bottom" => 5,
            "t" | "top" => 6,
            "tau" => 15,
            "z" => 23,
            "w" => 24,
            "h" => 25,
            _ => return None,
        })
    };
    let (kind, code) = if let Some((kind, rest)) = name.split_once('(') {
        let code: i32 = rest.strip_suffix(')')?.parse().ok()?;
        (kind, code.unsigned_abs() as usize)
    } else if let Some((particle, kind)) = name.split_once('_') {
        (kind, code(particle)?)
    } else if let Some(particle) = name.strip_prefix('m') {
        ("mass", code(particle)?)
    } else {
        ("width", code(name.strip_prefix('w')?)?)
    };
    match (kind, code) {
        ("mass", 1..=6 | 11..=16 | 21..=25) => Some(Name::Mass(code)),
        ("width", 1..=6 | 11..=16 | 21..=25) => Some(Name::Width(code)),
        ("yuk", 1..=6 | 11..=16) => Some(Name::Yukawa(code)),
        _ => None,
    }
}

/// `ckm(2,3)`, `Vus`, and OpenLoops' `vckmsu` and `vckmisu`.
fn of_mixing(name: &str) -> Option<Name> {
    let position = |letters: &[u8; 3], letter| letters.iter().position(|l| l == letter);
    let (up, down) = (|l| position(b"uct", l), |l| position(b"dsb", l));
    Some(match name.as_bytes() {
        [b'v', u, d] | [b'v', b'c', b'k', b'm', d, u] => Name::Ckm(up(u)?, down(d)?),
        [b'v', b'c', b'k', b'm', b'i', d, u] => Name::CkmImaginary(up(u)?, down(d)?),
        [b'c', b'k', b'm', b'(', u, b',', d, b')'] => {
            Name::Ckm(position(b"246", u)?, position(b"135", d)?)
        }
        _ => return None,
    })
}

//! The names that hosts and other providers have for each parameter.

use super::electroweak::Input;
use crate::channel::Coupling;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Name {
    AlphaS,
    Scale(Scale),
    Electroweak(Input),
    /// The α that OpenLoops takes in its `ew_scheme` of this number.
    AlphaOfScheme(u8),
    Scheme,
    /// Masses, widths and Yukawa masses carry their PDG code.
    Mass(usize),
    Width(usize),
    Yukawa(usize),
    /// Whether a new mass leaves the Yukawa mass as it is.
    FreeYukawas,
    /// Generations from 0, the up-type quark first.
    Ckm(usize, usize),
    CkmImaginary(usize, usize),
    /// Whether processes that need quark mixing can be registered.
    CkmOrder,
    /// The power of a coupling in the tree, for the processes that follow.
    Power(Coupling),
    /// This names a coupling's power in the tree, frees the other coupling and leaves the loop to
    /// that.
    OnlyPower(Coupling),
    /// This names the power of a coupling that the loop adds.
    LoopPower(Coupling),
    /// The parameter steers loops, sampling or logs, and no tree depends on it.
    Irrelevant,
    /// Any other value than this turns on something that bornite lacks.
    Fixed(f64),
    /// The order says this for each subprocess.
    Normalisation,
    /// A name for the model itself to judge.
    Model(String),
}

/// The scales of loops that a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Renormalisation,
    /// The regulator is the scale of dimensional regularisation.
    Regulator,
    Both,
}

/// Settings of OpenLoops, GoSam, VBFNLO and NJet that cannot change a tree.
const IRRELEVANT: &str = "\
    nf qcd(nf) njetnf n_quarks nfa nfgen nq_nondecoupled minnf_alphasrun nf_alphasrun \
    ranhelsum helicityrn verbose wf_v_select me_cache preset auto_preset expert_mode olmode \
    install_path openloopspath tmp_dir allowed_libs allowed_libraries allowedlibs \
    allowedlibraries openloopsallowedlibs openloopspolecheck check_collection apicheck \
    flavour_mapping splash no_splash nosplash do_not_stop write_psp write_points \
    write_parameters parameters_write parameters_verbose ol_params_verbose \
    ir_on iop_on ct_on r2_on tp_on ir_hacks ioperator_mode check_poles truepoles truepoles_on \
    fact_uv fact_ir fermion_loops nonfermion_loops check_ward_loop add_associated_ew \
    ew_renorm ew_renorm_scheme debug_ew_renorm qcd_renorm se_integral_switch photon_selfenergy \
    qedreg_on qedmassreg_on all_photons_dimreg all_photon_dimreg delta_alphamz_dimreg \
    use_collier_cache use_coli_cache no_collier_stop use_bubble_vertex bubble_vertex \
    sync_qp_kinematics hel_mem_opt hel_mem_opt_switch deviation_mode scaling_mode scalefactor \
    rescalefactor last_switch max_point maxpoint max_rank maxrank ti_monitor timonitor \
    ti_os_thresh opp_threshold renormalisation nlo_prefactors convert_to_cdr \
    reduction_interoperation reduction_interoperation_rescue njetswitchacc njetprintstats";

/// The beginnings of whole families of such settings.
const IRRELEVANT_FAMILIES: &str = "\
    stability_ psp_ hp_ cll_ dd_ olo_ cuttools_ samurai_ ninja_ redlib pole renorm_ \
    muy( lambdam( lambday(";

pub(crate) fn parse(name: &str) -> Name {
    use Coupling::{Electroweak, Strong};
    let mut name = name.to_ascii_lowercase();
    name.retain(|c| !c.is_whitespace());
    match name.as_str() {
        "alphas" | "alpha_s" | "as" | "alpha_qcd" => Name::AlphaS,
        "mu" | "mur" | "renscale" => Name::Scale(Scale::Both),
        "muren" => Name::Scale(Scale::Renormalisation),
        "mureg" => Name::Scale(Scale::Regulator),
        "alpha" | "alpha_qed" | "alphaew" => Name::Electroweak(Input::Alpha),
        "alpha_qed_0" => Name::AlphaOfScheme(0),
        "alpha_qed_mz" => Name::AlphaOfScheme(2),
        "gf" | "gmu" | "g_fermi" => Name::Electroweak(Input::Fermi),
        "sw2" | "sin_th_2" | "sin2_theta_w" => Name::Electroweak(Input::Sin2Theta),
        "ew_scheme" | "ewscheme" => Name::Scheme,
        "freeyuk_on" => Name::FreeYukawas,
        "ckmorder" => Name::CkmOrder,
        "coupling_qcd_0" | "coupling_qcd_t" | "coupling_qcd_tree" => Name::Power(Strong),
        "coupling_ew_0" | "coupling_ew_t" | "coupling_ew_tree" => Name::Power(Electroweak),
        "coupling_qcd_1" | "coupling_qcd_l" | "coupling_qcd_loop" => Name::LoopPower(Strong),
        "coupling_ew_1" | "coupling_ew_l" | "coupling_ew_loop" => Name::LoopPower(Electroweak),
        "order_qcd" | "oqcd" => Name::OnlyPower(Strong),
        "order_ew" | "oew" => Name::OnlyPower(Electroweak),
        "nc" | "ncolours" | "ncolors" => Name::Model("n_colours".into()),
        "use_cms" | "cms" | "complex_mass_scheme" => Name::Model("complex_mass".into()),
        "average" | "symmetry_factor" => Name::Normalisation,
        "anomcoupl" | "leading_colour" | "check_ward_tree" | "qed" => Name::Fixed(0.0),
        "out_symmetry" | "lambda_hhh" | "lambda_hhhh" | "lambda_hww" | "lambda_hzz"
        | "kappa_hhh" | "kappa_hhhh" | "kappa_hww" | "kappa_hzz" => Name::Fixed(1.0),
        other => match of_particle(other).or_else(|| of_mixing(other)) {
            Some(Name::Mass(23)) => Name::Electroweak(Input::ZMass),
            Some(Name::Mass(24)) => Name::Electroweak(Input::WMass),
            Some(parsed) => parsed,
            None if is_irrelevant(other) => Name::Irrelevant,
            None => Name::Model(name),
        },
    }
}

fn is_irrelevant(name: &str) -> bool {
    IRRELEVANT.split(' ').any(|known| known == name)
        || (IRRELEVANT_FAMILIES.split(' ')).any(|start| name.starts_with(start))
}

/// Reads `mass(6)`, Sherpa's `top_mass`, GoSam's `mT` and OpenLoops' `rMT`, and likewise widths and
/// Yukawa masses.
fn of_particle(name: &str) -> Option<Name> {
    let code = |word: &str| {
        Some(match word {
            "d" => 1,
            "u" => 2,
            "s" => 3,
            "c" | "charm" => 4,
            "b" | "bottom" => 5,
            "t" | "top" => 6,
            "e" => 11,
            "m" | "mu" => 13,
            "l" | "tau" => 15,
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
    } else {
        let prefixes = [
            ("m", "mass"),
            ("rm", "mass"),
            ("w", "width"),
            ("wm", "width"),
            ("y", "yuk"),
        ];
        let read = |(prefix, kind)| Some((kind, code(name.strip_prefix(prefix)?)?));
        prefixes.into_iter().find_map(read)?
    };
    match (kind, code) {
        ("mass", 1..=6 | 11..=16 | 21..=25) => Some(Name::Mass(code)),
        ("width", 1..=6 | 11..=16 | 21..=25) => Some(Name::Width(code)),
        ("yuk" | "yukmass" | "yukawa", 1..=6 | 11..=16) => Some(Name::Yukawa(code)),
        ("yukw" | "yukwidth", 1..=6) => Some(Name::Fixed(0.0)),
        ("lambdam" | "lambday", 1..=6) => Some(Name::Irrelevant),
        _ => None,
    }
}

/// Reads `ckm(2,3)`, `Vus`, and OpenLoops' `vckmsu` and `vckmisu`.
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

//! Which processes the library has, and the reason for each that it lacks.
//!
//! `NoTreeAmplitude` tells a host that it may take zero, so it is given only where the Standard
//! Model has no tree graph at any electroweak order. Every other refusal is `Unsupported`.

use crate::error::{Result, fail};
use crate::model::Model;
use crate::particle::{Particle, unpaired};

/// Refuses a process, given with every leg outgoing, that the recursion cannot compute.
pub(super) fn check(model: &Model, legs: &[Particle]) -> Result<()> {
    check_conservation(model, legs)?;
    let count = |kind: fn(Particle) -> bool| legs.iter().filter(|&&p| kind(p)).count();
    let (gluons, lines) = (count(Particle::is_gluon), count(Particle::is_quark) / 2);
    let bosons = count(Particle::is_electroweak_boson) + count(Particle::is_lepton) / 2;

    if lines == 0 && gluons > 0 && bosons > 0 {
        fail!(
            NoTreeAmplitude,
            "gluons reach colourless particles only through a quark loop"
        );
    }
    if legs.len() == 3 && (gluons > 0 || legs.contains(&Particle::PHOTON)) {
        fail!(
            NoTreeAmplitude,
            "three legs with a gluon or photon have no physical phase space"
        );
    }
    if lines == 0 && gluons == 0 {
        fail!(
            Unsupported,
            "it has no quark or gluon, and bornite does QCD processes only"
        );
    }
    if bosons > 1 {
        fail!(
            Unsupported,
            "it has {bosons} electroweak bosons or lepton pairs, and bornite takes at most one"
        );
    }
    check_flavours(model, legs, lines, bosons)?;
    if legs.contains(&Particle::HIGGS) {
        check_yukawas(model, legs, lines)?;
    }
    Ok(())
}

fn check_yukawas(model: &Model, legs: &[Particle], lines: usize) -> Result<()> {
    let quarks = || legs.iter().copied().filter(|p| p.is_quark());
    for quark in quarks() {
        if let Some(yukawa) = model.unmet_yukawa(quark) {
            let (code, mass) = (quark.flavour(), model.mass(quark));
            fail!(
                Unsupported,
                "the card gives quark {code} the Yukawa mass {yukawa}, but bornite ties the \
                 coupling to mass({code}) = {mass}; make them equal in the card, or set \
                 mass({code}) after reading it to use that value for both"
            );
        }
    }
    if quarks().all(|quark| model.mass(quark) == 0.0) {
        if lines == 1 {
            fail!(
                NoTreeAmplitude,
                "the Higgs boson does not couple to massless quarks"
            );
        }
        fail!(
            Unsupported,
            "with massless quarks the Higgs boson couples only to a further W or Z"
        );
    }
    Ok(())
}

/// Particles minus antiparticles among the legs of one kind.
fn net(legs: &[Particle], kind: impl Fn(Particle) -> bool) -> i32 {
    legs.iter()
        .filter(|&&p| kind(p))
        .map(|p| p.pdg().signum())
        .sum()
}

fn check_conservation(model: &Model, legs: &[Particle]) -> Result<()> {
    if legs.iter().map(|p| p.charge_thirds()).sum::<i32>() != 0 {
        fail!(NoTreeAmplitude, "it violates charge conservation");
    }
    if (0..3).any(|g| net(legs, |p| p.is_lepton() && p.generation() == g) != 0) {
        fail!(NoTreeAmplitude, "it violates lepton number");
    }
    if net(legs, Particle::is_quark) != 0 {
        fail!(NoTreeAmplitude, "it violates baryon number");
    }
    // Flavours that a chain of CKM elements joins share one conserved number.
    let mut family = [0, 1, 2, 3, 4, 5];
    for (up, down) in (0..3).flat_map(|up| (0..3).map(move |down| (up, down))) {
        if model.ckm[up][down] != 0.0 {
            let (kept, merged) = (family[2 * up + 1], family[2 * down]);
            family = family.map(|f| if f == merged { kept } else { f });
        }
    }
    if (0..6).any(|f| net(legs, |p| p.is_quark() && family[p.flavour() - 1] == f) != 0) {
        fail!(
            NoTreeAmplitude,
            "it violates quark flavour, and the model has no CKM element that allows the change"
        );
    }
    Ok(())
}

fn check_flavours(model: &Model, legs: &[Particle], lines: usize, bosons: usize) -> Result<()> {
    let unpaired = unpaired(legs);
    let charged = unpaired.iter().map(|p| p.charge_thirds()).sum::<i32>() != 0;
    match unpaired[..] {
        [] => return Ok(()),
        [a, b] if model.mixing(a, b) != 0.0 => return Ok(()),
        _ => {}
    }
    let of_kind = |anti: bool| -> Vec<Particle> {
        (legs.iter().copied())
            .filter(|p| p.is_quark() && p.is_anti() == anti)
            .collect()
    };
    let (q, a) = (of_kind(false), of_kind(true));
    // A tree of internal W bosons has two ends, each a quark line with one CKM element.
    let pairs = (0..lines).flat_map(|i| (0..lines).map(move |k| (i, k)));
    let ends: Vec<(usize, usize)> = pairs
        .filter(|&(i, k)| model.mixing(q[i], a[k]) != 0.0)
        .collect();
    let exchange = ends
        .iter()
        .any(|x| ends.iter().any(|y| x.0 != y.0 && x.1 != y.1));
    if lines == 1 || ((bosons == 0 || !charged) && !exchange) {
        fail!(
            NoTreeAmplitude,
            "it violates quark flavour in a way that no tree graph can"
        );
    }
    fail!(
        Unsupported,
        "its quarks change flavour, which QCD forbids; it needs a W between two quark lines"
    )
}

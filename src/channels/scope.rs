//! Why a process has no tree amplitude.
//!
//! That status tells a host that it may take zero. The search for graphs decides it; what is here
//! spares the search where a conservation law does, and names the cause.

use super::{ChannelSet, Gathering};
use crate::amplitude::Theory;
use crate::description::{Channel, Description, Filter, Orders};
use crate::error::{Error, Result, Status, fail};
use crate::model::{Model, Structure};
use crate::particle::Particle;

const HIGGS_GLUON: &str =
    "higgs_gluon = 1 adds the vertex of gluons and the Higgs boson that a heavy top gives";

/// Refuses legs, all outgoing, that plainly have no graph.
pub(crate) fn check(structure: &Structure, legs: &[Particle]) -> Result<()> {
    check_conservation(structure, legs)?;
    let has = |kind: fn(Particle) -> bool| legs.iter().any(|&p| kind(p));
    if has(Particle::is_gluon)
        && !has(Particle::is_quark)
        && has(|p| !p.is_parton())
        && !structure.higgs_gluon
    {
        fail!(
            NoTreeAmplitude,
            "gluons reach colourless particles only through a quark loop; {HIGGS_GLUON}"
        );
    }
    let is_charged = |p: Particle| p.charge_thirds() != 0;
    let radiates = (has(Particle::is_gluon) && !has(|p| !p.is_parton()))
        || (legs.contains(&Particle::PHOTON) && has(is_charged));
    if legs.len() == 3 && radiates {
        fail!(
            NoTreeAmplitude,
            "three legs with a gluon or photon have no physical phase space"
        );
    }
    Ok(())
}

/// Refuses a filter that would take the vertex of four gluons away with a gluon's propagator, as the recursion
/// holds the two in one current.
pub(super) fn check_filter(
    structure: &Structure,
    filter: &Filter,
    legs: &[Particle],
) -> Result<()> {
    let count = |kind: fn(Particle) -> bool| legs.iter().filter(|&&p| kind(p)).count();
    let (gluons, lines) = (count(Particle::is_gluon), count(Particle::is_quark) / 2);
    // Without any gluon propagator, such a vertex joins legs alone.
    let ends = match filter.forbidden.contains(Particle::GLUON) {
        true => gluons * usize::from(lines == 0 || structure.higgs_gluon),
        false => (gluons + lines) * usize::from(filter.named().contains(Particle::GLUON)),
    };
    if ends + usize::from(structure.higgs_gluon) >= 4 {
        fail!(
            Unsupported,
            "its filter names the gluon, whose propagators are not kept apart from the contact vertices of gluons"
        );
    }
    Ok(())
}

/// The refusal of a description in whose candidates the search has found no graph. The `first` names the cause.
pub(super) fn explain(
    model: &Model,
    description: &Description,
    first: Option<&Channel>,
    orders: Option<Orders>,
) -> Error {
    let n_in = description.n_in;
    let cause = match first {
        Some(channel) if description.is_process() => {
            return explain_channel(model, n_in, channel, orders).unwrap_err();
        }
        Some(channel) => Description::of_channel(n_in, channel, orders),
        None => Description::new(n_in, &description.first_legs(), orders),
    };
    let cause = ChannelSet::of_process(model, &cause, None);
    let cause = cause.map_or_else(|cause| format!("; for one, {cause}"), |_| String::new());
    Error::new(
        Status::NoTreeAmplitude,
        format!("none of its channels has a tree amplitude{cause}"),
    )
}

fn explain_channel(
    model: &Model,
    n_in: usize,
    channel: &Channel,
    orders: Option<Orders>,
) -> Result<std::convert::Infallible> {
    let (structure, flavours) = (
        &model.parameters.structure(),
        Gathering::new(model, Orders::ALL, false)
            .sort(n_in, channel, &[])
            .1,
    );
    let (legs, filter) = (
        &flavours.particles[..],
        &channel.selection.production.filter,
    );
    let theory =
        |structure: &Structure, orders| Theory::new(structure, &model.options, legs, orders).ok();
    let survey =
        |structure: &Structure, orders| theory(structure, orders)?.survey(flavours.clone()).ok()?;
    let unfiltered = || {
        theory(structure, orders.unwrap_or(Orders::ALL))?
            .survey(flavours.unfiltered())
            .ok()?
    };
    if !filter.is_empty() && unfiltered().is_some() {
        let required = Some(filter.requirement()).filter(|text| !text.is_empty());
        let text = format!(
            "{}{filter}",
            required.map(|text| format!("> {text}")).unwrap_or_default()
        );
        fail!(
            NoTreeAmplitude,
            "its filter \"{}\" leaves no graph",
            text.trim()
        );
    }
    if let Some(survey) = orders.and_then(|_| survey(structure, Orders::ALL)) {
        let names = survey
            .orders
            .iter()
            .map(|order| format!("QCD=={} QED=={}", order.qcd, order.qed));
        fail!(
            NoTreeAmplitude,
            "it has no term at these coupling orders; its graphs have {}",
            names.collect::<Vec<_>>().join(", or ")
        );
    }
    if !channel.selection.resonances.is_empty() {
        fail!(
            Unsupported,
            "its parts each have a graph, but a whole chain may hold the vertex of gluons and the Higgs boson only once"
        );
    }
    let has_higgs = legs.contains(&Particle::HIGGS);
    let mut effective = structure.clone();
    effective.higgs_gluon = true;
    let hint =
        match has_higgs && !structure.higgs_gluon && survey(&effective, Orders::ALL).is_some() {
            true => format!("; {HIGGS_GLUON}"),
            false => String::new(),
        };
    let fermions = || legs.iter().filter(|p| p.is_fermion());
    if fermions().any(|f| net(legs, |p| p.flavour() == f.flavour()) != 0) {
        fail!(
            NoTreeAmplitude,
            "it violates quark flavour in a way that no tree graph can"
        );
    }
    match fermions().find(|f| !f.is_neutrino() && !structure.is_massive(**f)) {
        Some(fermion) if has_higgs => fail!(
            NoTreeAmplitude,
            "the Higgs boson does not couple to massless fermions, unless yukawa({}) is set{hint}",
            fermion.flavour()
        ),
        _ => fail!(
            NoTreeAmplitude,
            "it has no tree graph, and needs a loop{hint}"
        ),
    }
}

/// Particles minus antiparticles among the legs of one kind.
fn net(legs: &[Particle], kind: impl Fn(Particle) -> bool) -> i32 {
    legs.iter()
        .filter(|&&p| kind(p))
        .map(|p| p.pdg().signum())
        .sum()
}

fn check_conservation(structure: &Structure, legs: &[Particle]) -> Result<()> {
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
        if structure.mixes(up, down) {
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

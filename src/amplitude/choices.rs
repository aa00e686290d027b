//! The ways to one amplitude that are worth comparing: where the recursion stops, and how fermion
//! lines are held.

use super::currents::{Builder, Currents, Scope};
use super::diagrams::Centre;
use super::extent::Extent;
use super::legs::Roster;
use super::representation::Lines;
use super::survey::{Survey, Theory};
use crate::error::Result;
use crate::modes::Mode;

use crate::scratch::Budget;

/// Whether building these currents and a program of them takes no more than a few milliseconds,
/// colour aside.
pub(super) fn is_quick(currents: &Currents) -> bool {
    let terms: usize = currents.sums().map(<[_]>::len).sum();
    let lines = currents.pairings.first().map_or(0, |p| p.lines.len());
    let factors = match &currents.amplitudes[..] {
        _ if currents.lines == Lines::Resolved => 0,
        [summands] => summands.len(),
        family => family.iter().map(|summands| summands.len().pow(2)).sum(),
    };
    terms + (factors << lines) < 8000
}

/// Builds the currents for one centre and one way to hold lines. The result is `None` if paired lines have
/// too many factors to be of use.
fn currents(
    (theory, roster, surveys): (&Theory, &Roster, &[&Survey]),
    centre: &Centre,
    lines: Lines,
    scope: Scope,
    budget: Budget,
) -> Result<Option<Currents>> {
    let vector_bytes = 8 * theory.options.backend()?.lanes();
    let extents = surveys.iter().map(|survey| survey.extent);
    Extent::check(extents, (roster, lines), vector_bytes, budget)?;
    let mut builder = Builder::new(theory, roster, &surveys[0].flavours, lines, scope);
    for survey in surveys {
        let (flavours, wanted) = (&survey.flavours, |order| survey.orders.contains(&order));
        let graphs = theory.diagrams(roster, centre, flavours, wanted)?;
        if builder.add(flavours, &graphs).is_none() {
            return Ok(None);
        }
    }
    Ok(Some(builder.finish()))
}

/// Builds paired lines with the couplings of one helicity multiplied in. They compete with resolved lines,
/// which compute all helicities of the fermions.
pub(super) fn for_one_helicity(
    theory: &Theory,
    roster: &Roster,
    survey: &Survey,
    budget: Budget,
) -> Option<Currents> {
    let (centres, dirac) = (Centre::choices(roster), survey.dirac);
    let (process, lines) = ((theory, roster, &[survey][..]), Lines::Paired { dirac });
    currents(process, &centres[0], lines, Scope::OneHelicity, budget).ok()?
}

/// Builds the currents of every choice that may turn out the cheapest.
pub(super) fn build(
    theory: &Theory,
    roster: &Roster,
    surveys: &[&Survey],
    budget: Budget,
) -> Result<Vec<Currents>> {
    let scope = match surveys.len() {
        1 => Scope::Process,
        _ => Scope::Family,
    };
    let build = |centre, lines| currents((theory, roster, surveys), centre, lines, scope, budget);
    let (mut centres, modes) = (Centre::choices(roster), theory.options.modes);
    if centres.len() > 1
        && let Some(second) = modes.forced(Mode::SecondCentre)
    {
        centres = vec![centres.swap_remove(second.into())];
    }
    let dirac = surveys[0].dirac;
    let paired = build(&centres[0], Lines::Paired { dirac })?;
    // Resolved lines can win only where paired ones keep many factors apart.
    let has_few_factors = |currents: &Currents| {
        currents.partials.len() <= 2 * roster.quark_lines.max(1) * currents.pairings.len()
    };
    let forced = paired.is_some().then(|| modes.forced(Mode::ResolvedLines));
    let forced = forced.flatten();
    // The W of a decay leaves a top's line one chirality, which paired lines pay for with many partial amplitudes.
    let has_top_decay = surveys[0].flavours.selection.has_decaying_quarks();
    let resolved = forced
        .unwrap_or(has_top_decay || !paired.as_ref().is_some_and(has_few_factors))
        .then(|| build(&centres[0], Lines::Resolved));
    // Where paired lines serve, resolved ones that are too large are no loss.
    let resolved = match resolved.transpose() {
        Err(_) if paired.is_some() && forced.is_none() => None,
        resolved => resolved?,
    };
    let is_beaten = has_top_decay && matches!(resolved, Some(Some(_)));
    let paired = paired.filter(|_| !forced.unwrap_or(is_beaten));
    let mut choices: Vec<Currents> = paired.into_iter().chain(resolved.flatten()).collect();
    let quick = choices.iter().filter(|currents| is_quick(currents));
    let quick: Vec<Lines> = quick.map(|currents| currents.lines).collect();
    for centre in &centres[1..] {
        choices.extend(quick.iter().filter_map(|&lines| build(centre, lines).ok()?));
    }
    Ok(choices)
}

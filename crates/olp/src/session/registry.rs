//! Processes registered one by one, as with OpenLoops. Their ids are labels like any other.

use super::contract::{Contract, Terms};
use super::{Session, Slot, change};
use crate::channel::{Channel, Coupling};
use crate::error::{Error, Result};
use crate::order::{Factors, Kind, LoopSource, OrderFile, Subprocess};
use crate::parameters::{OPENLOOPS_DEFAULTS, Parameters};
use crate::{provider, report};
use std::path::Path;
use std::sync::Arc;

/// The serial number of the contract that holds them.
pub(super) const REGISTRY: u64 = u64::MAX;

pub(super) fn empty(parameters: Parameters) -> Contract {
    let terms = Terms {
        serial: REGISTRY,
        ..Terms::default()
    };
    Contract::new(parameters, terms, Vec::new())
}

/// Gives the id of a process such as `"2 -2 -> 23 21"`, which is the same each time.
pub(crate) fn register(process: &str, kind: Kind) -> Result<i32> {
    change(|session| {
        session.uses_registry = true;
        let powers = session.registry.parameters.selection.powers;
        let channel = Channel::from_names(process, powers)?;
        let mut known = session.registry.meanings();
        let same = known.find(|old| {
            old.subprocess.kind == kind
                && *old.channel == channel
                && session.labels[&old.subprocess.label].belongs_to(REGISTRY)
        });
        if let Some(old) = same {
            return Ok(old.subprocess.label);
        }
        drop(known);
        session.register(channel, kind)
    })
}

/// Forgets the registered processes, and keeps their parameters.
pub(crate) fn unregister() -> Result<()> {
    change(|session| {
        session.registry = empty(session.registry.parameters.clone());
        Arc::make_mut(&mut session.labels).retain(|_, slot| !slot.belongs_to(REGISTRY));
        Ok(())
    })
}

impl Session {
    fn register(&mut self, channel: Channel, kind: Kind) -> Result<i32> {
        let parameters = &self.registry.parameters;
        // Hosts try every list of flavours, and take a refusal to mean that there is no such process.
        let compiled =
            channel.compile_if_present(self.registry.model()?, parameters.selection.mixing)?;
        parameters.overruled(None).for_each(report::once);
        let subprocess = Subprocess {
            label: self.next_label(),
            kind,
            factors: Factors::ALL,
            channel: self.registry.add_channel(channel, Ok(compiled)),
            provided: None,
        };
        (Arc::make_mut(&mut self.registry.terms).subprocesses).push(subprocess);
        Arc::make_mut(&mut self.labels).insert(subprocess.label, Slot::Of(REGISTRY, subprocess));
        if kind == Kind::Loop {
            self.order_loops()?;
        }
        Ok(subprocess.label)
    }

    /// Orders all registered loops, since a provider may forget the earlier ones when it starts.
    fn order_loops(&mut self) -> Result<()> {
        let correction = match self.registry.parameters.selection.loop_coupling {
            Coupling::Strong => "QCD",
            Coupling::Electroweak => "EW",
        };
        let mut lines = [
            "InterfaceVersion BLHA2",
            "IRregularisation CDR",
            "AmplitudeType Loop",
        ]
        .map(String::from)
        .to_vec();
        lines.push(format!("CorrectionType {correction}"));
        let mut wanted = Vec::new();
        for meaning in (self.registry.meanings()).filter(|m| m.subprocess.kind == Kind::Loop) {
            let [strong, electroweak] = meaning.compiled()?.0.powers;
            lines.push(format!("CouplingPower QCD {strong}"));
            lines.push(format!("CouplingPower QED {electroweak}"));
            let powers = [Some(strong), Some(electroweak)];
            wanted.push((lines.len(), meaning.channel.with_powers(powers)));
            lines.push(meaning.channel.to_string());
        }
        let source = OrderFile::parse(Path::new("ol_register_process"), &lines.join("\n"))?;
        let loops = LoopSource::of(&source).ok_or(Error::NoLoopProvider)?;
        provider::presume(&OPENLOOPS_DEFAULTS);
        let wanted: Vec<_> = wanted
            .iter()
            .map(|(line, channel)| (*line, channel))
            .collect();
        let answers = loops.ask(&source, &wanted, true)?;
        let subprocesses = Arc::make_mut(&mut self.registry.terms)
            .subprocesses
            .iter_mut();
        for (subprocess, answer) in subprocesses.filter(|s| s.kind == Kind::Loop).zip(answers) {
            subprocess.provided = Some(answer?);
            Arc::make_mut(&mut self.labels)
                .insert(subprocess.label, Slot::Of(REGISTRY, *subprocess));
        }
        self.drop_renumbered_loops(REGISTRY);
        Ok(())
    }
}

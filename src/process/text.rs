//! Processes written as in MadGraph: "g g > t t~ g".

use crate::error::{Error, Result, fail, quoted};
use crate::particle::Particle;

/// The longest process text, in bytes.
const LONGEST: usize = 4096;

/// Reads a process into its number of incoming legs and the PDG codes of all legs.
///
/// ```
/// assert_eq!(bornite::parse_process("u d~ > e+ ve")?, (2, vec![2, -1, -11, 12]));
/// # Ok::<(), bornite::Error>(())
/// ```
pub fn parse_process(text: &str) -> Result<(usize, Vec<i32>)> {
    if text.len() > LONGEST {
        let length = text.len();
        fail!(
            MalformedProcess,
            "the process text has {length} bytes; the limit is {LONGEST}"
        );
    }
    let sides: Vec<&str> = text.split('>').collect();
    let [incoming, outgoing] = sides[..] else {
        fail!(
            MalformedProcess,
            "the process {} needs exactly one '>', as in \"g g > t t~ g\"",
            quoted(text)
        );
    };
    // "a b -> c d" is read too, but "e+ e-> u u~" has an electron.
    let incoming = match incoming.strip_suffix('-') {
        Some(rest) if rest.ends_with(char::is_whitespace) => rest,
        _ => incoming,
    };
    let names = incoming
        .split_whitespace()
        .chain(outgoing.split_whitespace());
    let pdg: Result<Vec<i32>> = names
        .map(|name| Ok(Particle::from_name(name)?.pdg()))
        .collect();
    let pdg = pdg.map_err(|e| Error::new(e.status(), format!("in {}: {e}", quoted(text))))?;
    Ok((incoming.split_whitespace().count(), pdg))
}

/// The name of a particle in a process text.
pub fn particle_name(pdg: i32) -> Result<String> {
    Ok(Particle::from_pdg(pdg)?.to_string())
}

pub(super) fn write_process(n_in: usize, particles: &[Particle]) -> String {
    let mut words: Vec<String> = particles.iter().map(Particle::to_string).collect();
    words.insert(n_in.min(words.len()), ">".to_owned());
    words.join(" ")
}

//! The names of columns.

const NAMES: [[&str; 3]; 4] = [
    ["e", "energy", "p0"],
    ["px", "x", "p1"],
    ["py", "y", "p2"],
    ["pz", "z", "p3"],
];
const OTHERS: [&str; 9] = [
    "n", "i", "leg", "id", "pdg", "name", "particle", "m", "mass",
];

/// Gives a name in small letters, without its unit or the number of its leg.
pub(super) fn name(field: &str) -> String {
    let name = field
        .to_lowercase()
        .replace(['_', ' ', '/', ':', '[', '('], "");
    let name = name.trim_end_matches("gev");
    match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "p" | "" => name.to_owned(),
        bare => bare.to_owned(),
    }
}

/// Tells which of E, px, py and pz a word names.
pub(super) fn component(field: &str) -> Option<usize> {
    let name = name(field);
    NAMES
        .iter()
        .position(|spellings| spellings[..2].contains(&name.as_str()))
}

fn names(fields: &[String]) -> Vec<String> {
    let names = fields.iter().map(|field| name(field));
    names.filter(|name| !name.is_empty()).collect()
}

fn is_known(name: &str) -> bool {
    NAMES.as_flattened().contains(&name) || OTHERS.contains(&name)
}

/// Gives the components that a row of known names lacks, if it has at least two of the four.
pub(super) fn lacking(fields: &[String]) -> Option<String> {
    let names = names(fields);
    let is_absent = |&mu: &usize| names.iter().all(|name| component(name) != Some(mu));
    let absent = (0..4).filter(is_absent);
    let absent: Vec<&str> = absent.map(|mu| ["E", "px", "py", "pz"][mu]).collect();
    (matches!(absent.len(), 1 | 2) && names.iter().all(|name| is_known(name)))
        .then(|| absent.join(" or "))
}

/// A table's row of column names says where the components stand.
pub(super) struct ColumnNames {
    /// E, px, py and pz stand in these columns.
    pub columns: [usize; 4],
    pub width: usize,
}

impl ColumnNames {
    /// A comment counts only if it is nothing but names, since it may well be a sentence.
    pub fn of(fields: &[String], is_comment: bool) -> Option<Self> {
        let names = names(fields);
        if is_comment && !names.iter().all(|name| is_known(name)) {
            return None;
        }
        // A header that repeats its names for each leg of a point is read from its first leg.
        let position = |spellings: [&str; 3]| {
            names
                .iter()
                .position(|name| spellings.contains(&name.as_str()))
        };
        let [e, x, y, z] = NAMES.map(position);
        let columns = [e?, x?, y?, z?];
        let repeats = names
            .iter()
            .filter(|&name| *name == names[columns[0]])
            .count();
        let width = names.len() / repeats;
        columns
            .iter()
            .all(|&at| at < width)
            .then_some(Self { columns, width })
    }

    /// Gives the places of E, px, py and pz among those four columns.
    pub fn order(&self) -> [usize; 4] {
        self.columns
            .map(|at| self.columns.iter().filter(|&&other| other < at).count())
    }
}

//! The names of columns.

const NAMES: [[&str; 3]; 4] = [
    ["e", "energy", "p0"],
    ["px", "x", "p1"],
    ["py", "y", "p2"],
    ["pz", "z", "p3"],
];
const OTHERS: [&str; 7] = ["n", "i", "leg", "id", "pdg", "m", "mass"];

/// A name in small letters, without its unit or the number of its leg.
pub(super) fn name(field: &str) -> String {
    let name = field.to_lowercase().replace(['_', ' ', '/', ':'], "");
    let name = name.trim_end_matches("gev");
    match name.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "p" | "" => name.to_owned(),
        bare => bare.to_owned(),
    }
}

/// Which of E, px, py and pz a word names.
pub(super) fn component(field: &str) -> Option<usize> {
    let name = name(field);
    NAMES
        .iter()
        .position(|spellings| spellings[..2].contains(&name.as_str()))
}

/// A row of column names.
pub(super) struct Header {
    /// Where E, px, py and pz stand.
    pub columns: [usize; 4],
    pub width: usize,
}

impl Header {
    /// A comment counts only if it is nothing but names, since it may well be a sentence.
    pub fn of(fields: &[String], is_comment: bool) -> Option<Self> {
        let names: Vec<String> = fields
            .iter()
            .map(|field| name(field))
            .filter(|name| !name.is_empty())
            .collect();
        let known = |name: &String| {
            NAMES
                .as_flattened()
                .iter()
                .chain(&OTHERS)
                .any(|known| known == name)
        };
        if is_comment && !names.iter().all(known) {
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

    /// Where E, px, py and pz stand among themselves.
    pub fn order(&self) -> [usize; 4] {
        self.columns
            .map(|at| self.columns.iter().filter(|&&other| other < at).count())
    }
}

//! Holds the oracle to the values of other programs. Each file names its source.
//!
//! The ignored test checks whole files of rows, which `BORNITE_REFERENCE_FILES` names as `PATH`
//! names folders.

use bornite_oracle::channels::{Channels, table_index};
use bornite_oracle::dipoles::dipoles;
use bornite_oracle::insertion::{Insertion, toy_density};
use bornite_oracle::square::Charges;
use bornite_oracle::{Description, Model, Momentum, Process};
use serde_json::Value;
use std::collections::BTreeMap;
use std::path::Path;

fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

fn index(value: &Value) -> usize {
    number(value) as usize
}

/// The entries of a list. There are none if the key is missing.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn vector(value: &Value) -> Momentum {
    Momentum([0, 1, 2, 3].map(|mu| number(&value[mu])))
}

/// One point of a row, and what was wrong with it.
struct Check<'a> {
    model: Model,
    text: &'a str,
    point: &'a Value,
    momenta: Vec<Momentum>,
    tolerance: f64,
    compared: usize,
    faults: Vec<String>,
}

impl Check<'_> {
    fn compare(&mut self, what: &str, found: f64, expected: f64, allowed: f64) {
        self.compared += 1;
        if found.is_nan() || (found - expected).abs() > allowed.abs() {
            let fault = format!("{}: {what} is {found:e}, not {expected:e}", self.text);
            self.faults.push(fault);
        }
    }

    fn process(&mut self) {
        let process = Process::from_text(&self.model, self.text).expect(self.text);
        let square = process.square(&self.momenta, self.model.alpha_s);
        let point = self.point;
        let born = number(point.get("born").unwrap_or(&point["real"]));
        let allowed = self.tolerance * born;
        self.compare("the square", square.born(), born, allowed);
        for (i, row) in list(&point["colour"]).iter().enumerate() {
            for (k, expected) in list(row).iter().enumerate() {
                let found = square.correlated(Charges::Pair(i, k));
                self.compare("Ti.Tk", found, number(expected), allowed);
            }
        }
        for entry in list(&point["spin_colour"]) {
            let (i, v) = (index(&entry["emitter"]), vector(&entry["v"]));
            for (k, expected) in list(&entry["values"]).iter().enumerate() {
                let found = square.spin_tensor(i, Charges::Pair(i, k)).contract(v);
                self.compare("Ti.Tk with spin", found, number(expected), allowed);
            }
        }
        if point.get("dipoles").is_some() {
            self.dipoles(&process, born);
        }
        if point.get("mu_r").is_some() {
            let insertion = Insertion::new(&process, &square, &self.momenta, self.model.alpha_s);
            self.insertion(&process, &insertion, born);
        }
    }

    /// The sources may split a dipole in two, so those of one pair and spectator are added up.
    fn dipoles(&mut self, real: &Process, born: f64) {
        let mut sums = BTreeMap::<_, [f64; 2]>::new();
        let key = |[i, j, k]: [usize; 3]| (i.min(j), i.max(j), k);
        for d in dipoles(real) {
            let value = d.evaluate(real, &self.momenta, self.model.alpha_s).value;
            let legs = [d.emitter, d.emitted, d.spectator];
            sums.entry(key(legs)).or_default()[0] += value;
        }
        for d in list(&self.point["dipoles"]) {
            let field = |place: usize, name| d.get(place).unwrap_or(&d[name]);
            let legs = [(0, "emitter"), (1, "emitted"), (2, "spectator")];
            let legs = legs.map(|(place, name)| index(field(place, name)));
            sums.entry(key(legs)).or_default()[1] += number(field(3, "value"));
        }
        let largest = sums.values().map(|sum| sum[1].abs()).fold(born, f64::max);
        for (legs, [found, expected]) in sums {
            let allowed = self.tolerance * largest;
            self.compare(&format!("dipole {legs:?}"), found, expected, allowed);
        }
    }

    /// The sources' own integrals over x have five digits.
    fn insertion(&mut self, process: &Process, insertion: &Insertion, born: f64) {
        let point = self.point;
        let i = insertion.i(number(&point["mu_r"]));
        for (found, expected) in i.iter().zip(list(&point["i"])) {
            self.compare("I", *found, number(expected), self.tolerance * born);
        }
        let density = |beam: usize, eta| toy_density(process.legs.pdg[beam], eta);
        let kp = |beam, eta| {
            insertion
                .kp(beam, number(&point["mu_f"]))
                .fold(eta, toy_density)
        };
        for entry in list(&point["kp"]) {
            let (beam, eta) = (index(&entry["beam"]), number(&entry["eta"]));
            let allowed = 1e-5 * born * density(beam, eta);
            self.compare("K + P", kp(beam, eta), number(&entry["value"]), allowed);
        }
        for entry in list(&point["finite_total"]) {
            let eta = number(&entry["eta"]);
            let found = i[2] + kp(0, eta) / density(0, eta) + kp(1, eta) / density(1, eta);
            self.compare("I + K + P", found, number(&entry["value"]), 1e-5 * born);
        }
    }

    /// The table of a set is averaged over the orders of the jets' momenta.
    fn table(&mut self) {
        let slots = Description::from_text(&self.model, self.text)
            .production
            .slots;
        let is_jet =
            |&leg: &usize| slots[leg].species.len() > 1 && slots[leg].species.contains(&21);
        let jets: Vec<usize> = (2..slots.len()).filter(is_jet).collect();
        let mut orders = vec![self.momenta.clone()];
        for (count, &jet) in jets.iter().enumerate() {
            let exchange = |momenta: &Vec<Momentum>, other: usize| {
                let mut momenta = momenta.clone();
                momenta.swap(jet, other);
                momenta
            };
            let with_jet = |momenta| jets[..=count].iter().map(move |&j| exchange(momenta, j));
            orders = orders.iter().flat_map(with_jet).collect();
        }
        let mut table = [[0.; 13]; 13];
        for channel in Channels::from_text(&self.model, self.text).processes {
            let [a, b] = [0, 1].map(|beam| table_index(channel.legs.pdg[beam]));
            for momenta in &orders {
                table[a][b] += channel.square(momenta, self.model.alpha_s).born();
            }
        }
        let expected = list(&self.point["table"]).iter().flat_map(list).map(number);
        for (sum, expected) in table.as_flattened().iter().zip(expected) {
            let found = sum / orders.len() as f64;
            self.compare("the table", found, expected, self.tolerance * expected);
        }
    }
}

/// The model of a row. Its source had fixed widths and a stable top, unless the row says otherwise.
fn model(row: &Value) -> Model {
    let mut model = Model::default();
    if row.get("defaults").is_none() {
        model.set("complex_mass", 0.);
        model.set("width(6)", 0.);
    }
    for (name, value) in row["parameters"].as_object().expect("parameters") {
        model.set(name, number(value));
    }
    model
}

/// Checks the rows of a file that have up to `max_legs` legs, and returns the faults.
fn faults_in(path: &Path, tolerance: f64, max_legs: usize) -> Vec<String> {
    let text = std::fs::read_to_string(path).expect("a file of rows");
    let file: Value = serde_json::from_str(&text).expect("JSON");
    let (mut faults, mut rows, mut compared) = (Vec::new(), 0, 0);
    for row in list(file.get("rows").unwrap_or(&file)) {
        let text = row["process"].as_str().expect("a process");
        let n_legs = list(&row.get("points").map_or(row, |points| &points[0])["momenta"]).len();
        // The rows with an electron mass have photons so nearly real that a double has no digit left.
        if n_legs > max_legs || row["parameters"].get("mass(11)").is_some() {
            continue;
        }
        rows += 1;
        for point in row.get("points").map_or(std::slice::from_ref(row), list) {
            let mut check = Check {
                model: model(row),
                text,
                point,
                momenta: list(&point["momenta"]).iter().map(vector).collect(),
                tolerance: row.get("tolerance").map_or(tolerance, number),
                compared: 0,
                faults: Vec::new(),
            };
            match point.get("table") {
                Some(_) => check.table(),
                None => check.process(),
            }
            compared += check.compared;
            faults.append(&mut check.faults);
        }
    }
    let name = path.display();
    assert!(compared > 0, "{name} has nothing to compare");
    println!(
        "{name}: {rows} rows, {compared} numbers, {} faults",
        faults.len()
    );
    faults
}

/// Checks a file, whose path starts at the library's tests.
fn holds(path: &str, tolerance: f64, max_legs: usize) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests");
    let faults = faults_in(&tests.join(path), tolerance, max_legs);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn squares_agree_with_madgraph() {
    holds("physics/reference/born.json", 1e-10, 7);
    holds("physics/reference/standard_model.json", 1e-9, 8);
}

#[test]
fn chains_filters_and_polarisations_agree_with_madgraph() {
    holds("physics/reference/selections.json", 1e-9, 9);
}

#[test]
fn squares_agree_with_the_paper() {
    holds("physics/reference/paper.json", 1e-4, 7);
}

#[test]
fn default_widths_agree_with_widths_set_by_hand() {
    holds("physics/reference/defaults.json", 1e-7, 8);
}

#[test]
fn correlators_agree_with_pyamplicol() {
    holds("physics/reference/correlators.json", 1e-10, 7);
}

#[test]
fn dipoles_agree_with_sherpa_and_mcfm() {
    holds("dipoles/sherpa.json", 1e-9, 7);
    holds("../crates/oracle/tests/massive_alpha.json", 1e-10, 7);
}

#[test]
fn insertion_operators_agree_with_sherpa() {
    holds("insertion/sherpa.json", 1e-9, 7);
}

#[test]
fn tables_agree_with_mcfm() {
    holds("channels/mcfm.json", 1e-10, 6);
}

#[test]
#[ignore = "it needs files that are no part of the project"]
fn named_files_agree() {
    let paths = std::env::var_os("BORNITE_REFERENCE_FILES").expect("BORNITE_REFERENCE_FILES");
    let files = std::env::split_paths(&paths);
    let faults: Vec<String> = files.flat_map(|path| faults_in(&path, 1e-10, 10)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

//! What must hold for any text at all, and texts that are nearly right. The fuzz target `process` runs the
//! same check.

use crate::Case;
use crate::common::Random;
use bornite::{Channels, Error, Model, Momentum, Process, Result, Status, parse_process};

/// A text is refused for a reason of its own, or compiles to finite values. What a process prints is
/// the same process. Tells whether any call has taken the text.
pub fn check(text: &str) -> bool {
    let mut model = Model::new();
    model.set("memory_limit", 1.0).unwrap();
    model.set("ckm(2,3)", 0.2).unwrap();
    let process = Process::new(&model, text).map(|process| check_process(text, &process));
    let set = Channels::new(&model, text).map(|set| vec![set]);
    let sets = [set, Channels::several(&model, text)];
    let sets = sets.map(|sets| sets.map(|sets| sets.iter().for_each(check_set)));
    let outcomes = Vec::from_iter(sets.into_iter().chain([process]));
    for error in outcomes.iter().filter_map(|outcome| outcome.as_ref().err()) {
        assert_ne!(error.status(), Status::Internal, "{error}");
    }
    outcomes.iter().any(Result::is_ok)
}

/// The values at a random point, if there is one that is not singular and the call fits its memory.
fn values(
    point: Result<Vec<Momentum>>,
    count: usize,
    evaluate: impl Fn(&[Momentum], &mut [f64]) -> Result<()>,
) -> Option<Vec<f64>> {
    let is_no_fault = |error: &Error| assert_ne!(error.status(), Status::Internal, "{error}");
    let has_reason = |error: &Error| {
        let statuses = [Status::BadPoint, Status::MemoryLimit];
        assert!(statuses.contains(&error.status()), "{error}")
    };
    let (point, mut values) = (point.inspect_err(is_no_fault).ok()?, vec![f64::NAN; count]);
    evaluate(&point, &mut values).inspect_err(has_reason).ok()?;
    assert!(values.iter().all(|value| value.is_finite()), "{values:?}");
    Some(values)
}

fn check_process(text: &str, process: &Process) {
    match parse_process(text) {
        Ok(legs) => assert_eq!(legs, (process.n_incoming(), process.pdg().to_vec())),
        Err(error) => assert_eq!(error.status(), Status::Unsupported, "{error}"),
    }
    let printed = process.to_string();
    let again = Process::new(process.model(), &printed).unwrap();
    assert_eq!(
        (again.pdg(), again.terms(), again.resonances()),
        (process.pdg(), process.terms(), process.resonances()),
        "{printed}"
    );
    let [born, same] = [process, &again].map(|own| {
        let evaluate = |point: &_, born: &mut _| own.evaluate(point, None, born);
        values(process.random_point(3000.0, 1), 1, evaluate).map(|born| born[0])
    });
    if let (Some(born), Some(same)) = (born, same) {
        assert!((born - same).abs() <= 1e-9 * born.abs(), "{printed}");
        // Only a condition on the square can select an interference.
        assert!(born >= 0.0 || printed.contains('^'), "{born}");
    }
}

fn check_set(set: &Channels) {
    let evaluate = |point: &_, values: &mut _| set.evaluate(point, None, Some(values), None);
    values(set.random_point(3000.0, 1), set.len(), evaluate);
}

/// Valid texts in spellings that the drawn cases do not have.
const TEXTS: [&str; 10] = [
    "generate p p > t t~ [QCD] @0\nadd process p p > t w- $$ t~ @1 # tW",
    "import model sm-no_b_mass\ndefine v = w+ w- z\ngenerate p p > v h\noutput vh\nlaunch",
    "import model heft; generate g g > h, h > z e+ e-",
    "define q = p / g; q q > z{T} > e+ e- WEIGHTED<=4",
    "define v = z | a\ngenerate u u~ > v > l+ l- \\\n aS=0 aEW=2",
    "u u~ -> t tbar, (t > b w+, w+ > l+ vl), t~ > b~ w- @1 QED=5",
    "e-{L} e+{R} > w+{0} w-{+-}, w+ > j j",
    "set complex_mass_scheme True; generate 2 -2 > 11 -11 /a $z",
    "e+ e- > z z, z > e+ e-, z > mu+ mu-, z > ve ve~",
    "t > b w+{A}, w+ > ta+ vt",
];

/// What a mutation may put in.
#[rustfmt::skip]
const WORDS: [&str; 60] = [
    ",", "(", ")", "{", "}", ">", "|", "/", "$", "$$", "@", "@1", ";", "\n", "#", "\\", "=", "[", "]", "~",
    "{0}", "{T}", "{L}", "{A}", "{}", "{+-0}", "[QCD]", "QED=1", "QCD==0", "QED^2>2", "WEIGHTED=3", "aS=1",
    "g", "a", "z", "h", "w+", "w-", "t", "t~", "b", "u", "d~", "e-", "ve", "p", "l+", "x0", "0", "-24",
    "4294967296", "é", "İ", "define", "generate", "add process", "import model", ", z > e+ e-",
    ", (t > b w+, w+ > u d~)", "> z >",
];

/// A valid text with one to three of its pieces dropped, doubled, exchanged or replaced.
fn mutated(valid: &[String], random: &mut Random) -> String {
    let text = &valid[random.below(valid.len())];
    let is_by_letter = random.chance(0.2);
    let ends_piece = |letter: char| is_by_letter || " ,(){".contains(letter);
    let mut pieces = Vec::from_iter(text.split_inclusive(ends_piece).map(String::from));
    for _ in 0..random.choose(&[1, 1, 1, 2, 3]) {
        let [place, other] = [(); 2].map(|()| random.below(pieces.len()));
        let word = random.choose(&WORDS).to_owned() + random.choose(&[" ", " ", ""]);
        match random.below(7) {
            0 => pieces[place].clear(),
            1 => pieces.insert(place, pieces[other].clone()),
            2 => pieces.swap(place, other),
            3 => pieces[place] = word,
            4 => pieces.insert(place, word),
            5 => pieces.push(format!(" {word}")),
            _ => pieces[place] = pieces[place].trim_end().to_owned() + &word,
        }
    }
    pieces.concat()
}

/// The mutations of these seeds, which start from the texts above and those of `drawn` cases.
pub fn texts(drawn: u64, seeds: impl Iterator<Item = u64>) -> impl Iterator<Item = String> {
    let cases = (Case::FIRST_SELECTION..)
        .take(drawn as usize)
        .map(Case::new);
    let mut valid = Vec::from_iter(cases.map(|case| case.text));
    valid.extend(
        TEXTS
            .iter()
            .cycle()
            .take(valid.len())
            .map(|&text| text.into()),
    );
    seeds.map(move |seed| mutated(&valid, &mut Random::new(seed)))
}

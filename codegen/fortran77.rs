//! Writes a Fortran 77 subroutine for each C function, as Rust that `src/ffi/fortran77` includes.
//!
//! | In C | In Fortran 77 |
//! | --- | --- |
//! | a handle | an integer |
//! | a `size_t` whose name starts with `n_` | an integer that is not negative |
//! | `index`, `beam`, and legs and resonances | an integer that counts from 1 |
//! | a string | a string whose length follows the last argument |
//! | an output whose stated shape ends in `[13][13]` | tables with the first beam's index first |
//! | a returned size or string | a further argument |
//! | the status | the last argument |
//!
//! A parameter that fits no rule stops the build, so that none is passed on with a wrong meaning.

use crate::signatures::{Function, Kind, Parameter, Returns};

/// These C functions get no generated subroutine. `refuse` serves the Fortran module alone, and
/// `src/ffi/fortran77/irregular.rs` has the others.
const EXCEPTIONS: [&str; 5] = [
    "refuse",
    "last_error",
    "version",
    "channels_pick",
    "counterterms_legs",
];

/// Fortran 77 cannot pass NULL, so some C functions have several forms. Each row has the C
/// function, the name of a subroutine, and the arrays that this subroutine leaves out.
const FORMS: [(&str, &str, &[&str]); 8] = [
    ("channels_evaluate", "channels_evaluate", &[]),
    ("channels_evaluate", "channels_values", &["table"]),
    ("pick_colour_flow", "pick_colour_flow", &["helicities"]),
    ("pick_colour_flow", "pick_helicity_flow", &[]),
    ("dipoles_evaluate", "dipoles_evaluate", &[]),
    (
        "dipoles_evaluate",
        "dipoles_map",
        &["alpha_s", "real", "values"],
    ),
    (
        "counterterms_evaluate",
        "counterterms_evaluate",
        &["mapped"],
    ),
    (
        "counterterms_evaluate",
        "counterterms_map",
        &["alpha_s", "selected", "real", "tables"],
    ),
];

/// Gives the source of all generated subroutines.
pub fn subroutines(functions: &[Function]) -> String {
    let mut source = String::new();
    for function in functions {
        let own = function.name.as_str();
        let mut forms: Vec<_> = FORMS.into_iter().filter(|form| form.0 == own).collect();
        if forms.is_empty() && !EXCEPTIONS.contains(&own) {
            forms.push((own, own, &[]));
        }
        for (_, name, left_out) in forms {
            source += &Subroutine::new(function, left_out).source(function, name);
        }
    }
    source
}

/// The parts of one subroutine, as Rust source.
#[derive(Default)]
struct Subroutine {
    /// The object of the first handle, such as "process", and the name of that argument.
    owner: (String, String),
    /// The name and the type of each argument that the Fortran caller writes.
    arguments: Vec<(String, String)>,
    /// The lengths of strings, which the compiler appends to the arguments.
    lengths: String,
    /// Statements that turn the arguments into those of C.
    before: String,
    /// The arguments of the C function.
    passed: Vec<String>,
    /// Statements that turn the outputs of C into those of Fortran.
    after: String,
    /// The table that receives a new handle, if the function makes one.
    creates: Option<String>,
}

impl Subroutine {
    fn new(function: &Function, left_out: &[&str]) -> Self {
        let mut subroutine = Self::default();
        for parameter in &function.parameters {
            if left_out.contains(&parameter.name.as_str()) {
                subroutine.passed.push("std::ptr::null_mut()".into());
            } else {
                subroutine.add(function, parameter);
            }
        }
        subroutine
    }

    fn add(&mut self, function: &Function, parameter: &Parameter) {
        let name = parameter.name.as_str();
        let mut passed = name.to_owned();
        let rust_type = match &parameter.kind {
            Kind::Handle { object, changes } => {
                self.owner = (object.clone(), name.into());
                let (table, borrow) = (table(object), if *changes { "as_mut" } else { "as_ref" });
                self.before += &format!("let {name} = {table}.get(*{name})?.{borrow}();\n");
                "&i32"
            }
            Kind::NewHandle(object) => {
                self.creates = Some(table(object));
                "&mut i32"
            }
            Kind::Text => {
                self.lengths += &format!(", {name}_length: usize");
                self.before += &format!("let {name} = read_text({name}, {name}_length)?;\n");
                passed += ".as_ptr()";
                "*const c_char"
            }
            Kind::Size if name.starts_with("n_") => {
                self.before += &format!("let {name} = non_negative(\"{name}\", *{name})?;\n");
                "&i32"
            }
            Kind::Size => {
                let last = match (name, self.owner.0.as_str()) {
                    ("index", _) => self.size("count"),
                    ("emitter", _) => self.size("n_legs"),
                    ("first" | "second", _) => {
                        format!("{} + {}", self.size("n_legs"), self.size("n_resonances"))
                    }
                    ("beam", "process") => self.size("n_incoming"),
                    ("beam", _) => "2".into(),
                    _ => panic!("the range of {name} in {} is not known", function.name),
                };
                self.before += &format!("let {name} = from_zero(\"{name}\", *{name}, {last})?;\n");
                "&i32"
            }
            Kind::SizeOutput => {
                let first = match name {
                    "emitter" | "emitted" | "spectator" | "first_legs" | "last_legs" => 1,
                    _ if name.contains("_power") => 0,
                    _ => panic!("is {name} in {} an index or a count?", function.name),
                };
                let wide = match &parameter.shape {
                    Some(shape) => format!("vec![0; {}]", self.product(shape)),
                    None => "[0]".into(),
                };
                self.before += &format!("let mut {name}_wide = {wide};\n");
                let narrow = format!("narrow(&{name}_wide, {first}, {name})?;");
                self.after += &format!("if status == BORNITE_OK {{ {narrow} }}\n");
                passed += "_wide.as_mut_ptr()";
                "*mut i32"
            }
            Kind::Number(number) if number == "f64" => {
                passed = format!("*{name}");
                "&f64"
            }
            Kind::Number(number) => {
                passed = format!("*{name} as {number}");
                "&i32"
            }
            Kind::Array(array) => {
                let is_known = array.ends_with("f64") || array.ends_with("i32");
                assert!(is_known, "Fortran 77 has no {array}, in {}", function.name);
                self.transpose_tables(function, parameter);
                array
            }
        };
        self.arguments.push((name.into(), rust_type.into()));
        self.passed.push(passed);
    }

    /// Has an output transposed if it holds tables. Each output of a set's evaluation must state
    /// its shape, or a reworded comment could swap the beams unnoticed.
    fn transpose_tables(&mut self, function: &Function, parameter: &Parameter) {
        let name = &parameter.name;
        if parameter.kind != Kind::Array("*mut f64".into())
            || !["channels", "counterterms"].contains(&self.owner.0.as_str())
            || !self.passed.contains(&"n_points".into())
        {
            return;
        }
        let Some(shape) = &parameter.shape else {
            panic!("the comment of {} needs the shape of {name}", function.name);
        };
        if let Some(outer) = shape.strip_suffix(&["13".to_owned(), "13".to_owned()]) {
            let count = self.product(outer);
            let is_written = "matches!(status, BORNITE_OK | BORNITE_BAD_POINT)";
            self.after += &format!("if {is_written} {{ transpose({name}, {count})?; }}\n");
        }
    }

    /// Gives the call that asks the handle for a size such as "count".
    fn size(&self, query: &str) -> String {
        let (object, handle) = &self.owner;
        format!("bornite_{object}_{query}({handle})")
    }

    /// Gives the expression for the number of entries of an array with these dimensions.
    fn product(&self, dimensions: &[String]) -> String {
        let factor = |dimension: &String| {
            if dimension == "n_points" || dimension.parse::<usize>().is_ok() {
                dimension.clone()
            } else {
                self.size(dimension)
            }
        };
        let factors: Vec<String> = dimensions.iter().map(factor).collect();
        factors.join(" * ")
    }

    fn source(mut self, function: &Function, name: &str) -> String {
        let call = format!("bornite_{}({})", function.name, self.passed.join(", "));
        let mut work = match function.returns {
            Returns::Size => {
                self.arguments.push(("result".into(), "&mut i32".into()));
                format!("*result = {call} as i32;\nOk(BORNITE_OK)")
            }
            Returns::Text => {
                self.arguments.push(("text".into(), "*mut c_char".into()));
                self.lengths += ", text_length: usize";
                format!("write_text({call}, text, text_length);\nOk(BORNITE_OK)")
            }
            _ => format!("let status = {call};\n{}Ok(status)", self.after),
        };
        work = self.before + &work;
        if let Some(table) = self.creates {
            work = format!("{table}.create(out, |out| {{\n{work}\n}})");
        }
        // The functions that return nothing are those that free a handle.
        let body = if function.returns == Returns::Nothing {
            let (object, handle) = &self.owner;
            assert_eq!(name, format!("{object}_free"));
            format!("unsafe {{ {}.free(*{handle}) }}", table(object))
        } else {
            self.arguments.push(("status".into(), "&mut i32".into()));
            format!("*status = forward(|| unsafe {{\n{work}\n}});")
        };
        let list = |entry: fn(&(String, String)) -> String| {
            let entries: Vec<String> = self.arguments.iter().map(entry).collect();
            entries.join(", ")
        };
        format!(
            "/// Fortran 77: `call bornite_{name}({})`.\n\
             #[unsafe(no_mangle)]\n\
             pub unsafe extern \"C\" fn bornite_{name}_({}{}) {{\n\
             // SAFETY: a table holds only live objects, and arrays have the lengths of those in C.\n\
             {body}\n}}\n\n",
            list(|(name, _)| name.clone()),
            list(|(name, rust_type)| format!("{name}: {rust_type}")),
            self.lengths,
        )
    }
}

/// Gives the static that holds the handles of an object.
fn table(object: &str) -> String {
    format!("handles::{}", object.to_uppercase())
}

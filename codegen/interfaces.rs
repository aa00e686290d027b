//! Writes the interface block through which the Fortran module calls the C functions.

use crate::signatures::{Function, Kind, Parameter, Returns};

const HEADING: &str = "\
! Generated from src/ffi. Update with: BORNITE_BLESS=1 cargo test --test header
! The functions of bornite.h take arrays as addresses, so that one interface serves a scalar, an
! array and an argument that is absent.
";

/// Gives the text of `fortran/bornite/c_functions.inc`.
pub fn block(functions: &[Function]) -> String {
    let interfaces: Vec<String> = functions.iter().map(interface).collect();
    format!(
        "{HEADING}\ninterface\n{}end interface\n",
        interfaces.join("\n")
    )
}

fn interface(function: &Function) -> String {
    // A query is pure, so that its result can give the size of an array or a string.
    let (prefix, procedure) = match function.returns {
        Returns::Nothing => ("", "subroutine"),
        Returns::Status => ("integer(i4) ", "function"),
        Returns::Size => ("pure integer(c_size_t) ", "function"),
        Returns::Text => ("pure type(c_ptr) ", "function"),
    };
    let mut names = Vec::new();
    let mut declarations: Vec<(&str, String)> = Vec::new();
    for parameter in &function.parameters {
        names.push(parameter.name.as_str());
        let (attributes, dimension) = declaration(parameter);
        let entity = format!("{}{dimension}", parameter.name);
        match declarations.iter_mut().find(|line| line.0 == attributes) {
            Some((_, entities)) => *entities += &format!(", {entity}"),
            None => declarations.push((attributes, entity)),
        }
    }
    let (name, names) = (&function.name, names.join(", "));
    let mut text = format!("  {prefix}{procedure} c_{name}(");
    if text.len() + names.len() > 96 {
        text += " &\n      ";
    }
    text += &format!("{names}) &\n      bind(c, name='bornite_{name}')\n    import\n");
    for (attributes, entities) in declarations {
        text += &format!("    {attributes} :: {entities}\n");
    }
    text + &format!("  end {procedure}\n")
}

/// Gives the type and attributes of a dummy argument, and what follows its name.
fn declaration(parameter: &Parameter) -> (&'static str, &'static str) {
    match &parameter.kind {
        Kind::Handle { .. } | Kind::Array(_) => ("type(c_ptr), value", ""),
        Kind::NewHandle(_) => ("type(c_ptr), intent(out)", ""),
        Kind::Text => ("character(kind=c_char), intent(in)", "(*)"),
        Kind::Size => ("integer(c_size_t), value", ""),
        Kind::SizeOutput => (
            "integer(c_size_t), intent(inout)",
            parameter.shape.as_ref().map_or("", |_| "(*)"),
        ),
        Kind::Number(rust_type) => match rust_type.as_str() {
            "f64" => ("real(dp), value", ""),
            "i32" => ("integer(i4), value", ""),
            "u64" => ("integer(c_int64_t), value", ""),
            other => panic!("{} is {other}, which has no Fortran form", parameter.name),
        },
    }
}

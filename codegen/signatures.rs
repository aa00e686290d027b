//! Reads the C functions of `src/ffi`, which are the one source of both Fortran bindings.

use quote::ToTokens;
use std::path::Path;
use syn::{Expr, FnArg, Item, ItemFn, Lit, ReturnType};

/// A function of `bornite.h`.
pub struct Function {
    /// The name lacks the prefix `bornite_`.
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub returns: Returns,
}

/// A parameter of a C function.
pub struct Parameter {
    pub name: String,
    pub kind: Kind,
    /// The dimensions that the function's comment states, as in `` `tables[n_points][3][13][13]` ``.
    pub shape: Option<Vec<String>>,
}

/// What a parameter is, as its Rust type shows.
#[derive(PartialEq)]
pub enum Kind {
    /// A handle of the named object, such as "process".
    Handle { object: String, changes: bool },
    /// The place for a new handle of the named object.
    NewHandle(String),
    /// A string that is read.
    Text,
    /// A `size_t` that is passed by value: a count or an index.
    Size,
    /// The place for one or more `size_t`.
    SizeOutput,
    /// Another number that is passed by value, with its Rust type.
    Number(String),
    /// A pointer to numbers, with its Rust type.
    Array(String),
}

/// What a C function returns.
#[derive(Clone, Copy, PartialEq)]
pub enum Returns {
    Nothing,
    Status,
    Size,
    Text,
}

/// Lists the C functions of the files in `folder`, by file name and then by place in the file.
pub fn read(folder: &Path) -> std::io::Result<Vec<Function>> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths: Vec<_> = paths.collect::<std::io::Result<_>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "rs"));
    paths.sort();
    let mut functions = Vec::new();
    for path in paths {
        let file = syn::parse_file(&std::fs::read_to_string(&path)?)
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        functions.extend(file.items.iter().filter_map(|item| match item {
            Item::Fn(item) if item.sig.abi.is_some() => Some(function(item)),
            _ => None,
        }));
    }
    Ok(functions)
}

fn function(item: &ItemFn) -> Function {
    let name = item.sig.ident.to_string().replacen("bornite_", "", 1);
    let comment = comment(item);
    let parameter = |argument: &FnArg| {
        let FnArg::Typed(argument) = argument else {
            panic!("bornite_{name} is a method");
        };
        let name = spelling(&argument.pat);
        let shape = comment.split('`').find_map(|quoted| {
            let dimensions = quoted.strip_prefix(&name)?.strip_prefix('[')?;
            let dimensions = dimensions.strip_suffix(']')?.split("][");
            Some(dimensions.map(String::from).collect())
        });
        let kind = kind(&spelling(&argument.ty));
        Parameter { name, kind, shape }
    };
    let parameters = item.sig.inputs.iter().map(parameter).collect();
    let returns = match &item.sig.output {
        ReturnType::Default => Returns::Nothing,
        ReturnType::Type(_, returned) => match spelling(returned).as_str() {
            "i32" => Returns::Status,
            "usize" => Returns::Size,
            "*const c_char" => Returns::Text,
            other => panic!("bornite_{name} returns {other}, which has no Fortran form"),
        },
    };
    Function {
        name,
        parameters,
        returns,
    }
}

fn comment(item: &ItemFn) -> String {
    let lines = item.attrs.iter().filter_map(|attribute| {
        match &attribute.meta.require_name_value().ok()?.value {
            Expr::Lit(syn::ExprLit {
                lit: Lit::Str(line),
                ..
            }) => Some(line.value()),
            _ => None,
        }
    });
    lines.collect()
}

fn spelling(syntax: &impl ToTokens) -> String {
    syntax.to_token_stream().to_string().replace("* ", "*")
}

fn kind(rust_type: &str) -> Kind {
    match (rust_type, rust_type.split_once("bornite_")) {
        (_, Some(("*mut *mut ", object))) => Kind::NewHandle(object.into()),
        (_, Some((holder, object))) => Kind::Handle {
            object: object.trim_end_matches([' ', '>']).into(),
            changes: holder.contains("mut"),
        },
        ("*const c_char", _) => Kind::Text,
        ("usize", _) => Kind::Size,
        ("*mut usize", _) => Kind::SizeOutput,
        _ if rust_type.starts_with('*') => Kind::Array(rust_type.into()),
        _ => Kind::Number(rust_type.into()),
    }
}

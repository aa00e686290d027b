//! Writes the variants of `Status` as the literal constants that cbindgen needs for `bornite.h`.

use quote::ToTokens;
use std::path::Path;

/// Gives a constant such as `BORNITE_BAD_POINT`, with its comment, for each variant in `file`.
pub fn constants(file: &Path) -> std::io::Result<String> {
    let syntax = syn::parse_file(&std::fs::read_to_string(file)?).map_err(std::io::Error::other)?;
    let status = syntax.items.iter().find_map(|item| match item {
        syn::Item::Enum(item) if item.ident == "Status" => Some(item),
        _ => None,
    });
    let mut source = String::new();
    for variant in &status.expect("the file defines Status").variants {
        for comment in &variant.attrs {
            source += &format!("{}\n", comment.to_token_stream());
        }
        source += "pub const BORNITE";
        for letter in variant.ident.to_string().chars() {
            source.extend(letter.is_ascii_uppercase().then_some('_'));
            source.push(letter.to_ascii_uppercase());
        }
        let (_, number) = variant
            .discriminant
            .as_ref()
            .expect("a status has its number");
        source += &format!(": i32 = {};\n", number.to_token_stream());
    }
    Ok(source)
}

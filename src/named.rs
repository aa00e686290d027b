//! Lists of arrays that a caller of the Rust API names one by one.

/// Declares a list of optional arrays, with a method that names each.
macro_rules! named_arrays {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $array:ty,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Default)]
        pub struct $name<'a> {
            $(pub(crate) $field: Option<$array>,)*
        }

        impl<'a> $name<'a> {
            /// A list that names nothing yet.
            #[inline(always)]
            pub fn new() -> Self {
                Self::default()
            }

            $($(#[$field_doc])*
            #[inline(always)]
            pub fn $field(mut self, $field: $array) -> Self {
                self.$field = Some($field);
                self
            })*
        }
    };
}
pub(crate) use named_arrays;

//! The insertion operators.

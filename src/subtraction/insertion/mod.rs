//! The insertion operators I, K and P.

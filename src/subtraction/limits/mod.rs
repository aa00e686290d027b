//! Walks into the soft and collinear limits.

//! The dipoles of a real-emission process.

//! Matrix elements against closed forms, identities and the values of other programs.

#[path = "../common/mod.rs"]
mod common;

mod bad_input;
mod batches;
mod bosons;
mod chains;
mod colour_flows;
mod doubtful_points;
mod electroweak;
mod gauges;
mod heavy_top;
mod helicities;
mod invariance;
mod lepton_pair;
mod many_legs;
mod notes;
mod on_shell;
mod orders;
mod polarisations;
mod precision;
mod properties;
mod qcd;
mod references;
mod scope;
mod singular_points;
mod spin_density;
mod standard_model;
mod top_width;
mod widths;

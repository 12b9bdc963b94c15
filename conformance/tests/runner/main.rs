//! Runs `sed-conformance` as its users do, on tables and stand-in seds in a scratch folder.

#![cfg(feature = "binary")]

mod baselines;
mod exports;
mod project;
mod reports;
mod robustness;
mod selection;
mod tables;

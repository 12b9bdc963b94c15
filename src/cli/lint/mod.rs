//! The lint's side of the command line: which scripts there are to check, and with which options.

mod arguments;
mod call;
mod files;
mod host_file;
mod log;
mod reading;
mod run;
mod script_file;
mod shebang;

pub use log::{Log, log_file};
pub use run::run;

//! The command line and the environment, turned into a job, and the doing of it.

mod app;
mod bsd_suffix;
mod command;
mod command_line;
mod compare;
mod documents;
mod form_hints;
mod getopt;
mod job;
mod lint;
mod notices;
mod options;
mod progress;
mod report;
mod sources;
mod stray_byte;
mod typed;
mod values;
mod work;

pub use app::main;

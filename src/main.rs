use std::process::ExitCode;

fn main() -> ExitCode {
    exact_sed::main(std::env::args_os().skip(1)).into()
}

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: exact_sed::Allocator = exact_sed::Allocator;

fn main() -> ExitCode {
    exact_sed::main(std::env::args_os().skip(1)).into()
}

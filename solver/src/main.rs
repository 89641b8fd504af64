//! The `cdsat` command.

fn main() -> std::process::ExitCode {
    cdsat::cli::main()
}

//! The `permea` command.

fn main() -> std::process::ExitCode {
    permea::run_command_line()
}

fn main() -> std::process::ExitCode {
    halation::run_command_line()
}

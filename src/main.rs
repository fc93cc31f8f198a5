/// Unlike the system's, it gives back what loading a large model has freed.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    halation::run_command_line()
}

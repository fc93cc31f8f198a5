//! Ctrl-C, and the other signals that end the program. None of them leaves scratch files behind, or ffmpeg running.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::formats::remove_all_scratch;

static STOPS_EARLY: AtomicBool = AtomicBool::new(false);
static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C only makes [`is_interrupted`] true, so that the work so far can be written.
pub(super) fn stop_early_on_ctrl_c() {
    STOPS_EARLY.store(true, Ordering::Relaxed);
}

pub(super) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Notes a Ctrl-C, and returns whether it ends the program. `by_default` is whether it would with no handler.
fn ctrl_c_ends(by_default: bool) -> bool {
    if STOPS_EARLY.load(Ordering::Relaxed) { INTERRUPTED.swap(true, Ordering::Relaxed) } else { by_default }
}

#[cfg(unix)]
pub(super) fn handle() -> anyhow::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

    // What the parent had ignored stays ignored, as `nohup` expects. But a script can still stop a render early.
    let ignored = ignored_signals();
    let is_heeded = move |signal: &i32| ignored & (1 << (signal - 1)) == 0;
    let ending = [SIGHUP, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ].into_iter().filter(is_heeded);
    let mut signals = signal_hook::iterator::Signals::new(ending.chain([SIGINT]))?;
    let ends = move |signal: &i32| match *signal {
        SIGINT => ctrl_c_ends(is_heeded(signal)),
        // The write that passed `ulimit -f` fails, and its error names the file.
        SIGXFSZ => false,
        _ => true,
    };
    std::thread::Builder::new().name("signals".into()).spawn(move || {
        if let Some(signal) = signals.forever().find(ends) {
            remove_all_scratch();
            // A shell stops its loop only if the program died of the signal.
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

/// A mask with bit `n - 1` set if signal `n` is ignored. Asking `sigaction` would take unsafe code.
#[cfg(unix)]
fn ignored_signals() -> u64 {
    use std::io::IsTerminal;

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // With no /proc, output that goes to no terminal is taken as the sign of `nohup`, which sees to that.
    mask.unwrap_or_else(|| u64::from(!std::io::stderr().is_terminal()) << (signal_hook::consts::SIGHUP - 1))
}

#[cfg(not(unix))]
pub(super) fn handle() -> anyhow::Result<()> {
    /// What a Unix shell reports for Ctrl-C: 128 + SIGINT.
    const STATUS: i32 = 130;
    Ok(ctrlc::set_handler(|| {
        if ctrl_c_ends(true) {
            remove_all_scratch();
            std::process::exit(STATUS);
        }
    })?)
}

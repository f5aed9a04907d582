//! The limits that hold even where the work cannot look at them: inside one huge multiplication, or
//! while it waits for input.

use std::fs::read_to_string;
use std::thread::{Builder, sleep};
use std::time::Duration;

use semimark::Error;

use crate::printer::Printer;

/// How long after the deadline the work has to notice it and say where it was.
const GRACE: Duration = Duration::from_millis(300);
const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

/// Without a thread, the work's own checks still hold.
fn watch(printer: &Printer, wait: impl FnOnce() -> Error + Send + 'static) {
    let printer = printer.clone();
    let _started = Builder::new().spawn(move || printer.give_up(wait()));
}

/// Ends the program soon after `timeout`.
pub fn watch_time(timeout: Duration, printer: &Printer) {
    watch(printer, move || {
        sleep(timeout.saturating_add(GRACE));
        Error::timed_out()
    });
}

/// Where Linux caps the address space, ends the program before a failed allocation aborts it.
pub fn watch_memory(printer: &Printer) {
    let limits = read_to_string("/proc/self/limits").unwrap_or_default();
    let Some(cap) = figure(&limits, "Max address space") else { return };
    watch(printer, move || {
        while !is_nearly_full(&read_to_string("/proc/self/status").unwrap_or_default(), cap) {
            sleep(BETWEEN_LOOKS);
        }
        Error::out_of_memory(cap)
    });
}

/// Threads reserve much that they never touch, so the size alone does not tell.
fn is_nearly_full(status: &str, cap: u64) -> bool {
    let percent =
        |key| figure(status, key).map_or(0, |kibibytes| kibibytes * 1024 * 100 / cap.max(1));
    percent("VmSize:") > 88 && percent("VmRSS:") > 40
}

/// The number after `key` at the start of a line.
fn figure(table: &str, key: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_is_full_when_it_is_both_reserved_and_used() {
        let cap = 1000 << 10;
        assert!(is_nearly_full("VmSize:\t 900 kB\nVmRSS:\t 500 kB\n", cap));
        assert!(!is_nearly_full("VmSize:\t 990 kB\nVmRSS:\t 100 kB\n", cap));
        assert_eq!(
            figure("Max address space   unlimited   unlimited   bytes", "Max address space"),
            None
        );
    }
}

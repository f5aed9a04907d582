//! Bytes to a chain in Storm's format.
#![no_main]

use semimark_syntax::{chain::read_drn, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = decode(bytes) {
        semimark_fuzz::check_chain(read_drn(&text), &text);
    }
});

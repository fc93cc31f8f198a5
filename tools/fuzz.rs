//! What `tools/fuzz` has libFuzzer call: opens its bytes as the file that `HALATION_FUZZ_FILE` names.

#![no_main]

use std::{env, fs, panic};

libfuzzer_sys::fuzz_target!(
    // libFuzzer's own hook would stop at a decoder's panic that Halation catches. One that gets out still stops it.
    init: panic::set_hook(Box::new(|panic| eprintln!("{panic}"))),
    |bytes: &[u8]| {
        let path = env::var("HALATION_FUZZ_FILE").expect("run this by tools/fuzz");
        fs::write(&path, bytes).expect("the scratch file should be writable");
        halation::Scene::open([path]).ok();
    }
);

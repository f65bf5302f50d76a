//! The vector files of `minorant minimize`.
#![no_main]

#[path = "../../crates/cli/src/commands/minimize/vector_file.rs"]
mod vector_file;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if let Some(numbers) = minorant_fuzz::read(file, vector_file::parse) {
        assert!(numbers.len() <= file.len() && !numbers.iter().any(|number| number.is_nan()));
    }
});

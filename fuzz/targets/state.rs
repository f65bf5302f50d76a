//! Saved states of the bundle and subgradient methods, and the steps that follow them.
#![no_main]

use minorant_bundle::{AskTell, KelleyState, LevelState, ProximalPointState, ProximalState};
use minorant_core::WholeSpace;
use minorant_first_order::SubgradientState;
use serde::de::DeserializeOwned;

const STEPS: usize = 4;

/// The l1 norm, with a subgradient.
fn norm(x: &[f64]) -> (f64, Vec<f64>) {
    (x.iter().map(|x| x.abs()).sum(), x.iter().map(|x| x.signum()).collect())
}

fn resume<S: AskTell + DeserializeOwned>(text: &str) {
    let Ok(mut state) = serde_json::from_str::<S>(text) else { return };
    for _ in 0..STEPS {
        let (value, subgradient) = norm(state.ask());
        state.tell_value(value, &subgradient).ok();
    }
    state.into_solution();
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    // With its checksum, nearly every mutation would be refused before it reached a method.
    let text = &text.replace("checksum", "unknown");
    resume::<ProximalState>(text);
    resume::<LevelState>(text);
    resume::<KelleyState>(text);
    resume::<ProximalPointState>(text);
    if let Ok(mut state) = serde_json::from_str::<SubgradientState>(text) {
        for _ in 0..STEPS {
            let (value, subgradient) = norm(state.ask());
            state.tell(value, &subgradient, &mut WholeSpace).ok();
        }
        state.into_solution();
    }
});

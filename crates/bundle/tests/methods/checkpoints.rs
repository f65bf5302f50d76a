use crate::functions::{Bowl, Fit};
use minorant_bundle::{
    AskTell, Kelley, LevelBundle, Metric, ProximalBundle, ProximalPoint, Solution, Status,
};
use serde::{Serialize, de::DeserializeOwned};

fn answer(state: &mut impl AskTell, fit: &Fit) -> bool {
    let mut subgradient = vec![0.0; state.ask().len()];
    let value = fit.at(state.ask(), &mut subgradient);
    state.tell_value(value, &subgradient).is_ok()
}

fn assert_resumes<S: AskTell + Clone + Serialize + DeserializeOwned>(mut unbroken: S, fit: &Fit) {
    let mut resumed = unbroken.clone();
    loop {
        resumed = serde_json::from_str(&serde_json::to_string(&resumed).unwrap()).unwrap();
        assert_eq!(unbroken.ask(), resumed.ask());
        if !(answer(&mut unbroken, fit) & answer(&mut resumed, fit)) {
            break;
        }
    }
    assert!(unbroken.progress().iteration > 4);
    assert_eq!(unbroken.into_solution(), resumed.into_solution());
}

#[test]
fn a_state_saved_at_every_step_goes_on_bit_for_bit() {
    let (fit, start) = (Fit::new(10, 1), [0.1; 10]);
    let (proximal, domain) = (ProximalBundle::default, fit.domain());
    for settings in
        [proximal(), proximal().max_cuts(4).tolerance(1e-3), proximal().metric(Metric::Variable)]
    {
        assert_resumes(settings.ask_tell(&domain, &start).unwrap(), &fit);
    }
    assert_resumes(LevelBundle::default().ask_tell(&domain, &start).unwrap(), &fit);
    assert_resumes(Kelley::default().ask_tell(&domain, &start).unwrap(), &fit);
    assert_resumes(ProximalPoint::default().ask_tell(&start).unwrap(), &fit);
}

#[test]
fn a_finished_run_goes_on_to_a_tighter_tolerance() {
    let mut run =
        ProximalBundle::default().tolerance(1e-2).start(Bowl::new(4, 1), &[4.0; 4]).unwrap();
    while run.step().is_none() {}
    let (settings, state) = (ProximalBundle::default().tolerance(1e-9), run.state().as_ref());
    let tight = settings.resume(Bowl::new(4, 1), state.clone()).unwrap().finish();
    assert!(run.progress().objective > 3.0 + 1e-7);
    assert!(tight.status == Status::Optimal && tight.objective <= 3.0 + 3.1e-9);
}

// Each was saved after two or three calls of `kinked` from (5, 5), and must stay as it is. The
// first has `y >= 0.5` and no checksum. The next three have `0.5 <= x, y <= 9` and `x + y <= 12`.
const PROXIMAL: &str = include_str!("../fixtures/proximal-state-1.json");
const VARIABLE_METRIC: &str = include_str!("../fixtures/variable-metric-state-1.json");
const LEVEL: &str = include_str!("../fixtures/level-state-1.json");
const KELLEY: &str = include_str!("../fixtures/kelley-state-1.json");
const PROXIMAL_POINT: &str = include_str!("../fixtures/proximal-point-state-1.json");

fn kinked(x: &[f64], g: &mut [f64]) -> f64 {
    g.copy_from_slice(&[(x[0] - 1.0).signum(), 2.0 * x[1]]);
    (x[0] - 1.0).abs() + x[1] * x[1]
}

/// Reads a state and runs it on, unless it is refused.
type Resume = fn(&str) -> Result<Solution, String>;

macro_rules! resume {
    ($method:ident) => {
        |text: &str| -> Result<Solution, String> {
            let state = serde_json::from_str(text).map_err(|error| error.to_string())?;
            let run = $method::default().max_iterations(40).resume(kinked, state);
            Ok(run.map_err(|error| error.to_string())?.finish().with_details(()))
        }
    };
}

/// Each saved state, with its minimum.
const FORMAT_1: [(&str, Resume, f64); 5] = [
    (PROXIMAL, resume!(ProximalBundle), 0.25),
    (VARIABLE_METRIC, resume!(ProximalBundle), 0.25),
    (LEVEL, resume!(LevelBundle), 0.25),
    (KELLEY, resume!(Kelley), 0.25),
    (PROXIMAL_POINT, resume!(ProximalPoint), 3.5 + 25.0 / 3.0),
];

fn assert_solves(solution: &Solution, least: f64) {
    assert_eq!(solution.status, Status::Optimal, "{solution:?}");
    assert!((solution.objective / least - 1.0).abs() <= 4e-6, "{solution:?}");
    assert!(solution.bound <= Some(least + 1e-14), "{solution:?}");
}

#[test]
fn states_of_format_1_still_resume() {
    for (text, resume, least) in FORMAT_1 {
        assert_solves(&resume(text).unwrap(), least);
        let later = resume(&text.replace("\"format\":1", "\"format\":2"));
        assert!(later.unwrap_err().contains("format 2"));
    }
}

#[test]
fn a_parser_may_miss_the_last_bit_of_a_float() {
    let text = LEVEL.replace("\"depth\":0.5", "\"depth\":0.49999999999999994");
    assert_ne!(text, LEVEL);
    assert_solves(&resume!(LevelBundle)(&text).unwrap(), 0.25);
}

/// Replaces, removes or doubles one number of a document.
fn damage(text: &str, rng: &mut fastrand::Rng) -> String {
    let mut pieces: Vec<_> = text.split_inclusive([':', ',', '[', ']', '}']).collect();
    let is_number = |&at: &usize| pieces[at].starts_with(|c: char| c.is_ascii_digit() || c == '-');
    let at = rng.choice(Vec::from_iter((0..pieces.len()).filter(is_number))).unwrap();
    let words = ["0", "1", "7", "-1", "1e300", "18446744073709551615", "0,0", "", "\"NaN\""];
    let (word, end) = (rng.choice(words).unwrap(), &pieces[at][pieces[at].len() - 1..]);
    let new = if (word, end) == ("", ",") { String::new() } else { format!("{word}{end}") };
    pieces[at] = &new;
    pieces.concat()
}

#[test]
fn a_damaged_state_is_refused_and_without_its_checksum_gives_no_panic() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for (text, resume, least) in FORMAT_1 {
        let mut unchecked_runs = 0;
        for _ in 0..600 {
            let damaged = damage(text, rng);
            if let Some(solution) =
                text.contains("checksum").then(|| resume(&damaged).ok()).flatten()
            {
                assert_solves(&solution, least);
            }
            unchecked_runs += usize::from(resume(&damaged.replace("checksum", "unknown")).is_ok());
        }
        assert!((60..540).contains(&unchecked_runs), "{unchecked_runs}");
    }
}

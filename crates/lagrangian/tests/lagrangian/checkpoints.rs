//! Saving a run and taking it up again.

use crate::problems::{Choices, assert_near, cube, two_rows};
use minorant_core::{Sense, SparseMatrix, Status};
use minorant_lagrangian::{Checkpoint, DualMethod, Lagrangian, Relaxation, Row};
use serde_json::Value;

const ROWS: [[f64; 2]; 2] = [[2.0, -1.0], [-1.0, 3.0]];

fn saved(method: DualMethod, problem: &mut Relaxation, steps: usize) -> String {
    let solution =
        Lagrangian::default().method(method).max_iterations(steps).solve(problem).unwrap();
    serde_json::to_string(&solution.details.checkpoint).unwrap()
}

#[test]
fn a_resumed_run_ends_exactly_as_an_unbroken_one() {
    let problem = Choices::random(7);
    for name in &DualMethod::NAMES[..6] {
        let settings = Lagrangian::default().method(name.parse().unwrap()).max_iterations(400);
        let whole = settings.solve(&mut problem.relaxation()).unwrap();
        for steps in [0, 1, 3, whole.iterations - 1] {
            let text = saved(name.parse().unwrap(), &mut problem.relaxation(), steps);
            let checkpoint: Checkpoint = serde_json::from_str(&text).unwrap();
            let resumed = settings.resume(&mut problem.relaxation(), &checkpoint).unwrap().finish();
            assert_eq!(
                (resumed.status, resumed.iterations),
                (whole.status, whole.iterations),
                "{name}"
            );
            assert_eq!((&resumed.duals, &resumed.x), (&whole.duals, &whole.x), "{name}");
        }
    }
}

#[test]
fn a_checkpoint_of_format_1_still_resumes() {
    let checkpoint = serde_json::from_str(include_str!("checkpoint-1.json")).unwrap();
    let solution = Lagrangian::default().resume(&mut two_rows(ROWS), &checkpoint).unwrap().finish();
    assert_eq!(solution.status, Status::Optimal);
    assert_near(solution.bound.unwrap(), 3.4, 1e-6);
}

#[test]
fn every_method_resumes_from_format_1() {
    // Each line was saved after three iterations, and must stay as it is.
    let lines = Vec::from_iter(include_str!("checkpoints-1.jsonl").lines());
    let methods = ["subgradient", "volume", "cutting-planes", "bundle", "column-generation"];
    assert_eq!(lines.len(), methods.len());
    for (line, method) in lines.into_iter().zip(methods) {
        let (checkpoint, mut problem) = (serde_json::from_str(line).unwrap(), two_rows(ROWS));
        let run =
            Lagrangian::default().max_iterations(1000).resume(&mut problem, &checkpoint).unwrap();
        assert_eq!(run.progress().iteration, 3);
        let solution = run.finish();
        assert_eq!(solution.method, method);
        assert!((3.39..=3.4 + 1e-12).contains(&solution.bound.unwrap()), "{method}");
    }
}

#[test]
fn a_checkpoint_of_another_problem_or_format_is_refused() {
    let finished = Lagrangian::default().solve(&mut two_rows(ROWS)).unwrap().details.checkpoint;
    let refusal = |problem: &mut Relaxation, checkpoint: &Checkpoint| {
        Lagrangian::default().resume(problem, checkpoint).unwrap_err().to_string()
    };
    assert!(
        refusal(&mut two_rows([[2.0, 1.0], [1.0, 3.0]]), &finished).contains("another problem")
    );
    let mut other_block = Relaxation::new(Sense::Minimize, [Row::at_least(1.0); 2]).unwrap();
    other_block.add_block(&[2.0, 3.0], SparseMatrix::from_rows(&ROWS).unwrap(), cube(9.0)).unwrap();
    let overshot = Lagrangian::default().max_iterations(1);
    let mut started = two_rows(ROWS);
    started.set_start(&[5.0, 0.0]).unwrap();
    let early = overshot.solve(&mut started).unwrap().details.checkpoint;
    assert!(refusal(&mut other_block, &early).contains("another problem"));
    let mut future = serde_json::to_value(&finished).unwrap();
    future["format"] = 2.into();
    assert!(
        serde_json::from_value::<Checkpoint>(future).unwrap_err().to_string().contains("format 2")
    );
    let mut marked = two_rows(ROWS);
    marked.add_to_fingerprint([1.0]);
    assert!(refusal(&mut marked, &finished).contains("another problem"));
}

/// Changes one number or list somewhere in a document.
fn damage(value: &mut Value, rng: &mut fastrand::Rng) {
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let chosen = rng.usize(..fields.len());
            damage(fields.values_mut().nth(chosen).unwrap(), rng);
        }
        Value::Array(items) if !items.is_empty() => match rng.u8(..4) {
            0 => drop(items.pop()),
            1 => items.push(items[0].clone()),
            _ => damage(rng.choice(items.iter_mut()).unwrap(), rng),
        },
        Value::Number(number) if number.is_f64() => *value = rng.choice([0.0, -1.0, 1e300]).into(),
        Value::Number(_) => *value = rng.choice([0, 1, 1000, u64::MAX]).into(),
        _ => {}
    }
}

#[test]
fn a_damaged_checkpoint_is_refused_and_without_its_checksum_gives_no_false_bound() {
    let (problem, mut rng, mut unchecked_runs) =
        (Choices::random(7), fastrand::Rng::with_seed(1), 0);
    let best = problem.best_bound().unwrap();
    let resume = |text: &str| {
        let (checkpoint, mut problem) = (serde_json::from_str(text).ok()?, problem.relaxation());
        Some(
            Lagrangian::default()
                .max_iterations(7)
                .resume(&mut problem, &checkpoint)
                .ok()?
                .finish(),
        )
    };
    for name in &DualMethod::NAMES[1..6] {
        let text = saved(name.parse().unwrap(), &mut problem.relaxation(), 4);
        let sound: Value = serde_json::from_str(&text).unwrap();
        for _ in 0..250 {
            let mut document = sound.clone();
            let part = ["/findings", "/memory", "/memory/ascent", "/memory/ascent"][rng.usize(..4)];
            damage(document.pointer_mut(part).unwrap(), &mut rng);
            let text = document.to_string();
            assert!(document == sound || resume(&text).is_none(), "{text}");
            if let Some(solution) = resume(&text.replace("checksum", "unknown")) {
                assert!(solution.bound.is_none_or(|bound| bound <= best + 1e-8));
                unchecked_runs += 1;
            }
        }
    }
    assert!((300..1200).contains(&unchecked_runs), "{unchecked_runs}");
}

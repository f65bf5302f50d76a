//! A run's state, to save and to take up again.

use crate::dual::{Dual, Findings, signed};
use crate::search::Memory;
use crate::{Relaxation, Search};
use minorant_core::{Checksum, Clock, Error, Format, Result, Status};
use serde::{Deserialize, Serialize};

/// The saved bound must come out again to this share of its size.
const AGREEMENT: f64 = 1e-9;

/// A saved run: its prices, planes, recovered point and best solution. Write it with serde, and
/// give it to [`Lagrangian::resume`](crate::Lagrangian::resume) with the same problem. It
/// carries a format number and a checksum, and a damaged one is refused.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Checkpoint {
    format: Format,
    fingerprint: String,
    findings: Findings,
    memory: Memory,
    #[serde(default)]
    checksum: Option<Checksum>,
}

impl Checkpoint {
    pub(crate) fn new(problem: &Relaxation, findings: Findings, memory: Memory) -> Self {
        let fingerprint = fingerprint(problem);
        let saved = Self { format: Format, fingerprint, findings, memory, checksum: None };
        Self { checksum: Some(Checksum::of(&saved)), ..saved }
    }

    pub(crate) fn restore<'r, 'a>(
        &self,
        problem: &'r mut Relaxation<'a>,
        tolerance: f64,
        clock: Clock,
    ) -> Result<Search<'r, 'a>> {
        let damaged = || Error::Unsupported("the checkpoint is damaged".to_owned());
        if self.checksum.as_ref().is_some_and(|saved| !saved.matches(self)) {
            return Err(damaged());
        }
        let foreign = || Error::Unsupported("the checkpoint is of another problem".to_owned());
        if self.fingerprint != fingerprint(problem) {
            return Err(foreign());
        }
        let (findings, sign) = (&self.findings, problem.sense.sign());
        for saved in [&findings.best, &findings.guess] {
            problem.prices(&signed(&saved.prices, sign))?;
        }
        let evidence = &self.memory.evidence;
        evidence
            .incumbent
            .iter()
            .chain(&evidence.restored)
            .try_for_each(|c| c.validate(problem))?;
        let mut dual = Dual::new(problem, &findings.best.prices);
        let is_sound = findings.reach.len() == dual.problem.rows.len()
            && dual.problem.variables.fit(&findings.core)
            && findings.calls.max(self.memory.iterations) < usize::MAX / 2
            && evidence.recovered.as_ref().is_none_or(|point| point.fits(&dual.point))
            && self.memory.ascent.fits(&dual);
        if !is_sound {
            return Err(damaged());
        }

        // The blocks cannot be fingerprinted, so the saved bound is evaluated again, never trusted.
        dual.findings.ignores_costs = findings.ignores_costs;
        let saved = findings.best.value;
        let mut value = f64::NEG_INFINITY;
        if saved.is_finite() {
            match dual.evaluate(&findings.best.prices, true, &clock) {
                Ok(again) if (again - saved).abs() <= AGREEMENT * dual.unit() => value = again,
                Err(stop) if matches!(stop.status, Status::TimeLimit | Status::Interrupted) => {}
                _ => return Err(foreign()),
            }
        }
        dual.findings = findings.clone();
        dual.findings.best.value = value;
        Ok(Search::from_parts(dual, self.memory.clone(), tolerance, clock))
    }
}

impl Relaxation<'_> {
    /// Adds data that only the blocks know, such as a pricer's costs, to what tells this problem
    /// from others. A [`Checkpoint`] that was saved with other data is then refused.
    pub fn add_to_fingerprint(&mut self, data: impl IntoIterator<Item = f64>) {
        self.hidden_data = data.into_iter().fold(self.hidden_data, mixed);
    }
}

/// One step of a hash in the manner of FNV.
fn mixed(hash: u64, number: f64) -> u64 {
    (hash ^ number.to_bits()).wrapping_mul(0x0100_0000_01b3).rotate_left(29)
}

/// A hash of all the data that the problem shows. It is part of format 1.
fn fingerprint(problem: &Relaxation) -> String {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64 ^ problem.hidden_data;
    let mut mix = |number: f64| hash = mixed(hash, number);
    let (variables, sizes) = (&problem.variables, [problem.dimension, problem.parts]);
    sizes.iter().for_each(|&size| mix(size as f64));
    [problem.sense.sign(), problem.offset, variables.nonzeros() as f64]
        .into_iter()
        .for_each(&mut mix);
    problem.rows.iter().flat_map(|row| [row.lower, row.upper]).for_each(&mut mix);
    variables.list.iter().flat_map(|v| [v.cost, v.lower, v.upper]).for_each(&mut mix);
    let lone = (0..variables.list.len()).flat_map(|j| variables.column(j).entries());
    lone.for_each(|(i, entry)| mix(entry + i as f64));
    for (_, terms) in &problem.terms {
        terms.cost.iter().copied().for_each(&mut mix);
        terms.matrix.triplets().for_each(|(i, _, entry)| mix(entry + i as f64));
    }
    format!("{hash:016x}")
}

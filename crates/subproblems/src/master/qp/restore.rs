//! Saving a problem, and checking one that is read back.

use super::{BundleQp, Column, Place, Work, triangle::Triangle};
use minorant_core::float;
use serde::{Deserialize, Serialize};

/// How the fields are saved. Deriving this on the problem itself would make public a way to read
/// one unchecked.
#[derive(Serialize, Deserialize)]
#[serde(remote = "BundleQp")]
struct Saved {
    columns: Vec<Column>,
    vacant: Vec<usize>,
    members: Vec<Vec<usize>>,
    keys: Vec<Option<usize>>,
    basis: Vec<usize>,
    pending: Vec<usize>,
    factor: Triangle,
    linear: Vec<f64>,
    #[serde(with = "float")]
    lower: Vec<f64>,
    #[serde(with = "float")]
    upper: Vec<f64>,
    scaling: Vec<f64>,
    free: Vec<f64>,
    #[serde(with = "float")]
    gradient: Vec<f64>,
    #[serde(with = "float")]
    step: Vec<f64>,
    pivots: usize,
    #[serde(skip)]
    work: Work,
}

impl BundleQp {
    /// Whether a problem read from a file keeps the invariants that indexing relies on.
    fn is_sound(&self) -> bool {
        let n = self.dimension();
        let vectors =
            [&self.lower, &self.upper, &self.scaling, &self.free, &self.gradient, &self.step];
        let lists = |slots: Vec<usize>, belongs: &dyn Fn(&Column) -> bool| {
            let mut slots = slots;
            slots.sort_unstable();
            slots.into_iter().eq((0..self.columns.len()).filter(|&i| belongs(&self.columns[i])))
        };
        let owns = |k: usize, slot: &usize| self.component(*slot) == Some(k);
        let is_sound = |column: &Column| match (column.place, column.component) {
            (Place::Vacant, component) => component.is_none() && column.weight == 0.0,
            (Place::Key, None) => false,
            (Place::Basic | Place::Pending, Some(k))
                if !matches!(self.keys.get(k), Some(Some(_))) =>
            {
                false
            }
            _ => column.slope.is_sound(n) && column.weight >= 0.0,
        };
        vectors.iter().all(|v| v.len() == n)
            && self.factor.has_order(self.basis.len())
            && self.keys.len() == self.members.len()
            && self.columns.iter().all(is_sound)
            && lists(self.vacant.clone(), &|c| c.place == Place::Vacant)
            && lists(self.basis.clone(), &|c| c.place == Place::Basic)
            && lists(self.pending.clone(), &|c| c.place == Place::Pending)
            && lists(self.keys.iter().flatten().copied().collect(), &|c| c.place == Place::Key)
            && lists(self.members.concat(), &|c| c.component.is_some())
            && self.members.iter().enumerate().all(|(k, cuts)| cuts.iter().all(|i| owns(k, i)))
            && self.keys.iter().enumerate().all(|(k, key)| key.iter().all(|i| owns(k, i)))
    }
}

impl Serialize for BundleQp {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for BundleQp {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let qp = Saved::deserialize(deserializer)?;
        if qp.is_sound() { Ok(qp) } else { Err(serde::de::Error::custom("the bundle is damaged")) }
    }
}

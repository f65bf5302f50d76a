//! How a state is saved, and checked when it is read back.

/// Implements serde for a state with these stored fields, and then these that are only scratch.
///
/// A checksum is added. A state that is read back must match it, if it has one, and its `is_sound`
/// must hold either way.
#[doc(hidden)]
#[macro_export]
macro_rules! stored_state {
    ($state:ident { $($(#[$how:meta])* $field:ident: $type:ty),* $(,)? } $($scratch:ident),*) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        struct Stored {
            $($(#[$how])* $field: $type,)*
            #[serde(default)]
            checksum: Option<$crate::Checksum>,
        }

        impl serde::Serialize for $state {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut stored = Stored { $($field: Clone::clone(&self.$field),)* checksum: None };
                stored.checksum = Some($crate::Checksum::of(&stored));
                serde::Serialize::serialize(&stored, serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $state {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let stored: Stored = serde::Deserialize::deserialize(deserializer)?;
                let is_whole = stored.checksum.as_ref().is_none_or(|saved| saved.matches(&stored));
                let state = Self { $($field: stored.$field,)* $($scratch: Default::default(),)* };
                if is_whole && state.is_sound() {
                    Ok(state)
                } else {
                    Err(serde::de::Error::custom("the state is damaged"))
                }
            }
        }
    };
}

//! What every method declares alike.

/// Declares a module's struct `Parameters`, and `PARAMETERS` with these values.
macro_rules! parameters {
    ($($(#[$doc:meta])+ $name:ident: $type:ty = $value:expr,)*) => {
        struct Parameters {
            $($(#[$doc])+ $name: $type,)*
        }

        const PARAMETERS: Parameters = Parameters { $($name: $value),* };
    };
}

macro_rules! opaque_debug {
    ($($name:ident),*) => {$(
        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    )*};
}

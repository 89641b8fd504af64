//! Sets of theories, for the generator to draw on.

use std::fmt;
use std::str::FromStr;

const NAMES: [&str; 5] = ["uf", "real", "int", "array", "enum"];

/// The theories that a problem may use beside Bool. It is written like `uf+int`, or `bool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mixture(u8);

impl Mixture {
    /// Propositional logic alone.
    pub const BOOL: Self = Self(0);
    /// Uninterpreted sorts and functions.
    pub const FUNCTIONS: Self = Self(1);
    /// Linear real arithmetic.
    pub const REALS: Self = Self(2);
    /// Linear integer arithmetic.
    pub const INTEGERS: Self = Self(4);
    /// Arrays.
    pub const ARRAYS: Self = Self(8);
    /// Enumerations.
    pub const ENUMERATIONS: Self = Self(16);

    /// Every set of theories.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..1 << NAMES.len()).map(Self)
    }

    /// Whether this has all the theories of `other`.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

impl std::ops::BitOr for Mixture {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Display for Mixture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let present = (0..NAMES.len()).filter(|bit| self.has(Self(1 << bit)));
        let names: Vec<&str> = present.map(|bit| NAMES[bit]).collect();
        if names.is_empty() { f.pad("bool") } else { f.pad(&names.join("+")) }
    }
}

impl FromStr for Mixture {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.split('+').filter(|&name| name != "bool").try_fold(Self::BOOL, |mixture, name| {
            match NAMES.iter().position(|&known| known == name) {
                Some(bit) => Ok(mixture | Self(1 << bit)),
                None => Err(format!("`{name}` is none of bool, {}", NAMES.join(", "))),
            }
        })
    }
}

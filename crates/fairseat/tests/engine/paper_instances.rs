//! The instances of the paper's examples.

use super::instance::Instance;

/// Schools A, B and C are 1, 2 and 3.
pub(crate) fn example_1_1() -> Instance {
    Instance::parse("123 21 13", "231 12 31", 1)
}

pub(crate) fn example_5_2() -> Instance {
    Instance::parse("231 123 312 123 321 132", "143526 326154 615243", 2)
}

pub(crate) fn example_5_6() -> Instance {
    Instance::parse("12345 21435 34125 43215 43215", "45321 35412 25143 15234 51234", 1)
}

pub(crate) fn example_7_3() -> Instance {
    Instance::parse("1234 1234 3241 3124", "4213 2314 1432 3124", 1).without_consent_of(3)
}

//! Seeds for runs that were given none.

use std::io;

/// A new seed from the operating system, as 16 hexadecimal digits.
///
/// # Errors
///
/// If the operating system has no random numbers to give.
pub fn random_seed() -> io::Result<String> {
    Ok(format!("{:016x}", getrandom::u64()?))
}

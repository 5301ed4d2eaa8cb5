//! What the commands that open a result folder share.

use fairseat_io::VerifyError;

use crate::console::Failure;

pub(crate) const MOVED: &str =
    "Where an input of a result is now, if it has not moved along with it";

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        let remedy = match error {
            VerifyError::LaterFormat(_) => "Install a later fairseat.",
            VerifyError::NoSuchInput(_) => "Leave it out. The inputs are listed in run.json.",
            VerifyError::Changed(_) | VerifyError::NotRepeated(_) => {
                "Run fairseat verify on the folder to see what differs. If an input has moved, give its \
                 place with --market, or with the option that it had."
            }
            _ => "Give a folder that fairseat assign --out wrote.",
        };
        Self::new(error, remedy)
    }
}

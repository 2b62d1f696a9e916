//! How a program's errors must show, in a language whose definition gives them exit statuses.
//!
//! Implementations go their own ways here, so each demand is a feature that can be switched off.

use super::options::Options;
use super::profile::Profile;

/// An error ends with the very status that the definition gives.
pub const EXACT_STATUSES: &str = "exact-statuses";
/// An error ends with some status other than 0.
pub const FAILING_STATUSES: &str = "failing-statuses";
/// An error adds nothing to standard output.
pub const QUIET_ERRORS: &str = "quiet-errors";
/// Compiled code keeps the rules of its processor's ABI.
pub const ABI: &str = "abi";
pub const CONVENTIONS: [&str; 3] = [EXACT_STATUSES, FAILING_STATUSES, QUIET_ERRORS];

#[derive(Debug, Clone, Copy, Default)]
pub struct Conventions {
    /// The status for a program that is rejected, and for one that faults.
    pub rejected: Option<u8>,
    pub fault: Option<u8>,
    /// Death by a signal will not do for a fault.
    pub is_orderly: bool,
    pub may_succeed: bool,
    pub may_talk: bool,
    pub keeps_abi: bool,
}

impl Conventions {
    pub fn new(profile: &Profile, options: &Options) -> Self {
        let Some((rejected, fault)) = profile.statuses else {
            return Conventions {
                keeps_abi: profile.allows(options, ABI),
                ..Conventions::default()
            };
        };
        let is_exact = options.allows(EXACT_STATUSES) && options.allows(FAILING_STATUSES);
        Conventions {
            rejected: is_exact.then_some(rejected),
            fault: is_exact.then_some(fault),
            is_orderly: true,
            may_succeed: !options.allows(FAILING_STATUSES),
            may_talk: !options.allows(QUIET_ERRORS),
            keeps_abi: false,
        }
    }
}

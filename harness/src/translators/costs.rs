//! How dear a translator is to run.

/// What a translator's runs take. The default suits one in this process of which nothing is known.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Costs {
    /// A run takes milliseconds or more, as it does when it starts a process.
    pub is_slow: bool,
    /// It always gives the same result, so a failure need not be replayed.
    pub is_steady: bool,
    /// Running a translation again costs next to nothing.
    pub reruns_freely: bool,
    /// How many more inputs are worth trying on each translation.
    pub extra_inputs: usize,
}

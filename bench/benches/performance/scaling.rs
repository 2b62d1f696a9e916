//! How the time of each stage grows with a program.

use crate::best_of;
use faithful_bench::stages::{Buffers, print_growth};

const ROUNDS: usize = 20;

pub fn linearity() {
    println!(
        "## Linear time\n\nThe time for a program 10 times as large, as a multiple: from 1,000 to 10,000 items long, \
        and from 200 to 2,000 deep. Each time is the least of 60 tries, the two sizes taking turns.\n"
    );
    print_growth(&[1.0], Buffers::Reused, |mut stages| {
        let mut least = [f64::MAX; 2];
        for _ in 0..ROUNDS {
            for (stage, least) in stages.iter_mut().zip(&mut least) {
                *least = least.min(best_of(3, stage));
            }
        }
        least
    });
}

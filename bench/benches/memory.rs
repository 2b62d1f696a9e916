//! How the memory of each stage grows with a program. It is a benchmark of its own, since its
//! allocator would slow the timed ones.

use faithful_bench::stages::{Buffers, Stage, print_growth};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn peak(stage: Stage) -> f64 {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    stage();
    (HEAP.peak_usage() - before) as f64
}

fn main() {
    println!(
        "## Linear memory\n\nThe same multiple, for the most heap that a stage takes. Buffers grow by doubling, \
        so bytes are added up over eight sizes, from those above to twice those. The stack is not counted.\n"
    );
    let sizes: Vec<f64> = (0..8).map(|step| (f64::from(step) / 8.0).exp2()).collect();
    print_growth(&sizes, Buffers::Fresh, |stages| stages.map(peak));
    println!();
}

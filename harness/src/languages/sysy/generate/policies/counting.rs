//! The many ways to write a loop that counts.

use crate::languages::sysy::generate::sketch::Sketch;

/// Around the factors by which loops are unrolled and vectorised.
pub const TRIPS: [i64; 16] = [3, 0, 1, 2, 4, 5, 6, 7, 8, 9, 13, 15, 16, 17, 33, 70];
/// The same, for loops whose arrays are written out.
pub const LENGTHS: [i64; 10] = [3, 2, 4, 5, 6, 7, 8, 9, 13, 18];

pub struct Loop {
    pub counter: String,
    first: String,
    pub test: String,
    pub advance: String,
}

impl Loop {
    /// The counter takes `trips` values, from `first` on.
    pub fn new(sketch: &mut Sketch, first: i64, step: i64, trips: i64) -> Loop {
        let (counter, sign) = (sketch.name(), step.signum());
        let (strict, turned) = if step > 0 { ("<", ">") } else { (">", "<") };
        // The bound need not be a value that the counter takes. With no trip it may lie behind.
        let slack =
            sketch.dice().below(if trips == 0 { 3 } else { step.unsigned_abs() as usize }) as i64;
        let end = first + trips * step;
        let test = match sketch.dice().below(8) {
            4 | 5 => format!("{counter} {strict}= {}", sketch.int(end - sign * (slack + 1))),
            6 => format!("{} {turned} {counter}", sketch.int(end - sign * slack)),
            7 => format!("{counter} != {}", sketch.int(end)),
            _ => format!("{counter} {strict} {}", sketch.int(end - sign * slack)),
        };
        let first = if sketch.dice().percent(20) { sketch.int(first) } else { first.to_string() };
        let advance =
            format!("{counter} = {counter} {} {};", if step > 0 { "+" } else { "-" }, step.abs());
        Loop { counter, first, test, advance }
    }

    pub fn any(sketch: &mut Sketch, trips: i64) -> Loop {
        let (first, step) =
            (sketch.pick(&[0, 0, 0, 1, -3, 10]), sketch.pick(&[1, 1, 1, 1, 2, 3, 4, -1, -1, -2]));
        Loop::new(sketch, first, step, trips)
    }

    /// Over `first..end`, mostly upward.
    pub fn over(sketch: &mut Sketch, first: i64, end: i64) -> Loop {
        let step = sketch.pick(&[1, 1, 1, 1, 1, -1, -1, 2]);
        Loop::new(
            sketch,
            if step > 0 { first } else { end - 1 },
            step,
            (end - first + step.abs() - 1) / step.abs(),
        )
    }

    pub fn start(&self) -> String {
        format!("{} = {};", self.counter, self.first)
    }

    /// The counter's declaration, and the loop.
    pub fn around(&self, body: &str) -> String {
        format!("int {}", self.again(body))
    }

    /// The loop, once its counter has been declared.
    pub fn again(&self, body: &str) -> String {
        format!("{} while ({}) {{ {body} {} }}", self.start(), self.test, self.advance)
    }
}

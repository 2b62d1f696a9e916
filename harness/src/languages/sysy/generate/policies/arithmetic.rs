//! Arithmetic that optimisers rewrite, on the values for which a careless rewrite is wrong.

use crate::languages::sysy::generate::sketch::{Sketch, say};

pub const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const DIVISORS: [i64; 22] = [
    2,
    2,
    2,
    4,
    4,
    8,
    16,
    256,
    2048,
    4096,
    65536,
    1 << 30,
    3,
    5,
    6,
    7,
    10,
    14,
    1000,
    998_244_353,
    1,
    2_147_483_647,
];
/// Around what fits in an instruction of RISC-V, ARM and AArch64, and where `lui` must round up.
const IMMEDIATES: [i64; 18] = [
    2047,
    2048,
    2049,
    4095,
    4096,
    4097,
    255,
    256,
    257,
    1020,
    32767,
    32768,
    65535,
    65536,
    0x1234_5800,
    0xff_f000,
    0x100_0001,
    0x7fff_f800,
];

fn nudge(sketch: &mut Sketch, value: i64) -> i64 {
    (value + sketch.pick(&[0, 0, 1, -1])).clamp(-i64::from(i32::MAX), i32::MAX.into())
}

/// A shift or a mask rounds the other way for a negative value, and a magic number fails at the ends.
pub fn constant_division(sketch: &mut Sketch) {
    for _ in 0..sketch.pick(&[2, 3, 4]) {
        let d = sketch.pick(&DIVISORS) * sketch.pick(&[1, 1, 1, 1, -1]);
        let (times, far) = (
            sketch.pick(&[-1, -1, -2, -3, -7, 0, 1, 5]),
            i64::from(i32::MAX) * sketch.pick(&[1, -1]),
        );
        let value =
            sketch.pick(&[d * times + 1, d * times - 1, d * times, -1, -5, far, far / d * d]);
        let value = value.clamp(-i64::from(i32::MAX), i32::MAX.into());
        let (x, relation) = (sketch.unknown("int", value), sketch.pick(&RELATIONS));
        let (quotient, e) = (nudge(sketch, value / d), sketch.pick(&[2, 3, 4]));
        let rest = sketch.pick(&[1, 1, 0, value % d, value.rem_euclid(d)]);
        let other = sketch.one_of([
            format!("{x} / {d} * {d}"),
            format!("{x} - {x} / {d} * {d}"),
            format!("{x} - {x} / {d} * {}", d / 2),
            format!("{x} / {d} / {e}"),
            format!("{x} % {d} % {e}"),
            format!("{x} % {d} / {e}"),
            format!("-{x} / {d}"),
            format!("({x} % {d} + {e}) % {d}"),
            format!("{d} / ({x} + 0)"),
        ]);
        match sketch.dice().below(6) {
            0 | 1 => {
                ["/", "%"].iter().for_each(|sign| sketch.show("int", format!("{x} {sign} {d}")))
            }
            2 => sketch.show_test(format!("{x} / {d} {relation} {quotient}")),
            3 => ["==", relation]
                .iter()
                .for_each(|relation| sketch.show_test(format!("{x} % {d} {relation} {rest}"))),
            4 => [format!("{x} % 2 == 1"), format!("{x} % 2 > 0"), format!("{x} % 2")]
                .iter()
                .for_each(|test| sketch.show_test(test)),
            _ => sketch.show("int", other),
        }
    }
}

/// Constants that just fit in an instruction, and just do not.
pub fn immediates(sketch: &mut Sketch) {
    for _ in 0..sketch.pick(&[2, 3, 4]) {
        let c = sketch.pick(&IMMEDIATES) * sketch.pick(&[1, -1]);
        let power = 1 << sketch.dice().between(1, 12);
        let (near, factor) =
            (nudge(sketch, c), nudge(sketch, power) * sketch.pick(&[1, 1, -1, 3, 5]));
        let (x, relation) = (sketch.any("int"), sketch.pick(&RELATIONS));
        match sketch.dice().below(4) {
            0 => [format!("{x} + {c}"), format!("{x} - {c}"), format!("{c} - {x}")]
                .iter()
                .for_each(|sum| sketch.show("int", sum)),
            1 => [format!("{x} * {factor}"), c.to_string()]
                .iter()
                .for_each(|value| sketch.show("int", value)),
            _ => {
                let y = sketch.unknown("int", near);
                [
                    format!("{y} {relation} {c}"),
                    format!("{c} {relation} {y}"),
                    format!("{x} {relation} {c}"),
                ]
                .iter()
                .for_each(|test| sketch.show_test(test));
            }
        }
    }
}

/// Laws of algebra, of which some hold for ints and some only look so.
pub fn int_identities(sketch: &mut Sketch) {
    let [x, y, z] = std::array::from_fn(|_| sketch.any("int"));
    for _ in 0..sketch.pick(&[3, 4, 6]) {
        let (c, d, relation) =
            (sketch.numeral("int"), sketch.pick(&[2, 3, 4, -2]), sketch.pick(&RELATIONS));
        let (p, q, r) = (
            sketch.pick(&[&x, &y, &c]),
            sketch.pick(&[&y, &z, &c, &x]),
            sketch.pick(&[&z, &x, &c]),
        );
        let [first, second] = std::array::from_fn(|_| sketch.pick(&["+", "-", "-", "*", "/"]));
        let value = sketch.one_of([
            format!("{p} {first} {q} {second} {r}"),
            format!("{p} {first} ({q} {second} {r})"),
            format!("({x} {first} {c}) {second} {d}"),
            format!("{c} {first} ({d} {second} {x})"),
            format!("{x} {first} {d} {second} {y} {first} {d}"),
            format!("{x} * {c} / {d}"),
            format!("({x} + {}) / {d}", d * 2),
            format!("({x} * {d} + {y}) / {d}"),
            format!("({x} * {d} + {y}) % {d}"),
            format!("-({p} {first} {q})"),
            format!("0 - {p} {first} -{q}"),
            format!("{x} + {x} + {x} - {y} + {x}"),
        ]);
        let test = sketch.one_of([
            format!("{x} * {d} {relation} {c}"),
            format!("{x} * {d} {relation} {y} * {d}"),
            format!("{c} - {x} {relation} {d}"),
            format!("-{x} {relation} {c}"),
            format!("{x} - {y} {relation} 0"),
            format!("{x} + {c} {relation} {x}"),
            format!("{x} {relation} {y} == {y} {relation} {z}"),
            format!("!{x} {relation} {d}"),
        ]);
        if sketch.dice().percent(30) { sketch.show_test(test) } else { sketch.show("int", value) }
    }
}

/// Laws that hold for ints and not for floats, and the conversions between the two.
pub fn float_identities(sketch: &mut Sketch) {
    for _ in 0..sketch.pick(&[2, 3, 4]) {
        let (x, y, c) = (
            sketch.any("float"),
            sketch.any("float"),
            sketch.pick(&["3.0", "10.0", "0.1", "7.0", "1e7", "0.3"]),
        );
        match sketch.dice().below(6) {
            0..3 => (0..2).for_each(|_| {
                let value = sketch.one_of([
                    format!("{x} / {c}"),
                    format!("{x} / {y}"),
                    format!("{x} + {c} - {c}"),
                    format!("{x} + {y} - {y}"),
                    format!("{x} + {c} + 0.7"),
                    format!("{x} + ({y} + {c})"),
                    format!("{x} * {c} * 0.7"),
                    format!("{x} * {c} / {c}"),
                    format!("{x} / {c} * {c}"),
                    format!("{x} / {y} / {c}"),
                    format!("{x} / {c} + {y} / {c}"),
                    format!("{x} + {x} + {x} + {x} + {x} + {x}"),
                    format!("{c} + 0.1 - {c} + {x}"),
                ]);
                sketch.show("float", value)
            }),
            3 => {
                let zero = sketch.unknown("float", "-0.0");
                let signed = [
                    format!("{zero} + 0.0"),
                    format!("{x} * 0.0"),
                    format!("0.0 / {x}"),
                    format!("-({x} - {x})"),
                    format!("-{zero}"),
                ];
                signed.iter().for_each(|value| sketch.show("float", value));
                sketch.show_test(&zero);
            }
            4 => {
                let wide = sketch.pick(&[16_777_217, -16_777_219, 123_456_789, -7]);
                let (n, [f, k]) = (sketch.unknown("int", wide), sketch.names());
                say!(sketch, "float {f} = {n}; int {k} = {x};");
                [&f, &k].iter().for_each(|value| sketch.show("int", value));
                [k.clone(), format!("{n} / 2 + {f} / 2")]
                    .iter()
                    .for_each(|value| sketch.show("float", value));
            }
            _ => {
                let (fraction, relation) =
                    (sketch.unknown("float", "0.5"), sketch.pick(&RELATIONS));
                let tests = [
                    format!("{x} {relation} {y}"),
                    format!("{fraction} {relation} 0.5"),
                    format!("{fraction} {relation} 0"),
                    format!("!{fraction}"),
                    fraction,
                ];
                tests.iter().for_each(|test| sketch.show_test(test));
            }
        }
    }
}

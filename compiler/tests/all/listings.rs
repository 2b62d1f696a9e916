//! The listings that the sources print.

use crate::listing;

#[track_caller]
fn check(grammar: &str, program: &str, expected: &str) {
    let found = listing(grammar, program).lines().collect::<Vec<_>>().join(", ");
    assert!(found.contains(expected), "{found}");
}

#[test]
fn wren_gives_the_chapters_listings() {
    let gcd = "program gcd is var m,n : integer; begin read m; read n; while m < > n do \
        if m < n then n := n - m else m := m - n end if end while; write m end";
    for grammar in ["wren", "wren-book"] {
        check(
            grammar,
            gcd,
            "GET M, GET N, L1 LABEL, LOAD M, SUB N, TSTNE, JF L2, LOAD M, SUB N, TSTLT, JF L3, LOAD N, SUB M, STO N, \
            J L4, L3 LABEL, LOAD M, SUB N, STO M, L4 LABEL, J L1, L2 LABEL, LOAD M, STO T1, PUT T1, HALT",
        );
        check(
            grammar,
            "program p is begin a := x/(y-5)*(z+2*y) end",
            "LOAD X, STO T1, LOAD Y, SUB 5, STO T2, LOAD T1, DIV T2, STO T1, \
            LOAD Z, STO T2, LOAD 2, MULT Y, STO T3, LOAD T2, ADD T3, STO T2, LOAD T1, MULT T2, STO A",
        );
        check(
            grammar,
            "program p is begin b := x >= 2*y end",
            "LOAD X, STO T1, LOAD 2, MULT Y, STO T2, LOAD T1, SUB T2, TSTGE, STO B",
        );
    }
}

#[test]
fn only_a_name_like_a_temporary_sets_wren_apart_from_the_book() {
    let program = "program p is begin t1 := t + t1x end";
    check("wren-book", program, "LOAD T, ADD T1X, STO T1, HALT");
    check("wren", program, "LOAD T, ADD T1X, STO T1_, HALT");
}

#[test]
fn pam_gives_pagans_listings() {
    check(
        "pam",
        "r := (x+y*z)+b*c",
        "LOAD x, STO T1, LOAD y, MULT z, STO T2, LOAD T1, ADD T2, STO T1, LOAD b, MULT c, STO T2, LOAD T1, ADD T2, STO r",
    );
    check(
        "pam",
        "r := a+(x+y*z)",
        "LOAD a, STO T1, LOAD x, STO T3, LOAD y, MULT z, STO T4, LOAD T3, ADD T4, STO T2, LOAD T1, ADD T2, STO r",
    );
}

#[test]
fn imp_nests_its_ifs_as_the_slides_do() {
    let program = "if x = 42 then if a = b then y := 1 else y := 2 else y := 3";
    check("imp", program, "TSTEQ, BZ L1, LOAD a");
    check(
        "imp",
        program,
        "TSTEQ, BZ L3, LOAD 1, STO y, BR L4, L3: NOP, LOAD 2, STO y, L4: NOP, BR L2, L1: NOP, LOAD 3, STO y, L2: NOP",
    );
}

/// Numbers the temporaries and the labels as they appear, and drops the variables' numbers.
#[track_caller]
fn check_up_to_names(grammar: &str, body: &str, expected: &str) {
    let code = listing(
        grammar,
        &format!(
            "int f(int z) {{ return z; }} void g(int n, int c, int d, int i, int x, int y) {{ {body} }}"
        ),
    );
    let mut seen: Vec<String> = Vec::new();
    let mut rename = |piece: &str| {
        let (word, sign) =
            piece.split_at(piece.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        let Some(kind) = ["t", "L"].into_iter().find(|kind| {
            word.strip_prefix(kind).is_some_and(|number| number.parse::<u32>().is_ok())
        }) else {
            return format!("{}{sign}", word.split('_').next().unwrap());
        };
        seen.extend((!seen.iter().any(|known| known == word)).then(|| word.to_owned()));
        format!(
            "{kind}{}{sign}",
            1 + seen
                .iter()
                .filter(|known| known.starts_with(kind))
                .position(|known| known == word)
                .unwrap()
        )
    };
    let found: String =
        code.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(&mut rename).collect();
    assert!(found.replace('\n', "; ").contains(expected), "{found}");
}

#[test]
fn sysy_gives_the_notes_three_address_code() {
    check_up_to_names(
        "sysy",
        "int a, b; a = b*-c + b*-c;",
        "t1 = minus c; t2 = b * t1; t3 = minus c; t4 = b * t3; t5 = t2 + t4; a = t5",
    );
    check_up_to_names(
        "sysy",
        "int a, b[9]; a = b[3*c];",
        "t1 = 3 * c; t2 = t1 * 4; t3 = b[t2]; a = t3",
    );
    check_up_to_names(
        "sysy",
        "int a[9]; n = f(a[i]);",
        "t1 = i * 4; t2 = a[t1]; param t2; t3 = call f, 1; n = t3",
    );
    check_up_to_names(
        "sysy",
        "if (x<100 || x>200 && x!=y) x = 0;",
        "if x < 100 goto L1; ifFalse x > 200 goto L2; ifFalse x != y goto L2; L1:; x = 0; L2:",
    );
    check_up_to_names("sysy", "float a = n * 3.14;", "t1 = (float) n; t2 = t1 * 3.14");
}

#[test]
fn the_variants_of_sysy_give_theirs() {
    check_up_to_names(
        "sysy-dag",
        "int a, b; a = b*-c + b*-c;",
        "t1 = minus c; t2 = b * t1; t3 = t2 + t2; a = t3",
    );
    check_up_to_names(
        "sysy-dag",
        "int a, b; n = a + a*(b-c) + (b-c)*d;",
        "t1 = b - c; t2 = a * t1; t3 = a + t2; t4 = t1 * d; t5 = t3 + t4; n = t5",
    );
    check_up_to_names(
        "sysy-pointer",
        "int a, b[9]; a = b[3*c];",
        "t1 = 3 * c; t2 = t1 * 4; t3 = &b; t4 = t2 + t3; t5 = *t4; a = t5",
    );
    check_up_to_names(
        "sysy-backpatch",
        "if (x<100 || x>200 && x!=y) x = 0;",
        "if x < 100 goto L1; goto L2; L2:; if x > 200 goto L3; goto L4; L3:; if x != y goto L1; goto L4; L1:; x = 0; L4:",
    );
}

#[test]
fn a_large_zeroed_array_costs_two_instructions() {
    check_up_to_names("sysy", "int a[1000][1000] = {};", "local a, 4000000; fill a, 0; end");
}

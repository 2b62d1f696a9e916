//! The editor and the study, on a language that is small enough to read.

mod shrink;
mod solver;

use super::edit::{Aim, Editor};
use super::kinds::EditKind;
use super::study::pool::Pool;
use super::{Derived, Halt, Study, policy};
use crate::dice::Dice;
use crate::{Grammar, SourceFile, builtin};

pub const TYPED: &str = r#"token name = /[a-z]+/
token number = /[0-9]{1,3}/
skip /\s+/
threaded Known -> After : {string} on line
inherited Known : {string} on sum, term
state values: {string: int} = {}
action execute on program, line
action value: int on sum, term
program ::= line+
    line.Known = {}
line ::= "print" sum ++ "," ";"
        run for each in sum: print(text(each.value) ++ "\n")
    | "let" name "=" sum ";"
        After = Known ++ {name}
        run let value = sum.value; values := put(values, name, value)
sum ::= term
    | left:sum "+" term
        run left.value + term.value
    | left:sum "/" term
        run match (left.value, term.value) with (_, 0) -> undefined("by zero") | (a, b) -> a / b
term ::= number
        run int(number)
    | name
        condition name in Known else "not declared"
        run values[name]
"#;

pub fn grammar(text: &str) -> Grammar {
    let file = SourceFile { name: "test.ag".into(), text: text.into() };
    Grammar::load(file, &builtin::resolve).unwrap()
}

#[test]
fn every_edit_leaves_a_program_that_is_legal_and_defined() {
    let grammar = grammar(TYPED);
    let language = Derived::new(&grammar).unwrap();
    let constraints = language.constraints(&[], None, &mut Dice::seeded(0));
    let mut kept = 0;
    for (seed, &(kind, ..)) in (0..200).zip(policy::EDITS.iter().cycle()) {
        let start = "let a = 0; let b = 4; print b / 2, a;";
        let text = language.in_workspace(|workspace| {
            let mut editor =
                Editor::new(&language, workspace, Dice::seeded(seed), constraints.clone());
            assert!(editor.open(start.into()));
            editor.edit(kind);
            editor.current.program.text.clone()
        });
        let program = language.parse(&text).unwrap();
        assert!(program.problems().is_empty(), "{kind:?}: {text}");
        assert_eq!(language.left_open(&program, "", 10_000), None, "{kind:?}: {text}");
        kept += usize::from(text != start);
    }
    assert!(kept > 50, "{kept}");
}

#[test]
fn a_study_finds_a_small_program_for_each_production() {
    let grammar = grammar(TYPED);
    let pool = Derived::new(&grammar).unwrap().pool;
    let halting = pool.groups.iter().filter(|own| own.aim == Aim::Halting);
    let smallest: Vec<&str> = halting.map(|own| &*pool.specimens[own.members[0]].text).collect();
    for token in ["+", "/", "let"] {
        assert!(smallest.iter().any(|text| text.contains(token) && text.len() < 30), "{token}");
    }
    assert!(pool.groups.iter().any(|own| own.aim == Aim::IllFormed));
    assert_eq!(pool.printers[0].before.trim(), "print");
}

#[test]
fn a_study_is_the_same_each_time_and_reads_back() {
    let grammar = grammar(TYPED);
    let mut language = Derived::unstudied(&grammar).unwrap();
    let [one, again] = [(); 2].map(|()| language.study(&Study::default()).unwrap());
    assert_eq!(one, again);
    assert_eq!(Pool::decode(&one, &language).unwrap().encode(), one);
    assert!(Pool::decode(&one.replace("print", "prinz"), &language).is_none());
}

#[test]
fn a_study_stops_when_it_is_told_to() {
    let grammar = grammar(TYPED);
    let study = Study { progress: Some(&|_| false), ..Study::default() };
    assert!(matches!(Derived::unstudied(&grammar).unwrap().study(&study), Err(Halt::Stopped)));
}

#[test]
fn two_arguments_are_given_effects_that_show_their_order() {
    let grammar = grammar(&builtin::find("examples/classes").unwrap().text);
    let language = Derived::unstudied(&grammar).unwrap();
    let constraints = language.constraints(&[], None, &mut Dice::seeded(0));
    let start = "class A { def f ( a : int , b : int ) : int { return a ; }
        def g ( ) : int { print 1 ; return 0 ; } def h ( ) : int { print 2 ; return 0 ; } }
        main { var a : A = new A ; print a . f ( 3 , 4 ) ; print a . g ( ) ; print a . h ( ) ; }";
    let interfered = |seed| {
        language.in_workspace(|workspace| {
            let mut editor =
                Editor::new(&language, workspace, Dice::seeded(seed), constraints.clone());
            assert!(editor.open(start.into()));
            editor.edit(EditKind::Interfere);
            editor.current.program.text.split_whitespace().collect::<String>()
        })
    };
    let all: Vec<String> = (0..40).map(interfered).collect();
    let shows_order =
        |text: &&String| text.contains("f(a.g(),a.h())") || text.contains("f(a.h(),a.g())");
    assert!(all.iter().filter(shows_order).count() >= 8, "{all:#?}");
}

#[test]
fn an_object_is_kept_in_a_variable_that_is_declared_apart() {
    let grammar = grammar(&builtin::find("examples/objects").unwrap().text);
    let language = Derived::unstudied(&grammar).unwrap();
    let constraints = language.constraints(&[], None, &mut Dice::seeded(0));
    let start =
        "class A { public int m ( ) { return 1 ; } } main { println ( new A ( ) . m ( ) ) ; }";
    let printers = language.in_workspace(|workspace| {
        let mut editor = Editor::new(&language, workspace, Dice::seeded(0), constraints.clone());
        assert!(editor.open("main { println ( 7 ) ; }".into()));
        [editor.printer().unwrap().0]
    });
    let extracted = |seed| {
        language.in_workspace(|workspace| {
            let mut editor =
                Editor::new(&language, workspace, Dice::seeded(seed), constraints.clone());
            editor.printers = &printers;
            assert!(editor.open(start.into()));
            editor.edit(EditKind::Extract);
            editor.current.program.text.split_whitespace().collect::<String>()
        })
    };
    let all: Vec<String> = (0..40).map(extracted).collect();
    let is_kept = |text: &&String| text.contains("main{Aa;a=newA();println(a.m());}");
    assert!(all.iter().filter(is_kept).count() >= 4, "{all:#?}");
}

#[test]
fn a_stretch_leaves_no_more_brackets_open_than_the_limit() {
    let rules = "program ::= nest\nnest ::= \"x\" | \"(\" \"[\" \"(\" nest \")\" \"]\" \")\"";
    let grammar = grammar(&format!("skip /\\s+/\n{rules}"));
    let language = Derived::unstudied(&grammar).unwrap();
    let constraints = language.constraints(&[], None, &mut Dice::seeded(0));
    let depth = |seed| {
        language.in_workspace(|workspace| {
            let mut editor =
                Editor::new(&language, workspace, Dice::seeded(seed), constraints.clone());
            assert!(editor.open("([(x)])".into()));
            editor.stretch();
            editor.current.program.text.matches(['(', '[']).count()
        })
    };
    assert_eq!((0..200).map(depth).max(), Some(policy::MAX_BRACKETS));
}

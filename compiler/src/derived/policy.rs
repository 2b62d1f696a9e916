//! Every weight, chance and limit of the generator. A chance is in per cent.

use super::kinds::{Connection, EditKind, Repair, ScenarioItem};

// The study

/// The most programs that it tries.
pub const STUDY_TRIALS: u64 = 300_000;
/// It ends early once it has made so many trials for each program that it keeps.
pub const TRIALS_A_SPECIMEN: u64 = 250;
/// But not before so many.
pub const MIN_STUDY_TRIALS: u64 = 4_000;
/// A round is so many jobs, which see the same pool, so the result does not depend on threads.
pub const JOBS_A_ROUND: u64 = 8;
/// How many specimens one job edits.
pub const WALKS_A_JOB: u32 = 8;
/// The most edits in a row on one specimen.
pub const WALK_LENGTH: u32 = 5;
/// The chance that a second specimen is merged in first.
pub const STUDY_MERGES: u32 = 20;
/// The chance that an edit ignores conditions, to find ill-formed programs.
pub const STUDY_CARELESSNESS: u32 = 4;
/// Of so many specimens, the one that was edited least is taken.
pub const TOURNAMENT: usize = 3;
/// A specimen has at most so many tokens more than the smallest program.
pub const SPECIMEN_TOKENS: usize = 110;
/// How often a specimen may turn one loop or call one routine.
pub const STUDY_REPEATS: u32 = 24;
/// How many phrases of one program are perturbed, to see whether they reach the output.
pub const PERTURBATIONS: usize = 3;
/// After so many such tests have failed for one signal, it is tested ever more rarely.
pub const EAGER_PERTURBATIONS: u32 = 4;
/// A program that is so many times smaller than a specimen may take its place.
pub const IMPROVEMENT: usize = 2;
/// How often a new specimen is tried with one part less.
pub const PRUNINGS: usize = 26;
/// A program that goes wrong on a branch that no good one has taken gets so many repairs,
/// and so often for one branch before that becomes ever rarer.
pub const RESCUES: u32 = 30;
pub const EAGER_RESCUES: u32 = 8;
/// How many programs are grown from nothing in search of a first one.
pub const FIRST_PROGRAM_TRIES: u32 = 3_000;
/// How often an idiom is spelt out, to see whether the grammar reads it.
pub const IDIOM_TRIES: u32 = 12;

// Edits

/// How likely each edit is in the study, and in a test program.
pub const EDITS: [(EditKind, f32, f32); 21] = [
    (EditKind::Introduce, 30.0, 16.0),
    (EditKind::Wrap, 14.0, 14.0),
    (EditKind::Replace, 12.0, 14.0),
    (EditKind::Insert, 10.0, 8.0),
    (EditKind::Print, 14.0, 14.0),
    (EditKind::Probe, 14.0, 20.0),
    (EditKind::Copy, 8.0, 8.0),
    (EditKind::Repeat, 5.0, 6.0),
    (EditKind::Redeclare, 10.0, 8.0),
    (EditKind::Duplicate, 10.0, 14.0),
    (EditKind::Use, 18.0, 18.0),
    (EditKind::Relative, 10.0, 10.0),
    (EditKind::Rename, 7.0, 6.0),
    (EditKind::Respell, 3.0, 8.0),
    (EditKind::Move, 4.0, 3.0),
    (EditKind::Transplant, 25.0, 25.0),
    (EditKind::Activate, 20.0, 10.0),
    (EditKind::Interfere, 8.0, 6.0),
    (EditKind::Extract, 6.0, 6.0),
    (EditKind::Iterate, 4.0, 2.0),
    (EditKind::Recurse, 3.0, 1.0),
];
/// The same where nothing says what a program means, so that only a user's seeds are known to work.
pub const CAUTIOUS_EDITS: [(EditKind, f32); 4] = [
    (EditKind::Respell, 5.0),
    (EditKind::Copy, 2.0),
    (EditKind::Repeat, 2.0),
    (EditKind::Wrap, 1.0),
];
/// How likely each way is to mend an edit that has gone wrong.
pub const REPAIRS: [(Repair, f32); 8] = [
    (Repair::LookUp, 14.0),
    (Repair::RegrowPart, 4.0),
    (Repair::ResizeList, 3.0),
    (Repair::CopyOperand, 2.0),
    (Repair::TemplateOperand, 4.0),
    (Repair::Prepare, 4.0),
    (Repair::Rename, 2.0),
    (Repair::Regrow, 1.0),
];
/// How likely each way is to connect the parts of a whole program.
pub const CONNECTIONS: [(Connection, f32); 7] = [
    (Connection::Reuse, 5.0),
    (Connection::Combine, 3.0),
    (Connection::Twin, 2.0),
    (Connection::Grow, 2.0),
    (Connection::Respell, 5.0),
    (Connection::Redo, 4.0),
    (Connection::Transplant, 3.0),
];
/// How often a batch of those is tried, each time with one less.
pub const BATCH_TRIES: u32 = 4;
/// They work on operands of at most so many tokens, and look so many operands back for a name.
pub const SMALL_OPERAND: usize = 7;
pub const NEAR_OPERANDS: usize = 6;
/// The chance that a call gains an argument, when a list elsewhere has just gained an item.
pub const FOLLOWS_LIST: u32 = 70;
/// How many repairs one edit gets.
pub const REPAIR_ROUNDS: u32 = 4;
/// How many a program gets that was grown whole, and for how many tokens it gets one more.
pub const WHOLE_REPAIR_ROUNDS: usize = 12;
pub const TOKENS_A_WHOLE_REPAIR: usize = 120;
/// How many ways to count are tried for one new loop or recursion.
pub const COUNTER_TRIES: u32 = 6;
/// How many ways are tried to keep an operand in a variable, and the chance that it is declared apart.
pub const EXTRACTION_TRIES: u32 = 12;
pub const DECLARES_APART: u32 = 70;
/// The item that stores it is the shortest of so many.
pub const EXTRACTION_RIVALS: u32 = 4;
/// The chance that an edit is made where the last one was.
pub const LOCALITY: u32 = 45;
/// How much likelier a place is if it runs.
pub const LIVE_PLACE: f32 = 25.0;
/// The chance that a new phrase must have the attributes of the one that it replaces.
pub const KEEPS_ATTRIBUTES: u32 = 60;
/// The chance that a new item comes last in its list.
pub const APPENDS: u32 = 35;
/// The chance that a copy of an item declares names of its own.
pub const RENAMES_COPY: u32 = 50;
/// The chance that a merged program's items go inside a phrase, and not beside it.
pub const NESTS: u32 = 35;
/// The chance that a name of a merged program stays, although the other program has it too.
pub const SHARES_NAME: u32 = 6;
/// The chance that a template is drawn for a name that the program has, and not from all.
pub const TEMPLATE_WITH_NAME: u32 = 75;
/// The chance that an operand from a template is printed, and not put in the place of another.
pub const PRINTS_TEMPLATE: u32 = 50;
/// How much likelier a name is for a slot: for its exact role, for being in scope, and for
/// belonging to what holds the name that the edit is about.
pub const FITTING_NAME: f32 = 8.0;
/// How much likelier a production is for a counter if its run rule adds, compares or loops.
pub const FITS_COUNTER: f32 = 12.0;

// New phrases

/// The chance, each time, that a phrase has one more operator or construct.
pub const GROWTH: u32 = 35;
/// The chance, each time, that a list has one more item.
pub const LIST_GROWTH: u32 = 45;
/// The chance that a new body is given an item, however small it is.
pub const FILLS_BODY: u32 = 70;
/// How likely a leaf is, against another operand, where there is room for more.
pub const EARLY_LEAF: f32 = 0.3;
/// An operand with an operator of the nearest level tests precedence. So that it is not lost among the
/// other constructs that may stand there, it weighs as much as this share of them.
pub const CHAINED_OPERATORS: f32 = 0.4;
/// How much likelier a name is than another leaf, where some have values.
pub const NAME_LEAF: f32 = 2.5;
/// The largest size of an item of a list, or of a part of an idiom.
pub const PART_SIZE: u32 = 3;
/// The chance that a name is the one that the last edit was about.
pub const FOCUS_NAME: u32 = 35;
/// The chance that it is a string of its production's rules, such as that of a constructor.
pub const RULE_NAME: u32 = 25;
/// The chance that it is one that was evaluated shortly before.
pub const READ_NAME: u32 = 40;
/// The chance that it is drawn from a table that it is checked against.
pub const TABLE_NAME: u32 = 65;
/// The chance that it is one that the program has.
pub const OLD_NAME: u32 = 45;
/// The chance that it is a string of any rule.
pub const RESERVED_NAME: u32 = 3;
/// The chance that a name which is not found is changed to one that is, and not to any other.
pub const MENDS_NAME: u32 = 80;
/// The chance that a new name begins with a capital.
pub const CAPITAL_NAME: u32 = 20;
/// The chance that a number or a string is an unusual one.
pub const ODD_LITERAL: u32 = 8;
/// How many productions are tried for one symbol, and how often a step of one is taken again.
pub const PRODUCTION_TRIES: usize = 6;
pub const STEP_TRIES: u32 = 8;
/// A list ends when so many items in a row could not be had.
pub const FAILED_ITEMS: u32 = 2;
/// How many productions may be begun for a phrase of size 0. It grows with the size.
pub const FUEL: u32 = 300;
/// The same for an idiom, which may ask for a long list.
pub const IDIOM_FUEL: u32 = 700;
/// Past so many tokens for each unit of its size, a phrase takes only leaves.
pub const TOKENS_A_SIZE: usize = 40;

// Scenarios

/// The chance that a program is a scenario, if the language has objects, arrays or the like.
pub const SCENARIOS: u32 = 40;
/// A scenario is never small, so there is none where a program may have fewer specimens than this.
pub const SCENARIO_PIECES: usize = 4;
/// How much likelier it is to be about values that have a cell of their own, than about closures or the like.
pub const OBJECT_SCENARIO: f32 = 5.0;
/// The chance that one of its specimens must have a variable that holds an object. The first always must.
pub const SCENARIO_VARIABLES: u32 = 30;
/// The most declarations with members that it keeps apart, and how often it tries to join two.
pub const SCENARIO_OWNERS: u32 = 4;
pub const JOINS: u32 = 8;
/// The most headings that it fills, and the most parameters, members and variables that it adds.
pub const FILLED_HEADINGS: u32 = 5;
pub const ADDED_PARAMETERS: u32 = 6;
pub const ADDED_MEMBERS: u32 = 7;
pub const ADDED_VARIABLES: u32 = 2;
/// The chance that a new parameter is like the last.
pub const COPIES_PARAMETER: u32 = 50;
/// The most fields that bodies are made to show and change, before each inspection.
pub const TOUCHED_MEMBERS: u32 = 5;
/// With so many variables that hold objects, it copies no more declarations.
pub const MAX_VARIABLES: usize = 5;
/// The chance that a new member is a copy of another declaration's. If not, it is the largest of so many.
pub const COPIES_MEMBER: u32 = 55;
pub const MEMBER_RIVALS: u32 = 3;
/// How often it looks at its variables, at how many of them, and in how many ways.
pub const INSPECTIONS: usize = 2;
pub const INSPECTED_VARIABLES: usize = 4;
pub const INSPECTED_VIEWS: usize = 3;
/// How much more a parameter counts than an object, for a body to be chosen.
pub const SCENARIO_PARAMETER: f32 = 5.0;
/// The chance that a new item must use a member that nothing uses. It has so many tries, and repairs.
pub const USES_MEMBER: u32 = 50;
pub const SCENARIO_TRIES: u32 = 10;
pub const SCENARIO_REPAIRS: u32 = 2;
/// The weight, in a new item, of a variable and of a production that takes or gives objects.
pub const SCENARIO_PRODUCTION: f32 = 5.0;
/// How much likelier a store is than another item, and a look at what was stored than another look.
pub const SCENARIO_STORE: f32 = 4.0;
/// How many varied items follow each new one, and how likely each kind is.
pub const SCENARIO_BATCH: usize = 4;
pub const SCENARIO_ITEMS: [(ScenarioItem, f32); 3] =
    [(ScenarioItem::Redo, 1.0), (ScenarioItem::Call, 0.7), (ScenarioItem::Print, 1.0)];
/// How likely an item is to be redone if it prints, against another.
pub const REDONE_PRINT: f32 = 0.1;
/// The most tokens of an item that is varied, and of an operand that is put in it.
pub const SCENARIO_TOKENS: usize = 28;
pub const SCENARIO_OPERAND: usize = 12;
/// The chance that a leaf of such an item changes, that another operand does, and that a name does.
pub const VARIES_LEAF: u32 = 60;
pub const VARIES_OPERAND: u32 = 20;
pub const VARIES_NAME: u32 = 12;
/// The chance that a number which changes becomes another number.
pub const VARIES_NUMBER: u32 = 70;
/// The chance that every leaf changes, and how much likelier an operand then is if it has effects.
pub const ORDERED_OPERANDS: u32 = 25;
pub const SCENARIO_EFFECT: f32 = 40.0;
/// How likely a variable is to be put in, a null, and an operand of the same static type, against another.
pub const SCENARIO_VARIABLE: f32 = 2.0;
pub const SCENARIO_NULL: f32 = 2.0;
pub const SAME_TYPE: f32 = 4.0;
/// How likely an operand is to be put in an item that has it already, as in `a = a`.
pub const REPEATED_OPERAND: f32 = 0.2;
/// The chance that another program's bodies are numbered too, so that all its calls have effects.
pub const NUMBERS_BODIES: u32 = 25;
/// The chance that a body begins by printing a number of its own, and the first of those numbers.
pub const NUMBERED_BODY: u32 = 80;
pub const FIRST_BODY_NUMBER: u32 = 101;

// Test programs

/// How many specimens make a program at scale 1, at most.
pub const PIECES: f32 = 8.0;
/// How many bytes a specimen takes, so that a fuzzer's short input is a short program.
pub const BYTES_A_PIECE: usize = 48;
/// The chance that it is drawn from all, and not from a group that is drawn first.
pub const ANY_PIECE: u32 = 45;
/// The chance that it is, of so many, the one in which most data flows. So many turns count for that.
pub const BUSY_PIECE: u32 = 35;
pub const BUSY_RIVALS: usize = 6;
pub const BUSY_REPEATS: u32 = 3;
/// The most batches of connections in one program, and how many each has for a specimen.
pub const BATCHES: u32 = 2;
pub const CONNECTIONS_A_PIECE: usize = 2;
/// The most passages in one program, and the most items and variables in one passage.
pub const PASSAGES: u32 = 3;
pub const PASSAGE_ITEMS: u32 = 7;
pub const PASSAGE_NAMES: usize = 3;
/// The chance that a name in a passage is one of those variables, and that each is printed at its end.
pub const PASSAGE_NAME: u32 = 95;
pub const PASSAGE_PRINTS: u32 = 60;
/// The chance, each time, that a name is declared again.
pub const REDECLARES: u32 = 40;
/// How much likelier that is for a routine that is called.
pub const CALLED_ITEM: f32 = 4.0;
/// The chance, each time, that a program is given two operands whose order matters.
pub const INTERFERES: u32 = 50;
/// How much likelier two are for that if their values are of the kind that the effect gives.
pub const ALIKE_OPERANDS: f32 = 6.0;
/// The chance, each time, that a specimen gets one more edit.
pub const PIECE_EDITS: u32 = 60;
/// How many edits the whole program gets.
pub const PROGRAM_EDITS: u32 = 1;
/// The chance, each time, that an operator is then tried on one of its values.
pub const PROBES: u32 = 45;
/// The most names of a specimen whose values are then printed.
pub const PRINTED_NAMES: usize = 1;
/// Where specimens cannot be merged, edits go on until there are so many tokens for each.
pub const TOKENS_A_PIECE: usize = 12;
pub const PADDING_EDITS: u32 = 4;
/// An edit may leave so many more tokens that never run.
pub const DEAD_TOKENS: usize = 6;
/// Swarm testing: a program multiplies each production's weight by one of these.
pub const SWARM: [f32; 6] = [0.0, 0.2, 1.0, 1.0, 1.0, 5.0];
/// The chance that a specimen is one of the user's seeds, if there are any.
pub const SEED_PIECE: u32 = 5;
/// How often a specimen is drawn before the options are taken to rule them all out.
pub const DRAWS: u32 = 60;
/// The chance that a program ends in a fault, where it may.
pub const FAULTS: u32 = 50;
/// The chance that a program has a long list or a deep nest, and how long or deep.
pub const STRETCHES: u32 = 20;
pub const STRETCH_COUNTS: [usize; 12] = [3, 4, 5, 8, 9, 12, 17, 20, 33, 65, 130, 260];
/// Real parsers recurse, and so have limits of their own, which no language states.
pub const MAX_NESTING: usize = 33;
/// A level may have several brackets. No stretch leaves more open than C's standard promises to take.
pub const MAX_BRACKETS: usize = 63;
/// A compiler needs a temporary or a register for each level of an expression, so those go deeper.
pub const MAX_OPERAND_NESTING: usize = 65;
/// The chance that it is one specimen that is repeated, each time with other names.
pub const STRETCHES_PIECE: u32 = 30;
/// No stretch adds more tokens.
pub const STRETCH_TOKENS: usize = 1_500;
/// The chance that a number in a loop or a recursion is made large, and how large.
pub const PROLONGS: u32 = 50;
pub const LONG_COUNTS: [u32; 6] = [5, 9, 17, 34, 50, 58];
/// The chance, each time, that two things are given one name.
pub const NAMESAKES: u32 = 45;
/// The chance, each time, that a name is changed to one that is easily misread.
pub const ODD_NAMES: u32 = 30;
/// The chance that a program has an idiom of weight 1.
pub const IDIOMS: f32 = 50.0;
/// The most idioms in one program at scale 1.
pub const MAX_IDIOMS: usize = 6;
/// The size of a program at scale 1 that an idiom for the start symbol makes, unless it has a `size`.
pub const IDIOM_PROGRAM_SIZE: u32 = 12;
/// The chance that such a program may be stretched, or get odd names. Each edit runs all of it again.
pub const WHOLE_EXTREMES: u32 = 40;
/// The share of that size at each try, until a program is fit.
pub const WHOLE_SHARES: [f32; 6] = [1.0, 0.5, 0.25, 0.05, 0.05, 0.0];
/// How often a program may turn one loop or call one routine, unless a hint says `turns`.
pub const REPEATS: u32 = 200;
/// It may take so many steps for each of those.
pub const STEPS_A_REPEAT: u64 = 250;
/// How many edits are tried in search of one that breaks a single condition.
pub const ILL_FORMED_TRIES: u32 = 12;
/// The chance of each unusual layout.
pub const LAYOUTS: u32 = 5;
/// How many comments, or keywords in capitals, such a layout has.
pub const ORNAMENTS: [usize; 4] = [1, 3, 8, 30];

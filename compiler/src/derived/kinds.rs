//! The kinds of edit and of repair, among which the [policy](super::policy) chooses.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EditKind {
    /// Chooses a production, and then a place for it.
    Introduce,
    /// Makes a phrase a part of a new one.
    Wrap,
    Replace,
    /// Adds a new item to a list.
    Insert,
    /// Adds an item that prints something.
    Print,
    /// Prints what some operator makes of a value that the program has.
    Probe,
    /// Puts a copy of a phrase in the place of another.
    Copy,
    /// Adds a copy of an item to a list.
    Repeat,
    /// Declares a name again with another value, so that one declaration may hide the other.
    Redeclare,
    /// Adds a name that does all that another does.
    Duplicate,
    /// Uses a name that is only declared.
    Use,
    /// Changes a name to one that it is declared beside.
    Relative,
    /// Changes one name to another of the program's.
    Rename,
    /// Changes a number, a string or an operator.
    Respell,
    /// Takes an item to another place.
    Move,
    /// Uses a name as another program has used one of its kind.
    Transplant,
    /// The same for the name of something that has not run.
    Activate,
    /// Makes the order of two operands matter.
    Interfere,
    /// Keeps an operand's value in a new variable.
    Extract,
    /// Makes a loop that counts.
    Iterate,
    /// Makes a routine call itself, and count.
    Recurse,
}

#[derive(Debug, Clone, Copy)]
pub enum Repair {
    /// Changes a name that was looked up in vain to one that would be found.
    LookUp,
    /// Grows a part of the phrase at fault anew.
    RegrowPart,
    /// Adds an item to one of its lists, or takes one away, as for a wrong number of arguments.
    ResizeList,
    /// Gives it an operand that the program has elsewhere.
    CopyOperand,
    /// Gives it an operand that another program has.
    TemplateOperand,
    /// Inserts something before it that it may need, such as setting a variable.
    Prepare,
    Rename,
    /// Grows all of it anew.
    Regrow,
}

#[derive(Debug, Clone, Copy)]
pub enum Connection {
    /// An operand becomes one that was evaluated earlier, and that has a name in it.
    Reuse,
    /// An operand is combined with such a one.
    Combine,
    /// An operand is combined with itself, or with a near copy.
    Twin,
    /// An operand becomes a new and larger one.
    Grow,
    /// An item is done again later.
    Redo,
    /// A name is used as a template says.
    Transplant,
    /// A number or a string becomes another.
    Respell,
}

#[derive(Debug, Clone, Copy)]
pub enum ScenarioItem {
    /// An earlier item is done again, with other operands.
    Redo,
    /// The same for one that has arguments.
    Call,
    /// An earlier operand is printed, with other operands.
    Print,
}

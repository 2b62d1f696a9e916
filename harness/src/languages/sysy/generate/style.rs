//! The habits of one program, drawn before it is made.

use super::policies;
use crate::model::Dice;

pub struct Style {
    /// Roughly how many nodes, apart from what the policies write.
    pub size: i32,
    /// How many pieces the policies write, and the weight of each policy.
    pub sketches: usize,
    pub policies: Vec<u32>,
    /// The most operators in an expression.
    pub operators: usize,
    pub functions: bool,
    pub recursion: bool,
    pub floats: bool,
    pub arrays: bool,
    pub globals: bool,
    pub constants: bool,
    pub shadowing: bool,
    pub blocks: bool,
    pub branches: bool,
    pub loops: bool,
    pub jumps: bool,
    pub logic: bool,
    pub condition_values: bool,
    pub division: bool,
    pub reads: bool,
    pub prints: bool,
    pub formats: bool,
    pub timers: bool,
    pub tricky: bool,
    pub large: bool,
}

impl Style {
    pub fn draw(dice: &mut Dice, banned: &[&str], scale: f32) -> Style {
        let allows = |feature| !banned.contains(&feature);
        let size = (dice.pick(&[8., 20., 35., 50., 70.]) * scale) as i32;
        // Large programs are for real compilers, whose rarest bugs are in their optimisers.
        let density = scale.clamp(1.0, 2.0);
        let sketches = (dice.pick(&[0., 0., 1., 1., 2., 2., 3., 4.]) * scale * density) as usize;
        let policies = policies::ALL
            .iter()
            .map(|policy| dice.swarm(allows(policy.feature), policy.weight))
            .collect();
        let operators = dice.pick(&[1, 2, 2, 3, 4, 6]);
        let mut uses = |feature, chance| allows(feature) && dice.percent(chance);
        Style {
            size,
            sketches,
            policies,
            operators,
            functions: uses("functions", 70),
            recursion: uses("recursion", 50),
            floats: uses("floats", 50),
            arrays: uses("arrays", 65),
            globals: uses("globals", 65),
            constants: uses("constants", 50),
            shadowing: uses("shadowing", 50),
            blocks: allows("blocks"),
            branches: uses("if", 80),
            loops: uses("while", 60),
            jumps: uses("jumps", 70),
            logic: uses("short-circuit", 70),
            condition_values: uses("condition-values", 85),
            division: uses("division", 65),
            reads: uses("read", 50),
            prints: allows("output"),
            formats: uses("putf", 50),
            timers: uses("timers", 50),
            tricky: uses("tricky-names", 20),
            large: uses("large-numerals", 30),
        }
    }
}

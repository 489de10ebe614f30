//! Environments, and the functions that close over them.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::value::{Items, Shared, Val};
use crate::cspm::builtin::Builtin;
use crate::cspm::syntax::ast::{Atom, ExprId};
use crate::cspm::unit::Unit;

/// The local names at a place in a unit, innermost first.
pub type Env = Shared<Frame>;

pub struct Frame {
    pub unit: usize,
    pub parent: Option<Env>,
    pub holds: Holds,
}

pub enum Holds {
    Variable(Atom, Val),
    Block(Box<Activation>),
}

/// A block of definitions, entered once.
#[derive(Default)]
pub struct Activation {
    pub number: usize,
    /// The constants that have been needed; `None` while one is being evaluated.
    pub constants: RefCell<FxHashMap<usize, Option<Val>>>,
    /// The plain values of the names that the block captures.
    pub captured: OnceCell<Items>,
}

/// A definition, in the frame of its block.
#[derive(Clone)]
pub struct Site {
    pub env: Env,
    pub index: usize,
}

impl Site {
    pub fn block(&self) -> &Activation {
        match &self.env.holds {
            Holds::Block(block) => block,
            Holds::Variable(..) => unreachable!("a site is made only from a block's frame"),
        }
    }
}

/// What a name stands for.
pub enum Meaning {
    Value(Val),
    Defined(Site),
}

impl Env {
    pub fn top_level(unit: usize) -> Env {
        Env::new(Frame { unit, parent: None, holds: Holds::Block(Box::default()) })
    }

    fn with(&self, holds: Holds) -> Env {
        Env::new(Frame { unit: self.unit, parent: Some(self.clone()), holds })
    }

    pub fn bind(&self, symbol: Atom, value: Val) -> Env {
        self.with(Holds::Variable(symbol, value))
    }

    pub fn enter(&self, block: u32) -> Env {
        self.with(Holds::Block(Box::new(Activation {
            number: block as usize,
            ..Activation::default()
        })))
    }

    pub fn look_up(&self, symbol: Atom, unit: &Unit) -> Meaning {
        let mut frames = std::iter::successors(Some(self), |env| env.parent.as_ref());
        let meaning = frames.find_map(|env| match &env.holds {
            Holds::Variable(name, value) => {
                (*name == symbol).then(|| Meaning::Value(value.clone()))
            }
            Holds::Block(block) => (unit.blocks[block.number].names.get(&symbol))
                .map(|&index| Meaning::Defined(Site { env: env.clone(), index })),
        });
        meaning.expect("resolution found this name in scope")
    }
}

/// Something that takes arguments or has a name, with the arguments that it has so far.
#[derive(Clone)]
pub struct Function {
    pub code: Code,
    pub arguments: Vec<Val>,
    /// How many pairs of brackets the arguments came in.
    pub applied: usize,
}

#[derive(Clone)]
pub enum Code {
    Defined(Site),
    /// A lambda, or a `mu` whose variable escapes.
    Anonymous(ExprId, Env),
    Builtin(Builtin),
}

impl From<Code> for Function {
    fn from(code: Code) -> Function {
        Function { code, arguments: Vec::new(), applied: 0 }
    }
}

//! Values. Most are plain data; a few stand for work that is put off.
//!
//! Only plain values go inside other values, so the derived equality is CSPm's.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::{Deref, Range};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;

use super::env::{Env, Function};
use super::lazy::{Stream, Thunk};
use super::sets::Shape;
use crate::base::deep;
use crate::cspm::builtin::Builtin;
use crate::cspm::syntax::ast::ExprId;
use crate::term::{Term, natural_order};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Int(i64),
    Bool(bool),
    Char(char),
    /// A channel or a constructor, by its number.
    Tag(u32),
    /// A name that nothing defines: an undeclared event, or a process variable.
    Symbol(Rc<str>),
    /// Values joined by dots, none of them dotted itself, and never exactly one.
    Dot(Items),
    Tuple(Items),
    Sequence(Items),
    /// Sorted, without repeats.
    Set(Items),
    /// Pairs sorted by their keys.
    Map(Items),
    Process(Term),
    Builtin(Builtin),
    /// A function made plain, by the number of its instance.
    Instance(usize),

    // The rest are not plain.
    Function(Shared<Function>),
    /// An argument that nothing has needed yet.
    Thunk(Shared<Thunk>),
    /// A sequence whose end is not computed yet.
    Stream(Shared<Stream>),
    /// A set whose members are not listed yet.
    Shape(Shared<Shape>),
    /// An expression that is known to be a process.
    Suspended(ExprId, Env),
}

impl Value {
    /// Joins values by dots.
    pub fn dotted<'a>(parts: impl IntoIterator<Item = &'a Value>) -> Value {
        let mut atoms: Vec<Value> = parts.into_iter().flat_map(Value::atoms).cloned().collect();
        if atoms.len() == 1 { atoms.swap_remove(0) } else { Value::Dot(atoms.into()) }
    }

    pub fn tuple(items: impl Into<Vec<Value>>) -> Value {
        Value::Tuple(items.into().into())
    }

    /// What lies between the dots.
    pub fn atoms(&self) -> &[Value] {
        match self {
            Value::Dot(atoms) => atoms,
            _ => std::slice::from_ref(self),
        }
    }

    /// The values directly inside it.
    pub fn items(&self) -> Option<&Items> {
        use Value::*;
        match self {
            Dot(items) | Tuple(items) | Sequence(items) | Set(items) | Map(items) => Some(items),
            _ => None,
        }
    }

    /// A bound on the work of comparing it with another.
    pub fn weight(&self) -> usize {
        self.items().map_or(1, Items::weight)
    }

    /// Whether it plainly has nothing in it that could be, or hold, a process variable.
    pub fn is_ground(&self) -> bool {
        match self {
            Value::Symbol(_) | Value::Process(_) | Value::Instance(_) => false,
            _ => self.items().is_none_or(|items| items.store.is_ground),
        }
    }

    pub fn is_process(&self) -> bool {
        matches!(self, Value::Process(_) | Value::Suspended(..))
    }

    pub fn kind(&self) -> Kind {
        match self {
            Value::Int(_) => Kind::Number,
            Value::Bool(_) => Kind::Boolean,
            Value::Char(_) => Kind::Character,
            Value::Tag(_) | Value::Dot(_) | Value::Symbol(_) => Kind::Dotted,
            Value::Tuple(_) => Kind::Tuple,
            Value::Sequence(_) | Value::Stream(_) => Kind::Sequence,
            Value::Set(_) | Value::Shape(_) => Kind::Set,
            Value::Map(_) => Kind::Map,
            Value::Process(_) | Value::Suspended(..) => Kind::Process,
            Value::Builtin(_) | Value::Instance(_) | Value::Function(_) | Value::Thunk(_) => {
                Kind::Function
            }
        }
    }
}

/// As much of a type as a value shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Number,
    Boolean,
    Character,
    Dotted,
    Tuple,
    Sequence,
    Set,
    Map,
    Process,
    Function,
}

/// Orders plain values, so that those that start with the same atoms stand together.
impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        use Value::*;
        match (self, other) {
            (Int(a), Int(b)) => a.cmp(b),
            (Tag(a), Tag(b)) => a.cmp(b),
            (Dot(a), Dot(b)) if a.is_same(b) => Ordering::Equal,
            (Dot(_), _) | (_, Dot(_)) => self.atoms().cmp(other.atoms()),
            (Bool(a), Bool(b)) => a.cmp(b),
            (Char(a), Char(b)) => a.cmp(b),
            (Symbol(a), Symbol(b)) => natural_order(a, b).then_with(|| a.cmp(b)),
            (Tuple(a), Tuple(b))
            | (Sequence(a), Sequence(b))
            | (Set(a), Set(b))
            | (Map(a), Map(b)) => {
                if a.is_same(b) {
                    Ordering::Equal
                } else {
                    deep(|| a[..].cmp(b))
                }
            }
            (Process(a), Process(b)) => a.cmp(b),
            (Builtin(a), Builtin(b)) => a.cmp(b),
            (Instance(a), Instance(b)) => a.cmp(b),
            _ => {
                let rank = |value: &Value| (value.kind(), matches!(value, Symbol(_) | Instance(_)));
                rank(self).cmp(&rank(other))
            }
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

thread_local! {
    static HELD: Cell<usize> = const { Cell::new(0) };
}

/// How many values this thread holds inside other values.
pub fn held() -> usize {
    HELD.get()
}

struct Store {
    values: Box<[Value]>,
    hash: OnceCell<u64>,
    /// The values in it at any depth, a shared one counted each time.
    weight: usize,
    is_ground: bool,
}

impl Drop for Store {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.values.len());
        let values = std::mem::take(&mut self.values);
        deep(|| drop(values));
    }
}

/// A shared run of values. Taking a part of it copies nothing.
#[derive(Clone)]
pub struct Items {
    store: Rc<Store>,
    range: Range<u32>,
}

impl Items {
    pub fn slice(&self, range: Range<usize>) -> Items {
        let start = self.range.start;
        let range = start + range.start as u32..start + range.end as u32;
        Items { store: Rc::clone(&self.store), range }
    }

    pub fn weight(&self) -> usize {
        self.store.weight
    }

    fn is_same(&self, other: &Items) -> bool {
        Rc::ptr_eq(&self.store, &other.store) && self.range == other.range
    }
}

impl From<Vec<Value>> for Items {
    fn from(values: Vec<Value>) -> Items {
        HELD.set(HELD.get() + values.len());
        let range = 0..values.len() as u32;
        let weight = values.iter().map(Value::weight).fold(1, usize::saturating_add);
        let is_ground = values.iter().all(Value::is_ground);
        let store = Store { values: values.into(), hash: OnceCell::new(), weight, is_ground };
        Items { store: Rc::new(store), range }
    }
}

impl Deref for Items {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.store.values[self.range.start as usize..self.range.end as usize]
    }
}

impl PartialEq for Items {
    fn eq(&self, other: &Items) -> bool {
        self.is_same(other) || deep(|| self[..] == other[..])
    }
}

impl Eq for Items {}

impl Hash for Items {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let hash = || deep(|| FxBuildHasher.hash_one(&self[..]));
        let is_whole = self.len() == self.store.values.len();
        state.write_u64(if is_whole { *self.store.hash.get_or_init(hash) } else { hash() });
    }
}

/// Something shared that is equal only to itself.
pub struct Shared<T>(Option<Rc<T>>);

impl<T> Shared<T> {
    pub fn new(inner: T) -> Self {
        Shared(Some(Rc::new(inner)))
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("only `drop` takes the pointer")
    }
}

/// Chains of these grow as long as evaluation runs.
impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take().filter(|inner| Rc::strong_count(inner) == 1) {
            deep(|| drop(last));
        }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq::<T>(&**self, &**other)
    }
}

impl<T> Eq for Shared<T> {}

impl<T> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash::<T, H>(&**self, state);
    }
}

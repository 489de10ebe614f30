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
use super::sets::LazySet;
use crate::base::deep;
use crate::cspm::builtin::Builtin;
use crate::cspm::syntax::ast::ExprId;
use crate::term::{Term, natural_order};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Val {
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
    Shape(Shared<LazySet>),
    /// An expression that is known to be a process.
    Suspended(ExprId, Env),
}

impl Val {
    /// Joins values by dots.
    pub fn dotted<'a>(parts: impl IntoIterator<Item = &'a Val>) -> Val {
        let mut atoms: Vec<Val> = parts.into_iter().flat_map(Val::atoms).cloned().collect();
        if atoms.len() == 1 { atoms.swap_remove(0) } else { Val::Dot(atoms.into()) }
    }

    pub fn tuple(items: impl Into<Vec<Val>>) -> Val {
        Val::Tuple(items.into().into())
    }

    /// What lies between the dots.
    pub fn atoms(&self) -> &[Val] {
        match self {
            Val::Dot(atoms) => atoms,
            _ => std::slice::from_ref(self),
        }
    }

    /// The values directly inside it.
    pub fn items(&self) -> Option<&Items> {
        use Val::*;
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
            Val::Symbol(_) | Val::Process(_) | Val::Instance(_) => false,
            _ => self.items().is_none_or(|items| items.store.is_ground),
        }
    }

    pub fn is_process(&self) -> bool {
        matches!(self, Val::Process(_) | Val::Suspended(..))
    }

    pub fn kind(&self) -> ValKind {
        match self {
            Val::Int(_) => ValKind::Number,
            Val::Bool(_) => ValKind::Boolean,
            Val::Char(_) => ValKind::Character,
            Val::Tag(_) | Val::Dot(_) | Val::Symbol(_) => ValKind::Dotted,
            Val::Tuple(_) => ValKind::Tuple,
            Val::Sequence(_) | Val::Stream(_) => ValKind::Sequence,
            Val::Set(_) | Val::Shape(_) => ValKind::Set,
            Val::Map(_) => ValKind::Map,
            Val::Process(_) | Val::Suspended(..) => ValKind::Process,
            Val::Builtin(_) | Val::Instance(_) | Val::Function(_) | Val::Thunk(_) => {
                ValKind::Function
            }
        }
    }
}

/// As much of a type as a value shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ValKind {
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
impl Ord for Val {
    fn cmp(&self, other: &Val) -> Ordering {
        use Val::*;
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
                let rank = |value: &Val| (value.kind(), matches!(value, Symbol(_) | Instance(_)));
                rank(self).cmp(&rank(other))
            }
        }
    }
}

impl PartialOrd for Val {
    fn partial_cmp(&self, other: &Val) -> Option<Ordering> {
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

struct ItemStore {
    values: Box<[Val]>,
    hash: OnceCell<u64>,
    /// The values in it at any depth, a shared one counted each time.
    weight: usize,
    is_ground: bool,
}

impl Drop for ItemStore {
    fn drop(&mut self) {
        HELD.set(HELD.get() - self.values.len());
        let values = std::mem::take(&mut self.values);
        deep(|| drop(values));
    }
}

/// A shared run of values. Taking a part of it copies nothing.
#[derive(Clone)]
pub struct Items {
    store: Rc<ItemStore>,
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

impl From<Vec<Val>> for Items {
    fn from(values: Vec<Val>) -> Items {
        HELD.set(HELD.get() + values.len());
        let range = 0..values.len() as u32;
        let weight = values.iter().map(Val::weight).fold(1, usize::saturating_add);
        let is_ground = values.iter().all(Val::is_ground);
        let store = ItemStore { values: values.into(), hash: OnceCell::new(), weight, is_ground };
        Items { store: Rc::new(store), range }
    }
}

impl Deref for Items {
    type Target = [Val];

    fn deref(&self) -> &[Val] {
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

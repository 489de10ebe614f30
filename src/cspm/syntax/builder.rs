//! The grammar's actions: groups rows of operands and operators by precedence, as they are read.

use super::ast::*;
use super::scan::unescape;

/// FDR's precedence, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Binder,
    Hiding,
    Interleaving,
    Parallel,
    Internal,
    External,
    Interrupt,
    Sliding,
    Sequence,
    Prefix,
    Field,
    From,
    Both,
    Dot,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Length,
    Concatenation,
}

impl Precedence {
    /// Whether an operator at this level takes the operand between it and one at level `next`.
    fn wins_over(self, next: Precedence) -> bool {
        match self {
            // Its right operand is a set, so in `P \ A [] Q` the choice comes after the hiding.
            Precedence::Hiding => next <= Precedence::Sequence,
            Precedence::Prefix | Precedence::Dot => self > next,
            _ => self >= next,
        }
    }
}

/// An operator that waits for its last operand.
#[derive(Clone, Copy, Debug)]
pub enum Waiting {
    Binary(Binary),
    Compose(ProcessOp),
    Unary(Unary),
    Mu(Atom),
    If(ExprId, ExprId),
    Let(List),
    Lambda(List),
    Replicated(ProcessOp, List),
}

#[derive(Debug)]
struct Pending {
    level: Precedence,
    operator: Waiting,
    left: Option<ExprId>,
    start: usize,
}

#[derive(Debug, Default)]
pub struct Builder {
    pub tree: Tree,
    pub declarations: Vec<Declaration>,
    /// The operators of all unfinished rows, the innermost row last.
    pending: Vec<Pending>,
}

impl Builder {
    pub fn declare(&mut self, declaration: Declaration) {
        self.declarations.push(declaration);
    }

    pub fn add(&mut self, expr: Ast, span: Extent) -> ExprId {
        self.tree.add(expr, span)
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = ExprId>) -> List {
        self.tree.list(items)
    }

    pub fn symbol(&mut self, text: &str) -> Atom {
        self.tree.intern(text)
    }

    pub fn name(&mut self, text: &str, span: Extent) -> ExprId {
        let symbol = self.symbol(text);
        self.add(Ast::Name(symbol), span)
    }

    pub fn string(&mut self, quoted: &str, span: Extent) -> ExprId {
        let chars: Vec<_> =
            unescape(quoted).map(|c| self.add(Ast::Char(c), span.clone())).collect();
        let chars = self.list(chars);
        self.add(Ast::Collection(Collection::Sequence, chars, List::EMPTY), span)
    }

    pub fn brackets(&mut self, items: Vec<ExprId>, span: Extent) -> ExprId {
        if let [only] = items[..] {
            self.tree.bracket(only, span);
            return only;
        }
        let items = self.list(items);
        self.add(Ast::Tuple(items), span)
    }

    pub fn pair(&mut self, left: ExprId, right: ExprId) -> ExprId {
        self.add(Ast::Pair(left, right), self.tree.span(left).start..self.tree.span(right).end)
    }

    pub fn binary(&mut self, op: Binary, left: ExprId, right: ExprId) -> ExprId {
        let span = self.tree.span(left).start..self.tree.span(right).end;
        self.add(Ast::Binary(op, left, right), span)
    }

    pub fn relation(&mut self, pairs: Vec<ExprId>, over: List, span: Extent) -> ExprId {
        let pairs = self.list(pairs);
        self.add(Ast::Relation(pairs, over), span)
    }

    /// Adds an operator that has no left operand to a row, or starts a row with it.
    pub fn leading(
        &mut self,
        row: Option<usize>,
        start: usize,
        op: (Precedence, Waiting),
    ) -> usize {
        let row = row.unwrap_or(self.pending.len());
        self.pending.push(Pending { level: op.0, operator: op.1, left: None, start });
        row
    }

    /// Adds an operand and the operator after it to a row, or starts a row with them.
    pub fn infix(
        &mut self,
        row: Option<usize>,
        operand: ExprId,
        op: (Precedence, Waiting),
    ) -> usize {
        let row = row.unwrap_or(self.pending.len());
        let left = self.group(row, operand, |level| level.wins_over(op.0));
        let start = self.tree.span(left).start;
        self.pending.push(Pending { level: op.0, operator: op.1, left: Some(left), start });
        row
    }

    pub fn finish(&mut self, row: usize, operand: ExprId) -> ExprId {
        self.group(row, operand, |_| true)
    }

    fn group(
        &mut self,
        row: usize,
        mut last: ExprId,
        takes: impl Fn(Precedence) -> bool,
    ) -> ExprId {
        while self.pending.len() > row
            && let Some(pending) = self.pending.pop_if(|pending| takes(pending.level))
        {
            let left = pending.left.unwrap_or(last);
            let expr = match pending.operator {
                Waiting::Binary(op) => Ast::Binary(op, left, last),
                Waiting::Compose(op) => Ast::Compose(op, left, last),
                Waiting::Unary(op) => Ast::Unary(op, last),
                Waiting::Mu(variable) => Ast::Mu { variable, body: last, escapes: false },
                Waiting::If(condition, then) => Ast::If(condition, then, last),
                Waiting::Let(equations) => Ast::Let(equations, last),
                Waiting::Lambda(patterns) => Ast::Lambda(patterns, last),
                Waiting::Replicated(op, over) => Ast::Replicated(op, over, last),
            };
            last = self.add(expr, pending.start..self.tree.span(last).end);
        }
        last
    }
}

/// Regroups an unbracketed row of dots, comparisons and connectives so that the dots bind tightest,
/// as they did in FDR 2. Today's reading of `x == A.1`, which is `(x == A).1`, is no condition.
pub fn tighten_dots(tree: &mut Tree, root: ExprId) {
    enum Piece {
        Operand(ExprId),
        Infix(Precedence, Binary),
        Not(usize),
    }
    let level = |op| match op {
        Binary::Or => Some(Precedence::Or),
        Binary::And => Some(Precedence::And),
        Binary::Compare(_) => Some(Precedence::Comparison),
        Binary::Dot => Some(Precedence::Sum),
        _ => None,
    };
    let mut builder = Builder { tree: std::mem::take(tree), ..Builder::default() };
    let mut pieces = vec![Piece::Operand(root)];
    let mut last = root;
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Infix(level, op) => {
                builder.infix(Some(0), last, (level, Waiting::Binary(op)));
            }
            Piece::Not(start) => {
                builder.leading(Some(0), start, (Precedence::Not, Waiting::Unary(Unary::Not)));
            }
            Piece::Operand(id) => match builder.tree[id] {
                _ if id != root && builder.tree.is_bracketed(id) => last = id,
                Ast::Binary(op, left, right) if let Some(level) = level(op) => pieces.extend([
                    Piece::Operand(right),
                    Piece::Infix(level, op),
                    Piece::Operand(left),
                ]),
                Ast::Unary(Unary::Not, operand) => {
                    let start = builder.tree.span(id).start;
                    pieces.extend([Piece::Operand(operand), Piece::Not(start)]);
                }
                _ => last = id,
            },
        }
    }
    let regrouped = builder.finish(0, last);
    *tree = builder.tree;
    tree.replace(root, tree[regrouped]);
}

//! An order on terms that depends on their structure alone, not on the order of interning.

use std::cmp::Ordering;

use super::{Event, Node, Operator, Parameter, Term, Terms};

/// Orders text with each run of digits taken as a number, so that `e2` precedes `e10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let start = common - a[..common].iter().rev().take_while(|c| c.is_ascii_digit()).count();
    let digits = |text: &[u8]| text[start..].iter().take_while(|c| c.is_ascii_digit()).count();
    match (digits(a), digits(b)) {
        (m, n) if m > 0 && n > 0 && m != n => m.cmp(&n),
        _ => a[common..].cmp(&b[common..]),
    }
}

fn rank(node: Node) -> (u8, Option<Operator>) {
    let leaf = match node {
        Node::Stop => 0,
        Node::Div => 1,
        Node::Skip => 2,
        Node::Var(_) => 3,
        Node::Call(_) => 4,
        Node::Mu(..) => 5,
        _ => 6,
    };
    (leaf, Operator::of(node))
}

impl Terms {
    pub fn compare_events(&self, a: Event, b: Event) -> Ordering {
        if a == b { Ordering::Equal } else { natural_order(self.event_text(a), self.event_text(b)) }
    }

    /// A total order. It follows one path down, to the first place where the terms differ.
    pub fn compare(&self, mut a: Term, mut b: Term) -> Ordering {
        loop {
            if a == b {
                return Ordering::Equal;
            }
            let (x, y) = (self.node(a), self.node(b));
            // Sorting spends its time in the first two cases.
            let order = match (x, y) {
                (Node::Prefix(a, _), Node::Prefix(b, _)) => self.compare_events(a, b),
                (Node::Binary(p, ..), Node::Binary(q, ..)) if p == q => Ordering::Equal,
                _ => rank(x).cmp(&rank(y)).then_with(|| self.compare_labels(x, y)),
            };
            match x.operands().zip(y.operands()).find(|(p, q)| p != q) {
                Some(differing) if order.is_eq() => (a, b) = differing,
                _ => return order,
            }
        }
    }

    /// Compares what two nodes of one rank hold besides their operands.
    fn compare_labels(&self, x: Node, y: Node) -> Ordering {
        let compare = |pair| match pair {
            (a, b) if a == b => Ordering::Equal,
            (Parameter::Event(a), Parameter::Event(b)) => self.compare_events(a, b),
            (Parameter::Set(a), Parameter::Set(b)) => {
                self.members_by_name(a).cmp(&self.members_by_name(b))
            }
            (Parameter::Renaming(f), Parameter::Renaming(g)) => {
                self.pairs_by_name(f).cmp(&self.pairs_by_name(g))
            }
            _ => Ordering::Equal,
        };
        match (x, y) {
            (Node::Var(a), Node::Var(b))
            | (Node::Call(a), Node::Call(b))
            | (Node::Mu(a, _), Node::Mu(b, _)) => natural_order(self.text(a), self.text(b)),
            _ => x
                .parameters()
                .into_iter()
                .zip(y.parameters())
                .map(compare)
                .fold(Ordering::Equal, Ordering::then),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn natural_order_is_a_total_order_that_counts() {
        let names =
            ["a", "a'", "a.2", "a.10", "a0", "a1", "a1.b", "a1b", "a2", "a01", "a10", "a_", "ab"];
        for (i, a) in names.iter().enumerate() {
            for (j, b) in names.iter().enumerate() {
                assert_eq!(natural_order(a, b), i.cmp(&j), "{a} against {b}");
            }
        }
    }
}

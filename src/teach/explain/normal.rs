//! Normal form by structural induction, case by case as in the paper. In CS nothing is saturated
//! or pruned, unless an operand would otherwise grow too large to read.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::explainer::Explainer;
use crate::kernel::Theorem;
use crate::kernel::theory::{Choice, Logic};
use crate::prove::Direction::{Backward, Forward};
use crate::prove::{Axiom, Derived, Procedure, Stuck, Tactics};
use crate::term::{Node, Op, Term};

/// One side of the goal on its way to normal form.
pub struct NormalisedSide {
    pub theorem: Theorem,
    /// Innermost first; none if the normaliser did it all in one go.
    pub cases: Option<Vec<Case>>,
}

/// One operator of the goal that needs work.
pub struct Case {
    /// The subterm that has the operator at its top.
    pub part: Term,
    /// From the operator on normal forms to a normal form.
    pub step: Theorem,
    /// From there to a smaller normal form, if it was large.
    pub shrinking: Theorem,
}

impl Explainer<'_> {
    /// An operand with more nodes is saturated and pruned at once.
    const LARGEST_UNPRUNED: u32 = 60;

    pub fn side(&mut self, term: Term) -> Derived<NormalisedSide> {
        let mut cases = Vec::new();
        let by_cases = self.within_budget(|this| this.by_cases(term, term, &mut cases))?;
        Ok(match by_cases {
            Some(theorem) => NormalisedSide { theorem, cases: Some(cases) },
            None => {
                // Their cases are not shown, so the other side cannot refer to them.
                self.parts.clear();
                NormalisedSide { theorem: self.normaliser.canonical(term)?, cases: None }
            }
        })
    }

    fn by_cases(&mut self, side: Term, part: Term, cases: &mut Vec<Case>) -> Derived {
        if let Some(&known) = self.parts.get(&part) {
            return Ok(known);
        }
        let ready =
            self.operands(part, &mut |this, operand| this.by_cases(side, operand, cases))?;
        let step = self.combine(ready.right())?;
        let shrinking = match part == side {
            true => Theorem::reflexivity(step.right()),
            false => self.shrink(step.right())?,
        };
        if !step.is_trivial() || !shrinking.is_trivial() {
            cases.push(Case { part, step, shrinking });
        }
        let theorem = self.kernel().sequence(ready, [step, shrinking])?;
        self.parts.insert(part, theorem);
        Ok(theorem)
    }

    /// Rewrites each operand of `term`. A chain of `[]` or of `|~|` counts as one operator.
    fn operands(
        &mut self,
        term: Term,
        step: &mut dyn FnMut(&mut Self, Term) -> Derived,
    ) -> Derived {
        let node = self.node(term);
        if let Node::Binary(Op::Sliding, top, rest) = node
            && self.split(Op::Internal, rest).is_some()
            && self.kernel().theory().logic() == Logic::Cs
        {
            // Here an internal choice of menus is what a normal form has.
            let top = self.nested(|this| step(this, top))?;
            let mut menus = self.operands(rest, step)?;
            let operands = self.leaves(Op::Internal, menus.right())?;
            if operands.into_iter().any(|form| self.split(Op::Sliding, form).is_some()) {
                menus = self.nested(|this| step(this, rest))?;
            }
            return self.kernel().both(Op::Sliding, top, menus);
        }
        let (chain, operands) = match node {
            Node::Binary(op @ (Op::External | Op::Internal), ..) => {
                (Some(op), self.kernel().terms().spine(op, term))
            }
            _ => (None, node.operands().collect()),
        };
        let premises = operands.into_iter().map(|operand| self.nested(|this| step(this, operand)));
        let premises = premises.collect::<Derived<Vec<_>>>()?;
        match chain {
            Some(op) => self.all(op, premises),
            None => Ok(self.kernel().congruence(term, &premises)?),
        }
    }

    fn shrink(&mut self, form: Term) -> Derived {
        let size = self.kernel().terms().facts(form).size;
        if size > Self::LARGEST_UNPRUNED {
            let canonical = self.normaliser.canonical(form)?;
            if size == u32::MAX || self.kernel().terms().facts(canonical.right()).size < size {
                return Ok(canonical);
            }
        }
        Ok(Theorem::reflexivity(form))
    }

    /// The normal form of an operator on normal forms.
    pub fn combine(&mut self, term: Term) -> Derived {
        if self.kernel().theory().logic() == Logic::Fd {
            return self.normaliser.canonical(term);
        }
        let untidy = match self.node(term) {
            Node::Binary(op @ (Op::External | Op::Internal), ..) => self.choice(op, term)?,
            Node::Binary(Op::Sliding, _, then) => {
                let mut nested = Theorem::reflexivity(term);
                if self.split(Op::Sliding, then).is_some() {
                    nested =
                        self.then_laws(nested, &[], &[(Axiom::S2, Forward), (Axiom::S3, Forward)])?;
                }
                self.then_at(nested, &[], Self::flatten_top)?
            }
            Node::Binary(..) | Node::Hide(..) | Node::Rename(..) => {
                let expanded = self.normaliser.expand(term)?;
                let lack = || Stuck::Unusable("a law that removes an operator");
                return self.then_at(expanded.ok_or_else(lack)?, &[], Self::normal_form);
            }
            _ => return Ok(Theorem::reflexivity(term)),
        };
        if self.split(Op::Sliding, untidy.right()).is_none() {
            return self.then_at(untidy, &[], Self::tidy_menu);
        }
        let menus = self.then_at(untidy, &[1], |this, sum| {
            let menus = this.each_leaf(Op::Internal, sum, &mut Self::tidy_menu)?;
            this.then_at(menus, &[], Self::distinct_sum)
        })?;
        self.tidy_top(menus)
    }

    /// The induction hypothesis: the normal form of what a law has left.
    fn normal_form(&mut self, term: Term) -> Derived {
        if let Some(&known) = self.normal_forms.get(&term) {
            return Ok(known);
        }
        let ready = match self.node(term) {
            Node::Prefix(..) | Node::Binary(Op::External | Op::Internal | Op::Sliding, ..) => {
                self.operands(term, &mut Self::small_normal_form)?
            }
            _ => self.operands(term, &mut Self::expandable)?,
        };
        let theorem = self.then_at(ready, &[], Self::combine)?;
        self.normal_forms.insert(theorem.right(), Theorem::reflexivity(theorem.right()));
        self.normal_forms.insert(term, theorem);
        Ok(theorem)
    }

    fn small_normal_form(&mut self, term: Term) -> Derived {
        let normal = self.normal_form(term)?;
        self.then_at(normal, &[], Self::shrink)
    }

    /// A law that leaves an operator on resting menus counts on their staying an internal choice.
    fn expandable(&mut self, term: Term) -> Derived {
        match self.node(term) {
            Node::Binary(Op::Internal, ..) => Ok(Theorem::reflexivity(term)),
            _ => self.small_normal_form(term),
        }
    }

    /// A chain of `[]` or `|~|` on normal forms, as one menu or one sliding choice.
    fn choice(&mut self, op: Op, term: Term) -> Derived {
        let Some((left, right)) = self.split(op, term) else {
            return Ok(Theorem::reflexivity(term));
        };
        let left = self.nested(|this| this.choice(op, left))?;
        let mut so_far = self.kernel().both(op, left, Theorem::reflexivity(right))?;
        let are_menus = [left.right(), right].map(|form| self.split(Op::Sliding, form).is_none());
        if op == Op::External && are_menus == [true; 2] {
            return Ok(so_far);
        }
        for turn in [0, 1].into_iter().filter(|&turn| are_menus[usize::from(turn)]) {
            so_far = self.then_laws(so_far, &[turn], &[(Axiom::S5, Backward)])?;
        }
        if op == Op::Internal {
            return self.then_laws(so_far, &[], &[(Axiom::S6, Forward)]);
        }
        let joined = self.then_laws(so_far, &[], &[(Axiom::S7, Forward)])?;
        self.then_at(joined, &[1], Self::distribute)
    }

    /// `X [] Y`, for internal choices of menus, as one internal choice of menus.
    fn distribute(&mut self, term: Term) -> Derived {
        let operands = [self.part(term, &[0])?, self.part(term, &[1])?];
        let start = Theorem::reflexivity(term);
        let spread = match operands.map(|operand| self.split(Op::Internal, operand).is_some()) {
            [false, false] => return Ok(start),
            [true, false] => {
                let spread =
                    self.then_laws(start, &[], &[(Axiom::E2, Forward), (Axiom::D1, Forward)])?;
                let spread = self.then_laws(spread, &[0], &[(Axiom::E2, Forward)])?;
                self.then_laws(spread, &[1], &[(Axiom::E2, Forward)])?
            }
            [_, true] => self.then_laws(start, &[], &[(Axiom::D1, Forward)])?,
        };
        self.nested(|this| {
            let spread = this.then_at(spread, &[0], Self::distribute)?;
            this.then_at(spread, &[1], Self::distribute)
        })
    }

    /// A sliding choice with every choice on its left made external: there, all are alike.
    pub fn flatten_top(&mut self, slide: Term) -> Derived {
        let (start, offers) = (Theorem::reflexivity(slide), self.part(slide, &[0])?);
        let external = match self.node(offers) {
            Node::Binary(Op::Internal, ..) => {
                self.then_laws(start, &[], &[(Axiom::S4, Forward)])?
            }
            Node::Binary(Op::Sliding, ..) => self.then_laws(start, &[], &[(Axiom::S3, Forward)])?,
            _ => start,
        };
        let offers = self.part(external.right(), &[0])?;
        let terms = self.kernel().terms();
        let is_choice = |leaf| matches!(terms.node(leaf), Node::Binary(..));
        if !terms.leaves(Op::External, offers).any(is_choice) {
            return Ok(external);
        }
        let apart =
            self.then_laws(external, &[], &[(Axiom::S3, Backward), (Axiom::S2, Backward)])?;
        let apart = self.nested(|this| {
            let apart = this.then_at(apart, &[1], Self::flatten_top)?;
            this.then_at(apart, &[], Self::flatten_top)
        })?;
        self.then_laws(apart, &[], &[(Axiom::S2, Forward), (Axiom::S3, Forward)])
    }

    /// The summands of a `[]` tree without `STOP`, with any `DIV` first.
    fn summands(&mut self, tree: Term) -> Derived<Vec<Term>> {
        let mut summands = self.leaves(Op::External, tree)?;
        summands.retain(|&summand| summand != Term::STOP);
        summands.sort_by_key(|&summand| summand != Term::DIV);
        Ok(summands)
    }

    /// A `[]` tree of summands as a menu, which has one `DIV` at most.
    fn tidy_menu(&mut self, tree: Term) -> Derived {
        let mut merged: Vec<Theorem> = Vec::new();
        for summand in self.summands(tree)? {
            let summand = Theorem::reflexivity(summand);
            match merged.first_mut().filter(|_| summand.left() == Term::DIV) {
                Some(divergence) => {
                    let both = self.kernel().both(Op::External, *divergence, summand)?;
                    *divergence = self.then_laws(both, &[], &[(Axiom::Div, Forward)])?;
                }
                None => merged.push(summand),
            }
        }
        let merged = self.all(Op::External, merged)?;
        self.around(Choice::External, tree, merged, merged.right())
    }

    /// Goes on by making the left of a sliding choice a menu without repeats. They go half at a
    /// time, by `(P [] P) [> Q = P [> Q`, which needs neither Prune nor the added law Div.
    pub fn tidy_top(&mut self, mut so_far: Theorem) -> Derived {
        let top = self.part(so_far.right(), &[0])?;
        let mut copies = IndexMap::<Term, usize, FxBuildHasher>::default();
        for summand in self.summands(top)? {
            *copies.entry(summand).or_default() += 1;
        }
        loop {
            let repeated = |times: fn(usize) -> usize| -> Vec<Term> {
                copies.iter().flat_map(|(&summand, &count)| vec![summand; times(count)]).collect()
            };
            let (doubled, single) = (repeated(|count| count / 2), repeated(|count| count % 2));
            let is_done = doubled.is_empty();
            let mut target = self.join(Op::External, single);
            if !is_done {
                let doubled = self.join(Op::External, doubled);
                target = self.join(Op::External, [doubled, doubled, target]);
            }
            so_far = self.then_at(so_far, &[0], |this, top| {
                Ok(this.kernel().rearrangement(Choice::External, top, target)?)
            })?;
            if is_done {
                return Ok(so_far);
            }
            so_far = self.then_laws(so_far, &[], &[(Axiom::S3, Backward)])?;
            so_far = self.then_laws(so_far, &[0], &[(Axiom::S3, Backward)])?;
            so_far = self.then_laws(so_far, &[0, 0], &[(Axiom::S1, Forward)])?;
            so_far = self.then_laws(so_far, &[], &[(Axiom::S3, Forward)])?;
            copies.values_mut().for_each(|count| *count = count.div_ceil(2));
        }
    }
}

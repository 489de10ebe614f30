//! Proving a term equal to its step form, whose continuations and successors Table 1 reaches.

use smallvec::SmallVec;

use super::Recursion;
use crate::kernel::theory::Choice;
use crate::kernel::{Refusal, Theorem};
use crate::prove::Direction::{Backward, Forward};
use crate::prove::{Axiom, Derived, Procedure, StepForm, Stuck, Tactics};
use crate::term::{Node, Op, Term};

impl Recursion<'_> {
    /// The closed equation of `term` with its step form.
    pub(super) fn step(&mut self, term: Term) -> Derived {
        if let Node::Stop | Node::Div | Node::Skip | Node::Prefix(..) = self.kernel.node(term) {
            return Ok(Theorem::reflexivity(term));
        }
        if let Some(&known) = self.forms.get(&term) {
            return Ok(known);
        }
        // It moves silently to a term that has it as an operand.
        if !self.stepping.insert(term) {
            return Err(Stuck::Endless);
        }
        let theorem = self.nested(|this| {
            this.close_cycles_from(term)?;
            this.forms.get(&term).copied().map_or_else(|| this.step_anew(term), Ok)
        });
        self.stepping.remove(&term);
        self.forms.insert(term, theorem.clone()?);
        theorem
    }

    pub(super) fn form(&mut self, term: Term) -> Derived<StepForm> {
        let form = self.step(term)?.right();
        Ok(StepForm::read(self.terms(), form).ok_or(Refusal::NoMenu)?)
    }

    pub(super) fn unfold(&mut self, term: Term) -> Derived {
        if let Some(&known) = self.unfolded.get(&term) {
            return Ok(known);
        }
        let theorem = match self.kernel.node(term) {
            Node::Call(name) => {
                let body = match self.added.get(&name) {
                    Some(&body) => body,
                    None => self.definitions.unfold(self.kernel.terms_mut(), name)?,
                };
                self.kernel.unfold_call(term, body)?
            }
            _ => self.kernel.unfold_mu(term)?,
        };
        self.unfolded.insert(term, theorem);
        Ok(theorem)
    }

    fn step_anew(&mut self, term: Term) -> Derived {
        match self.kernel.node(term) {
            Node::Call(_) | Node::Mu(..) => {
                let unfolded = self.unfold(term)?;
                self.then_at(unfolded, &[], Self::step)
            }
            Node::Binary(Op::Internal, ..) => self.law_backward(Axiom::S5, term),
            Node::Binary(Op::External, left, right) => self.step_external(term, [left, right]),
            Node::Binary(Op::Sliding, offers, _) => self.step_sliding(term, offers),
            Node::Binary(Op::Throw(_) | Op::Sequence, first, then) => {
                let operands = [self.step(first)?, Theorem::reflexivity(then)];
                self.expand(term, &operands)
            }
            Node::Var(_) => Err(Refusal::FreeVariable.into()),
            node => {
                let operands = node.operands().map(|operand| self.step(operand));
                let operands = operands.collect::<Derived<SmallVec<[_; 2]>>>()?;
                self.expand(term, &operands)
            }
        }
    }

    fn has_successors(&mut self, term: Term) -> Derived<bool> {
        let form = self.step(term)?.right();
        Ok(self.split(Op::Sliding, form).is_some())
    }

    fn step_external(&mut self, term: Term, operands: [Term; 2]) -> Derived {
        let mut are_menus = true;
        for leaf in self.kernel.leaves(Op::External, term)? {
            are_menus = are_menus && !self.has_successors(leaf)?;
        }
        if are_menus {
            let menus = self.each_leaf(Op::External, term, &mut Self::step)?;
            return self.then_at(menus, &[], Self::tidy_menu);
        }
        let forms = [self.step(operands[0])?, self.step(operands[1])?];
        let mut slides = forms;
        for (turn, slide) in slides.iter_mut().enumerate() {
            if !self.has_successors(operands[turn])? {
                // A menu slides to itself, and there it keeps its own name.
                let twice = self.then_laws(*slide, &[], &[(Axiom::S1, Backward)])?;
                let back = self.kernel.symmetry(*slide)?;
                *slide = self.kernel.then_at(twice, &[1], back)?;
            }
        }
        let slides = self.kernel.congruence(term, &slides)?;
        let joined = self.then_law(slides, Axiom::S7)?;
        let joined = self.then_at(joined, &[0], Self::tidy_menu)?;
        self.then_at(joined, &[1], Self::distribute)
    }

    /// `X [] Y` as a choice of `x [] y`, for the successors `x` in `X` and `y` in `Y`.
    fn distribute(&mut self, term: Term) -> Derived {
        let is_sum =
            |turn| self.part(term, &[turn]).is_ok_and(|it| self.split(Op::Internal, it).is_some());
        let start = Theorem::reflexivity(term);
        let spread = match [is_sum(0), is_sum(1)] {
            [false, false] => return Ok(start),
            [_, true] => self.then_law(start, Axiom::D1)?,
            [true, false] => {
                let spread =
                    self.then_laws(start, &[], &[(Axiom::E2, Forward), (Axiom::D1, Forward)])?;
                let spread = self.then_laws(spread, &[0], &[(Axiom::E2, Forward)])?;
                self.then_laws(spread, &[1], &[(Axiom::E2, Forward)])?
            }
        };
        self.nested(|this| this.then_at(spread, &[0], Self::distribute))
    }

    /// On the left of `[>` only the moves count, whatever silent steps come before them.
    fn step_sliding(&mut self, term: Term, offers: Term) -> Derived {
        let start = Theorem::reflexivity(term);
        if !self.has_successors(offers)? {
            return self.then_at(start, &[0], Self::step);
        }
        let apart = self.then_laws(start, &[1], &[(Axiom::S5, Backward)])?;
        let apart = self.then_law(apart, Axiom::S2)?;
        let flat = self.offers(offers)?;
        let flat = self.kernel.then_at(apart, &[0], flat)?;
        let flat = self.then_laws(flat, &[], &[(Axiom::S2, Backward)])?;
        self.then_laws(flat, &[1], &[(Axiom::S5, Forward)])
    }

    /// A tree of summands bracketed to the left, without `STOP`, and with one `DIV` first if any.
    fn tidy_menu(&mut self, tree: Term) -> Derived {
        let mut summands = self.kernel.leaves(Op::External, tree)?;
        summands.retain(|&summand| summand != Term::STOP);
        summands.sort_by_key(|&summand| summand != Term::DIV);
        let mut tidy = Theorem::reflexivity(summands.first().copied().unwrap_or(Term::STOP));
        for &summand in summands.iter().skip(1) {
            tidy = self.kernel.both(Op::External, tidy, Theorem::reflexivity(summand))?;
            if summand == Term::DIV {
                tidy = self.then_law(tidy, Axiom::Div)?;
            }
        }
        let ordered = self.kernel.rearrangement(Choice::External, tree, tidy.left())?;
        self.kernel.sequence(ordered, [tidy])
    }

    /// Moves the operator at the top of `term` inside the step forms of its operands, by the
    /// paper's law where that fits.
    pub(super) fn expand(&mut self, term: Term, operands: &[Theorem]) -> Derived {
        let is_plain = |operand: &Theorem| {
            let form = StepForm::read(self.terms(), operand.right());
            form.is_some_and(|form| form.divergences == 0 && form.successors.is_empty())
        };
        let node = self.kernel.node(term);
        let law = match node {
            Node::Hide(..) if is_plain(&operands[0]) => Axiom::H5,
            Node::Hide(..) => Axiom::HX,
            Node::Rename(..) => Axiom::RX,
            Node::Binary(Op::Parallel(_), ..) if operands.iter().all(is_plain) => Axiom::P4,
            Node::Binary(Op::Parallel(_), ..) => Axiom::PX,
            Node::Binary(Op::Alphabetised(..), ..) => Axiom::AX,
            Node::Binary(Op::Linked(_), ..) => Axiom::LX,
            Node::Binary(Op::Throw(_), ..) => Axiom::TX,
            Node::Binary(Op::Interrupt, ..) => Axiom::UX,
            Node::Binary(Op::Sequence, ..) if is_plain(&operands[0]) => Axiom::Q5,
            Node::Binary(Op::Sequence, ..) => Axiom::QX,
            _ => return Err(Refusal::NotOperands.into()),
        };
        let ready = self.kernel.congruence(term, operands)?;
        let mut expanded = self.then_law(ready, law)?;
        let (_, rest) = StepForm::halves(self.terms(), expanded.right());
        let menu: &[u8] = if rest.is_some() { &[0] } else { &[] };
        // These laws leave an idle operand as its step form, where Table 1 leaves the operand.
        if matches!(law, Axiom::P4 | Axiom::PX | Axiom::AX | Axiom::LX | Axiom::UX)
            && !ready.is_trivial()
        {
            let idle = [self.kernel.symmetry(operands[0])?, self.kernel.symmetry(operands[1])?];
            let mut fold = |this: &mut Self, leaf| this.fold(node, idle, leaf);
            expanded = self
                .then_at(expanded, menu, |this, it| this.each_leaf(Op::External, it, &mut fold))?;
            if rest.is_some() {
                expanded = self.then_at(expanded, &[1], |this, it| {
                    this.each_leaf(Op::Internal, it, &mut fold)
                })?;
            }
        }
        if matches!(law, Axiom::P4 | Axiom::H5 | Axiom::Q5) {
            Ok(expanded)
        } else {
            self.then_at(expanded, menu, Self::tidy_menu)
        }
    }

    /// Puts the operands of `whole` back for their step forms, in one move or successor.
    fn fold(&mut self, whole: Node, idle: [Theorem; 2], term: Term) -> Derived {
        let state = if let Node::Prefix(_, then) = self.kernel.node(term) { then } else { term };
        let node @ Node::Binary(_, left, right) = self.kernel.node(state) else {
            return Ok(Theorem::reflexivity(term));
        };
        let back =
            |operand, idle: Theorem| match node.same_operator(whole) && operand == idle.left() {
                true => idle,
                false => Theorem::reflexivity(operand),
            };
        let folded = self.kernel.congruence(state, &[back(left, idle[0]), back(right, idle[1])])?;
        Ok(if state == term { folded } else { self.kernel.congruence(term, &[folded])? })
    }
}

//! The kernel that a person's proof is made in, with what is needed to read terms into it.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::request::equals_signs;
use crate::base::{Diagnostic, Source, deep};
use crate::cspm::Evaluator;
use crate::decide::{Context, Decision, Deriving, Workspace, claim_of};
use crate::kernel::theory::Logic;
use crate::kernel::{Goal, Kernel, Relation, Theorem};
use crate::prove::{Engine, NamedLemma, Tactics};
use crate::term::{Claim, Definitions, Name, Node, Term};

/// An evaluator has a clock that cannot be set again, so an environment keeps none: it remembers the
/// texts that named calls, with their variables, and a new evaluator reads them again.
#[derive(Clone)]
pub struct Environment {
    pub context: Context,
    pub kernel: Kernel,
    /// The named laws that the session has proved.
    pub lemmas: Vec<NamedLemma>,
    /// How many calls had a name when they were last sought.
    recalled_at: usize,
    pub(super) texts: Vec<(Text, Vec<String>)>,
    /// The names that stand for any process in a step, whatever is defined.
    variables: Vec<String>,
    /// The recursive processes so far, which may be local to a definition, by the names that a
    /// step can use for them.
    recursions: FxHashMap<Name, Term>,
    /// Those of the names that the present derivation has used.
    in_use: FxHashSet<Name>,
    /// By their calls, the equations that have been asked for.
    pub(super) definitions: IndexMap<Term, Theorem, FxBuildHasher>,
    /// What abbreviations stand for, if terms are read verbatim: with no other name replaced.
    verbatim: Option<FxHashMap<Term, Term>>,
}

#[derive(Clone)]
pub(super) enum Text {
    Goal(Arc<Source>),
    Process(Arc<Source>),
    Unfolded(Name),
    Inlined(Vec<Term>),
}

/// A goal as a person stated it.
#[derive(Clone, Debug)]
pub struct Conjecture {
    pub goal: Goal,
    pub text: String,
    pub name: Option<String>,
    pub bound: Vec<String>,
}

impl Environment {
    pub fn new(context: &Context, logic: Logic) -> Environment {
        let mut context = context.clone();
        context.options.logic = logic;
        let Workspace { mut kernel, mut evaluator } = context.workspace();
        let lemmas = context.lemmas_in(&mut kernel, &mut evaluator);
        let (texts, variables, recursions, in_use, definitions, verbatim) = Default::default();
        Environment {
            context,
            kernel,
            lemmas,
            recalled_at: 0,
            texts,
            variables,
            recursions,
            in_use,
            definitions,
            verbatim,
        }
    }

    /// Adds the named laws that rest on definitions which the evaluator has only now met.
    pub fn recall_lemmas(&mut self, evaluator: &mut Evaluator) {
        let named = evaluator.calls_named();
        let is_any_missing = self.context.lemma_names().count() > self.lemmas.len();
        if is_any_missing && std::mem::replace(&mut self.recalled_at, named) < named {
            let mut found = self.context.lemmas_in(&mut self.kernel, evaluator);
            found.retain(|lemma| self.lemmas.iter().all(|known| known.name != lemma.name));
            self.lemmas.extend(found);
        }
    }

    /// From now on a name without recursion stays a name, as it does in the prover's unfoldings.
    pub fn read_verbatim(&mut self) {
        self.verbatim = Some(FxHashMap::default());
    }

    pub fn is_verbatim(&self) -> bool {
        self.verbatim.is_some()
    }

    /// Lets a name stand for a term in what is read verbatim.
    pub fn bind(&mut self, name: Term, meaning: Term) {
        self.verbatim.iter_mut().for_each(|bindings| _ = bindings.insert(name, meaning));
    }

    /// Starts another derivation, in which these names stand for any process.
    pub fn begin(&mut self, variables: Vec<String>) {
        self.variables = variables;
        self.in_use.clear();
    }

    /// The model in which a goal is meant.
    pub fn logic_of(context: &Context, goal: Arc<Source>) -> Result<Logic, Diagnostic> {
        let logic = match context.pose(goal)?.1 {
            Claim::Refines { model, .. } => Logic::of(model),
            _ => None,
        };
        Ok(logic.unwrap_or(context.options.logic))
    }

    pub fn logic(&self) -> Logic {
        self.kernel.theory().logic()
    }

    /// Starts the clock for one command.
    pub fn start(&mut self) {
        self.kernel.set_watch(self.context.watch());
    }

    pub fn evaluator(&mut self) -> Result<Evaluator, Diagnostic> {
        let mut evaluator = Evaluator::new(&self.context.script, self.kernel.watch());
        let terms = self.kernel.terms_mut();
        for (text, variables) in &self.texts {
            evaluator.set_variables(variables);
            let roots = match text {
                Text::Goal(source) => evaluator.goal(terms, Arc::clone(source))?.claim.processes(),
                Text::Process(source) => vec![evaluator.process(terms, Arc::clone(source))?],
                Text::Inlined(roots) => roots.clone(),
                Text::Unfolded(call) => {
                    // It may have been redefined since, and matters only to a step that rests on it.
                    let _ = evaluator.unfold(terms, *call);
                    continue;
                }
            };
            evaluator.inline(terms, &roots)?;
        }
        Ok(evaluator)
    }

    pub fn goal(
        &mut self,
        evaluator: &mut Evaluator,
        source: Arc<Source>,
    ) -> Result<Conjecture, Diagnostic> {
        let named = evaluator.calls_named();
        evaluator.set_variables(&self.variables);
        let read = evaluator.goal(self.kernel.terms_mut(), Arc::clone(&source))?;
        let (left, relation, right) = match read.claim {
            Claim::Equal { left, right } if !read.negated => (left, Relation::Equals, right),
            Claim::Refines { model, left, right }
                if !read.negated && model == self.logic().model() =>
            {
                (left, Relation::Refines, right)
            }
            _ => {
                let symbol = Relation::Refines.symbol(self.logic());
                let message = format!("the laws derive only goals `P = Q` and `P {symbol} Q`");
                return Err(Diagnostic::invalid(message).at(&source, extent(&source)));
            }
        };
        let sides = self.admit(evaluator, &[left, right], Text::Goal(source), named)?;
        let terms = self.kernel.terms();
        let variables = terms.free_variables([left, right]).into_iter();
        self.variables = variables.map(|name| terms.text(name).to_owned()).collect();
        let goal = Goal { left: sides[0], relation, right: sides[1] };
        Ok(Conjecture { goal, text: read.text, name: read.name, bound: read.bound })
    }

    pub fn term(
        &mut self,
        evaluator: &mut Evaluator,
        source: Arc<Source>,
    ) -> Result<Term, Diagnostic> {
        let named = evaluator.calls_named();
        evaluator.set_variables(&self.variables);
        let term = evaluator.process(self.kernel.terms_mut(), Arc::clone(&source))?;
        let rebound = self.rebound(term, &[], &mut FxHashMap::default());
        if !self.is_verbatim() {
            return Ok(self.admit(evaluator, &[rebound], Text::Process(source), named)?[0]);
        }
        if evaluator.calls_named() > named {
            self.admit(evaluator, &[term], Text::Process(source), named)?;
        }
        Ok(rebound)
    }

    /// The two sides of an equation, or of the one that a refinement stands for.
    pub fn equation(
        &mut self,
        evaluator: &mut Evaluator,
        source: &Source,
        span: Range<usize>,
    ) -> Result<[Term; 2], Diagnostic> {
        if let [sign] = equals_signs(&source.text[span.clone()])[..] {
            let mut side = |part| source.read_part(part, |text| self.term(evaluator, text));
            let sign = span.start + sign;
            return Ok([side(span.start..sign)?, side(sign + 1..span.end)?]);
        }
        let variables = self.variables.clone();
        let stated = source.read_part(span, |text| self.goal(evaluator, text));
        self.variables = variables;
        Ok(stated?.goal.sides(self.kernel.terms_mut()).into())
    }

    /// The terms with their finite calls replaced.
    pub fn inline(
        &mut self,
        evaluator: &mut Evaluator,
        roots: Vec<Term>,
    ) -> Result<Vec<Term>, Diagnostic> {
        let named = evaluator.calls_named();
        self.admit(evaluator, &roots.clone(), Text::Inlined(roots), named)
    }

    /// Terms of the evaluator's, as they would be if a step had them.
    pub fn as_read(
        &mut self,
        evaluator: &mut Evaluator,
        roots: Vec<Term>,
    ) -> Result<Vec<Term>, Diagnostic> {
        if self.is_verbatim() { Ok(roots) } else { self.inline(evaluator, roots) }
    }

    /// `binders` are those of each `mu` around the term.
    fn rebound(&mut self, term: Term, binders: &[Name], done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&known) = done.get(&term) {
            return known;
        }
        let is_variable = |name| {
            binders.contains(&name)
                || self.variables.iter().any(|it| it == self.kernel.terms().text(name))
        };
        let result = match self.kernel.node(term) {
            Node::Var(name) if is_variable(name) => term,
            _ if let Some(&meaning) = self.verbatim.as_ref().and_then(|it| it.get(&term)) => {
                meaning
            }
            Node::Var(name) if let Some(&call) = self.recursions.get(&name) => call,
            Node::Mu(name, body) if self.is_verbatim() => {
                let binders = [binders, &[name]].concat();
                let body = deep(|| self.rebound(body, &binders, &mut FxHashMap::default()));
                self.kernel.terms_mut().add(Node::Mu(name, body))
            }
            Node::Mu(..) => term,
            _ if !self.kernel.terms().facts(term).is_open() => term,
            node => {
                let node = node.map(|operand| deep(|| self.rebound(operand, binders, done)));
                self.kernel.terms_mut().add(node)
            }
        };
        done.insert(term, result);
        result
    }

    /// Inlines what was read from `text`, before which the evaluator had `named` calls.
    fn admit(
        &mut self,
        evaluator: &mut Evaluator,
        roots: &[Term],
        text: Text,
        named: usize,
    ) -> Result<Vec<Term>, Diagnostic> {
        let terms = self.kernel.terms_mut();
        let roots = evaluator.inline(terms, roots)?;
        for part in
            terms.subterms(roots.iter().copied().filter(|&root| terms.facts(root).recursion))
        {
            if let Node::Call(name) = terms.node(part) {
                // A namesake is numbered, as in `P#2`, which nobody can write.
                let spelling = terms.text(name).split('#').next().unwrap_or_default().to_owned();
                let written = terms.name(&spelling);
                if self.in_use.insert(written) || written == name {
                    self.recursions.insert(written, part);
                }
            }
        }
        if evaluator.calls_named() > named {
            self.texts.push((text, self.variables.clone()));
        }
        Ok(roots)
    }

    /// A decision in a copy of the kernel, which the proof by hand goes on without.
    fn open(&mut self, text: String) -> Result<Decision, Diagnostic> {
        let evaluator = self.evaluator()?;
        Ok(Decision::open(text, Workspace { kernel: self.kernel.clone(), evaluator }))
    }

    /// The cross-checked answer that `theorem` proves the goal.
    pub fn conclude(
        &mut self,
        stated: &Conjecture,
        theorem: Theorem,
    ) -> Result<Decision, Diagnostic> {
        let mut decision = self.open(stated.text.clone())?;
        let question = &mut decision.answer.question;
        (question.name, question.bound) = (stated.name.clone(), stated.bound.clone());
        let lemmas = self.lemmas.clone();
        self.context.accept(&mut decision, stated.goal, theorem, lemmas).map(|()| decision)
    }

    /// What cspeq makes of a goal in a moment. It is advice, so it does not keep anyone waiting.
    pub fn opinion(&mut self, goal: Goal, engine: Engine) -> Result<Decision, Diagnostic> {
        const WIDTH: usize = 150;
        const MOST: usize = 200_000;
        let mut decision = self.open(goal.text(self.kernel.terms(), self.logic(), WIDTH))?;
        let mut context = self.context.clone();
        let limits = &mut context.options.limits;
        (limits.steps, limits.states) = (limits.steps.min(MOST), limits.states.min(MOST / 10));
        context.options.engine = engine;
        // This engine is asked for a verdict alone.
        if engine == Engine::Normalise {
            context.options.derive = Deriving::Never;
        }
        decision.workspace.kernel.set_watch(context.watch());
        context.decide(decision, claim_of(goal, self.logic()))
    }
}

/// The place of a source's text, without the blanks around it.
fn extent(source: &Source) -> std::ops::Range<usize> {
    source.text.len() - source.text.trim_start().len()..source.text.trim_end().len()
}

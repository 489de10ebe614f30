//! Seeded substitutions, for testing a law against the semantics.

use crate::kernel::theory::Equation;
use crate::kernel::theory::pattern::{Sort, Value};
use crate::term::Terms;
use crate::term::random::Generator;

/// Closed values for the variables, with processes of at most `size` nodes. They need not
/// meet the side conditions.
pub fn sample(
    equation: &Equation,
    terms: &mut Terms,
    generator: &mut Generator,
    size: usize,
) -> Vec<Value> {
    let sizes: Vec<_> =
        equation.variables.iter().map(|_| generator.below(size.min(3) + 1)).collect();
    let mut value = |sort, slot: usize| match sort {
        Sort::Process => {
            let size = 1 + generator.below(size);
            Value::Process(generator.term(terms, size))
        }
        Sort::Event => Value::Event(generator.action(terms)),
        Sort::Set => Value::Set(generator.event_set(terms)),
        Sort::Renaming => Value::Renaming(generator.renaming(terms)),
        Sort::IndexSet => Value::Size(sizes[slot]),
    };
    let variables = equation.variables.iter().enumerate();
    variables
        .map(|(slot, variable)| match variable.family {
            None => value(variable.sort, slot),
            Some(set) => {
                Value::Family((0..sizes[set]).map(|_| value(variable.sort, slot)).collect())
            }
        })
        .collect()
}

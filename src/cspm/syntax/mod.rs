//! Text to syntax trees, in time linear in the text and with no recursion.

pub mod ast;
mod builder;
pub mod editor;
mod lexer;
mod scan;
mod slips;
mod token;

use std::sync::Arc;

pub use builder::tighten_dots;
pub use lexer::Form;
pub use scan::{fold, without_comments};
pub use token::Check;

use crate::base::{Diagnostic, Source, Watch};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/cspm.rs"
);

/// Parses a text. A goal comes back as one `assert`, an expression as one `print`.
pub fn parse(
    source: &Arc<Source>,
    form: Form,
    watch: &Watch,
) -> Result<(ast::Tree, Vec<ast::Declaration>), Diagnostic> {
    if u32::try_from(source.text.len()).is_err() {
        return Err(Diagnostic::unsupported(format!("{} is longer than 4 GiB", source.name)));
    }
    let mut builder = builder::Builder::default();
    let mut lexer = lexer::Lexer::new(source, form, watch);
    match grammar::InputParser::new().parse(&mut builder, &mut lexer) {
        Ok(()) => Ok((builder.tree, builder.declarations)),
        Err(error) => Err(slips::explain(error, source, &lexer)),
    }
}

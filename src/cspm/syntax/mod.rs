//! Text to syntax trees, in time linear in the text and with no recursion.

pub mod ast;
mod builder;
pub mod editor;
pub mod fragment;
mod lexer;
mod recovery;
mod scan;
mod slips;
mod token;

use std::sync::Arc;

pub use builder::tighten_dots;
pub use lexer::Phrase;
pub use scan::{fold, skip_blanks, without_comments};
pub use token::{PropertyKind, Tok};

use crate::base::{Diagnostic, Source, Watch};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/cspm.rs"
);

type Parsed = Result<(ast::Tree, Vec<ast::Declaration>), Diagnostic>;

/// Parses a text. A goal comes back as one `assert`, an expression as one `print`.
pub fn parse(source: &Arc<Source>, form: Phrase, watch: &Watch) -> Parsed {
    if u32::try_from(source.text.len()).is_err() {
        return Err(Diagnostic::unsupported(format!("{} is longer than 4 GiB", source.name)));
    }
    let parsed = parse_from(source, 0, form, watch);
    if let (Err(first), Phrase::Script) = (&parsed, form) {
        recovery::report(first.clone(), source, watch)?;
    }
    parsed
}

fn parse_from(source: &Arc<Source>, start: usize, form: Phrase, watch: &Watch) -> Parsed {
    let mut builder = builder::Builder::default();
    let mut lexer = lexer::Lexer::new(&source.text, form, watch.clone());
    lexer.at = start;
    let tokens = lexer.by_ref().map(|next| next.map_err(|(error, span)| error.at(source, span)));
    match grammar::InputParser::new().parse(&mut builder, tokens) {
        Ok(()) => Ok((builder.tree, builder.declarations)),
        Err(error) => Err(slips::explain(error, source, &lexer)),
    }
}

/// Where the parser ends each outermost declaration of a text that it accepts.
pub fn declaration_ends(text: &str, watch: &Watch) -> Vec<usize> {
    let (mut lexer, mut ends) =
        (lexer::Lexer::new(text, Phrase::Script, watch.clone()), Vec::new());
    while let Some(Ok((end, token, _))) = lexer.next() {
        ends.extend((token == Tok::Newline && lexer.open.is_empty()).then_some(end));
    }
    ends.extend((lexer.at > 0).then_some(lexer.at));
    ends
}

//! `verify`: the kernel alone, on the verifier's own laws.

use std::path::{Path, PathBuf};

use super::Invocation;
use super::output::Status;
use crate::base::{Diagnostic, Source};
use crate::decide::verify;
use crate::render::text::style::{BAD, GOOD};
use crate::render::verified;
use crate::term::Model;

pub fn run(
    session: &mut Invocation<'_>,
    paths: &[PathBuf],
    model: Option<Model>,
) -> Result<Status, Diagnostic> {
    let mut status = Status::Holds;
    for path in paths {
        let context = session.context;
        let watch = context.watch();
        let source = match path == Path::new("-") {
            true => Source::read_from("<stdin>", session.host.input(), &watch),
            false => Source::read(path, &watch),
        };
        let required = model.map(|_| context.options.logic);
        let name = path.display();
        status = status.max(
            match source
                .and_then(|source| verify(source, &context.options.theories, required, watch))
            {
                Ok(Ok(proved)) => {
                    let (statement, grounds) =
                        (verified::statement(&proved), verified::grounds(&proved));
                    session.output.write(&format!(
                        "{name}: {GOOD}verified{GOOD:#}: {statement}\n  {grounds}\n"
                    ))?;
                    Status::Holds
                }
                Ok(Err(cause)) => {
                    session.output.write(&format!("{name}: {BAD}rejected{BAD:#}: {cause}\n"))?;
                    Status::Fails
                }
                Err(diagnostic) => session.host.report(&diagnostic),
            },
        );
        if status == Status::Interrupted || session.output.is_closed() {
            break;
        }
    }
    Ok(status)
}

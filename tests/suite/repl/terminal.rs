//! The REPL on a pseudo-terminal. Each test waits for what it expects, never for a time.

use rexpect::session::PtySession;

use crate::common::{Scratch, command};

/// What the line editor writes once the terminal is its own, just before a prompt.
const READY: &str = "\x1b[?2004h";
/// What it writes when it hands a line over.
const ENTERED: &str = "\x1b[?2004l";

struct Terminal(PtySession);

impl Terminal {
    fn open(scratch: &Scratch) -> Terminal {
        Terminal::with_data(scratch, &scratch.path("data"))
    }

    fn with_data(scratch: &Scratch, data: &str) -> Terminal {
        const PATIENCE_MS: u64 = 120_000;
        let mut command = command();
        command.current_dir(scratch.folder()).env("XDG_DATA_HOME", data).env("TERM", "xterm");
        command.env_remove("NO_COLOR").env_remove("CLICOLOR");
        let mut terminal =
            Terminal(rexpect::session::spawn_command(command, Some(PATIENCE_MS)).unwrap());
        terminal.sees("an equational prover for CSP");
        terminal.sees(READY);
        terminal.sees("cspeq> ");
        terminal
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    fn types(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// Types the keys and Enter, and gives the output up to the next prompt, without styles.
    #[track_caller]
    fn enters(&mut self, keys: &str) -> String {
        self.types(&format!("{keys}\r"));
        self.sees(ENTERED);
        anstream::adapter::strip_str(&self.sees(READY)).to_string()
    }

    #[track_caller]
    fn answers(&mut self, keys: &str, expected: &str) {
        let output = self.enters(keys);
        assert!(output.contains(expected), "no {expected:?} in the answer to {keys:?}:\n{output}");
    }

    fn leaves(mut self) {
        self.types("\x04");
        self.0.exp_eof().unwrap();
        let status = self.0.process().wait().unwrap();
        assert!(matches!(status, rexpect::process::WaitStatus::Exited(_, 0)), "{status:?}");
    }
}

#[test]
fn prompts_and_colour() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.types("STOP = DIV");
    terminal.sees("\x1b[32mDIV");
    terminal.types("\r");
    terminal.sees("\x1b[31mrefuted");
    terminal.sees(READY);
    terminal.answers("STOP = = DIV", "error");
    terminal.enters(":goal STOP [> P = P");
    terminal.sees("proof> ");
    terminal.answers(":apply S5", "proved");
    terminal.sees("cspeq> ");
    terminal.leaves();
}

#[test]
fn completion() {
    let scratch = Scratch::new();
    scratch.file("vending machine.csp", "MACHINE = coin -> STOP\n");
    let mut terminal = Terminal::open(&scratch);
    terminal.answers(":loa\tvend\t", "loaded vending machine.csp");
    terminal.answers(":norm\tSTOP [> MACH\t --for\tst\t", "S5");
    terminal.answers(":axioms Pr\t", "law Prune");
    terminal.enters("law Twice: P [> P = P");
    terminal.enters(":goal DIV [> DIV = DIV");
    terminal.answers(":apply Tw\t", "Step 1: Twice");
    terminal.enters(":set deri\t alw\t");
    terminal.answers(":set derive", "derive          always");
    terminal.enters(":set cross\t of\t");
    terminal.answers(":set cross-check", "off");
    terminal.leaves();
}

#[test]
fn several_lines_typed_or_pasted() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.answers("let P = (a -> STOP\r[] b ->\rSTOP)", "defined P");
    terminal.answers("P = (STOP\r", "still open");
    let script = "channel c\rassert Q [T= R\rQ = c -> R\r  [] c -> STOP\rR = c -> Q";
    let pasted = terminal.enters(&format!("\x1b[200~{script}\x1b[201~"));
    assert!(pasted.contains("defined c, Q, R") && pasted.contains("proved: Q [T= R"), "{pasted}");
    // Lines that arrive together are all read.
    terminal.types("let N = 20\rN + 22\r");
    terminal.sees("42\r\n");
    terminal.sees(READY);
    terminal.leaves();
}

#[test]
fn history_outlives_the_session() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enters("6 * 7");
    terminal.leaves();
    assert!(std::fs::read_to_string(scratch.path("data/cspeq/history")).unwrap().contains("6 * 7"));
    let mut terminal = Terminal::open(&scratch);
    terminal.answers("\x1b[A", "42");
    terminal.leaves();

    let mut terminal = Terminal::with_data(&scratch, &scratch.file("no folder", ""));
    assert_eq!(terminal.enters("6 * 7").trim(), "42");
    terminal.leaves();
}

#[test]
fn ctrl_c_stops_the_work_and_keeps_the_definitions() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch);
    terminal.enters("let COUNT(n) = up -> COUNT(n + 1)");
    for _ in 0..2 {
        terminal.types(":lts COUNT(0) --stats --max-states 1000000000\r");
        terminal.sees("Ctrl-C stops");
        terminal.types("\x03");
        terminal.sees("interrupted");
        terminal.sees(READY);
    }
    terminal.types("let COUNT(n) = STOP\x03");
    terminal.sees(READY);
    terminal.answers(":defs", "COUNT(n) = up");
    terminal.answers("STOP [> DIV = DIV", "proved");
    terminal.leaves();
}

#[test]
fn reload_follows_the_file() {
    let scratch = Scratch::new();
    scratch.file("p.csp", "P = a ->\n");
    let mut terminal = Terminal::open(&scratch);
    terminal.enters("let Q = c -> P");
    terminal.answers(":load p.csp", "error");
    for (body, shown) in
        [("a -> STOP", "c -> a -> STOP"), ("->", "c -> a -> STOP"), ("DIV", "c -> DIV")]
    {
        scratch.file("p.csp", format!("P = {body}\n"));
        terminal.enters(":reload");
        terminal.answers("Q", shown);
    }
    terminal.leaves();
}

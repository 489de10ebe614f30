//! Any text as ASCII that pdflatex sets with its standard fonts, whatever their encoding.

/// Letters with an accent, their bases, and the accent's command.
const ACCENTS: [(&str, &str, &str); 11] = [
    ("ÀÈÌÒÙàèòù", "AEIOUaeou", "`"),
    ("ÁÉÍÓÚÝĆŃŚŹáéóúýćńśź", "AEIOUYCNSZaeouycnsz", "'"),
    ("ÂÊÎÔÛâêôû", "AEIOUaeou", "^"),
    ("ÄËÏÖÜäëöüÿ", "AEIOUaeouy", "\""),
    ("ÃÑÕãñõ", "ANOano", "~"),
    ("ČĚŇŘŠŽčěňřšž", "CENRSZcenrsz", "v"),
    ("ÇŞçş", "CScs", "c"),
    ("ÅŮåů", "AUau", "r"),
    ("ŐŰőű", "OUou", "H"),
    ("Żż", "Zz", "."),
    ("Ğğ", "Gg", "u"),
];

/// Letters and their commands, which are separated by spaces.
const LETTERS: (&str, &str) = ("ßæÆœŒøØłŁìíîï", r#"ss ae AE oe OE o O l L `\i '\i ^\i "\i"#);

/// Likewise for mathematics.
const SYMBOLS: [(&str, &str); 4] = [
    ("αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"),
    ("νξπρςστυφχψω", "nu xi pi rho varsigma sigma tau upsilon varphi chi psi omega"),
    ("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    (
        "→←⊓□▷△⊑⊒≡∈∉≠⟨⟩⊤⊥¬∧∨…✓‖∥∀∅×",
        "rightarrow leftarrow sqcap square vartriangleright triangle sqsubseteq sqsupseteq equiv \
         in notin neq langle rangle top bot neg wedge vee ldots checkmark | | forall emptyset times",
    ),
];

fn command(c: char, (characters, commands): (&str, &'static str)) -> Option<&'static str> {
    characters.chars().zip(commands.split(' ')).find(|it| it.0 == c).map(|it| it.1)
}

/// One character for text mode, with its width in characters.
pub fn character(c: char) -> (String, usize) {
    let accented = ACCENTS.iter().find_map(|(letters, bases, accent)| {
        let (_, base) = letters.chars().zip(bases.chars()).find(|it| it.0 == c)?;
        Some(format!("\\{accent}{{{base}}}"))
    });
    let text = match c {
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"'
        | '`' => {
            format!("\\cspeqchar{{{}}}", u32::from(c))
        }
        ' '..='~' => c.to_string(),
        _ if c.is_whitespace() => " ".to_owned(),
        _ => match (accented, command(c, LETTERS), SYMBOLS.iter().find_map(|&it| command(c, it))) {
            (Some(accented), ..) => accented,
            (_, Some(letter), _) => format!("{{\\{letter}}}"),
            (.., Some(symbol)) => format!("\\ensuremath{{\\{symbol}}}"),
            _ => return (format!("\\cspeqcode{{{:04X}}}", u32::from(c)), 9),
        },
    };
    (text, 1)
}

/// Text for a paragraph.
pub fn text(text: &str) -> String {
    const SOURCE_COLUMNS: usize = 80;
    let (mut out, mut line_start) = (String::new(), 0);
    for (at, part) in text.split(char::is_whitespace).enumerate() {
        // TeX would read a line of spaces as the end of the paragraph.
        if at > 0 && !out.ends_with([' ', '\n']) {
            let is_full = out.len() - line_start > SOURCE_COLUMNS;
            out.push(if is_full { '\n' } else { ' ' });
            line_start = if is_full { out.len() } else { line_start };
        }
        word(part, &mut out);
    }
    out
}

/// A word longer than any in English may break in the middle.
fn word(word: &str, out: &mut String) {
    const LONGEST_WHOLE: usize = 24;
    const PIECE: usize = 12;
    let is_long = word.chars().map(|c| character(c).1).sum::<usize>() > LONGEST_WHOLE;
    let (mut run, mut previous) = (0, ' ');
    for c in word.chars() {
        if is_long && run >= PIECE {
            out.push_str("\\penalty900\\relax%\n{}");
            run = 0;
        } else if c == previous && "-',".contains(c) {
            // Not a dash or a quotation mark.
            out.push_str("{\\kern0pt}");
        }
        let (escaped, columns) = character(c);
        out.push_str(&escaped);
        (run, previous) = (run + columns, c);
    }
}

/// A name for mathematics, in pieces with their widths: a line may break between them.
pub fn name(name: &str) -> Vec<(String, usize)> {
    const LONGEST_PIECE: usize = 12;
    let mut pieces = Vec::new();
    let mut rest = name;
    while let Some(first) = rest.chars().next() {
        let letters =
            rest.bytes().take(LONGEST_PIECE).take_while(u8::is_ascii_alphanumeric).count();
        let (word, after) = rest.split_at(letters.max(first.len_utf8()));
        pieces.push(match first {
            _ if letters == 1 || letters > 0 && word.bytes().all(|it| it.is_ascii_digit()) => {
                (word.to_owned(), letters)
            }
            _ if letters > 0 => (format!("\\mathit{{{word}}}"), super::Glyph::Name(word).columns()),
            '\'' => ("{}'".to_owned(), 1),
            '(' | ')' | '.' => (word.to_owned(), 1),
            ',' => ("{,}".to_owned(), 1),
            '{' | '}' => (format!("\\{first}"), 1),
            _ if first.is_whitespace() => ("\\,".to_owned(), 1),
            _ => match character(first) {
                (text, columns) if text.starts_with("\\cspeq") => (text, columns),
                (text, columns) => (format!("\\text{{\\itshape {text}}}"), columns),
            },
        });
        rest = after;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_have_an_entry_for_each_character() {
        for (letters, bases, _) in ACCENTS {
            assert_eq!(letters.chars().count(), bases.len(), "{letters}");
        }
        for (characters, commands) in SYMBOLS.into_iter().chain([LETTERS]) {
            assert_eq!(characters.chars().count(), commands.split(' ').count(), "{characters}");
        }
    }
}

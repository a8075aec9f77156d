//! Every piece of a text, comments included, for colouring and formatting.

use super::{DECLARING, KEYWORDS};
use logos::Logos;
use std::ops::Range;

/// What a piece of source text is.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}&&[^\n]]+")]
#[non_exhaustive]
pub enum Word {
    /// The end of a line.
    #[token("\n")]
    Newline,
    /// From `#` or `//` to the end of the line.
    #[regex(r"(#|//)[^\n]*", allow_greedy = true)]
    Comment,
    /// A name or a unit.
    #[regex(r"[\p{XID_Start}_][[\p{XID_Continue}₀-₉]--·]*")]
    Name,
    /// A word that starts a statement, or `in` or `near`.
    Keyword,
    /// A number.
    #[regex(r"([0-9]+(\.[0-9]+)?|\.[0-9]+)([eE][-+−]?[0-9]+)?")]
    Number,
    /// A path in quotes.
    #[regex(r#""[^"\n]*""#)]
    Text,
    /// An operator, a bracket, or anything else.
    #[regex(r"--|\*\*|==|!=|<=|>=|\.\.=|\.\.")]
    Symbol,
}

/// The pieces of a text with their bytes, for colouring. Only spaces lie between them.
pub fn words(text: &str) -> Vec<(Word, Range<usize>)> {
    let mut all: Vec<_> = Word::lexer(text)
        .spanned()
        .map(|(word, range)| (word.unwrap_or(Word::Symbol), range))
        .collect();
    for at in 0..all.len() {
        let spelling = |at: usize| all.get(at).map_or("", |own| &text[own.1.clone()]);
        let starts = at == 0 || matches!(spelling(at - 1), "\n" | ";" | "{" | "}" | ":");
        let own = spelling(at);
        let leads = (DECLARING.contains(&own)
            && all.get(at + 1).is_some_and(|next| next.0 == Word::Name))
            || KEYWORDS.contains(&own);
        if matches!(own, "in" | "near" | "for" | "if" | "else") || starts && leads {
            all[at].0 = Word::Keyword;
        }
    }
    all
}

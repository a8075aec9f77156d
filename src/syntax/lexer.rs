//! Tokens, as far as cutting a file into statements needs them.

use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200b}&&[^\n]]+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
pub enum Token {
    #[token("\n")]
    Newline,
    #[token(";")]
    Semicolon,
    #[regex(r"[\p{XID_Start}_][[\p{XID_Continue}₀-₉]--·]*")]
    Word,
    #[regex(r"[0-9]+")]
    Digits,
    #[regex(r#""[^"\n]*""#)]
    Text,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token("|")]
    Bar,
    /// Anything after which a statement cannot end.
    #[regex(r"[-+*/%^=<>!,:−–×·⋅÷≠≤≥]|\.\.")]
    Operator,
    #[regex(r"[.°⁰¹²³⁴-⁹]")]
    Suffix,
    Stray,
}

pub fn tokens(text: &str) -> impl Iterator<Item = (Token, std::ops::Range<usize>)> + '_ {
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Stray), range))
}

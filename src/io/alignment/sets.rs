//! The NEXUS commands that name sets of sites: `charset`, `exset`, `charpartition` and MrBayes's `partition`.

use super::sites::{Parsed, SiteSets};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::io::decode;
use crate::io::nexus::{Lexer, Token};

/// What IQ-TREE may write before a charset's sites. `CODON` may have the number of a genetic code.
const DATA_TYPES: [&str; 8] = ["dna", "nt", "aa", "prot", "codon", "nt2aa", "bin", "morph"];

/// `command [*] name [(options)] = ...;`
pub struct Definition {
    pub name: String,
    pub is_default: bool,
    is_vector: bool,
    pub line: u64,
    /// What follows the `=`, with each comma and colon outside quotes as a word, and without `{parameters}`.
    words: Vec<String>,
    /// The alignment that a charset names, as IQ-TREE allows.
    pub file: Option<String>,
}

/// A gene, with the ranges and charsets that make it up.
pub type Subset<'a> = (String, &'a [String]);

impl Definition {
    /// Reads the rest of a command.
    pub fn read(lexer: &mut Lexer<'_>, command: &str) -> Result<Self> {
        let line = lexer.line();
        let tokens: Vec<Token> =
            std::iter::from_fn(|| lexer.next_argument().transpose()).collect::<Result<_>>()?;
        let is_default = tokens.first().is_some_and(|first| !first.quoted && first.text.starts_with('*'));
        let tokens = &tokens[usize::from(tokens.first().is_some_and(|first| first.is("*")))..];
        let equals = tokens.iter().rposition(|token| token.is("="));
        let Some(equals) = equals.filter(|&at| !tokens[..at].iter().skip(1).any(|token| token.is(command)))
        else {
            let message = format!("expected '{command} name = 1-500 601-900\\3;', with its semicolon");
            return Err(Error::input(message).at_line(line));
        };
        let name = tokens[..equals].first().map_or("", |it| it.text.trim_start_matches('*')).to_owned();
        let is_vector =
            tokens[..equals].iter().skip(1).any(|it| it.text.to_ascii_lowercase().contains("vector"));
        Ok(Self { name, is_default, is_vector, line, words: words_of(&tokens[equals + 1..]), file: None })
    }

    pub fn read_charset(lexer: &mut Lexer<'_>) -> Result<Self> {
        let mut charset = Self::read(lexer, "charset")?;
        if let Some(colon) = charset.words.iter().rposition(|word| word == ":") {
            charset.file = Some(charset.words[..colon].concat());
            charset.words.drain(..=colon);
        }
        if let [kind, comma, ..] = &charset.words[..]
            && comma == ","
            && DATA_TYPES.contains(&kind.to_ascii_lowercase().trim_end_matches(char::is_numeric))
        {
            charset.words.drain(..2);
        }
        if charset.file.is_some() && charset.words.is_empty() {
            charset.words.push("*".to_owned());
        }
        Ok(charset)
    }

    pub fn sites(&self, sets: &SiteSets<'_>) -> Parsed<Vec<u32>> {
        if self.is_vector { sets.parse_vector(&self.words) } else { sets.parse(&self.words) }
    }

    /// The parts of `label: sites, label: sites`, or of MrBayes's `2: sites, sites`. A part that is one charset
    /// has its name, since IQ-TREE's labels are models.
    pub fn subsets(&self, is_charset: impl Fn(&str) -> bool) -> Vec<Subset<'_>> {
        let mut subsets: Vec<Subset> = Vec::new();
        for (part, number) in self.words.split(|word| word == ",").filter(|part| !part.is_empty()).zip(1..) {
            let colon = part.iter().rposition(|word| word == ":");
            let (label, words) =
                colon.map_or((String::new(), part), |at| (part[..at].concat(), &part[at + 1..]));
            let name = match words {
                [only] if is_charset(only) => only.clone(),
                _ if label.contains(char::is_alphabetic)
                    && !subsets.iter().any(|(name, _)| *name == label) =>
                {
                    label
                }
                _ => format!("{}_{number}", self.name),
            };
            subsets.push((name, words));
        }
        subsets
    }
}

fn words_of(tokens: &[Token<'_>]) -> Vec<String> {
    let (mut words, mut depth) = (Vec::new(), 0_usize);
    for token in tokens {
        if token.quoted {
            words.push(token.text.to_string());
            continue;
        }
        let mut word = String::new();
        for sign in token.text.chars() {
            match sign {
                '{' => depth += 1,
                '}' => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                ',' | ':' => words.extend([std::mem::take(&mut word), sign.into()]),
                _ => word.push(sign),
            }
        }
        words.push(word);
    }
    words.retain(|word| !word.is_empty());
    words
}

/// The charsets of a file, and the scheme that says which of them are the genes.
pub struct Sets {
    pub charsets: Vec<Definition>,
    pub scheme: Option<Definition>,
}

impl Sets {
    /// The commands may stand in any block, or in none.
    pub fn read(text: &str, file: &str, ctx: &Context) -> Result<Self> {
        let (mut lexer, mut charsets, mut schemes, mut chosen) =
            (Lexer::new(text), Vec::new(), Vec::new(), None);
        let mut starts_command = true;
        while let Some(token) = lexer.next_token()? {
            let word = if token.quoted { String::new() } else { token.text.to_ascii_lowercase() };
            match word.as_str() {
                "charset" => charsets.push(Definition::read_charset(&mut lexer)?),
                "charpartition" | "partition" if starts_command => {
                    schemes.push(Definition::read(&mut lexer, &word)?)
                }
                "set" if starts_command => {
                    let setting = lexer.settings()?.into_iter().find(|(key, _)| key == "partition");
                    chosen = setting.and_then(|(_, name)| name).or(chosen);
                }
                "matrix" => _ = lexer.rest_of_command()?,
                _ => {
                    starts_command = word == ";" || word == "#nexus";
                    continue;
                }
            }
            starts_command = true;
        }
        let is_chosen = |it: &Definition| {
            chosen.as_ref().map_or(it.is_default, |name| name.eq_ignore_ascii_case(&it.name))
        };
        let marked = schemes.iter().rposition(is_chosen);
        if let (None, [first, _, ..]) = (marked, &schemes[..]) {
            ctx.warn(format!(
                "{file} has several schemes of partitions; the first, '{}', is used, unless another gets a * before its name",
                first.name
            ));
        }
        Ok(Self { charsets, scheme: schemes.into_iter().nth(marked.unwrap_or(0)) })
    }

    /// The distinct alignments that the charsets name.
    pub fn files(&self) -> Vec<&str> {
        let mut files: Vec<&str> = self.charsets.iter().filter_map(|it| it.file.as_deref()).collect();
        files.sort_unstable();
        files.dedup();
        files
    }
}

/// Whether the charsets of the NEXUS file that starts with `head` name their own alignments.
pub fn links_files(head: &[u8]) -> bool {
    let text = decode(head);
    let mut lexer = Lexer::new(&text);
    while let Ok(Some(token)) = lexer.next_token() {
        if token.is("matrix") || token.is("tree") {
            return false;
        }
        if token.is("charset") {
            return Definition::read_charset(&mut lexer).is_ok_and(|charset| charset.file.is_some());
        }
    }
    false
}

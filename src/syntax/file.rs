//! The grammar of a model file: parameters, definitions, goals and the main process.

use super::ast::{Definition, File, Goal, IntegerId, ProcessId, Tree, Word};
use super::formula::{self, Dialect, Library};
use super::token::{Parsed, Reader, Stuck, failure, identifier, keyword, skip, symbol, variable};
use super::{Diagnostic, Property, Source};
use nom::combinator::{opt, peek};
use nom::multi::{separated_list0, separated_list1};
use nom::sequence::delimited;
use nom::{Err, Parser, branch::alt};

/// Parses a whole file, which is source 0 of its model.
pub fn parse_file(source: &Source) -> Result<(Tree, File), Diagnostic> {
    super::size::admit(source, skip)?;
    let reader = Reader::new(source, 0);
    let file = finish(reader.file(source.text()))?;
    Ok((reader.tree.into_inner(), file))
}

/// Parses one process from a further source.
pub fn parse_process(source: &Source, number: u32) -> Result<(Tree, ProcessId), Diagnostic> {
    parse_process_into(Tree::default(), source, number)
}

/// The same, added to a tree.
pub fn parse_process_into(tree: Tree, source: &Source, number: u32) -> Result<(Tree, ProcessId), Diagnostic> {
    super::size::admit(source, skip)?;
    let reader = Reader::new(source, number);
    reader.tree.replace(tree);
    let parsed = reader.expect_process(source.text()).and_then(|(rest, process)| match skip(rest) {
        "" => Ok((rest, process)),
        _ => Err(reader.expected(rest, "the end of the process", "join processes with `+` or `|`")),
    });
    let process = finish(parsed)?;
    Ok((reader.tree.into_inner(), process))
}

fn finish<T>(parsed: Parsed<'_, T>) -> Result<T, Diagnostic> {
    match parsed {
        Ok((_, value)) => Ok(value),
        Err(Err::Failure(Stuck(Some(diagnostic)))) => Err(*diagnostic),
        Err(_) => Err(Diagnostic::error("the text is not a model")),
    }
}

impl<'a> Reader<'a> {
    fn file(&self, mut input: &'a str) -> Parsed<'a, File> {
        let mut file = File::default();
        while !skip(input).is_empty() {
            let rest = if let (rest, Some(definition)) = opt(|input| self.definition(input)).parse(input)? {
                file.definitions.push(definition);
                rest
            } else if let (rest, Some(parameter)) = opt(|input| self.parameter(input)).parse(input)? {
                file.parameters.push(parameter);
                rest
            } else if let (rest, Some(goal)) = opt(|input| self.goal(input)).parse(input)? {
                file.goals.push(goal);
                rest
            } else {
                let (rest, main) = self.expect_process(input)?;
                if alt((symbol("="), symbol(":"))).parse(rest).is_ok() {
                    let hint = "write `Name := P;`, or with parameters `Name{k}(a, b) := P;`";
                    return Err(self.error(input, "this is not the head of a definition", hint));
                }
                if file.main.replace(main).is_some() {
                    let hint = "name one with `Name := …;`, or join the two with `|`";
                    return Err(self.error(input, "the file has a second main process", hint));
                }
                rest
            };
            input = self.terminator(rest)?;
        }
        Ok((input, file))
    }

    fn terminator(&self, input: &'a str) -> Result<&'a str, Err<Stuck>> {
        match symbol(";")(input) {
            Ok((rest, _)) => Ok(rest),
            Err(_) if skip(input).is_empty() => Ok(input),
            Err(_) if symbol(")")(input).is_ok() => {
                Err(self.error(input, "this `)` closes no bracket", "remove it, or add the `(` that it closes"))
            }
            // A statement that has its line to itself lacks the `;` at its own end.
            Err(_) if identifier(input).is_ok() && input[..input.len() - skip(input).len()].contains('\n') => {
                let place = self.place_before(input);
                let hint = "end the statement with `;`, or join it to the next line with `+` or `|`";
                Err(failure(Diagnostic::error("expected `;` at the end of this line").at(place).hint(hint)))
            }
            Err(_) => Err(self.expected(
                input,
                "`;`",
                "end the statement before this with `;`, or join the two with `+` or `|`",
            )),
        }
    }

    fn definition(&self, input: &'a str) -> Parsed<'a, Definition> {
        let words = |open, rule, close| {
            opt(delimited(symbol(open), separated_list0(symbol(","), move |rest| self.word(rest, rule)), symbol(close)))
        };
        let name = |input| self.word(input, identifier);
        let (rest, (name, integers, channels, _)) =
            (name, words("{", variable, "}"), words("(", identifier, ")"), symbol(":=")).parse(input)?;
        let (rest, body) = self.expect_process(rest)?;
        let integers = integers.unwrap_or_default();
        let channels = channels.unwrap_or_default();
        Ok((rest, Definition { name, integers, channels, body }))
    }

    fn parameter(&self, input: &'a str) -> Parsed<'a, (Word, IntegerId)> {
        let (rest, (_, name)) = (keyword("param"), |rest| self.word(rest, variable)).parse(input)?;
        let (rest, _) = self.expect(rest, symbol("="), "`=`", "write `param n = 4;`")?;
        let (rest, value) = self.expect_integer(rest)?;
        Ok((rest, (name, value)))
    }

    fn goal(&self, input: &'a str) -> Parsed<'a, Goal> {
        let (rest, (verb, _)) = (alt((keyword("prove"), keyword("refute"))), peek(identifier)).parse(input)?;
        let (mut rest, word) = self.word(rest, identifier)?;
        let property: Property = word.text.parse().map_err(|hint: String| {
            let bare = symbol(";")(rest).is_ok() && !hint.starts_with("did you");
            let hint =
                if bare { format!("name the property first, as in `{verb} coherent {};`", word.text) } else { hint };
            failure(
                Diagnostic::error(format!("`{}` is not a property", word.text)).at(self.place(word.span)).hint(hint),
            )
        })?;
        #[cfg(feature = "prover")]
        let head = self.span(input, rest);
        let mut processes = Vec::new();
        while processes.len() < property.arity() {
            if !processes.is_empty() {
                rest = self.expect(rest, symbol(","), "`,`", &format!("write `{verb} {property} P, Q;`"))?.0;
            }
            let (after, process) = self.expect_process(rest)?;
            processes.push((process, self.span(rest, after)));
            rest = after;
        }
        let mut formula = None;
        if property == Property::Satisfies {
            let (after, text) = self.formula(rest)?;
            formula = Some(text);
            rest = after;
        }
        let (rest, for_all) = opt(|rest| self.for_all(rest)).parse(rest)?;
        let goal = Goal {
            prove: verb == "prove",
            property,
            processes,
            formula,
            for_all: for_all.unwrap_or_default(),
            #[cfg(feature = "prover")]
            head,
        };
        Ok((rest, goal))
    }

    fn formula(&self, input: &'a str) -> Parsed<'a, String> {
        let (rest, _) = self.expect(input, symbol(","), "`,`", "write `prove satisfies P, <?a>tt;`")?;
        let text = self.source.text();
        let mut reader = formula::Reader::new(self.source, text.len() - rest.len()..text.len(), Dialect::Spt);
        let formula = reader.formula().and_then(|written| Library::default().resolve(&written)).map_err(failure)?;
        Ok((&text[reader.offset()..], formula.to_string()))
    }

    fn for_all(&self, input: &'a str) -> Parsed<'a, Vec<(Word, i64)>> {
        const HINT: &str = "write `for all n >= 1`, or `for all n >= 0, m >= 0`";
        let (rest, _) = keyword("for")(input)?;
        let (rest, _) = self.expect(rest, keyword("all"), "`all`", HINT)?;
        let bound = |rest| {
            let (rest, name) = self.expect(rest, |rest| self.word(rest, variable), "a parameter", HINT)?;
            let (rest, _) = self.expect(rest, symbol(">="), "`>=`", HINT)?;
            let (rest, least) = self.expect(rest, |rest| self.number(rest), "a number", HINT)?;
            Ok((rest, (name, least)))
        };
        separated_list1(symbol(","), bound).parse(rest)
    }
}

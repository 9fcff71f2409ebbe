//! In these texts `$` is the cursor, and `@` stands before each declaration that it leads to.

use super::*;
use crate::editing::complete;
use crate::input::Model;
use crate::syntax::ast::Process;
use crate::syntax::parse_file;

fn read(name: &str, marked: &str) -> (Source, usize) {
    let cursor = marked.replace('@', "").find('$').unwrap();
    (Source::new(name, &marked.replace(['$', '@'], "")).unwrap(), cursor)
}

#[track_caller]
fn leads(name: &str, marked: &str) {
    let (source, cursor) = read(name, marked);
    let plain = marked.replace('$', "");
    let expected: Vec<_> = plain.match_indices('@').enumerate().map(|(earlier, (at, _))| at - earlier).collect();
    let symbols = Symbols::new(&source);
    let mut found: Vec<_> = symbols.declarations(cursor).iter().map(|symbol| symbol.word.start).collect();
    found.dedup();
    assert_eq!(found, expected, "{marked}");
}

#[track_caller]
fn offers(name: &str, marked: &str, expected: &str) {
    let (source, cursor) = read(name, marked);
    let words = complete(&Symbols::new(&source), cursor).map(|completion| completion.words).unwrap_or_default();
    assert_eq!(words.iter().map(|one| &*one.word).collect::<Vec<_>>().join(" "), expected, "{marked}");
}

#[test]
fn names_of_the_calculus_lead_to_their_declarations() {
    for text in [
        "P := ?a. $Q; @Q := 0;",
        "@Long-name{k}(a) := 0; P := Long-name${1}(b) + (",
        "param @n = 2; P := (par k in 0..$n-1 : ?c{k}. 0);",
        "param n = 2; P{@k} := ?c{n-$k}. 0;",
        "param k = 2; P := (par @k in 0..1 : ?c{$k}. 0);",
        "param @k = 2; P := (par k in 0..1 : ?c{k}. 0) | ?d{$k}. 0;",
        "param @k = 2; P := sum k in 1..$k : ?c{k}. 0;",
        "param k = 2; P := sum @$k in 1..k : ?c{k}. 0;",
        "P := ??c{@x in 0..1}. !d{$x}. 0;",
        "P(@a) := !$a. 0; P(b) \\ [a]",
        "a := !$a. 0; Q := a \\ [@a]; a \\ [b, @a] / [a]",
        "P := #$c. P; P \\ [c] / [@c]",
        "P := 0; // $P",
        "P := ?$a. 0;",
    ] {
        leads("m.spt", text);
    }
}

#[test]
fn names_of_ccs_and_esterel_lead_to_their_declarations() {
    for text in ["A = a.$B; agent @B = 0;", "set @L = {a}; L = 0; A = a.0 \\ $L;", "P = 0; X(a, @P) = a.$P;"] {
        leads("m.ccs", text);
    }
    for text in [
        "module @N: nothing end module module M: run $N end module",
        "module N: output O; emit O end module module M: output A, @O : integer; emit $O(1) end module",
        "module M: output S; signal @S in emit $S end signal end module",
        "module M: output @S; signal S in nothing end signal; emit $S end module",
        "module M: input @A; run N [signal A / I]; await $A",
        "module N: input @X; halt end module module M: input X, Y; run N [signal Y / $X] end module",
        "module M: var x := F(1, 2), @y : integer in trap T in $y := 1",
    ] {
        leads("m.strl", text);
    }
}

#[test]
fn completion_offers_what_can_stand_there_in_a_broken_text() {
    offers("m.spt", "Store := ?read. St$ + (\nStop := 0;", "Stop Store");
    offers("m.spt", "P := ?read. #c. !write. !$", "read write");
    offers("m.spt", "P := ?read. #c. 0_[$", "c");
    offers("m.spt", "param n = 1; P{k} := ?a{$", "k n");
    offers("m.spt", "P := 0; prove de$", "deadlock-free determinate");
    offers("m.spt", "P := 0; pr$", "prove");
    offers("m.spt", "Proc := 0; // P$", "");
    offers("m.ccs", "Cell = put.'get.Cell; Two = '$", "get put");
    offers("m.strl", "module M: input A; output Open; var Other : integer in emit O$", "Open");
    offers("m.strl", "module M: output O : inte$", "integer");
    offers("m.strl", "module M: output Open; %{ emit O$ }%", "");
}

#[test]
fn the_tokens_and_the_parser_agree_on_every_theory() {
    let mut calls = 0;
    for (name, text) in crate::theories::theories() {
        let source = Source::new(name, text).unwrap();
        let symbols = Symbols::new(&source);
        for name in Model::new(source.clone()).unwrap().names() {
            assert!(symbols.visible(0).any(|symbol| symbol.declares && symbol.word.text == name), "{name}");
        }
        let Ok((tree, file)) = parse_file(&source) else { continue };
        for (process, _) in &tree.processes {
            let Process::Call(call) = process else { continue };
            let definition = file.definitions.iter().find(|one| one.name.text == call.name.word.text).unwrap();
            let found = symbols.declarations(call.name.word.span.start as usize);
            assert_eq!(Vec::from_iter(found.iter().map(|one| one.word.start as u32)), [definition.name.span.start]);
            calls += 1;
        }
    }
    assert!(calls > 100);
}

#[test]
fn every_offset_of_a_cut_text_has_an_answer() {
    let texts = [
        ("m.spt", "param n-1 = 2; // é\n) := P{k}(a) := τ. ?é{n-k}:[!b]. 0_[c] \\ [a]; prove"),
        ("m.ccs", "= agent É(a, P) = 'é.P[b/a] \\ {\"x y\"}; * é"),
        ("m.strl", "module M: signal ) , S %{ é }% in emit \"é\" %{"),
    ];
    for (name, text) in texts {
        for (cut, _) in text.char_indices() {
            for piece in [&text[..cut], &text[cut..]] {
                let source = Source::new(name, piece).unwrap();
                let symbols = Symbols::new(&source);
                for offset in (0..=piece.len()).filter(|&offset| piece.is_char_boundary(offset)) {
                    assert!(
                        symbols
                            .word_at(offset)
                            .is_none_or(|word| word.range.contains(&offset) || word.range.end == offset)
                    );
                    assert!(
                        symbols.declarations(offset).iter().all(|one| symbols.excerpt(one).contains(one.word.text))
                    );
                }
            }
        }
    }
}

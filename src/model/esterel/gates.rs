//! Berry's constructive circuit translation of the kernel statements.
//!
//! Only laws that hold in three-valued logic are used to fold gates. Stored proofs refer to these
//! wires by their order: a change to it needs a new format version.

use super::core::{Core, Program, Test, untrapped};
use super::{Circuit, Esterel, Literal, MOST_NODES, Relation, Role, Store, Wire};
use crate::base::{Numbered, deep};
use crate::syntax::ast::Word;
use crate::syntax::esterel::{self, Direction, Module};
use crate::syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::sync::Arc;

/// For each completion code, when it is returned. One that is not listed never is.
type Codes = BTreeMap<u32, Literal>;

/// What starts a statement, resumes it, freezes it, and discards its pauses.
#[derive(Clone, Copy)]
struct Control {
    go: Literal,
    res: Literal,
    susp: Literal,
    kill: Literal,
}

struct Builder<'p> {
    program: &'p Program,
    circuit: Circuit,
    /// By declaration: the wire of its present incarnation.
    signals: Vec<u32>,
    /// By declaration: whether that incarnation was present in the instant before, and the register for it.
    before: Vec<Literal>,
    memories: FxHashMap<usize, [u32; 2]>,
    /// By statement: the register of a pause, and whether a pause in it is set.
    registers: Vec<Option<[u32; 2]>>,
    selected: Vec<Option<Literal>>,
    /// By the wire of a signal: where the test in hand names it.
    mentions: FxHashMap<u32, Span>,
    /// The name that all gates share.
    gate: Arc<str>,
    work: usize,
    span: Span,
}

/// Also returns the work so far.
pub fn circuit(esterel: &Esterel, module: &Module, program: &Program) -> Result<(Circuit, usize), Diagnostic> {
    let count = program.nodes.len();
    let span = module.name.span;
    let mut builder = Builder {
        program,
        circuit: Circuit { data: program.data.clone(), ..Circuit::default() },
        signals: vec![0; program.signals.len()],
        before: vec![Literal::ZERO; program.signals.len()],
        memories: FxHashMap::default(),
        registers: vec![None; count],
        selected: vec![None; count],
        mentions: FxHashMap::default(),
        gate: "gate".into(),
        work: program.size,
        span,
    };
    for (index, &(_, direction)) in module.signals.iter().enumerate() {
        let wire = builder.incarnate(index);
        if direction != Direction::Output {
            builder.circuit.inputs.push(wire);
        }
        if matches!(direction, Direction::Output | Direction::Both) {
            builder.circuit.outputs.push(wire);
        }
    }
    builder.circuit.relations = relations(esterel, module, &builder.circuit)?;
    let go = Literal::of(builder.register("boot")[0]);
    for signal in (0..module.signals.len()).filter(|&signal| program.signals[signal].remembered) {
        let [now, next] = builder.register("pre");
        builder.before[signal] = Literal::of(now);
        builder.link(Literal::of(builder.signals[signal]), next);
    }
    builder.statement(program.body, Control { go, res: Literal::ONE, susp: Literal::ZERO, kill: Literal::ZERO });
    if builder.work > MOST_NODES {
        return Err(esterel.too_large(span));
    }
    Ok((builder.circuit, builder.work))
}

fn relations(esterel: &Esterel, module: &Module, circuit: &Circuit) -> Result<Vec<Relation>, Diagnostic> {
    let inputs: Numbered<_> = circuit.inputs.iter().map(|&wire| circuit.name(wire)).collect();
    let input = |name: &Word| {
        let position = inputs.get_index_of(&*name.text);
        position.ok_or_else(|| {
            esterel.error(name.span, format!("`{}` is not an input", name.text), "a relation is about inputs")
        })
    };
    let relation = |relation: &esterel::Relation| match relation {
        esterel::Relation::Exclusive(names) => {
            Ok(Relation::Exclusive(names.iter().map(input).collect::<Result<Numbered<_>, _>>()?.into_iter().collect()))
        }
        esterel::Relation::Implies([first, second]) => Ok(Relation::Implies([input(first)?, input(second)?])),
    };
    module.relations.iter().map(relation).collect()
}

/// Nearly every gate has a few operands, which is not worth a table.
type Operands = SmallVec<[Literal; 4]>;

/// The first occurrence of each, in order.
fn distinct(literals: Operands) -> Operands {
    if literals.spilled() {
        return Numbered::from_iter(literals).into_iter().collect();
    }
    let is_first = |&(index, literal): &(usize, &Literal)| !literals[..index].contains(literal);
    literals.iter().enumerate().filter(is_first).map(|(_, &literal)| literal).collect()
}

impl Builder<'_> {
    fn wire(&mut self, name: impl Into<Arc<str>>, role: Role, span: Span) -> u32 {
        self.work += 1;
        self.circuit.wires.push(Wire { name: name.into(), role, span, links: Vec::new() });
        self.circuit.wires.len() as u32 - 1
    }

    fn incarnate(&mut self, signal: usize) -> u32 {
        let declaration = &self.program.signals[signal];
        let role = if declaration.visible { Role::Signal } else { Role::Control };
        self.signals[signal] = self.wire(declaration.name.clone(), role, declaration.span);
        if let Some(cell) = declaration.cell {
            let value = self.wire(format!("?{}", declaration.name), Role::Value, declaration.span);
            self.circuit.stores.push(Store { signal: self.signals[signal], value, cell, emitters: Vec::new() });
        }
        self.signals[signal]
    }

    /// The store of the present incarnation of a valued signal.
    fn store(&mut self, signal: usize) -> &mut Store {
        let position = self.circuit.stores.partition_point(|store| store.signal < self.signals[signal]);
        &mut self.circuit.stores[position]
    }

    /// When an action runs, which is once its values are final; and its outcome.
    fn act(&mut self, action: usize, go: Literal) -> [Literal; 2] {
        if go == Literal::ZERO {
            return [go; 2];
        }
        let mut unready = vec![!go];
        for &(signal, span) in &self.program.data.actions[action].reads {
            let value = self.store(signal).value;
            self.mentions.insert(value, span);
            self.work += 1;
            unready.push(!Literal::of(value));
        }
        let ready = !self.or(unready);
        let kind = if self.program.data.test(action as u32).is_some() { "test" } else { "action" };
        let wire = self.wire(kind, Role::Action(action as u32), self.span);
        self.link(ready, wire);
        [ready, Literal::of(wire)]
    }

    /// Presence comes first, and does not wait for the value.
    fn write(&mut self, signal: usize, action: usize, go: Literal) -> Literal {
        let [_, done] = self.act(action, go);
        if go != Literal::ZERO {
            let span = self.span;
            let store = self.store(signal);
            store.emitters.push((go, span));
            let value = store.value;
            self.link(go, self.signals[signal]);
            self.link(done, value);
        }
        done
    }

    /// A local signal that `pre` asks for. Only the incarnation that lives on writes the register.
    fn remember(&mut self, signal: usize, body: usize, control: Control) -> Codes {
        let present = Literal::of(self.incarnate(signal));
        let [now, next] = self.memories.get(&signal).copied().unwrap_or_else(|| self.register("pre"));
        self.memories.insert(signal, [now, next]);
        self.before[signal] = if control.res == Literal::ZERO { Literal::ZERO } else { Literal::of(now) };
        let codes = self.statement(body, control);
        let fresh = self.and([present, codes.get(&1).copied().unwrap_or(Literal::ZERO)]);
        let held = self.and([control.susp, Literal::of(now)]);
        let set = self.or([fresh, held]);
        let kept = self.and([set, !control.kill]);
        self.link(kept, next);
        codes
    }

    fn register(&mut self, name: &str) -> [u32; 2] {
        let role = Role::Now(self.circuit.registers.len() as u32);
        let wires = [self.wire(name, role, self.span), self.wire("next", Role::Control, self.span)];
        self.circuit.registers.push(wires);
        wires
    }

    /// All copies of one occurrence of `pause` share a register.
    fn pause(&mut self, node: usize) -> [u32; 2] {
        let outer = std::mem::replace(&mut self.span, self.program.nodes[node].span);
        let wires = self.registers[node].unwrap_or_else(|| self.register("pause"));
        self.registers[node] = Some(wires);
        self.span = outer;
        wires
    }

    fn link(&mut self, from: Literal, to: u32) {
        let span = from.wire.and_then(|wire| self.mentions.get(&wire).copied()).unwrap_or(self.span);
        self.circuit.wires[to as usize].links.extend((from != Literal::ZERO).then_some((from, span)));
    }

    fn or(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        let literals = distinct(literals.into_iter().filter(|&literal| literal != Literal::ZERO).collect());
        if literals.contains(&Literal::ONE) {
            return Literal::ONE;
        } else if literals.len() <= 1 {
            return literals.first().copied().unwrap_or(Literal::ZERO);
        }
        let wire = self.wire(self.gate.clone(), Role::Control, self.span);
        literals.into_iter().for_each(|literal| self.link(literal, wire));
        Literal::of(wire)
    }

    fn and<const N: usize>(&mut self, literals: [Literal; N]) -> Literal {
        !self.or(literals.map(|literal| !literal))
    }

    fn test(&mut self, test: usize) -> Literal {
        self.work += 1;
        match &self.program.tests[test] {
            Test::Tick => Literal::ONE,
            Test::Signal(signal, span) => {
                self.mentions.insert(self.signals[*signal], *span);
                Literal::of(self.signals[*signal])
            }
            Test::Pre(Some(signal)) => self.before[*signal],
            Test::Pre(None) => !Literal::of(self.circuit.registers[0][0]),
            Test::Not(inner) => !deep(|| self.test(*inner)),
            Test::Or(parts) => {
                let literals: Vec<_> = parts.iter().map(|&part| deep(|| self.test(part))).collect();
                self.or(literals)
            }
        }
    }

    /// `sel`: whether the statement has paused.
    fn selected(&mut self, node: usize) -> Literal {
        if let Some(known) = self.selected[node] {
            return known;
        }
        let parts = match self.program.nodes[node].core {
            Core::Pause => return Literal::of(self.pause(node)[0]),
            Core::Code(_) | Core::Emit(_) | Core::Write(..) | Core::Act(_) => Vec::new(),
            Core::Present(_, left, right) | Core::If(_, left, right) | Core::Parallel(left, right) => vec![left, right],
            Core::Sequence(ref parts) => parts.clone(),
            Core::Loop(body) | Core::Signal(_, body) | Core::Suspend(body, _) | Core::Trap(body) => vec![body],
        };
        let literals: Vec<_> = parts.into_iter().map(|part| deep(|| self.selected(part))).collect();
        let any = self.or(literals);
        *self.selected[node].insert(any)
    }

    fn merge(&mut self, entries: impl IntoIterator<Item = (u32, Literal)>) -> Codes {
        let mut ways = BTreeMap::<u32, Operands>::new();
        entries
            .into_iter()
            .filter(|entry| entry.1 != Literal::ZERO)
            .for_each(|(code, literal)| ways.entry(code).or_default().push(literal));
        self.work += ways.len();
        ways.into_iter().map(|(code, literals)| (code, self.or(literals))).collect()
    }

    fn statement(&mut self, node: usize, control: Control) -> Codes {
        self.work += 1;
        if [control.go, control.res, control.susp] == [Literal::ZERO; 3] || self.work > MOST_NODES {
            return Codes::new();
        }
        let outer = std::mem::replace(&mut self.span, self.program.nodes[node].span);
        let entries = deep(|| self.translate(node, control));
        // Beyond the limit nothing is handed up, or each enclosing statement would still pay for it.
        let codes = if self.work > MOST_NODES { Codes::new() } else { self.merge(entries) };
        self.span = outer;
        codes
    }

    /// Each way to return a code.
    fn translate(&mut self, node: usize, control: Control) -> Vec<(u32, Literal)> {
        let Control { go, res, susp, kill } = control;
        let ended = |codes: &mut Codes| codes.remove(&0).unwrap_or(Literal::ZERO);
        match self.program.nodes[node].core {
            Core::Code(code) => vec![(code, go)],
            Core::Emit(signal) => {
                self.link(go, self.signals[signal]);
                vec![(0, go)]
            }
            Core::Write(signal, action) => vec![(0, self.write(signal, action, go))],
            Core::Act(action) => vec![(0, self.act(action, go)[1])],
            Core::If(action, then, otherwise) => {
                let [ready, holds] = self.act(action, go);
                let branches = [(then, holds), (otherwise, self.and([ready, !holds]))];
                branches.into_iter().flat_map(|(body, go)| self.statement(body, Control { go, ..control })).collect()
            }
            Core::Pause => {
                let [now, next] = self.pause(node);
                let held = self.and([susp, Literal::of(now)]);
                let set = self.or([go, held]);
                let kept = self.and([set, !kill]);
                self.link(kept, next);
                vec![(0, self.and([res, Literal::of(now)])), (1, go)]
            }
            Core::Present(test, then, otherwise) => {
                let holds = if go == Literal::ZERO { go } else { self.test(test) };
                let branches = [(then, self.and([go, holds])), (otherwise, self.and([go, !holds]))];
                branches.into_iter().flat_map(|(body, go)| self.statement(body, Control { go, ..control })).collect()
            }
            Core::Sequence(ref parts) => {
                let mut go = go;
                let mut entries = Vec::new();
                for &part in parts {
                    let mut codes = self.statement(part, Control { go, ..control });
                    go = ended(&mut codes);
                    entries.extend(codes);
                }
                entries.push((0, go));
                entries
            }
            Core::Loop(body) => {
                let mut codes = self.statement(body, control);
                // The restarted body is a copy with fresh signal, trap and join wires: its reincarnation.
                let again = Control { go: ended(&mut codes), res: Literal::ZERO, susp: Literal::ZERO, kill };
                codes.into_iter().chain(self.statement(body, again)).collect()
            }
            Core::Signal(signal, body) if self.program.signals[signal].remembered => {
                Vec::from_iter(self.remember(signal, body, control))
            }
            Core::Signal(signal, body) => {
                self.incarnate(signal);
                Vec::from_iter(self.statement(body, control))
            }
            Core::Suspend(body, test) => {
                let selected = if res == Literal::ZERO { res } else { self.selected(body) };
                let live = self.and([res, selected]);
                let holds = if live == Literal::ZERO { live } else { self.test(test) };
                let hold = self.and([live, holds]);
                let res = self.and([live, !holds]);
                let susp = self.or([susp, hold]);
                self.statement(body, Control { res, susp, ..control }).into_iter().chain([(1, hold)]).collect()
            }
            Core::Trap(body) => {
                let wire = self.wire("trap", Role::Control, self.span);
                self.link(kill, wire);
                let codes = self.statement(body, Control { kill: Literal::of(wire), ..control });
                self.link(codes.get(&2).copied().unwrap_or(Literal::ZERO), wire);
                codes.into_iter().map(|(code, literal)| (untrapped(code), literal)).collect()
            }
            Core::Parallel(left, right) => self.synchronise([left, right], control),
        }
    }

    /// The greater code of the two, as soon as that is certain. A side that has ended waits for nothing.
    fn synchronise(&mut self, sides: [usize; 2], control: Control) -> Vec<(u32, Literal)> {
        let codes = sides.map(|side| self.statement(side, control));
        let selected = sides.map(|side| if control.res == Literal::ZERO { Literal::ZERO } else { self.selected(side) });
        let mut done = [self.and([selected[1], !selected[0]]), self.and([selected[0], !selected[1]])];
        let all: std::collections::BTreeSet<u32> = codes.iter().flat_map(Codes::keys).copied().collect();
        let returned = |code| {
            let own = codes.each_ref().map(|codes| codes.get(&code).copied().unwrap_or(Literal::ZERO));
            done = [0, 1].map(|side| self.or([done[side], own[side]]));
            let either = self.or(own);
            (code, self.and([either, done[0], done[1]]))
        };
        all.into_iter().map(returned).collect()
    }
}

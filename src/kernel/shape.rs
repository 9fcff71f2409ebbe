//! A part as a model of its own, with names and definitions numbered as they are met.
//!
//! Parts with one text differ by an injective renaming, so one proof serves them all. Stored
//! evidence refers to this text: a change to it needs a new format version.

use super::Calculus;
use crate::base::{Numbered, Stop, deep};
use crate::model::{Group, Label, Name, Names, NodeId, Operator, Renaming, Spt};

struct Writer<'a, 'm> {
    calculus: &'a Calculus<'m>,
    model: &'m Spt,
    names: Numbered<Name>,
    definitions: Numbered<NodeId>,
    text: String,
}

pub fn text(calculus: &Calculus, part: &Group) -> Result<String, Stop> {
    let names = Default::default();
    let definitions = Default::default();
    let text = Default::default();
    let mut writer = Writer { calculus, model: calculus.model, names, definitions, text };
    writer.text += "(0_[]";
    for (thread, count) in &part.threads {
        writer.text += " | ";
        writer.call(thread.node, &thread.renaming);
        writer.text += &format!("^{count}");
    }
    writer.text += ")";
    let main = std::mem::take(&mut writer.text);
    let mut done = 0;
    while let Some(&body) = writer.definitions.get_index(done) {
        writer.text += &format!("P{done} := ");
        writer.node(body)?;
        writer.text += ";\n";
        done += 1;
    }
    writer.text += &main;
    writer.bind(&part.bound);
    Ok(writer.text)
}

impl Writer<'_, '_> {
    fn name(&mut self, name: Name) -> String {
        format!("x{}", self.names.insert_full(name).0)
    }

    fn label(&mut self, label: Label) -> String {
        format!("{}{}", label.sign(), self.name(label.name()))
    }

    fn list(mut items: Vec<String>) -> String {
        items.sort();
        items.join(",")
    }

    fn names(&mut self, names: &Names) -> String {
        format!("[{}]", Self::list(names.iter().map(|name| self.name(name)).collect()))
    }

    fn bind(&mut self, names: &Names) {
        let clocks: Names = names.iter().filter(|name| name.is_clock()).collect();
        for (sign, names) in [(" \\ ", names.minus(&clocks)), (" / ", clocks)] {
            if !names.is_empty() {
                let names = self.names(&names);
                self.text.extend([sign, &names]);
            }
        }
    }

    /// Every name and every zero states its horizon, so nothing is left to inference.
    fn call(&mut self, body: NodeId, renaming: &Renaming) {
        let node = &self.model[body];
        let mut pairs = Vec::new();
        for &(from, to) in renaming.within(&node.free).pairs() {
            let mark = if from.is_clock() { "#" } else { "" };
            pairs.push(format!("{mark}{} = {mark}{}", self.name(from), self.name(to)));
        }
        let arguments = if pairs.is_empty() { String::new() } else { format!("({})", pairs.join(",")) };
        let horizon = self.names(&renaming.names(&node.horizon));
        self.text += &format!("P{}{arguments}{horizon}", self.definitions.insert_full(body).0);
    }

    fn node(&mut self, mut id: NodeId) -> Result<(), Stop> {
        let model = self.model;
        while let Operator::Prefix { action, blockers, then } = &model[id].operator {
            self.calculus.watch.spend(10 + 5 * blockers.len())?;
            let action = action.label().map_or_else(|| "tau".to_owned(), |label| self.label(label));
            let blockers = Self::list(blockers.iter().map(|label| self.label(label)).collect());
            self.text += &format!("{action}:[{blockers}]. ");
            id = *then;
        }
        self.calculus.watch.spend(10)?;
        match &model[id].operator {
            Operator::Zero => {
                let horizon = self.names(&model[id].horizon);
                self.text.extend(["0_", &horizon]);
            }
            Operator::Call(instance, arguments) => self.call(model[*instance].body, arguments),
            operator => {
                self.text += "(";
                for (index, &part) in model.operands(id).iter().enumerate() {
                    if index > 0 {
                        self.text += if model[id].thread { " + " } else { " | " };
                    }
                    let wrapped = matches!(operator, Operator::Copies(..));
                    if wrapped {
                        self.text.push('(');
                    }
                    deep(|| self.node(part))?;
                    if wrapped {
                        self.text.push(')');
                    }
                }
                match operator {
                    Operator::Copies(_, count) => self.text += &format!("^{count}"),
                    Operator::Bind(names, _) => self.bind(&names.iter().map(|&(name, _)| name).collect()),
                    _ => {}
                }
                self.text += ")";
            }
        }
        Ok(())
    }
}

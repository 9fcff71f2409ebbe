//! How the integers in scope at a stage depend on its arguments: `Cell(c{k}, c{k+1})` needs only one.
//!
//! Any shape would be sound, since a thread is put in one only if that gives back its very terms.

use super::term::{Atom, Term, all_with};

/// A piece of text keeps this many shapes apart. After that it gets one that covers them all.
const MOST_SHAPES: usize = 6;
/// A larger term is an argument by itself, so that terms stay small however often they are passed on.
const MOST_ATOMS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Over the arguments.
    pub slots: Vec<Term>,
    /// The slot that each argument is.
    pub arguments: Vec<usize>,
}

impl Shape {
    /// The narrowest shape of terms over `variables` variables that is plain to see.
    fn of(slots: &[Term], variables: u32) -> Self {
        // New variables come after the old ones, and each old one is solved for if it can be.
        let mut solved: Vec<_> = (0..variables + slots.len() as u32).map(Term::variable).collect();
        let mut shape = Self { slots: Vec::new(), arguments: Vec::new() };
        for (position, slot) in slots.iter().enumerate() {
            let mut term = slot.with(&solved);
            if term.reads(&|variable| variable < variables) || term.size(MOST_ATOMS) > MOST_ATOMS {
                let argument = Term::variable(variables + shape.arguments.len() as u32);
                let simple = |(atom, factor): &(Atom, i64)| match *atom {
                    Atom::Variable(old) if old < variables && factor.abs() == 1 => Some((old, *factor)),
                    _ => None,
                };
                if let Some((old, sign)) = term.factors().iter().find_map(simple) {
                    solved[old as usize] = Term::variable(old).plus(sign, &(&argument - &term));
                }
                shape.arguments.push(position);
                term = argument;
            }
            shape.slots.push(term);
        }
        let renumbered: Vec<_> =
            (0..solved.len() as u32).map(|variable| Term::variable(variable.saturating_sub(variables))).collect();
        shape.slots = all_with(&shape.slots, &renumbered);
        if shape.arguments_for(slots).is_some() { shape } else { Self::open(slots.iter().map(|_| None)) }
    }

    /// Each slot that is not given is an argument.
    fn open(slots: impl Iterator<Item = Option<Term>>) -> Self {
        let mut shape = Self { slots: Vec::new(), arguments: Vec::new() };
        for (position, slot) in slots.enumerate() {
            shape.slots.push(slot.unwrap_or_else(|| {
                shape.arguments.push(position);
                Term::variable(shape.arguments.len() as u32 - 1)
            }));
        }
        shape
    }

    /// The arguments for which its slots are these terms.
    pub fn arguments_for(&self, slots: &[Term]) -> Option<Vec<Term>> {
        let arguments: Vec<_> = self.arguments.iter().map(|&position| slots[position].clone()).collect();
        (all_with(&self.slots, &arguments) == slots).then_some(arguments)
    }
}

/// The shapes of one piece of text.
#[derive(Default)]
pub struct Shapes(Vec<Shape>);

impl Shapes {
    /// A shape for these terms, with its arguments. Sets `replaced` if it takes the place of earlier ones.
    pub fn fit(&mut self, slots: &[Term], variables: u32, replaced: &mut bool) -> (Shape, Vec<Term>) {
        loop {
            if let Some(found) = self.0.iter().find_map(|shape| Some((shape.clone(), shape.arguments_for(slots)?))) {
                return found;
            }
            let mut shape = Shape::of(slots, variables);
            if self.0.len() == MOST_SHAPES {
                let common = |(position, slot): (usize, &Term)| {
                    let same = self.0.iter().all(|other| other.slots[position] == *slot);
                    (same && !slot.reads(&|_| true)).then(|| slot.clone())
                };
                shape = Shape::open(shape.slots.iter().enumerate().map(common));
            }
            let before = self.0.len();
            self.0.retain(|other| shape.arguments_for(&other.slots).is_none());
            *replaced |= self.0.len() < before;
            self.0.push(shape);
        }
    }
}

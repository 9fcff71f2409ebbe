//! The operators of a model once templates, loops and conditions are written out.

use super::{Action, Horizon, Labels, Name, Names, Renaming, Spt};
use crate::syntax::Span;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// A definition with values for its integer parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

#[derive(Clone, Debug)]
pub enum Operator {
    Zero,
    Prefix {
        action: Action,
        blockers: Labels,
        then: NodeId,
    },
    Sum(Box<[NodeId]>),
    Par(Box<[NodeId]>),
    /// Two or more copies in parallel.
    Copies(NodeId, u32),
    /// A restriction of channels or a hiding of clocks.
    Bind(Box<[(Name, Span)]>, NodeId),
    /// Names that the renaming leaves alone are captured where the call stands.
    Call(InstanceId, Renaming),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub operator: Operator,
    pub span: Span,
    /// The instance in whose body it stands.
    pub owner: Option<InstanceId>,
    pub horizon: Horizon,
    pub free: Names,
    /// Whether it is a thread, or a name of one.
    pub thread: bool,
    /// Whether a binder that is in use stands outside all prefixes.
    pub binds: bool,
    /// How many prefixes and zeros stand outside all prefixes.
    pub width: u32,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub body: NodeId,
    pub channels: Box<[Name]>,
    /// The instance whose body first called this one.
    pub caller: Option<InstanceId>,
}

impl Index<NodeId> for Spt {
    type Output = Node;
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<InstanceId> for Spt {
    type Output = Instance;
    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0 as usize]
    }
}

impl Spt {
    /// The operands of a node. A name's operand is its body.
    pub(crate) fn operands(&self, id: NodeId) -> &[NodeId] {
        match &self[id].operator {
            Operator::Zero => &[],
            Operator::Sum(parts) | Operator::Par(parts) => parts,
            Operator::Prefix { then: one, .. } | Operator::Copies(one, _) | Operator::Bind(_, one) => {
                std::slice::from_ref(one)
            }
            Operator::Call(instance, _) => std::slice::from_ref(&self[*instance].body),
        }
    }

    pub(super) fn nodes_from(&self, first: usize) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (first as u32..self.nodes.len() as u32).map(NodeId)
    }

    #[cfg(feature = "prover")]
    pub(crate) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The body of a definition that exists, and has no integer parameters.
    pub(crate) fn body(&self, name: &str) -> NodeId {
        self.instances[&(self.syntax.templates[name], Box::default())].body
    }

    /// Changes the count of a `^` to another above zero, which changes no horizon and no free name.
    pub(crate) fn set_copies(&mut self, id: NodeId, copies: u32) {
        if let Operator::Copies(_, count) = &mut self.nodes[id.0 as usize].operator {
            *count = copies;
        }
    }

    /// `Count{3}`.
    pub(crate) fn instance_name(&self, id: InstanceId) -> String {
        let ((template, values), _) = self.instances.get_index(id.0 as usize).expect("an instance of this model");
        super::elaborate::spell(&self.syntax.file.definitions[*template].name.text, values)
    }
}

/// The names that a binder lists.
pub fn bound_by(names: &[(Name, Span)]) -> Names {
    names.iter().map(|&(name, _)| name).collect()
}

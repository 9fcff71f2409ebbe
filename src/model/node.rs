//! The operators of a model once templates, loops and conditions are written out.

use super::{Action, Horizon, Labels, Name, Names, Renaming};
use crate::syntax::Span;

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

/// The names that a binder lists.
pub fn bound_by(names: &[(Name, Span)]) -> Names {
    names.iter().map(|&(name, _)| name).collect()
}

//! The stated limits on input. `docs/language.md` lists them.

/// Bytes in a model file.
pub const FILE_BYTES: u64 = 64 << 20;
/// Names, numbers, keywords and semicolons in a file, outside comments.
pub const WORDS: usize = 5_000_000;
/// Levels of brackets, restrictions and integer operators. A chain of prefixes is not nesting.
pub const NESTING: usize = 10_000;
/// Operators in a model once its templates and loops are written out.
pub const NODES: usize = 5_000_000;
/// Bytes of names and integer expressions in a model once its templates and loops are written out.
pub const WRITTEN_BYTES: u64 = 2 * FILE_BYTES;
/// Instances of definitions with integer parameters.
pub const INSTANCES: usize = 500_000;
/// Prefixes and zeros that a process shows before its first step, once names are unfolded.
pub const WIDTH: u64 = 2_000_000;
/// Pairs of terms that one decision of structural congruence may compare.
pub const COMPARISONS: usize = 4_000_000;
/// Warnings that a reader keeps: a generated file may repeat one slip thousands of times.
pub const WARNINGS: usize = 20;
/// Operators and listed actions in a modal formula, once its names are written out.
pub const FORMULA_SIZE: usize = 10_000;
/// Levels of operators and brackets in such a formula.
pub const FORMULA_NESTING: usize = 1_000;
/// Files that the Workbench's `input` reads in all.
pub const INPUTS: usize = 1_000;
/// Transitions in an Aldebaran file.
pub const TRANSITIONS: usize = NODES / 4;

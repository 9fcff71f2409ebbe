//! How far a breadth-first search has got.

#[derive(Default)]
pub struct Frontier {
    /// How many states have passed, and how many whole layers of them.
    pub passed: usize,
    pub depth: usize,
    /// The number of the first state beyond the present layer.
    pub layer: usize,
    /// How many states in a row the tables have passed.
    pub streak: usize,
}

impl Frontier {
    /// The states of this layer that are still to pass.
    pub fn left(&self) -> usize {
        self.layer - self.passed
    }

    /// Notes that more states have passed, with so many found by now.
    pub fn advance(&mut self, count: usize, found: usize) {
        self.passed += count;
        self.streak += count;
        if self.passed == self.layer {
            self.depth += 1;
            self.layer = found;
        }
    }
}

//! Solves parity games by Zielonka's recursion, with a strategy for each winner.

use crate::base::{Numbered, Stop, Watch, deep};
use crate::kernel::graph::game::Player;
use std::hash::Hash;

/// Who moves at a position, its priority, and where the moves lead.
pub struct Turn<P> {
    pub owner: Player,
    pub priority: u32,
    pub moves: Vec<P>,
}

/// A list of numbers for each position.
struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    fn of(&self, position: u32) -> &[u32] {
        &self.items[self.starts[position as usize]..self.starts[position as usize + 1]]
    }

    fn reversed(&self) -> Self {
        let count = self.starts.len() - 1;
        let mut starts = vec![0; count + 1];
        self.items.iter().for_each(|&item| starts[item as usize] += 1);
        (0..count).for_each(|position| starts[position + 1] += starts[position]);
        let mut items = vec![0; self.items.len()];
        for position in 0..count as u32 {
            for &item in self.of(position) {
                starts[item as usize] -= 1;
                items[starts[item as usize]] = position;
            }
        }
        Self { starts, items }
    }
}

#[derive(Clone, Copy)]
struct Cell {
    owner: Player,
    priority: u32,
    winner: Player,
    /// The move of an owner who wins.
    choice: u32,
    /// Whether it is in the subgame in hand.
    inside: bool,
    /// The last attraction that has looked at it, and how many more of its moves that had to take.
    round: u64,
    escapes: u32,
}

/// A solved game. Positions are numbered as they are met, from 0 for the start.
pub struct Arena<P> {
    pub positions: Numbered<P>,
    /// Where the refuter can force the prover into a dead end, nearest to one first.
    pub forced: Vec<u32>,
    moves: Lists,
    sources: Lists,
    cells: Vec<Cell>,
    round: u64,
}

fn opponent(player: Player) -> Player {
    match player {
        Player::Prover => Player::Refuter,
        Player::Refuter => Player::Prover,
    }
}

impl<P: Copy + Eq + Hash> Arena<P> {
    pub fn solve(start: P, turn: impl Fn(P) -> Turn<P>, watch: &Watch) -> Result<Self, Stop> {
        let mut positions = Numbered::from_iter([start]);
        let mut moves = Lists { starts: vec![0], items: Vec::new() };
        let mut cells = Vec::new();
        while let Some(&position) = positions.get_index(cells.len()) {
            let Turn { owner, priority, moves: own } = turn(position);
            watch.spend(10 + 4 * own.len())?;
            watch.make_room(&mut moves.items, own.len())?;
            watch.make_room(&mut cells, 1)?;
            moves.items.extend(own.into_iter().map(|next| positions.insert_full(next).0 as u32));
            moves.starts.push(moves.items.len());
            cells.push(Cell { owner, priority, winner: owner, choice: 0, inside: true, round: 0, escapes: 0 });
        }
        watch.reserve_items::<u32>(moves.items.len() + 4 * cells.len())?;
        let all = 0..cells.len() as u32;
        let mut this = Self { positions, forced: Vec::new(), sources: moves.reversed(), moves, cells, round: 0 };
        // Dead ends come first, so that a failure is a short finite run wherever it can be.
        for player in [Player::Refuter, Player::Prover] {
            let is_stuck = |&position: &u32| this.moves.of(position).is_empty() && this.owner(position) != player;
            let won = this.remove_attractor(player, all.clone().filter(is_stuck).collect(), watch)?;
            if player == Player::Refuter {
                this.forced = won;
            }
        }
        this.solve_subgame(this.still_inside(all), watch)?;
        Ok(this)
    }

    fn owner(&self, position: u32) -> Player {
        self.cells[position as usize].owner
    }

    pub fn winner(&self, position: u32) -> Player {
        self.cells[position as usize].winner
    }

    /// The winner's move, if the winner has several to choose from.
    pub fn choice(&self, position: u32) -> Option<u32> {
        let cell = &self.cells[position as usize];
        (cell.owner == cell.winner && self.moves.of(position).len() > 1).then_some(cell.choice)
    }

    /// Where a play can go next while the winner keeps to the strategy.
    pub fn next(&self, position: u32) -> Vec<u32> {
        self.choice(position).map_or_else(|| self.moves.of(position).to_vec(), |choice| vec![choice])
    }

    /// All that such plays reach from the start.
    pub fn played(&self) -> Numbered<u32> {
        let mut reached = Numbered::from_iter([0]);
        let mut done = 0;
        while let Some(&position) = reached.get_index(done) {
            reached.extend(self.next(position));
            done += 1;
        }
        reached
    }

    fn still_inside(&self, positions: impl IntoIterator<Item = u32>) -> Vec<u32> {
        positions.into_iter().filter(|&position| self.cells[position as usize].inside).collect()
    }

    fn restore(&mut self, positions: &[u32]) {
        positions.iter().for_each(|&position| self.cells[position as usize].inside = true);
    }

    /// Gives `player` all from which a visit to `won` can be forced, and takes that out of the subgame.
    fn remove_attractor(&mut self, player: Player, mut won: Vec<u32>, watch: &Watch) -> Result<Vec<u32>, Stop> {
        self.round += 1;
        for &position in &won {
            let cell = &mut self.cells[position as usize];
            *cell = Cell { round: self.round, escapes: 0, ..*cell };
        }
        let mut done = 0;
        while let Some(&target) = won.get(done) {
            done += 1;
            watch.spend(2 + self.sources.of(target).len())?;
            for &source in self.sources.of(target) {
                let mut cell = self.cells[source as usize];
                if cell.inside && cell.round != self.round {
                    let open = self.moves.of(source).iter().filter(|&&next| self.cells[next as usize].inside);
                    cell.escapes = if cell.owner == player { 1 } else { open.count() as u32 };
                    cell.round = self.round;
                }
                if cell.inside && cell.escapes > 0 {
                    cell.escapes -= 1;
                    if cell.escapes == 0 {
                        cell.choice = target;
                        won.push(source);
                    }
                    self.cells[source as usize] = cell;
                }
            }
        }
        for &position in &won {
            let cell = &mut self.cells[position as usize];
            *cell = Cell { winner: player, inside: false, ..*cell };
        }
        Ok(won)
    }

    /// `region` is all that is inside, before and after. Each of its positions has a move within it.
    fn solve_subgame(&mut self, mut region: Vec<u32>, watch: &Watch) -> Result<(), Stop> {
        let mut settled = Vec::new();
        while let Some(top) = region.iter().map(|&position| self.cells[position as usize].priority).max() {
            watch.spend(2 * region.len())?;
            let player = Player::of_priority(top);
            let mut highest = region.clone();
            highest.retain(|&position| self.cells[position as usize].priority == top);
            for &position in &highest {
                let within = self.moves.of(position).iter().find(|&&next| self.cells[next as usize].inside);
                self.cells[position as usize].choice = within.copied().unwrap_or(position);
            }
            let attracted = self.remove_attractor(player, highest, watch)?;
            let mut lost = self.still_inside(region.iter().copied());
            deep(|| self.solve_subgame(lost.clone(), watch))?;
            self.restore(&attracted);
            lost.retain(|&position| self.winner(position) != player);
            if lost.is_empty() {
                break;
            }
            settled.extend(self.remove_attractor(opponent(player), lost, watch)?);
            region = self.still_inside(region);
        }
        self.restore(&settled);
        Ok(())
    }
}

//! Structural congruence: unfold at the head, try every way to match binders and parts, and count
//! a pair that is met again on the same path as different.

use super::{Reference, TooLarge};
use crate::term::{Action, Name, Names, Renaming, Term};

/// Opened binders get names from here on, which no text uses.
const FRESH: u32 = 1000;
const MOST_BINDERS: usize = 5;

/// `(M1 | … | Mn) \ A / H`, with no binder or zero that a law removes.
#[derive(Default)]
struct Head {
    bound: Names,
    threads: Vec<Term>,
}

type Path = Vec<[Term; 2]>;

impl Reference<'_> {
    pub fn congruent(&self, left: &Term, right: &Term) -> Result<bool, TooLarge> {
        self.processes(left, right, &mut Path::new())
    }

    pub fn all_zeros(&self, term: &Term) -> bool {
        self.head(term).threads.iter().all(|thread| self.branches(thread).is_empty())
    }

    /// The first actions of each thread, with no bound name. Congruent terms have the same outline.
    pub fn outline(&self, term: &Term) -> Vec<Vec<(Action, usize)>> {
        let head = self.head(term);
        let blank: Renaming = head.bound.iter().map(|&name| (name, name.numbered(FRESH))).collect();
        let first = |branch: Term| match branch {
            Term::Prefix(action, blockers, _) => (action.under(&blank), blockers.len()),
            _ => unreachable!("a branch is a prefix"),
        };
        let mut outline: Vec<Vec<_>> =
            head.threads.iter().map(|thread| self.branches(thread).into_iter().map(first).collect()).collect();
        outline.iter_mut().for_each(|thread| thread.sort());
        outline.sort();
        outline
    }

    fn head(&self, term: &Term) -> Head {
        let mut next = self.free(term).iter().map(|name| name.number() + 1).fold(FRESH, u32::max);
        let mut head = Head::default();
        self.flatten(term, &mut next, &mut head);
        let free: Vec<_> = head.threads.iter().map(|thread| self.free(thread)).collect();
        let private = |name: &Name| free.iter().filter(|names| names.contains(name)).count() == 1;
        let private: Names = head.bound.iter().copied().filter(private).collect();
        for thread in head.threads.iter_mut().filter(|thread| self.branches(thread).is_empty()) {
            *thread = Term::Zero(&self.horizon(thread) - &private);
        }
        head.threads.retain(|thread| *thread != Term::Zero(Names::new()));
        head.bound = &head.bound & &head.threads.iter().flat_map(|thread| self.free(thread)).collect();
        head
    }

    fn flatten(&self, term: &Term, next: &mut u32, head: &mut Head) {
        match term {
            Term::Par(left, right) => [left, right].into_iter().for_each(|part| self.flatten(part, next, head)),
            Term::Bind(body, names) => {
                let fresh: Renaming = names.iter().zip(*next..).map(|(&name, n)| (name, name.numbered(n))).collect();
                *next += fresh.len() as u32;
                head.bound.extend(fresh.values());
                self.flatten(&self.rename(body, &fresh), next, head);
            }
            Term::Call(index, renaming) => self.flatten(&self.body(*index, renaming), next, head),
            _ => head.threads.push(term.clone()),
        }
    }

    fn branches(&self, thread: &Term) -> Vec<Term> {
        match thread {
            Term::Zero(_) => Vec::new(),
            Term::Sum(left, right) => [self.branches(left), self.branches(right)].concat(),
            Term::Call(index, renaming) => self.branches(&self.body(*index, renaming)),
            _ => vec![thread.clone()],
        }
    }

    fn processes(&self, left: &Term, right: &Term, path: &mut Path) -> Result<bool, TooLarge> {
        self.fuel.set(self.fuel.get().checked_sub(1).ok_or(TooLarge)?);
        let free = self.free(left);
        if left == right || free != self.free(right) {
            return Ok(left == right);
        }
        // Closing the gaps between fresh names leaves finitely many pairs.
        let fresh = free.iter().filter(|name| name.number() >= FRESH);
        let compact: Renaming = fresh.zip(FRESH..).map(|(&name, number)| (name, name.numbered(number))).collect();
        let pair = [left, right].map(|side| self.rename(side, &compact));
        if pair[0] == pair[1] || path.contains(&pair) {
            return Ok(pair[0] == pair[1]);
        }
        let [left, right] = [0, 1].map(|side| self.head(&pair[side]));
        path.push(pair);
        let answer = self.heads(&left, &right, path);
        path.pop();
        answer
    }

    fn heads(&self, left: &Head, right: &Head, path: &mut Path) -> Result<bool, TooLarge> {
        if left.bound.len() != right.bound.len() || left.threads.len() != right.threads.len() {
            return Ok(false);
        }
        if left.bound.len() > MOST_BINDERS {
            return Err(TooLarge);
        }
        for bijection in bijections(&right.bound, &left.bound) {
            let renamed: Vec<_> = right.threads.iter().map(|thread| self.rename(thread, &bijection)).collect();
            if pair_off(&left.threads, &renamed, |one, other| self.threads(one, other, path))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn threads(&self, left: &Term, right: &Term, path: &mut Path) -> Result<bool, TooLarge> {
        let prefixes = |one: &Term, other: &Term| match (one, other) {
            (Term::Prefix(a, l, p), Term::Prefix(b, m, q)) => Ok(a == b && l == m && self.processes(p, q, path)?),
            _ => unreachable!("a branch is a prefix"),
        };
        Ok(self.horizon(left) == self.horizon(right)
            && pair_off(&self.branches(left), &self.branches(right), prefixes)?)
    }
}

fn bijections(from: &Names, to: &Names) -> Vec<Renaming> {
    from.iter().fold(vec![Renaming::new()], |partial, &name| {
        let extend = |map: Renaming| {
            let open = |other: &&Name| other.is_clock() == name.is_clock() && map.values().all(|used| used != *other);
            to.iter().filter(open).map(|&other| map.clone().into_iter().chain([(name, other)]).collect()).collect()
        };
        partial.into_iter().flat_map::<Vec<Renaming>, _>(extend).collect()
    })
}

/// Whether there is a perfect matching, by augmenting paths.
fn pair_off(
    left: &[Term],
    right: &[Term],
    mut related: impl FnMut(&Term, &Term) -> Result<bool, TooLarge>,
) -> Result<bool, TooLarge> {
    fn place(row: usize, rows: &[Vec<bool>], owners: &mut [Option<usize>], tried: &mut [bool]) -> bool {
        (0..owners.len()).any(|column| {
            let open = rows[row][column] && !std::mem::replace(&mut tried[column], true);
            let placed = open && owners[column].is_none_or(|owner| place(owner, rows, owners, tried));
            owners[column] = if placed { Some(row) } else { owners[column] };
            placed
        })
    }
    if left.len() != right.len() {
        return Ok(false);
    }
    let (mut rows, mut owners) = (Vec::new(), vec![None; right.len()]);
    for one in left {
        rows.push(right.iter().map(|other| related(one, other)).collect::<Result<_, _>>()?);
        if !place(rows.len() - 1, &rows, &mut owners, &mut vec![false; right.len()]) {
            return Ok(false);
        }
    }
    Ok(true)
}

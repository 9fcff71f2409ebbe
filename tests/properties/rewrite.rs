//! Random edits of a term: by the laws of ≡, and by near misses of them.

use crate::random::Random;
use crate::reference::Reference;
use crate::term::{Action, Labels, Name, Names, Renaming, Term};

/// Applies `edit` at one place. It is told whether the place must hold a thread.
fn somewhere(random: &mut Random, term: &Term, thread: bool, edit: &dyn Fn(&mut Random, &Term, bool) -> Term) -> Term {
    let (stay, first) = (random.chance(25), random.chance(50));
    let mut inside = |part: &Term, thread| somewhere(random, part, thread, edit).into();
    match term {
        Term::Prefix(action, labels, then) if !stay => Term::Prefix(*action, labels.clone(), inside(then, false)),
        Term::Sum(left, right) if !stay && first => Term::Sum(inside(left, true), right.clone()),
        Term::Sum(left, right) if !stay => Term::Sum(left.clone(), inside(right, true)),
        Term::Par(left, right) if !stay && first => Term::Par(inside(left, false), right.clone()),
        Term::Par(left, right) if !stay => Term::Par(left.clone(), inside(right, false)),
        Term::Bind(body, names) if !stay => Term::Bind(inside(body, false), names.clone()),
        _ => edit(random, term, thread),
    }
}

fn any_name(random: &mut Random) -> Name {
    let number = random.below(6) as u32;
    random.pick(&[Name::Channel(number), Name::Clock(number)])
}

/// A term that is congruent to `term`, by up to `count` uses of the laws.
pub fn by_laws(random: &mut Random, reference: &Reference, term: &Term, count: usize) -> Term {
    let edit = |random: &mut Random, term: &Term, thread| {
        let options = equals(reference, term, thread, any_name(random));
        random.pick(&options)
    };
    (0..count).fold(term.clone(), |term, _| somewhere(random, &term, false, &edit))
}

/// What one law makes of the head of `term`. Laws that need another name use `spare` if they can.
fn equals(reference: &Reference, term: &Term, thread: bool, spare: Name) -> Vec<Term> {
    let (own, unused) = (|part: &Term| part.clone(), !reference.free(term).contains(&spare));
    let mut options = Vec::new();
    if thread || matches!(term, Term::Zero(_) | Term::Prefix(..) | Term::Sum(..)) {
        options.push(own(term).sum(Term::Zero(reference.horizon(term))));
    }
    if !thread {
        options.push(if unused { own(term).bind([spare].into()) } else { own(term).par(Term::Zero(Names::new())) });
    }
    match term {
        Term::Zero(horizon) if !thread && unused && spare.is_clock() => {
            options.push(Term::Zero(horizon | &[spare].into()).bind([spare].into()));
        }
        Term::Sum(left, right) => {
            options.push(own(right).sum(own(left)));
            if let Term::Sum(first, second) = &**left {
                options.push(own(first).sum(own(second).sum(own(right))));
            }
        }
        Term::Par(left, right) => {
            options.push(own(right).par(own(left)));
            match &**left {
                Term::Par(first, second) => options.push(own(first).par(own(second).par(own(right)))),
                Term::Bind(body, names) if names.is_disjoint(&reference.free(right)) => {
                    options.push(own(body).par(own(right)).bind(names.clone()));
                }
                _ => {}
            }
        }
        Term::Bind(body, names) => {
            let first = *names.first().expect("a binder has a name");
            let (rest, other) = (names - &[first].into(), first.numbered(spare.number()));
            options.push(own(body).bind([first].into()).bind(rest.clone()));
            if !reference.free(body).contains(&other) {
                options.push(reference.rename(body, &[(first, other)].into()).bind(&rest | &[other].into()));
            }
            match &**body {
                Term::Bind(inner, more) => options.push(own(inner).bind(names.clone()).bind(more.clone())),
                Term::Par(left, right) if names.is_disjoint(&reference.free(right)) => {
                    options.push(own(left).bind(names.clone()).par(own(right)));
                }
                _ => {}
            }
        }
        Term::Call(index, renaming) => options.extend(vec![reference.body(*index, renaming); 3]),
        _ => {}
    }
    options
}

/// A term of the same horizon that differs in one place, and may or may not be congruent.
pub fn by_mistake(random: &mut Random, reference: &Reference, term: &Term) -> Term {
    let edit = |random: &mut Random, term: &Term, thread: bool| {
        let (own, horizon) = (|part: &Term| part.clone(), reference.horizon(term));
        let [a, b] = [(); 2].map(|()| Name::Channel(random.below(3) as u32));
        let mut options = vec![reference.rename(term, &Renaming::from([(a, b), (b, a)]))];
        if !thread {
            options.extend([own(term).par(Term::Zero(horizon.clone())), own(term).bind([a].into())]);
        }
        match term {
            Term::Prefix(action, blockers, then) => options.extend([
                own(term).sum(own(term)),
                Term::Prefix(action.co(), blockers.clone(), then.clone()),
                Term::Prefix(*action, blockers ^ &Labels::from([Action::Input(a)]), then.clone()),
            ]),
            Term::Bind(body, names) => {
                if let Term::Par(left, right) = &**body {
                    options.extend(vec![own(left).bind(names.clone()).par(own(right).bind(names.clone())); 3]);
                }
            }
            Term::Call(_, renaming) => {
                let calls = (0..reference.program.definitions.len()).map(|index| Term::Call(index, renaming.clone()));
                options.extend(calls.filter(|call| reference.horizon(call) == horizon));
            }
            _ => {}
        }
        random.pick(&options)
    };
    somewhere(random, term, false, &edit)
}

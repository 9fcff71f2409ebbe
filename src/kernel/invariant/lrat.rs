//! Checks a proof that clauses have no model, in the LRAT format without its RAT and deletion lines.

use crate::kernel::{Refusal, require};

/// Each line is `number literals 0 hints 0`, and the last derives the empty clause.
pub fn check(clauses: &[Vec<i32>], variables: i32, proof: &[String]) -> Result<(), Refusal> {
    let mut derived: Vec<Vec<i32>> = Vec::new();
    // By variable: the line that last gave it a value, with that value as its sign.
    let mut values = vec![0i64; variables as usize + 1];
    for (line, text) in (1..).zip(proof) {
        let wrong = |what: &str| Refusal::new(format!("line {line} {what}"));
        let (number, lemma, hints) = parse(text).ok_or_else(|| wrong("is malformed"))?;
        if number != clauses.len() + derived.len() + 1 {
            return Err(wrong("has the wrong number"));
        } else if lemma.iter().any(|literal| literal.unsigned_abs() > variables as u32) {
            return Err(wrong("has a variable that the formula does not"));
        }
        let slot = |literal: i32| literal.unsigned_abs() as usize;
        let truth = |literal: i32| line * i64::from(literal.signum());
        lemma.iter().for_each(|&literal| values[slot(literal)] = truth(-literal));
        let mut conflict = false;
        for hint in hints {
            let index = usize::try_from(hint).map_err(|_| wrong("has a negative hint"))? - 1;
            let clause = clauses.get(index).or_else(|| derived.get(index - clauses.len()));
            let clause = clause.ok_or_else(|| wrong("names a clause that does not exist"))?;
            let mut open = clause.iter().filter(|&&literal| values[slot(literal)] != truth(-literal));
            match open.next() {
                None => conflict = true,
                Some(&unit) if open.all(|&other| other == unit) => values[slot(unit)] = truth(unit),
                Some(_) => return Err(wrong("names a clause that is not unit")),
            }
        }
        if !conflict {
            return Err(wrong("does not end in a conflict"));
        }
        derived.push(lemma);
    }
    require(derived.last().is_some_and(Vec::is_empty), || "it does not derive the empty clause".into())
}

/// A line's number, clause and hints.
pub fn parse(line: &str) -> Option<(usize, Vec<i32>, Vec<i32>)> {
    let (number, rest) = line.split_once(' ')?;
    let words = rest.split_whitespace().map(|word| word.parse().ok()).collect::<Option<Vec<i32>>>()?;
    match words.split(|&word| word == 0).collect::<Vec<_>>()[..] {
        [lemma, hints, []] => Some((number.parse().ok()?, lemma.to_vec(), hints.to_vec())),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    fn outcome(proof: &[&str]) -> String {
        let clauses = [vec![1, 2], vec![-1, 2], vec![1, -2], vec![-1, -2]];
        let proof: Vec<_> = proof.iter().map(|&line| line.to_owned()).collect();
        super::check(&clauses, 2, &proof).map_or_else(|refusal| refusal.reason, |()| "accepted".into())
    }

    #[test]
    fn accepts_a_refutation() {
        assert_eq!(outcome(&["5 2 0 1 2 0", "6 0 5 3 4 0"]), "accepted");
    }

    #[test]
    fn refuses_each_kind_of_wrong_line() {
        for (proof, reason) in [
            (&[][..], "it does not derive the empty clause"),
            (&["5 2 0 1 2 0"], "it does not derive the empty clause"),
            (&["5 0 1 2 0"], "line 1 names a clause that is not unit"),
            (&["5 2 0 1 0"], "line 1 does not end in a conflict"),
            (&["5 0 5 0"], "line 1 names a clause that does not exist"),
            (&["5 2 0 -1 2 0"], "line 1 has a negative hint"),
            (&["6 2 0 1 2 0"], "line 1 has the wrong number"),
            (&["5 3 0 1 2 0"], "line 1 has a variable that the formula does not"),
            (&["5 2 0 1 2"], "line 1 is malformed"),
            // What an earlier line assumed is forgotten.
            (&["5 2 0 1 2 0", "6 0 2 0"], "line 2 names a clause that is not unit"),
        ] {
            assert_eq!(outcome(proof), reason, "{proof:?}");
        }
    }
}

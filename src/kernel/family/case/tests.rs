//! Symbolic evaluation against the values that a model gives its parameters.

use super::*;
use crate::model::Spt;
use crate::syntax::Source;
use quickcheck::Gen;

fn pick<T: Clone>(random: &mut Gen, options: &[T]) -> T {
    random.choose(options).expect("there is an option").clone()
}

fn expression(random: &mut Gen, depth: usize) -> String {
    if depth == 0 || pick(random, &[true, false, false, false]) {
        return pick(random, &["n", "n", "k", "k", "1", "2", "3", "(0 - 2)"]).into();
    }
    let left = expression(random, depth - 1);
    let right = expression(random, depth - 1);
    match pick(random, &["+", "-", "*", "/", "%"]) {
        sign @ ("/" | "%") => format!("({left} {sign} {})", pick(random, &["n", "n", "2", "3", "(n + 1)", &right])),
        sign => format!("({left} {sign} {right})"),
    }
}

fn condition(random: &mut Gen, depth: usize) -> String {
    match pick(random, &["and", "or", "not", "<", "<=", "==", "!=", ">=", ">"]) {
        "and" | "or" | "not" if depth == 0 => condition(random, 0),
        "not" => format!("(not {})", condition(random, depth - 1)),
        word @ ("and" | "or") => format!("({} {word} {})", condition(random, depth - 1), condition(random, depth - 1)),
        sign => format!("({} {sign} {})", expression(random, 2), expression(random, 2)),
    }
}

/// The value of an expression in which `values` has every variable.
fn at(linear: &Linear, values: &[(Linear, i64)]) -> i64 {
    let mut rest = linear.clone();
    for (variable, value) in values {
        let factor = rest.factor(variable);
        rest = rest.plus(-factor, variable).and_then(|rest| rest.plus(factor, &(*value).into())).expect("it is small");
    }
    rest.value().expect("each variable has a value") as i64
}

/// The values of all variables of a run, if the run's facts are true of them.
fn fit(case: &Case, mut values: Vec<(Linear, i64)>) -> Option<Vec<(Linear, i64)>> {
    for ((operator, left, right), variable) in &case.opaque {
        let left = at(left, &values);
        let right = at(right, &values);
        let value = match operator {
            Binary::Multiply => left * right,
            Binary::Divide => left.checked_div_euclid(right)?,
            _ => left.checked_rem_euclid(right)?,
        };
        values.push((variable.clone(), value));
    }
    case.facts.iter().all(|fact| at(fact, &values) >= 0).then_some(values)
}

#[test]
fn some_run_agrees_with_any_values() {
    let mut split = 0;
    let mut opaque = 0;
    for seed in 0..300 {
        let random = &mut Gen::from_size_and_seed(0, seed);
        let value = expression(random, 3);
        let truth = condition(random, 1);
        let text = format!("param n = 1; param k = 0; param v = {value}; if {truth} then 0_[c] else 0_[]");
        let source = Source::new("test", &text).expect("it is text");
        let (tree, file) = crate::syntax::parse_file(&source).expect("it is valid");
        let crate::syntax::ast::Process::If(truth, ..) = tree[file.main.expect("it has one")].0 else {
            panic!("{text}")
        };
        let mut case = Case::new(Rc::default());
        let n = case.fresh();
        let k = case.fresh();
        case.assume(&1.into(), &n).expect("it is small");
        let scope = vec![("n".into(), n.clone()), ("k".into(), k.clone())];
        let both = |case: &mut Case| {
            Ok([case.evaluate(&tree, file.parameters[2].1, &scope)?, case.evaluate(&tree, truth, &scope)?])
        };
        // A divisor may be zero.
        let Ok(runs) = case.split(|case| Ok((both(case)?, case.clone()))) else { continue };
        split += usize::from(runs.len() > 2);
        opaque += usize::from(runs.iter().any(|(_, case)| !case.opaque.is_empty()));
        for (one, other) in (1..5).flat_map(|n| (-6..9).map(move |k| (n, k))) {
            let model = Spt::read(source.clone(), &[("n".into(), one), ("k".into(), other)]);
            let model = model.unwrap_or_else(|error| panic!("{error}"));
            let expected = [model.parameters["v"], model[model.main.expect("it has one")].horizon.len() as i64];
            let agrees = |(results, case): &([Linear; 2], Case)| {
                let values = fit(case, vec![(n.clone(), one), (k.clone(), other)]);
                values.is_some_and(|values| results.each_ref().map(|result| at(result, &values)) == expected)
            };
            assert!(runs.iter().any(agrees), "n = {one}, k = {other}: {text}");
        }
    }
    assert!(split > 75 && opaque > 75, "{split} split, and {opaque} are not linear");
}

#[test]
fn elimination_refutes_nothing_that_has_a_solution() {
    let watch = Watch::default();
    let variables = [1, 2, 3].map(Linear::variable);
    let mut refuted = 0;
    for seed in 0..300 {
        let random = &mut Gen::from_size_and_seed(0, seed);
        let mut number = || pick(random, &[-3, -2, -1, 0, 0, 1, 2, 3]);
        let rows = [(); 6].map(|()| [(); 4].map(|()| number()));
        let fact = |row: &[i64; 4]| {
            variables.iter().zip(row).try_fold(Linear::from(row[3]), |sum, (one, &times)| sum.plus(times.into(), one))
        };
        if contradictory(rows.iter().map(|row| fact(row).expect("it is small")), &watch).expect("there is no bound") {
            refuted += 1;
            for [x, y, z] in (0..13 * 13 * 13).map(|code| [code % 13 - 6, code / 13 % 13 - 6, code / 169 - 6]) {
                assert!(rows.iter().any(|[a, b, c, d]| a * x + b * y + c * z + d < 0), "{rows:?} at {x}, {y}, {z}");
            }
        }
    }
    assert!((50..250).contains(&refuted), "{refuted} are refuted");
}

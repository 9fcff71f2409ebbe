//! Proofs for every size by one invariant, and what is said when there is none.

use crate::harness::{Folder, run};

const RING: &str = "param n = 4;
Resource := ?get. ?put. Resource;
Wait{k} := ??t{k}. Run{k};
Run{k} := !!get. !!put. Pass{k};
Pass{k} := !!t{(k+1) % n}. Wait{k};
Ring := (Resource | Run{0} | (par k in 1..n-1 : Wait{k})) \\ [get, put, t{*}];
";

#[test]
fn copies_of_a_tick_that_blocks_itself_are_coherent() {
    let folder = Folder::with("param n = 2; A := ?a:?a. 0; prove coherent (#t:#t. (A | 0_[t]))^n for all n >= 0;");
    folder.run(&["check", "m.spt", "--certificate", "c"]).exits(0).says("for all n >= 0: holds");
    folder.run(&["verify", "c"]).exits(0).says("for all n >= 0: holds");
}

#[test]
fn the_invariant_is_stated_in_the_words_of_the_model() {
    let model = format!("{RING}prove coherent Ring for all n >= 2;");
    run("check", model, &[]).exits(0).says("holds (induction engine)").says("exactly one thread is at Run{k}");
}

#[test]
fn a_certificate_does_not_depend_on_the_order_of_the_parameters() {
    let goal = "param m = 1; prove deadlock-free Ring | (??a. 0)^m for all n >= 2, m >= 0;";
    let folder = Folder::with(format!("{RING}{goal}"));
    folder.run(&["check", "m.spt", "--certificate", "c"]).exits(0).says("holds (induction engine)");
    folder.run(&["verify", "c"]).exits(0).says("for all m >= 0, n >= 2: holds");
}

#[test]
fn a_family_that_resists_is_named_at_its_line_with_a_hint_for_the_property() {
    // No cube is 5, but the kernel does not know that. The search for a failure ends at n = 4, which is not valid.
    let cases = [
        ("coherent", "?left. 0", "racing", "a priority between those steps"),
        ("deadlock-free", "?never. 0", "a deadlock", "each wait"),
    ];
    for (property, fault, reason, hint) in cases {
        let model = format!(
            "param n = 1; param end = 1 / (4 - n);\nP{{k}} := if k * k * k != 5 then ??go. P{{(k+1) % n}} else\n{fault};\nprove {property} P{{0}} \\ [never] for all n >= 1;"
        );
        let run = run("check", model, &[]).exits(3).says("unknown").says("m.spt:3:1").says(reason).says(hint);
        assert_eq!(cases.iter().filter(|(.., hint)| run.out.contains(hint)).count(), 1, "{run}");
    }
}

#[test]
fn a_large_instance_is_answered_by_its_family() {
    let folder = Folder::with(
        "param n = 4;
        Gate{k} := if k < n then ?in{k}. Gate{k+1} else Drain{n};
        Drain{k} := if k > 0 then !out{k-1}. Drain{k-1} else Gate{0};
        Guest{k} := !in{k}. ?out{k}. !!leave{k}. Guest{k};
        prove deadlock-free (Gate{0} | (par k in 0..n-1 : Guest{k})) \\ [in{*}, out{*}];",
    );
    folder.run(&["check", "m.spt", "--set", "n=1000", "--certificate", "c"]).exits(0).says("holds (induction engine)");
    folder.run(&["verify", "c"]).exits(0).says("n = 1000: holds");
    let certificate = folder.read("c");
    assert!(certificate.contains("\"member\""), "{certificate}");
    folder.write("c", certificate.replace("\"n\":1000", "\"n\":2"));
    folder.run(&["verify", "c"]).exits(1).says("its family is for n >= 3");
}

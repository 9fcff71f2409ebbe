//! The text of `Claims.v`.

use super::claim::Exported;
use crate::base::Numbered;
use crate::kernel::Theorem;

const HEADER: &str = "\
(** The claims of a certificate, written by [coherer export].

    Compare each model with your own. Calculus.v and Verdicts.v say what the theorems mean. *)

From Coherer Require Import Checker.
Local Open Scope process_scope.
";

#[derive(Default)]
pub struct Script {
    models: Numbered<String>,
    text: String,
}

impl Script {
    pub fn prove(&mut self, number: usize, theorem: &Theorem, exported: &Exported) {
        let Exported { model, premises, verdict, property, process, proof } = exported;
        let (position, is_new) = self.models.insert_full(model.clone());
        let name = format!("model_{}", position + 1);
        if is_new {
            self.text += &format!("\nDefinition {name} : model := {model}.\n");
        }
        self.text += &format!("\n{}\n", comment(&theorem.to_string()));
        self.text += &format!("Theorem claim_{number} : {premises}{verdict} {name} {property} {process}.\n");
        self.text += &format!("Proof. {proof} Qed.\n");
    }

    pub fn skip(&mut self, number: usize, theorem: &Theorem, reason: &str) {
        self.text +=
            &format!("\n{}\n", comment(&format!("Claim {number} is not exported, as {reason}.\n   {theorem}")));
    }

    pub fn finish(self) -> String {
        format!("{HEADER}{}", self.text)
    }
}

/// Coq's comments nest, and it looks for strings in them.
fn comment(text: &str) -> String {
    format!("(* {} *)", text.replace('"', "'").replace("(*", "( *").replace("*)", "* )"))
}

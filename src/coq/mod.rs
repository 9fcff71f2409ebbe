//! A certificate as a Coq project: the library of `theories/coq`, the model, and a theorem for each claim.
//!
//! Only `plain`, `family` and `print` bear on what a theorem says. The rest finds arguments for the checker in Coq.

mod claim;
mod family;
mod library;
mod plain;
mod print;
mod rehearsal;
mod script;

use crate::base::Stop;
use crate::kernel::{Certificate, Refusal, Theorem};
use script::Script;

/// The files of a Coq project that proves the claims of a certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoqProject {
    /// The name and the text of each file.
    pub files: Vec<(&'static str, String)>,
    /// Every claim of the certificate, in order. The theorem of the first is `claim_1`.
    pub claims: Vec<CoqClaim>,
}

/// What has become of one claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoqClaim {
    /// The claim, as the kernel has checked it.
    pub theorem: Theorem,
    /// Why the project has no theorem for it, if it has none.
    pub skipped: Option<String>,
}

/// Verifies a certificate, and writes its claims as theorems for Coq to check. It does not need Coq itself.
pub fn export_coq(certificate: &Certificate) -> Result<CoqProject, Refusal> {
    let theorems = certificate.verify()?;
    let source = certificate.source()?;
    let mut script = Script::default();
    let mut claims = Vec::new();
    for (claim, theorem) in certificate.claims().iter().zip(theorems) {
        let number = claims.len() + 1;
        let skipped = match claim::export(&source, claim) {
            Ok(exported) => {
                script.prove(number, &theorem, &exported);
                None
            }
            Err(fault @ Stop::Fault(_)) => return Err(fault.into()),
            Err(stop) => Some(claim::reason(&stop)),
        };
        if let Some(reason) = &skipped {
            script.skip(number, &theorem, reason);
        }
        claims.push(CoqClaim { theorem, skipped });
    }
    let mut files = library::files();
    files.push(("Claims.v", script.finish()));
    Ok(CoqProject { files, claims })
}

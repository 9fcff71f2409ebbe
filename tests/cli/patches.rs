//! What `repair` prints is a patch for the usual tools.

use crate::harness::{Folder, Run};

#[test]
fn git_and_patch_make_the_change_that_write_makes() {
    let far_apart = format!("A := ?a. B;\n\n{}B := ?b. 0;\nA\n", "// café\n".repeat(9));
    let texts = [
        far_apart.clone(),
        far_apart.trim_end().to_owned(),
        far_apart.replace('\n', "\r\n"),
        format!("\u{feff}{far_apart}"),
        "?a. 0".to_owned(),
    ];
    let folder = Folder::with("");
    std::fs::create_dir(folder.path("my models")).unwrap();
    let absolute = folder.path("m.spt").canonicalize().unwrap();
    for path in ["m.spt", "./my models/m.spt", absolute.to_str().unwrap()] {
        for text in &texts {
            folder.write(path, text);
            folder.write("fix", folder.run(&["repair", path, "--write"]).exits(0).out);
            let repaired = folder.read(path);
            assert_ne!(&repaired, text);
            for tool in ["git apply fix", "patch -p1 --batch --fuzz 0 < fix"] {
                folder.write(path, text);
                Run::from(folder.shell(tool).output().unwrap()).exits(0);
                assert_eq!(folder.read(path), repaired, "{tool}");
            }
        }
    }
}

//! The models of `theories/`, which are built into the library.

use include_dir::{Dir, include_dir};

static THEORIES: Dir = include_dir!("$CARGO_MANIFEST_DIR/theories");

/// The file name and the text of each bundled model, in order of name.
pub fn theories() -> impl Iterator<Item = (&'static str, &'static str)> {
    THEORIES.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)))
}

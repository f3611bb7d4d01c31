//! Prints `minplus.h`: the declarations of the crate above, set into `frame.h`.

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(here.join("cbindgen.toml"))?;
    let builder = cbindgen::Builder::new().with_config(config).with_src(here.join("../src/lib.rs"));
    let mut declarations = Vec::new();
    builder.generate()?.write(&mut declarations);
    // cbindgen can prefix an enumerator only with the whole name of its type.
    let declarations = String::from_utf8(declarations)?.replace("MINPLUS_STATUS_", "MINPLUS_");
    print!("{}", include_str!("../frame.h").replace("@DECLARATIONS@", declarations.trim()));
    Ok(())
}

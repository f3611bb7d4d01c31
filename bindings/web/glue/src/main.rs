//! Does what `wasm-bindgen --target web --out-name native MODULE --out-dir FOLDER` does. That command
//! brings a test runner and an HTTP server, and takes several times as long to build.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, module, folder] = &Vec::from_iter(std::env::args())[..] else {
        return Err("expected MODULE FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).out_name("native").web(true)?.typescript(true);
    Ok(bindgen.remove_name_section(true).generate(folder)?)
}

//! Links for the robot's board.

fn main() {
    println!("cargo::rerun-if-changed=../robot/memory.x");
    println!("cargo::rustc-link-search={}/../robot", env!("CARGO_MANIFEST_DIR"));
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
}

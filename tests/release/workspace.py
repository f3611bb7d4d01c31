"""Makes an unpacked release a user of today's crates: `workspace.py TODAY LIST.toml`.

It runs in the release's folder. Each published crate there keeps its tests, its examples and those
of its docs, but loses its source, and depends on today's crate of that name instead.
"""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

Crate = dict[str, Any]

SUITE = "minplus-conformance"
HAL = "minplus-hal"
OUTSIDE_BACK_END = "example-back-end"


def crates_in(folder: Path) -> dict[str, Crate]:
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    packages = json.loads(subprocess.check_output(command, cwd=folder))["packages"]
    return {crate["name"]: crate for crate in packages}


def folder_of(crate: Crate) -> Path:
    return Path(crate["manifest_path"]).parent


def table(title: str, keys: dict[str, Any]) -> str:
    """For strings, booleans and lists of strings, JSON's spelling is also TOML's."""
    lines = (f"{key} = {json.dumps(value, default=str)}\n" for key, value in keys.items())
    return f"[{title}]\n{''.join(lines)}"


def package(name: str, crate: Crate) -> str:
    keys = {"name": name, "version": crate["version"], "edition": crate["edition"]}
    # The release's own warnings, and those that come of leaving tests out, are no break.
    lints = table("lints.rust", {"warnings": "allow"})
    return table("package", keys | {"autobins": False, "autotests": False}) + lints


def dependencies(crate: Crate, ours: dict[str, dict[str, Any]], *more: str) -> str:
    """All that the crate and its tests depend on. `ours` says where our own crates are."""
    wanted = {name: ours[name] | {"default-features": False} for name in more}
    for request in crate["dependencies"]:
        name = request["name"]
        if request["target"] is None:
            wanted[name] = ours.get(name, {"version": request["req"]}) | {
                "features": request["features"],
                "default-features": request["uses_default_features"],
            }
    return "".join(table(f"dependencies.{name}", keys) for name, keys in wanted.items())


def doc_examples(source: Path) -> str:
    """A library with nothing in it but the doc comments' examples, and the pages they include."""
    pages = []
    for file in sorted(source.glob("**/*.rs")):
        text = file.read_text()
        pages += [file.parent / page for page in re.findall(r'doc = include_str!\("(.*?)"', text)]
        if examples := re.findall(r"^ *//[/!] ```(?s:.*?)```\n", text, re.MULTILINE):
            pages.append(file.with_suffix(".rs.md"))
            pages[-1].write_text(re.sub(r"(?m)^ *//[/!] ?", "", "".join(examples)))
    return "".join(
        f"#[doc = include_str!({json.dumps(str(page))})]\nmod page_{number} {{}}\n"
        for number, page in enumerate(pages)
    )


def programs(crate: Crate) -> str:
    """Its tests and examples."""
    manifest = ""
    for target in crate["targets"]:
        if (kind := target["kind"][0]) in ("test", "example"):
            keys = {"name": target["name"], "path": target["src_path"]}
            keys["required-features"] = target.get("required-features", [])
            manifest += table(f"[{kind}]", keys)
    return manifest


def as_user(crate: Crate, ours: dict[str, dict[str, Any]], unit_tests: list[Path]) -> str:
    name, folder = crate["name"], folder_of(crate)
    is_library = any("lib" in target["kind"] for target in crate["targets"])
    (folder / "examples.rs").write_text(doc_examples(folder / "src"))
    features = {
        feature: [other for other in implied if other in crate["features"]]
        + [f"{name}/{feature}"] * is_library
        for feature, implied in crate["features"].items()
    }
    manifest = package(f"released-{name}", crate) + table("features", features)
    manifest += table("lib", {"path": "examples.rs", "test": False})
    manifest += dependencies(crate, ours, *[name] * is_library) + programs(crate)
    for file in unit_tests:
        if file.is_relative_to(folder / "src"):
            manifest += table("[test]", {"name": file.parent.name, "path": file})
    return manifest


def main() -> None:
    root, today = Path.cwd(), Path(sys.argv[1])
    listed = tomllib.loads(Path(sys.argv[2]).read_text())
    unit_tests = [root / file for file in listed.get("unit_tests", [])]
    released = crates_in(root)
    ours = {name: {"path": folder_of(crate)} for name, crate in crates_in(today).items()}
    # The crates' own tests use the suite's hidden items, so they get the release's copy of it.
    # The outside back end, and the suite's own tests, get today's.
    with_old_suite = ours | {SUITE: {"package": "old-suite", "path": root / "old-suite"}}

    suite, back_end = released[SUITE], released[OUTSIDE_BACK_END]
    old_source = {"path": folder_of(suite) / "src/lib.rs", "test": False, "doctest": False}
    manifests = {
        root / "old-suite": package("old-suite", suite)
        + table("lib", old_source)
        + dependencies(suite, ours),
        folder_of(back_end): package(OUTSIDE_BACK_END, back_end)
        + programs(back_end)
        + dependencies(back_end, ours),
    }
    # The release's two ends of the SPI protocol, for a test that joins each to today's other.
    hal, old_hal = released[HAL], {"path": root / "old-hal", "features": ["spi"]}
    old_source = old_source | {"path": folder_of(hal) / "src/lib.rs"}
    manifests[root / "old-hal"] = (
        package("old-hal", hal) + table("lib", old_source) + table("features", {"spi": []})
    ) + dependencies(hal, with_old_suite)
    manifests[root / "both-ends"] = (
        package("both-ends", hal)
        + table("[test]", {"name": "both-ends", "path": today / "tests/release/spi.rs"})
        + dependencies(hal, with_old_suite)
        + table("dependencies.old-hal", old_hal)
        + table(f"dependencies.{HAL}", ours[HAL] | {"features": ["spi"]})
    )
    for crate in released.values():
        if crate["publish"] != []:
            sources = ours if crate is suite else with_old_suite
            manifests[folder_of(crate)] = as_user(crate, sources, unit_tests)

    members = [folder.relative_to(root) for folder in manifests]
    workspace = {"resolver": "3", "members": [*members, "probe"], "exclude": ["firmware"]}
    manifests[root] += table("workspace", workspace)
    for folder, manifest in manifests.items():
        folder.mkdir(exist_ok=True)
        (folder / "Cargo.toml").write_text(manifest)

    with open("examples.list", "w") as examples:
        for target in released["minplus"]["targets"]:
            if target["kind"] == ["example"]:
                print(target["name"], ",".join(target.get("required-features", [])), file=examples)

    for manifest in root.glob("firmware/*/Cargo.toml"):
        manifest.write_text(manifest.read_text().replace('"../.."', json.dumps(str(today))))


if __name__ == "__main__":
    main()

"""What scripts/package needs to know of the workspace's crates."""

import json
import subprocess
import sys
from collections import defaultdict
from typing import Any

Crate = dict[str, Any]

METADATA = ["description", "license", "readme", "rust_version", "keywords", "categories"]


def published(crates: list[Crate]) -> list[Crate]:
    return [crate for crate in crates if crate["publish"] != []]


def print_published(crates: list[Crate]) -> None:
    """Prints each published crate's name and version, and fails if it lacks metadata."""
    for crate in published(crates):
        if missing := [key for key in METADATA if not crate[key]]:
            sys.exit(f"error: {crate['name']} has no {', '.join(missing)}")
        print(crate["name"], crate["version"])


def implied(feature: str, table: dict[str, list[str]]) -> frozenset[str]:
    """The feature, and those of the same crate that it turns on."""
    others = (implied(other, table) for other in table[feature] if other in table)
    return frozenset([feature]).union(*others)


def print_combinations(crates: list[Crate]) -> None:
    """Prints a line for each set of features to check: none, each, each two, and all.

    No code depends on more than two at once, and every set of them would take minutes.
    """
    for crate in published(crates):
        if not any("lib" in target["kind"] for target in crate["targets"]):
            continue
        table = crate["features"]
        sets = [frozenset[str]()] + [
            implied(feature, table) for feature in table.keys() - {"default"}
        ]
        combinations = {a | b for a in sets for b in sets} | {frozenset[str]().union(*sets)}
        for combination in sorted(map(sorted, combinations)):
            print(crate["name"], json.dumps(combination))


def print_probe(crates: list[Crate]) -> None:
    """Prints a manifest that asks of other people's crates all that the workspace does.

    Beside it, those crates keep the features with which clippy checked them, whichever of ours are
    on. Otherwise wgpu would be checked again for many a combination.
    """
    print('[package]\nname = "probe"\nedition = "2024"')
    requests: defaultdict[str, list[Crate]] = defaultdict(list)
    for crate in crates:
        for request in crate["dependencies"]:
            if request["source"]:
                kind = "build-dependencies" if request["kind"] == "build" else "dependencies"
                platform = f"target.'{request['target']}'." if request["target"] else ""
                requests[f"{platform}{kind}.{request['name']}"].append(request)
    for table, alike in requests.items():
        version = ", ".join(sorted({request["req"] for request in alike}))
        features = sorted({feature for request in alike for feature in request["features"]})
        has_defaults = any(request["uses_default_features"] for request in alike)
        print(f'[{table}]\nversion = "{version}"\nfeatures = {json.dumps(features)}')
        print(f"default-features = {json.dumps(has_defaults)}")


def main() -> None:
    jobs = {"published": print_published, "combinations": print_combinations, "probe": print_probe}
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"])
    jobs[sys.argv[1]](json.loads(metadata)["packages"])


if __name__ == "__main__":
    main()

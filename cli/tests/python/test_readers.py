"""What the command writes opens in NumPy and zarr-python, without a warning."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import zarr

pytestmark = pytest.mark.filterwarnings("error")

DTYPES = ["float64", "float32", "uint16", "uint32", "uint64", "int32", "int64"]


@pytest.mark.parametrize("dtype", DTYPES)
def test_each_type_has_the_costs(minplus, dtype):
    Path("g").write_text("from,to,w\nZürich,007,4\n007,=c,3\n", encoding="utf-8")
    none = np.inf if dtype.startswith("float") else np.iinfo(dtype).max
    expected = np.array([[none, 0, 3], [0, 4, 7]], dtype)
    for file in ["c.npy", "c.zarr"]:
        minplus(f"costs g --from 007,Zürich --dtype {dtype} -o {file}")

    np.testing.assert_array_equal(np.load("c.npy"), expected, strict=True)
    store = zarr.open_group("c.zarr", mode="r")
    np.testing.assert_array_equal(store["costs"][:], expected, strict=True)
    assert list(store["source"][:]) == ["007", "Zürich"]
    assert list(store["target"][:]) == ["Zürich", "007", "=c"]

    shutil.rmtree("c.zarr/costs/c")
    unwritten = np.nan if dtype.startswith("float") else none - 1
    np.testing.assert_array_equal(store["costs"][:], np.full((2, 3), unwritten, dtype))


def test_a_store_of_many_blocks_has_its_scale_and_version(minplus):
    Path("g").write_text("".join(f"{i} {(i + 1) % 700} 0.25\n" for i in range(700)))
    minplus("costs g --all --cutoff 100.1 -o c.zarr")
    minplus("costs g --all --cutoff 100.1 -o c.npy")
    ring = (np.arange(700) - np.arange(700)[:, None]) % 700 / 4
    ring[ring > 100] = np.inf

    store = zarr.open_group("c.zarr", mode="r")
    np.testing.assert_array_equal(store["costs"][:], ring)
    np.testing.assert_array_equal(np.load("c.npy", mmap_mode="r"), ring)
    assert store["costs"].metadata.dimension_names == ("source", "target")
    about = store.attrs["minplus"]
    assert (about["format_version"], about["decimals"], about["cutoff"]) == (1, 2, "100.1")


def test_an_empty_matrix_opens(minplus):
    Path("g").write_text("source,target\n")
    minplus("costs g --all -o c.npy")
    minplus("costs g --all -o c.zarr")
    assert np.load("c.npy").shape == zarr.open_group("c.zarr", mode="r")["costs"][:].shape == (0, 0)

"""Keeping compiled kernels on disk."""

import shutil
import textwrap
from pathlib import Path

import pytest

import nx_planar_emulator as nxp
from nx_planar_emulator._runtime import disk_cache

from ..support import run_python, start_python

SEARCH = """
    import logging, sys, networkx as nx, nx_planar_emulator as nxp
    logging.basicConfig(level=logging.INFO, stream=sys.stdout)
    print(nxp.terminal_distance_matrix(nx.path_graph(9), [0, 8]).max())
"""

ONE_KERNEL = """
    import logging, sys
    logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(msg).9s")
    from nx_planar_emulator._runtime.kernels import kernel
    from nx_planar_emulator._runtime.lanes import padded
    print(kernel(padded)(33))
"""
COMPILED = "Compiling\n64"
LOADED = "64"


def read_only(folder):
    """Return code that refuses all writing under a folder. Permissions would not bind root."""
    return f"""
    import os, sys
    def refuse(event, args):
        writes = event == "os.mkdir" or (event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR))
        if writes and str(args[0]).startswith({str(folder)!r}):
            raise PermissionError(13, "Permission denied")
    sys.addaudithook(refuse)
    """


def copy_of_package(folder):
    package = folder / "nx_planar_emulator"
    shutil.copytree(Path(nxp.__file__).parent, package, ignore=shutil.ignore_patterns("__py*"))
    return package


FULL_DISK = """
    import pathlib
    write_bytes = pathlib.Path.write_bytes
    def write_little(path, content):
        write_bytes(path, content[:10])
        if len(content) > 10:
            raise OSError(28, "No space left on device")
    pathlib.Path.write_bytes = write_little
"""


def test_only_the_first_process_compiles(tmp_path):
    first, second = (run_python(SEARCH, NUMBA_CACHE_DIR=tmp_path) for _ in range(2))
    assert "Compiling" in first
    assert "Compiling" not in second
    assert second.endswith("8.0")


def test_a_change_of_any_source_or_of_the_version_compiles_anew(tmp_path):
    package = copy_of_package(tmp_path)
    (package / "_graph" / "probe.py").write_text(
        "from .._runtime.kernels import kernel\nfrom .near import FAR\n"
        "@kernel\ndef far(): return FAR"
    )
    (package / "._api.py").write_bytes(b"\xff")  # macOS leaves such files on foreign disks
    (package / "_graph" / "near.py").write_text("from .far import FAR")
    code = f"""
        import logging, sys
        sys.path.insert(0, {str(tmp_path)!r})
        logging.basicConfig(level=logging.INFO, stream=sys.stdout, format="%(msg).9s")
        from nx_planar_emulator._graph.probe import far
        print(far())
    """

    def after_adding(line, file):
        with open(package / file, "a") as source:
            source.write(line)
        return run_python(code, "-B", NUMBA_CACHE_DIR=tmp_path / "cache").split()

    assert after_adding("FAR = 5\n", "_graph/far.py") == ["Compiling", "5"]
    assert after_adding("no source\n", "notes.txt") == ["5"]
    assert after_adding("FAR = 6\n", "_graph/far.py") == ["Compiling", "6"]
    assert after_adding("__version__ = '9'\n", "__init__.py") == ["Compiling", "6"]
    assert len(list(tmp_path.rglob("*.nbc"))) == 1


def test_a_change_inside_a_zip_archive_compiles_anew(tmp_path):
    package = copy_of_package(tmp_path / "tree")
    archive = tmp_path / "package.zip"
    code = f"\n    import sys; sys.path.insert(0, {str(archive)!r})" + ONE_KERNEL
    for width, expected in (32, "Compiling\n64"), (32, "64"), (40, "Compiling\n40"):
        source = (Path(nxp.__file__).parent / "_runtime" / "lanes.py").read_text()
        (package / "_runtime" / "lanes.py").write_text(f"{source}WIDTH = {width}")
        shutil.make_archive(tmp_path / "package", "zip", package.parent)
        assert run_python(code, NUMBA_CACHE_DIR=tmp_path / "cache") == expected


def test_kernels_load_from_a_read_only_folder(tmp_path):
    assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == COMPILED
    assert run_python(read_only(tmp_path.anchor) + ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == LOADED


def test_kernels_load_from_a_read_only_package_although_another_folder_is_writable(tmp_path):
    package = copy_of_package(tmp_path)
    code = f"\n    import sys; sys.path.insert(0, {str(tmp_path)!r})" + ONE_KERNEL
    assert run_python(code, NUMBA_CACHE_DIR="") == COMPILED
    assert run_python(read_only(package) + code, NUMBA_CACHE_DIR=tmp_path / "other") == LOADED


def test_works_where_no_folder_is_writable_and_never_tries_one_by_tempfile(tmp_path):
    no_tempfile = "\n    import tempfile; tempfile.TemporaryFile = lambda **_: sys.exit('probed')"
    code = read_only(tmp_path.anchor) + no_tempfile + ONE_KERNEL
    assert run_python(code, NUMBA_CACHE_DIR=tmp_path).endswith("64")
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_no_file(tmp_path):
    assert run_python(FULL_DISK + ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == COMPILED
    assert not list(tmp_path.rglob("*.*"))


def test_compiling_ahead_fails_on_a_full_disk(tmp_path):
    # A module of this name runs in each process that the command starts.
    (tmp_path / "sitecustomize.py").write_text(textwrap.dedent(FULL_DISK))
    code = """
        from nx_planar_emulator import __main__
        del __main__.WARM_UP_CALLS[1:]
        __main__.main()
    """
    process = start_python(code, NUMBA_CACHE_DIR=tmp_path / "cache", PYTHONPATH=tmp_path)
    _, errors = process.communicate(timeout=600)
    assert process.returncode == 1
    assert "No space left on device. Set NUMBA_CACHE_DIR" in errors


@pytest.fixture
def files_in_tmp_path(monkeypatch, tmp_path):
    """The files of a kernel with a long name, in an empty cache."""
    monkeypatch.setattr(
        disk_cache, "cache_folders", lambda: disk_cache.Folders(tmp_path, [tmp_path])
    )
    monkeypatch.setattr(disk_cache, "failures", [])
    return disk_cache.KernelFiles(test_a_change_of_any_source_or_of_the_version_compiles_anew)


def refuse_as_windows_does(draft, file):
    raise PermissionError(13, "Access is denied")


def test_a_file_that_another_process_holds_open_counts_as_saved(
    files_in_tmp_path, monkeypatch, tmp_path
):
    files_in_tmp_path.write("variant", b"the other's code")
    monkeypatch.setattr(Path, "replace", refuse_as_windows_does)
    files_in_tmp_path.write("variant", b"our code")
    assert disk_cache.failures == []
    assert list(files_in_tmp_path.read("variant")) == [b"the other's code"]
    assert len(list(tmp_path.iterdir())) == 1


def test_a_refusal_that_leaves_no_file_is_a_failure(files_in_tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "replace", refuse_as_windows_does)
    files_in_tmp_path.write("variant", b"code")
    (failure,) = disk_cache.failures
    assert "Access is denied" in failure


def test_kernel_files_fit_wherever_the_package_does(files_in_tmp_path, monkeypatch, tmp_path):
    package = Path(nxp.__file__).parent
    longest_source = max(len(str(file.relative_to(package))) for file in package.rglob("*.py"))
    write_bytes = Path.write_bytes

    def write_within_limit(path, content):
        if len(f"__pycache__/{path.name}") > longest_source:
            raise FileNotFoundError(2, "The path is too long")
        write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_within_limit)
    files_in_tmp_path.write("variant" * 99, b"code")
    (file,) = tmp_path.iterdir()
    write_within_limit(file, file.read_bytes())
    assert list(files_in_tmp_path.read("variant" * 99)) == [b"code"]


def cut_short(content):
    return content[:100]


def with_a_flipped_bit(content):
    """Damage a name that is only shown to people, so that Numba would still load the file."""
    place = content.rindex(b"padded")
    return content[:place] + b"q" + content[place + 1 :]


def with_a_zeroed_block(content):
    return content[:300] + bytes(512) + content[812:]


@pytest.mark.parametrize("damage", [cut_short, with_a_flipped_bit, with_a_zeroed_block])
def test_a_damaged_file_is_replaced(tmp_path, damage):
    run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == COMPILED
    assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == LOADED


def test_each_processor_and_interpreter_has_a_file_of_its_own(tmp_path):
    # Python reads its build settings by the name of its flags, so Numba is imported first.
    other_abi = "\n    import numba, sys; numba.njit(lambda: 0)(); sys.abiflags = 'x'" + ONE_KERNEL
    for expected in COMPILED, LOADED:
        assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path) == expected
        assert run_python(other_abi, NUMBA_CACHE_DIR=tmp_path) == expected
        generic = run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path, NUMBA_CPU_NAME="generic")
        assert generic == expected
    assert len(list(tmp_path.rglob("*.nbc"))) == 3


def test_each_setting_of_the_optimizer_has_a_file_of_its_own(tmp_path):
    for setting in (
        {"NUMBA_OPT": "0"},
        {"NUMBA_OPT": "max"},
        {"NUMBA_LOOP_VECTORIZE": "0"},
        {"NUMBA_SLP_VECTORIZE": "1"},
        {},
    ):
        assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path, **setting) == COMPILED
    assert run_python(ONE_KERNEL, NUMBA_CACHE_DIR=tmp_path, NUMBA_OPT="3") == LOADED


def test_generic_kernels_load_on_another_processor(tmp_path):
    other_processor = """
    import llvmlite.binding
    llvmlite.binding.get_host_cpu_name = lambda: "another"
    llvmlite.binding.get_host_cpu_features = llvmlite.binding.FeatureMap
    """
    settings = {"NUMBA_CACHE_DIR": tmp_path, "NUMBA_CPU_NAME": "generic"}
    assert run_python(ONE_KERNEL, **settings) == COMPILED
    assert run_python(other_processor + ONE_KERNEL, **settings) == LOADED

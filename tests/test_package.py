"""The wheel, the public API and the direction of imports."""

import ast
import graphlib
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pixelspice

ROOT = Path(__file__).parents[1]
LAYERS = ["spice", "noise", "measure", "study", "golden", "report", "frames"]


def imports():
    found = {}
    for path in (ROOT / "pixelspice").rglob("*.py"):
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        statements = [node for node in ast.parse(path.read_text()).body if isinstance(node, ast.ImportFrom)]
        found[name] = {node.module for node in statements if node.module.startswith(("pixelspice.", "pyspice_models"))}
    return found


def test_imports_run_one_way():
    graph = imports()
    graphlib.TopologicalSorter({name: used - {name} for name, used in graph.items()}).prepare()
    for name, used in graph.items():
        assert not any(module.startswith("pyspice_models") for module in used), f"{name} knows a particular pixel"
        layer = name.split(".")[1:2]
        if layer and layer[0] in LAYERS:
            later = LAYERS[LAYERS.index(layer[0]) + 1 :]
            assert not [module for module in used if module.split(".")[1] in later], name


def test_every_public_name_is_there_and_documented():
    reference = (ROOT / "docs" / "api.md").read_text()
    for name in pixelspice.__all__:
        assert getattr(pixelspice, name).__doc__
        assert f"`{name}" in reference


def test_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {
            "pixelspice",
            "pyspice_models",
        }
        wheel.extractall(tmp_path / "site packages")
    script = "import pixelspice as p; print(p.__file__, p.check_golden('reset-modes', {'mode': 'hard'}).passed)"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site packages")}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)
    assert done.stdout == f"{tmp_path}/site packages/pixelspice/__init__.py True\n", done.stderr


def test_setup_prints_the_command_where_it_may_not_install(write, tmp_path):
    for name, script in (("apt-get", "exit 1"), ("id", "echo 1000")):
        write(f"bin/{name}", f"#!/bin/sh\n{script}\n").chmod(0o755)
    command = ["/bin/sh", ROOT / "scripts" / "system-package.sh", "ngspice"]
    done = subprocess.run(command, capture_output=True, text=True, env={"PATH": str(tmp_path / "bin")})
    assert done.returncode == 1
    assert "sudo sh -c 'apt-get update" in done.stderr

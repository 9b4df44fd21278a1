"""Builds the wheel, installs it in a fresh environment, and runs tests/python against it there."""

import os
from pathlib import Path

from conftest import GANTRY, ROOT, run


def test_the_installed_wheel():
    # CUDA for every architecture would double the time, and the program's own build has compiled it.
    # The compiler is named as in that build, so that the cache serves the library.
    settings = {"CMAKE_ARGS": "-DGANTRY_CUDA=OFF -DGANTRY_WERROR=ON", "CXX": os.environ.get("CXX", "c++")}
    run(ROOT / "scripts/wheel", "dist", env=os.environ | settings)
    (wheel,) = Path("dist").glob("*manylinux*.whl")
    run(Path(ROOT, "build/wheel-tools/bin/python"), "-m", "venv", "env")
    run("env/bin/pip", "install", "-q", f"{wheel}[mpp]", "pytest", "pandas", "matplotlib")
    (module,) = Path("env").rglob("gantry/_core*.so")
    borrowed = [line.split()[0] for line in run("ldd", module).stdout.splitlines() if "gantry.libs" not in line]
    assert not [name for name in borrowed if name.startswith(("libtbb", "libhwy", "libfmt", "libzip", "libpugi"))]
    run(
        "env/bin/python",
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        ROOT / "tests/python",
        env=os.environ | {"GANTRY": str(GANTRY)},
    )


def test_a_missing_library_is_named_by_its_package():
    without = ["-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_pugixml=ON"]
    assert "apt-get install libhwy-dev libpugixml-dev" in run("cmake", "-S", ROOT, "-B", "b", *without, status=1).stderr

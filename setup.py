"""Builds the C library and the command with make, and puts them into the Python package."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_py import build_py

BUILD = Path(os.environ.get("TRUEPOLE_BUILD", "build"))


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        products = [BUILD / "libtruepole.so", BUILD / "truepole"]
        make = ["make", f"-j{os.cpu_count()}", f"BUILD={BUILD}", *map(str, products)]
        if subprocess.run(make).returncode != 0:
            raise SystemExit("make failed. scripts/install-packages build installs what it needs.")
        # The layout of an installation, in which the command finds its vectors.
        native = Path(self.build_lib) / "truepole" / "native"
        shutil.rmtree(native, ignore_errors=True)
        shutil.copytree("vectors", native / "share/truepole/vectors")
        for product, folder in zip(products, ("lib", "bin"), strict=True):
            (native / folder).mkdir()
            shutil.copy(product, native / folder)


class WheelForAnyPython(bdist_wheel):  # type: ignore[misc]
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class NativeDistribution(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


(BUILD / "python").mkdir(parents=True, exist_ok=True)
setup(
    version=re.findall(r'TP_VERSION "(.*)"', Path("include/truepole/status.h").read_text())[0],
    distclass=NativeDistribution,
    cmdclass={"build_py": BuildWithLibrary, "bdist_wheel": WheelForAnyPython},
    options={
        "build": {"build_base": str(BUILD / "python")},
        "egg_info": {"egg_base": str(BUILD / "python")},
    },
)

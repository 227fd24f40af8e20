"""Builds the wheel, with the native library in it. It needs nothing but Python and the .NET SDK."""
from __future__ import annotations

import base64
import hashlib
import os
import shutil
import subprocess
import sysconfig
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
NATIVE_PROJECT = HERE.parent / "native" / "Crt.Bindings.Native.csproj"


class UnsupportedOperation(Exception):
    """What PEP 517 has a back end raise for a hook that it cannot offer."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("The sources are the whole repository. Build a wheel, or install from a clone.")


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Spares pip a build of the library only to learn the package's name."""
    for name, content in _metadata().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return f"{_stem()}.dist-info"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    package = HERE / "crtkernels"
    files = {f"crtkernels/{path.name}": path.read_bytes() for path in [*package.glob("*.py"), package / "py.typed"]}
    files |= _library() | _metadata()
    record = f"{_stem()}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    wheel = f"{_stem()}-{_tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _library() -> dict[str, bytes]:
    """From the folder CRT_LIBRARY, or else built from the clone."""
    with tempfile.TemporaryDirectory() as built:
        folder = os.environ.get("CRT_LIBRARY") or _publish(built)
        files = {f"crtkernels/lib/{path.name}": path.read_bytes() for path in sorted(Path(folder).glob("libcrt*"))}
    if not files:
        raise SystemExit(f"There is no libcrt in {folder}.")
    return files


def _publish(folder: str) -> str:
    if not NATIVE_PROJECT.exists():
        raise SystemExit("crtkernels is built within a clone of its repository: pip install ./bindings/python")
    if shutil.which("dotnet") is None:
        raise SystemExit("Building crtkernels from a clone needs the .NET 10 SDK, and dotnet is not on the PATH.")
    settings = ["--output", folder, "-nodeReuse:false", "--nologo", "-p:RunAnalyzers=false"]
    subprocess.run(["dotnet", "publish", NATIVE_PROJECT, *settings], check=True)
    return folder


def _metadata() -> dict[str, bytes]:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {project['version']}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
    ]
    for extra, needs in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {need}; extra == "{extra}"' for need in needs)]
    wheel = ["Wheel-Version: 1.0", "Generator: wheel_backend", "Root-Is-Purelib: false", f"Tag: {_tag()}"]
    return {
        f"{_stem()}.dist-info/METADATA": "\n".join([*lines, ""]).encode(),
        f"{_stem()}.dist-info/WHEEL": "\n".join([*wheel, ""]).encode(),
        f"{_stem()}.dist-info/LICENSE": (HERE.parents[1] / "LICENSE").read_bytes(),
    }


def _stem() -> str:
    return "{name}-{version}".format_map(tomllib.loads((HERE / "pyproject.toml").read_text())["project"])


def _tag() -> str:
    """The library is called through ctypes, so one wheel serves every version of Python."""
    return "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()

"""Builds the wheel, the source distribution and the editable install. It needs nothing but Python and the .NET SDK."""
from __future__ import annotations

import base64
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import time
import tomllib
import zipfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
PACKAGE = HERE / "crtkernels"

# The native library's sources. In a clone they are links, and in a source distribution copies.
SOURCES = HERE / "sources"

# The oldest that .NET compiles for.
MACOS = "12_0"


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    paths = [HERE / "pyproject.toml", HERE / "wheel_backend.py", *_package_files(), *HERE.glob("tests/**/*.py")]
    files = {path.relative_to(HERE).as_posix(): path.read_bytes() for path in [*paths, *_source_files()]}
    files["PKG-INFO"] = _description()
    sdist = f"{_stem()}.tar.gz"
    with tarfile.open(Path(sdist_directory, sdist), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for name, content in sorted(files.items()):
            entry = tarfile.TarInfo(f"{_stem()}/{name}")
            entry.size, entry.mtime = len(content), int(os.environ.get("SOURCE_DATE_EPOCH", time.time()))
            archive.addfile(entry, io.BytesIO(content))
    return sdist


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Spares pip a build of the library only to learn the package's name."""
    for name, content in _metadata().items():
        path = Path(metadata_directory, name)
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return f"{_stem()}.dist-info"


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    library = _library()
    files = {f"crtkernels/{path.name}": path.read_bytes() for path in _package_files()}
    files |= {f"crtkernels/lib/{name}": content for name, content in library.items()}
    return _write_wheel(wheel_directory, files, _platform_tag(library))


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    """The library goes into the package's own folder. Python's path gets a folder that holds only a link to that."""
    library = _library()
    shutil.rmtree(PACKAGE / "lib", ignore_errors=True)
    (PACKAGE / "lib").mkdir()
    for name, content in library.items():
        (PACKAGE / "lib" / name).write_bytes(content)
    link = HERE / "build" / "editable" / PACKAGE.name
    link.parent.mkdir(parents=True, exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(PACKAGE)
    return _write_wheel(wheel_directory, {"crtkernels.pth": os.fsencode(link.parent) + b"\n"}, _platform_tag(library))


def _package_files() -> list[Path]:
    return [*sorted(PACKAGE.glob("*.py")), PACKAGE / "py.typed"]


def _source_files() -> Iterator[Path]:
    for folder, inner, names in os.walk(SOURCES, followlinks=True):
        inner[:] = [name for name in inner if name not in ("bin", "obj")]
        yield from (Path(folder, name) for name in names)


def _write_wheel(folder: str, files: dict[str, bytes], system: str) -> str:
    # The library is called through ctypes, so one wheel serves every version of Python.
    tag = f"py3-none-{system}"
    about = f"Wheel-Version: 1.0\nGenerator: wheel_backend\nRoot-Is-Purelib: false\nTag: {tag}\n"
    files = files | _metadata() | {f"{_stem()}.dist-info/WHEEL": about.encode()}
    record = f"{_stem()}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    wheel = f"{_stem()}-{tag}.whl"
    with zipfile.ZipFile(Path(folder, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _library() -> dict[str, bytes]:
    """From the folder CRT_LIBRARY, or else built from the sources."""
    with tempfile.TemporaryDirectory() as built:
        folder = os.environ.get("CRT_LIBRARY") or _publish(built)
        files = {path.name: path.read_bytes() for path in sorted(Path(folder).glob("libcrt*"))}
    if not files:
        raise SystemExit(f"There is no libcrt in {folder}.")
    return files


def _publish(folder: str) -> str:
    project = (SOURCES / "bindings" / "native").resolve()
    if not project.is_dir():
        raise SystemExit("This copy of crtkernels lacks its C# sources. Install from a clone or a source distribution.")
    if shutil.which("dotnet") is None:
        raise SystemExit("Building crtkernels needs the .NET 10 SDK, and dotnet is not on the PATH.")
    settings = ["--output", folder, "-nodeReuse:false", "--nologo"]
    unchecked = ["-p:RunAnalyzers=false", "-p:TreatWarningsAsErrors=false", "-p:WarningLevel=0"]
    subprocess.run(["dotnet", "publish", *settings, *unchecked], cwd=project, check=True)
    return folder


def _platform_tag(library: dict[str, bytes]) -> str:
    """What the library needs of a system. One that was built for this CPU alone, or not for glibc, promises nothing."""
    machine = platform.machine()
    if sys.platform == "darwin":
        return f"macosx_{MACOS}_{machine}"

    # It links only to glibc, and names each version of that from which it takes a symbol.
    glibc = [int(minor) for content in library.values() for minor in re.findall(rb"\0GLIBC_2\.(\d+)", content)]
    if glibc and (machine != "x86_64" or "libcrt-avx2.so" in library):
        return f"manylinux_2_{max(glibc)}_{machine}"
    return re.sub("[-.]", "_", sysconfig.get_platform())


def _description() -> bytes:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.2",
        f"Name: {project['name']}",
        f"Version: {project['version']}",
        f"Summary: {project['description']}",
        f"License: {project['license']['text']}",
        f"Requires-Python: {project['requires-python']}",
    ]
    for extra, needs in project["optional-dependencies"].items():
        lines += [f"Provides-Extra: {extra}", *(f'Requires-Dist: {need}; extra == "{extra}"' for need in needs)]
    return "\n".join([*lines, ""]).encode()


def _metadata() -> dict[str, bytes]:
    return {
        f"{_stem()}.dist-info/METADATA": _description(),
        f"{_stem()}.dist-info/LICENSE": (SOURCES / "LICENSE").read_bytes(),
    }


def _stem() -> str:
    return "{name}-{version}".format_map(tomllib.loads((HERE / "pyproject.toml").read_text())["project"])


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()

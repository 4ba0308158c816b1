"""Put the Go program into the wheel, and tag that for its platform.

GOOS and GOARCH choose another platform. BENCH_BUILT names a folder that already has the program, and gets the licences that go with it.
"""

from __future__ import annotations

import os
import re
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so it needs no C library.
TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_{macos}_0_x86_64",
    "darwin/arm64": "macosx_{macos}_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def oldest_macos(program: Path) -> int:
    """As the Mach-O file's LC_BUILD_VERSION states it, which depends on the Go that built it."""
    build_version, header = 0x32, 32
    data, at = program.read_bytes(), header
    while (command := struct.unpack_from("<4I", data, at))[0] != build_version:
        at += command[1]
    return int(command[3] >> 16)


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ between releases
    def go(self, *arguments: str) -> str:
        environment = {**os.environ, "CGO_ENABLED": "0", "GOAMD64": "v1"}
        return subprocess.run(["go", *arguments], cwd=self.root, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout

    def copy_licences(self, folder: Path) -> None:
        """The notices of Go, and of each module that is linked in."""
        modules = self.go("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", "./bench")
        for line in {"go " + self.go("env", "GOROOT").strip(), *filter(None, modules.splitlines())}:
            module, source = line.split(" ", 1)
            (folder / module).mkdir(parents=True, exist_ok=True)
            for notice in Path(source).iterdir():
                if re.match("licen[cs]e|copying|notice", notice.name, re.IGNORECASE):
                    for file in notice.iterdir() if notice.is_dir() else [notice]:
                        shutil.copyfile(file, folder / module / file.name)

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            raise RuntimeError("an editable install would have no program; install without -e, and again after a change")
        platform = "/".join(self.go("env", "GOOS", "GOARCH").split())
        self.work = tempfile.TemporaryDirectory()
        folder = Path(os.environ.get("BENCH_BUILT") or self.work.name)
        program = folder / ("bench.exe" if platform.startswith("windows") else "bench")
        if not program.exists():
            self.go(
                "build",
                "-trimpath",
                "-buildvcs=false",
                f"-ldflags=-s -w -X main.version=v{self.metadata.version}",
                "-o",
                str(program),
                "./bench",
            )
        self.copy_licences(folder / "licences")
        for path in (program, folder / "licences"):
            build_data["force_include"][str(path)] = f"blossombench/bin/{path.name}"
        build_data["pure_python"] = False
        if platform in TAGS:
            macos = oldest_macos(program) if platform.startswith("darwin") else None
            build_data["tag"] = "py3-none-" + TAGS[platform].format(macos=macos)
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()

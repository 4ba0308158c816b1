"""Put the Go program into the wheel, and tag that for its platform.

GOOS and GOARCH choose another platform. BENCH_BUILT names a folder that already has the program, and the licences that go with it.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so it needs no C library. Go 1.26 needs macOS 12.
TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ between releases
    def go(self, *arguments: str) -> str:
        environment = {**os.environ, "CGO_ENABLED": "0", "GOAMD64": "v1"}
        return subprocess.run(["go", *arguments], cwd=self.root, env=environment, check=True, stdout=subprocess.PIPE, text=True).stdout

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
        for path in (program, folder / "licences"):
            if path.exists():
                build_data["force_include"][str(path)] = f"blossombench/bin/{path.name}"
        build_data["pure_python"] = False
        if platform in TAGS:
            build_data["tag"] = f"py3-none-{TAGS[platform]}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.work.cleanup()

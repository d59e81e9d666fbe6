"""In a checkout, builds the engine and the estimators before they are packed. A source archive has them already."""

from __future__ import annotations

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

HERE = Path(__file__).resolve().parent
IS_CHECKOUT = (HERE.parent / "scripts" / "python" / "main.ts").exists()


class VersionHook(MetadataHookInterface):
    """The package has the engine's version."""

    def update(self, metadata: dict[str, Any]) -> None:
        folder = HERE.parent if IS_CHECKOUT else HERE / "src" / "softmeans" / "_engine"
        metadata["version"] = json.loads((folder / "package.json").read_text("utf-8"))["version"]


class EngineHook(BuildHookInterface):  # type: ignore[type-arg, unused-ignore]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not IS_CHECKOUT:
            return
        npm = shutil.which("npm")
        if npm is None:
            raise RuntimeError("Building softmeans from its repository needs Node 20 or later, with npm: nodejs.org")
        subprocess.run([npm, "run", "--silent", "build:python"], cwd=HERE.parent, check=True)

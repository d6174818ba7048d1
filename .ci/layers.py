"""Checks that the includes of the given C files point down the layers, never up."""
import re
import sys
from pathlib import Path

LAYERS = ["kernels/support/", "kernels/element/", "kernels/mesh/", "kernels/physics/",
          "kernels/space/", "kernels/dense/", "kernels/simd/", "kernels/generate/",
          "kernels/operator/", "estimators/", "io/", "solver/", "tools/", "tests/"]


def layer(path: str) -> int | None:
    return next((number for number, start in enumerate(LAYERS) if path.startswith(start)), None)


def faults(path: str) -> list[str]:
    own = layer(path)
    if own is None:
        return [f"{path}: is in no layer: move it, or add its folder to {__file__}"]
    found = []
    for number, line in enumerate(Path(path).read_text(encoding="utf-8").splitlines(), 1):
        include = re.match(r'\s*#\s*include\s*"([^"]+)"', line)
        if include and (".." in include[1] or (layer(include[1]) or 0) > own):
            found.append(f"{path}:{number}: {include[1]} is not below {LAYERS[own]}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(fault for path in sys.argv[1:] for fault in faults(path)) or 0)

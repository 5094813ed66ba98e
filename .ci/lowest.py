"""Print, as constraints for pip, the lowest version of each dependency that pyproject.toml admits."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["cluster"]:
    name, floor = re.findall(r"^([\w.-]+).*>=([\w.]+)", requirement)[0]
    print(f"{name}=={floor}")

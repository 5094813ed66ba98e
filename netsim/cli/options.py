"""These are the fixed choices of the command's options."""

from enum import StrEnum, auto


class EngineOption(StrEnum):
    """These are the choices of `--engine`."""

    AUTO = auto()
    SIMPY = auto()
    COMPILED = auto()


class OutputFormat(StrEnum):
    """These are the choices of `--format`."""

    TABLE = auto()
    JSON = auto()
    CSV = auto()


class PictureFormat(StrEnum):
    """These are the choices of `--figures`."""

    SVG = auto()
    PNG = auto()
    PDF = auto()

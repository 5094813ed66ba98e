"""A user's SimPy processes name the parts that they may fail and repair."""

from netsim.core.input.user_objects import Own


def handled_by(*processes: Own) -> list[str]:
    lists = (each.thing.components for each in processes)
    return [name for names in lists for name in ([names] if isinstance(names, str) else names)]

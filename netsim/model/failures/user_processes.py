"""A user's SimPy processes name the parts that they may fail and repair."""

from netsim.core.input.user_objects import UserObject


def controlled_parts(*processes: UserObject) -> list[str]:
    """Return the kinds, names and patterns of the parts that the processes may fail and repair."""
    lists = (each.value.components for each in processes)
    return [name for names in lists for name in ([names] if isinstance(names, str) else names)]

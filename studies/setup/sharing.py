"""Parameters that are hard to change, and so have one value for a whole batch."""

from collections.abc import Iterable

from gapminer.compute.errors import GapMinerError
from gapminer.studies.state.settings import Settings, as_typed


def shared_parameters(settings: Settings, names: Iterable[str]) -> tuple[str, ...]:
    """Their exact names. Raises unless a batch can hold them and still vary something."""
    spelled = as_typed(settings).spelled
    shared = tuple(dict.fromkeys(settings.column(spelled(name)).name for name in names if name))
    for name in shared:
        if settings.column(name).role != "parameter":
            raise GapMinerError(
                f"{name!r} is no parameter, so a batch cannot share its value; "
                "name a column that you set."
            )
    if shared and not _leaves_any(settings, shared):
        raise GapMinerError(
            "If a batch shares all of its parameters, its trials are all alike; let one vary."
        )
    return shared


def _leaves_any(settings: Settings, shared: tuple[str, ...]) -> bool:
    return bool({*settings.names("parameter")} - {*shared, *settings.follows})


def with_sharing(settings: Settings, given: Iterable[str] | None) -> Settings:
    """Without `given`, a column that is no parameter any more lapses."""
    if given is not None:
        same = shared_parameters(settings, given)
    else:
        parameters = set(settings.names("parameter"))
        same = tuple(name for name in settings.same if name in parameters)
    return settings.model_copy(update={"same": same if _leaves_any(settings, same) else ()})

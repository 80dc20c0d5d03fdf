"""What a study asks, in one sentence."""

from gapminer.compute.errors import counted
from gapminer.studies.setup.checkup.finding import joined
from gapminer.studies.state.formulas import columns_in
from gapminer.studies.state.measured import Measured


def question_of(measured: Measured) -> str:
    """Such as "Varying lr and layers to maximize val_acc; 3 other results are kept."."""
    settings = measured.settings
    varied = joined([n for n in settings.names("parameter") if n not in settings.follows], 6)
    aims = joined(settings.aims)
    used = {*columns_in([*measured.formulas.objectives, *measured.formulas.constraints])}
    kept = sum(name not in used for name in settings.names("outcome"))
    if not varied:
        sentence = f"Nothing is varied yet{f' to {aims}' if aims else ''}"
    elif aims:
        sentence = f"Varying {varied} to {aims}"
    elif measured.has_windows:
        sentence = f"Varying {varied} to find settings whose results are allowed"
    else:
        sentence = f"With no goal yet, varying {varied} to fill gaps"
    if rules := len(settings.constraints):
        sentence += f", under {counted(rules, 'constraint')}"
    if kept:
        noun = "other result" if used & {*settings.names("outcome")} else "result"
        sentence += f"; {counted(kept, noun)} {'is' if kept == 1 else 'are'} kept"
    return f"{sentence}."

from gmcal.validation.finding import Finding
from gmcal.validation.rules import rule


@rule(60, once=True)
def long_name(evidence):
    for name in evidence.system.components:
        if len(name) > 10:
            yield Finding("long-name", "note", "A long name", f"{name} is a long name.")

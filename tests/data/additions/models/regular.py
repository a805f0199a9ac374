from gmcal.models.equation import Equation, interactions, pairs, suffix


def excess(x, temperature, values, form):
    def mean(i, j):
        return sum(form.value(suffix(*pair), temperature, values) for pair in ((i, j), (j, i))) / 2

    return sum(mean(i, j) * x[i] * x[j] for i, j in pairs(len(x)))


EQUATION = Equation("Regular", "gᴱ/RT = Σ xi xj (τij + τji)/2", excess, interactions)

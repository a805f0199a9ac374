"""ln γ from an exported file, by the formulas of its program and with nothing of gmcal's."""

import re

import numpy as np


def nrtl(x, tau, alpha):
    weight = np.exp(-alpha * tau)
    total = x @ weight
    mean = x @ (tau * weight) / total
    return mean + (weight * (tau - mean)) @ (x / total)


def uniquac(x, tau, r, q, qp):
    phi, theta, inner = r / (x @ r), q / (x @ q), x * qp / (x @ qp)
    size = np.log(phi) + 1 - phi - 5 * q * (np.log(phi / theta) + 1 - phi / theta)
    return size + qp * (1 - np.log(inner @ tau) - tau @ (inner / (inner @ tau)))


def wilson(x, factors):
    return 1 - np.log(factors @ x) - (x / (factors @ x)) @ factors


def _grid(text, names, forward, backward):
    """The matrix of each letter, and the columns of the table of sizes."""
    pairs, _, sizes = text.partition("\n\n")
    _, head, *rows = (line.split("\t") for line in pairs.splitlines())

    def matrix(letter):
        found = np.zeros((len(names), len(names)))
        for row in rows:
            i, j, cells = (
                names.index(row[0]),
                names.index(row[1]),
                dict(zip(head, row, strict=True)),
            )
            found[i, j] = cells[letter + forward]
            found[j, i] = cells.get(letter + backward, found[i, j])
        return found

    return matrix, _sizes(sizes)


def _sizes(text):
    return np.array([line.split("\t")[1:] for line in text.strip().splitlines()[1:]], float).T


def aspen(text, names, x, t):
    m, sizes = _grid(text, names, "IJ", "JI")
    if "NRTL" in text:
        tau = m("A") + m("B") / t + m("E") * np.log(t) + m("F") * t
        return nrtl(x, tau, m("C") + m("D") * (t - 273.15))
    factors = np.exp(m("A") + m("B") / t + m("C") * np.log(t) + m("D") * t)
    return uniquac(x, factors, *sizes) if "UNIQUAC" in text else wilson(x, factors)


def dwsim(text, names, x, t):
    m, sizes = _grid(text, names, "12", "21")
    rest, rt = m("B") * t + m("C") * t**2, 1.98721 * t
    if "NRTL" in text:
        return nrtl(x, (m("A") + rest) / rt, m("alpha"))
    return uniquac(x, np.exp((rest - m("A")) / rt), *sizes, sizes[1])


def chemsep(text, names, x, t):
    order = ["7732-18-5", "123-91-1", "71-36-3", "108-88-3"]
    sizes, _, library = text.partition("[IPD]")
    energy, alpha = np.zeros((2, len(x), len(x)))
    assert "Units=cal/mol" in library
    for row in (line.split() for line in library.splitlines() if line[:1].isdigit()):
        i, j = order.index(row[0]), order.index(row[1])
        energy[i, j], energy[j, i] = row[2:4]
        alpha[i, j] = alpha[j, i] = row[4] if "NRTL" in text else 0
    reduced = energy * 4.184 / 8.314462618 / t
    if "NRTL" in text:
        return nrtl(x, reduced, alpha)
    r, q = _sizes(sizes)
    return uniquac(x, np.exp(-reduced), r, q, q)


def clapeyron(text, names, x, t):
    p = {
        key: np.array([row.replace(",", "").split() for row in rows.strip().splitlines()], float)
        for key, rows in re.findall(r"    (\w+) = \[(.*?)\]", text, re.DOTALL)
    }
    if "aspenNRTL(" in text:
        tau = p["t0"] + p["t1"] / t + p["t2"] * np.log(t) + p["t3"] * t
        return nrtl(x, tau, p["a0"] + p["a1"] * t)
    return uniquac(x, np.exp(-p["a"] / t), p["r"][0], p["q"][0], p["q_p"][0])


def thermo(text, names, x, t):
    """In thermo itself."""
    space = {}
    exec(text, space)
    assert space["components"] == names
    return np.log(space["model"].to_T_xs(t, x.tolist()).gammas())

"""Other libraries' flashes of an NRTL ternary, each in its default use. Needs `.[benchmarks]`."""

import warnings

import numpy as np


def matrices(system):
    model, t = system.model, system.temperature_K
    tau, alpha = np.zeros((2, 3, 3))
    for i, j in np.argwhere(~np.eye(3, dtype=bool)).tolist():
        tau[i, j], alpha[i, j] = model.tau(i, j, t), model.alpha(i, j, t)
    return tau, alpha, t


def yaeos_flash(system):
    import yaeos

    tau, alpha, t = matrices(system)
    model = yaeos.NRTL(tau, 0 * tau, alpha)

    def flash(feed):
        result = model.flash_t(feed, t)
        return [result["x"], result["y"]] if 0 < result["beta"] < 1 else [feed]

    return flash


def thermo_flash(system):
    import thermo

    tau, alpha, t = matrices(system)
    names = ["benzene", "cyclohexane", "dimethyl sulfoxide"]
    constants, properties = thermo.ChemicalConstantsPackage.from_IDs(names)
    model = thermo.NRTL(T=t, xs=[1 / 3] * 3, tau_as=tau.tolist(), alpha_cs=alpha.tolist())
    heats = {"HeatCapacityGases": properties.HeatCapacityGases}
    liquid = thermo.GibbsExcessLiquid(
        VaporPressures=properties.VaporPressures,
        VolumeLiquids=properties.VolumeLiquids,
        GibbsExcessModel=model,
        **heats,
    )
    flasher = thermo.FlashVLN(constants, properties, [liquid, liquid], thermo.IdealGas(**heats))
    return lambda feed: [phase.zs for phase in flasher.flash(T=t, P=1e6, zs=list(feed)).phases]


def thermo_boiling_flash(system, pressure_kPa):
    """With two liquids and an ideal vapour, for parameters b/T and Antoine's constants."""
    import thermo

    tau, alpha, t = matrices(system)
    constants, properties = thermo.ChemicalConstantsPackage.from_IDs(list(system.components))
    pressures = [thermo.VaporPressure() for _ in range(3)]
    for pressure, (a, b, c) in zip(
        pressures, (p.constants for p in system.vapour_pressures), strict=True
    ):
        pressure.add_correlation("given", "Antoine", 200, 600, A=a + 3, B=b, C=c)
    model = thermo.NRTL(T=t, xs=[1 / 3] * 3, tau_bs=(tau * t).tolist(), alpha_cs=alpha.tolist())
    heats = {"HeatCapacityGases": properties.HeatCapacityGases}
    liquid = thermo.GibbsExcessLiquid(
        VaporPressures=pressures,
        VolumeLiquids=properties.VolumeLiquids,
        GibbsExcessModel=model,
        **heats,
    )
    flasher = thermo.FlashVLN(constants, properties, [liquid, liquid], thermo.IdealGas(**heats))

    def flash(feed):
        return [
            phase.zs for phase in flasher.flash(T=t, P=1e3 * pressure_kPa, zs=list(feed)).phases
        ]

    return flash


def phasepy_flash(system):
    import phasepy
    from phasepy.equilibrium import lle, lle_init

    tau, alpha, t = matrices(system)
    # Its liquids need a pure component's constants, which cancel between two liquids.
    pure = {"Tc": 560.0, "Pc": 49.0, "Zc": 0.27, "Vc": 260.0, "w": 0.2, "Ant": [9.3, 2790.0, -52.0]}
    first, second, third = (phasepy.component(name=name, **pure) for name in "abc")
    mixture = phasepy.mixture(first, second)
    mixture.add_component(third)
    mixture.NRTL(alpha, tau * t, 0 * tau)
    model = phasepy.virialgamma(mixture, virialmodel="ideal_gas", actmodel="nrtl")

    def flash(feed):
        x, w, share = lle(*lle_init(feed, t, 1.01, model), feed, t, 1.01, model)
        return [x, w] if 0 < share < 1 and np.abs(x - w).max() > 1e-4 else [feed]

    return flash


PEERS = {"yaeos": yaeos_flash, "thermo": thermo_flash, "phasepy": phasepy_flash}


def answers(flash, feeds):
    """None where the library raises."""
    found = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for feed in feeds:
            try:
                found.append(np.array(flash(feed), dtype=float))
            except Exception:
                found.append(None)
    return found

"""Made-up papers in ThermoML, and archives of them."""

import io
import tarfile

from gmcal.knowledge.names import identify


def _compound(number, name):
    match = identify(name)
    key = f"<sStandardInChIKey>{match.chemical.key}</sStandardInChIKey>" if match else ""
    inside = f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>{key}<sCommonName>{name}</sCommonName>"
    return f"<Compound>{inside}</Compound>"


def _property(number, name, phase, compound=None):
    of = f"<RegNum><nOrgNum>{compound}</nOrgNum></RegNum>" if compound else ""
    return (
        f"<Property><nPropNumber>{number}</nPropNumber><Property-MethodID><PropertyGroup><G>"
        f"<ePropName>{name}</ePropName></G></PropertyGroup>{of}</Property-MethodID>"
        f"<PropPhaseID><ePropPhase>{phase}</ePropPhase></PropPhaseID></Property>"
    )


def _paper(doi, names, kelvins, phases, properties, rows):
    numbers = range(1, len(names) + 1)
    value = (
        "<PropertyValue><nPropNumber>{}</nPropNumber><nPropValue>{}</nPropValue></PropertyValue>"
    )
    parts = [
        '<?xml version="1.0" encoding="UTF-8"?><DataReport xmlns="http://example.org/ThermoML">',
        f"<Citation><sAuthor>Made up</sAuthor><yrPubYr>2000</yrPubYr><sDOI>{doi}</sDOI></Citation>",
        *map(_compound, numbers, names),
        "<PureOrMixtureData>",
        *(f"<Component><RegNum><nOrgNum>{k}</nOrgNum></RegNum></Component>" for k in numbers),
        *(_property(k, *each) for k, each in enumerate(properties, 1)),
        *(f"<PhaseID><ePhase>{phase}</ePhase></PhaseID>" for phase in phases),
        "<Constraint><ConstraintID><ConstraintType><eTemperature>Temperature, K</eTemperature>"
        f"</ConstraintType></ConstraintID><nConstraintValue>{kelvins}</nConstraintValue></Constraint>",
        *(
            f"<NumValues>{''.join(value.format(*cell) for cell in enumerate(row, 1))}</NumValues>"
            for row in rows
        ),
        "</PureOrMixtureData></DataReport>",
    ]
    return "".join(parts).encode()


def tie_line_paper(doi, names, lines, kelvins=298.15):
    phases = "Liquid mixture 1", "Liquid mixture 2"
    properties = [("Mole fraction", phase, k) for phase in phases for k in range(1, len(names))]
    rows = [(*first[:-1], *second[:-1]) for first, second in lines]
    return _paper(doi, names, kelvins, phases, properties, rows)


def gap_paper(doi, names, kelvins=298.15):
    return tie_line_paper(doi, names, [((0.1, 0.9), (0.95, 0.05))], kelvins)


def density_paper(doi, names, fractions=(0.1, 0.25, 0.4, 0.55, 0.7, 0.85), kelvins=298.15):
    properties = [("Mole fraction", "Liquid", 1), ("Mass density, kg/m3", "Liquid")]
    return _paper(doi, names, kelvins, ["Liquid"], properties, [(x, 900) for x in fractions])


def write_tgz(path, files):
    with tarfile.open(path, "w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return path

"""Tables of model parameters, as papers print them and other programs keep them."""

from gmcal.files.tables.parameters.finding import find_parameters
from gmcal.files.tables.parameters.meanings import MEANINGS, Meaning
from gmcal.files.tables.parameters.table import ParameterTable

__all__ = ["MEANINGS", "Meaning", "ParameterTable", "find_parameters"]

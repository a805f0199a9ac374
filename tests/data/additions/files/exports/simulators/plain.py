from gmcal.files.exports.simulators.common import Listing, Simulator, tabbed


def listing(system):
    return Listing("".join(tabbed(*item) + "\n" for item in system.model.values.items()))


SIMULATOR = Simulator("Plain", ".txt", 90, listing)

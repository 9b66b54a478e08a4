"""Values of the named instances that other programs computed, beyond those in INDEX.tsv."""

OPTIMA: dict[str, float] = {
    "dense-30-3": 914243,
    "dense-40-3": 1686963,
    "dense-50-3": 2653485,
    "dense-60-3": 3933187,
    "dense-25-5": 569892,
    "dense-30-5": 843277,
    "dense-15-10": 156449,
    "dense-60-2": 4101488,
    "dense-80-2": 7425481,
}

PUBLIC_OPTIMA = ("rd50-3-dense-0", "rd50-3-sparse-0", "example", "DBN_11.uai", "Grids_11.uai", "g05_60.0")
"""The public files that are solved beside those of OPTIMA."""

BEST_KNOWN: dict[str, float] = {"dense-100-3": 11210876, "dense-100-5": 10837728, "phasing-500": 69745}

# As text, since the last digit gives the precision.
CSDP_OPTIMA: dict[str, dict[str, str]] = {
    "dense-30-3": {"bcd": "817378.2", "orthogonal": "887970.0"},
    "dense-40-3": {"bcd": "1530884.2", "orthogonal": "1637695.1"},
    "dense-25-5": {"bcd": "429074.9", "orthogonal": "515898.2"},
    "dense-30-5": {"bcd": "667665.8", "orthogonal": "771101.3"},
    "dense-15-10": {"bcd": "222.4", "orthogonal": "97810.3"},
    "dense-80-2": {"bcd": "7188021.0", "orthogonal": "7368891.6"},
    "dense-100-3": {"bcd": "10617141.3", "orthogonal": "10973954.3"},
    "dense-100-5": {"bcd": "9803837.0", "orthogonal": "10272581.5"},
    "rd50-3-dense-0": {"bcd": "950.71", "orthogonal": "1021.96"},
    "rd50-3-sparse-0": {"bcd": "42.01", "orthogonal": "148.60"},
    "example": {"bcd": "-75.69", "orthogonal": "21.99"},
    "DBN_11.uai": {"bcd": "-148.4313", "orthogonal": "-148.4313"},
    "Grids_11.uai": {"bcd": "-415.2113", "orthogonal": "-415.2113"},
    "g05_60.0": {"bcd": "885.000", "orthogonal": "550.045"},
}

SDPLIB_OPTIMA: dict[str, dict[str, str]] = {
    "G11.txt": {"orthogonal": "629.1648"},
    "G32.txt": {"orthogonal": "1567.640"},
}

DNN_BOUNDS = {
    "assignment/nug12.dat": 568,
    "assignment/nug15.dat": 1141,
    "assignment/tai15a.dat": 377101,
    "assignment/rou15.dat": 350217,
    "assignment/esc16a.dat": 64,
}
"""Published values of the doubly non-negative relaxation, as the league's index lists them."""

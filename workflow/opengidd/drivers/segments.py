"""The four segments of the labour market (Bussolo et al. 2008, section 3.4)."""

from opengidd.core.arrays import Flags, Ints

SEGMENTS = ("farm_unskilled", "nonfarm_unskilled", "farm_skilled", "nonfarm_skilled")


def segment_of(farm: Flags, skilled: Flags) -> Ints:
    """Return each worker's index into `SEGMENTS`."""
    return 2 * skilled + ~farm

"""Two-terminal DC lines of a RAW file, as loads. powerio ignores where their voltage is held."""

import math

from pfdroop.grid.cases.data import Load
from pfdroop.grid.cases.sections import Device

MVAR_PER_MW = 0.5


def dc_line_loads(line: Device) -> list[Load]:
    """What the rectifier and the inverter draw. Voltages are in kV and currents in kA."""
    head, *ends = line
    ohms, setting, scheduled, compounding = (head.number(i) for i in (2, 3, 4, 6))
    if scheduled <= 0:
        raise head.error("the DC line has no scheduled voltage. Give it a positive VSCHD.")
    if head.whole(1) == 2:
        current = abs(setting) / 1e3
    else:  # the power is (scheduled + slope * current) * current, at the end that the sign names
        slope = ohms * (setting > 0) - compounding
        if (square := scheduled**2 + 4 * slope * abs(setting)) < 0:
            raise head.error("the DC line cannot carry its power. Correct SETVL or VSCHD.")
        current = 2 * abs(setting) / (scheduled + math.sqrt(square))
    delivered = (scheduled - compounding * current) * current
    return [
        Load(end.whole(0, None), complex(drawn, MVAR_PER_MW * abs(drawn)))
        for end, drawn in zip(ends, (delivered + ohms * current**2, -delivered), strict=True)
    ]

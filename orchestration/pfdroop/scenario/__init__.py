"""The scenario file: frozen, validated data, its reader and the bundled cases."""

from pfdroop.scenario.bundled import bundled_cases, case_text
from pfdroop.scenario.converter import Controller, Converter
from pfdroop.scenario.events import Event
from pfdroop.scenario.fields import Bus
from pfdroop.scenario.islands import Island
from pfdroop.scenario.loader import ScenarioSource, as_scenario, load_scenario, parse_scenario
from pfdroop.scenario.model import Scenario
from pfdroop.scenario.network import Grid, Line, Load, Stiff
from pfdroop.scenario.profile import Profile
from pfdroop.scenario.timeline import Level, Piece
from pfdroop.scenario.topology import Switching

__all__ = [
    "Bus",
    "Controller",
    "Converter",
    "Event",
    "Grid",
    "Island",
    "Level",
    "Line",
    "Load",
    "Piece",
    "Profile",
    "Scenario",
    "ScenarioSource",
    "Stiff",
    "Switching",
    "as_scenario",
    "bundled_cases",
    "case_text",
    "load_scenario",
    "parse_scenario",
]

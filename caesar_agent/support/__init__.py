"""Which passages a claim rests on, and whether they bear it out. Pure functions."""

from caesar_agent.support._assessment import Assessment, assess, pick
from caesar_agent.support._grades import Support
from caesar_agent.support._rewording import Rewording, rewording
from caesar_agent.support._selection import Selection, select
from caesar_agent.support._veto import veto

__all__ = [
    "Assessment",
    "Rewording",
    "Selection",
    "Support",
    "assess",
    "pick",
    "rewording",
    "select",
    "veto",
]

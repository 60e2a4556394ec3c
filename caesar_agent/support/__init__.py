"""Which passages a claim rests on, and whether they bear it out. Pure functions."""

from caesar_agent.support._assessment import Assessment, assess, may_rest_on, wrong_value
from caesar_agent.support._grades import Support
from caesar_agent.support._rewording import Rewording, rewording
from caesar_agent.support._selection import Selection, is_struck_out, needed, select
from caesar_agent.support._veto import veto

__all__ = [
    "Assessment",
    "Rewording",
    "Selection",
    "Support",
    "assess",
    "is_struck_out",
    "may_rest_on",
    "needed",
    "rewording",
    "select",
    "veto",
    "wrong_value",
]

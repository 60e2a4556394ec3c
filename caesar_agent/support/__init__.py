"""Which passages a claim rests on, and whether they bear it out. Pure functions."""

from caesar_agent.support._grades import Support
from caesar_agent.support._rewording import Rewording, rewording
from caesar_agent.support._selection import Pick, pick
from caesar_agent.support._veto import veto

__all__ = ["Pick", "Rewording", "Support", "pick", "rewording", "veto"]

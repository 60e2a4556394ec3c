"""Judges decide whether passages support a claim, also after they were reworded."""

from caesar_agent.judges._chat import ChatJudge
from caesar_agent.judges._nli import NliJudge
from caesar_agent.judges._protocol import Judge, JudgeError

__all__ = ["ChatJudge", "Judge", "JudgeError", "NliJudge"]

"""A judge that runs a natural language inference model on this machine."""

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.public import public
from caesar_agent.judges._entailment import EntailmentModel
from caesar_agent.support import Rewording, rewording

# The share of the usual doubt that is allowed when words changed: 0.4 becomes 0.7.
_DOUBT_OF_NEW_WORDS = 0.5


@public()
class NliJudge:
    """Asks an NLI model whether the evidence entails the claim. Needs the `nli` extra.

    The model is loaded at once, so that a download never counts against a check's time-out.
    `NliJudge("MoritzLaurer/DeBERTa-v3-base-mnli-fever-anli", threshold=0.1)` is more accurate
    than the default, and smaller.

    Args:
        model: A Hugging Face model name or a folder, with a label named "entailment".
        threshold: The least probability of entailment that counts as support.
    """

    def __init__(self, model: str = "facebook/bart-large-mnli", *, threshold: float = 0.4) -> None:
        if not 0 < threshold < 1:
            raise InvalidArgumentError(f"threshold must be between 0 and 1, not {threshold!r}.")
        self.name = f"nli:{model}:{threshold}"
        self._threshold = threshold
        self._model = EntailmentModel(model)

    def __repr__(self) -> str:
        return f"NliJudge(name={self.name!r})"

    def supports(self, claim: str, evidence: str, *, cited: str | None = None) -> bool:
        """Whether `evidence` entails `claim`, and says the same as `cited` if that is given.

        Args:
            claim: The sentence to judge.
            evidence: The passages as the page has them now.
            cited: The passages as they were cited, if an edit is judged.
        """
        if cited is None:
            return self._model.entailments([(evidence, claim)])[0] >= self._threshold
        # Such models overlook a dropped word, and take related words for the same.
        edit = rewording(claim, cited, evidence)
        if edit is Rewording.LOSS:
            return False
        doubt = (1 - self._threshold) * (_DOUBT_OF_NEW_WORDS if edit is Rewording.WORDS else 1)
        pairs = dict.fromkeys([(evidence, cited), (cited, evidence), (evidence, claim)])
        return min(self._model.entailments(list(pairs))) >= 1 - doubt

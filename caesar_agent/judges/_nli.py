"""A judge that runs a natural language inference model on this machine."""

from caesar_agent import support
from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.public import public
from caesar_agent.drift import Page
from caesar_agent.judges._entailment import EntailmentModel
from caesar_agent.support import Rewording, rewording

_THRESHOLD = 0.4
# Chosen with the DeBERTa model, on claims that `benchmarks.judges` does not report on.
_CONFIRMED_THRESHOLD = 0.01
# The share of the usual doubt that is allowed when words changed: 0.4 becomes 0.7.
_DOUBT_OF_NEW_WORDS = 0.5


@public()
class NliJudge:
    """Asks an NLI model whether the evidence entails the claim. Needs the `nli` extra.

    The model is loaded at once, so that a download never counts against a check's time-out.

    Args:
        model: A Hugging Face model name or a folder, with a label named "entailment".
            `MoritzLaurer/DeBERTa-v3-base-mnli-fever-anli` is faster, and better on rewordings.
        threshold: The least probability of entailment that counts as support.
        confirmed_threshold: The same, for a new claim that the rules confirm too. By default it is
            0.01, unless you change `threshold`, which then holds for every claim.
    """

    def __init__(
        self,
        model: str = "facebook/bart-large-mnli",
        *,
        threshold: float = _THRESHOLD,
        confirmed_threshold: float | None = None,
    ) -> None:
        if confirmed_threshold is None:
            confirmed_threshold = _CONFIRMED_THRESHOLD if threshold == _THRESHOLD else threshold
        if not 0 < threshold < 1:
            raise InvalidArgumentError(f"threshold must be between 0 and 1, not {threshold!r}.")
        if not 0 < confirmed_threshold <= threshold:
            raise InvalidArgumentError(
                f"confirmed_threshold must be above 0 and at most the threshold of {threshold}, "
                f"not {confirmed_threshold!r}."
            )
        self.name = f"nli:{model}:{threshold}"
        if confirmed_threshold != threshold:
            self.name += f":{confirmed_threshold}"
        self._threshold, self._confirmed_threshold = threshold, confirmed_threshold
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
            [probability] = self._model.entailments([(evidence, claim)])
            # Such models doubt any claim that adds a harmless word, which the rules allow for.
            is_open = self._confirmed_threshold <= probability < self._threshold
            return _rules_confirm(claim, evidence) if is_open else probability >= self._threshold
        # They also overlook a dropped word, and take related words for the same.
        edit = rewording(claim, cited, evidence)
        if edit is Rewording.LOSS:
            return False
        doubt = (1 - self._threshold) * (_DOUBT_OF_NEW_WORDS if edit is Rewording.WORDS else 1)
        pairs = dict.fromkeys([(evidence, cited), (cited, evidence), (evidence, claim)])
        return min(self._model.entailments(list(pairs))) >= 1 - doubt


def _rules_confirm(claim: str, evidence: str) -> bool:
    page = Page("\n\n".join(evidence.splitlines()))
    return support.assess(claim, [support.select(page, claim)]).support.proven

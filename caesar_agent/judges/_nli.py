"""A judge that runs a natural language inference model on this machine."""

import threading
from typing import Any

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.extras import needs_extra
from caesar_agent._core.public import public
from caesar_agent.judges._protocol import JudgeError
from caesar_agent.support import Rewording, rewording

# The share of the usual doubt that is allowed when words changed: 0.4 becomes 0.7.
_DOUBT_OF_NEW_WORDS = 0.5


@public()
class NliJudge:
    """Asks an NLI model whether the evidence entails the claim. Needs the `nli` extra.

    The model is loaded at once, so that a download never counts against a check's time-out.

    Args:
        model: A Hugging Face model name or a folder, with a label named "entailment".
        threshold: The least probability of entailment that counts as support.
    """

    def __init__(self, model: str = "facebook/bart-large-mnli", *, threshold: float = 0.4) -> None:
        if not 0 < threshold < 1:
            raise InvalidArgumentError(f"threshold must be between 0 and 1, not {threshold!r}.")
        self.name = f"nli:{model}:{threshold}"
        self._threshold = threshold
        self._model = _Model(model)

    def __repr__(self) -> str:
        return f"NliJudge(name={self.name!r})"

    def supports(self, claim: str, evidence: str, *, cited: str | None = None) -> bool:
        """Whether `evidence` entails `claim`, and says the same as `cited` if that is given."""
        if cited is None:
            return self._model.entailment(evidence, claim) >= self._threshold
        # Such models overlook a dropped word, and take related words for the same.
        edit = rewording(claim, cited, evidence)
        if edit is Rewording.LOSS:
            return False
        doubt = (1 - self._threshold) * (_DOUBT_OF_NEW_WORDS if edit is Rewording.WORDS else 1)
        pairs = dict.fromkeys([(evidence, cited), (cited, evidence), (evidence, claim)])
        return all(self._model.entailment(*pair) >= 1 - doubt for pair in pairs)


class _Model:
    """A tokenizer and a classifier, safe to call from several threads."""

    def __init__(self, name: str) -> None:
        with needs_extra("nli", "NliJudge"):
            import torch
            from transformers import AutoModelForSequenceClassification, AutoTokenizer
        try:
            self._tokenizer: Any = AutoTokenizer.from_pretrained(name)
            self._classifier: Any = AutoModelForSequenceClassification.from_pretrained(name)
        except (OSError, ValueError) as error:
            raise JudgeError(f"The NLI model {name!r} could not be loaded: {error}") from error
        config = self._classifier.config
        labels = {label.lower(): index for index, label in config.id2label.items()}
        if "entailment" not in labels:
            raise InvalidArgumentError(
                f"{name!r} is not an NLI model: none of its labels is 'entailment'."
            )
        self._label = labels["entailment"]
        self._longest = min(
            self._tokenizer.model_max_length, getattr(config, "max_position_embeddings", 512)
        )
        self._inference_mode = torch.inference_mode
        self._lock = threading.Lock()

    def entailment(self, premise: str, hypothesis: str) -> float:
        """The probability that `premise` entails `hypothesis`."""
        with self._lock, self._inference_mode():
            # Page text such as "</s>" must not be read as the border between the two.
            inputs = self._tokenizer(
                premise, hypothesis, return_tensors="pt", split_special_tokens=True
            )
            if len(inputs["input_ids"][0]) > self._longest:
                # Cutting the text short could cut off the very words that changed.
                raise JudgeError(f"The text is longer than the model's {self._longest} tokens.")
            return float(self._classifier(**inputs).logits[0].softmax(-1)[self._label])

"""Runs a natural language inference model on pairs of texts, in batches."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.extras import needs_extra
from caesar_agent.judges._protocol import JudgeError

_BATCH_SIZE = 16
_MOST_PADDING = 1.5


@dataclass(eq=False)
class _Pair:
    tokens: Any
    length: int
    probability: float | None = None


class EntailmentModel:
    """A tokenizer and a classifier, safe to call from several threads.

    No caller waits for a batch to fill: the one that gets the model takes along the pairs of like
    length that other threads have queued.
    """

    def __init__(self, name: str) -> None:
        with needs_extra("nli", "NliJudge"):
            import torch
            from transformers import AutoModelForSequenceClassification, AutoTokenizer
        try:
            self._tokenizer: Any = AutoTokenizer.from_pretrained(name)
            # Some models are saved in half precision, which is many times slower on a CPU.
            self._classifier: Any = AutoModelForSequenceClassification.from_pretrained(
                name, dtype=torch.float32
            )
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
        self._tokenizing, self._running = threading.Lock(), threading.Lock()
        self._waiting: list[_Pair] = []

    def entailments(self, texts: Sequence[tuple[str, str]]) -> list[float]:
        """For each premise and hypothesis, the probability that the first entails the second."""
        pairs = [self._encode(*each) for each in texts]
        self._waiting.extend(pairs)
        try:
            with self._running:
                return [self._probability(pair) for pair in pairs]
        finally:
            for pair in pairs:
                self._waiting.remove(pair)

    def _encode(self, premise: str, hypothesis: str) -> _Pair:
        with self._tokenizing:
            # Page text such as "</s>" must not be read as the border between the two.
            tokens = self._tokenizer(premise, hypothesis, split_special_tokens=True)
        if (length := len(tokens["input_ids"])) > self._longest:
            # Cutting the text short could cut off the very words that changed.
            raise JudgeError(f"The text is longer than the model's {self._longest} tokens.")
        return _Pair(tokens, length)

    def _probability(self, pair: _Pair) -> float:
        while pair.probability is None:
            alike = (
                each
                for each in dict.fromkeys([pair, *self._waiting])
                if each.probability is None
                and 1 / _MOST_PADDING <= each.length / pair.length <= _MOST_PADDING
            )
            self._score(list(alike)[:_BATCH_SIZE])
        return pair.probability

    def _score(self, batch: list[_Pair]) -> None:
        inputs = self._tokenizer.pad([pair.tokens for pair in batch], return_tensors="pt")
        with self._inference_mode():
            scores = self._classifier(**inputs).logits.softmax(-1)[:, self._label]
        for pair, score in zip(batch, scores.tolist(), strict=True):
            pair.probability = score

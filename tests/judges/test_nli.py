import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from caesar_agent import CaesarError, InvalidArgumentError, Judge, MissingExtraError, NliJudge
from caesar_agent.judges import _nli

CLAIM = "Backups last 30 days."
OLD = "Backups are kept offsite for 30 days."
GRAMMAR = "Backups will be kept offsite for 30 days."
WORDS = "Backups are stored offsite for 30 days."


@pytest.fixture
def scores(monkeypatch):
    """Probabilities of entailment by premise and hypothesis, in place of a model's."""
    table = {}

    class Model:
        def __init__(self, name):
            pass

        def entailments(self, pairs):
            return [table.get(pair, 0.99) for pair in pairs]

    monkeypatch.setattr(_nli, "EntailmentModel", Model)
    return table


@pytest.mark.parametrize("pair", [(GRAMMAR, CLAIM), (GRAMMAR, OLD), (OLD, GRAMMAR)])
def test_an_edit_must_support_the_claim_and_say_the_same_both_ways(scores, pair):
    assert NliJudge().supports(CLAIM, GRAMMAR, cited=OLD)
    scores[pair] = 0.35
    assert not NliJudge().supports(CLAIM, GRAMMAR, cited=OLD)


def test_new_words_need_more_confidence_than_new_grammar(scores):
    scores[GRAMMAR, OLD] = scores[WORDS, OLD] = 0.55
    assert NliJudge().supports(CLAIM, GRAMMAR, cited=OLD)
    assert not NliJudge().supports(CLAIM, WORDS, cited=OLD)


def test_a_dropped_word_of_the_claim_is_refused_whatever_the_model_says(scores):
    shorter = OLD.replace(" offsite", "")
    assert not NliJudge().supports("Backups are offsite.", shorter, cited=OLD)
    assert NliJudge().supports(CLAIM, shorter, cited=OLD)
    assert NliJudge().supports(OLD, OLD.replace("offsite", "off-site"), cited=OLD)


def test_the_threshold_decides_and_is_part_of_the_name(scores):
    scores[OLD, CLAIM] = 0.7
    lenient, strict = NliJudge(), NliJudge(threshold=0.8)
    assert isinstance(lenient, Judge)
    assert (lenient.supports(CLAIM, OLD), strict.supports(CLAIM, OLD)) == (True, False)
    assert repr(lenient) != repr(strict)
    with pytest.raises(InvalidArgumentError, match="between 0 and 1"):
        NliJudge(threshold=50)


@pytest.mark.parametrize(
    ("claim", "probability", "expected"),
    [
        (CLAIM, 0.05, True),
        (CLAIM, 0.005, False),
        ("Copies survive a fire in the office.", 0.05, False),
        ("Copies survive a fire in the office.", 0.5, True),
    ],
)
def test_a_claim_that_the_rules_confirm_needs_less(scores, claim, probability, expected):
    scores[OLD, claim] = probability
    assert NliJudge().supports(claim, OLD) is expected


def test_how_much_less_can_be_set(scores):
    scores[OLD, CLAIM] = 0.05
    judge = NliJudge(confirmed_threshold=0.1)
    assert not judge.supports(CLAIM, OLD)
    assert judge.name != NliJudge().name
    with pytest.raises(InvalidArgumentError, match="at most the threshold"):
        NliJudge(confirmed_threshold=0.5)


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(MissingExtraError, match=r"\[nli\]"):
        NliJudge()


def tiny_model(folder, labels, favoured):
    """Save a real model that always gives one label."""
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    tokens = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]"]
    config = transformers.BertConfig(
        vocab_size=len(tokens),
        hidden_size=4,
        num_hidden_layers=1,
        num_attention_heads=1,
        intermediate_size=4,
        max_position_embeddings=32,
        initializer_range=0.5,
        id2label=dict(enumerate(labels)),
    )
    model = transformers.BertForSequenceClassification(config)
    with torch.no_grad():
        model.classifier.bias[labels.index(favoured)] = 9
    model.save_pretrained(folder)
    (folder / "vocab.txt").write_text("\n".join(tokens))
    return str(folder)


@pytest.mark.parametrize("favoured", ["ENTAILMENT", "neutral"])
def test_a_real_model_is_read_by_its_labels(tmp_path, favoured):
    judge = NliJudge(tiny_model(tmp_path, ["neutral", "ENTAILMENT", "contradiction"], favoured))
    assert judge.supports(CLAIM, OLD) is (favoured == "ENTAILMENT")
    with pytest.raises(CaesarError, match="longer than the model's 32 tokens"):
        judge.supports(CLAIM, OLD * 9)


def test_a_pair_scores_the_same_alone_and_in_a_batch(tmp_path):
    folder = tiny_model(tmp_path, ["neutral", "entailment"], "neutral")
    model = _nli.EntailmentModel(folder)
    pairs = [("word " * (8 + number % 5), "word " * (1 + number % 3)) for number in range(40)]
    alone = [model.entailments([pair])[0] for pair in pairs]
    assert len(set(alone)) > 1
    assert model.entailments(pairs) == pytest.approx(alone, rel=1e-5)
    with ThreadPoolExecutor(8) as pool:
        together = [each for [each] in pool.map(model.entailments, [[pair] for pair in pairs])]
    assert together == pytest.approx(alone, rel=1e-5)


def test_a_folder_without_an_nli_model_is_refused(tmp_path):
    pytest.importorskip("transformers")
    with pytest.raises(CaesarError, match="could not be loaded"):
        NliJudge(str(tmp_path))
    with pytest.raises(InvalidArgumentError, match="not an NLI model"):
        NliJudge(tiny_model(tmp_path, ["sad", "glad"], "glad"))

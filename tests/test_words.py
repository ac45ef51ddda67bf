import numpy as np
import pytest

from corridor.reporting.plain_figures import chance, change_in_words, money, percent, rounded


@pytest.mark.parametrize(
    ("averted", "words"),
    [
        ((5234, 2115, 13383), "5,200 fewer infections (2,100 to 13,000)"),
        ((-57.6, -412, -7.2), "58 more infections (7 to 410)"),
        ((10, -120, 340), "10 fewer infections (between 120 more and 340 fewer)"),
        ((1.02, 0.3, 6), "1 fewer infection (under 1 to 6)"),
        ((1.4, -0.1, 6), "1.4 fewer infections (under 1 to 6)"),
        ((0.2, 0.01, 0.9), "almost no change in infections"),
        ((0, 0, 0), "no change in infections"),
    ],
)
def test_wording_follows_the_numbers(averted, words):
    assert change_in_words(*averted) == words


def read_back(text):
    number, *words = text.removeprefix("about ").replace(",", "").replace("\u2212", "-").split()
    size = {"m": 1e6, "bn": 1e9}[words[0]] if words else 0.01 if "%" in number else 1
    return float(number.removesuffix("%")) * size


def test_rounding_never_moves_a_figure_by_a_tenth():
    random = np.random.default_rng(22)
    for number in random.choice([-1, 1], 4000) * 10 ** random.uniform(-3, 10, 4000):
        for text in (rounded(number, 100 * abs(number)), money(number, ""), percent(number)):
            assert read_back(text) == pytest.approx(number, rel=0.1), text
    for probability in random.uniform(0.05, 0.95, 1000):
        said = read_back(chance(probability))
        assert (said, 1 - said) == pytest.approx((probability, 1 - probability), rel=0.1)

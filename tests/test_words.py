import pytest

from corridor.reporting.words import change_in_words


@pytest.mark.parametrize(
    ("averted", "words"),
    [
        ((5234, 2115, 13383), "5,200 fewer infections (2,100 to 13,000)"),
        ((-57.6, -412, -7.2), "60 more infections (7 to 410)"),
        ((10, -120, 340), "between 120 more and 340 fewer infections"),
        ((1.2, 0.3, 6), "1 fewer infection (0 to 6)"),
        ((0, 0, 0), "no change in infections"),
    ],
)
def test_wording_follows_the_numbers(averted, words):
    assert change_in_words(*averted) == words

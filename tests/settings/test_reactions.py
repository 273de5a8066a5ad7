import pytest

from fixgw.script.recording_venue import typed_venue
from fixgw.settings.errors import InputError
from fixgw.settings.loading import settings_from
from fixgw.settings.reader import parse_yaml


@pytest.mark.parametrize(
    ("when", "then", "cause"),
    [
        ("{Acount: A}", "[{do: fill}]", "did you mean 'Account'"),
        ("{Side: sel}", "[{do: fill}]", "did you mean 'sell'"),
        ("{ExecID: A}", "[{do: fill}]", "a NewOrderSingle has no ExecID(17)"),
        ("{Account: A, 1: B}", "[{do: fill}]", "Account(1) is given twice"),
        ("{}", "[{do: fill}]", "it needs a field to match"),
        ("{1: A}", "[]", "it needs from 1 to"),
        ("{1: A}", "[{do: fil}]", "did you mean 'fill'"),
        ("{1: A}", "[{do: bust}, {do: fill}]", "bust needs a fill among the steps before it"),
        ("{1: A}", "[{do: cancel, price: 1}]", "cancel takes no price"),
        ("{1: A}", "[{do: fill, quantity: 1, fraction: 0.5}]", "not both"),
        ("{1: A}", "[{do: fill, fraction: 1.5}]", "is not a fraction"),
        ("{1: A}", "[{do: fill, price: 0}]", "above zero"),
    ],
)
def test_a_mistake_is_named_with_its_line(when, then, cause):
    with pytest.raises(InputError, match="line 2") as caught:
        settings_from(parse_yaml(f"reactions:\n  - {{when: {when}, then: {then}}}", "venue.yaml"))
    assert cause in str(caught.value)


def test_a_recording_writes_them_back_as_they_were():
    step = {"do": "fill", "fraction": "0.25", "price": "1.05", "after": "0.5"}
    settings = settings_from({"reactions": [{"when": {"Side": "sell"}, "then": [step]}]})
    assert settings_from(typed_venue(settings, 10**12)).reactions == settings.reactions

"""Receivers that users write."""

import functools
import threading

import mcvd
import pytest

LINK = {"molecules": 40, "memory": 10}


def majority(counts):
    return (counts >= 9).sum(axis=1) >= 2


@pytest.mark.parametrize("refresh", [False, True])
def test_its_interval_holds_the_exact_rate_on_any_number_of_threads(refresh):
    link = LINK | {"refresh": refresh, "precision": 0.02}
    [one], [two] = (mcvd.ber("repetition:3", receiver=majority, threads=n, **link) for n in [1, 2])
    [exact] = mcvd.ber("repetition:3", threshold=9, method="exact", **link | {"precision": 1e-3})
    assert list(one) == list(exact)
    assert (one["receiver"], one["decoder"], one["stop"]) == ("python:majority", None, "precision")
    assert one["ber_high"] - one["ber_low"] <= 0.04 * one["ber"]
    assert abs(one["ber"] - exact["ber"]) < one["ber_high"] - one["ber_low"]
    assert (one["words"], one["bit_errors"]) == (two["words"], two["bit_errors"])


def test_it_learns_each_link_and_runs_on_the_callers_thread():
    seen = set()

    def halfway(counts, link):
        seen.add((link.code.name, link.molecules_sent, link.taps[0], threading.get_ident()))
        return link.code.decode(counts >= link.molecules_sent * link.taps[0] / 2)

    settings = {"molecules": [6000, 12000], "memory": 1, "budget": "energy-time", "words": 1000}
    rows = mcvd.ber("uncoded", "ckm:3,4", receiver=halfway, **settings)
    assert rows["bit_errors"].tolist() == [0] * 4
    assert seen == {
        (r["code"], r["molecules_sent"], mcvd.taps(slot=r["slot_used"])[0], threading.get_ident())
        for r in rows
    }


def test_the_context_is_not_counted():
    def wrong_at_the_ends(counts):
        bits = counts > 0
        bits[[0, 1, -2, -1]] ^= True
        return bits

    def errors(context):
        settings = {"context": context, "memory": 1, "words": 1000}
        return mcvd.ber("uncoded", receiver=wrong_at_the_ends, **settings)[0]["bit_errors"]

    assert errors(2) == 0 < errors(1) < errors(0)


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), SystemExit(3), KeyboardInterrupt()])
def test_its_exception_comes_back_as_it_is(error):
    def failing(counts):
        raise error

    with pytest.raises(type(error)) as raised:
        mcvd.ber("uncoded", receiver=failing, molecules=[10, 20], words=1e14)
    assert raised.value is error and raised.traceback[-1].name == "failing"
    assert not getattr(error, "result", [])


@pytest.mark.parametrize(
    ("settings", "error", "says"),
    [
        ({"receiver": lambda counts: counts > 9}, ValueError, "one message a row"),
        ({"receiver": lambda counts: counts[:, 0]}, ValueError, "is no bit"),
        ({"receiver": lambda counts: None}, TypeError, "NoneType"),
        ({"receiver": majority, "method": "exact"}, ValueError, "use the sample method"),
        ({"receiver": majority, "threshold": 9}, ValueError, "no effect"),
        ({"receiver": majority, "context": -1}, ValueError, "context"),
        ({"receiver": majority, "context": 10**7}, ValueError, "limit"),
        ({"receiver": "feedback", "context": 1}, ValueError, "context"),
    ],
)
def test_mistakes_are_named(settings, error, says):
    with pytest.raises(error, match=says):
        mcvd.ber("repetition:3", **LINK, **settings)


def test_partials_of_one_function_make_separate_curves():
    def above(counts, level):
        return counts > level

    rows = []
    for level, molecules in [(5, [20, 40]), (9, [30, 50])]:
        receiver = functools.partial(above, level=level)
        rows += mcvd.ber("uncoded", receiver=receiver, molecules=molecules, words=100)
    svg = mcvd.plot(rows).svg
    assert "python:above(level=5)" in svg and "python:above(level=9)" in svg

"""The oracle judges the program, so it must first reproduce known values itself."""

import pytest

from oracle_model import Model
from oracle_outbreak import Outbreak
from oracle_threshold import Threshold
from program import read_model


def test_threshold_quantities():
    oracle = Threshold(Model(read_model("two-stage-cyclic")))
    assert oracle.R0() == pytest.approx(0.9862360502, rel=1e-9)
    assert oracle.type_R("I1") == pytest.approx(0.9726615466, rel=1e-9)
    assert oracle.R0_averaged() ** 2 == pytest.approx(1 / 0.99, rel=1e-12)
    assert oracle.growth_rate() == pytest.approx(-0.006188879023, rel=1e-9)


def test_final_size_after_a_trough_of_9e_16():
    oracle = Outbreak(Model(read_model("sir-seasonal"), {"e": 1, "t0": 0.3}))
    assert oracle.final_size() == pytest.approx(0.9398569969, rel=1e-9)
    assert oracle.trough("I") == pytest.approx(9e-16, rel=0.06, abs=0)


def test_the_two_waves_of_chikungunya():
    oracle = Outbreak(Model(read_model("chikungunya-reunion")), until=728)
    first, second = oracle.waves("7*onsets")
    assert first == pytest.approx((184.4295645, 190.8807446), rel=1e-8)
    assert second == pytest.approx((427.5881424, 87010.06909), rel=1e-8)
    assert oracle.final_size(399) == pytest.approx(132125.6606, rel=1e-8)

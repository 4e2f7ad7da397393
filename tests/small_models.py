"""SIR and SEIR models with any contact rate, as dicts."""

import pytest


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


def sir(contact, parameters, **more):
    flows = [{"S -> I": f"({contact})*S*I"}, {"I -> R": "b*I"}]
    states = {"S": "1 - i", "I": "i", "R": 0}
    parameters = {"b": 1, "i": 1e-4} | parameters
    return {"parameters": parameters, "states": states, "infected": ["I"], "flows": flows} | more


def seir(contact, parameters, latency="c*E", **more):
    flows = [{"S -> E": f"({contact})*S*I"}, {"E -> I": latency}, {"I -> R": "b*I"}]
    states = {"S": "1 - i", "E": 0, "I": "i", "R": 0}
    parameters = {"b": 3, "c": 5, "i": 1e-4} | parameters
    model = {"parameters": parameters, "states": states, "infected": ["E", "I"], "flows": flows}
    return model | more

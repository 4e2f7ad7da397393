"""The method of newton.c on arrays. SciPy has no solver for delays, and its root finders may take
any root of the determinant, so this is NumPy alone."""

import numpy as np

from basics import Array

CONTACT, RECOVERY, FREQUENCY, MOST_STEPS = 4.2, 3.5, 2 * np.pi, 200


def unforced_rate(contact: Array, latency: Array) -> Array:
    s = (contact - RECOVERY) / (1 + contact * latency)
    for _ in range(MOST_STEPS):
        births = contact * np.exp(-s * latency)
        move = (births - s - RECOVERY) / (1 + births * latency)
        s = s + move
        if abs(move).max() < 1e-5:
            break
    return s


def newton_step(s: Array, latency: Array, e: Array, phases: Array) -> tuple[Array, Array]:
    """Its length, and the generation time."""
    coupling, decay, scale = e * e / 4, s + RECOVERY, CONTACT * np.exp(-s * latency)
    q = dq = np.zeros(len(s), complex)
    pivot_slopes = sizes = np.zeros(len(s))
    for n in range(len(phases), 0, -1):
        infectious = 1 / (decay + 1j * n * FREQUENCY)
        g = scale * phases[n - 1] * infectious
        h, echo = g * (latency + infectious), 1 + coupling * q
        inverse_d, dd = 1 / (1 - g * echo), h * echo - coupling * g * dq
        q = g * inverse_d
        dq = -(h + q * dd) * inverse_d
        pivot_slopes, sizes = pivot_slopes + 2 * (dd * inverse_d).real, sizes + 2 * abs(g)
    g, time, echo = scale / decay, latency + 1 / decay, 1 + 2 * coupling * q.real
    d, dd = 1 - g * echo, g * (time * echo - 2 * coupling * dq.real)
    damping = 0.5 + np.minimum(len(phases), (1 + e) * sizes)
    return d / (dd + d * (pivot_slopes + time * damping)), time


def growth_rates(tolerance: float, latency: Array, e: Array) -> Array:
    lowest = unforced_rate(CONTACT * (1 + np.sqrt(1 - e * e)) / 2, latency)
    s, going = unforced_rate(CONTACT * (1 + e), latency), np.arange(len(e))
    modes = 8 + int(np.ceil(4 * (RECOVERY + max(s.max(), 0)) / FREQUENCY))
    phases = np.cumprod(np.tile(np.exp(-1j * FREQUENCY * latency), (modes, 1)), axis=0)
    for _ in range(MOST_STEPS):
        length, time = newton_step(s[going], latency[going], e[going], phases[:, going])
        s[going] = np.maximum(s[going] - length, lowest[going])
        going = going[abs(length * time) >= tolerance]
        if not len(going):
            break
    s[going] = np.nan
    return s

from numba import njit

from relcore.systems.simulation.compiling import kernel


def scaled(pair, factor, negated):
    return (pair[0] + pair[1]) * factor * (-1 if negated else 1)


def test_a_kernel_is_compiled_once_whatever_constants_it_is_passed():
    inner = kernel(scaled)

    @njit
    def outer(n):
        return inner((n, 0), 2, False) + inner((1, n), 3, True) + inner((n, n), n, n > 9)

    assert outer(5) == 10 - 18 + 50
    assert len(inner.signatures) == 1

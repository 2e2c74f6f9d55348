"""The rule of docs/methods.md for an affine F, written from that page and in its names."""

from collections import namedtuple
from types import SimpleNamespace

import numpy as np

EPS = 2.0**-50

# A part of g. With a `total` it is a simplex, and with a `prox(step, point)` a prox block.
Block = namedtuple("Block", "dim lower upper l1 l2 total prox")
Block.__new__.__defaults__ = -np.inf, np.inf, 0.0, 0.0, None, None


def most(values):
    return np.max(values, initial=0.0)


def over(a, b):
    """a/b, where 0/0 = 0."""
    with np.errstate(all="ignore"):
        return np.where(a == 0, 0.0, np.divide(a, b))


def lay_out(blocks):
    """Each row's bounds, penalties and x⁰, and the rows of each simplex and prox block."""
    g = SimpleNamespace()
    for name in "lower", "upper", "l1", "l2":
        setattr(g, name, np.concatenate([np.full(b.dim, getattr(b, name), float) for b in blocks]))
    rows = np.split(np.arange(len(g.l1)), np.cumsum([b.dim for b in blocks]))
    g.simplices = [(i, b.total) for i, b in zip(rows, blocks) if b.total]
    g.proxes = [(i, b.prox) for i, b in zip(rows, blocks) if b.prox]
    g.tied = [i for i, _ in g.simplices + g.proxes]
    g.x0 = np.clip(0.0, g.lower, g.upper)
    for i, total in g.simplices:
        g.lower[i], g.x0[i] = 0, total / len(i)
    for i, prox in g.proxes:
        g.x0[i] = prox(1e-300, g.x0[i])
    return g


def net(g, G, x):
    """The net value outside prox blocks, with the ℓ1 subdifferentials and the weights of x."""
    n = G + np.where(x == 0, np.clip(-G, -g.l1, g.l1), g.l1 * np.sign(x))
    for i, _ in g.simplices:
        n[i] -= G[i[x[i].argmax()]]  # Equal values must cancel exactly, or their rounding is data.
        n[i] -= x[i] @ n[i] / x[i].sum()
    return n


def residual(g, n, x):
    return np.where(x == np.where(n > 0, g.lower, g.upper), 0, abs(n))


def terms(J, e, reaction, z):
    """T, where a multiplier counts up to ten times its price. They follow F's z rows."""
    A, own, price = J[z:, :z], J[:z, :z] @ e[:z], np.zeros(len(e) - z)
    for _ in range(2):
        borne = own + reaction[:z] + A.T @ np.minimum(e[z:], 10 * price)
        for j in np.flatnonzero((price == 0) & (A @ e[:z] > 0)):
            ratios = np.sort([b / a for a, b in zip(A[j], borne) if a > 0 and b > 0])
            price[j] = ratios[(len(ratios) - 1) // 4] if len(ratios) else 0
    return J @ np.r_[e[:z], np.minimum(e[z:], 10 * price)]


def rows(J, offset, g, x, z):
    G, G0, stiff = J @ x + offset, J @ g.x0 + offset, abs(J) + np.diag(g.l2)
    n, q = net(g, G, x) + g.l2 * x, net(g, G0, x)
    reaction = abs(n) - residual(g, n, x) + (x == 0) * np.maximum(0, g.l1 - abs(G))
    for i, _ in g.proxes:
        reaction[i] = np.maximum(0, abs(G[i]) - 1e-3 * abs(G0[i]))
    T = terms(stiff, abs(x - np.clip(0, g.lower, g.upper)), reaction, z)
    W = stiff @ abs(x) + abs(G)
    for i, prox in g.proxes:
        n[i] = 0
        for length in [most(abs(x[i]))] if x[i].any() else [1, 1e-100]:
            t = most([*T[i], *1e-6 * abs(G[i]), 1e-100 * length])
            tau = length / t
            found = (x[i] - prox(tau, x[i] - tau * G[i])) / tau
            n[i] = np.where(abs(found) > abs(n[i]), found, n[i])
        load = (g.x0[i] - prox(tau, g.x0[i] - tau * G0[i])) / tau
        load = np.sign(load) * np.maximum(0, abs(load) - 4 * EPS * most(abs(g.x0[i])) / tau)
        q[i] = load if most(abs(load)) > most(abs(G0[i])) else G0[i]
        T[i], W[i] = np.maximum(T[i], 1e-3 * t), np.sqrt(len(i)) * (most(W[i]) + t)
    r = residual(g, n, x)
    held = (abs(n) - r > 1e-3 * W + 1e-13 * abs(q)) | (g.lower == g.upper)
    d = np.maximum(0, residual(g, q, g.x0) - (abs(n) - r))
    return G, n, r, T, W, q, d, held


def classes(J, tied, z):
    """A label for each row. Its sign is the side, and its magnitude the connected part."""
    label = np.arange(1, len(J) + 1)
    for i in tied:
        label[i] = label[i[0]]
    # F's entries come first, and then those of each constraint in turn.
    for i, j in sorted(zip(*J.nonzero()), key=lambda entry: max(z - 1, *entry)):
        if abs(label[i]) != abs(label[j]):
            opposite = J[i, j] * J[j, i] < 0 if J[j, i] else not J[j, j]
            joined = abs(label) == abs(label[j])
            label[joined] = label[joined] // label[j] * (-label[i] if opposite else label[i])
    return label


def sizes(J, tied, label):
    """s, and the matrix B that it balances."""
    mean, unit = (abs(J) + abs(J.T)) / 2, np.eye(len(J))
    if J.diagonal().all():
        s = abs(J.diagonal()) ** -0.5
    else:
        i, j = J.nonzero()
        s = np.exp(np.linalg.lstsq(unit[i] + unit[j], -np.log(abs(J[i, j])), rcond=None)[0])
    for i in tied:
        s[i] = np.exp(np.log(s[i]).mean())
    for slack in 1.3, 1.3, 1.3, 1.3, 4, 4:
        sums = s * (mean @ s)
        for i in tied:
            sums[i] = most(sums[i])
        if most(abs(np.log(sums[sums > 0]))) < np.log(slack):
            break
        s /= np.sqrt(np.where(sums > 0, sums, 1))
    for i in np.flatnonzero(sums == 0):
        s[i] = most(s[(sums > 0) & (label == label[i])]) or most(s[sums > 0]) or 1
    return s, mean * np.outer(s, s)


def judge(label, B, x, x0, change, n, r, T, W, q, d, held):
    """Each row's k, T, D, γ, growth and U, which are those of its class."""
    # There is a class for each label from −len(x) to len(x), so reversing them gives the ′.
    member, other = np.arange(-len(x), len(x) + 1)[:, None] == label, np.flip

    def top(values):
        return (member * values).max(axis=1)

    k, X = top((B * (label[:, None] == label)).sum(axis=1)), top(abs(x - x0))
    a = top(np.where(held, abs(x), np.minimum(abs(x), abs(x0))))
    w = member @ (~held * (x - x0) * q) + other(member @ (held * (x - x0) * (q - n)))
    v = member @ (abs(x - x0) * (r + EPS * (W - held * abs(n))))
    d, T, W, q = (top(~held * abs(values)) for values in (d, T, W, q))
    P = np.maximum(0, np.maximum(abs(w), other(abs(w))) - v - other(v))
    N = np.max([d, other(a), k * a, k * other(d)], axis=0)
    E = np.maximum(N, other(X))
    H = member @ ((x - x0) * change)
    Y = np.maximum(0, abs(H + other(H)) - k * X * X - other(k * X * X))
    Q = np.minimum(E, over(np.maximum(0, P - Y), other(np.maximum(E, k * X))))
    S = np.maximum(N, (w + other(w) > v + other(v)) * q)
    S = np.where((S == 0) & (w == 0), np.where(q > 0, q, np.inf), S)
    D, explained = np.maximum(S, Q), np.maximum(N, other(over((k > 0) * N, k)))
    slope = np.clip(over(P, np.maximum(E * X, other(E * X))), 1e-3, 1)
    grown = over(T, np.where(d > 1e-13 * D, np.minimum(D, 10 * d), D))
    growth = np.maximum(grown, other(grown)) / slope
    U = np.maximum(np.minimum(S, W), np.minimum(Q, explained))
    return [values[label + len(x)] for values in (k, T, D, slope, growth, U)]


def error(J, offset, blocks, x, inequalities=None, equalities=None, atol=0.0):
    """The error at x, which is z and then the multipliers. A constraint is a pair (A, b).

    It comes with whether it is *firm*: not near a test that the sizes, which are rough, decide.
    """
    z = len(offset)
    for pair, lower in (inequalities, 0), (equalities, -np.inf):
        if pair:
            A = np.pad(pair[0], [(0, 0), (0, len(J) - z)])
            J = np.block([[J, A.T], [-A, np.zeros((len(A), len(A)))]])
            offset, blocks = np.r_[offset, pair[1]], [*blocks, Block(len(A), lower)]
    g = lay_out(blocks)
    if (x < g.lower).any() or (x > g.upper).any():
        return 1.0, True
    *numbers, held = rows(J, offset, g, x, z)
    label = classes(J, g.tied, z)
    s, B = sizes(J, g.tied, label)
    G, n, r, Ti, W, q, d = (s * values for values in numbers)
    change = G - s * (J @ g.x0 + offset)
    k, T, D, slope, growth, U = judge(label, B, x / s, g.x0 / s, change, n, r, Ti, W, q, d, held)
    rounding = EPS * (W + U)
    backward = over(np.maximum(0, r - rounding), Ti * 100 / np.maximum(100, growth))
    resolution = over(~held * EPS * W, 1e-4 * slope * D)
    cancelled = (~held & ((T > 0) | (k > 0))) * EPS * (W - abs(G))
    cancellation = over(cancelled, 1e-6 * np.maximum(T, 1e-6 * D))
    failed = [1e-4 * np.where(ratio > 1, ratio, 0) for ratio in (resolution, cancellation)]
    e = most(np.max([backward, over(r, W + U), *failed], axis=0)[r + rounding >= atol * s])
    firm = most([*growth / 100, *resolution, *cancellation]) < 0.5
    return e / (1 + e) if e < np.inf else 1.0, firm

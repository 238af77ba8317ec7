"""The genetic operators. A population is one array: a row per chromosome, a byte per gene.

Each byte holds the bits of one product's level, so crossover and mutation are bit masks. No mask
depends on the population, so the dice for many generations are rolled in one go.
"""

import numpy as np
from numpy.random import Generator

from elsp.model.search import GeneticSettings
from elsp.solvers import paper
from elsp.solvers.arrays import Array

_GENE_VALUES = 256  # that a byte holds. Only the closing steps try a higher level
# The paper's varying rates: where each starts, its step, and where it stops.
_FIRST_CR, _CR_STEP, _LAST_CR = 0.9, 0.001, 0.2
_FIRST_MR, _MR_STEP, _LAST_MR = 0.05, 0.01, 0.2
MR_HOLDS_FOR = 100  # generations
# Flips are drawn in a batch of this many times the expected number, and this many more.
_FLIPS_OVER, _FLIPS_BESIDES = 1.05, 16


class Encoding:
    """How levels are written as genes (eq.

    12). 12. A gene counts from its product's lowest level, so a pinned product has no bits.

    `widths` and `all_ones` are (products,), and `gene_of_bit` and `bit_value` are (bits,).
    """

    def __init__(self, top_levels: Array, lowest_levels: Array | int = 0) -> None:
        spans = np.minimum(top_levels - lowest_levels, _GENE_VALUES - 1)
        self.widths = np.array([paper.bit_count(int(span)) for span in spans])
        self.all_ones = (2**self.widths - 1).astype(np.uint8)
        # Along the chromosome: the gene that each bit belongs to, and its value there.
        self.gene_of_bit = np.repeat(np.arange(len(top_levels)), self.widths)
        self.length = len(self.gene_of_bit)
        behind = self.widths.cumsum()[self.gene_of_bit] - 1 - np.arange(self.length)
        self.bit_value = (2**behind).astype(np.uint8)
        values = np.arange(2 ** self.widths.max())
        levels = paper.decoded_level(values[:, None], spans, self.widths) + lowest_levels
        self._levels = levels.T.ravel()
        self._offsets = np.arange(len(top_levels)) * len(values)

    def decode(self, genes: Array) -> Array:
        """Levels of the same shape."""
        return self._levels.take(genes + self._offsets)

    def random(self, rng: Generator, *shape: int) -> Array:
        return rng.integers(0, 256, (*shape, len(self.widths)), dtype=np.uint8) & self.all_ones

    def from_position(self, cut: Array) -> Array:
        """The mask of every bit from position `cut` to the end of the chromosome."""
        count = (self.widths.cumsum() - cut[..., None]).clip(0, self.widths)
        return ((1 << count) - 1).astype(np.uint8)

    def text(self, genes: Array) -> str:
        pairs = zip(genes, self.widths, strict=True)
        return " ".join(f"{gene:0{width}b}" for gene, width in pairs if width)


def rates_at(settings: GeneticSettings, products: int, generation: Array) -> tuple[Array, Array]:
    """CR and MR for breeding from each of these generations."""
    if settings.varying_rates:
        falling = _FIRST_CR - _CR_STEP * generation
        rising = _FIRST_MR + _MR_STEP * (generation // MR_HOLDS_FOR)
        return np.maximum(falling, _LAST_CR), np.minimum(rising, _LAST_MR)
    constant = np.ones(len(generation))
    return constant * settings.crossover_rate, constant * settings.mutation_rate_for(products)


def rank_chances(size: int, pressure: float) -> Array:
    """Linear ranking (eq. 14), best first: the best is `pressure` times as likely as the mean."""
    return np.linspace(pressure, 2 - pressure, size) / size


def spin_roulette(rng: Generator, chances: Array, *shape: int) -> Array:
    """Ranks of this shape, each drawn with its chance."""
    return chances.cumsum()[:-1].searchsorted(rng.random(shape))


def hold_tournaments(rng: Generator, size: int, pressure: float, *shape: int) -> Array:
    """Ranks of this shape. Of two drawn at random, the better wins with chance `pressure`/2."""
    one, other = rng.integers(size, size=(2, *shape))
    better_wins = rng.random(shape) < pressure / 2
    return np.where(better_wins, np.minimum(one, other), np.maximum(one, other))


def select(rng: Generator, settings: GeneticSettings, size: int, *shape: int) -> Array:
    """The ranks of parents from a population of this size."""
    if settings.selection == "tournament":
        return hold_tournaments(rng, size, settings.selection_pressure, *shape)
    return spin_roulette(rng, rank_chances(size, settings.selection_pressure), *shape)


def crossover_masks(
    rng: Generator, encoding: Encoding, kind: str, rate: Array, pairs: int
) -> Array:
    """Draw the bits that two parents exchange, of shape (generations, pairs, products)."""
    if kind == "uniform":
        masks = encoding.random(rng, len(rate), pairs)
    elif kind == "single-point":
        cut = rng.integers(1, max(encoding.length, 2), (len(rate), pairs))
        masks = encoding.from_position(cut)
    else:
        cuts = rng.integers(0, encoding.length + 1, (2, len(rate), pairs))
        masks = encoding.from_position(cuts[0]) ^ encoding.from_position(cuts[1])
    return masks * (rng.random((len(rate), pairs)) < rate[:, None])[..., None]


def mutation_masks(
    rng: Generator, encoding: Encoding, rate: float, generations: int, size: int
) -> Array:
    """Draw the bits that flip, each with chance `rate`: (generations, size, products).

    Drawing the gaps between flips saves a die per bit.
    """
    genes, bits = len(encoding.widths), generations * size * encoding.length
    masks = np.zeros(generations * size * genes, dtype=np.uint8)
    last = -1
    while rate > 0 and last < bits - 1:
        gaps = rng.geometric(rate, int(bits * rate * _FLIPS_OVER) + _FLIPS_BESIDES).clip(
            max=bits + 1
        )
        flips = last + gaps.cumsum()
        last = flips[-1]
        row, bit = np.divmod(flips[flips < bits], encoding.length)
        np.add.at(masks, row * genes + encoding.gene_of_bit[bit], encoding.bit_value[bit])
    return masks.reshape(generations, size, genes)


def cross(parents: Array, masks: Array) -> Array:
    """Exchange the masked bits between pairs of parents.

    Rows 0 and 1 are a pair, 2 and 3, and so on. An odd one out is copied.
    """
    children = parents.copy()
    first, second = children[: 2 * len(masks) : 2], children[1::2]
    exchanged = (first ^ second) & masks
    first ^= exchanged
    second ^= exchanged
    return children

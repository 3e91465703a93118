"""Site and growth. Heights are in m, and ages in the unit that the coefficients were fitted in."""

import numpy as np


def site_index(hdom: np.ndarray, guide_now: np.ndarray, guide_at_base_age: np.ndarray) -> np.ndarray:
    """S = hdom × guide(base age) / guide(age): every stand's height curve is a multiple of the guide curve.

    Source: the guide-curve method, as in the R package forestmangr.
    """
    return hdom * guide_at_base_age / guide_now


def dominant_height(site: np.ndarray, guide_now: np.ndarray, guide_at_base_age: np.ndarray) -> np.ndarray:
    """hdom = S × guide(age) / guide(base age). Source: `site_index`, solved for hdom."""
    return site * guide_now / guide_at_base_age


def clutter_basal_area(
    ba1: np.ndarray, age1: np.ndarray, age2: np.ndarray, site: np.ndarray, a0: float, a1: float
) -> np.ndarray:
    """ln B2 = (I1/I2) ln B1 + a0 (1 - I1/I2) + a1 (1 - I1/I2) S.

    Source: Clutter (1963), as given by Gorgens et al. (2006), with the S that their print leaves out.
    """
    ratio = age1 / age2
    return np.exp(ratio * np.log(ba1) + a0 * (1 - ratio) + a1 * (1 - ratio) * site)


def clutter_yield(
    ba: np.ndarray, age: np.ndarray, site: np.ndarray, b0: float, b1: float, b2: float, b3: float
) -> np.ndarray:
    """ln Y = b0 + b1/I + b2 S + b3 ln B. Source: Clutter (1963), as given by Gorgens et al. (2006)."""
    return np.exp(b0 + b1 / age + b2 * site + b3 * np.log(ba))


def long_term_average(sum_of_yearly_stocks: np.ndarray, years_in_cycle: np.ndarray) -> np.ndarray:
    """The mean of the stocks at ages 1 to H, and of the zero that the cut leaves: H + 1 values.

    Source: Verra VM0033, equation 76. It does not say how the years are counted; this counting is the product's.
    """
    return sum_of_yearly_stocks / (years_in_cycle + 1)


def carried(stock: np.ndarray, age1: np.ndarray, age2: np.ndarray, rate: float, power: float) -> np.ndarray:
    """Y2 = Y1 ((1 - exp(-k A2)) / (1 - exp(-k A1)))^p. Source: the Chapman-Richards curve, through the measurement."""
    return np.asarray(stock * ((1 - np.exp(-rate * age2)) / (1 - np.exp(-rate * age1))) ** power)

"""The gases other than CO₂ that a fire gives off. Source: CDM AR-TOOL08 v4."""

import numpy as np

# Global warming potentials of CH₄ and N₂O: Verra's (seen in one copy), and the tool's own.
WARMING = {"verra": (28, 265), "cdm": (21, 310)}
# g of CH₄ and of N₂O for each kg of dry mass.
_TROPICAL_GASES, _OTHER_GASES = (6.8, 0.20), (4.7, 0.26)
_TEMPERATE_BURNS = 0.45
# The tropical classes begin at 3, 6, 11 and 18 years.
_AGES, _TROPICAL_BURNS = (6, 11, 18), (0.46, 0.67, 0.50, 0.32)


def combustion_factor(age: np.ndarray, is_tropical: np.ndarray) -> np.ndarray:
    """COMF, the share of the mass that burns. Source: CDM AR-TOOL08 v4.

    The tool has no class under 3 years, which takes its first. A forest of unknown age takes its last.
    """
    return np.where(is_tropical, np.take(_TROPICAL_BURNS, np.searchsorted(_AGES, age, "right")), _TEMPERATE_BURNS)


def fire_gases(dry_mass: np.ndarray, age: np.ndarray, is_tropical: np.ndarray, warming: tuple[int, int]) -> np.ndarray:
    """t CO₂eq = 0.001 × t above ground × COMF × (EF_CH4 GWP_CH4 + EF_N2O GWP_N2O).

    Source: CDM AR-TOOL08 v4, equation 7.
    """
    gases = np.where(is_tropical, np.dot(_TROPICAL_GASES, warming), np.dot(_OTHER_GASES, warming))
    return np.asarray(0.001 * dry_mass * combustion_factor(age, is_tropical) * gases)

"""The fluids of the cases in SI, under the keys that a case has for them."""

from .builders import Keys

WATER_70_BAR = {"name": "water", "pressure": 70e5}
WATER_1_ATM = {"name": "water", "pressure": 101325}
FC_72 = {"name": "FC-72", "pressure": 101325}
GRAVITY = 9.81


def per_phase(liquid: float, vapor: float) -> Keys:
    return {"liquid": liquid, "vapor": vapor}


# Welch and Wilson, J. Comput. Phys. 160 (2000) 662.
WELCH_WILSON: Keys = {
    "density": per_phase(200, 5),
    "dynamic_viscosity": per_phase(0.1, 0.005),
    "conductivity": per_phase(40, 1),
    "specific_heat": per_phase(400, 200),
    "latent_heat": 1e4,
    "surface_tension": 0.1,
    "saturation_temperature": 500,
}
VISCOUS: Keys = {"density": per_phase(1000, 50), "dynamic_viscosity": per_phase(0.01, 0.001), "surface_tension": 0.03}


def diffusivity(fluid: Keys, phase: str) -> float:
    return float(fluid["conductivity"][phase] / (fluid["density"][phase] * fluid["specific_heat"][phase]))


def jakob_of(fluid: Keys, difference: float) -> tuple[float, float]:
    """The Jakob number by volume, at that many kelvin from saturation; and the vapor's density over the liquid's."""
    ratio = fluid["density"]["vapor"] / fluid["density"]["liquid"]
    return fluid["specific_heat"]["liquid"] * difference / (ratio * fluid["latent_heat"]), ratio

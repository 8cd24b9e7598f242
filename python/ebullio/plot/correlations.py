"""The usual correlations of saturated pool boiling on a large plate that faces up. They are fits, not results."""

from collections.abc import Callable

import numpy as np

from ..run import Array, Run

# From the wall's superheat in K to the heat flux in W/m², and NaN outside its range.
Correlation = Callable[[Array], Array]


def correlations(run: Run) -> dict[str, Correlation]:
    """By label. There are none without gravity or heat."""
    p, g = run.properties, float(np.linalg.norm(run.case["fluid"].get("gravity", 0)))
    if not g or not {"latent_heat", "surface_tension", "prandtl"} <= p.keys():
        return {}
    liquid, vapor, latent, tension = (
        p[name] for name in ("liquid_density", "vapor_density", "latent_heat", "surface_tension")
    )
    weight = g * (liquid - vapor)
    capillary = np.sqrt(tension / weight)
    peak = np.pi / 24 * latent * np.sqrt(vapor) * (tension * weight) ** 0.25
    least = 0.09 * vapor * latent * (tension * weight / (liquid + vapor) ** 2) ** 0.25

    def convection(superheat: Array) -> Array:
        """Nu = 0.15 Ra^(1/3): Lloyd and Moran, J. Heat Transfer 96 (1974) 443."""
        rayleigh = g * p["thermal_expansion"] * superheat * (liquid / p["liquid_viscosity"]) ** 2 * p["prandtl"]
        return np.asarray(0.15 * p["liquid_conductivity"] * np.cbrt(rayleigh) * superheat)

    def rohsenow(superheat: Array) -> Array:
        """Trans. ASME 74 (1952) 969."""
        exponent = 1 if str(run.case["fluid"].get("name")).lower() in ("water", "h2o") else 1.7
        group = p["liquid_cp"] * superheat / (0.013 * latent * p["prandtl"] ** exponent)
        flux = p["liquid_viscosity"] * latent / capillary * group**3
        return np.where(flux <= peak, flux, np.nan)

    def berenson(superheat: Array) -> Array:
        """J. Heat Transfer 83 (1961) 351, from his least flux up."""
        heat = latent + 0.5 * p["vapor_cp"] * superheat
        group = p["vapor_conductivity"] ** 3 * vapor * weight * heat / (p["vapor_viscosity"] * superheat * capillary)
        flux = 0.425 * group**0.25 * superheat
        return np.where(flux >= least, flux, np.nan)

    found: dict[str, Correlation] = {"natural convection": convection} if p.get("thermal_expansion", 0) > 0 else {}
    found |= {
        "Rohsenow, C = 0.013": rohsenow,
        "Zuber's peak": lambda superheat: peak + 0 * superheat,
        "Berenson's film": berenson,
    }
    return {f"{name} (correlation)": flux for name, flux in found.items()}

#pragma once
// Quantities with units, as people type them.

#include <cstdint>
#include <optional>
#include <string>

namespace ebullio::detail {

/// What a key of a physical case measures.
struct Dimension {
  const char* name = nullptr; ///< with its article; null for a plain number
  const char* unit = "1";     ///< that a bare number has, for UDUNITS
  const char* example = "";
  bool is_temperature = false; ///< a level, so that Celsius has its offset; a difference has none
};

namespace dimensions {
inline constexpr Dimension length{"a length", "m", "20 um"};
inline constexpr Dimension time{"a time", "s", "2 ms"};
inline constexpr Dimension clock_time{"a time", "s", "15 min"};
inline constexpr Dimension speed{"a speed", "m/s", "10 cm/s"};
inline constexpr Dimension acceleration{"an acceleration", "m/s^2", "-9.81 m/s^2"};
inline constexpr Dimension angle{"an angle", "arc_degree", "35 deg"};
inline constexpr Dimension pressure{"a pressure", "Pa", "1 atm"};
inline constexpr Dimension temperature{"a temperature", "K", "56.6 degC", true};
inline constexpr Dimension temperature_difference{"a difference of temperature", "K", "0.5 K"};
inline constexpr Dimension heat_flux{"a heat flux", "W/m^2", "50 kW/m^2"};
inline constexpr Dimension density{"a density", "kg/m^3", "958 kg/m^3"};
inline constexpr Dimension viscosity{"a dynamic viscosity", "Pa s", "0.28 mPa s"};
inline constexpr Dimension conductivity{"a thermal conductivity", "W/(m K)", "0.68 W/(m K)"};
inline constexpr Dimension specific_heat{"a specific heat", "J/(kg K)", "4.2 kJ/(kg K)"};
inline constexpr Dimension latent_heat{"a latent heat", "J/kg", "2256 kJ/kg"};
inline constexpr Dimension tension{"a surface tension", "N/m", "59 mN/m"};
inline constexpr Dimension expansion{"a coefficient of expansion", "1/K", "0.0016 /K"};
inline constexpr Dimension heat_capacity{"a heat capacity by volume", "J/(m^3 K)", "3.4 MJ/(m^3 K)"};
inline constexpr Dimension heat_source{"a power by volume", "W/m^3", "0.1 W/mm^3"};
inline constexpr Dimension power{"a power", "W", "50 mW"};
inline constexpr Dimension power_in_2d{"a power for each metre of depth, since the case is 2D", "W/m", "100 W/m"};
inline constexpr Dimension resistance{"a thermal resistance of an area", "m^2 K/W", "1e-6 m^2 K/W"};
inline constexpr Dimension site_density{"a number for each area", "1/m^2", "100 /cm^2"};
} // namespace dimensions

/// The value of text such as "20 um" or "saturation + 8 K", in the dimension's own unit. Throws an Error whose message
/// is the cause.
double parse_quantity(const std::string& text, const Dimension& dimension, std::optional<double> saturation = {});

/// To the 15 digits that a conversion leaves sound, so that 20 um is written as 2e-05.
double tidied(double value);

} // namespace ebullio::detail

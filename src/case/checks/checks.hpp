#pragma once
// The checks of single values that the parts of validate() share.

#include "case/file/names.hpp"
#include "case/properties.hpp"
#include "case/reading.hpp"
#include "case/vectors.hpp"
#include "physics/lattice.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ebullio::detail {

/// The contact angle of an on-node wall in the paper's fluid, in degrees, as measured on a resting drop.
inline constexpr double on_node_angle = 49;

/// How far the heat lattice carries heat in the liquid between collisions, in cells.
inline double heat_path(const Case& description, const Properties& p) {
  return p.heat<double>(description.fluid, 1 / p.capacity_scale).conductivity(p.phases.liquid_density) /
         (2 * heat_weight);
}

class Checks {
public:
  Checks(const Case& checked, Problems& problems) : description(checked), problems_(problems) {}

  void require(bool holds, const std::string& key, const std::string& cause) const {
    if (!holds) {
      problems_.add(key, cause);
    }
  }

  /// Whether a key was read and found right so far, so that checks may rest on it.
  [[nodiscard]] bool sound(const std::string& key) const { return !problems_.has(key); }

  void between(double value, double low, double high, const std::string& key, const std::string& hint = "") const {
    require(value >= low && value <= high, key,
            fmt::format("{} is not between {:g} and {:g}{}", value, low, high, hint));
  }

  void positive(double value, const std::string& key, double high = 1e6) const {
    require(value > 0, key, fmt::format("must be positive, not {}", value));
    between(value, 1e-9, high, key, description.is_physical() ? "" : "; values are in lattice units");
  }

  void temperature(double value, const std::string& key) const {
    if (description.is_physical()) {
      real_temperature(value, key);
      return;
    }
    between(value, 0.3, 3, key,
            "; a temperature is a fraction of the critical temperature Tc, not kelvin or Celsius: "
            "water at 556 K is 556 / 647.1 = 0.86");
  }

  void velocity(const Vec3& value, const std::string& key) const {
    require(std::isfinite(length(value)), key, "must be finite");
    require(
        description.is_physical() || length(value) <= 0.3, key,
        fmt::format("a speed of {:g} is near or past the lattice's speed of sound; it is in cells per step, not m/s: "
                    "keep it under 0.1",
                    length(value)));
  }

  void timeline(const Timeline& value, const std::string& key) const {
    const bool in_time = !value.times.empty();
    const std::vector<double>& knots = in_time ? value.times : value.steps;
    const std::string name = in_time ? "times" : "steps";
    require(!in_time || description.is_physical(), key, "only a physical case has times");
    require(!value.values.empty() && knots.size() == value.values.size(), key,
            name + " and values must be equally long, and not empty");
    require(std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>()) == knots.end(), key,
            "the " + name + " must rise");
  }

  void curve(const BySuperheat& table, const std::string& key) const {
    require(description.is_physical(), key, "only a physical case, which has domain.cell_size, follows a superheat");
    require(has_heat(description), key, R"(a superheat needs heat, and model.thermal is "none")");
    require(!table.values.empty() && table.superheats.size() == table.values.size(), key,
            "superheats and values must be equally long, and not empty");
    require(std::adjacent_find(table.superheats.begin(), table.superheats.end(), std::greater_equal<>()) ==
                table.superheats.end(),
            key, "the superheats must rise");
    for (const double superheat : table.superheats) {
      between(superheat, -250, 250, key, " K; a superheat counts from saturation");
    }
  }

  const Case& description;

private:
  void real_temperature(double value, const std::string& key) const;

  Problems& problems_;
};

void validate_shape(const Checks& check, const Shape& shape, const std::string& key);
void validate_physical(const Checks& check);
void validate_axisymmetry(const Checks& check);
void validate_faces(const Checks& check);
void validate_solids(const Checks& check);
void validate_repeat(const Checks& check, const Shape::Repeat& repeat, const std::string& key);
void validate_sites(const Checks& check);

} // namespace ebullio::detail

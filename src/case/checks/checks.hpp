#pragma once
// The checks of single values that the parts of validate() share.

#include "case/file/names.hpp"
#include "case/properties.hpp"
#include "case/reading.hpp"
#include "case/rules.hpp"
#include "case/vectors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace ebullio::detail {

/// The contact angle of an on-node wall in the paper's fluid, in degrees, as measured on a resting drop.
inline constexpr double on_node_angle = 49;

class Checks {
public:
  Checks(const Case& checked, Problems& problems)
      : description(checked), rules(rules_of(checked)), problems_(problems) {}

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

  void within(double value, const KeyRange& range, const std::string& key) const {
    between(value, range.low, range.high, key, range.hint);
  }

  void positive(double value, const std::string& key, double high = 1e6) const {
    require(value > 0, key, fmt::format("must be positive, not {}", value));
    between(value, 1e-9, high, key, rules.unit_hint);
  }

  void temperature(double value, const std::string& key) const { rules.validate_temperature(*this, value, key); }

  void velocity(const Vec3& value, const std::string& key) const {
    require(std::isfinite(length(value)), key, "must be finite");
    require(
        !(length(value) > rules.greatest_speed), key,
        fmt::format("a speed of {:g} is near or past the lattice's speed of sound; it is in cells per step, not m/s: "
                    "keep it under 0.1",
                    length(value)));
  }

  void timeline(const Timeline& value, const std::string& key) const {
    const bool in_time = !value.times.empty();
    const std::vector<double>& knots = in_time ? value.times : value.steps;
    const std::string name = in_time ? "times" : "steps";
    require(!in_time || rules.counts_seconds, key, "only a physical case has times");
    require(!value.values.empty() && knots.size() == value.values.size(), key,
            name + " and values must be equally long, and not empty");
    require(std::adjacent_find(knots.begin(), knots.end(), std::greater_equal<>()) == knots.end(), key,
            "the " + name + " must rise");
  }

  void curve(const BySuperheat& table, const std::string& key) const {
    require(rules.has_wall_models, key, "only a physical case, which has domain.cell_size, follows a superheat");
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
  const CaseRules& rules;

private:
  Problems& problems_;
};

void validate_shape(const Checks& check, const Shape& shape, const std::string& key);
void validate_faces(const Checks& check);
void validate_solids(const Checks& check);
void validate_repeat(const Checks& check, const Shape::Repeat& repeat, const std::string& key);
void validate_sites(const Checks& check);

} // namespace ebullio::detail

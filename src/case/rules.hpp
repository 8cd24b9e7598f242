#pragma once
// What a model brings to a case. Code outside the model's own folders asks these, and never which model it is.

#include "case/advice.hpp"

#include <set>

namespace ebullio::detail {

class Checks;

/// Chooses the keys of schema.hpp, and the solver's model.
enum class CaseKind : std::uint8_t { lattice, physical };

/// The values that a key may have, and what to add when it has another.
struct KeyRange {
  double low = 0, high = 0;
  const char* hint = "";
};

/// What a unit of volume brings in through an inlet.
struct EnteringFluid {
  double density, energy;
};

/// The settings that give a saved state its meaning, by their names in a checkpoint.
using KeptSettings = std::map<std::string, double>;

struct SavedRun {
  KeptSettings settings;
  std::set<std::string> fields;
};

using Derive = std::function<Properties(const Case&)>;

struct CaseRules {
  CaseKind kind = CaseKind::lattice;
  const char* model = "";
  const char* phase_field = ""; ///< the output that tells the phases apart
  const char* lengths = "";     ///< what coordinates are in
  const char* length_unit = ""; ///< to follow a number; empty if lengths are counted in cells
  const char* unit_hint = "";
  KeyRange heat_flux, pressure, temperature_noise, solid_source;
  double greatest_capacity = 0, greatest_speed = 0;

  bool counts_seconds = false;  ///< timelines may have times, and outputs have a time
  bool has_wall_models = false; ///< sites, hysteresis, angles by superheat and heaters, with their columns
  bool names_outside = false;   ///< an open face may name the phase outside it
  bool has_uneven_work = false; ///< cells at an interface cost several times as much as the rest
  bool carries_density = false; ///< its populations do, and not velocity alone

  /// The setting that gives a saved state its meaning, which points that continue each other must share.
  const char* scale_key = "";
  double (*scale)(const Properties&) = nullptr;

  void (*complete)(Case&) = nullptr;
  /// Its own tables.
  void (*validate)(const Checks&) = nullptr;
  void (*validate_temperature)(const Checks&, double value, const std::string& key) = nullptr;
  Properties (*derive)(const Case&, const FileExtremes&) = nullptr;
  std::vector<Figure> (*figures)(const Case&, const Properties&) = nullptr;
  std::vector<Choice> (*choices)(const Case&, const Properties&) = nullptr;
  std::vector<Advice> (*advise)(const Case&, const Properties&) = nullptr;
  EnteringFluid (*entering)(const Case&, const Properties&, double temperature,
                            Phase) = nullptr;             ///< if it carries density
  std::string (*step_limit)(const Properties&) = nullptr; ///< if it counts seconds

  KeptSettings (*kept_settings)(const Properties&) = nullptr;
  /// What follows from a case that continues a saved run, whatever new wall temperatures would choose.
  Properties (*resume)(Case, const SavedRun&, const Derive&) = nullptr;
};

const CaseRules& lattice_rules();
const CaseRules& physical_rules();

inline const CaseRules& rules_of(const Case& description) {
  return description.is_physical() ? physical_rules() : lattice_rules();
}

} // namespace ebullio::detail

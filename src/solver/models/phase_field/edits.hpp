#pragma once
// Changes to single cells of the fluid between steps: by seeds, by a user, and for an older checkpoint.

#include "solver/models/model.hpp"
#include "solver/models/phase_field/conduction.hpp"
#include "solver/models/phase_field/lattice.hpp"

namespace ebullio::detail::phase_field {

struct FluidCell {
  double pressure, content;
  Array<double, 2> heat;
  double share;
  Array<double, 2> temperature;

  /// Each phase keeps its temperature. One that is new to the cell takes `of_new_phase`.
  void set_share(double wanted, double of_new_phase, const Parameters<double>& p);
};

std::vector<FluidCell> read_cells(const Lattice& lattice, const std::vector<Index3>& cells);
/// Their pressures, contents and heats. The rest follows with the next step, or with Lattice::renew().
void write_cells(Lattice& lattice, const std::vector<Index3>& cells, const std::vector<FluidCell>& values);

/// Changes that quantity in those cells, and nothing else. There may be no solids. Collective.
void apply_change(const FieldChange& change, const ModelSetting& setting, Lattice& lattice, Conduction* solids);

/// The two fields of format 2 that are gone. Reading them puts them where migrate_format_2() looks.
std::vector<SavedField> fields_of_format_2(const std::vector<SavedField>& current);
/// Keeps every cell's heat and liquid. Collective.
void migrate_format_2(const ModelSetting& setting, Lattice& lattice, Conduction* solids);

} // namespace ebullio::detail::phase_field

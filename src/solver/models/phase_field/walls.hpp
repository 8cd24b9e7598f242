#pragma once

#include "solver/models/model.hpp"
#include "solver/models/phase_field/conduction.hpp"
#include "solver/models/phase_field/lattice.hpp"
#include "solver/models/phase_field/wall_side.hpp"

namespace ebullio::detail::phase_field {

/// The angles of a place in a wall, which follow the superheat of a side.
struct Follower {
  AngleTable advancing, receding;
};

struct FindAngles {
  AngleTables tables;
  DeviceView<Follower> followers;
  DeviceView<double> superheats, cotangents;

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const {
    cotangents(2 * i) = cotangent(tables.at(followers(i).advancing, superheats(i)));
    cotangents(2 * i + 1) = cotangent(tables.at(followers(i).receding, superheats(i)));
  }
};

/// The sides of a block's fluid at walls, solids and heated faces, with their fields. It needs the lattice's ghosts to
/// be complete. Everything that is not const is collective.
class Walls {
public:
  /// For a lattice that is planned. It takes up the RunState's surface fields. There may be no solids.
  Walls(const ModelSetting& setting, Lattice& lattice, Conduction* solids);

  /// Takes the surfaces as they are at the start: with no film where they are dry, and at their own superheat.
  void start();
  /// One step of the walls' heat, of the liquid that seeds give back, and of conduction in the solids. It leaves the
  /// contact angles for the next ghosts.
  void advance();

  /// One for each contact, in a unit of time.
  [[nodiscard]] std::vector<ContactHeat> measure() const;
  /// The liquid in this block's microlayers.
  [[nodiscard]] FixedSum film() const;
  /// Since the last call: the heat given by each face and then by held solids, and last the film that has evaporated.
  std::vector<FixedSum> collect_accounts();
  /// Into the RunState.
  void save() const;

private:
  void list_sides();
  [[nodiscard]] WallSide describe(const Contact& contact);
  [[nodiscard]] Follower angles_of(const SurfaceCondition& surface);
  void connect_followers();
  [[nodiscard]] std::int64_t index_of(const CellField& side) const;
  void renew_site_distances();
  [[nodiscard]] Loop<FindAngles> find_angles() const;
  void renew_angles();
  template <class Real>
  [[nodiscard]] WallHeat<Real> law(const DeviceView<Real>& values, const StateHandle& state) const;
  [[nodiscard]] std::vector<SideExchange> survey() const;
  [[nodiscard]] ContactHeat heat_in_solid(const Contact& contact, double temperature) const;

  ModelSetting setting_;
  const Geometry& geometry_;
  const LatticeFluid& fluid_;
  Lattice& lattice_;
  Conduction* solids_;
  std::vector<const Contact*> contacts_;         ///< of the sides
  std::map<std::int64_t, std::int64_t> indices_; ///< of the sides, by their numbers
  std::int64_t working_cells_ = 0;               ///< these come first; the rest are insulated, and only reported
  DeviceView<WallCell> cells_;
  DeviceView<WallSide> sides_;
  Array<DeviceView<double>, side_field_count> fields_;
  DeviceView<Array<std::int64_t, 2>> accounts_;
  DeviceTimelines timelines_;
  LoopSequence sequence_;
  std::optional<std::vector<bool>> covered_; ///< the sites from which the distances were found

  std::map<const BySuperheat*, int> table_starts_;
  BySuperheat tables_;
  AngleTables angles_;
  DeviceView<double> followed_, cotangents_;
  DeviceView<Follower> followers_;
  Exchange<double> to_followers_;
};

} // namespace ebullio::detail::phase_field

#pragma once
// Nucleation sites at work. A seed appears at once, as a cap at the contact angle: blown up from a point, it would
// leave the wall while too small for the grid. The liquid that it displaces comes back around it, gently.

#include "solver/models/model.hpp"
#include "solver/models/phase_field/edits.hpp"

namespace ebullio::detail::phase_field {

/// The superheat of the surface at each site. `temperatures` gives that of cells of the block. Collective.
std::vector<double> site_superheats(const ModelSetting& setting,
                                    const std::function<std::vector<double>(const std::vector<Index3>&)>& temperatures);

/// What seeds have taken out of the cells.
struct HeldBack {
  double liquid = 0, heat = 0;
};

/// Every rank follows every site in the RunState, and acts on the cells that it has.
class Seeding {
public:
  /// There may be no solids. Collective.
  Seeding(const ModelSetting& setting, Lattice& lattice, Conduction* solids);

  /// Must follow any change of the RunState from outside.
  void take_up();
  /// Collective.
  void prepare_checkpoint();
  /// Collective.
  void before_step();

  /// The displaced liquid that has yet to come back, and its heat less the latent heat that is yet to be paid.
  [[nodiscard]] HeldBack held_back() const;
  /// Adds what held surfaces and conducting solids now give to seeds, to the heats of this rank's contacts.
  void add_wall_heat(std::vector<ContactHeat>& heats) const;

private:
  struct Surroundings {
    Vec3 normal{}, centre{}; ///< of the surface, and of the seed
    std::vector<Index3> inner,
        shell; ///< this block's cells that must be liquid for it to be wet, and that take its liquid
    const Contact* contact = nullptr; ///< if this block has it
    bool is_held = false;
  };

  /// Calls visit(cell, its place, how far that is from the point) for this block's cells near a point.
  template <class Visit> void for_each_near(const Vec3& point, double reach, const Visit& visit) const;
  /// The same for the fluid in front of a site, by the distance from the centre of its seed.
  template <class Visit> void for_each_in_front(std::size_t site, double reach, const Visit& visit) const;
  void find_normals();
  [[nodiscard]] const Solid* conducting_solid(std::size_t site) const;

  /// For each site, how many of its cells are vapor.
  [[nodiscard]] std::vector<std::int64_t> count_vapor() const;
  [[nodiscard]] std::vector<double> temperatures_at(const std::vector<Index3>& cells) const;
  [[nodiscard]] bool is_beside_a_new_seed(std::size_t site) const;
  /// Lattice::renew() must follow. Until then `seeded` has the liquid's share in the cells that seeds have changed.
  void fire(std::size_t site, CellValues& seeded);
  void return_liquid();
  void pay_debt(std::size_t site);

  ModelSetting setting_;
  const Geometry& geometry_;
  const LatticeFluid& fluid_;
  const std::vector<Contact>& contacts_;
  const std::vector<PlacedSite>& sites_;
  RunState& run_;
  Lattice& lattice_;
  Conduction* solids_;
  std::vector<Surroundings> around_;
  BoundsTree centres_;
  double largest_radius_ = 0;
  CellValues injections_;
};

} // namespace ebullio::detail::phase_field

#include "solver/models/phase_field/links.hpp"

#include "platform/machine.hpp"
#include "solver/models/phase_field/parameters.hpp"
#include "solver/models/phase_field/shown.hpp"

namespace ebullio::detail::phase_field {
namespace {

/// The links of one cell.
class CellLinks {
public:
  CellLinks(const Geometry& geometry, const Outside& outside, const ScratchFields& out, const Index3& cell,
            const LinkVisitor& visit)
      : geometry_(geometry), outside_(outside), out_(out), cell_(cell), visit_(visit) {}

  void add_all() const {
    const int dims = out_.dims;
    if (geometry_.partition.block.grown(dims, -1).contains(cell_)) {
      return;
    }
    for (int direction = 1; direction < direction_count(dims); ++direction) {
      const Index3 place = cell_ + lattice_step(dims, direction);
      if (is_outside(place)) {
        add_population(place, opposite(direction));
        add_link_end(place);
      }
      if (is_outside(place) && direction <= 2 * dims) {
        add_side(place, (direction - 1) / 2, direction % 2 == 1 ? 1 : -1);
      }
    }
    // The volume through a side also counts the diagonal links that pass the cell.
    for (int corner = 0; corner < 4 * plane_count(dims); ++corner) {
      const int plane = corner / 4;
      const int first_sign = corner % 2 == 0 ? 1 : -1;
      const int second_sign = corner % 4 < 2 ? 1 : -1;
      const int passing = diagonal_direction(dims, plane, first_sign, -second_sign);
      add_population(shifted(cell_, second_axis(plane), second_sign), passing);
      add_population(shifted(cell_, first_axis(plane), first_sign), opposite(passing));
    }
  }

private:
  [[nodiscard]] bool is_outside(const Index3& place) const { return !geometry_.partition.block.contains(place); }

  void share(LinkRule rule) const {
    rule.is_shared = true;
    visit_(rule);
  }

  /// The population that leaves a place along a direction. Its other end may be outside the domain too.
  void add_population(const Index3& place, int direction) const {
    if (!is_outside(place)) {
      return;
    }
    const Index3 reached = place + lattice_step(out_.dims, direction);
    LinkRule rule = arriving_population(geometry_, reached, direction);
    // The step counts what crosses a face itself.
    rule.face = -1;
    rule.is_outlet = false;
    if (!geometry_.is_fluid(place)) {
      const Resolved there = geometry_.resolve(reached);
      rule.source = {there.cell, mirrored_direction(out_.dims, opposite(direction), there.mirrored)};
      // Nothing bounces between two walls. An inlet still feeds the wall beside it, which cancels what its corner
      // sends through that wall.
      rule.scale = there.blocked() ? 0 : 1;
      rule = there.kind().feeds() ? rule.plus(Prescribed::constant(0)) : rule;
    }
    share(rule);
  }

  void add_link_end(const Index3& place) const {
    const Resolved beyond = geometry_.resolve(place);
    share(copied(place, beyond.cell, out_.phase));
    share(copied(place, beyond.cell, out_.head));
    share(beyond.blocked() ? fixed_value(place, beyond.cell, out_.curvature, Prescribed::constant(blocked_curvature))
                           : copied(place, beyond.cell, out_.curvature));
    if (beyond.kind().holds_pressure()) {
      share(anti_bounce_back(place, beyond.cell, out_.pressure, Prescribed::constant(outside_.pressure(place))));
      return;
    }
    // A mirror bears the weight of what rests on it.
    const LatticeFluid& fluid = physical_of(geometry_.properties).lattice;
    LinkRule pressure = copied(place, beyond.cell, out_.pressure);
    for (int axis = 0; axis < out_.dims; ++axis) {
      pressure.weight +=
          beyond.sign(axis) < 0 ? (place[axis] < 0 ? -1 : 1) * fluid.gravity[axis] * (1 - fluid.vapor_density) : 0;
    }
    pressure.addend = pressure.weight != 0 ? LinkRule::Addend::field : LinkRule::Addend::none;
    pressure.other = {beyond.cell, out_.phase};
    share(pressure);
  }

  void add_side(const Index3& place, int axis, int side) const {
    const Resolved beyond = geometry_.resolve(place);
    const auto copy = [&](int field) { visit_(copied(place, beyond.cell, field)); };
    const auto set = [&](int field, const Prescribed& value) { visit_(fixed_value(place, cell_, field, value)); };
    const bool with_heat = has_heat(geometry_.description);
    const auto contact = contact_at(geometry_, cell_, axis, side);
    if (!contact || !contact->on_face) {
      copy(out_.mobile);
      copy(out_.normal + axis);
      if (with_heat) {
        for (const int field : {out_.owed, out_.temperature, out_.temperature + 1, out_.liquid_span + axis,
                                out_.vapor_span + axis, out_.stretch, out_.stretch + 1, out_.blur, out_.blur + 1}) {
          copy(field);
        }
      }
      return;
    }
    const FaceSlots slots(out_);
    const auto [least, greatest] = outside_.entering(*contact);
    set(slots.least_share, Prescribed::constant(least));
    set(slots.greatest_share, Prescribed::constant(greatest));
    if (with_heat) {
      const bool is_given = contact->kind == ContactKind::temperature && beyond.kind().passes_mass();
      set(slots.has_temperature, Prescribed::constant(is_given ? 1 : 0));
      if (is_given) {
        set(slots.temperature, contact->value.plus(-geometry_.properties.saturation_temperature));
      }
    }
  }

  const Geometry& geometry_;
  const Outside& outside_;
  const ScratchFields& out_;
  const Index3& cell_;
  const LinkVisitor& visit_;
};

} // namespace

StepRules step_rules(const Geometry& geometry, const Outside& outside) {
  const StateFields in(geometry.partition.dims());
  const ScratchFields out(geometry.partition.dims(), backend_is_gpu());
  return {in,
          out,
          in.distance,
          in.temperature,
          Ghosts::has_outlets,
          [&geometry, &outside, out](const Index3& cell, const LinkVisitor& visit) {
            CellLinks(geometry, outside, out, cell, visit).add_all();
          }};
}

} // namespace ebullio::detail::phase_field

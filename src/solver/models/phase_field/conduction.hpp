#pragma once
// Fourier's law on a set of cells: the conducting solids while a case runs, and the still pool too while it preheats.

#include "grid/exchange.hpp"
#include "solver/domain/contacts.hpp"
#include "solver/domain/device_timelines.hpp"
#include "solver/domain/plain_fields.hpp"
#include "solver/domain/saved_field.hpp"

namespace ebullio::detail::phase_field {

struct Conductor {
  double conductivity, capacity;
};

/// For any place in or beside the block: what conducts there, if anything does.
using Conductors = std::function<std::optional<Conductor>(const Index3&)>;

/// The conducting solids of a case, which must outlive the result.
Conductors solid_conductors(const Geometry& geometry);

/// Temperatures count from saturation. Everything that is not const is collective.
class Conduction {
public:
  Conduction(const Geometry& geometry, const Conductors& conductors);

  /// Makes the cells lose what the fluid takes. locate(cell and side of the fluid) is where that lies in the array that
  /// loops() is given. A side's number is twice its axis, and one more for the upper one.
  void connect(const std::function<std::int64_t(const CellField&)>& locate);

  /// Advances by that time with no fluid, in about the root of the substeps that loops() takes. It is right only while
  /// the temperatures are smooth. It calls the function before each stage.
  void leap(double duration, const std::function<void()>& at_stage);

  /// Where a conducting place has its temperature among temperatures().
  [[nodiscard]] std::int64_t slot_of(const Index3& place) const { return slots_[reach_.index(place)]; }
  [[nodiscard]] const DeviceView<double>& temperatures() const { return values_; }
  [[nodiscard]] std::vector<double> temperatures_at(const std::vector<Index3>& places) const;
  /// Of cells of the block.
  void set_temperatures(const std::map<Index3, double>& values);
  /// Must follow a checkpoint's writing of the saved field.
  void share_temperatures() { halo_.run(values_); }

  /// From and to a plain field of absolute temperatures.
  void read(const PlainField& absolute, const Layout& layout);
  void write(const PlainField& absolute, const Layout& layout) const;
  SavedField saved_field();

  /// The shortest time in which a cell could follow its neighbours.
  [[nodiscard]] double response_time() const { return 1 / fastest_rate_; }
  /// The block's heat over the heat_unit, and its heat capacity.
  [[nodiscard]] Reduced<2> sums() const;
  /// The heat that sources, faces and held solids have given this block since the last call.
  FixedSum collect_account();

  /// A cell gains weight times the value in a slot, less conductance times its own temperature.
  struct Link {
    std::int32_t slot;
    bool is_external;
    double weight, conductance;
  };
  struct Node {
    std::int64_t first_link;
    double warming, volume; ///< the first is one over its heat capacity
    Array<int, 3> cell;

    [[nodiscard]] EBULLIO_INLINE std::int64_t address(const Layout& layout) const {
      return layout.at(cell[0] - layout.corner[0], cell[1] - layout.corner[1], cell[2] - layout.corner[2]);
    }
  };

  /// Finds each cell's change in a substep. With `inertia` it keeps a share of the last one.
  struct Gain {
    DeviceView<Node> nodes;
    DeviceView<Link> links;
    DeviceView<double> values;
    DeviceView<Array<double, 2>> changes;
    DeviceView<std::int64_t> gained;
    double duration, inertia;

    KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const {
      double gain = 0;
      double external = 0;
      for (std::int64_t k = nodes(i).first_link; k < nodes(i + 1).first_link; ++k) {
        const double heat = links(k).weight * values(links(k).slot) - links(k).conductance * values(i);
        gain += heat;
        external += links(k).is_external ? heat : 0;
      }
      changes(i) = {{inertia * changes(i)[0] + duration * nodes(i).warming * gain,
                     inertia * changes(i)[1] + duration * nodes(i).volume * external}};
      gained(i) += to_fixed(changes(i)[1]);
    }
  };
  struct Warm {
    DeviceView<double> values;
    DeviceView<Array<double, 2>> changes;
    KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const { values(i) += changes(i)[0]; }
  };

  /// Those of one time step. By default they do nothing.
  struct Loops {
    Loop<DeviceTimelines::Apply<double>> timelines;
    Loop<Exchange<double>::Copy> from_fluid;
    Loop<Gain> gain;
    Loop<Warm> warm;
    Loop<Exchange<double>::Copy> share;
    std::int64_t substeps = 1;

    /// Runs some others first, in the same sequence.
    template <class... Earlier>
    void run(const LoopSequence& sequence, const char* label, const Earlier&... earlier) const {
      sequence.run(label, {sizeof...(Earlier) + 2, substeps}, earlier..., timelines, from_fluid, gain, warm, share);
    }
  };
  /// They advance by that time, with the timelines as they are at `time`. `taken` is by area, and for a unit of time.
  Loops loops(double duration, double time, const DeviceView<double>& taken);

private:
  class Builder;

  const Geometry& geometry_;
  Box reach_;
  std::vector<std::int32_t> slots_;
  std::int64_t count_ = 0;
  double fastest_rate_ = 0;
  DeviceView<Node> nodes_; ///< with one more, where the links end
  DeviceView<Link> links_;
  DeviceView<double> values_;            ///< of the cells, and then all that their links read
  DeviceView<Array<double, 2>> changes_; ///< in the last stage: of the temperature, and the external heat
  DeviceView<std::int64_t> gained_;
  DeviceTimelines timelines_;
  Exchange<double> halo_, from_fluid_;
  LoopSequence sequence_;
  std::vector<CellField> wetted_;
  std::vector<std::int64_t> wetted_slots_;
};

} // namespace ebullio::detail::phase_field

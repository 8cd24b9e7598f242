#include "solver/step/storage.hpp"

#include "solver/domain/fault.hpp"

namespace ebullio::detail {

/// Calls use(value) for one field in each cell of a pack that is not solid.
template <class Real> struct FluidValues {
  Real* state;
  StateLayout layout;
  FieldPlace place;
  bool has_kinds;

  template <class Use> EBULLIO_INLINE void operator()(int pack, int y, int z, const Use& use) const {
    Real* values = state + layout.at(place, {pack, 0}, y, z);
    const Real* kind = has_kinds ? state + layout.at(layout.kind, {pack, 0}, y, z) : nullptr;
    layout.row.for_each_cell(pack, [&](int k, int /*x*/) {
      if (!has_kinds || kind[k] < Real(conducting_cell)) {
        use(values[k]);
      }
    });
  }
};

enum class Way : std::uint8_t { set, add, out };

/// Between a field of the state and a plain field, for a pack of cells.
template <class Real, Way Which> struct Transfer {
  Real* state;
  FieldLayout field;
  double* plain;
  Layout layout;
  double amount; ///< the shift or the scale

  EBULLIO_INLINE void operator()(int pack, int y, int z) const {
    Real* own = state + field.state.at(field.place, {pack, 0}, y, z);
    field.state.row.for_each_cell(pack, [&](int k, int x) {
      double& other = plain[layout.at(x, y, z)];
      if (Which == Way::out) {
        other = amount * own[k];
      } else {
        own[k] = Which == Way::set ? Real(other + amount) : own[k] + Real(amount * other);
      }
    });
  }
};

namespace {

template <class Real> void scatter(Real* state, std::vector<Assignment>& pending) {
  const DeviceArray<Assignment> list("materials", pending);
  const Assignment* entries = list.data();
  for_each(
      "ebullio::state::stamp", static_cast<std::int64_t>(pending.size()),
      KOKKOS_LAMBDA(std::int64_t i) { state[entries[i].address] = Real(entries[i].value); });
  Kokkos::fence();
  pending.clear();
}

template <class Real> void mark_all_fluid(Real* kinds, std::int64_t count) {
  for_each(
      "ebullio::state::all_fluid", count, KOKKOS_LAMBDA(std::int64_t i) { kinds[i] = Real(fluid_cell); });
}

} // namespace

template <class Real>
Storage<Real>::Storage(const Partition& partition, const FieldList& declared, bool with_kinds)
    : fields(declared), has_kinds(with_kinds),
      layout(partition.block, partition.dims(), fields, has_kinds, lane_count<Pack<Real>>, sizeof(Real)),
      extent(partition.block, layout.row), block_(partition.block), dims_(partition.dims()),
      values_("state", layout.size), first_fault_("first_fault", std::vector{FaultCode::none}), sum_(extent) {}

template <class Real>
void Storage<Real>::fill(int field, const PlainFields& plain, const PlainField& values, double shift) {
  for_cells("ebullio::state::fill", extent,
            Transfer<Real, Way::set>{data(), {layout, place(field)}, values.data(), plain.layout, shift});
}

template <class Real>
void Storage<Real>::add(int field, const PlainFields& plain, const PlainField& values, double scale) {
  for_cells("ebullio::state::add", extent,
            Transfer<Real, Way::add>{data(), {layout, place(field)}, values.data(), plain.layout, scale});
}

template <class Real>
void Storage<Real>::copy_out(int field, const PlainFields& plain, const PlainField& values, double scale) const {
  for_cells("ebullio::state::copy_out", extent,
            Transfer<Real, Way::out>{data(), {layout, place(field)}, values.data(), plain.layout, scale});
}

template <class Real> void Storage<Real>::set(std::vector<Assignment> values) { scatter(data(), values); }

template <class Real> void Storage<Real>::renew_ghost_packs() {
  const StateLayout where = layout;
  const int rows_in_plane = extent.ny;
  for (int field = 0; field < fields.haloed; ++field) {
    Real* values = data() + field * layout.haloed_size;
    for_each(
        "ebullio::state::ghost_packs", extent.rows(), KOKKOS_LAMBDA(std::int64_t row) {
          Real* first =
              values + where.haloed_at(static_cast<int>(row % rows_in_plane), static_cast<int>(row / rows_in_plane));
          fill_ghost_pack<-1, Pack<Real>>(first, where.row.lanes, where.row.packs);
          fill_ghost_pack<+1, Pack<Real>>(first, where.row.lanes, where.row.packs);
        });
  }
  ghosts_are_current = false;
}

template <class Real> void Storage<Real>::stamp(const CellMaterial& material, std::int64_t step, Threads threads) {
  ghosts_are_current = false;
  if (!has_kinds) {
    return;
  }
  constexpr std::size_t batch = 1 << 16;
  PrescribedList varying;
  std::vector<Assignment> pending;
  const Box places = block_.grown(dims_, 1);
  const auto stamps_of = [&](std::int64_t row) {
    PrescribedList stamps;
    const Index3* at = nullptr;
    const Prescribe note = [&](int field, const Prescribed& value) { stamps.emplace_back(address(*at, field), value); };
    for_each_in(row_of(places, row), [&](const Index3& cell) {
      at = &cell;
      if (const double kind = material(cell, note); kind != double{fluid_cell}) {
        stamps.emplace_back(layout.address(cell, layout.kind), Prescribed::constant(kind));
        if (const std::int64_t echo = layout.echo(cell, layout.kind); echo != stamps.back().first) {
          stamps.emplace_back(echo, Prescribed::constant(kind));
        }
      }
    });
    return stamps;
  };
  mark_all_fluid(data() + fields.haloed * layout.haloed_size, layout.haloed_size);
  make_then_use(threads, rows_in(places), stamps_of, [&](std::int64_t /*row*/, const PrescribedList& stamps) {
    for (const auto& [where, value] : stamps) {
      pending.push_back({where, value.at(step)});
      if (value.varies()) {
        varying.emplace_back(where, value);
      }
    }
    if (pending.size() > batch) {
      scatter(data(), pending);
    }
  });
  scatter(data(), pending);
  timelines_ = DeviceTimelines(varying);
}

template <class Real> FixedSum Storage<Real>::sum_over_fluid(int field) const {
  const FluidValues<Real> values{data(), layout, place(field), has_kinds};
  FixedSum sum;
  sum_.run(
      "ebullio::state::sum",
      KOKKOS_LAMBDA(std::int64_t & partial, int pack, int y, int z) {
        std::int64_t own = 0;
        values(pack, y, z, [&](Real value) { own += to_fixed(value); });
        partial += own;
      },
      [&](std::int64_t partial) { sum.add_fixed(partial); });
  return sum;
}

template <class Real> void Storage<Real>::scale_in_fluid(int field, double factor) {
  const FluidValues<Real> values{data(), layout, place(field), has_kinds};
  for_cells(
      "ebullio::state::scale", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        values(pack, y, z, [&](Real& value) { value = Real(value * factor); });
      });
}

template <class Real> std::vector<SavedField> Storage<Real>::saved_fields(const Geometry& geometry) {
  std::vector<SavedField> saved;
  for (int field = 0; field < fields.count; ++field) {
    const FieldLayout where{layout, place(field)};
    const auto read = [this, where, &geometry](const Box& part) {
      auto values = read_part(data(), where, part);
      // In a solid a haloed field is a ghost: it is found anew for each step, and only by the ranks that need it.
      for_each_in(where.place.is_haloed() && geometry.has_solids() ? part : Box{}, [&](const Index3& cell) {
        values[part.index(cell)] = geometry.solid_at(cell) >= 0 ? 0 : values[part.index(cell)];
      });
      return values;
    };
    const auto write = [this, where](const Box& part, const std::vector<double>& values) {
      write_part(data(), where, part, values);
    };
    saved.push_back(
        {fields.name(field), sizeof(Real) == sizeof(float), read, write, fields.entries[field].since_format});
  }
  return saved;
}

template <class Real> std::int64_t Storage<Real>::fault_code() const {
  std::vector<std::int64_t> mirror;
  return *first_fault_.on_host(mirror);
}

template class Storage<float>;
template class Storage<double>;

} // namespace ebullio::detail

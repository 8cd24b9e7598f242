#include "solver/step/storage.hpp"

#include "solver/domain/fault.hpp"

namespace ebullio::detail {

template <class Real>
Storage<Real>::Storage(const Partition& partition, const FieldList& declared, bool with_kinds)
    : fields(declared), has_kinds(with_kinds),
      layout(partition.block, partition.dims(), fields, has_kinds, lane_count<Pack<Real>>, sizeof(Real)),
      extent(partition.block, layout.row), values("state", layout.size),
      first_fault("first_fault", std::vector{FaultCode::none}), block_(partition.block), dims_(partition.dims()) {}

template <class Real>
void Storage<Real>::fill(int field, const PlainFields& plain, const PlainField& other, double shift) {
  const StateField<Real> own = view_of(field);
  const Layout there = plain.layout;
  parallel_for(
      "ebullio::state::fill", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        own.for_each_cell(pack, y, z, [&](Real& value, int x) { value = Real(other(there.at(x, y, z)) + shift); });
      });
}

template <class Real>
void Storage<Real>::add(int field, const PlainFields& plain, const PlainField& other, double scale) {
  const StateField<Real> own = view_of(field);
  const Layout there = plain.layout;
  parallel_for(
      "ebullio::state::add", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        own.for_each_cell(pack, y, z, [&](Real& value, int x) { value += Real(scale * other(there.at(x, y, z))); });
      });
}

template <class Real>
void Storage<Real>::copy_out(int field, const PlainFields& plain, const PlainField& other, double scale) const {
  const StateField<Real> own = view_of(field);
  const Layout there = plain.layout;
  parallel_for(
      "ebullio::state::copy_out", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        own.for_each_cell(pack, y, z, [&](Real& value, int x) { other(there.at(x, y, z)) = scale * value; });
      });
}

template <class Real> void Storage<Real>::set(const std::vector<Assignment>& list) { assign(values, list); }

template <class Real> void Storage<Real>::renew_ghost_packs() {
  const int rows_in_plane = extent.ny;
  for (int field = 0; field < fields.haloed; ++field) {
    const StateField<Real> own = view_of(field);
    parallel_for(
        "ebullio::state::ghost_packs", extent.rows(), KOKKOS_LAMBDA(std::int64_t row) {
          Real* first = own.at(0, static_cast<int>(row % rows_in_plane), static_cast<int>(row / rows_in_plane));
          fill_ghost_pack<-1, Pack<Real>>(first, own.layout.row.lanes, own.layout.row.packs);
          fill_ghost_pack<+1, Pack<Real>>(first, own.layout.row.lanes, own.layout.row.packs);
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
  static_assert(fluid_cell == 0);
  fill_with_zeros(values.data() + fields.haloed * layout.haloed_size, layout.haloed_size * sizeof(Real));
  make_then_use(threads, rows_in(places), places.size(0), stamps_of,
                [&](std::int64_t /*row*/, const PrescribedList& stamps) {
                  for (const auto& [where, value] : stamps) {
                    pending.push_back({where, value.at(step)});
                    if (value.varies()) {
                      varying.emplace_back(where, value);
                    }
                  }
                  if (pending.size() > batch) {
                    set(std::exchange(pending, {}));
                  }
                });
  set(pending);
  timelines_ = DeviceTimelines(varying);
  copy_kinds_to_spare();
}

template <class Real> void Storage<Real>::copy_kinds_to_spare() const {
  const auto from = values;
  const auto to = spare;
  const std::int64_t first = fields.haloed * layout.haloed_size;
  parallel_for(
      "ebullio::state::copy_kinds", has_kinds && spare.size() > 0 ? layout.haloed_size : 0,
      KOKKOS_LAMBDA(std::int64_t i) { to(first + i) = from(first + i); });
}

template <class Real> FixedSum Storage<Real>::sum_over_fluid(int field) const {
  const StateField<Real> own = view_of(field);
  const auto total = parallel_reduce<Reduced<1>>(
      "ebullio::state::sum", extent, KOKKOS_LAMBDA(int pack, int y, int z, Reduced<1>& sum) {
        own.for_each_in_fluid(pack, y, z, [&](Real value) { sum.sums[0].add(value); });
      });
  return total.sums[0];
}

template <class Real> void Storage<Real>::scale_in_fluid(int field, double factor) {
  const StateField<Real> own = view_of(field);
  parallel_for(
      "ebullio::state::scale", extent, KOKKOS_LAMBDA(int pack, int y, int z) {
        own.for_each_in_fluid(pack, y, z, [&](Real& value) { value = Real(value * factor); });
      });
}

template <class Real> std::vector<SavedField> Storage<Real>::saved_fields(const Geometry& geometry) {
  std::vector<SavedField> saved;
  for (int field = 0; field < fields.count; ++field) {
    const FieldLayout where{layout, place(field)};
    const auto read = [this, where, &geometry](const Box& part) {
      auto found = read_part(values, where, part);
      // In a solid a haloed field is a ghost: it is found anew for each step, and only by the ranks that need it.
      for_each_in(where.place.is_haloed() && geometry.has_solids() ? part : Box{}, [&](const Index3& cell) {
        found[part.index(cell)] = geometry.solid_at(cell) >= 0 ? 0 : found[part.index(cell)];
      });
      return found;
    };
    const auto write = [this, where](const Box& part, const std::vector<double>& given) {
      write_part(values, where, part, given);
    };
    saved.push_back(
        {fields.name(field), sizeof(Real) == sizeof(float), read, write, fields.entries[field].since_format});
  }
  return saved;
}

template class Storage<float>;
template class Storage<double>;

} // namespace ebullio::detail

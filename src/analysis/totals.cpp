#include "analysis/totals.hpp"

#include "case/rules.hpp"
#include "solver/domain/plain_fields.hpp"

#include <cfloat>

namespace ebullio::detail {
namespace {

enum Sum : std::uint8_t { mass, liquid_mass, liquid_volume, volume, pressure, sum_count };
/// Minima are kept as the maxima of their negatives.
enum Extreme : std::uint8_t { thinnest, densest, coldest, hottest, fastest, extreme_count };

struct PartialTotals {
  Array<std::int64_t, sum_count> sums{};
  Array<double, extreme_count> extremes{{-DBL_MAX, -DBL_MAX, -DBL_MAX, -DBL_MAX, 0}};
};

struct TotalsKernel {
  int dims;
  Layout layout;
  const std::uint8_t* kind;
  const double *densities, *temperatures, *pressures;
  Array<const double*, 3> velocity;
  double mid_density, bulk_distance;
  const double* liquid_fraction; ///< if the model has one
  Metric metric;

  /// The share of the cell on the liquid's side of the contour, taken as a plane.
  [[nodiscard]] EBULLIO_INLINE double liquid_share(std::int64_t at) const {
    if (liquid_fraction != nullptr) {
      return liquid_fraction[at];
    }
    const double excess = densities[at] - mid_density;
    double slope_squared = 0;
    for (int a = 0; a < dims && excess * excess < bulk_distance * bulk_distance; ++a) {
      const auto beside = [&](std::int64_t to) { return kind[to] >= conducting_cell ? densities[at] : densities[to]; };
      const double slope = (beside(at + layout.stride[a]) - beside(at - layout.stride[a])) / 2;
      slope_squared += slope * slope;
    }
    if (4 * excess * excess >= slope_squared) {
      return excess > 0 ? 1 : 0;
    }
    return 0.5 + excess / root(slope_squared);
  }

  EBULLIO_INLINE void operator()(PartialTotals& totals, int x, int y, int z) const {
    const std::int64_t at = layout.at(x, y, z);
    if (kind[at] >= conducting_cell) {
      return;
    }
    const double density = densities[at];
    const double share = liquid_share(at);
    const double planar = velocity[0][at] * velocity[0][at] + velocity[1][at] * velocity[1][at];
    const Array<double, extreme_count> values{{-density, density, -temperatures[at], temperatures[at],
                                               dims == 3 ? planar + velocity[2][at] * velocity[2][at] : planar}};
    for (int i = 0; i < extreme_count; ++i) {
      totals.extremes[i] = greater(values[i], totals.extremes[i]);
    }
    const double size = metric.volume(layout.corner[0] + x);
    totals.sums[mass] += to_fixed(density * size);
    totals.sums[liquid_mass] += to_fixed(share * density * size);
    totals.sums[liquid_volume] += to_fixed(share * size);
    totals.sums[volume] += to_fixed(size);
    totals.sums[pressure] += to_fixed(pressures[at] * size);
  }
};

} // namespace

Totals measure_totals(Solver& solver) {
  const ProfileRegion region("ebullio::analysis");
  PlainFields& fields = solver.fields();
  fields.halo.run(fields.density.data());
  const Coexistence& phases = solver.properties().phases;
  const TotalsKernel kernel{fields.dims,
                            fields.layout,
                            fields.kind.data(),
                            fields.density.data(),
                            fields.temperature.data(),
                            fields.pressure.data(),
                            {{fields.velocity[0].data(), fields.velocity[1].data(), fields.velocity[2].data()}},
                            solver.properties().mid_density(),
                            thresholds::contour_band * (phases.liquid_density - phases.vapor_density),
                            rules_of(solver.description()).carries_density ? nullptr
                                                                           : fields.named("liquid_fraction").data(),
                            solver.geometry().metric};
  std::vector<FixedSum> sums(sum_count);
  std::vector<double> extremes(extreme_count, -DBL_MAX);
  Reduction<PartialTotals>(fields.extent).run("ebullio::analysis::totals", kernel, [&](const PartialTotals& partial) {
    for (int i = 0; i < sum_count; ++i) {
      sums[i].add_fixed(partial.sums[i]);
    }
    for (int i = 0; i < extreme_count; ++i) {
      extremes[i] = std::max(extremes[i], partial.extremes[i]);
    }
  });
  solver.partition().ranks.sum(sums);
  solver.partition().ranks.maximum(extremes);
  const double fluid = sums[volume].value();
  if (fluid == 0) {
    return {};
  }
  // The content is what such a model conserves. The liquid fraction leaves out its slight compression.
  const auto conserved = solver.conserved();
  return {conserved ? conserved->mass : sums[mass].value(),
          conserved ? conserved->liquid : sums[liquid_mass].value(),
          sums[liquid_volume].value(),
          fluid - sums[liquid_volume].value(),
          sums[pressure].value() / fluid,
          -extremes[thinnest],
          extremes[densest],
          -extremes[coldest],
          extremes[hottest],
          std::sqrt(extremes[fastest])};
}

std::vector<double> density_at_contacts(Solver& solver) {
  const PlainFields& fields = solver.fields();
  std::vector<std::int64_t> addresses;
  addresses.reserve(solver.contacts().size());
  for (const Contact& contact : solver.contacts()) {
    addresses.push_back(fields.layout.address(contact.cell));
  }
  return gather(fields.density.data(), addresses);
}

} // namespace ebullio::detail

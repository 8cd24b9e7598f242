#include "analysis/totals.hpp"

#include "case/rules.hpp"
#include "solver/domain/plain_fields.hpp"

namespace ebullio::detail {
namespace {

enum Sum : std::uint8_t { mass, liquid_mass, liquid_volume, volume, pressure, sum_count };
/// Minima are kept as the maxima of their negatives.
enum Extreme : std::uint8_t { thinnest, densest, coldest, hottest, fastest, extreme_count };

using PartialTotals = Reduced<sum_count, extreme_count>;

/// The share of a cell on the liquid's side of the contour, taken as a plane.
EBULLIO_INLINE double share_by_contour(const PlainViews& fields, std::int64_t at, double mid_density, double band) {
  const double excess = fields.density(at) - mid_density;
  double slope_squared = 0;
  for (int a = 0; a < fields.dims && excess * excess < band * band; ++a) {
    const auto beside = [&](std::int64_t to) { return fields.density(fields.kind(to) >= conducting_cell ? at : to); };
    const double slope = (beside(at + fields.layout.stride[a]) - beside(at - fields.layout.stride[a])) / 2;
    slope_squared += slope * slope;
  }
  if (4 * excess * excess >= slope_squared) {
    return excess > 0 ? 1 : 0;
  }
  return 0.5 + excess / root(slope_squared);
}

PartialTotals totals_of_block(Solver& solver) {
  PlainFields& measured = solver.fields();
  measured.halo.run(measured.density);
  const PlainViews fields = measured.views();
  const Coexistence& phases = solver.properties().phases;
  const double mid_density = solver.properties().mid_density();
  const double band = thresholds::contour_band * (phases.liquid_density - phases.vapor_density);
  const bool by_contour = rules_of(solver.description()).carries_density;
  const PlainField fraction = by_contour ? PlainField{} : measured.named("liquid_fraction");
  const Metric metric = solver.geometry().metric;
  return parallel_reduce<PartialTotals>(
      "ebullio::analysis::totals", measured.extent, KOKKOS_LAMBDA(int x, int y, int z, PartialTotals& totals) {
        const std::int64_t at = fields.layout.at(x, y, z);
        if (fields.kind(at) >= conducting_cell) {
          return;
        }
        const double density = fields.density(at);
        const double share = by_contour ? share_by_contour(fields, at, mid_density, band) : fraction(at);
        const auto& u = fields.velocity;
        const double planar = u[0](at) * u[0](at) + u[1](at) * u[1](at);
        totals.raise(thinnest, -density);
        totals.raise(densest, density);
        totals.raise(coldest, -fields.temperature(at));
        totals.raise(hottest, fields.temperature(at));
        totals.raise(fastest, fields.dims == 3 ? planar + u[2](at) * u[2](at) : planar);
        const double size = metric.volume(fields.layout.corner[0] + x);
        totals.sums[mass].add(density * size);
        totals.sums[liquid_mass].add(share * density * size);
        totals.sums[liquid_volume].add(share * size);
        totals.sums[volume].add(size);
        totals.sums[pressure].add(fields.pressure(at) * size);
      });
}

} // namespace

Totals measure_totals(Solver& solver) {
  const PartialTotals own = totals_of_block(solver);
  auto sums = own.all_sums();
  auto extremes = own.all_maxima();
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
          std::sqrt(std::max(extremes[fastest], 0.0))};
}

std::vector<double> density_at_contacts(Solver& solver) {
  const PlainFields& fields = solver.fields();
  std::vector<std::int64_t> addresses;
  addresses.reserve(solver.contacts().size());
  for (const Contact& contact : solver.contacts()) {
    addresses.push_back(fields.layout.address(contact.cell));
  }
  return gather(fields.density, addresses);
}

} // namespace ebullio::detail

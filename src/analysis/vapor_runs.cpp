#include "analysis/vapor_runs.hpp"

#include "solver/domain/plain_fields.hpp"

#include <numeric>

namespace ebullio::detail {

/// Goes along one row of the block.
struct RowScan {
  int dims;
  Extent extent;
  Layout layout;
  PlainField density;
  DeviceView<std::uint8_t> kind, history;
  double mid;
  Metric metric;

  [[nodiscard]] EBULLIO_INLINE std::int64_t start_of(std::int64_t row) const {
    return layout.at(0, static_cast<int>(row % extent.ny), static_cast<int>(row / extent.ny));
  }

  /// Calls visit(begin, end), counted from the block's corner.
  template <class Visit> EBULLIO_INLINE void for_each_run(std::int64_t row, const Visit& visit) const {
    const double* values = &density(start_of(row));
    for (int x = 0; x < extent.nx; ++x) {
      const int begin = x;
      while (x < extent.nx && values[x] < mid && values[x] > 0) { // a solid has no density
        ++x;
      }
      if (x > begin) {
        visit(begin, x);
      }
    }
  }

  [[nodiscard]] EBULLIO_INLINE VaporRun summarise(std::int64_t row, int begin, int end) const {
    VaporRun run{layout.corner[0] + begin, layout.corner[0] + end, 0, 0, 0, 0};
    const std::int64_t start = start_of(row);
    for (std::int64_t at = start + begin; at < start + end; ++at) {
      run.once_attached += history(at) == was_attached ? 1 : 0;
      run.once_free += history(at) == was_free ? 1 : 0;
      for (int face = 0; face < 2 * dims; ++face) {
        const std::int64_t next = at + (face % 2 == 0 ? -1 : 1) * layout.stride[face / 2];
        // Liquid wall nodes may lie under a bubble that sits on their wall.
        run.wall_contacts += density(next) == 0 || kind(next) == wall_node ? 1 : 0;
        if (density(next) >= mid) {
          run.overhang +=
              llround(((mid - density(at)) / (density(next) - density(at)) - 0.5) * overhang_unit *
                      metric.area(layout.corner[0] + static_cast<int>(at - start), face / 2, face % 2 == 0 ? -1 : 1));
        }
      }
    }
    return run;
  }
};

struct VaporRuns::OnDevice {
  RowScan scan;
  DeviceView<std::int64_t> row_begin;
  DeviceView<VaporRun> runs{};
};

VaporRuns::VaporRuns(Solver& solver) : solver_(solver) {
  const PlainFields& fields = solver.unmeasured_fields();
  const RowScan scan{fields.dims,
                     fields.extent,
                     fields.layout,
                     fields.density,
                     fields.kind,
                     {"bubble_history", fields.layout.size},
                     solver.properties().mid_density(),
                     solver.geometry().metric};
  device_ = std::make_shared<OnDevice>(OnDevice{scan, {"vapor_rows", fields.extent.rows() + 1}});
}

void VaporRuns::find() {
  PlainFields& fields = solver_.fields();
  fields.halo.run(fields.density);
  const RowScan scan = device_->scan;
  const auto first = device_->row_begin;
  parallel_for(
      "ebullio::analysis::count_runs", scan.extent.rows(),
      KOKKOS_LAMBDA(std::int64_t row) {
        first(row + 1) = 0;
        scan.for_each_run(row, [&](int /*begin*/, int /*end*/) { ++first(row + 1); });
      },
      scan.extent.nx);
  row_begin = first.download();
  std::partial_sum(row_begin.begin(), row_begin.end(), row_begin.begin());
  first.upload(row_begin);
  device_->runs = {"vapor_runs", row_begin.back()};
  const auto found = device_->runs;
  parallel_for(
      "ebullio::analysis::sum_runs", scan.extent.rows(),
      KOKKOS_LAMBDA(std::int64_t row) {
        if (std::int64_t next = first(row); next < first(row + 1)) {
          scan.for_each_run(row, [&](int begin, int end) { found(next++) = scan.summarise(row, begin, end); });
        }
      },
      10 * scan.extent.nx);
  runs = device_->runs.download();
}

void VaporRuns::remember(const std::vector<std::uint8_t>& fates) {
  const DeviceView<std::uint8_t> fate("fates", fates);
  const auto first = device_->row_begin;
  const auto found = device_->runs;
  const RowScan scan = device_->scan;
  scan.history.clear();
  parallel_for(
      "ebullio::analysis::remember", scan.extent.rows(), KOKKOS_LAMBDA(std::int64_t row) {
        const std::int64_t origin = scan.start_of(row) - scan.layout.corner[0];
        for (std::int64_t i = first(row); i < first(row + 1); ++i) {
          for (int x = found(i).begin; x < found(i).end; ++x) {
            scan.history(origin + x) = fate(i);
          }
        }
      });
}

std::vector<double> VaporRuns::history_at(const std::vector<Index3>& cells) const {
  std::vector<std::int64_t> addresses;
  addresses.reserve(cells.size());
  for (const Index3& cell : cells) {
    addresses.push_back(device_->scan.layout.address(cell));
  }
  return gather(device_->scan.history, addresses);
}

SavedField VaporRuns::saved_history() {
  const RowScan scan = device_->scan;
  const auto write = [scan](const Box& part, std::vector<double> values) {
    for (double& value : values) {
      value = value >= 0 && value <= int{was_free} ? value : 0;
    }
    write_part(scan.history, scan.layout, part, values);
  };
  return {"bubble_history", true, [scan](const Box& part) { return read_part(scan.history, scan.layout, part); },
          write};
}

} // namespace ebullio::detail

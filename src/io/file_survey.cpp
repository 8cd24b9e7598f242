#include "io/file_survey.hpp"

#include "io/case_files.hpp"

namespace ebullio::detail {
namespace {

class Survey {
public:
  void add_layer(const InitialFields& file, const Box& part, int dims) {
    const auto temperatures = file("temperature", 0, part);
    const auto shares = file("liquid_fraction", 0, part);
    for (std::size_t i = 0; i < temperatures.size(); ++i) {
      keep(hottest, temperatures[i]);
      keep(minus_coldest, -temperatures[i]);
      if (shares.empty() || shares[i] > 0.5) {
        keep(hottest_liquid, temperatures[i]);
        keep(minus_coldest_liquid, -temperatures[i]);
      }
    }
    for (std::size_t i = 0; i < shares.size(); ++i) {
      sums_[liquid].add(shares[i]);
      sums_[vapor].add(1 - shares[i]);
      sums_[smooth_area].add(shares[i] * (1 - shares[i]));
      sums_[sharp_area].add(i % part.size(0) == 0 ? 0 : std::abs(shares[i] - shares[i - 1]));
    }
    for (int component = 0; component < dims; ++component) {
      for (const double speed : file("velocity", component, part)) {
        keep(fastest, std::abs(speed));
      }
    }
    for (const double density : file("density", 0, part)) {
      keep(minus_thinnest, density > 0 ? -density : absent); // a solid has none
    }
  }

  FileExtremes conclude(const Communicator& ranks, int dims) {
    ranks.maximum(greatest_);
    ranks.sum(sums_);
    const auto found = [&](Extreme extreme, double sign) {
      return greatest_[extreme] == absent ? std::nullopt : std::optional(sign * greatest_[extreme]);
    };
    const double area = std::max(sums_[smooth_area].value(), sums_[sharp_area].value());
    const double volume = std::min(sums_[liquid].value(), sums_[vapor].value());
    return {found(minus_coldest, -1),
            found(hottest, 1),
            found(minus_thinnest, -1),
            found(fastest, 1).value_or(0),
            found(minus_coldest_liquid, -1),
            found(hottest_liquid, 1),
            area > 1 ? std::optional(dims * volume / area) : std::nullopt};
  }

private:
  enum Extreme : std::uint8_t { hottest, minus_coldest, hottest_liquid, minus_coldest_liquid, minus_thinnest, fastest };
  enum Sum : std::uint8_t { liquid, vapor, smooth_area, sharp_area };
  static constexpr double absent = -1e300;

  void keep(Extreme extreme, double value) { greatest_[extreme] = std::max(greatest_[extreme], value); }

  std::vector<double> greatest_ = std::vector<double>(fastest + 1, absent);
  std::vector<FixedSum> sums_ = std::vector<FixedSum>(sharp_area + 1);
};

} // namespace

FileExtremes survey_initial_file(const Case& description, const Communicator& ranks) {
  const int dims = description.dimensions();
  Survey survey;
  ranks.together([&] {
    const InitialFields file = open_initial_fields(description);
    const Box domain = box_of(description.domain.cells);
    for (int layer = ranks.rank(); file && layer < domain.size(dims - 1); layer += ranks.size()) {
      survey.add_layer(file, domain.piece(dims - 1, layer, domain.size(dims - 1)), dims);
    }
  });
  return survey.conclude(ranks, dims);
}

} // namespace ebullio::detail

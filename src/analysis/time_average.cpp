#include "analysis/time_average.hpp"

#include "physics/thresholds.hpp"

#include <algorithm>
#include <numeric>

namespace ebullio::detail {
namespace {

/// The autocovariances are summed in pairs for as long as those stay positive: Geyer, Statistical Science 7, 473
/// (1992).
TimeAverage moments_of(std::vector<double> samples) {
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  for (double& sample : samples) {
    sample -= mean;
  }
  const auto covariance = [&](std::size_t lag) {
    return std::inner_product(samples.begin() + static_cast<std::ptrdiff_t>(lag), samples.end(), samples.begin(), 0.0) /
           count;
  };
  const double variance = covariance(0);
  // The sum over lags may take the square of the count, so a long series goes by the means of its batches.
  constexpr std::size_t most_batches = 4096;
  if (samples.size() > most_batches) {
    const std::size_t length = (samples.size() - 1) / most_batches + 1;
    std::vector<double> means(samples.size() / length);
    for (std::size_t i = 0; i < means.size() * length; ++i) {
      means[i / length] += samples[i] / static_cast<double>(length);
    }
    return {mean, std::sqrt(variance), std::max(moments_of(means).error, std::sqrt(variance / (count - 1)))};
  }
  double sum = -variance;
  for (std::size_t lag = 0; lag + 1 < samples.size(); lag += 2) {
    const double pair = covariance(lag) + covariance(lag + 1);
    if (!(pair > 0)) {
      break;
    }
    sum += 2 * pair;
  }
  return {mean, std::sqrt(variance), count > 1 ? std::sqrt(std::max(sum, variance) / (count - 1)) : NAN};
}

} // namespace

TimeAverage time_average(const std::vector<double>& samples) {
  TimeAverage whole = samples.empty() ? TimeAverage{} : moments_of(samples);
  if (samples.size() < 4) {
    return whole;
  }
  const auto middle = samples.begin() + static_cast<std::ptrdiff_t>(samples.size() / 2);
  const TimeAverage early = moments_of({samples.begin(), middle});
  const TimeAverage late = moments_of({middle, samples.end()});
  const double negligible = thresholds::steady_drift * std::abs(whole.mean);
  const bool drifts = std::abs(late.mean - early.mean) >
                      std::max(negligible, thresholds::steady_errors * std::hypot(early.error, late.error));
  const bool is_slow = whole.scatter > negligible &&
                       whole.scatter * whole.scatter < thresholds::steady_samples * whole.error * whole.error;
  whole.is_steady = !drifts && !is_slow;
  return whole;
}

} // namespace ebullio::detail

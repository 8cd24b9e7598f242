#include "platform/communicator.hpp"

#include "case/bad_input.hpp"
#include "platform/launcher.hpp"
#include "platform/mpi_world.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

#ifdef EBULLIO_MPI
#include <mpi.h>
#endif

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <numeric>
#include <thread>
#include <utility>

namespace ebullio::detail {

#ifdef EBULLIO_MPI
namespace {

constexpr const char* collective_region = "ebullio::mpi::collective";

bool started_here = false;
MPI_Comm own_world = MPI_COMM_NULL;
/// Only failures use this, so they cannot be taken for a call that the other ranks are still in.
MPI_Comm failures = MPI_COMM_NULL;

bool mpi_is_running() {
  int initialised = 0;
  MPI_Initialized(&initialised);
  return initialised != 0;
}

template <class T> void all_reduce(int ranks, T* values, std::size_t count, MPI_Datatype type, MPI_Op operation) {
  if (ranks > 1) {
    const ProfileRegion region(collective_region);
    MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), type, operation, mpi_world());
  }
}

/// Where each list begins when they lie end to end, and then their total.
std::vector<int> starts_of(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

} // namespace

MPI_Comm mpi_world() { return own_world == MPI_COMM_NULL ? MPI_COMM_WORLD : own_world; }

void Communicator::start(std::optional<int> communicator) {
  if (!mpi_is_running() && needs_mpi()) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    started_here = true;
    if (provided < MPI_THREAD_FUNNELED) {
      throw bad_input("this MPI allows no threads beside it: use one that has MPI_THREAD_FUNNELED");
    }
    if (world().size() == 1 && launched_tasks() > 1) {
      throw bad_input(std::to_string(launched_tasks()) +
                      " tasks were launched, but MPI has started this one alone: give srun "
                      "--mpi=pmix, or use the launcher of the MPI that Ebullio was built with");
    }
  }
  if (mpi_is_running() && own_world == MPI_COMM_NULL) {
    MPI_Comm_dup(communicator ? MPI_Comm_f2c(*communicator) : MPI_COMM_WORLD, &own_world);
    MPI_Comm_dup(own_world, &failures);
  }
}

void Communicator::finish() {
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (own_world != MPI_COMM_NULL && finalised == 0) {
    MPI_Comm_free(&own_world);
    MPI_Comm_free(&failures);
  }
  if (std::exchange(started_here, false) && finalised == 0) {
    MPI_Finalize();
  }
}

bool Communicator::all_have_failed() {
  constexpr double patience = 5; // seconds; ranks that fail together have just left the same collective call
  static bool is_alone = false;
  if (failures == MPI_COMM_NULL || is_alone) {
    return !is_alone;
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &barrier);
  int arrived = 0;
  for (const double began = clock_seconds(); arrived == 0 && clock_seconds() - began < patience;
       std::this_thread::yield()) {
    MPI_Test(&barrier, &arrived, MPI_STATUS_IGNORE);
  }
  is_alone = arrived == 0;
  return !is_alone;
}

void Communicator::share_failure(const std::string& message, int status) {
  if (!all_have_failed()) {
    std::fprintf(stderr, "error: on rank %d: %s\n", world().rank(), message.c_str());
    MPI_Abort(mpi_world(), status);
  }
}

Communicator Communicator::world() {
  Communicator ranks;
  if (mpi_is_running()) {
    MPI_Comm_rank(mpi_world(), &ranks.rank_);
    MPI_Comm_size(mpi_world(), &ranks.size_);
  }
  return ranks;
}

std::string Communicator::library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return {text.data(), std::strcspn(text.data(), ",\n")}; // the rest says how it was built
}

Communicator::OnNode Communicator::on_node(int group) const {
  OnNode place;
  if (size_ > 1) {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(mpi_world(), MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &place.rank);
    MPI_Comm_size(node, &place.size);
    MPI_Comm alike = MPI_COMM_NULL;
    MPI_Comm_split(node, group, rank_, &alike);
    MPI_Comm_size(alike, &place.sharing);
    MPI_Comm_free(&alike);
    MPI_Comm_free(&node);
  }
  return place;
}

void Communicator::sum(std::vector<std::int64_t>& values) const {
  all_reduce(size_, values.data(), values.size(), MPI_INT64_T, MPI_SUM);
}

std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const {
  all_reduce(size_, &value, 1, MPI_UINT64_T, MPI_SUM);
  return value;
}

void Communicator::maximum(std::vector<double>& values) const {
  all_reduce(size_, values.data(), values.size(), MPI_DOUBLE, MPI_MAX);
}

std::int64_t Communicator::minimum(std::int64_t value) const {
  all_reduce(size_, &value, 1, MPI_INT64_T, MPI_MIN);
  return value;
}

void Communicator::broadcast(std::string& text, int from) const {
  if (size_ > 1) {
    const ProfileRegion region(collective_region);
    auto length = static_cast<int>(text.size());
    MPI_Bcast(&length, 1, MPI_INT, from, mpi_world());
    text.resize(length);
    MPI_Bcast(text.data(), length, MPI_CHAR, from, mpi_world());
  }
}

Communicator::Lists Communicator::all_to_all(Lists outgoing) const {
  if (size_ == 1) {
    return outgoing;
  }
  const ProfileRegion region(collective_region);
  std::vector<int> counts;
  for (const auto& list : outgoing) {
    counts.push_back(static_cast<int>(list.size()));
  }
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_INT, counts.data(), 1, MPI_INT, mpi_world());
  constexpr int tag = 1;
  Lists incoming(size_);
  std::vector<MPI_Request> requests;
  for (int peer = 0; peer < size_; ++peer) {
    incoming[peer].resize(counts[peer]);
    if (counts[peer] > 0) {
      MPI_Irecv(incoming[peer].data(), counts[peer], MPI_INT64_T, peer, tag, mpi_world(), &requests.emplace_back());
    }
    if (!outgoing[peer].empty()) {
      MPI_Isend(outgoing[peer].data(), static_cast<int>(outgoing[peer].size()), MPI_INT64_T, peer, tag, mpi_world(),
                &requests.emplace_back());
    }
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

Communicator::Lists Communicator::gather_on_root(std::vector<std::int64_t> own) const {
  if (size_ == 1) {
    return {std::move(own)};
  }
  const ProfileRegion region(collective_region);
  const auto count = static_cast<int>(own.size());
  std::vector<int> counts(is_root() ? size_ : 0);
  MPI_Gather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, 0, mpi_world());
  const std::vector<int> starts = starts_of(counts);
  std::vector<std::int64_t> all(starts.back());
  MPI_Gatherv(own.data(), count, MPI_INT64_T, all.data(), counts.data(), starts.data(), MPI_INT64_T, 0, mpi_world());
  Lists lists;
  for (std::size_t rank = 0; rank < counts.size(); ++rank) {
    lists.emplace_back(all.begin() + starts[rank], all.begin() + starts[rank + 1]);
  }
  return lists;
}

std::vector<std::int64_t> Communicator::scatter_from_root(Lists lists) const {
  if (size_ == 1) {
    return std::move(lists[0]);
  }
  const ProfileRegion region(collective_region);
  std::vector<int> counts;
  std::vector<std::int64_t> all;
  for (const auto& list : lists) {
    counts.push_back(static_cast<int>(list.size()));
    all.insert(all.end(), list.begin(), list.end());
  }
  int count = 0;
  MPI_Scatter(counts.data(), 1, MPI_INT, &count, 1, MPI_INT, 0, mpi_world());
  std::vector<std::int64_t> own(count);
  MPI_Scatterv(all.data(), counts.data(), starts_of(counts).data(), MPI_INT64_T, own.data(), count, MPI_INT64_T, 0,
               mpi_world());
  return own;
}

std::vector<std::int64_t> Communicator::gather_all(const std::vector<std::int64_t>& own) const {
  if (size_ == 1) {
    return own;
  }
  const ProfileRegion region(collective_region);
  const auto count = static_cast<int>(own.size());
  std::vector<int> counts(size_);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, mpi_world());
  const std::vector<int> starts = starts_of(counts);
  std::vector<std::int64_t> all(starts.back());
  if (!all.empty()) {
    MPI_Allgatherv(own.data(), count, MPI_INT64_T, all.data(), counts.data(), starts.data(), MPI_INT64_T, mpi_world());
  }
  return all;
}
#else
void Communicator::start(std::optional<int> communicator) {
  if (communicator || (needs_mpi() && launched_tasks() > 1)) {
    throw bad_input("this build has no MPI: run it without a launcher, or build with -DEBULLIO_MPI=ON");
  }
}
void Communicator::finish() {}
bool Communicator::all_have_failed() { return true; }
void Communicator::share_failure(const std::string& /*message*/, int /*status*/) {}
std::vector<std::int64_t> Communicator::gather_all(const std::vector<std::int64_t>& own) const { return own; }
Communicator Communicator::world() { return {}; }
std::string Communicator::library() { return ""; }
Communicator::OnNode Communicator::on_node(int /*group*/) const { return {}; }
void Communicator::sum(std::vector<std::int64_t>& /*values*/) const {}
std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const { return value; }
void Communicator::maximum(std::vector<double>& /*values*/) const {}
std::int64_t Communicator::minimum(std::int64_t value) const { return value; }
void Communicator::broadcast(std::string& /*text*/, int /*from*/) const {}
Communicator::Lists Communicator::all_to_all(Lists outgoing) const { return outgoing; }
Communicator::Lists Communicator::gather_on_root(std::vector<std::int64_t> own) const { return {std::move(own)}; }
std::vector<std::int64_t> Communicator::scatter_from_root(Lists lists) const { return std::move(lists[0]); }
#endif

void Communicator::sum(std::vector<FixedSum>& sums) const {
  std::vector<std::int64_t> limbs;
  for (const FixedSum& one : sums) {
    limbs.insert(limbs.end(), {one.whole, one.fraction});
  }
  sum(limbs);
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] = {limbs[2 * i], 0};
    sums[i].add_fixed(limbs[2 * i + 1]);
  }
}

std::map<std::int64_t, double> Communicator::gather_all(const std::map<std::int64_t, double>& own) const {
  std::vector<std::int64_t> pairs;
  for (const auto& [key, value] : own) {
    pairs.insert(pairs.end(), {key, bits_of(value)});
  }
  pairs = gather_all(pairs);
  std::map<std::int64_t, double> all;
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    all[pairs[i]] = from_bits(pairs[i + 1]);
  }
  return all;
}

double Communicator::maximum(double value) const {
  std::vector<double> values{value};
  maximum(values);
  return values[0];
}

void Communicator::together(const std::function<void()>& work) const {
  std::string failure; // the status, then the message
  try {
    work();
  } catch (const Error& error) {
    failure = static_cast<char>(error.status()) + std::string(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    failure = static_cast<char>(Status::io_failure) + error.path1().string() + ": " + error.code().message();
  }
  const std::int64_t first = minimum(failure.empty() ? size_ : rank_);
  if (first < size_) {
    broadcast(failure, static_cast<int>(first));
    throw Error(static_cast<Status>(failure[0]), failure.substr(1));
  }
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) {
      work();
    }
  });
}

} // namespace ebullio::detail

#pragma once

#include "platform/fixed_sum.hpp"

#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ebullio::detail {

/// For sending a number in a list of whole ones.
inline std::int64_t bits_of(double value) {
  std::int64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}
inline double from_bits(std::int64_t bits) {
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// The ranks of a run. Without MPI, or without a launcher, there is one. Every call is collective.
class Communicator {
public:
  /// Starts MPI if a launcher started this program and nobody else has started MPI. The ranks are those of the
  /// communicator with that Fortran handle, or else all.
  static void start(std::optional<int> communicator = {});
  static void finish();
  /// Must come between catching a failure and any collective call. It returns if every rank has failed too. Otherwise
  /// the others would wait for ever, so it prints the message and ends the job with that status.
  static void share_failure(const std::string& message, int status);
  /// Whether all the ranks have come to a failure, within a few seconds.
  static bool all_have_failed();
  static Communicator world();
  /// The name and the version of the MPI that is loaded. It is empty in a build without one.
  static std::string library();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  struct OnNode {
    int rank = 0, size = 1;
    int sharing = 1; ///< how many of them gave the same `group`
  };
  [[nodiscard]] OnNode on_node(int group = 0) const;

  void sum(std::vector<std::int64_t>& values) const;
  void sum(std::vector<FixedSum>& sums) const;
  /// Modulo 2^64.
  [[nodiscard]] std::uint64_t wrapping_sum(std::uint64_t value) const;
  void maximum(std::vector<double>& values) const;
  [[nodiscard]] double maximum(double value) const;
  [[nodiscard]] std::int64_t minimum(std::int64_t value) const;
  void broadcast(std::string& text, int from = 0) const;

  /// One list for each rank goes out, and one from each rank comes back.
  using Lists = std::vector<std::vector<std::int64_t>>;
  [[nodiscard]] Lists all_to_all(Lists outgoing) const;

  /// The root gets every rank's list, and the others get none.
  [[nodiscard]] Lists gather_on_root(std::vector<std::int64_t> own) const;
  /// Each rank gets its list from those of the root.
  [[nodiscard]] std::vector<std::int64_t> scatter_from_root(Lists lists) const;

  /// Every rank's list, one after another, on every rank.
  [[nodiscard]] std::vector<std::int64_t> gather_all(const std::vector<std::int64_t>& own) const;

  /// The same for maps. Where two ranks have a key, they must agree on its value.
  [[nodiscard]] std::map<std::int64_t, double> gather_all(const std::map<std::int64_t, double>& own) const;

  /// Runs work that does not communicate. If it fails on any rank, all throw that rank's Error.
  void together(const std::function<void()>& work) const;
  void on_root(const std::function<void()>& work) const;

private:
  int rank_ = 0, size_ = 1;
};

/// Messages to and from the same ranks again and again, without blocking.
class Messages {
public:
  struct Peer {
    int rank;
    std::int64_t send_begin, send_count, receive_begin, receive_count;
  };

  explicit Messages(std::vector<Peer> peers = {});
  void post(const void* send, void* receive, int element_bytes);
  void wait();
  /// The same without waiting.
  bool have_arrived();
  [[nodiscard]] bool empty() const { return peers_.empty(); }

  /// Lets what this thread has posted travel on: MPI moves a long message only while both ends call it.
  /// Any thread may call this.
  static void keep_moving();

  /// Whether MPI takes pointers to device memory. EBULLIO_GPU_AWARE_MPI=0 or 1 overrides what it says,
  /// and without `may_ask` it is not asked.
  static bool accepts_device_memory(bool may_ask);

private:
  struct Requests;
  static std::vector<std::shared_ptr<Requests>>& in_flight();

  std::vector<Peer> peers_;
  std::shared_ptr<Requests> requests_;
};

} // namespace ebullio::detail

#pragma once

#include "grid/exchange_pattern.hpp"
#include "grid/loop_sequence.hpp"
#include "platform/stopwatch.hpp"

namespace ebullio::detail {

/// Carries out an ExchangePattern. Work between start() and finish() overlaps with the messages.
template <class T> class Exchange {
public:
  Exchange() = default;

  /// locate(item) is where an offered value lies, and `targets` are where the requested ones go.
  template <class Locate>
  Exchange(const ExchangePattern& pattern, const Locate& locate, const std::vector<std::int64_t>& targets)
      : messages_(pattern.peers), own_(pattern.own) {
    std::vector<std::int64_t> from;
    std::vector<std::int64_t> to;
    for (const CellField& item : pattern.offers) {
      from.push_back(locate(item));
    }
    for (const std::int64_t request : pattern.answers) {
      to.push_back(targets[request]);
    }
    from_ = DeviceView("exchange_sources", from);
    to_ = DeviceView("exchange_targets", to);
    // The kernels that pack and unpack reach pinned buffers themselves, so no copy holds up the host.
    const Place place = halos_leave_from_device() ? Place::device : Place::pinned;
    send_ = DeviceView<T>("send_buffer", static_cast<std::int64_t>(from.size()) - own_, place);
    receive_ = DeviceView<T>("receive_buffer", static_cast<std::int64_t>(to.size()) - own_, place);
    mark_ = DeviceView<std::int64_t>("halo_mark", on_gpu && !messages_.empty() ? 1 : 0, Place::pinned);
  }

  /// The values that stay on this rank.
  struct Copy {
    DeviceView<std::int64_t> from, to;
    DeviceView<T> source, target;
    KOKKOS_INLINE_FUNCTION void operator()(std::int64_t i) const { target(to(i)) = source(from(i)); }
  };

  void start(const DeviceView<T>& source, const DeviceView<T>& target) {
    const auto from = from_;
    if (!messages_.empty()) {
      if (on_gpu) {
        Kokkos::fence(); // the kernels before are no part of the halo's time
      }
      const Stopwatch watch(halo_seconds());
      const auto send = send_;
      const std::int64_t own = own_;
      parallel_for(
          "ebullio::halo::pack", send.size(), KOKKOS_LAMBDA(std::int64_t i) { send(i) = source(from(own + i)); });
      Kokkos::fence(); // MPI knows nothing of the stream that packs
      messages_.post(send.data(), receive_.data(), sizeof(T));
    }
    copy(source, target).run();
  }

  void finish(DeviceView<T> target) {
    if (messages_.empty()) {
      return;
    }
    if (on_gpu && !messages_.have_arrived()) {
      wait_while_kernels_run();
    }
    const Stopwatch watch(halo_seconds());
    messages_.wait();

    const auto receive = receive_;
    const auto to = to_;
    const std::int64_t own = own_;
    parallel_for(
        "ebullio::halo::unpack", receive.size(), KOKKOS_LAMBDA(std::int64_t i) { target(to(own + i)) = receive(i); });
  }

  /// That part of a wait costs nothing, and so is not timed. A last kernel tells the host when the others have ended.
  void wait_while_kernels_run() {
    const auto mark = mark_;
    const std::int64_t turn = ++turn_;
    parallel_for(
        "ebullio::halo::mark", 1, KOKKOS_LAMBDA(std::int64_t i) { mark(i) = turn; });
    while (*static_cast<volatile std::int64_t*>(mark.data()) != turn && !messages_.have_arrived()) {
    }
  }

  void run(const DeviceView<T>& source, const DeviceView<T>& target) {
    start(source, target);
    finish(target);
  }
  void run(const DeviceView<T>& values) { run(values, values); }

  /// start() and run(), for a LoopSequence.
  Loop<Copy> start_loop(const DeviceView<T>& source, const DeviceView<T>& target) {
    return as_loop(&Exchange::start, source, target);
  }
  Loop<Copy> loop(const DeviceView<T>& source, const DeviceView<T>& target) {
    return as_loop(&Exchange::run, source, target);
  }

private:
  using Call = void (Exchange::*)(const DeviceView<T>&, const DeviceView<T>&);

  [[nodiscard]] Loop<Copy> copy(const DeviceView<T>& source, const DeviceView<T>& target) const {
    return {"ebullio::halo::copy", own_, {from_, to_, source, target}, 20};
  }

  Loop<Copy> as_loop(Call call, const DeviceView<T>& source, const DeviceView<T>& target) {
    Loop<Copy> found = copy(source, target);
    if (!messages_.empty()) {
      found.with_messages = [this, call, source, target] { (this->*call)(source, target); };
    }
    return found;
  }

  Messages messages_;
  std::int64_t own_ = 0, turn_ = 0;

  DeviceView<std::int64_t> from_, to_, mark_;
  DeviceView<T> send_, receive_;
};

} // namespace ebullio::detail

#include "platform/communicator.hpp"
#include "platform/machine.hpp"
#include "platform/mpi_world.hpp"
#include "platform/profiling.hpp"
#include "platform/stopwatch.hpp"

#ifdef EBULLIO_MPI
#include <mpi.h>
#if __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif
#endif

#include <algorithm>
#include <cstdlib>

namespace ebullio::detail {

#ifdef EBULLIO_MPI
struct Messages::Requests {
  std::vector<MPI_Request> pending;

  bool test() {
    int done = 0;
    MPI_Testall(static_cast<int>(pending.size()), pending.data(), &done, MPI_STATUSES_IGNORE);
    return done != 0;
  }
};

std::vector<std::shared_ptr<Messages::Requests>>& Messages::in_flight() {
  thread_local std::vector<std::shared_ptr<Requests>> posted; // so that no other thread ever calls MPI
  return posted;
}

Messages::Messages(std::vector<Peer> peers) : peers_(std::move(peers)), requests_(std::make_shared<Requests>()) {
  requests_->pending.reserve(2 * peers_.size());
}

void Messages::post(const void* send, void* receive, int element_bytes) {
  // One tag serves every exchange: all ranks start them in the same order, and MPI keeps that order.
  constexpr int tag = 0;
  MPI_Datatype type = element_bytes == sizeof(double) ? MPI_DOUBLE : MPI_FLOAT;
  for (const Peer& peer : peers_) {
    if (peer.receive_count > 0) {
      MPI_Irecv(static_cast<char*>(receive) + peer.receive_begin * element_bytes, static_cast<int>(peer.receive_count),
                type, peer.rank, tag, mpi_world(), &requests_->pending.emplace_back());
    }
  }
  for (const Peer& peer : peers_) {
    if (peer.send_count > 0) {
      MPI_Isend(static_cast<const char*>(send) + peer.send_begin * element_bytes, static_cast<int>(peer.send_count),
                type, peer.rank, tag, mpi_world(), &requests_->pending.emplace_back());
    }
  }
  in_flight().push_back(requests_);
}

void Messages::keep_moving() {
  for (const auto& requests : in_flight()) {
    double beside_kernels = 0;
    const Stopwatch watch(backend_is_gpu() ? beside_kernels : halo_seconds());
    requests->test();
  }
}

bool Messages::have_arrived() { return requests_->test(); }

void Messages::wait() {
  const ProfileRegion region("ebullio::mpi::halo_wait");
  MPI_Waitall(static_cast<int>(requests_->pending.size()), requests_->pending.data(), MPI_STATUSES_IGNORE);
  requests_->pending.clear();
  in_flight().erase(std::remove(in_flight().begin(), in_flight().end(), requests_), in_flight().end());
}
#else
Messages::Messages(std::vector<Peer> peers) : peers_(std::move(peers)) {}
void Messages::post(const void* /*send*/, void* /*receive*/, int /*element_bytes*/) {}
void Messages::keep_moving() {}
void Messages::wait() {}
bool Messages::have_arrived() { return true; }
#endif

bool Messages::accepts_device_memory(bool may_ask) {
  if (const char* choice = std::getenv("EBULLIO_GPU_AWARE_MPI"); choice != nullptr || !may_ask) {
    return choice != nullptr && std::string(choice) == "1";
  }
  if (const char* choice = std::getenv("MPICH_GPU_SUPPORT_ENABLED")) {
    return std::string(choice) == "1";
  }
#if defined(EBULLIO_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
  return Communicator::world().size() > 1 && MPIX_Query_cuda_support() != 0;
#elif defined(EBULLIO_HIP) && defined(MPIX_ROCM_AWARE_SUPPORT) && MPIX_ROCM_AWARE_SUPPORT
  return Communicator::world().size() > 1 && MPIX_Query_rocm_support() != 0;
#else
  return false;
#endif
}

} // namespace ebullio::detail

#include "app/report.hpp"

#include "case/advice.hpp"
#include "case/rules.hpp"
#include "ebullio/runtime.hpp"
#include "platform/machine.hpp"

#include <fmt/format.h>

namespace ebullio::detail {

namespace {

/// On the root, what each rank computes on.
Json describe_devices(const Communicator& ranks) {
  Json own{{"rank", ranks.rank()}, {"node", node_name()}, {"name", processor_name()}};
  if (const Gpu gpu = own_gpu(); !gpu.name.empty()) {
    own.update({{"name", gpu.name},
                {"architecture", gpu.architecture},
                {"index", gpu.index},
                {"pci", fmt::format("{:04x}:{:02x}:{:02x}", gpu.bus[0], gpu.bus[1], gpu.bus[2])},
                {"memory_gb", gpu.memory_bytes / 1e9}});
  }
  const std::string text = json_text(own);
  Json devices = Json::array();
  for (const auto& letters : ranks.gather_on_root({text.begin(), text.end()})) {
    devices.push_back(Json::parse(std::string(letters.begin(), letters.end())));
  }
  return devices;
}

const char* source_of_halos(const Communicator& ranks) {
  if (ranks.size() == 1) {
    return "none";
  }
  if (!backend_is_gpu()) {
    return "host memory";
  }
  return halos_leave_from_device() ? "device memory" : "pinned host memory";
}

} // namespace

Json describe_machine(const Partition& partition) {
  const Index3& blocks = partition.decomposition.blocks;
  const std::string mpi = Communicator::library();
  return {{"version", version()},
          {"commit", source_commit()},
          {"backend", backend_name()},
          {"kokkos", kokkos_version()},
          {"mpi", mpi.empty() ? "none" : mpi},
          {"processor", processor_name()},
          {"vector_bytes", vector_bytes()},
          {"ranks", partition.ranks.size()},
          {"threads", thread_count()},
          {"blocks", std::vector(blocks.begin(), blocks.begin() + partition.dims())},
          {"devices", describe_devices(partition.ranks)},
          {"halos_from", source_of_halos(partition.ranks)}};
}

Json describe_properties(const Case& description, const Properties& properties) {
  Json json;
  for (const Figure& figure : figures(description, properties)) {
    json[figure.name] = figure.value;
  }
  return json;
}

Json describe_choices(const Case& description, const Properties& properties) {
  Json json;
  for (const Choice& choice : choices(description, properties)) {
    json[choice.key] = {{"value", std::visit([](const auto& value) { return Json(value); }, choice.value)},
                        {"automatic", choice.is_automatic}};
  }
  return json;
}

Json describe_physical(const Case& description, const Properties& properties) {
  Json json = Json::object();
  if (rules_of(description).counts_seconds) {
    for (const Figure& figure : figures(description, properties)) {
      json["units"][figure.name] = figure.unit;
    }
    json["steps"] = description.run.steps;
    json["time_step_limit"] = rules_of(description).step_limit(properties);
  }
  return json;
}

double peak_memory_bytes(const Communicator& ranks) {
  std::vector<std::int64_t> bytes{
      static_cast<std::int64_t>(peak_resident_bytes() + used_device_bytes(ranks.on_node().size))};
  ranks.sum(bytes);
  return static_cast<double>(bytes[0]);
}

// A slow core does about this many cell updates a second. A recent one may do four times that.
double rough_seconds(const Case& description) {
  double updates = static_cast<double>(description.run.steps);
  for (const std::int64_t size : description.domain.cells) {
    updates *= static_cast<double>(size);
  }
  return updates / ((description.dimensions() == 2 ? 6e6 : 4e6) * claim_cores({}));
}

std::string duration_text(double seconds) {
  if (seconds < 90) {
    return fmt::format("{:.0f} seconds", std::ceil(seconds));
  }
  return seconds < 5400 ? fmt::format("{:.2g} minutes", seconds / 60) : fmt::format("{:.2g} hours", seconds / 3600);
}

std::string json_text(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace); }

} // namespace ebullio::detail

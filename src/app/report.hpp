#pragma once
// The parts of run.json, which `check` and `bench` print too.

#include "case/properties.hpp"
#include "grid/exchange_pattern.hpp"

#include <nlohmann/json.hpp>

namespace ebullio::detail {

using Json = nlohmann::ordered_json;

/// The build, and what it runs on. Collective, and whole only on the root.
Json describe_machine(const Partition& partition);
Json describe_properties(const Case& description, const Properties& properties);

/// By key, the `value` of each setting that can be automatic, and whether it was.
Json describe_choices(const Case& description, const Properties& properties);

/// For a physical case: the `units` of its properties, its `steps`, and what limits the time step. Otherwise empty.
Json describe_physical(const Case& description, const Properties& properties);

/// On the host and the GPU, summed over the ranks. Collective.
double peak_memory_bytes(const Communicator& ranks);

/// Bytes that are not UTF-8, as a path may hold, are replaced.
std::string json_text(const Json& json);

/// Of a physical case whose steps are counted, on these cores.
double rough_seconds(const Case& description);
/// In seconds, minutes or hours.
std::string duration_text(double seconds);

} // namespace ebullio::detail

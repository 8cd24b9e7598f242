#include "io/own_files.hpp"

#include "case/bad_input.hpp"
#include "case/reading.hpp"

#include <algorithm>
#include <fstream>

namespace ebullio::detail {

bool is_own_file(const Path& path) {
  // By name, or else by extension. The words of a table's header outlast a spreadsheet.
  static const std::map<std::string, std::vector<std::string_view>> marks{
      {"run.json", {"\"version\"", "\"backend\""}},
      {"series.csv", {"step", "pressure_mean"}},
      {"bubbles.csv", {"step", "event", "diameter"}},
      {"sites.csv", {"step", "site", "growth_time"}},
      {"heaters.csv", {"x,y,z,temperature,heat_flux"}},
      {"sweep.csv", {"folder", "status", "heat_flux_std"}},
      {"converge.csv", {"quantity", "half_step", "verdict"}},
      {"fields.xdmf", {R"(<Grid Name="fields")"}},
      {"checkpoint.h5", {"\x89HDF"}},
      {"start_checkpoint.h5", {"\x89HDF"}},
      {".vtkhdf", {"\x89HDF"}},
      {".toml", {case_signature}},
      {".html", {"ebullio-plot"}},
      {".png", {"ebullio-plot"}}};
  auto known = marks.find(path.filename().string());
  known = known != marks.end() ? known : marks.find(path.extension().string());
  if (known == marks.end() || !std::filesystem::is_regular_file(path)) {
    return false;
  }
  std::string start(1024, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  start.resize(file.gcount());
  return (start.empty() && file.eof()) || std::all_of(known->second.begin(), known->second.end(),
                                                      [&](auto mark) { return start.find(mark) != std::string::npos; });
}

void require_own_or_absent(const Path& path) {
  if (std::filesystem::exists(path) && !is_own_file(path)) {
    throw bad_input("{}: Ebullio did not write this file, and will not replace it: move it, or choose another folder "
                    "with --output{}",
                    path.string(),
                    path.extension() == ".csv"
                        ? ". If it is Ebullio's table, save it as CSV in UTF-8, with its header as it was"
                        : "");
  }
}

} // namespace ebullio::detail

#include "io/case_record.hpp"

#include "case/bad_input.hpp"
#include "case/reading.hpp"
#include "io/output_folder.hpp"
#include "io/own_files.hpp"
#include "io/voxel_file.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

namespace fs = std::filesystem;

std::string start_remark() { return fmt::format("# Its step 0 is the state in {}, beside this file.", start_name); }

/// From the run's folder, which can then be moved. A folder of images may be named with a slash at its end.
Path copy_path(const Path& file, const std::string& digest) {
  return Path("inputs") / digest / (file.has_filename() ? file : file.parent_path()).filename();
}

void write_record(const Path& path, const std::string& heading, Case description, const Origin& origin) {
  for_each_named_file(description, [&](std::string& file, const std::string& key) {
    if (origin.files.count(key) > 0) {
      file = copy_path(file, origin.files.at(key));
    }
  });
  write_whole(path, fmt::format("{}: {}{}\n{}", case_signature, heading,
                                origin.start.empty() ? "" : start_remark() + "\n", to_toml(description)));
}

std::optional<Path> in_another_run(const Path& name, const std::optional<std::string>& study) {
  for (const auto& run : study ? fs::directory_iterator(*study) : fs::directory_iterator()) {
    if (run.is_directory() && fs::exists(run.path() / name)) {
      return run.path() / name;
    }
  }
  return std::nullopt;
}

} // namespace

void CaseRecord::keep_inputs(Case description, const std::optional<std::string>& study) const {
  for_each_named_file(description, [&](const std::string& file, const std::string& key) {
    const Path name = copy_path(file, origin.files.at(key));
    const Path copy = folder / name;
    const bool is_stack = fs::is_directory(file);
    make_folder(is_stack ? copy : copy.parent_path());
    for (const Path& part : is_stack ? images_in(file) : std::vector<Path>{file}) {
      if (const Path own = is_stack ? name / part.filename() : name; !fs::exists(folder / own)) {
        const auto shared = in_another_run(own, study);
        shared ? link_whole(*shared, folder / own) : copy_whole(part, folder / own);
        sync_file(folder / own);
      }
    }
    if (digest_of(copy) != origin.files.at(key)) {
      throw bad_input("{}: this is the run's copy of {}, and one of them has been changed: move it away, and run again",
                      copy.string(), file);
    }
  });
}

void CaseRecord::remove_other_inputs() const {
  const FileDigests& digests = origin.files;
  std::error_code ignored;
  for (const auto& group : std::vector(fs::directory_iterator(folder / "inputs", ignored), fs::directory_iterator())) {
    const std::string digest = group.path().filename().string();
    if (digest.size() != 16 ||
        std::any_of(digests.begin(), digests.end(), [&](const auto& named) { return named.second == digest; })) {
      continue;
    }
    // Only a copy of Ebullio's lies under its own digest.
    for (const auto& copy : std::vector(fs::directory_iterator(group, ignored), fs::directory_iterator())) {
      if (digest_of(copy) == digest) {
        for (const Path& image : copy.is_directory() ? images_in(copy) : std::vector<Path>{}) {
          fs::remove(image);
        }
        fs::remove(copy, ignored);
        fs::remove(group, ignored);
        fs::remove(folder / "inputs", ignored);
      }
    }
  }
}

void CaseRecord::keep_start(const std::optional<std::string>& checkpoint) const {
  if (checkpoint) {
    link_whole(*checkpoint, folder / start_name);
    sync_file(folder / start_name);
  } else if (is_own_file(folder / start_name)) {
    fs::remove(folder / start_name);
  }
}

void CaseRecord::keep_earlier_case(const CheckpointHeader& checkpoint) const {
  const Changes changes = changes_between(checkpoint.origin, origin);
  const std::int64_t step = checkpoint.run_state.step;
  // An attempt that wrote no checkpoint of its own is dropped, as its rows are.
  for (const std::int64_t kept : steps_of_files(folder, earlier_case_path)) {
    if ((kept > step || (kept == step && changes.heating.empty())) && is_own_file(earlier_case_path(folder, kept))) {
      fs::remove(earlier_case_path(folder, kept));
    }
  }
  if (changes.heating.empty() || step < 0) { // no heater works while the state relaxes
    return;
  }
  Problems ignored("checkpoint");
  Case earlier = parse_case(checkpoint.origin.case_text, "checkpoint", {}, ignored);
  earlier.run = {};
  earlier.run.steps = step;
  earlier.output.final_checkpoint = true;
  write_record(earlier_case_path(folder, step), fmt::format("the case as it ran until step {}.\n", step), earlier,
               origin);
  sync_file(earlier_case_path(folder, step));
}

void CaseRecord::write_case(const Case& description) const {
  std::string heading = "the case as it ran, with every default filled in.\n";
  if (const auto steps = steps_of_files(folder, earlier_case_path); !steps.empty()) {
    heading +=
        fmt::format("# It holds from step {} on. To repeat the run, run each of these in one folder, all but the "
                    "first with --resume:\n#",
                    steps.back());
    for (const std::int64_t step : steps) {
      heading += " " + earlier_case_path("", step).string();
    }
    heading += " case.toml\n";
  }
  write_record(folder / "case.toml", heading, description, origin);
}

StoredCase::StoredCase(const Path& path) {
  const std::string text = fs::is_regular_file(path) ? read_case_bytes(path.string()) : "";
  const Path beside = path.has_parent_path() ? path.parent_path() : ".";
  if (text.rfind(case_signature, 0) == 0 && fs::exists(beside / "run.json")) {
    folder = beside;
  }
  if (text.find(start_remark()) != std::string::npos) {
    start = beside / start_name;
  }
}

} // namespace ebullio::detail

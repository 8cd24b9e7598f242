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

/// A folder of images may be named with a slash at its end.
Path copy_path(const Path& holder, const Path& file, const std::string& digest) {
  return holder / "inputs" / digest / (file.has_filename() ? file : file.parent_path()).filename();
}

/// Its files are named from the run's folder, which can then be moved.
std::string with_copies(Case description, const CaseRecord& record) {
  for_each_named_file(description, [&](std::string& file, const std::string& key) {
    if (record.digests.count(key) > 0) {
      file = copy_path(fs::relative(record.holder, record.folder), file, record.digests.at(key)).lexically_normal();
    }
  });
  return to_toml(description);
}

} // namespace

void keep_inputs(const Path& holder, Case description, const FileDigests& digests) {
  for_each_named_file(description, [&](const std::string& file, const std::string& key) {
    const Path copy = copy_path(holder, file, digests.at(key));
    const bool is_stack = fs::is_directory(file);
    make_folder(is_stack ? copy : copy.parent_path());
    for (const Path& part : is_stack ? images_in(file) : std::vector<Path>{file}) {
      if (const Path target = is_stack ? copy / part.filename() : copy; !fs::exists(target)) {
        copy_whole(part, target);
        sync_file(target);
      }
    }
    if (digest_of(copy) != digests.at(key)) {
      throw bad_input("{}: this is the run's copy of {}, and one of them has been changed: move it away, and run again",
                      copy.string(), file);
    }
  });
}

void remove_other_inputs(const Path& holder, const FileDigests& digests) {
  std::error_code ignored;
  for (const auto& group : std::vector(fs::directory_iterator(holder / "inputs", ignored), fs::directory_iterator())) {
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
        fs::remove(holder / "inputs", ignored);
      }
    }
  }
}

void CaseRecord::keep_earlier_case(const CheckpointHeader& checkpoint, const Changes& changes) const {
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
  write_whole(earlier_case_path(folder, step), fmt::format("{}: the case as it ran until step {}.\n\n{}",
                                                           case_signature, step, with_copies(earlier, *this)));
  sync_file(earlier_case_path(folder, step));
}

void CaseRecord::write_case(const Case& description) const {
  std::string heading = fmt::format("{}: the case as it ran, with every default filled in.\n", case_signature);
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
  if (started_from) {
    heading += fmt::format("# It started from another run. To repeat it, give --start-from {}\n",
                           printable(started_from->string()));
  }
  write_whole(folder / "case.toml", heading + "\n" + with_copies(description, *this));
}

} // namespace ebullio::detail

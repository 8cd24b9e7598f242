#include "app/commands.hpp"
#include "app/progress.hpp"
#include "case/bad_input.hpp"
#include "case/problems.hpp"
#include "io/files.hpp"

#include <map>

namespace ebullio::detail {

void init_command(const std::string& name, const std::string& output) {
  const std::map<std::string, std::string> examples{
#include "examples.inc" // made by CMake from configs/
  };
  std::vector<std::string> names;
  for (const auto& [example, text] : examples) {
    names.push_back(example);
    if (name.empty()) {
      say(fmt::format("{:<24}{}", example, text.substr(2, text.find('\n') - 2)));
    }
  }
  if (name.empty()) {
    return;
  }
  const std::string stem = Path(name).extension() == ".toml" ? Path(name).stem().string() : name;
  if (examples.count(stem) == 0) {
    throw bad_input("there is no example named '{}'{} `ebullio init` lists them", printable(name),
                    guess_at(stem, names, '\''));
  }
  const Path path = output.empty() ? stem + ".toml" : output;
  if (std::filesystem::exists(path)) {
    throw bad_input(path.string() + ": this file exists already: name another with --output");
  }
  write_whole(path, examples.at(stem));
  say(fmt::format("wrote {}; next: ebullio check, then ebullio run", path.string()));
}

} // namespace ebullio::detail

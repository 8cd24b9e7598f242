#include "io/table.hpp"

#include "ebullio/error.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <fmt/ranges.h>
#include <sstream>

namespace ebullio::detail {
namespace {

/// A line that a crash cut short has no line end, and is left out.
std::vector<std::string> complete_lines(const Path& path) {
  std::vector<std::string> lines;
  std::istringstream text(read_whole(path));
  for (std::string line; std::getline(text, line) && !text.eof();) {
    lines.push_back(line);
  }
  return lines;
}

std::vector<std::string> split_cells(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream text(line);
  for (std::string cell; std::getline(text, cell, ',');) {
    cells.push_back(cell);
  }
  return cells;
}

} // namespace

Table::Table(Path path, const std::vector<std::string>& columns, std::int64_t last_kept_step) : path_(std::move(path)) {
  const std::string header = fmt::format("step,{}", fmt::join(columns, ","));
  std::string kept = header + "\n";
  if (last_kept_step >= 0 && std::filesystem::exists(path_)) {
    const auto lines = complete_lines(path_);
    // The series of format version 1 ends before `energy`, and that of version 2 before `time_step`. Their rows get no
    // value in the later columns.
    std::string padding;
    for (std::size_t count = lines.empty() ? 0 : split_cells(lines[0]).size(); count <= columns.size(); ++count) {
      padding += ",nan";
    }
    const auto ends_before = [&](const std::string& next) {
      return (header + ",").rfind(lines[0] + "," + next + ",", 0) == 0;
    };
    if (!lines.empty() && lines[0] != header && !ends_before("energy") && !ends_before("time_step")) {
      throw Error(Status::bad_input, path_.string() + ": its columns are not this case's: move it aside to resume");
    }
    for (std::size_t i = 1; i < lines.size() && std::strtoll(lines[i].c_str(), nullptr, 10) <= last_kept_step; ++i) {
      kept += lines[i] + padding + "\n";
    }
  }
  write_whole(path_, kept);
  descriptor_ = open(path_.c_str(), O_WRONLY | O_APPEND);
  if (descriptor_ < 0) {
    fail_on(path_, "write");
  }
}

Table::~Table() { close(descriptor_); }

void Table::add_row(std::int64_t step, const std::string& cells) {
  const std::string line = fmt::format("{},{}\n", step, cells);
  for (std::size_t done = 0; done < line.size();) {
    const ssize_t written = write(descriptor_, line.data() + done, line.size() - done);
    if (written < 0) {
      fail_on(path_, "write");
    }
    done += written;
  }
}

void Table::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) {
    fail_on(path_, "write");
  }
}

std::string csv_numbers(const std::vector<double>& numbers) { return fmt::format("{}", fmt::join(numbers, ",")); }

std::string csv_text(const std::string& text) {
  char* end = nullptr;
  std::strtod(text.c_str(), &end);
  const bool is_number = *end == '\0';
  std::string safe = !is_number && text.find_first_of("=+-@\t\r") == 0 ? "'" + text : text;
  if (safe.find_first_of(",\"\n\r") == std::string::npos) {
    return safe;
  }
  std::string quoted = "\"";
  for (const char letter : safe) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

std::map<std::string, std::vector<std::string>> read_table(const Path& path) {
  const auto lines = complete_lines(path);
  const auto names = split_cells(lines.empty() ? "" : lines[0]);
  std::map<std::string, std::vector<std::string>> columns;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    const auto cells = split_cells(lines[i]);
    for (std::size_t column = 0; column < names.size() && cells.size() == names.size(); ++column) {
      columns[names[column]].push_back(cells[column]);
    }
  }
  return columns;
}

} // namespace ebullio::detail

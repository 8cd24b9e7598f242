#include "io/table.hpp"

#include "case/bad_input.hpp"
#include "case/reading.hpp"

#include <fcntl.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <sstream>

namespace ebullio::detail {
namespace {

std::vector<std::string> split_cells(const std::string& line) {
  std::vector<std::string> cells;
  std::istringstream text(line + ",");
  for (std::string cell; std::getline(text, cell, ',');) {
    cells.push_back(cell);
  }
  return cells;
}

std::int64_t step_of(const std::string& row, const Path& path) {
  if (std::isdigit(static_cast<unsigned char>(row[0])) == 0 || row.find_first_of(";\t") != std::string::npos) {
    throw bad_input("{}: this table has been changed: expected commas, and a step at the start of each row",
                    path.string());
  }
  return std::strtoll(row.c_str(), nullptr, 10);
}

} // namespace

TableText::TableText(const std::string& text) {
  std::istringstream lines(normalise_text(text));
  for (std::string line; std::getline(lines, line) && !lines.eof();) {
    if (line.find_first_not_of(" \t,") != std::string::npos) {
      (header.empty() ? header : rows.emplace_back()) = line;
    }
  }
}

bool TableText::extend_to(const std::string& longer) {
  if (!header.empty() && (longer + ",").rfind(header + ",", 0) != 0) {
    return false;
  }
  for (std::size_t count = split_cells(header).size(), wanted = split_cells(longer).size(); count < wanted; ++count) {
    for (std::string& row : rows) {
      row += ",nan";
    }
  }
  header = longer;
  return true;
}

Table::Table(Path path, const std::vector<std::string>& columns, std::int64_t last_kept_step) : path_(std::move(path)) {
  const std::string header = fmt::format("step,{}", fmt::join(columns, ","));
  std::string kept = header + "\n";
  if (last_kept_step >= 0 && std::filesystem::exists(path_)) {
    // The rows up to a checkpoint were whole on the disk before it, so a last one with no end has only been edited.
    TableText old(read_whole(path_) + "\n");
    // The series of format version 1 ends before `energy`, and that of version 2 before `time_step`.
    const std::string added = header.substr(std::min(old.header.size(), header.size())) + ",";
    const bool is_known =
        old.header.empty() || added == "," || added.rfind(",energy,", 0) == 0 || added.rfind(",time_step,", 0) == 0;
    if (!is_known || !old.extend_to(header)) {
      throw bad_input(path_.string() + ": its columns are not this case's: move it aside to resume");
    }
    const bool is_cut_short = !old.rows.empty() && split_cells(old.rows.back()).size() < columns.size() + 1;
    for (std::size_t i = 0; i + is_cut_short < old.rows.size() && step_of(old.rows[i], path_) <= last_kept_step; ++i) {
      kept += old.rows[i] + "\n";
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

TableColumns read_table(const Path& path, double first_step) {
  const TableText table(read_whole(path));
  const auto names = split_cells(table.header);
  TableColumns columns;
  for (const std::string& row : table.rows) {
    const bool is_wanted = static_cast<double>(step_of(row, path)) >= first_step;
    const auto cells = split_cells(row);
    for (std::size_t i = 0; i < names.size() && cells.size() == names.size() && is_wanted; ++i) {
      columns[names[i]].push_back(cells[i] == "departure" ? 1 : std::strtod(cells[i].c_str(), nullptr));
    }
  }
  return columns;
}

} // namespace ebullio::detail

#pragma once

#include "io/files.hpp"

#include <cmath>
#include <cstdint>
#include <map>
#include <vector>

namespace ebullio::detail {

/// A CSV file that grows a row at a time, and whose first column is the step.
class Table {
public:
  /// Keeps the complete rows that the file has up to `last_kept_step`.
  Table(Path path, const std::vector<std::string>& columns, std::int64_t last_kept_step);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  ~Table();

  void add_row(std::int64_t step, const std::string& cells);
  /// Returns once the rows are on the disk.
  void sync();

private:
  Path path_;
  int descriptor_;
};

/// The shortest text that reads back as the same numbers, in any locale.
std::string csv_numbers(const std::vector<double>& numbers);
/// Quoted where needed, and never a formula to a spreadsheet.
std::string csv_text(const std::string& text);

/// A table as text. A line that a crash cut short has no line end, and is left out.
struct TableText {
  explicit TableText(const std::string& text);

  /// Gives it a longer header, and its rows no value in the new columns. False if it does not begin with those it has.
  bool extend_to(const std::string& longer);

  std::string header;
  std::vector<std::string> rows;
};

/// The columns of a table that Ebullio wrote, by name, from a step on. An `event` is 1 for a departure, and otherwise
/// 0.
using TableColumns = std::map<std::string, std::vector<double>>;
TableColumns read_table(const Path& path, double first_step = -HUGE_VAL);

} // namespace ebullio::detail

#include "app/sweep_table.hpp"

#include "app/sweep_summary.hpp"
#include "case/bad_input.hpp"
#include "io/own_files.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

namespace ebullio::detail {

SweepTable::SweepTable(Path path, std::string key, bool keep) : path_(std::move(path)), key_(std::move(key)) {
  const std::size_t labels = columns_.size();
  for (const std::string& column : summary_columns()) {
    columns_.push_back(column);
  }
  // It is written whole, so a last line with no end has been edited and not cut short.
  std::istringstream text(keep && std::filesystem::exists(path_) ? read_whole(path_) + "\n" : "");
  CsvReader old(text, path_.string(), "key");
  require_own_or_absent(path_);
  const auto& names = old.names();
  if (std::mismatch(names.begin(), names.end(), columns_.begin(), columns_.end()).first != names.end()) {
    throw bad_input(path_.string() + ": its columns have been changed: move it aside to go on");
  }
  while (old.next_row()) {
    const auto& cells = old.cells();
    if (cells[0] != key_) {
      throw bad_input(path_.string() + ": this is not a sweep of this key: use --overwrite, or another --output");
    }
    const bool is_guarded = cells.at(1).find_first_of("=+-@") == 1 && cells[1][0] == '\'' && cells[1].back() != '\'';
    Row& row = rows_.emplace_back(Row{cells[1].substr(is_guarded ? 1 : 0), cells.at(2), cells.at(3), {}});
    for (std::size_t i = labels; i < columns_.size(); ++i) {
      row.numbers.push_back(i < cells.size() ? old.number(i) : NAN);
    }
  }
}

void SweepTable::set_row(const Row& row) {
  const auto old =
      std::find_if(rows_.begin(), rows_.end(), [&](const Row& other) { return other.folder == row.folder; });
  (old == rows_.end() ? rows_.emplace_back() : *old) = row;
  write();
}

void SweepTable::remove_rows(const std::function<bool(const Row&)>& is_removed) {
  if (const auto end = std::remove_if(rows_.begin(), rows_.end(), is_removed); end != rows_.end()) {
    rows_.erase(end, rows_.end());
    write();
  }
}

void SweepTable::write() const {
  std::string text = fmt::format("{}\n", fmt::join(columns_, ","));
  for (const Row& row : rows_) {
    text += fmt::format("{},{},{},{}", csv_text(key_), csv_text(row.value), csv_text(row.folder), csv_text(row.status));
    for (const double number : row.numbers) {
      text += std::isfinite(number) ? fmt::format(",{}", number) : ",nan";
    }
    text += '\n';
  }
  write_whole(path_, text);
}

} // namespace ebullio::detail

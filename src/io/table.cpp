#include "io/table.hpp"

#include "case/bad_input.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <fstream>

namespace ebullio::detail {

Table::Table(const Path& path, const std::vector<std::string>& columns, std::int64_t last_kept_step,
             const RowVisitor& visit)
    : path_(path), file_(path) {
  std::string text = fmt::format("step,{}\n", fmt::join(columns, ","));
  std::ifstream stored(path, std::ios::binary);
  if (last_kept_step >= 0 && std::filesystem::exists(path)) {
    if (!stored) {
      fail_on(path, "read");
    }
    StepReader old(stored, path.string());
    const auto& names = old.names();
    if (!names.empty()) {
      // The series of format version 1 ends before `energy`, and that of version 2 before `time_step`.
      const auto [extra, added] = std::mismatch(names.begin() + 1, names.end(), columns.begin(), columns.end());
      if (extra != names.end() || (added != columns.end() && *added != "energy" && *added != "time_step")) {
        throw bad_input(path.string() + ": its columns are not this case's: move it aside to resume");
      }
    }
    while (old.next_row() && old.step() <= last_kept_step) {
      std::vector<double> numbers = old.numbers();
      numbers.erase(numbers.begin());
      numbers.resize(columns.size(), NAN);
      text += std::to_string(old.step());
      for (std::size_t i = 1; i <= columns.size(); ++i) {
        text.append(",").append(i < names.size() && !old.cells()[i].empty() ? old.cells()[i] : "nan");
      }
      text += '\n';
      count_row(old.step());
      if (visit) {
        visit(old.step(), numbers);
      }
      if (constexpr std::size_t at_once = 1 << 20; text.size() > at_once) {
        file_.write(std::exchange(text, ""));
      }
    }
  }
  file_.write(text);
}

void Table::add_row(std::int64_t step, const std::string& cells) {
  file_.write(fmt::format("{},{}\n", step, cells));
  count_row(step);
}

void Table::count_row(std::int64_t step) {
  rows_of_last_step_ = rows_at(step) + 1;
  last_step_ = step;
  ++row_count_;
}

TableColumns::TableColumns(const Path& path) : path_(path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    fail_on(path, "read");
  }
  StepReader table(file, path.string());
  names_ = table.names();
  columns_.resize(names_.size());
  while (table.next_row()) {
    const auto row = table.numbers();
    for (std::size_t i = 0; i < row.size(); ++i) {
      columns_[i].push_back(row[i]);
    }
  }
}

const std::vector<double>& TableColumns::operator[](const std::string& name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) {
    throw bad_input("{}: this table has been changed: it has no column {}", path_.string(), name);
  }
  return columns_[found - names_.begin()];
}

void TableColumns::drop_rows_before(double step) {
  const auto& steps = (*this)["step"];
  const auto count = std::lower_bound(steps.begin(), steps.end(), step) - steps.begin();
  for (auto& column : columns_) {
    column.erase(column.begin(), column.begin() + count);
  }
}

} // namespace ebullio::detail

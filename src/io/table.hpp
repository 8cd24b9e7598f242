#pragma once

#include "io/csv.hpp"
#include "io/files.hpp"

#include <functional>

namespace ebullio::detail {

/// A CSV file that grows a row at a time, and whose first column is the step.
class Table {
public:
  using RowVisitor = std::function<void(std::int64_t step, const std::vector<double>& numbers)>;

  /// Takes up the rows that the file has up to `last_kept_step`, and shows them to the visitor. The file itself stays
  /// as it is until publish().
  Table(const Path& path, const std::vector<std::string>& columns, std::int64_t last_kept_step,
        const RowVisitor& visit = {});

  void publish() { file_.publish(); }
  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] std::int64_t row_count() const { return row_count_; }
  /// Of its last step, or of a later one.
  [[nodiscard]] std::int64_t rows_at(std::int64_t step) const { return step == last_step_ ? rows_of_last_step_ : 0; }
  void add_row(std::int64_t step, const std::string& cells);
  /// Returns once the rows are on the disk.
  void sync() const { sync_file(path_); }
  void close() { file_.close(); }

private:
  void count_row(std::int64_t step);

  Path path_;
  TextFile file_;
  std::int64_t row_count_ = 0, last_step_ = -1, rows_of_last_step_ = 0;
};

/// A table that Ebullio wrote, by its columns.
class TableColumns {
public:
  explicit TableColumns(const Path& path);

  /// Throws, naming the file, if there is no such column.
  const std::vector<double>& operator[](const std::string& name) const;
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  void drop_rows_before(double step);

private:
  Path path_;
  std::vector<std::string> names_;
  std::vector<std::vector<double>> columns_;
};

} // namespace ebullio::detail

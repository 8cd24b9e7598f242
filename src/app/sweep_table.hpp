#pragma once

#include "io/files.hpp"

#include <functional>
#include <vector>

namespace ebullio::detail {

/// sweep.csv. A row is known by its folder, since a spreadsheet may respell its value.
class SweepTable {
public:
  struct Row {
    std::string value, folder, status;
    std::vector<double> numbers; ///< by summary_columns()
  };

  /// With `keep` it takes up the rows of an earlier call. Those of format version 1 get no value in the later columns.
  SweepTable(Path path, std::string key, bool keep);

  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  /// These two write the file.
  void set_row(const Row& row);
  void remove_rows(const std::function<bool(const Row&)>& is_removed);

private:
  void write() const;

  Path path_;
  std::string key_;
  std::vector<std::string> columns_{"key", "value", "folder", "status"};
  std::vector<Row> rows_;
};

} // namespace ebullio::detail

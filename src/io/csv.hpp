#pragma once
// CSV as Ebullio writes it, and as a spreadsheet saves it again.

#include <istream>
#include <map>
#include <string>
#include <vector>

namespace ebullio::detail {

/// The shortest text that reads back as the same numbers, in any locale.
std::string csv_numbers(const std::vector<double>& numbers);
/// Quoted where needed, and never a formula to a spreadsheet.
std::string csv_text(const std::string& text);

/// Reads a row at a time. It takes a byte-order mark, any line ends, quotes, and empty rows and columns. For anything
/// else it throws an Error that names the file, the line and the cause.
class CsvReader {
public:
  /// Reads the header, which must have the `required` column. An empty file has no columns.
  CsvReader(std::istream& text, std::string path, const std::string& required);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// False at the end. A last row that a crash has cut short is left out.
  bool next_row();
  [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
  /// An empty cell is NaN.
  [[nodiscard]] double number(std::size_t column) const;

  [[noreturn]] void refuse(const std::string& cause) const;

private:
  bool read_line();

  std::streambuf& text_;
  std::string path_;
  std::vector<std::string> names_, cells_;
  std::int64_t line_ = 0;
  bool line_has_end_ = true;
};

/// Reads a table whose first column is the step, and holds its rows to their order.
class StepReader : public CsvReader {
public:
  StepReader(std::istream& text, std::string path);
  bool next_row();
  [[nodiscard]] std::int64_t step() const { return step_; }
  /// The whole row. An `event` is 1 for a departure, and 0 for a nucleation.
  [[nodiscard]] std::vector<double> numbers() const;

private:
  std::int64_t step_ = -1;
};

} // namespace ebullio::detail

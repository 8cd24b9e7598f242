#include "io/csv.hpp"

#include "case/bad_input.hpp"
#include "case/limits.hpp"
#include "case/problems.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

namespace ebullio::detail {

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

CsvReader::CsvReader(std::istream& text, std::string path, const std::string& required)
    : text_(*text.rdbuf()), path_(std::move(path)) {
  for (const unsigned char mark : {0xEF, 0xBB, 0xBF}) {
    if (text_.sgetc() == mark) {
      text_.sbumpc();
    }
  }
  if (!read_line()) {
    return;
  }
  while (cells_.back().empty()) {
    cells_.pop_back();
  }
  names_ = cells_;
  if (names_[0] != required || names_.size() < 2) {
    refuse(fmt::format("expected the header, in UTF-8, with commas between its names and `{}` first", required));
  }
  if (std::set(names_.begin(), names_.end()).size() < names_.size()) {
    refuse("two columns have one name");
  }
}

/// The next that has anything in it.
bool CsvReader::read_line() {
  constexpr int end = std::streambuf::traits_type::eof();
  while (line_has_end_) {
    ++line_;
    cells_.assign(1, "");
    int letter = text_.sbumpc();
    for (bool quoted = false; quoted || (letter != '\n' && letter != '\r' && letter != end); letter = text_.sbumpc()) {
      if (letter == end) {
        refuse("a quote is not closed");
      }
      if (letter == '"' && !(quoted && text_.sgetc() == '"')) {
        quoted = !quoted;
      } else if (letter == ',' && !quoted) {
        cells_.emplace_back();
      } else {
        cells_.back() += static_cast<char>(letter == '"' ? text_.sbumpc() : letter);
      }
    }
    if (letter == '\r' && text_.sgetc() == '\n') {
      text_.sbumpc();
    }
    line_has_end_ = letter != end;
    for (std::string& cell : cells_) {
      cell.erase(cell.find_last_not_of(" \t") + 1).erase(0, cell.find_first_not_of(" \t"));
    }
    if (std::any_of(cells_.begin(), cells_.end(), [](const std::string& cell) { return !cell.empty(); })) {
      return true;
    }
  }
  return false;
}

bool CsvReader::next_row() {
  if (!read_line() || (cells_.size() < names_.size() && !line_has_end_)) {
    return false;
  }
  while (cells_.size() > names_.size() && cells_.back().empty()) {
    cells_.pop_back();
  }
  if (cells_.size() != names_.size()) {
    refuse(fmt::format("this row has {} cells, and the header {}", cells_.size(), names_.size()));
  }
  return true;
}

double CsvReader::number(std::size_t column) const {
  const std::string& cell = cells_.at(column);
  double value = NAN;
  const auto [rest, failure] = std::from_chars(cell.data(), cell.data() + cell.size(), value);
  if (!cell.empty() && (failure != std::errc() || rest != cell.data() + cell.size())) {
    refuse(fmt::format(R"({}: expected a number with a decimal point, not "{}")", printable(names_[column]),
                       printable(cell)));
  }
  return value;
}

void CsvReader::refuse(const std::string& cause) const {
  throw bad_input("{}:{}: this table has been changed: {}", path_, line_, cause);
}

StepReader::StepReader(std::istream& text, std::string path) : CsvReader(text, std::move(path), "step") {}

bool StepReader::next_row() {
  if (!CsvReader::next_row()) {
    return false;
  }
  const double step = number(0);
  if (!(step >= 0 && step <= limits::steps) || step != std::floor(step)) {
    refuse("expected a step at the start of each row");
  }
  // One step may have several bubbles, but has one row of the series.
  const bool may_repeat = names()[1] == "event" || names()[1] == "site";
  if (static_cast<std::int64_t>(step) < step_ + (may_repeat ? 0 : 1)) {
    refuse("its rows are not in the order of their steps");
  }
  step_ = static_cast<std::int64_t>(step);
  return true;
}

std::vector<double> StepReader::numbers() const {
  std::vector<double> row;
  for (const std::string& cell : cells()) {
    const bool is_event = names()[row.size()] == "event";
    if (is_event && cell != "departure" && cell != "nucleation") {
      refuse(fmt::format(R"(event: expected "departure" or "nucleation", not "{}")", printable(cell)));
    }
    row.push_back(is_event ? static_cast<double>(cell == "departure") : number(row.size()));
  }
  return row;
}

} // namespace ebullio::detail

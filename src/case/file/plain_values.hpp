#pragma once
// Turns single values of a TOML tree into those of a Case, and says what is wrong with one that does not fit.

#include "case/file/document.hpp"
#include "case/file/names.hpp"
#include "case/file/quantities.hpp"
#include "case/rules.hpp"
#include "ebullio/error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace ebullio::detail {

class PlainValues {
protected:
  PlainValues(Problems& problems, CaseKind kind) : problems_(problems), kind_(kind) {}

  static std::string canonical(std::string word) {
    for (char& letter : word) {
      letter =
          letter == '_' || letter == ' ' ? '-' : static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    return word == "vapour" ? "vapor" : word;
  }

  std::size_t choose(const toml::node& node, const std::string& key, const Names& names) {
    const std::string word = node.value_or("");
    const auto found = std::find(names.begin(), names.end(), canonical(word));
    if (found != names.end()) {
      return found - names.begin();
    }
    const std::string guess = word.empty() ? "" : fmt::format(", not \"{}\"{}", printable(word), guess_at(word, names));
    problems_.add(key, fmt::format("expected one of \"{}\"{}", fmt::join(names, "\", \""), guess));
    return 0;
  }

  template <class Enum>
  std::enable_if_t<std::is_enum_v<Enum>> convert(const toml::node& node, const std::string& key, Enum& target) {
    target = static_cast<Enum>(choose(node, key, names_of(Enum{})));
  }

  void convert(const toml::node& node, const std::string& key, double& target) {
    if (node.is_string() && kind_ == CaseKind::physical) {
      convert_quantity(node.as_string()->get(), key, target);
    } else if (node.is_string()) {
      const bool comma = node.as_string()->get().find(',') != std::string::npos;
      problems_.add(key,
                    comma ? "expected a number, with a decimal point in place of the decimal comma and no quotes"
                          : "expected a number in lattice units, without quotes; physical units need domain.cell_size");
    } else if (!node.is_number()) {
      problems_.add(key, "expected a number");
    } else if (node.is_integer()) {
      target = static_cast<double>(node.as_integer()->get());
    } else if (!std::isfinite(node.as_floating_point()->get())) {
      problems_.add(key, "must be a finite number, not NaN or infinity");
    } else {
      target = node.as_floating_point()->get();
    }
  }

  void convert_quantity(const std::string& text, const std::string& key, double& target) {
    if (dimension_.name == nullptr) {
      problems_.add(key, "expected a plain number, without quotes");
      return;
    }
    try {
      target = parse_quantity(text, dimension_, saturation_);
    } catch (const Error& error) {
      problems_.add(key, error.what());
    }
  }

  void convert(const toml::node& node, const std::string& key, std::int64_t& target) {
    auto number = static_cast<double>(target);
    convert(node, key, number);
    if (number != std::floor(number) || (!node.is_integer() && std::abs(number) > 9e18)) {
      problems_.add(key, number == std::floor(number) ? "too large" : "expected a whole number");
    } else {
      target = node.is_integer() ? node.as_integer()->get() : static_cast<std::int64_t>(number);
    }
  }

  void convert(const toml::node& node, const std::string& key, bool& target) {
    if (!node.is_boolean()) {
      problems_.add(key, "expected true or false");
    }
    target = node.value_or(target);
  }

  void convert(const toml::node& node, const std::string& key, std::string& target) {
    if (!node.is_string() || node.as_string()->get().find('\0') != std::string::npos) {
      problems_.add(key, "expected text in quotes");
    }
    target = node.value_or(target);
  }

  template <class T> void convert(const toml::node& node, const std::string& key, std::vector<T>& target) {
    if (!node.is_array()) {
      problems_.add(key,
                    fmt::format("expected a list of {} in brackets", std::is_arithmetic_v<T> ? "numbers" : "names"));
      return;
    }
    target.clear();
    for (const toml::node& element : *node.as_array()) {
      convert(element, key, target.emplace_back());
    }
  }

  void convert(const toml::node& node, const std::string& key, Vec3& target) {
    std::vector<double> numbers;
    convert(node, key, numbers);
    if (dims_ != 0 && numbers.size() != dims_) {
      problems_.add(key, fmt::format("a {0}D case needs {0} numbers here, not {1}{2}", dims_, numbers.size(),
                                     numbers.size() > dims_ ? " (a decimal comma would split a number in two)" : ""));
    } else {
      std::copy_n(numbers.begin(), dims_, target.begin());
    }
  }

  void convert(const toml::node& node, const std::string& key, ScatteredSites::Range& target) {
    std::vector<double> ends(1);
    node.is_array() ? convert(node, key, ends) : convert(node, key, ends[0]);
    if (node.is_array() && ends.size() != 2) {
      problems_.add(key, "expected [least, most]");
    } else {
      target = {ends.front(), ends.back()};
    }
  }

  Problems& problems_;
  CaseKind kind_;
  Dimension dimension_; ///< of the key that is being read
  std::optional<double> saturation_;
  std::size_t dims_ = 0;
};

} // namespace ebullio::detail

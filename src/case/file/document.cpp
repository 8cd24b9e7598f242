#include "case/file/document.hpp"

#include "case/bad_input.hpp"
#include "case/limits.hpp"

#include <algorithm>
#include <optional>
#include <regex>
#include <sstream>

namespace ebullio::detail {
namespace {

struct Obstacle {
  int line;
  std::string cause;
};

/// What the parser must not see: it recurses without limit, and toml++ 3.3 has undefined behaviour on some
/// characters outside strings.
std::optional<Obstacle> first_obstacle(const std::string& text) {
  int line = 1;
  int depth = 0;
  int dots = 0;
  std::string closing; // what ends the string or comment that the scan is in
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const bool escapes = closing[0] == '"' && letter == '\\';
    if ((closing.empty() || escapes) && static_cast<unsigned char>(text[escapes ? at + 1 : at]) >= 0x80) {
      return Obstacle{line, escapes ? "a backslash starts an escape: write paths with /"
                                    : "a character that is not ASCII may stand only in a comment or in quotes"};
    }
    if (letter == '\n') {
      ++line;
      closing.resize(closing.size() == 3 ? 3 : 0);
      dots = 0;
    } else if (escapes) {
      at += text[at + 1] != '\n' ? 1 : 0;
    } else if (!closing.empty()) {
      if (text.compare(at, closing.size(), closing) == 0) {
        // Further quotes before the last three are the string's own.
        at = closing.size() == 3 ? std::min(text.find_first_not_of(letter, at), at + 5) - 1 : at;
        closing.clear();
      }
    } else if (letter == '#') {
      closing = "\n";
    } else if (letter == '"' || letter == '\'') {
      closing.assign(text.compare(at, 3, std::string(3, letter)) == 0 ? 3 : 1, letter);
      at += closing.size() - 1;
    } else {
      depth += (letter == '[' || letter == '{' ? 1 : 0) - (letter == ']' || letter == '}' ? 1 : 0);
      dots = letter == ',' || letter == '=' ? 0 : dots + (letter == '.' ? 1 : 0);
    }
    if (depth > limits::nesting || dots > limits::nesting) {
      return Obstacle{line, fmt::format("nested too deeply: the nesting limit is {}", limits::nesting)};
    }
  }
  return std::nullopt;
}

std::string likely_slip(const std::string& line) {
  const std::string code = line.substr(0, std::min<std::size_t>(line.find('#'), 200));
  const auto has = [&](const char* pattern) { return std::regex_search(code, std::regex(pattern)); };
  if (has(R"(=\s*[-+]?\d+,\d)") || has(R"([\[,]\s*[-+]?\d+,0\d)")) {
    return "this looks like a decimal comma: write a decimal point, as in 0.86";
  }
  if (has("\xE2\x80[\x98\x99\x9C\x9D]")) {
    return "these are typographic quotes: use plain \"";
  }
  if (has("\xE2\x88\x92|\xE2\x80\x93")) {
    return "this is a typographic minus: use -";
  }
  if (has(R"(=\s*[\d.]+\s*/)")) {
    return "write a fraction as a decimal number";
  }
  if (has(R"([=\[,]\s*-?\.\d|\d\.(\s|,|\]|$))")) {
    return "a number needs a digit on both sides of its point, as in 0.5";
  }
  if (has(R"(=\s*(NaN|NAN|Inf)\b)")) {
    return "the value must be a finite number";
  }
  return has(R"(=\s*[A-Za-z][\w-]*\s*$)") && !has(R"(=\s*(true|false))") ? "put a word in quotes" : "";
}

std::vector<std::string> split_key(std::string key) {
  key.erase(std::remove_if(key.begin(), key.end(), [](char c) { return c == ']' || c == ' '; }), key.end());
  std::replace(key.begin(), key.end(), '[', '.');
  std::vector<std::string> parts;
  std::istringstream stream(key + ".");
  for (std::string part; std::getline(stream, part, '.');) {
    parts.push_back(part);
  }
  return parts;
}

[[noreturn]] void refuse_override(const std::string& assignment, const std::string& cause) {
  throw bad_input("--set {}: {}", printable(assignment), cause);
}

/// Throws an Obstacle if the text is not TOML.
toml::table parse_toml(const std::string& text) {
  if (const auto obstacle = first_obstacle(text)) {
    throw Obstacle(*obstacle);
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw Obstacle{static_cast<int>(error.source().begin.line), printable(std::string(error.description()))};
  }
}

/// The key that says the same in other terms, and that an override therefore replaces.
std::string stand_in_for(const std::string& key) {
  const std::map<std::string, std::string> pairs{
      {"steps", "time"}, {"time", "steps"}, {"cells", "size"}, {"size", "cells"}};
  return pairs.count(key) > 0 ? pairs.at(key) : "";
}

toml::table parse_override_value(const std::string& assignment, const std::string& value) {
  const std::string line = "value = " + value;
  try {
    return parse_toml(line);
  } catch (const Obstacle& obstacle) {
    // The shell strips quotes, so a bare word, a path or a number with a unit is a string.
    const auto first = static_cast<unsigned char>(value[0]);
    const auto unit = value.find_first_not_of("0123456789.+-eE ");
    const bool has_unit =
        unit > 0 && unit != std::string::npos &&
        (std::isalpha(static_cast<unsigned char>(value[unit])) != 0 || static_cast<unsigned char>(value[unit]) >= 0x80);
    if (has_unit || std::isalpha(first) != 0 || first == '/' || value.find("./") <= 1) {
      return toml::table{{"value", value}};
    }
    const std::string slip = likely_slip(line);
    refuse_override(assignment, slip.empty() ? "the value is not TOML: " + obstacle.cause : slip);
  }
}

} // namespace

toml::table parse_document(const std::string& text, const std::string& path) {
  try {
    return parse_toml(text);
  } catch (const Obstacle& obstacle) {
    std::istringstream lines(text);
    std::string line;
    for (int i = 0; i < obstacle.line; ++i) {
      std::getline(lines, line);
    }
    const std::string slip = likely_slip(line);
    throw bad_input("{}:{}: {}: {}", path, obstacle.line, printable(line), slip.empty() ? obstacle.cause : slip);
  }
}

void apply_override(toml::table& document, const std::string& assignment) {
  const auto equals = assignment.find('=');
  const auto parts = split_key(assignment.substr(0, equals));
  if (equals == std::string::npos || parts.size() > limits::nesting || std::count(parts.begin(), parts.end(), "") > 0) {
    refuse_override(assignment, "expected KEY=VALUE, as in run.steps=1000");
  }
  const toml::table parsed = parse_override_value(assignment, assignment.substr(equals + 1));
  const toml::node& value = *parsed.get("value");

  toml::node* parent = &document;
  for (std::size_t depth = 0; depth < parts.size(); ++depth) {
    const std::string& part = parts[depth];
    const bool last = depth + 1 == parts.size();
    if (auto* table = parent->as_table()) {
      const toml::node* held = table->get(part);
      if (last) {
        table->insert_or_assign(part, value); // a copy has no line number
        if (document["domain"]["cell_size"] && depth == 1) {
          table->erase(stand_in_for(part));
        }
      } else if (held == nullptr) {
        table->insert(part, toml::table{});
      } else if (held->is_value() && (parts[depth + 1] == "liquid" || parts[depth + 1] == "vapor")) {
        toml::table both;
        both.insert("liquid", *held);
        both.insert("vapor", *held);
        table->insert_or_assign(part, both);
      }
      parent = table->get(part);
    } else if (auto* array = parent->as_array()) {
      const bool is_index = part.size() < 9 && part.find_first_not_of("0123456789") == std::string::npos;
      if (!is_index || std::stoul(part) >= array->size()) {
        refuse_override(assignment,
                        fmt::format("'{}' is a list of {}: give an index from 0, as in {}[0]",
                                    printable(parts[depth - 1]), array->size(), printable(parts[depth - 1])));
      }
      if (last) {
        array->replace(array->cbegin() + std::stol(part), value);
      }
      parent = array->get(std::stoul(part));
    } else {
      refuse_override(assignment, fmt::format("'{}' has no keys inside it", printable(parts[depth - 1])));
    }
  }
}

} // namespace ebullio::detail

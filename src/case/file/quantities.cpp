#include "case/file/quantities.hpp"

#include "case/problems.hpp"
#include "ebullio/error.hpp"

#include <fmt/format.h>
#include <udunits2.h>

#include <charconv>
#include <cmath>
#include <memory>
#include <regex>

namespace ebullio::detail {
namespace {

[[noreturn]] void refuse_quantity(const std::string& cause) { throw Error(Status::bad_input, cause); }

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// Empty if there is no such unit.
Unit parse_unit(const std::string& text) {
  const ut_error_message_handler handler = ut_set_error_message_handler(ut_ignore);
  static ut_system* const system = ut_read_xml(nullptr);
  Unit unit(system != nullptr ? ut_parse(system, text.c_str(), UT_UTF8) : nullptr, ut_free);
  ut_set_error_message_handler(handler);
  if (system == nullptr) {
    refuse_quantity(
        "the units' database was not found: install UDUNITS-2's data, or set UDUNITS2_XML_PATH. Bare numbers are SI");
  }
  return unit;
}

/// Spellings that people type or paste, and that UDUNITS lacks or reads as something else.
std::string respelled(std::string text) {
  static const std::vector<std::pair<std::regex, const char*>> spellings{
      {std::regex("\u00A0|\u202F|\u2009"), " "},
      {std::regex("\u2212"), "-"},
      {std::regex("\u03BC"), "u"},
      {std::regex("\u22C5|\u00B7"), " "},
      {std::regex("(\u00B0|\u00BA|deg) ?([CF])"), "deg$2"},
      {std::regex("\u00B0|\u00BA|deg$"), "arc_degree"},
      {std::regex("/(m|kg|m\\^?3)[- .*]K$"), "/($1 K)"},
      {std::regex("dyn/"), "dyne/"},
      {std::regex("^ +| +$"), ""}};
  for (const auto& [pattern, replacement] : spellings) {
    text = std::regex_replace(text, pattern, replacement);
  }
  return text;
}

double converted(double number, const std::string& unit_text, const Dimension& dimension) {
  // UDUNITS would take a leading number for a factor, and "@" or "since" for an origin.
  const bool is_plain = std::regex_match(unit_text, std::regex("[^-+.,0-9][^@,]*"));
  const Unit from = is_plain ? parse_unit(unit_text) : Unit(nullptr, ut_free);
  const Unit to = parse_unit(dimension.unit);
  if (!from) {
    refuse_quantity(unit_text[0] == ',' ? "write a decimal point in place of the decimal comma"
                                        : fmt::format(R"("{}" is not a known unit: expected {}, such as "{}")",
                                                      printable(unit_text), dimension.name, dimension.example));
  }
  // It would also turn a unit into its reciprocal.
  const Unit ratio(ut_divide(from.get(), to.get()), ut_free);
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
      ratio && ut_is_dimensionless(ratio.get()) != 0 ? ut_get_converter(from.get(), to.get()) : nullptr, cv_free);
  if (!converter) {
    const bool is_bare_letter = unit_text == "C" || unit_text == "F";
    refuse_quantity(fmt::format(R"(expected {}, such as "{}", and "{}" has another dimension{})", dimension.name,
                                dimension.example, printable(unit_text),
                                is_bare_letter ? fmt::format(R"(: for degrees, write "deg{}")", unit_text) : ""));
  }
  const double value = cv_convert_double(converter.get(), number);
  return dimension.is_temperature ? value : value - cv_convert_double(converter.get(), 0);
}

} // namespace

double tidied(double value) {
  const std::string text = fmt::format("{:.15g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

double parse_quantity(const std::string& text, const Dimension& dimension, std::optional<double> saturation) {
  constexpr std::size_t longest = 100;
  if (text.size() > longest) {
    refuse_quantity(fmt::format("a quantity has at most {} characters", longest));
  }
  const std::string plain = respelled(text);
  std::smatch parts;
  if (dimension.is_temperature &&
      std::regex_match(plain, parts, std::regex("saturation *(([-+]) *(.*))?", std::regex::icase))) {
    if (!saturation) {
      refuse_quantity("the saturation temperature is not known here: give fluid.name or fluid.saturation_temperature");
    }
    const double excess = parts[1].matched ? parse_quantity(parts[3], dimensions::temperature_difference) : 0;
    return *saturation + (parts[2] == "-" ? -excess : excess);
  }
  double number = 0;
  const char* end = plain.data() + plain.size();
  const auto [rest, failure] = std::from_chars(plain.data() + (plain[0] == '+' ? 1 : 0), end, number);
  if (failure != std::errc() || !std::isfinite(number)) {
    refuse_quantity(fmt::format(R"(expected {}, as a number in SI or as text such as "{}", not "{}")", dimension.name,
                                dimension.example, printable(text)));
  }
  // UDUNITS has no bare reciprocal, as in "100 /cm^2".
  const std::string unit = std::regex_replace(respelled({rest, end}), std::regex("^(1? ?/|per ) ?(.+)"), "($2)^-1");
  const double value = unit.empty() ? number : tidied(converted(number, unit, dimension));
  if (!std::isfinite(value)) {
    refuse_quantity("too large");
  }
  return value;
}

} // namespace ebullio::detail

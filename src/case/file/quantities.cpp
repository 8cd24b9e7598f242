#include "case/file/quantities.hpp"

#include "case/bad_input.hpp"
#include "case/problems.hpp"

#include <udunits2.h>

#include <array>
#include <charconv>
#include <clocale>
#include <cmath>
#include <memory>
#include <regex>

namespace ebullio::detail {
namespace {

[[noreturn]] void refuse_quantity(const std::string& cause) { throw bad_input(cause); }

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// UDUNITS reads its database and its units in the locale of its thread, and fails in one with a decimal comma.
class PlainLocale {
public:
  PlainLocale() = default;
  PlainLocale(const PlainLocale&) = delete;
  PlainLocale& operator=(const PlainLocale&) = delete;
  ~PlainLocale() { freelocale(uselocale(before_)); }

private:
  locale_t before_ = uselocale(newlocale(LC_ALL_MASK, "C", nullptr));
};

/// Empty if there is no such unit.
Unit parse_unit(const std::string& text) {
  const PlainLocale plain;
  const ut_error_message_handler handler = ut_set_error_message_handler(ut_ignore);
  static ut_system* system = nullptr;
  system = system != nullptr ? system : ut_read_xml(nullptr);
  const ut_status status = ut_get_status();
  Unit unit(system != nullptr ? ut_parse(system, text.c_str(), UT_UTF8) : nullptr, ut_free);
  ut_set_error_message_handler(handler);
  if (system == nullptr) {
    refuse_quantity(
        fmt::format("the units' database was not found or not read (status {}): install UDUNITS-2's data, or set "
                    "UDUNITS2_XML_PATH. Bare numbers are SI",
                    static_cast<int>(status)));
  }
  return unit;
}

using Spellings = std::vector<std::pair<std::regex, const char*>>;

std::string replaced(std::string text, const Spellings& spellings) {
  for (const auto& [pattern, replacement] : spellings) {
    text = std::regex_replace(text, pattern, replacement);
  }
  return text;
}

/// Without the characters that come with text from a document.
std::string in_plain_letters(const std::string& text) {
  static const Spellings letters{{std::regex("\u00A0|\u202F|\u2009"), " "},
                                 {std::regex("\u2212|\u2013|\u2014|\u2010|\u2011"), "-"},
                                 {std::regex("^ +| +$"), ""}};
  return replaced(text, letters);
}

/// Spellings from data sheets, which UDUNITS lacks or reads as something else: to it, "degrees Celsius" is an angle
/// times a temperature, and "W/mK" is watts for each millikelvin.
std::string respelled(const std::string& unit) {
  const std::string degree = "(?:\u00B0|\u00BA|[Dd]eg(?:ree)?s?)[ ._]*";
  static const Spellings spellings{
      {std::regex("\u03BC"), "u"},
      {std::regex("\u22C5|\u00B7"), " "},
      {std::regex("\u2103"), "degC"},
      {std::regex("\u2109"), "degF"},
      {std::regex(degree + "(?:[Cc]elsius|[Cc]entigrade|C)\\b|\\b[Cc]elsius\\b"), "degC"},
      {std::regex(degree + "(?:[Ff]ahrenheit|F)\\b|\\b[Ff]ahrenheit\\b"), "degF"},
      {std::regex(degree + "(?:[Kk]elvins?|K)\\b"), "K"},
      {std::regex("\u00B0|\u00BA|deg$"), "arc_degree"},
      {std::regex("/ ?((?:c?m|k?g)(?:\\^?[23]|\u00B2|\u00B3)?)[- .*/]?(K|degC|degF)$"), "/($1 $2)"},
      {std::regex("^cP$"), "centipoise"},
      {std::regex("^P$"), "poise"},
      {std::regex("Pas$"), "Pa s"},
      {std::regex("^(m?bar|psi) ?\\(?a(bs)?\\)?$"), "$1"},
      {std::regex("dyn/"), "dyne/"},
      // UDUNITS has no bare reciprocal, as in "100 /cm^2".
      {std::regex("^(1? ?/|per ) ?(.+)"), "($2)^-1"}};
  return replaced(unit, spellings);
}

/// To UDUNITS an angle is a plain number, so its dimensions alone would let one pass anywhere, and "%" pass for one.
bool has_angle(const Unit& unit) {
  std::array<char, 128> text{};
  ut_format(unit.get(), text.data(), text.size() - 1, UT_ASCII | UT_DEFINITION);
  return std::string(text.data()).find("rad") != std::string::npos;
}

double converted(double number, const std::string& unit_text, const Dimension& dimension) {
  if (std::regex_match(unit_text, std::regex("(m?bar|psi|[kM]?Pa) ?\\(?g\\)?"))) {
    refuse_quantity(fmt::format(R"("{}" is a gauge pressure, and this one is absolute: add the atmosphere's)",
                                printable(unit_text)));
  }
  // UDUNITS would take a leading number for a factor, and "@" or "since" for an origin.
  const std::string spelled = respelled(unit_text);
  const bool is_plain = std::regex_match(spelled, std::regex("[^-+.,0-9][^@,]*"));
  const Unit from = is_plain ? parse_unit(spelled) : Unit(nullptr, ut_free);
  const Unit to = parse_unit(dimension.unit);
  if (!from) {
    refuse_quantity(unit_text[0] == ',' ? "write a decimal point in place of the decimal comma"
                                        : fmt::format(R"("{}" is not a known unit: expected {}, such as "{}")",
                                                      printable(unit_text), dimension.name, dimension.example));
  }
  // It would also turn a unit into its reciprocal.
  const Unit ratio(ut_divide(from.get(), to.get()), ut_free);
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ratio && ut_is_dimensionless(ratio.get()) != 0 &&
                                                                            has_angle(from) == has_angle(to)
                                                                        ? ut_get_converter(from.get(), to.get())
                                                                        : nullptr,
                                                                    cv_free);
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
  const std::string plain = in_plain_letters(text);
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
  const std::string unit = in_plain_letters({rest, end});
  const double value = unit.empty() ? number : tidied(converted(number, unit, dimension));
  if (!std::isfinite(value)) {
    refuse_quantity("too large");
  }
  return value;
}

} // namespace ebullio::detail

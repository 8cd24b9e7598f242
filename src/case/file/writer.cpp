#include "case/file/schema.hpp"
#include "case/reading.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <utility>

namespace ebullio {
namespace detail {
namespace {

/// The archive that writes TOML. toml++ would print 0.86 as 0.85999999999999999, and sort the keys.
class Writer {
public:
  explicit Writer(CaseKind kind) : kind_(kind) {}

  [[nodiscard]] std::string text() const { return lines_ + tables_; }

  /// Every key in full, such as `solid[1].radius`, with its value as TOML.
  std::map<std::string, std::string> settings;

  void set_dimensions(std::size_t count) { dims_ = count == 2 ? 2 : 3; }
  static bool when(bool applies) { return applies; }

  static void set_fluid(const Case::RealFluid& /*fluid*/) {}
  template <class Body> void only_for(CaseKind kind, const Body& body) {
    if (kind == kind_) {
      body();
    }
  }

  // Quantities are written as bare numbers, which are SI.
  template <class T> void value(const std::string& key, const T& held, const Dimension& /*dimension*/ = {}) {
    add(key, spell(held));
  }
  template <class T>
  void value(const std::string& key, const std::optional<T>& held, const Dimension& /*dimension*/ = {}) {
    if (held) {
      value(key, *held);
    }
  }
  void value(const std::string& key, const Case::RealFluid::Pair& held, const Dimension& /*dimension*/) {
    if (held.liquid && held.vapor) {
      value(key, PerPhase(*held.liquid, *held.vapor));
    } else if (held.liquid || held.vapor) {
      add(key,
          fmt::format("{{ {} = {} }}", held.liquid ? "liquid" : "vapor", held.liquid ? *held.liquid : *held.vapor));
    }
  }
  template <class T> void required(const std::string& key, const T& held, const Dimension& /*dimension*/ = {}) {
    value(key, held);
  }
  template <class T, class Other>
  void either(const std::string& key, const T& held, const std::string& other_key, const Other& other,
              const Dimension& /*dimension*/) {
    other == Other{} ? value(key, held) : value(other_key, other);
  }
  void interval(const std::string& key, std::int64_t steps, const std::optional<double>& time) {
    time ? value(key, fmt::format("{} s", *time)) : value(key, steps);
  }
  void clock_time(const std::string& key, double seconds) { value(key, seconds); }
  void choice(const std::string& key, const std::string& held, const Names& /*names*/) { value(key, held); }
  template <class T>
  void automatic(const std::string& key, const std::optional<T>& held, const Dimension& /*dimension*/ = {}) {
    add(key, held ? spell(*held) : "\"auto\"");
  }

  bool word(const std::string& key, const std::string& expected, bool is_given) {
    if (is_given) {
      value(key, expected);
    }
    return is_given;
  }
  bool curve(const std::string& key, const std::optional<BySuperheat>& held, const Dimension& /*dimension*/) {
    value(key, held);
    return held.has_value();
  }
  template <class Body> void switched_table(const std::string& key, bool is_on, bool has_settings, const Body& body) {
    is_on&& has_settings ? table(key, body) : value(key, is_on);
  }

  void angles(const std::string& key, const Surface& surface) {
    const auto one = [](const std::optional<double>& angle, const std::optional<BySuperheat>& table) {
      return table ? spell(*table) : (angle ? spell(*angle) : "");
    };
    const std::string advancing = one(surface.contact_angle, surface.contact_angle_curve);
    const std::string receding = one(surface.receding_angle, surface.receding_angle_curve);
    if (!advancing.empty()) {
      add(key, receding.empty() ? advancing : fmt::format("{{ advancing = {}, receding = {} }}", advancing, receding));
    }
  }

  template <class T, class Body> void optional_table(const std::string& key, std::optional<T>& item, const Body& body) {
    if (item) {
      table(key, [&] { body(*item); });
    }
  }
  template <class Body> void table(const std::string& key, const Body& body) { enter("[", key, key, "]", body); }
  template <class T, class Body> void tables(const std::string& key, std::vector<T>& items, const Body& body) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      enter("[[", key, element_key(key, i), "]]", [&] { body(items[i]); });
    }
  }

private:
  void add(const std::string& key, const std::string& text) {
    lines_ += key + " = " + text + "\n";
    settings[indexed_prefix_ + key] = text;
  }

  template <class Body>
  void enter(const char* open, const std::string& key, const std::string& indexed_key, const char* close,
             const Body& body) {
    const std::string prefix = std::exchange(prefix_, prefix_ + key + ".");
    const std::string indexed_prefix = std::exchange(indexed_prefix_, indexed_prefix_ + indexed_key + ".");
    const std::string lines = std::exchange(lines_, "");
    std::string tables = std::exchange(tables_, "");
    body();
    const std::string header = lines_.empty() ? "" : fmt::format("\n{}{}{}{}\n", open, prefix, key, close);
    tables_ = std::move(tables) + header + text();
    lines_ = lines;
    prefix_ = prefix;
    indexed_prefix_ = indexed_prefix;
  }

  template <class T> static std::enable_if_t<std::is_arithmetic_v<T>, std::string> spell(T number) {
    return fmt::format("{}", number);
  }
  template <class Enum> static std::enable_if_t<std::is_enum_v<Enum>, std::string> spell(Enum choice) {
    return spell(name_of(choice));
  }
  template <class T> static std::string spell(const std::vector<T>& list) {
    Names items(list.size());
    std::transform(list.begin(), list.end(), items.begin(), [](const T& item) { return spell(item); });
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  [[nodiscard]] std::string spell(const Vec3& vector) const {
    return spell(std::vector<double>(vector.begin(), vector.begin() + dims_));
  }
  static std::string spell(const PerPhase& pair) {
    return pair.liquid == pair.vapor ? spell(pair.liquid)
                                     : fmt::format("{{ liquid = {}, vapor = {} }}", pair.liquid, pair.vapor);
  }
  static std::string spell(const ScatteredSites::Range& range) { return spell(std::vector{range.least, range.most}); }
  static std::string spell(const BySuperheat& table) {
    return fmt::format("{{ superheats = {}, values = {} }}", spell(table.superheats), spell(table.values));
  }
  static std::string spell(const Timeline& timeline) {
    return timeline.values.size() == 1
               ? spell(timeline.values[0])
               : fmt::format("{{ {} = {}, values = {} }}", timeline.times.empty() ? "steps" : "times",
                             spell(timeline.times.empty() ? timeline.steps : timeline.times), spell(timeline.values));
  }
  static std::string spell(const std::string& text) {
    std::string quoted = "\"";
    for (const char letter : text) {
      if (static_cast<unsigned char>(letter) < ' ' || letter == 0x7F) {
        quoted += fmt::format("\\u{:04X}", static_cast<int>(letter));
      } else {
        quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
      }
    }
    return quoted + '"';
  }

  CaseKind kind_;
  std::string prefix_, indexed_prefix_, lines_, tables_;
  int dims_ = 3;
};

Writer written(Case description) {
  complete(description);
  Writer writer(rules_of(description).kind);
  describe(writer, description);
  return writer;
}

} // namespace

std::map<std::string, std::string> settings_of(const Case& description) { return written(description).settings; }

} // namespace detail

std::string to_toml(const Case& description) { return detail::written(description).text().substr(1); }

} // namespace ebullio

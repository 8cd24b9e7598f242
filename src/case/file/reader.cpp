#include "case/file/plain_values.hpp"
#include "case/file/schema.hpp"
#include "case/limits.hpp"
#include "case/reading.hpp"
#include "case/tables/fluids.hpp"
#include "ebullio/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fmt/ranges.h>

namespace ebullio::detail {
namespace {

/// The archive that fills a Case from a TOML tree. It checks types; validate() checks meaning.
class Reader : PlainValues {
public:
  Reader(const toml::table& document, Problems& problems)
      : PlainValues(problems, document["domain"]["cell_size"] ? CaseKind::physical : CaseKind::lattice),
        scope_{&document, "", {}, false} {}

  void read(Case& description) {
    describe(*this, description);
    note_unknown_keys();
    for (const auto& [key, scope] : unknown_) {
      problems_.add(scope.prefix + key, why_unknown(key, scope));
    }
  }

  void set_dimensions(std::size_t count) { dims_ = count == 2 || count == 3 ? count : 0; }
  /// Behind a misspelt shape, any shape's keys may be meant.
  [[nodiscard]] bool when(bool applies) const { return applies || scope_.shape_unknown; }

  /// Later temperatures may count from this fluid's saturation. If it is at fault, validate() says so.
  void set_fluid(const Case::RealFluid& fluid) {
    try {
      const double temperature = state_of(fluid).temperature;
      saturation_ = temperature > 0 ? std::optional(temperature) : std::nullopt;
    } catch (const Error&) {
      saturation_ = atmospheric_boiling_point;
    }
  }

  /// The other kind's keys are gone through only to learn their names.
  template <class Body> void only_for(CaseKind kind, const Body& body) {
    is_foreign_ = kind != kind_;
    body();
    is_foreign_ = false;
  }

  template <class T> void value(const std::string& key, T& target, const Dimension& dimension = {}) {
    if (const toml::node* node = find(key)) {
      const Dimension outer = std::exchange(dimension_, dimension);
      convert(*node, path(key), target);
      dimension_ = outer;
    }
  }

  /// One of the two is required, and the second is a physical case's.
  template <class T, class Other>
  void either(const std::string& key, T& target, const std::string& other_key, Other& other,
              const Dimension& dimension) {
    const bool has_other = kind_ == CaseKind::physical && has(other_key);
    has_other ? value(key, target) : required(key, target);
    only_for(CaseKind::physical, [&] { value(other_key, other, dimension); });
    if (has_other && has(key)) {
      problems_.add(path(other_key), fmt::format("give {} or {}, not both", key, other_key));
    }
  }

  /// A whole number is steps, and in a physical case a string is a time.
  void interval(const std::string& key, std::int64_t& steps, std::optional<double>& time) {
    const bool is_time = kind_ == CaseKind::physical && has(key) && scope_.table->get(key)->is_string();
    const double number = has(key) ? scope_.table->get(key)->value_or(0.0) : 0;
    if (kind_ == CaseKind::physical && number > 0 && number != std::floor(number)) {
      problems_.add(path(key), fmt::format(R"(a bare number counts steps: for a time, write "{:g} {}")",
                                           number < 1 ? 1e3 * number : number, number < 1 ? "ms" : "s"));
    }
    is_time ? value(key, time, dimensions::time) : value(key, steps);
  }

  /// Seconds on the clock, which may have a unit in any kind of case.
  void clock_time(const std::string& key, double& target) {
    const CaseKind own = std::exchange(kind_, CaseKind::physical);
    value(key, target, dimensions::clock_time);
    kind_ = own;
  }

  template <class T> void required(const std::string& key, T& target, const Dimension& dimension = {}) {
    if (!has(key) && !scope_.shape_unknown) {
      problems_.add(path(key), "this key is required");
    }
    value(key, target, dimension);
    scope_.shape_unknown = scope_.shape_unknown || (key == "shape" && problems_.has(path(key)));
  }

  void choice(const std::string& key, std::string& target, const Names& names) {
    if (const toml::node* node = find(key)) {
      target = names[choose(*node, path(key), names)];
    }
  }

  template <class T> void automatic(const std::string& key, std::optional<T>& target, const Dimension& dimension = {}) {
    if (const toml::node* node = find(key); node != nullptr && canonical(node->value_or("")) != "auto") {
      value(key, target, dimension);
    }
  }

  /// Whether the key has that word in place of its value.
  bool word(const std::string& key, const std::string& expected, bool& is_given) {
    is_given = !is_foreign_ && has(key) && canonical(scope_.table->get(key)->value_or("")) == expected;
    return is_given && find(key) != nullptr;
  }

  /// Whether the key has a table of superheats and values in place of a number.
  bool curve(const std::string& key, std::optional<BySuperheat>& target, const Dimension& dimension) {
    const toml::table* given = has(key) ? scope_.table->get(key)->as_table() : nullptr;
    if (given == nullptr || !(given->contains("superheats") || given->contains("values"))) {
      return false;
    }
    optional_table(key, target, [&](BySuperheat& read) {
      required("superheats", read.superheats, dimensions::temperature_difference);
      required("values", read.values, dimension);
    });
    return true;
  }

  /// `true`, `false`, or a table of settings, which stands for `true`.
  template <class Body>
  void switched_table(const std::string& key, bool& is_on, bool /*has_settings*/, const Body& body) {
    is_on = !is_foreign_ && has(key) && scope_.table->get(key)->is_table();
    is_on ? table(key, body) : value(key, is_on);
  }

  /// One angle, or in a physical case the two ends of its hysteresis. Each may follow the superheat.
  void angles(const std::string& key, Surface& surface) {
    const auto follows = [&](const std::string& name, std::optional<double>& angle, std::optional<BySuperheat>& table) {
      if (curve(name, table, dimensions::angle) && !table->values.empty()) {
        angle = table->values.front();
      }
      return table.has_value();
    };
    if (follows(key, surface.contact_angle, surface.contact_angle_curve)) {
      return;
    }
    if (!has(key) || !scope_.table->get(key)->is_table()) {
      value(key, surface.contact_angle, dimensions::angle);
      return;
    }
    table(key, [&] {
      if (!follows("advancing", surface.contact_angle, surface.contact_angle_curve)) {
        required("advancing", surface.contact_angle, dimensions::angle);
      }
      if (!follows("receding", surface.receding_angle, surface.receding_angle_curve)) {
        required("receding", surface.receding_angle, dimensions::angle);
      }
    });
  }

  template <class T, class Body> void optional_table(const std::string& key, std::optional<T>& item, const Body& body) {
    if (const toml::node* node = find(key)) {
      enter(node, path(key), [&] { body(item.emplace()); });
    }
  }

  template <class Body> void table(const std::string& key, const Body& body) {
    const toml::node* node = find(key);
    if (!is_foreign_) {
      enter(node, path(key), body);
    }
  }

  template <class T, class Body> void tables(const std::string& key, std::vector<T>& items, const Body& body) {
    const toml::node* node = find(key);
    if (node == nullptr) {
      return;
    }
    if (!node->is_array()) {
      problems_.add(path(key),
                    fmt::format("expected a list of tables: write its header in double brackets, [[...{}]]", key));
    } else if (const auto most = std::is_same_v<T, Site> ? limits::sites : limits::shapes;
               static_cast<std::int64_t>(node->as_array()->size()) > most) {
      problems_.add(path(key), fmt::format("the limit is {} entries; use repeat for arrays of shapes", most));
    } else {
      for (const toml::node& element : *node->as_array()) {
        const std::string name = element_key(path(key), items.size());
        problems_.place(name, element.source().begin.line);
        enter(&element, name, [&] { body(items.emplace_back()); });
      }
    }
  }

private:
  struct Scope {
    const toml::table* table;
    std::string prefix;
    Names known;
    bool shape_unknown;
    Names foreign{}; ///< the keys of the other kind of case
  };

  /// Stands in where the fluid is at fault, so that temperatures raise no complaints of their own.
  static constexpr double atmospheric_boiling_point = 373;

  [[nodiscard]] bool has(const std::string& key) const {
    return scope_.table != nullptr && scope_.table->contains(key);
  }

  [[nodiscard]] std::string path(const std::string& key) const { return scope_.prefix + key; }

  const toml::node* find(const std::string& key) {
    (is_foreign_ ? scope_.foreign : scope_.known).push_back(key);
    if (is_foreign_) {
      return nullptr;
    }
    if (!scope_.prefix.empty() && scope_.prefix.find_first_of(".[") + 1 == scope_.prefix.size()) {
      homes_.emplace(key, scope_.prefix.substr(0, scope_.prefix.size() - 1));
    }
    const toml::node* node = scope_.table != nullptr ? scope_.table->get(key) : nullptr;
    if (node != nullptr) {
      problems_.place(path(key), node->source().begin.line);
    }
    return node;
  }

  template <class Body> void enter(const toml::node* node, const std::string& key, const Body& body) {
    if (node != nullptr && !node->is_table()) {
      problems_.add(key, "expected a table");
    }
    Scope outer = std::exchange(scope_, {node != nullptr ? node->as_table() : nullptr, key + ".", {}, false});
    body();
    note_unknown_keys();
    scope_ = std::move(outer);
  }

  void note_unknown_keys() {
    if (scope_.table == nullptr) {
      return;
    }
    for (const auto& [name, node] : *scope_.table) {
      const std::string key(name.str());
      if (std::find(scope_.known.begin(), scope_.known.end(), key) == scope_.known.end() &&
          unknown_.size() < Problems::most_shown * 20) {
        problems_.place(path(key), node.source().begin.line);
        unknown_.emplace_back(key, scope_);
      }
    }
  }

  [[nodiscard]] std::string why_unknown(const std::string& key, const Scope& scope) const {
    if (scope.prefix == "boundary." && (key == "z_min" || key == "z_max")) {
      return "a 2D domain has no such face";
    }
    const auto near = near_word(key, scope.known);
    const bool is_foreign = std::count(scope.foreign.begin(), scope.foreign.end(), key) > 0;
    const auto home = homes_.find(key);
    if (!is_foreign && near) {
      return fmt::format("unknown key; did you mean '{}'?", *near);
    }
    if (!is_foreign && home != homes_.end()) {
      return fmt::format("unknown key here: it belongs in [{}]", home->second);
    }
    if (!is_foreign && !near_word(key, scope.foreign)) {
      return fmt::format("unknown key: Ebullio has no such setting here. This table takes {}",
                         fmt::join(scope.known, ", "));
    }
    if (kind_ == CaseKind::lattice) {
      return "this key is for a physical case, which has domain.cell_size: only cases in SI have it";
    }
    return fmt::format("this key is for a lattice case, and this one is physical, since it has domain.cell_size{}",
                       key == "viscosity" ? ": give dynamic_viscosity" : "");
  }

  using PlainValues::convert;

  template <class T> void convert(const toml::node& node, const std::string& key, std::optional<T>& target) {
    T read{};
    convert(node, key, read);
    target = read;
  }

  void convert(const toml::node& node, const std::string& key, PerPhase& target) { convert_phases(node, key, target); }
  void convert(const toml::node& node, const std::string& key, Case::RealFluid::Pair& target) {
    convert_phases(node, key, target);
  }

  /// One value for both phases, or a table. That may leave out a phase whose value is optional.
  template <class Pair> void convert_phases(const toml::node& node, const std::string& key, Pair& target) {
    if (!node.is_table()) {
      convert(node, key, target.liquid);
      target.vapor = target.liquid;
      return;
    }
    const auto read = [&](const std::string& phase, auto& own) {
      std::is_same_v<Pair, PerPhase> ? required(phase, own, dimension_) : value(phase, own, dimension_);
    };
    enter(&node, key, [&] {
      read("liquid", target.liquid);
      read(has("vapour") ? "vapour" : "vapor", target.vapor);
    });
  }

  void convert(const toml::node& node, const std::string& key, Timeline& target) {
    if (node.is_table()) {
      enter(&node, key, [&] {
        either("steps", target.steps, "times", target.times, dimensions::time);
        required("values", target.values, dimension_);
      });
    } else if (node.is_array()) {
      target.steps.clear();
      target.values.clear();
      for (const toml::node& element : *node.as_array()) {
        if (!element.is_array() || element.as_array()->size() != 2) {
          problems_.add(key, "expected a number, or a list of [step, value] pairs");
          return;
        }
        const Dimension of_values = std::exchange(dimension_, dimensions::time);
        convert(*element.as_array()->get(0), key,
                (kind_ == CaseKind::physical ? target.times : target.steps).emplace_back());
        dimension_ = of_values;
        convert(*element.as_array()->get(1), key, target.values.emplace_back());
      }
    } else {
      convert(node, key, target.values[0]);
    }
  }

  Scope scope_;
  std::vector<std::pair<std::string, Scope>> unknown_;
  std::map<std::string, std::string> homes_; ///< the first table at the top that takes each key
  bool is_foreign_ = false;
};

} // namespace

void for_each_named_file(Case& description, const std::function<void(std::string&, const std::string&)>& visit) {
  for_each_shape(description, [&](Shape& shape, const std::string& key) {
    if (!shape.file.empty()) {
      visit(shape.file, key + ".file");
    }
  });
  if (description.initial.file && !description.initial.file->empty()) {
    visit(*description.initial.file, "initial.file");
  }
}

Case parse_case(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides,
                Problems& problems) {
  toml::table document = parse_document(normalise_text(bytes), path);
  for (const std::string& assignment : overrides) {
    apply_override(document, assignment);
  }
  Case description;
  Reader(document, problems).read(description);

  const std::filesystem::path source(path);
  for_each_named_file(description, [&](std::string& file, const std::string& /*key*/) {
    file = std::filesystem::absolute(source.parent_path() / file).string();
  });
  if (description.output.directory.empty()) {
    description.output.directory = ("output" / source.stem()).string();
  }
  complete(description);
  validate(description, problems);
  return description;
}

} // namespace ebullio::detail

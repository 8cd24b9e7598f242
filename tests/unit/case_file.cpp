#include "../fuzz/exercise.hpp"
#include "case/file/schema.hpp"
#include "case/shapes.hpp"
#include "grid/box.hpp"
#include "io/table.hpp"
#include "testing.hpp"

#include <set>

namespace ebullio::detail {
namespace {

/// The archive that gathers the name of every key, and every word that one may take.
struct KeyList {
  std::set<std::string> words;

  static bool when(bool /*applies*/) { return true; }
  static void set_dimensions(std::size_t /*count*/) {}
  static void set_fluid(const Case::RealFluid& /*fluid*/) {}
  template <class Body> static void only_for(CaseKind /*kind*/, const Body& body) { body(); }
  template <class T, class Other>
  void either(const std::string& key, const T& held, const std::string& other_key, const Other& other,
              const Dimension& /*dimension*/) {
    value(key, held);
    value(other_key, other);
  }
  void clock_time(const std::string& key, double seconds) { value(key, seconds); }
  void interval(const std::string& key, std::int64_t steps, const std::optional<double>& /*time*/) {
    value(key, steps);
  }
  template <class T> void value(const std::string& key, const T& held, const Dimension& /*dimension*/ = {}) {
    words.insert(key + "`");
    if constexpr (std::is_enum_v<T>) {
      choice(key, "", names_of(held));
    }
  }
  template <class T>
  void value(const std::string& key, const std::optional<T>& /*held*/, const Dimension& /*dimension*/ = {}) {
    value(key, T{});
  }
  template <class T> void required(const std::string& key, const T& held, const Dimension& /*dimension*/ = {}) {
    value(key, held);
  }
  template <class T> void automatic(const std::string& key, const T& held, const Dimension& /*dimension*/ = {}) {
    value(key, held);
  }
  void choice(const std::string& key, const std::string& /*held*/, const Names& names) {
    words.insert(key + "`");
    for (const std::string& name : names) {
      words.insert('"' + name + '"');
    }
  }
  void angles(const std::string& key, const Surface& surface) { value(key, surface.contact_angle); }
  bool word(const std::string& key, const std::string& expected, bool /*is_given*/) {
    choice(key, "", {expected});
    return false;
  }
  bool curve(const std::string& /*key*/, const std::optional<BySuperheat>& /*held*/, const Dimension& /*dimension*/) {
    words.insert("superheats");
    return false;
  }
  template <class Body>
  void switched_table(const std::string& key, bool /*is_on*/, bool /*has_settings*/, const Body& body) {
    table(key, body);
  }
  template <class T, class Body> void optional_table(const std::string& key, std::optional<T>& item, const Body& body) {
    table(key, [&] { body(item.emplace()); });
  }
  template <class Body> void table(const std::string& key, const Body& body) {
    words.insert(key);
    body();
  }
  template <class T, class Body> void tables(const std::string& key, std::vector<T>& items, const Body& body) {
    table(key, [&] { body(items.emplace_back()); });
  }
};

Path in_source(const char* name) { return Path(__FILE__).parent_path() / "../.." / name; }

std::vector<std::string> example_texts() {
  std::vector<std::string> texts;
  for (const auto& entry : std::filesystem::directory_iterator(in_source("configs"))) {
    if (EBULLIO_DIMENSIONS == 3 || entry.path().filename().string().find("3d") == std::string::npos) {
      texts.push_back(read_whole(entry.path()));
    }
  }
  std::sort(texts.begin(), texts.end());
  return texts;
}

} // namespace

TEST_CASE("the case reference names every key and every choice", "[case]") {
  KeyList keys;
  Case description;
  describe(keys, description);
  REQUIRE(keys.words.size() > 80);
  const std::string page = read_whole(in_source("docs/case-reference.md"));
  for (const std::string& word : keys.words) {
    INFO(word);
    CHECK(page.find(word) != std::string::npos);
  }
}

TEST_CASE("every example survives being written and read again", "[case]") {
  for (const std::string& text : example_texts()) {
    const std::string written = to_toml(case_from(text, {"output.directory='a \"b\" \\ é'"}));
    CHECK(to_toml(case_from(written)) == written);
  }
}

TEST_CASE("damaged examples are accepted or refused, and nothing else", "[case]") {
  const auto texts = example_texts();
  const Names pieces{
      "[",  "]]", "{", "}", "\"", "'''", ".", ",", "=", "\n", "-", "1e308", "nan", "\xFF", std::string(1, '\0'),
      "\\", "0"};
  Random random(3);
  int accepted = 0;
  constexpr int trials = 1500;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = texts[random.below(texts.size())];
    for (int edits = 1 + random.below(3); edits > 0; --edits) {
      text.replace(random.below(text.size()), random.below(4), pieces[random.below(pieces.size())]);
    }
    accepted += exercise_reader(text) ? 1 : 0;
  }
  CHECK(accepted > trials / 20);
  CHECK(accepted < trials * 19 / 20);
}

TEST_CASE("shapes repeat, wrap, and have no sides on the domain's faces", "[case]") {
  const auto placed = [](const std::string& keys) {
    const Case description =
        case_from("domain.cells = [40, 20]\nrun.steps = 0\nboundary = {y_min.flow = 'wall', y_max.flow = 'wall'}\n"
                  "[[initial.region]]\nphase = 'vapor'\n" +
                  keys);
    return PlacedShape(description.initial.regions[0].shape, description);
  };
  CHECK(placed("shape = 'sphere'\ncenter = [1, 5]\nradius = 3").distance({39, 5, 0}) == -1);
  CHECK(placed("shape = 'box'\nmin = [0, 0]\nmax = [40, 8]").distance({0.5, 0.5, 0}) == -7.5);
  const PlacedShape row =
      placed("shape = 'box'\nmin = [2, 0]\nmax = [4, 6]\nrepeat = {count = [3, 1], spacing = [10, 0]}");
  CHECK(row.contains({23, 1, 0}));
  CHECK_FALSE(row.contains({17, 1, 0}));
  CHECK_FALSE(row.contains({33, 1, 0}));
  // The nearest copy of a slanted shape need not be one whose middle is near.
  CHECK(
      placed(
          "shape = 'cylinder'\nstart = [0, 0]\nend = [30, 15]\nradius = 2\nrepeat = {count = [4, 1], spacing = [9, 0]}")
          .contains({28, 0.5, 0}));
  const PlacedShape wide =
      placed("shape = 'sphere'\ncenter = [5, 5]\nradius = 2\nrepeat = {count = [3, 1], spacing = [25, 0]}");
  CHECK(wide.contains({15, 5, 0}));
  CHECK_FALSE(wide.contains({22, 5, 0}));
  const PlacedShape cone = placed("shape = 'cone'\nstart = [20, 0]\nend = [20, 10]\nradius = 5");
  CHECK(cone.contains({22, 5, 0}));
  CHECK_FALSE(cone.contains({23, 5, 0}));
}

TEST_CASE("an array of shapes is the union of its copies", "[case]") {
  Random random(7);
  Case description =
      case_from("domain.cells = [40, 30]\nrun.steps = 0\nboundary = {y_min.flow = 'wall', y_max.flow = 'wall'}");
  for (int trial = 0; trial < 40; ++trial) {
    Shape shape;
    shape.kind = std::array{ShapeKind::sphere, ShapeKind::cylinder, ShapeKind::cone}[trial % 3];
    shape.center = shape.start = {random(0, 20), random(0, 10), 0};
    shape.end = {random(0, 30), random(0, 30), 0};
    shape.radius = random(1, 4);
    shape.repeat = {{2.0 + random.below(6), 1.0 + random.below(3), 1}, {random(2, 15), random(2, 9), 0}};
    const PlacedShape array(shape, description);
    Case unwrapped = description;
    unwrapped.boundary[x_min].flow = Flow::wall;
    const Shape::Repeat repeat = std::exchange(shape.repeat, {});
    const PlacedShape one(shape, unwrapped);
    for (int point = 0; point < 100; ++point) {
      const Vec3 at{random(0, 40), random(0, 30), 0};
      bool inside = false;
      for_each_in({{0, 0, -1}, {int(repeat.count[0]), int(repeat.count[1]), 5}}, [&](const Index3& copy) {
        inside = inside || one.contains({at[0] - copy[0] * repeat.spacing[0] + 40 * copy[2],
                                         at[1] - copy[1] * repeat.spacing[1], 0});
      });
      REQUIRE(array.contains(at) == inside);
    }
  }
}

TEST_CASE("text in a table stays text", "[case]") {
  CHECK(csv_text("-3e-5") == "-3e-5");
  CHECK(csv_text("=1+1") == "'=1+1");
  CHECK(csv_text("[0,\"a\"]") == "\"[0,\"\"a\"\"]\"");
}

} // namespace ebullio::detail

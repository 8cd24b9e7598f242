#include "solver/models/pseudopotential/fields.hpp"
#include "solver/plan/link_tables.hpp"
#include "solver/plan/state_layout.hpp"
#include "testing.hpp"

#include <map>
#include <set>

namespace ebullio::detail {
namespace {

/// What a link reads and does, by its target.
using Effects = std::map<std::int64_t, std::tuple<std::int64_t, double, double, int>>;

void note(Effects& effects, const BounceBackLink& link, int lane, int face) {
  const bool is_new =
      effects.emplace(link.target + lane, std::tuple(link.source + lane, link.scale, link.weight, face)).second;
  REQUIRE(is_new);
}

Effects effects_of(const LinkTables& lists, int lanes) {
  Effects effects;
  for (const CopyLink& link : lists.copies) {
    note(effects, {link.target, link.source, 0, 1, 0}, 0, -1);
  }
  for (const BounceBackLink& link : lists.bounce_backs) {
    note(effects, link, 0, -1);
  }
  for (const OpenLink& link : lists.open_links) {
    note(effects, link.bounce_back, 0, lists.tally_faces.at(link.tally));
  }
  for (const LinkRun& run : lists.runs) {
    OpenLink link = run.first;
    for (int i = 0; i < run.count * lanes; ++i) {
      note(effects, link.bounce_back, i % lanes, run.kind == LinkKind::open ? lists.tally_faces.at(link.tally) : -1);
      link = i % lanes == lanes - 1 ? link.moved(run.steps) : link;
    }
  }
  return effects;
}

} // namespace

TEST_CASE("every value of the state has an address of its own, for any width of pack", "[grid]") {
  const int lanes = GENERATE(1, 2, 4, 8, 16);
  const int dims = GENERATE(2, 3);
  Random random(lanes + dims);
  for (int length = 1; length <= 35; ++length) {
    const Box block{{5, 3, 0}, {5 + length, 5, dims - 1}};
    const pseudopotential::StateFields fields(dims, random.below(2) == 0);
    const StateLayout layout(block, dims, fields, true, lanes, lanes == 16 ? 4 : 4 + 4 * random.below(2));
    std::vector<std::int64_t> addresses;
    for (int field = 0; field <= fields.count; ++field) {
      const FieldPlace place = field < fields.count ? fields.place(field, lanes) : layout.kind;
      const bool has_ghosts = place.is_haloed();
      for_each_in(block.grown(dims, has_ghosts ? 1 : 0), [&](const Index3& cell) {
        addresses.push_back(layout.address(cell, place));
        if (has_ghosts && layout.echo(cell, place) != addresses.back()) {
          addresses.push_back(layout.echo(cell, place));
        }
      });
    }
    const std::set distinct(addresses.begin(), addresses.end());
    CAPTURE(lanes, dims, length);
    CHECK(distinct.size() == addresses.size());
    CHECK((*distinct.begin() >= 0 && *distinct.rbegin() < layout.size));
  }
}

TEST_CASE("the next pack holds the next cell, or its echo", "[grid]") {
  const int lanes = GENERATE(1, 2, 4, 8, 16);
  for (int length = 1; length <= 70; ++length) {
    const StateLayout layout({{}, {length, 1, 1}}, 2, pseudopotential::StateFields(2, false), false, lanes, 4);
    const FieldPlace psi = FieldPlace::haloed(0);
    int wrong = 0;
    for (int x = 0; x < length; ++x) {
      for (const int side : {-1, 1}) {
        const std::int64_t read = layout.address({x, 0, 0}, psi) + std::int64_t{side} * lanes;
        wrong += read == layout.address({x + side, 0, 0}, psi) || read == layout.echo({x + side, 0, 0}, psi) ? 0 : 1;
      }
    }
    CAPTURE(lanes, length);
    CHECK(wrong == 0);
  }
}

TEST_CASE("the state's addresses are right far beyond 2^31 cells", "[grid]") {
  const Box block{{}, {8192, 4097, 2049}};
  const pseudopotential::StateFields fields(3, false);
  const StateLayout layout(block, 3, fields, true, GENERATE(1, 8), 8);
  const std::int64_t last =
      layout.address(block.high - Index3{1, 1, 1}, fields.place(fields.earlier_change, layout.row.lanes));
  CHECK(last > 17 * block.count());
  CHECK(last < layout.size);
  CHECK(layout.address(block.high, layout.kind) < layout.own_origin);
}

TEST_CASE("runs of links do what the single links would", "[grid]") {
  const int lanes = GENERATE(1, 4, 16);
  Random random(lanes);
  std::vector<SingleLink> links;
  Effects wanted;
  for (int stretch = 0; stretch < 40; ++stretch) {
    const int face = random.below(4) - 2;
    const double scale = random.below(2) == 0 ? 1 : -1;
    const std::int64_t step = std::int64_t{lanes} * (1 + random.below(3));
    for (int i = 0, count = 1 + random.below(6 * lanes); i < count; ++i) {
      const int lane = i % lanes;
      const std::int64_t target = std::int64_t{1000} * stretch + i / lanes * step + lane;
      const double weight = random.below(40) == 0 ? 0.5 : 0;
      const std::int64_t source = 100000 + target + (random.below(40) == 0 ? 7 : 0);
      links.push_back({{{target, source, lane, scale, weight}, lane, lane, 0}, std::max(face, -1)});
      note(wanted, links.back().link.bounce_back, 0, links.back().face);
    }
  }
  LinkTables lists;
  lists.add(links, lanes);
  CHECK(effects_of(lists, lanes) == wanted);
  CHECK(std::any_of(lists.runs.begin(), lists.runs.end(), [](const LinkRun& run) { return run.count > 1; }) ==
        (lanes > 1));
}

} // namespace ebullio::detail

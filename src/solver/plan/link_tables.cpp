#include "solver/plan/link_tables.hpp"

#include <algorithm>

namespace ebullio::detail {
namespace {

LinkSteps steps_between(const OpenLink& from, const OpenLink& to) {
  return {{to.bounce_back.target - from.bounce_back.target, to.bounce_back.source - from.bounce_back.source,
           to.bounce_back.addend - from.bounce_back.addend, to.leaving - from.leaving,
           to.resistance - from.resistance}};
}

bool follows(const SingleLink& from, const SingleLink& to, const LinkSteps& steps) {
  const LinkSteps found = steps_between(from.link, to.link);
  return from.face == to.face && from.link.bounce_back.scale == to.link.bounce_back.scale &&
         from.link.bounce_back.weight == to.link.bounce_back.weight &&
         std::equal(std::begin(found.items), std::end(found.items), std::begin(steps.items));
}

bool starts_pack(const std::vector<SingleLink>& links, std::size_t first, std::size_t lanes) {
  bool whole = lanes > 1 && first + lanes <= links.size();
  for (std::size_t i = first + 1; whole && i < first + lanes; ++i) {
    whole = follows(links[i - 1], links[i], {{1, 1, 1, 1, 1}});
  }
  return whole;
}

} // namespace

LinkKind SingleLink::kind() const {
  if (face >= 0) {
    return LinkKind::open;
  }
  return link.bounce_back.scale == 1 && link.bounce_back.weight == 0 ? LinkKind::copy : LinkKind::bounce_back;
}

void LinkTables::add(const std::vector<SingleLink>& links, int lanes) {
  const SingleLink* last_pack = nullptr;
  for (std::size_t i = 0; i < links.size();) {
    const SingleLink& single = links[i];
    OpenLink link = single.link;
    link.tally = static_cast<std::int64_t>(tally_faces.size());
    if (single.kind() == LinkKind::open) {
      tally_faces.push_back(static_cast<std::uint8_t>(single.face));
    }
    const bool is_pack = starts_pack(links, i, lanes);
    if (is_pack) {
      if (last_pack != nullptr && runs.back().count == 1) {
        runs.back().steps = steps_between(last_pack->link, link);
      }
      if (last_pack != nullptr && follows(*last_pack, single, runs.back().steps)) {
        ++runs.back().count;
      } else {
        runs.push_back({link, {}, 1, single.kind()});
      }
    } else if (single.kind() == LinkKind::copy) {
      copies.push_back({link.bounce_back.target, link.bounce_back.source});
    } else if (single.kind() == LinkKind::bounce_back) {
      bounce_backs.push_back(link.bounce_back);
    } else {
      open_links.push_back(link);
    }
    last_pack = is_pack ? &single : nullptr;
    i += is_pack ? lanes : 1;
  }
}

LinkCounts LinkTables::counts() const {
  const auto count = [](const auto& list) { return static_cast<std::int64_t>(list.size()); };
  return {count(copies), count(bounce_backs), count(open_links), count(runs)};
}

} // namespace ebullio::detail

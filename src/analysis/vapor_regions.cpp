#include "analysis/vapor_regions.hpp"

#include <algorithm>
#include <set>

namespace ebullio::detail {
namespace {

/// The vapor of one block, as runs of cells along x, each with the number of its region.
class BlockLabels {
public:
  struct Run {
    int begin, end, label;
  };

  BlockLabels(const Box& block, const VaporRuns& vapor)
      : block_(block), rows_{block.low, {block.low[0] + 1, block.high[1], block.high[2]}},
        row_begin_(vapor.row_begin.begin(), vapor.row_begin.end()) {
    for (const VaporRun& run : vapor.runs) {
      runs_.push_back({run.begin, run.end, static_cast<int>(runs_.size())});
    }
    for_each_in(rows_, [&](const Index3& row) {
      for (const Index3& before : {shifted(row, 1, -1), shifted(row, 2, -1)}) {
        if (rows_.contains(before)) {
          join_rows(rows_.index(row), rows_.index(before));
        }
      }
    });
    // A parent always comes before its child, so one pass numbers the regions.
    for (std::size_t i = 0; i < runs_.size(); ++i) {
      runs_[i].label = runs_[i].label == static_cast<int>(i) ? count_++ : runs_[runs_[i].label].label;
    }
  }

  [[nodiscard]] int count() const { return count_; }

  /// Calls visit(the first cell of its row, its number, its label).
  template <class Visit> void for_each_run(const Visit& visit) const {
    for_each_in(rows_, [&](const Index3& row) {
      for (std::size_t i = row_begin_[rows_.index(row)]; i < row_begin_[rows_.index(row) + 1]; ++i) {
        visit(row, i, runs_[i].label);
      }
    });
  }

  /// -1 unless the cell is vapor.
  [[nodiscard]] int label_at(const Index3& cell) const {
    const std::int64_t row = rows_.index({block_.low[0], cell[1], cell[2]});
    for (std::size_t i = row_begin_[row]; i < row_begin_[row + 1] && runs_[i].begin <= cell[0]; ++i) {
      if (cell[0] < runs_[i].end) {
        return runs_[i].label;
      }
    }
    return -1;
  }

private:
  int root_of(std::size_t run) {
    auto at = static_cast<int>(run);
    while (runs_[at].label != at) {
      at = runs_[at].label = runs_[runs_[at].label].label;
    }
    return at;
  }

  void join_rows(std::int64_t row, std::int64_t other) {
    for (std::size_t i = row_begin_[row], j = row_begin_[other];
         i < row_begin_[row + 1] && j < row_begin_[other + 1];) {
      if (runs_[i].begin < runs_[j].end && runs_[j].begin < runs_[i].end) {
        const int a = root_of(i);
        const int b = root_of(j);
        runs_[std::max(a, b)].label = std::min(a, b);
      }
      ++(runs_[i].end < runs_[j].end ? i : j);
    }
  }

  Box block_, rows_;
  std::vector<Run> runs_;
  std::vector<std::size_t> row_begin_;
  int count_ = 0;
};

/// Sums up the block's regions, and asks the next block along each axis whether the vapor continues there.
std::vector<VaporRegion> summarise(const BlockLabels& labels, const Solver& solver, const VaporRuns& vapor,
                                   Communicator::Lists& questions) {
  const Partition& partition = solver.partition();
  const Box inner = partition.block.grown(partition.dims(), -1);
  std::vector<VaporRegion> regions(labels.count());
  labels.for_each_run([&](const Index3& row, std::size_t number, int label) {
    const VaporRun& run = vapor.runs[number];
    VaporRegion& region = regions[label];
    const std::int64_t cells = run.end - run.begin;
    region.cells += cells;
    region.position_sum[0] += cells * (run.begin + run.end - 1) / 2;
    region.position_sum[1] += cells * row[1];
    region.position_sum[2] += cells * row[2];
    region.overhang += run.overhang;
    region.wall_contacts += run.wall_contacts;
    region.once_attached += run.once_attached;
    region.once_free += run.once_free;
    for_each_around({{run.begin, row[1], row[2]}, {run.end, row[1] + 1, row[2] + 1}}, inner, [&](const Index3& cell) {
      for (int face = 0; face < 2 * partition.dims(); ++face) {
        const Index3 place = shifted(cell, face / 2, face % 2 == 0 ? -1 : 1);
        if (partition.block.contains(place)) {
          continue;
        }
        const Resolved beyond = solver.geometry().resolve(place);
        region.wall_contacts += beyond.blocked() ? 1 : 0;
        region.mirrors |= beyond.mirrored != 0 ? 1 << face : 0;
        if (face % 2 == 1 && beyond.face < 0 && beyond.mirrored == 0) {
          auto& list = questions[partition.decomposition.owner(beyond.cell)];
          list.insert(list.end(), {partition.domain().index(beyond.cell), label, beyond.cell == place ? -1 : face / 2});
        }
      }
    });
  });
  return regions;
}

/// The root's view of all blocks' regions, and of which continue which.
class RegionGraph {
public:
  RegionGraph(const Communicator::Lists& summaries, const Communicator::Lists& joins, const Box& domain) {
    for (const auto& list : summaries) {
      first_.push_back(pieces_.size());
      pieces_.resize(pieces_.size() + list.size() * sizeof(std::int64_t) / sizeof(VaporRegion));
      std::copy(list.begin(), list.end(), reinterpret_cast<std::int64_t*>(pieces_.data() + first_.back()));
    }
    first_.push_back(pieces_.size());
    neighbours_.resize(pieces_.size());
    for (std::size_t rank = 0; rank < joins.size(); ++rank) {
      for (std::size_t i = 0; i < joins[rank].size(); i += 4) {
        const std::int64_t* join = &joins[rank][i];
        const std::size_t lower = first_[join[0]] + join[1];
        const std::size_t upper = first_[rank] + join[2];
        const auto axis = static_cast<int>(join[3]);
        const Index3 shift = axis < 0 ? Index3{} : shifted({}, axis, domain.size(axis));
        neighbours_[lower].emplace_back(upper, shift);
        neighbours_[upper].emplace_back(lower, Index3{} - shift);
      }
    }
  }

  /// Also answers each rank with the new history of each of its labels.
  std::vector<VaporRegion> merge(Communicator::Lists& answers) const {
    std::vector<VaporRegion> whole;
    std::vector<int> member(pieces_.size(), -1);
    for (std::size_t seed = 0; seed < pieces_.size(); ++seed) {
      if (member[seed] < 0) {
        whole.push_back(collect(seed, static_cast<int>(whole.size()), member));
      }
    }
    for (std::size_t rank = 0; rank + 1 < first_.size(); ++rank) {
      for (std::size_t piece = first_[rank]; piece < first_[rank + 1]; ++piece) {
        answers[rank].push_back(whole[member[piece]].wall_contacts > 0 ? was_attached : was_free);
      }
    }
    return whole;
  }

private:
  VaporRegion collect(std::size_t seed, int number, std::vector<int>& member) const {
    VaporRegion sum;
    std::vector<std::pair<std::size_t, Index3>> pending{{seed, {}}};
    member[seed] = number;
    while (!pending.empty()) {
      const auto [index, shift] = pending.back();
      pending.pop_back();
      const VaporRegion& piece = pieces_[index];
      sum.cells += piece.cells;
      for (int axis = 0; axis < 3; ++axis) {
        sum.position_sum[axis] += piece.position_sum[axis] + piece.cells * shift[axis];
      }
      sum.overhang += piece.overhang;
      sum.wall_contacts += piece.wall_contacts;
      sum.once_attached += piece.once_attached;
      sum.once_free += piece.once_free;
      sum.mirrors |= piece.mirrors;
      for (const auto& [next, step] : neighbours_[index]) {
        if (member[next] < 0) {
          member[next] = number;
          pending.emplace_back(next, shift + step);
        }
      }
    }
    return sum;
  }

  std::vector<VaporRegion> pieces_;
  std::vector<std::size_t> first_;
  std::vector<std::vector<std::pair<std::size_t, Index3>>> neighbours_;
};

} // namespace

// Along each axis the overhangs correct the count of cells once over, so their mean is taken.
double VaporRegion::volume(const Geometry& geometry) const {
  const double column = static_cast<double>(position_sum[0]) / static_cast<double>(cells);
  return static_cast<double>(cells) * geometry.metric.volume_at(column) +
         static_cast<double>(overhang) / (overhang_unit * geometry.partition.dims());
}

std::vector<VaporRegion> find_vapor_regions(const Solver& solver, VaporRuns& vapor, std::vector<std::uint8_t>& fates) {
  const Partition& partition = solver.partition();
  const Communicator& ranks = partition.ranks;
  vapor.find();
  const BlockLabels labels(partition.block, vapor);
  Communicator::Lists questions(ranks.size());
  const auto own = summarise(labels, solver, vapor, questions);

  std::set<std::array<std::int64_t, 4>> distinct;
  questions = ranks.all_to_all(std::move(questions));
  for (int rank = 0; rank < ranks.size(); ++rank) {
    for (std::size_t i = 0; i < questions[rank].size(); i += 3) {
      const std::int64_t* question = &questions[rank][i];
      if (const int label = labels.label_at(partition.domain().cell(question[0])); label >= 0) {
        distinct.insert({rank, question[1], label, question[2]});
      }
    }
  }
  std::vector<std::int64_t> joins;
  for (const auto& join : distinct) {
    joins.insert(joins.end(), join.begin(), join.end());
  }
  const auto* numbers = reinterpret_cast<const std::int64_t*>(own.data());
  const auto summaries =
      ranks.gather_on_root({numbers, numbers + own.size() * sizeof(VaporRegion) / sizeof(std::int64_t)});
  Communicator::Lists answers(ranks.size());
  auto whole = RegionGraph(summaries, ranks.gather_on_root(joins), partition.domain()).merge(answers);

  const auto fate = ranks.scatter_from_root(std::move(answers));
  fates.resize(vapor.runs.size());
  labels.for_each_run([&](const Index3& /*row*/, std::size_t number, int label) {
    fates[number] = static_cast<std::uint8_t>(fate[label]);
  });
  return whole;
}

} // namespace ebullio::detail

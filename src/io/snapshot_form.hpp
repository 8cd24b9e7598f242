#pragma once
// What a case's snapshots hold, and at which cells.

#include "case/properties.hpp"
#include "solver/domain/output_field.hpp"

namespace ebullio::detail {

/// Every field that a case can have in its snapshots.
std::vector<OutputField> possible_fields(const Case& description, const Properties& properties);

struct SnapshotForm {
  /// Throws if `output.fields` names a field that the case does not have.
  SnapshotForm(const Case& description, const Properties& properties);

  /// The points that lie among those cells. Point i is at cell i * stride.
  [[nodiscard]] Box points_in(const Box& cells) const;
  [[nodiscard]] bool has_surface_maps() const;
  [[nodiscard]] double bytes() const;

  std::vector<OutputField> fields;
  int stride;
  bool is_single;
  Box points;
  /// (z, y, x). VTK crashes on an image that is one point thick along y or z, so such a layer is written twice.
  std::vector<std::uint64_t> shape;
};

/// Its dataset in a snapshot.
std::string dataset_of(const OutputField& field);

} // namespace ebullio::detail

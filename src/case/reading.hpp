#pragma once

#include "case/problems.hpp"
#include "ebullio/case.hpp"

#include <functional>

namespace ebullio::detail {

/// How the cases that Ebullio writes begin.
inline constexpr std::string_view case_signature = "# Written by Ebullio";

void require_case_size(const std::string& bytes, const std::string& path);

/// The bytes of a case file, within the size limit.
std::string read_case_bytes(const std::string& path);

/// UTF-8 with plain line ends, from UTF-8, UTF-16 or Latin-1, with or without a byte-order mark.
std::string normalise_text(const std::string& bytes);

/// Reads, completes and validates a case. Throws if it is not TOML; other faults go to `problems`.
/// Files that it names are made absolute from the folder of `path`, but not opened.
Case parse_case(const std::string& bytes, const std::string& path, const std::vector<std::string>& overrides,
                Problems& problems);

/// Fills in the defaults that depend on other keys.
void complete(Case& description);

void validate(const Case& description, Problems& problems);

/// Checks temperatures from elsewhere, as those of the case are checked.
void validate_temperatures(const Case& description, const std::vector<double>& values, const std::string& key,
                           Problems& problems);

/// Every key of the completed case in full, such as `solid[1].radius`, with its value as TOML.
std::map<std::string, std::string> settings_of(const Case& description);

/// Visits every face, solid and patch with its key, and with the noise that lies on it.
using SurfaceVisitor = std::function<void(const Surface&, const Noise&, const std::string& key)>;
void for_each_surface(const Case& description, const SurfaceVisitor& visit);

/// Surfaces are numbered with the faces first.
inline constexpr int first_solid_surface = 6;

/// `boundary.y_min`, or `solid[0]`
std::string surface_key(int surface);

/// Visits every Face and Solid with the number of its surface.
template <class AnyCase, class Visit> void for_each_owner(AnyCase& description, const Visit& visit) {
  for (int face = 0; face < 2 * description.dimensions(); ++face) {
    visit(description.boundary[face], face);
  }
  for (std::size_t i = 0; i < description.solids.size(); ++i) {
    visit(description.solids[i], first_solid_surface + static_cast<int>(i));
  }
}

template <class AnyNucleation, class Visit> void for_each_seed(AnyNucleation& nucleation, const Visit& visit) {
  for (auto& site : nucleation.sites) {
    visit(site);
  }
  if (nucleation.scattered) {
    visit(*nucleation.scattered);
  }
}

bool has_sites(const Case& description);

/// Visits every shape with its key.
void for_each_shape(Case& description, const std::function<void(Shape&, const std::string&)>& visit);

/// Visits the path of every file that the case names, with its key.
void for_each_named_file(Case& description, const std::function<void(std::string&, const std::string&)>& visit);

/// `prefix[index]`
std::string element_key(const std::string& prefix, std::size_t index);

} // namespace ebullio::detail

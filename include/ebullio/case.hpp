#pragma once
// A run's description. Members mirror the keys of the case file: see docs/case-reference.md.
// In a lattice case, temperatures are fractions of the critical one and all else is in lattice units. A physical case,
// which has `domain.cell_size`, is in SI.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ebullio {

using Vec3 = std::array<double, 3>;

enum class Phase : std::uint8_t { liquid, vapor };
enum class RestingPhase : std::uint8_t { liquid, vapor, mean };
enum class Flow : std::uint8_t { periodic, wall, open, symmetry, inlet };
enum class WallRule : std::uint8_t { half_way, on_node };
enum class Precision : std::uint8_t { double_precision, single_precision };
enum class Gradient : std::uint8_t { central, local };
enum class PressureDerivative : std::uint8_t { full, truncated };
enum class EnergySource : std::uint8_t { conservative, paper };
enum class ShapeKind : std::uint8_t { sphere, box, cylinder, cone, half_space, mesh, voxels };
enum FaceName : std::uint8_t { x_min, x_max, y_min, y_max, z_min, z_max };

struct PerPhase {
  PerPhase(double both = 0) : liquid(both), vapor(both) {}
  PerPhase(double in_liquid, double in_vapor) : liquid(in_liquid), vapor(in_vapor) {}
  double liquid, vapor;
};

/// A value that is linear between the given steps and constant outside them.
struct Timeline {
  Timeline(double constant = 0) : steps{0}, values{constant} {}
  std::vector<double> steps, values;
  std::vector<double> times{}; ///< in a physical case these may stand in for the steps
};

/// A value that follows a surface's superheat: linear between the given superheats, and constant outside them.
struct BySuperheat {
  std::vector<double> superheats, values;
};

namespace detail {
class ImportedShape;
}

struct Shape {
  ShapeKind kind = ShapeKind::sphere;
  Vec3 center{}, min{}, max{}, start{}, end{}, point{}, normal{}, offset{};
  double radius = 0, end_radius = 0, scale = 1;
  std::string file, dataset = "solid";
  struct Repeat {
    Vec3 count{1, 1, 1}, spacing{};
  } repeat;
  std::shared_ptr<const detail::ImportedShape> imported; ///< the library's own: what `file` holds
  /// Of voxels: those with one of the labels are inside, or those from the threshold up, or else all but 0.
  std::optional<std::vector<double>> labels{};
  std::optional<double> threshold{};
  /// Of voxels that are raw bytes.
  std::optional<std::vector<std::int64_t>> size{};
  std::optional<std::string> type{};
};

/// What a face, a solid or a patch of either does to the fluid.
struct Surface {
  std::optional<Flow> flow;
  std::optional<Timeline> temperature, heat_flux;
  std::optional<double> contact_angle, pressure;
  std::optional<Vec3> velocity;
  std::optional<Phase> phase;
  std::optional<double> receding_angle{}; ///< with this, `contact_angle` is the advancing one
  /// With these the angles follow the local superheat, and the two above are their first values.
  std::optional<BySuperheat> contact_angle_curve{}, receding_angle_curve{};
};

struct Patch : Surface {
  Shape shape;
};

/// Lasting, seeded irregularity: each amplitude scales a value in [-1, 1] that is constant over `size` cells.
struct Noise {
  double temperature = 0, heat_flux = 0, contact_angle = 0, size = 1;
  std::int64_t seed = 1;
};

/// What a nucleation site does once it is wet and hot enough.
struct Seed {
  std::optional<double> radius{}; ///< empty: five cells
  double wait = 0;
};

struct Site : Seed {
  Vec3 position{};
  double superheat = 0;
  Shape::Repeat repeat{};
};

/// Sites at seeded places, with activation superheats spread evenly over a range.
struct ScatteredSites : Seed {
  struct Range {
    double least = 0, most = 0;
  };
  double density = 0;
  Range superheat{};
  std::int64_t seed = 1;
  std::optional<BySuperheat> density_curve{}; ///< how many are active, in place of the density and the range
};

struct Nucleation {
  std::vector<Site> sites{};
  std::optional<ScatteredSites> scattered{};
};

struct Face : Surface {
  WallRule wall_rule = WallRule::half_way;
  Noise noise;
  std::vector<Patch> patches;
  Nucleation nucleation{};
};

/// Held at `temperature`, or conducting, or with `cut` a hole in the solids before it.
struct Solid : Surface {
  std::string name;
  Shape shape;
  bool cut = false;
  std::optional<double> conductivity, heat_capacity, initial_temperature;
  std::optional<Timeline> heat_source;
  Noise noise;
  std::vector<Patch> patches;
  Nucleation nucleation{};
  std::optional<std::string> material{}; ///< gives the conductivity and the heat capacity that are not set
  std::optional<Timeline> power{};       ///< in place of the heat source: its sum over the solid
};

struct Region {
  Shape shape;
  Phase phase = Phase::liquid;
  std::optional<double> temperature;
};

struct Case {
  struct Domain {
    std::vector<std::int64_t> cells, ranks;
    std::optional<double> cell_size{};
    std::vector<double> size{}; ///< in place of the cells
    bool axisymmetric = false;  ///< x is then the radius, and y the axis
    Vec3 copies{1, 1, 1};       ///< the library's own: the shapes are those of the first of so many equal parts
  } domain;

  struct Fluid {
    std::string eos = "peng-robinson";
    std::optional<double> a;
    double b = 2.0 / 21, acentric_factor = 0.344, saturation_temperature = 0.86;
    PerPhase viscosity = 0.1, specific_heat = 5;
    std::optional<PerPhase> conductivity, diffusivity;
    Vec3 gravity{};
    std::optional<RestingPhase> resting_phase{}; ///< empty: automatic
  } fluid;

  struct Model {
    std::optional<double> sigma, capacity_scale, time_correction; ///< empty: automatic
    double kappa = 0;
    std::string thermal = "auto";
    Gradient temperature_gradient = Gradient::central;
    PressureDerivative pressure_derivative = PressureDerivative::full;
    Precision precision = Precision::double_precision;
    std::optional<bool> flux_lag; ///< empty: automatic
    bool frozen_flow = false;
    struct Rates {
      std::optional<double> bulk, third; ///< empty: automatic
      double fourth = 1, heat_bulk = 1, heat_shear = 1;
    } rates;
    EnergySource energy_source = EnergySource::conservative;
    std::optional<bool> orthogonal_fourth{};                                       ///< empty: automatic
    std::optional<double> time_step{}, vapor_inertia{}, contact_line_resistance{}; ///< empty: automatic
    bool adaptive_step = false;
    bool microlayer = false;
    std::optional<double> microlayer_slope{}; ///< empty: the fluid's own
    double time_step_factor = 1;              ///< on an automatic or an adaptive step
    bool consistent_kappa = false;            ///< in place of that number
  } model;

  struct Initial {
    Phase phase = Phase::liquid;
    Vec3 velocity{};
    std::vector<Region> regions;
    std::int64_t relax_steps = 0;
    std::optional<PerPhase> temperature;
    std::optional<double> interface_width; ///< empty: the model's own profile
    std::optional<std::string> file;
    double thermal_layer = 0;
    std::optional<std::int64_t> settle_steps{}; ///< empty: automatic
    double preheat = 0;
    bool preheat_to_first_site = false; ///< in place of that time
  } initial;

  std::array<Face, 6> boundary;
  std::vector<Solid> solids;

  struct Run {
    std::int64_t steps = 0;
    double wall_time = 0;
    std::optional<double> time{}; ///< in place of the steps
  } run;

  struct Output {
    std::string directory;
    std::int64_t series_every = 100, fields_every = 5000, checkpoint_every = 100000, bubbles_every = 100;
    bool final_checkpoint = true;
    /// In place of the intervals in steps.
    std::optional<double> series_time{}, fields_time{}, checkpoint_time{}, bubbles_time{};
    std::optional<bool> surface_maps{};               ///< empty: only with a microlayer
    double checkpoint_interval = 900;                 ///< in seconds on the clock; 0 is never
    std::optional<std::vector<std::string>> fields{}; ///< of a snapshot; empty: all
    std::optional<Precision> fields_precision{};      ///< empty: the model's
    std::int64_t fields_stride = 1;
  } output;

  /// The keys of `[fluid]` in a physical case, but for its gravity. What is given overrides the named fluid.
  struct RealFluid {
    struct Pair {
      std::optional<double> liquid, vapor;
    };
    std::optional<std::string> name;
    std::optional<double> pressure, latent_heat, surface_tension, saturation_temperature;
    Pair density, dynamic_viscosity, conductivity, specific_heat;
    std::optional<double> thermal_expansion{};
    std::optional<Phase> resting_phase{}; ///< empty: automatic
  } real_fluid{};

  [[nodiscard]] bool is_physical() const { return domain.cell_size.has_value(); }

  [[nodiscard]] int dimensions() const {
    return (domain.cells.empty() ? domain.size.size() : domain.cells.size()) == 2 ? 2 : 3;
  }
};

/// Reads and checks a case file. Each override is KEY=VALUE, as for `--set`. Throws Error.
Case read_case(const std::string& path, const std::vector<std::string>& overrides = {});

/// The same from text. Paths in it are relative to the working directory.
Case case_from_toml(const std::string& text, const std::vector<std::string>& overrides = {});

/// The same from the bytes that a file had. Paths in it are relative to that file's folder.
Case case_from_file_text(const std::string& bytes, const std::string& path,
                         const std::vector<std::string>& overrides = {});

/// The case as TOML, with every default filled in.
std::string to_toml(const Case& description);

} // namespace ebullio

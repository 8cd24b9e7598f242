#pragma once

#include "grid/box.hpp"
#include "platform/communicator.hpp"

#include <optional>

namespace ebullio::detail {

enum class Stored : std::uint8_t { byte, integer, single, full };

/// Where a part of a field lies in a dataset, slowest axis first.
struct Hyperslab {
  std::vector<std::uint64_t> start, count;

  /// (z, y, x), or (y, x) if `axes` is 2.
  static Hyperslab of(const Box& part, int axes = 3);
  [[nodiscard]] std::uint64_t size() const;
};

/// An HDF5 file that all the given ranks open together. A failure is noted, not thrown, so that the ranks
/// stay in step through their collective calls; check() then throws on all of them.
class Hdf5File {
public:
  enum class Mode : std::uint8_t { create, read };

  Hdf5File(std::string path, Mode mode, const Communicator& ranks = {});
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// The first failure on this rank, or nothing.
  [[nodiscard]] const std::string& failure() const { return failure_; }
  void check() const;
  /// Returns once every rank's share is on the disk. Closing alone does not wait for that.
  void flush();
  void close();

  void make_group(const std::string& name);
  void make_dataset(const std::string& name, Stored type, const std::vector<std::uint64_t>& shape);
  void write(const std::string& name, const Hyperslab& slab, const std::vector<double>& values);
  void set_attribute(const std::string& object, const std::string& name, const std::string& text);
  void set_attribute(const std::string& object, const std::string& name, Stored type,
                     const std::vector<double>& values);

  /// Empty if there is no such dataset.
  [[nodiscard]] std::vector<std::uint64_t> shape(const std::string& name) const;
  [[nodiscard]] std::size_t value_bytes(const std::string& name) const;
  /// The name of a filter that the dataset needs and this HDF5 lacks, or nothing.
  [[nodiscard]] std::string missing_filter(const std::string& name) const;
  std::vector<double> read(const std::string& name, const Hyperslab& slab);
  [[nodiscard]] std::optional<std::string> text_attribute(const std::string& name) const;
  [[nodiscard]] std::optional<double> number_attribute(const std::string& name) const;

private:
  std::int64_t noted(std::int64_t result);
  void transfer(const std::string& name, const Hyperslab& slab, double* into, const double* from);
  void write_attribute(const std::string& object, const std::string& name, std::int64_t type, std::int64_t memory_type,
                       std::uint64_t count, const void* data);

  std::string path_, failure_;
  Mode mode_;
  Communicator ranks_;
  std::int64_t file_ = -1;
};

} // namespace ebullio::detail

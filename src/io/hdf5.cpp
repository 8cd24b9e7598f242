#include "io/hdf5.hpp"

#include "ebullio/error.hpp"
#include "platform/mpi_world.hpp"

#include <hdf5.h>

#include <algorithm>
#include <exception>
#include <numeric>
#include <utility>

namespace ebullio::detail {
namespace {

/// Owns an HDF5 identifier of any kind.
class Handle {
public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (id_ >= 0) {
      H5Idec_ref(id_);
    }
  }
  operator hid_t() const { return id_; }
  /// HDF5 may write only now, so this is where a failure shows.
  [[nodiscard]] int close() { return H5Idec_ref(std::exchange(id_, -1)); }

private:
  hid_t id_;
};

/// Keeps HDF5 from printing its errors, which Ebullio reports itself. A program that embeds Ebullio gets its own
/// handler back afterwards.
class QuietErrors {
public:
  QuietErrors() {
    H5Eget_auto2(H5E_DEFAULT, &handler_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  QuietErrors(const QuietErrors&) = delete;
  QuietErrors& operator=(const QuietErrors&) = delete;
  ~QuietErrors() { H5Eset_auto2(H5E_DEFAULT, handler_, data_); }

private:
  H5E_auto2_t handler_ = nullptr;
  void* data_ = nullptr;
};

hid_t file_type(Stored type) {
  const std::array types{H5T_STD_U8LE, H5T_STD_I64LE, H5T_IEEE_F32LE, H5T_IEEE_F64LE};
  return types.at(static_cast<std::size_t>(type));
}

std::vector<hsize_t> sizes(const std::vector<std::uint64_t>& numbers) { return {numbers.begin(), numbers.end()}; }

/// The innermost entry of HDF5's error stack, or the system's words within it.
std::string innermost_error() {
  std::string text;
  H5Ewalk2(
      H5E_DEFAULT, H5E_WALK_DOWNWARD,
      [](unsigned /*depth*/, const H5E_error2_t* error, void* into) -> herr_t {
        *static_cast<std::string*>(into) = error->desc;
        return 0;
      },
      &text);
  const std::string mark = "error message = '";
  if (const auto at = text.find(mark); at != std::string::npos) {
    return text.substr(at + mark.size(), text.find('\'', at + mark.size()) - at - mark.size());
  }
  return text.empty() ? "HDF5 failed" : text;
}

} // namespace

Hyperslab Hyperslab::of(const Box& part, int axes) {
  Hyperslab slab;
  for (int axis = axes - 1; axis >= 0; --axis) {
    slab.start.push_back(part.low[axis]);
    slab.count.push_back(part.size(axis));
  }
  return slab;
}

std::uint64_t Hyperslab::size() const {
  return std::accumulate(count.begin(), count.end(), std::uint64_t{1}, std::multiplies<>());
}

Hdf5File::Hdf5File(std::string path, Mode mode, const Communicator& ranks)
    : path_(std::move(path)), mode_(mode), ranks_(ranks) {
  H5dont_atexit(); // after a failed write, its clean-up at exit would crash
  const QuietErrors quiet;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true); // the folder has a lock of its own, and clusters often have none
#ifdef EBULLIO_MPI
  if (ranks_.size() > 1) {
    H5Pset_fapl_mpio(access, mpi_world(), MPI_INFO_NULL);
    H5Pset_coll_metadata_write(access, true);
  }
#endif
  if (mode == Mode::create) {
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18); // the oldest format with checksums on its metadata
  }
  file_ = noted(mode == Mode::create ? H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                                     : H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access));
}

Hdf5File::~Hdf5File() {
  const QuietErrors quiet;
  // Closing is collective, and a rank that has failed alone would wait in it for ever.
  if (file_ >= 0 && (ranks_.size() == 1 || std::uncaught_exceptions() == 0 || Communicator::all_have_failed())) {
    H5Fclose(file_);
  }
}

std::int64_t Hdf5File::noted(std::int64_t result) {
  if (result < 0 && failure_.empty()) {
    failure_ = innermost_error();
  }
  return result;
}

void Hdf5File::check() const {
  ranks_.together([&] {
    if (!failure_.empty()) {
      throw Error(Status::io_failure,
                  path_ + (mode_ == Mode::create ? ": cannot write: " : ": cannot read: ") + failure_);
    }
  });
}

void Hdf5File::flush() {
  const QuietErrors quiet;
  noted(H5Fflush(file_, H5F_SCOPE_GLOBAL));
}

void Hdf5File::close() {
  const QuietErrors quiet;
  noted(H5Fclose(std::exchange(file_, -1)));
  check();
}

void Hdf5File::make_group(const std::string& name) {
  const QuietErrors quiet;
  Handle group(noted(H5Gcreate2(file_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)));
  noted(group.close());
}

void Hdf5File::make_dataset(const std::string& name, Stored type, const std::vector<std::uint64_t>& shape) {
  const QuietErrors quiet;
  const Handle space(H5Screate_simple(static_cast<int>(shape.size()), sizes(shape).data(), nullptr));
  const Handle options(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_fill_time(options, H5D_FILL_TIME_NEVER);
  H5Pset_obj_track_times(options, false);
  Handle dataset(noted(H5Dcreate2(file_, name.c_str(), file_type(type), space, H5P_DEFAULT, options, H5P_DEFAULT)));
  noted(dataset.close());
}

void Hdf5File::transfer(const std::string& name, const Hyperslab& slab, double* into, const double* from) {
  const QuietErrors quiet;
  Handle dataset(noted(H5Dopen2(file_, name.c_str(), H5P_DEFAULT)));
  const Handle in_file(H5Dget_space(dataset));
  const Handle stored_type(H5Dget_type(dataset));
  const hsize_t count = std::max<hsize_t>(slab.size(), 1);
  const Handle in_memory(H5Screate_simple(1, &count, nullptr));
  if (slab.size() == 0) {
    H5Sselect_none(in_file);
    H5Sselect_none(in_memory);
  } else {
    noted(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, sizes(slab.start).data(), nullptr, sizes(slab.count).data(),
                              nullptr));
  }
  const Handle options(H5Pcreate(H5P_DATASET_XFER));
#ifdef EBULLIO_MPI
  if (ranks_.size() > 1) {
    H5Pset_dxpl_mpio(options, H5FD_MPIO_COLLECTIVE);
  }
#endif
  const auto read_as = [&](auto buffer, hid_t type) {
    buffer.resize(count);
    noted(H5Dread(dataset, type, in_memory, in_file, options, buffer.data()));
    std::copy_n(buffer.begin(), slab.size(), into);
  };
  // A conversion inside HDF5 would stop the transfer from being collective.
  const bool is_single = H5Tequal(stored_type, H5T_IEEE_F32LE) > 0;
  if (into != nullptr && is_single) {
    read_as(std::vector<float>(), H5T_NATIVE_FLOAT);
  } else if (into != nullptr && H5Tget_class(stored_type) == H5T_BITFIELD) {
    read_as(std::vector<std::uint32_t>(), H5T_NATIVE_B32);
  } else if (into != nullptr) {
    noted(H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, options, into));
  } else if (is_single) {
    std::vector<float> narrow(count);
    std::copy_n(from, slab.size(), narrow.begin());
    noted(H5Dwrite(dataset, H5T_NATIVE_FLOAT, in_memory, in_file, options, narrow.data()));
  } else {
    noted(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, options, from));
  }
  noted(dataset.close());
}

void Hdf5File::write(const std::string& name, const Hyperslab& slab, const std::vector<double>& values) {
  const double unused = 0;
  transfer(name, slab, nullptr, values.empty() ? &unused : values.data());
}

std::vector<double> Hdf5File::read(const std::string& name, const Hyperslab& slab) {
  std::vector<double> values(slab.size());
  double unused = 0;
  transfer(name, slab, values.empty() ? &unused : values.data(), nullptr);
  return values;
}

std::vector<std::uint64_t> Hdf5File::shape(const std::string& name) const {
  const QuietErrors quiet;
  const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> found(std::max(0, H5Sget_simple_extent_ndims(space)));
  H5Sget_simple_extent_dims(space, found.data(), nullptr);
  return {found.begin(), found.end()};
}

std::size_t Hdf5File::value_bytes(const std::string& name) const {
  const QuietErrors quiet;
  const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  return H5Tget_size(Handle(H5Dget_type(dataset)));
}

std::string Hdf5File::missing_filter(const std::string& name) const {
  const QuietErrors quiet;
  const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Handle options(H5Dget_create_plist(dataset));
  for (int i = 0; i < H5Pget_nfilters(options); ++i) {
    std::array<char, 64> label{};
    const H5Z_filter_t filter =
        H5Pget_filter2(options, i, nullptr, nullptr, nullptr, label.size(), label.data(), nullptr);
    if (H5Zfilter_avail(filter) <= 0) {
      return label[0] != 0 ? label.data() : "number " + std::to_string(filter);
    }
  }
  return "";
}

void Hdf5File::write_attribute(const std::string& object, const std::string& name, std::int64_t type,
                               std::int64_t memory_type, std::uint64_t count, const void* data) {
  const QuietErrors quiet;
  const hsize_t length = count;
  const Handle space(count == 1 ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &length, nullptr));
  Handle owner(noted(H5Oopen(file_, object.c_str(), H5P_DEFAULT)));
  Handle attribute(noted(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT)));
  noted(H5Awrite(attribute, memory_type, data));
  noted(attribute.close());
  noted(owner.close());
}

void Hdf5File::set_attribute(const std::string& object, const std::string& name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, text.size());
  H5Tset_strpad(type, H5T_STR_NULLPAD);
  write_attribute(object, name, type, type, 1, text.data());
}

void Hdf5File::set_attribute(const std::string& object, const std::string& name, Stored type,
                             const std::vector<double>& values) {
  write_attribute(object, name, file_type(type), H5T_NATIVE_DOUBLE, values.size(), values.data());
}

std::optional<std::string> Hdf5File::text_attribute(const std::string& name) const {
  const QuietErrors quiet;
  const Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) {
    return std::nullopt;
  }
  std::string text(H5Aget_storage_size(attribute), '\0');
  return H5Aread(attribute, type, text.data()) < 0 ? std::nullopt : std::optional(text);
}

std::optional<double> Hdf5File::number_attribute(const std::string& name) const {
  const QuietErrors quiet;
  const Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Aget_space(attribute));
  double number = 0;
  const bool read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, H5T_NATIVE_DOUBLE, &number) >= 0;
  return read ? std::optional(number) : std::nullopt;
}

} // namespace ebullio::detail

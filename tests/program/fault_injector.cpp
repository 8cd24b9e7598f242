// Preloaded by tests. EBULLIO_FAULT=FUNCTION:RANK:COUNT makes that call of the function fail, on that rank alone.
// The function `file` stands for every call that writes, syncs, closes or renames a file in a folder named `faulty`.

#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <string>

namespace {

bool is_due(const std::string& function) {
  static int calls = 0;
  const char* fault = std::getenv("EBULLIO_FAULT");
  const char* rank = std::getenv("OMPI_COMM_WORLD_RANK");
  const std::string own = function + ":" + (rank != nullptr ? rank : "0") + ":";
  return fault != nullptr && std::string(fault).rfind(own, 0) == 0 && ++calls == std::stoi(fault + own.size());
}

template <class Result, class... Arguments> Result next(const char* function, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, function))(arguments...);
}

template <class... Arguments> int call_next(const char* function, Arguments... arguments) {
  if (is_due(function)) {
    throw std::bad_alloc();
  }
  return next<int>(function, arguments...);
}

bool fails_on(const std::string& path) {
  if (path.find("/faulty/") == std::string::npos || !is_due("file")) {
    return false;
  }
  std::fputs("the fault has come\n", stderr);
  errno = EDQUOT;
  return true;
}

bool fails_on(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) > 0 && fails_on(std::string(path.data()));
}

using Id = std::int64_t;

} // namespace

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name): they are the
// libraries'
extern "C" {

int H5Dread(Id dataset, Id type, Id memory, Id file, Id options, void* into) {
  return call_next("H5Dread", dataset, type, memory, file, options, into);
}

int H5Dwrite(Id dataset, Id type, Id memory, Id file, Id options, void* from) {
  return call_next("H5Dwrite", dataset, type, memory, file, options, from);
}

int MPI_Waitall(int count, void* requests, void* statuses) {
  return call_next("MPI_Waitall", count, requests, statuses);
}

int flock(int descriptor, int operation) {
  if (is_due("flock")) {
    errno = ENOSYS;
    return -1;
  }
  return next<int>("flock", descriptor, operation);
}

ssize_t pwrite(int descriptor, const void* bytes, std::size_t count, off_t at) {
  return fails_on(descriptor) ? -1 : next<ssize_t>("pwrite", descriptor, bytes, count, at);
}

ssize_t pwrite64(int descriptor, const void* bytes, std::size_t count, off_t at) {
  return pwrite(descriptor, bytes, count, at);
}

int fsync(int descriptor) { return fails_on(descriptor) ? -1 : next<int>("fsync", descriptor); }

int rename(const char* from, const char* to) noexcept {
  return fails_on("/" + std::string(to)) ? -1 : next<int>("rename", from, to);
}

int close(int descriptor) {
  const bool fails = (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && fails_on(descriptor);
  const int result = next<int>("close", descriptor);
  errno = fails ? EDQUOT : errno;
  return fails ? -1 : result;
}
}
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

#include "io/files.hpp"

#include "ebullio/error.hpp"
#include "io/own_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <sstream>
#include <utility>

namespace ebullio::detail {
namespace {

bool flush_to_disk(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool flushed = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
  const int cause = errno;
  close(descriptor);
  errno = cause;
  return flushed;
}

void require_space(const Path& path, double bytes) {
  std::error_code unknown;
  const auto space = std::filesystem::space(std::filesystem::absolute(path).parent_path(), unknown);
  rlimit file_size{};
  getrlimit(RLIMIT_FSIZE, &file_size);
  // Some file systems report no size at all.
  if (const bool full = !unknown && space.capacity > 0 && static_cast<double>(space.available) < bytes;
      full || static_cast<double>(file_size.rlim_cur) < bytes) {
    errno = full ? ENOSPC : EFBIG;
    fail_on(path, fmt::format("write {:.1f} MB", bytes / 1e6));
  }
}

} // namespace

void fail_on(const Path& path, const std::string& action) {
  throw Error(Status::io_failure, fmt::format("{}: cannot {}: {}", path.string(), action, std::strerror(errno)));
}

Path draft_of(const Path& path) { return path.string() + std::string(draft_extension); }

Draft::Draft(Path path, double bytes) : path_(std::move(path)) {
  require_own_or_absent(path_);
  unlink(draft_of(path_).c_str()); // what a crash left takes room
  if (bytes > 0) {
    require_space(path_, bytes);
  }
}

Draft::~Draft() {
  if (!path_.empty()) {
    unlink(draft_of(path_).c_str());
  }
}

void Draft::publish(bool durable) {
  if ((durable && !flush_to_disk(draft_of(path_))) || std::rename(draft_of(path_).c_str(), path_.c_str()) != 0) {
    fail_on(path_, "write");
  }
  if (const Path path = std::exchange(path_, {}); durable) {
    flush_to_disk(std::filesystem::absolute(path).parent_path()); // not every file system can
  }
}

TextFile::TextFile(const Path& path)
    : path_(path), draft_(path),
      descriptor_(open(draft_of(path).c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) {
    fail_on(path_, "write");
  }
}

TextFile::~TextFile() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void TextFile::write(std::string_view text, std::size_t replaced) {
  const std::size_t start = size_ - replaced;
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t written =
        pwrite(descriptor_, text.data() + done, text.size() - done, static_cast<off_t>(start + done));
    if (written < 0) {
      const int cause = errno;
      errno = ftruncate(descriptor_, static_cast<off_t>(size_)) == 0 ? cause : errno;
      fail_on(path_, "write");
    }
    done += written;
  }
  size_ = start + text.size();
}

void TextFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) {
    fail_on(path_, "write");
  }
}

void write_whole(const Path& path, const std::string& text) {
  TextFile file(path);
  file.write(text);
  file.close();
  file.publish();
}

void copy_whole(const Path& from, const Path& to) {
  std::ifstream source(from, std::ios::binary);
  TextFile file(to);
  for (std::string part(1 << 20, '\0'); source;) {
    source.read(part.data(), static_cast<std::streamsize>(part.size()));
    file.write({part.data(), static_cast<std::size_t>(source.gcount())});
  }
  if (!source.eof()) {
    fail_on(from, "read");
  }
  file.close();
  file.publish();
}

void link_whole(const Path& from, const Path& to) {
  std::error_code failure;
  if (std::filesystem::equivalent(from, to, failure)) {
    return;
  }
  Draft draft(to);
  std::filesystem::create_hard_link(std::filesystem::canonical(from), draft_of(to), failure);
  failure ? copy_whole(from, to) : draft.publish();
}

std::string read_whole(const Path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) {
    fail_on(path, "read");
  }
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

void make_folder(const Path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure) {
    errno = failure.value();
    fail_on(folder, "create the output folder");
  }
}

void sync_file(const Path& path) {
  if (!flush_to_disk(path) && errno != ENOENT) { // a user may clear snapshots away while the run goes on
    fail_on(path, "write");
  }
}

} // namespace ebullio::detail

#pragma once
// The one place that creates files. Each appears whole or not at all, and none replaces a file of the user's.

#include <filesystem>
#include <string>
#include <string_view>

namespace ebullio::detail {

using Path = std::filesystem::path;

inline constexpr std::string_view draft_extension = ".ebullio-part";
/// Where a file lies until it is whole.
Path draft_of(const Path& path);

/// A file on its way. Whatever is at its draft's path is removed, unless it has been published.
class Draft {
public:
  /// Throws if there is a file that Ebullio did not write, or if the disk has no room for that many bytes.
  explicit Draft(Path path, double bytes = 0);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  /// Gives the draft its name, once it is on the disk if `durable`.
  void publish(bool durable = false);

private:
  Path path_;
};

/// A file of text that may grow once it has its name. Every call throws if the system reports a failure.
class TextFile {
public:
  explicit TextFile(const Path& path);
  TextFile(const TextFile&) = delete;
  TextFile& operator=(const TextFile&) = delete;
  ~TextFile();

  /// At the end, in place of that many of the last bytes. After a failure the file has its old length.
  void write(std::string_view text, std::size_t replaced = 0);
  void publish() { draft_.publish(); }
  void close();

private:
  Path path_;
  Draft draft_;
  int descriptor_;
  std::size_t size_ = 0;
};

void write_whole(const Path& path, const std::string& text);
void copy_whole(const Path& from, const Path& to);
/// For a file of Ebullio's, which is never changed in place: a hard link where there can be one, and else a copy.
void link_whole(const Path& from, const Path& to);
std::string read_whole(const Path& path);
void make_folder(const Path& folder);
/// Returns once a file is on the disk.
void sync_file(const Path& path);

/// Throws an input/output Error with the system's reason.
[[noreturn]] void fail_on(const Path& path, const std::string& action);

} // namespace ebullio::detail
